// The wounds of a living tree's wood: the face of a saw cut with its annual rings, and the cavity in a veteran's trunk.
//
// A `uv` is in turns round the limb (x) and in radii along it (y).

#import volume/lib/bark.wgsl

// What covers a tube: 0 for bark, then callus, and then the face of a cut, by its annual rings from the pith. Must match
// `Surface::code` in src/world/mesh/ring.rs.
const SURFACE_CALLUS = 1.0;
const SURFACE_PITH = 2.0;

// The rings wander by this many of their widths round the face, and wet and dry years move them by this many.
const RING_WANDER = 1.2;
const RING_YEARLY_JITTER = 1.4;
const RING_WANDER_FREQUENCY = vec2f(4.0, 0.08);
const RING_YEAR_FREQUENCY = 0.35;
// Each ring darkens toward its late wood. Rings fade out as they become narrower than two pixels.
const RING_CONTRAST = 0.5;
const RING_MEAN_DARKNESS = 0.25;
const RING_FADE_PX = 2.0;
// Rays and drying cracks run out from the pith. Their frequencies are per turn and per ring.
const RAY_FREQUENCY = vec2f(128.0, 0.1);
const RAY_CONTRAST = 0.22;

// The tint of a cut's face, `years` annual rings from its pith. `ring_px` is the width of one ring.
fn end_grain(turns: f32, years: f32, ring_px: f32) -> f32 {
    let wander = RING_WANDER * periodic_noise(vec2f(turns, years) * RING_WANDER_FREQUENCY, 4).x * saturate(0.2 * years);
    let jitter = RING_YEARLY_JITTER * periodic_noise(vec2f(0.0, years * RING_YEAR_FREQUENCY), 4).x;
    let lateness = fract(years + wander + jitter);
    let rings = (lateness * lateness * lateness - RING_MEAN_DARKNESS) * saturate(ring_px / RING_FADE_PX - 0.5);
    let rays = periodic_noise(vec2f(turns, years) * RAY_FREQUENCY, 128).x - 0.5;
    return 1.0 - RING_CONTRAST * rings + RAY_CONTRAST * rays;
}

// Where the cavity opens round the trunk, and its greatest half-width, in turns.
const HOLLOW_BEARING_TURNS = 0.985;
const HOLLOW_HALF_WIDTH_TURNS = 0.11;
// The opening snakes from side to side by this many turns.
const HOLLOW_SNAKING_TURNS = 0.05;
const HOLLOW_SNAKING_FREQUENCY = 1.1;
const EPSILON_HOLLOW = 1e-4;

// The distance from the middle of the cavity's opening, where 1 is its edge. `hollow` is its width, from 0 to 1.
fn across_hollow(uv: vec2f, hollow: f32) -> f32 {
    let snaking = HOLLOW_SNAKING_TURNS * (periodic_noise(vec2f(0.0, uv.y * HOLLOW_SNAKING_FREQUENCY), 4).x - 0.5);
    let offset = abs(fract(uv.x - HOLLOW_BEARING_TURNS - snaking + 0.5) - 0.5);
    return (offset + EPSILON_HOLLOW * 2.0) / (HOLLOW_HALF_WIDTH_TURNS * hollow + EPSILON_HOLLOW);
}

// The share of the trunk's radius by which the cavity's back is set in, and the width over which its sides slope.
const HOLLOW_DEPTH = 0.7;
const HOLLOW_SIDE_WIDTH = 0.5;

// The factor on the trunk's radius.
fn hollow_radius_scale(uv: vec2f, hollow: f32) -> f32 {
    return 1.0 - HOLLOW_DEPTH * hollow * (1.0 - smoothstep(1.0 - HOLLOW_SIDE_WIDTH, 1.0, across_hollow(uv, hollow)));
}

// Inside is dark, rotten wood. Its edge is a lip of callus, out to this many half-widths.
const HOLLOW_ALBEDO = vec3f(0.035, 0.02, 0.011);
const HOLLOW_DARKEST = 0.12;
const HOLLOW_LIP_END = 1.35;
const HOLLOW_LIP_SMOOTHING = 0.75;

// The albedo of a hollow trunk. `bare` is that of its bark without the pattern, and `patterned` with it.
fn hollowed_albedo(uv: vec2f, hollow: f32, bare: vec3f, patterned: vec3f) -> vec3f {
    let across = across_hollow(uv, hollow);
    let lip = HOLLOW_LIP_SMOOTHING * (1.0 - smoothstep(1.1, HOLLOW_LIP_END, across));
    let inside = HOLLOW_ALBEDO * mix(HOLLOW_DARKEST, 1.0, saturate(across * across));
    return mix(inside, mix(patterned, bare, lip), smoothstep(0.85, 1.0, across));
}
