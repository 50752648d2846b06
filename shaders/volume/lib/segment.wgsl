// Loads and poses one straight segment of wood, and decodes its baked ambient occlusion. Thick segments are drawn as
// tubes and thin ones as ribbons, from the same data.

#import volume/lib/bindings.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/instance.wgsl
#import volume/lib/packing.wgsl
#import volume/lib/uniforms.wgsl

struct Segment {
    // The two ends, in view space. xyz: position. w: radius.
    base: vec4f,
    tip: vec4f,
    // How far the base and the tip have moved since the previous frame, in view space.
    displacements: mat2x3f,
    // The share of its full radius that each end has grown so far this year.
    girths: vec2f,
    pose: Pose,
    // Packed. x: the bone, and where along it each end is bound. y, z: the tangents at the base and the tip. w: the
    // direction of the bark's seam at the base.
    binding: vec4u,
    // Packed. x: the direction of the bark's seam at the tip. y, z: the colours of the base and the tip. w: LOD rank.
    paint: vec4u,
    // The radius of the thicker end, in view space and in pixels.
    radius: f32,
    px: f32,
    // Whether the segment is drawn as a tube and not as a ribbon. Translucent wood never is.
    is_tube: bool,
}

// Loads the segment that starts at texel `first`. Must match `SegmentTexels` in src/world/mesh/wood.rs.
fn load_segment(batch: Batch, first: u32) -> Segment {
    let change_words = load(first + 6u);
    let changes = array(growth_change(change_words.xy), growth_change(change_words.zw));
    let rest_base = grown_end(load(first), changes[0]);
    let rest_tip = grown_end(load(first + 1u), changes[1]);
    var wood: Segment;
    wood.girths = vec2f(changes[0].w, changes[1].w);
    wood.binding = load(first + 2u);
    wood.paint = load(first + 3u);
    wood.pose = pose_of(batch, wood.binding.x & 0xffffu);
    let along_bone = unpack_unorm(wood.binding.x).zw;
    let base = point_in(batch, wood.pose, rest_base.xyz, along_bone.x);
    let tip = point_in(batch, wood.pose, rest_tip.xyz, along_bone.y);
    wood.displacements = mat2x3f(
        displacement(batch, wood.pose, rest_base.xyz, along_bone.x, growth_since_previous_frame(change_words.xy)),
        displacement(batch, wood.pose, rest_tip.xyz, along_bone.y, growth_since_previous_frame(change_words.zw)),
    );
    let scale = batch.scale * batch.fade;
    let lead = wood.displacements * select(0.0, u.shadow_lead_frames, SHADOW);
    wood.base = vec4f(base + lead[0], rest_base.w * scale * distance_fade(base));
    wood.tip = vec4f(tip + lead[1], rest_tip.w * scale * distance_fade(tip));
    wood.radius = max(rest_base.w, rest_tip.w) * batch.scale;
    wood.px = wood.radius * samples_per_unit_at(0.5 * (base + tip));
    wood.is_tube = wood.px > u.min_tube_px && wood.paint.y >> 24u == 255u;
    return wood;
}

// Applies a `growth_change` to the texel of a segment's end. xyz: position in plant space. w: radius.
fn grown_end(texel: vec4u, change: vec4f) -> vec4f {
    return (bitcast<vec4f>(texel) + vec4f(change.xyz, 0.0)) * vec4f(1.0, 1.0, 1.0, change.w);
}

// Turns a visibility vector into the mean unoccluded direction. Must match `lean` in
// src/world/mesh/skylight.rs.
const WOOD_BENT_NORMAL_SCALE = 0.47;
const EPSILON_WOOD_VISIBILITY = 0.01;

// The optical depth of the foliage between a segment's end and the sun. `sky` and `ground` each pack the visibility of
// one hemisphere as a linear function of the normal, with a vector in plant space in xyz and the mean in w.
fn wood_sun_depth(batch: Batch, sky: u32, ground: u32) -> f32 {
    let visibility = unpack_snorm(sky) + unpack_snorm(ground);
    let bent_normal = rotate_yaw(batch, visibility.xyz) * WOOD_BENT_NORMAL_SCALE / (visibility.w + EPSILON_WOOD_VISIBILITY);
    return depth_along(u.sun_axes[2], bent_normal, visibility.w);
}

// The shares of the sky's light (x) and the ground's (y) that reach a surface with this normal in plant space. They are
// repeated in zw for the back face.
fn wood_ambient(sky: u32, ground: u32, normal: vec3f) -> vec4f {
    let basis = vec4f(normal, 1.0);
    return saturate(vec2f(dot(unpack_snorm(sky), basis), dot(unpack_snorm(ground), basis))).xyxy;
}
