// Draws twigs with the hardware rasteriser, as ribbons that are lit per vertex, and alpha blended over the lit picture
// by the share of each sample that they cover. Where there are compute shaders, this is only for long twigs.

#import pixel.wgsl
#import volume/lib/bindings.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/direct_uniforms.wgsl
#import volume/lib/fog.wgsl
#import volume/lib/instance.wgsl
#import volume/lib/math.wgsl
#import volume/lib/motion.wgsl
#import volume/lib/packing.wgsl
#import volume/lib/twig.wgsl
#import volume/lib/uniforms.wgsl

struct TwigVaryings {
    @builtin(position) position: vec4f,
    // rgb: the tone-mapped colour. a: the opacity.
    @location(0) color: vec4f,
    // x: the signed distance from the centre line. y: the twig's radius. Both are in samples.
    @location(1) across: vec2f,
}

// One of the four vertices of a ribbon.
struct TwigCorner {
    twig: Twig,
    is_tip: bool,
    // In clip space, and in view space.
    position: vec4f,
    point: vec3f,
    normal: vec3f,
    // As in `TwigVaryings`.
    across: vec2f,
}

// Each twig has four vertices. Bit 0 of `vertex` picks the side, and bit 1 picks the end.
fn twig_corner(vertex: u32, batch: Batch) -> TwigCorner {
    let twig = load_twig(batch, vertex >> 2u);
    let is_tip = (vertex & 2u) == 2u;
    let end = select(twig.segment.base, twig.segment.tip, is_tip);
    let to_viewer = toward_viewer(end.xyz);
    let rest_tangent = unpack_snorm(select(twig.segment.binding.y, twig.segment.binding.z, is_tip)).xyz;
    let tangent = direction_to_view(batch, twig.segment.pose, rest_tangent);
    let side_sign = f32(vertex & 1u) * 2.0 - 1.0;
    let side = safe_normalize(cross(tangent, to_viewer)) * side_sign;
    let scale = samples_per_unit_at(end.xyz);
    let radius_px = end.w * scale;
    // Half a sample more on each side leaves room for antialiasing.
    let half_width_px = radius_px + select(0.5, 0.0, SHADOW);
    let point = end.xyz + side * half_width_px / scale;
    let position = select(CULLED_POSITION, project(point), twig.is_drawn);
    let across = vec2f(half_width_px * side_sign, radius_px);
    return TwigCorner(twig, is_tip, position, point, twig_edge_normal(to_viewer, tangent, side), across);
}

@vertex
fn twig_vertex(@builtin(vertex_index) vertex: u32, attributes: BatchAttributes) -> TwigVaryings {
    let batch = unpack_batch(attributes);
    let corner = twig_corner(vertex, batch);
    let baked = load(corner.twig.first_texel + select(4u, 5u, corner.is_tip));
    let paint = corner.twig.segment.paint;
    let color = unpack_unorm(select(paint.y, paint.z, corner.is_tip));
    let radiance = shade_twig(batch, corner.point, corner.normal, baked, color.rgb);
    return TwigVaryings(corner.position, vec4f(fog_and_tone_map(radiance, corner.point), color.a), corner.across);
}

// Returns premultiplied alpha.
@fragment
fn twig_fragment(twig: TwigVaryings) -> @location(0) vec4f {
    return vec4f(twig.color.rgb, 1.0) * twig.color.a * band(twig.across.x, -twig.across.y, twig.across.y);
}

@vertex
fn twig_shadow_vertex(@builtin(vertex_index) vertex: u32, attributes: BatchAttributes) -> @builtin(position) vec4f {
    return twig_corner(vertex, unpack_batch(attributes)).position;
}

struct TwigMotionVaryings {
    @builtin(position) position: vec4f,
    // xy: the motion vector. z: the G-buffer's camera z.
    @location(0) motion: vec3f,
}

// Motion vectors cannot be blended, so they take a draw of their own.
@vertex
fn twig_motion_vertex(@builtin(vertex_index) vertex: u32, attributes: BatchAttributes) -> TwigMotionVaryings {
    let corner = twig_corner(vertex, unpack_batch(attributes));
    let moved = corner.twig.segment.displacements;
    let motion = motion_vector(corner.point, select(moved[0], moved[1], corner.is_tip));
    return TwigMotionVaryings(corner.position, vec3f(motion, dot(corner.point, u.camera_axes[2])));
}

@fragment
fn twig_motion_fragment(twig: TwigMotionVaryings) -> @location(0) u32 {
    return pack_motion(twig.motion.z, twig.motion.xy);
}
