// Draws wood that is too thin for a tube as ribbons that face the viewer, with stochastic LOD. Ribbons are lit per
// vertex, and alpha blended over the lit picture by the share of each sample that they cover.

#import pixel.wgsl
#import volume/lib/bindings.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/fog.wgsl
#import volume/lib/gbuffer.wgsl
#import volume/lib/instance.wgsl
#import volume/lib/math.wgsl
#import volume/lib/packing.wgsl
#import volume/lib/segment.wgsl
#import volume/lib/shading.wgsl
#import volume/lib/uniforms.wgsl

struct TwigVaryings {
    @builtin(position) position: vec4f,
    // rgb: the tone-mapped colour. a: the opacity.
    @location(0) color: vec4f,
    // x: the signed distance from the centre line. y: the twig's radius. Both are in samples.
    @location(1) across: vec2f,
}

// One of the four vertices of a ribbon, in view space.
struct TwigCorner {
    segment: Segment,
    point: vec3f,
    normal: vec3f,
    // As in `TwigVaryings`.
    across: vec2f,
    // The factor by which stochastic LOD scales the twig's area. At 0 the twig is not drawn.
    weight: f32,
    is_tip: bool,
    first_texel: u32,
}

// A twig that is shorter than this many times `u.min_twig_px` is the likelier to be dropped.
// Must match `SHORTEST` in src/world/mesh/wood.rs.
const TWIG_SHORT_LENGTH_RADII = 16.0;
// A twig that stands for dropped ones is widened up to this radius, and then lengthened.
// Must match `WIDEST_PX` in src/world/mesh/wood.rs.
const TWIG_MAX_WIDENED_RADIUS_PX = 0.5;
// Lengthening stops at this many of those radii, or when it has added this many times the twig's own length.
const TWIG_MAX_LENGTHENED_RADII = 4.0;
const TWIG_MAX_EXTENSION = 30.0;
// The tangent of the angle by which the normal tilts at each edge, so that a ribbon is shaded like a cylinder.
const TWIG_EDGE_NORMAL_TILT = 0.8;

// Each twig has four vertices. Bit 0 of `vertex` picks the side, and bit 1 picks the end.
fn twig_corner(vertex: u32, batch: Batch) -> TwigCorner {
    let first_texel = batch.first_texel + 7u * min(vertex >> 2u, batch.item_count - 1u);
    let twig = load_segment(batch, first_texel);
    let is_tip = (vertex & 2u) == 2u;
    let end = select(twig.base, twig.tip, is_tip);
    let to_viewer = toward_viewer(end.xyz);
    let rest_tangent = unpack_snorm(select(twig.binding.y, twig.binding.z, is_tip)).xyz;
    let tangent = direction_to_view(batch, twig.pose, rest_tangent);
    let side = safe_normalize(cross(tangent, to_viewer)) * (f32(vertex & 1u) * 2.0 - 1.0);
    let scale = samples_per_unit_at(end.xyz);
    let is_drawn = !twig.is_tube && vertex >> 2u < batch.item_count;

    // Both ends must agree on whether the twig is drawn, so LOD uses the scale at its middle.
    // `kept_share` must match `SegmentTexels::share` in src/world/mesh/wood.rs.
    let length_px = distance(twig.base.xyz, twig.tip.xyz) * samples_per_unit_at(0.5 * (twig.base.xyz + twig.tip.xyz));
    let lod_per_px = batch.lod_scale / u.min_twig_px;
    let limb_bias = max(twig.radius / batch.reference_size, 1.0);
    let length_share = min(length_px * lod_per_px / TWIG_SHORT_LENGTH_RADII, 1.0);
    let kept_share = limb_bias * limb_bias * twig.px * lod_per_px * length_share;
    let weight = select(0.0, lod_weight(bitcast<f32>(twig.paint.w), kept_share + EPSILON_POSITIVE), is_drawn);
    let widening = min(weight, max(TWIG_MAX_WIDENED_RADIUS_PX / (twig.px + EPSILON_POSITIVE), 1.0));
    let max_lengthening = TWIG_MAX_LENGTHENED_RADII * TWIG_MAX_WIDENED_RADIUS_PX / (length_px + EPSILON_POSITIVE);
    let extension = clamp(min(weight / (widening + EPSILON_POSITIVE), max_lengthening) - 1.0, 0.0, TWIG_MAX_EXTENSION);

    let radius_px = end.w * scale * widening;
    // Half a sample more on each side leaves room for antialiasing.
    let half_width_px = radius_px + select(0.5, 0.0, SHADOW);
    let chord = twig.tip.xyz - twig.base.xyz;
    let point = end.xyz + chord * extension * select(-0.5, 0.5, is_tip) + side * half_width_px / scale;
    let normal = safe_normalize(safe_normalize(to_viewer - tangent * dot(to_viewer, tangent)) + side * TWIG_EDGE_NORMAL_TILT);
    let across = vec2f(half_width_px * (f32(vertex & 1u) * 2.0 - 1.0), radius_px);
    return TwigCorner(twig, point, normal, across, weight, is_tip, first_texel);
}

@vertex
fn twig_vertex(@builtin(vertex_index) vertex: u32, attributes: BatchAttributes) -> TwigVaryings {
    let batch = unpack_batch(attributes);
    let corner = twig_corner(vertex, batch);
    // The baked visibility of the sky is in x, and that of the ground in y.
    let baked = load(corner.first_texel + select(4u, 5u, corner.is_tip));
    let color = unpack_unorm(select(corner.segment.paint.y, corner.segment.paint.z, corner.is_tip));
    // Visibility is baked in the mesh's own space, so the instance's heading is undone on the normal.
    var inverse_heading = batch;
    inverse_heading.heading.y = -batch.heading.y;
    let ambient = wood_ambient(baked.x, baked.y, rotate_yaw(inverse_heading, corner.normal));
    let thin = encode_translucency(false, wood_sun_depth(batch, baked.x, baked.y));
    let radiance = shade(corner.point, color.rgb * color.rgb, thin, corner.normal, 0.0, ambient, vec2f(0.0));
    return TwigVaryings(
        select(CULLED_POSITION, project(corner.point), corner.weight > 0.0),
        vec4f(fog_and_tone_map(radiance, corner.point), color.a),
        corner.across,
    );
}

// Returns premultiplied alpha.
@fragment
fn twig_fragment(twig: TwigVaryings) -> @location(0) vec4f {
    return vec4f(twig.color.rgb, 1.0) * twig.color.a * band(twig.across.x, -twig.across.y, twig.across.y);
}

@vertex
fn twig_shadow_vertex(@builtin(vertex_index) vertex: u32, attributes: BatchAttributes) -> @builtin(position) vec4f {
    let batch = unpack_batch(attributes);
    let corner = twig_corner(vertex, batch);
    return select(CULLED_POSITION, project(corner.point), corner.weight > 0.0);
}
