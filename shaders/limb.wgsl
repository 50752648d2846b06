// The branches of a 2D figure: one instanced quad each, holding a rectangle or a tapered capsule. Lengths are in
// pixels.
//
// The fragment shader computes coverage analytically. MSAA would cost four times the memory and still lose every twig
// thinner than a quarter of a pixel.

#import common.wgsl
#import pixel.wgsl

struct LimbInstance {
    // x and y of the base, then of the tip.
    @location(0) line: vec4f,
    // Base radius, tip radius, and the positions of the base and the tip in the colour gradient.
    @location(1) radii_and_tones: vec4f,
    @location(2) color: vec4f,
    @location(3) is_round: f32,
    // The limb is clipped below this y.
    @location(4) floor: f32,
}

struct Fragment {
    @builtin(position) position: vec4f,
    // Distance along the limb from its base, distance across it from its axis, and height above its floor.
    @location(0) local: vec3f,
    // Length, base radius, tip radius, and 1 for round caps or 0 for square ones.
    @location(1) @interpolate(flat, either) shape: vec4f,
    @location(2) color: vec4f,
}

// A shorter limb has no direction, and is drawn as a dot.
const LIMB_MIN_LENGTH_PX = 1e-6;
// A `floor` below this means that the limb has none.
const LIMB_NO_FLOOR_PX = -1e8;

@vertex
fn vertex(@builtin(vertex_index) vertex: u32, limb: LimbInstance) -> Fragment {
    let chord = limb.line.zw - limb.line.xy;
    let span = length(chord);
    let along = select(vec2f(0.0, 1.0), chord / span, span > LIMB_MIN_LENGTH_PX);
    let radii = limb.radii_and_tones.xy;
    let corner = unit_corner(vertex);
    let end = mix(-radii.x * limb.is_round - 0.5, span + radii.y * limb.is_round + 0.5, corner.y);
    let side = (max(radii.x, radii.y) + 0.5) * (2.0 * corner.x - 1.0);
    let position = limb.line.xy + along * end + perp(along) * side;
    let tones = limb.radii_and_tones.zw;
    let color = mix(paint(tones.x, limb.color), paint(tones.y, limb.color), corner.y);
    let height = select(position.y - limb.floor, 1.0, limb.floor < LIMB_NO_FLOOR_PX);
    return Fragment(clip(position), vec3f(end, side, height), vec4f(span, radii, limb.is_round), color);
}

// Caps go from square to round as radius * slope - offset goes from 0 to 1: between radii of 0.31 and 0.44 pixels.
const LIMB_ROUNDING_SLOPE_PER_PX = 8.0;
const LIMB_ROUNDING_OFFSET = 2.5;
// Length of a rectangle with the area of both round caps, in radii: about pi / 2.
const LIMB_CAPS_LENGTH_RADII = 1.6;

@fragment
fn fragment(in: Fragment) -> @location(0) vec4f {
    let span = in.shape.x;
    let nearest = clamp(in.local.x, 0.0, span);
    let radius = mix(in.shape.y, in.shape.z, nearest / max(span, LIMB_MIN_LENGTH_PX));
    // A hairline's caps are too small to look round, and would only lengthen it.
    let roundness = in.shape.w * saturate(radius * LIMB_ROUNDING_SLOPE_PER_PX - LIMB_ROUNDING_OFFSET);
    let beyond = (in.local.x - nearest) * roundness;
    let across = band(length(vec2f(beyond, in.local.y)), -radius, radius);
    let along = band(in.local.x, -in.shape.y * in.shape.w, span + in.shape.z * in.shape.w);
    // `across` already cuts a round cap. Only a limb shorter than a pixel must lose more coverage.
    let ends = mix(along, min(1.0, span + LIMB_CAPS_LENGTH_RADII * radius), roundness);
    return in.color * (across * ends * saturate(in.local.z + 0.5));
}
