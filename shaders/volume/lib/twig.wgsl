// Poses and shades a twig: a segment of wood that is too thin for a tube, and is drawn as a ribbon that faces the viewer.
// The hardware and the compute rasteriser share this.

#import volume/lib/bindings.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/gbuffer.wgsl
#import volume/lib/instance.wgsl
#import volume/lib/math.wgsl
#import volume/lib/packing.wgsl
#import volume/lib/segment.wgsl
#import volume/lib/shading.wgsl
#import volume/lib/uniforms.wgsl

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

struct Twig {
    // The segment, widened and lengthened by stochastic LOD.
    segment: Segment,
    first_texel: u32,
    is_drawn: bool,
    // The number of twigs that this one stands for.
    weight: f32,
}

// Loads the twig at `index` in a batch. Stochastic LOD drops some twigs, and enlarges the others to keep the total area.
fn load_twig(batch: Batch, index: u32) -> Twig {
    let first_texel = batch.first_texel + 7u * min(index, batch.item_count - 1u);
    var wood = load_segment(batch, first_texel);
    // `kept_share` must match `SegmentTexels::share` in src/world/mesh/wood.rs.
    let chord = wood.tip.xyz - wood.base.xyz;
    let length_px = length(chord) * samples_per_unit_at(wood.base.xyz + 0.5 * chord);
    let lod_per_px = batch.lod_scale / u.min_twig_px;
    let limb_bias = max(wood.radius / batch.limb_radius, 1.0);
    let length_share = min(length_px * lod_per_px / TWIG_SHORT_LENGTH_RADII, 1.0);
    let kept_share = limb_bias * limb_bias * wood.px * lod_per_px * length_share;
    let weight = lod_weight(bitcast<f32>(wood.paint.w), kept_share + EPSILON_POSITIVE);
    let widening = min(weight, max(TWIG_MAX_WIDENED_RADIUS_PX / (wood.px + EPSILON_POSITIVE), 1.0));
    let max_lengthening = TWIG_MAX_LENGTHENED_RADII * TWIG_MAX_WIDENED_RADIUS_PX / (length_px + EPSILON_POSITIVE);
    let extension = clamp(min(weight / (widening + EPSILON_POSITIVE), max_lengthening) - 1.0, 0.0, TWIG_MAX_EXTENSION);
    wood.base = vec4f(wood.base.xyz - 0.5 * extension * chord, wood.base.w * widening);
    wood.tip = vec4f(wood.tip.xyz + 0.5 * extension * chord, wood.tip.w * widening);
    return Twig(wood, first_texel, weight > 0.0 && !wood.is_tube && index < batch.item_count, weight);
}

// The normal at one edge of a ribbon. `side` is the unit vector from the centre line to that edge.
fn twig_edge_normal(to_viewer: vec3f, tangent: vec3f, side: vec3f) -> vec3f {
    let facing = safe_normalize(to_viewer - tangent * dot(to_viewer, tangent));
    return safe_normalize(facing + side * TWIG_EDGE_NORMAL_TILT);
}

// The radiance from a point of a twig. `baked` is the `EndLight` texel of one of its ends, and `color` the square root
// of its albedo.
fn shade_twig(batch: Batch, point: vec3f, normal: vec3f, baked: vec4u, color: vec3f) -> vec3f {
    // Visibility is baked in the mesh's own space, so the instance's heading is undone on the normal.
    var inverse_heading = batch;
    inverse_heading.heading.y = -batch.heading.y;
    let ambient = wood_ambient(baked.x, baked.y, rotate_yaw(inverse_heading, normal));
    let thin = encode_translucency(false, wood_sun_depth(batch, baked.x, baked.y));
    return shade(point, color * color, thin, normal, 1.0, 0.0, ambient, vec2f(0.0));
}
