// A straight stretch of wood, as tubes and twigs both read it.

struct Segment {
    // Each with its radius.
    base: vec4f,
    tip: vec4f,
    // The shares of their radii that they have so far this year.
    girths: vec2f,
    pose: Pose,
    grip: vec4u,
    paint: vec4u,
    // The radius of its thicker end, and that in pixels.
    radius: f32,
    px: f32,
    // It is drawn as a tube, and not as a twig.
    is_thick: bool,
}

// Twin of `SegmentTexels` in src/render/volume/mesh/wood.rs.
fn segment(batch: Batch, first: u32) -> Segment {
    let words = load(first + 6u);
    let changes = array(changed(words.xy), changed(words.zw));
    let a = (bitcast<vec4f>(load(first)) + vec4f(changes[0].xyz, 0.0)) * vec4f(1.0, 1.0, 1.0, changes[0].w);
    let b = (bitcast<vec4f>(load(first + 1u)) + vec4f(changes[1].xyz, 0.0)) * vec4f(1.0, 1.0, 1.0, changes[1].w);
    var own: Segment;
    own.girths = vec2f(changes[0].w, changes[1].w);
    own.grip = load(first + 2u);
    own.paint = load(first + 3u);
    own.pose = pose_of(batch, own.grip.x & 0xffffu);
    let at = from_bytes(own.grip.x).zw;
    let base = point_in(batch, own.pose, a.xyz, at.x);
    let tip = point_in(batch, own.pose, b.xyz, at.y);
    let scale = batch.foot.w * batch.sizes.z;
    own.base = vec4f(base, a.w * scale * presence(base));
    own.tip = vec4f(tip, b.w * scale * presence(tip));
    own.radius = max(a.w, b.w) * batch.foot.w;
    own.px = own.radius * scale_at(0.5 * (base + tip));
    own.is_thick = own.px > u.thresholds.z && own.paint.y >> 24u == 255u;
    return own;
}

fn wood_sun_depth(batch: Batch, sky: u32, ground: u32) -> f32 {
    let open = from_signed_bytes(sky) + from_signed_bytes(ground);
    return depth_along(u.sun_axes[2], faced(batch, open.xyz) * 0.47 / (open.w + 0.01), open.w);
}

// The shares of the sky and the ground on a surface, from the mean and the direction of what is open of each.
fn wood_ambient(sky: u32, ground: u32, normal: vec3f) -> vec4f {
    let basis = vec4f(normal, 1.0);
    return saturate(vec2f(dot(from_signed_bytes(sky), basis), dot(from_signed_bytes(ground), basis))).xyxy;
}
