// The procedural terrain: its height, its colour, and the ambient occlusion from the trees on it.
//
// Lengths are in ground space, whose origin is the main tree's foot and whose unit is that tree's size. A `position` is
// a point's x and z. A noise frequency is in repeats of the noise texture per unit.

#import volume/lib/bindings.wgsl
#import volume/lib/math.wgsl
#import volume/lib/uniforms.wgsl

// A forest's canopy cover, seen from above and centred on `u.cover_center`.
@group(0) @binding(4) var cover_map: texture_2d<f32>;

const EPSILON_LAND = 1e-9;

// The x of `noise`, filtered bilinearly in full precision. A sampler may round to 8 bits, which on a hill is a metre.
fn exact_noise(uv: vec2f) -> f32 {
    let side = textureDimensions(noise_map).x;
    let texel = (fract(uv) + 1.0) * f32(side) - 0.5;
    let low = vec2u(texel) % side;
    let high = (low + 1u) % side;
    let left = vec2f(textureLoad(noise_map, low, 0).x, textureLoad(noise_map, vec2u(low.x, high.y), 0).x);
    let right = vec2f(textureLoad(noise_map, vec2u(high.x, low.y), 0).x, textureLoad(noise_map, high, 0).x);
    let rows = mix(left, right, fract(texel.x));
    return mix(rows.x, rows.y, fract(texel.y)) - 0.5;
}

// The nearby land rolls in three sine waves. Their wave vectors are in radians per unit.
const ROLL_SHORT_WAVE = vec2f(0.83, 0.37);
const ROLL_MIDDLE_WAVE = vec2f(0.29, -0.61);
const ROLL_LONG_WAVE = vec2f(0.13, 0.23);
const ROLL_LONG_PHASE = 4.0;
const ROLL_AMPLITUDES = vec3f(1.0, 1.0, 1.5);
// Adding the amplitudes' sum keeps the land from sinking below the tree's foot.
const ROLL_AMPLITUDE_SUM = 3.5;
const ROLL_HEIGHT = 0.05;
// The distances from the tree over which the rolling sets in and dies away.
const ROLL_START = 0.7;
const ROLL_FULL = 6.0;
const ROLL_FADE_START = 30.0;
const ROLL_FADE_END = 60.0;
// Distant hills are noise. Their height grows with the distance up to a limit, so that they show over the horizon.
const HILL_START = 45.0;
const HILL_FULL = 300.0;
const HILL_NOISE_PERIOD = 2600.0;
const HILL_NOISE_BIAS = 0.22;
const HILL_HEIGHT_PER_DISTANCE = 0.06;
const HILL_GROWTH_END = 500.0;

// The height of the ground. Must match `Terrain::rise` in src/environment/terrain.rs.
fn terrain_height(position: vec2f) -> f32 {
    let angles = vec3f(
        dot(position, ROLL_SHORT_WAVE) + 1.0,
        dot(position, ROLL_MIDDLE_WAVE),
        dot(position, ROLL_LONG_WAVE) + ROLL_LONG_PHASE,
    );
    // The angles are reduced to within half a turn of 0, where a GPU's sine is accurate.
    let waves = dot(-sin((fract(angles / TAU) - 0.5) * TAU), ROLL_AMPLITUDES);
    let distance = length(position);
    let roll = u.relief * ROLL_HEIGHT * (waves + ROLL_AMPLITUDE_SUM) * smoothstep(ROLL_START, ROLL_FULL, distance);
    let faded_roll = roll * (1.0 - smoothstep(ROLL_FADE_START, ROLL_FADE_END, distance));
    var hills = 0.0;
    if distance > HILL_START {
        let slope = max(exact_noise(position / HILL_NOISE_PERIOD) + HILL_NOISE_BIAS, 0.0) * HILL_HEIGHT_PER_DISTANCE;
        hills = slope * min(distance, HILL_GROWTH_END) * smoothstep(HILL_START, HILL_FULL, distance);
    }
    return u.floor_height + faded_roll + u.hills * hills;
}

// The share of the sky that the trunk hides from the ground at its foot.
const TRUNK_FOOT_OCCLUSION = 0.6;
const EPSILON_TRUNK_DISTANCE_SQUARED = 1e-12;

// The share of the sky that the main tree leaves visible from the ground, with the crown as a sphere for analytic
// ambient occlusion. Must match `Land::ground_sky_visibility` in src/world/land.rs.
fn ground_sky_visibility(position: vec2f) -> f32 {
    let to_trunk_squared = dot(position, position);
    let to_crown_squared = to_trunk_squared + u.crown_height * u.crown_height;
    let to_crown_cubed = to_crown_squared * sqrt(to_crown_squared) + EPSILON_LAND;
    let crown = u.crown_opacity * saturate(u.crown_radius * u.crown_radius * u.crown_height / to_crown_cubed);
    let trunk = saturate(u.trunk_radius * u.trunk_radius / (to_trunk_squared + EPSILON_TRUNK_DISTANCE_SQUARED));
    return (1.0 - crown) * (1.0 - TRUNK_FOOT_OCCLUSION * trunk);
}

const TURF_PATCH_FREQUENCY = 0.83;

// The finest octave of the turf's noise. It runs diagonally, so that it does not line up with the others.
fn turf_patch_noise(position: vec2f) -> vec4f {
    return noise(vec2f(position.x + position.y, position.y - position.x) * TURF_PATCH_FREQUENCY);
}

const TURF_BROAD_FREQUENCY = 0.021;
const TURF_MIDDLE_FREQUENCY = 0.19;
const TURF_MIDDLE_OFFSET = 0.3;
const TURF_MIDDLE_WEIGHT = 0.8;
// Against aliasing, an octave fades out as a pixel's footprint times the octave's rate nears `TURF_FADE_END`.
const TURF_FADE_END = 1.3;
const TURF_PATCH_FADE_RATE = 14.0;
// Dryness runs from 0 to 1, and blends two tints of the albedo's square root.
const TURF_MEAN_DRYNESS = 0.25;
const TURF_BROAD_DRYNESS = 1.5;
const TURF_PATCH_DRYNESS = 1.1;
const TURF_LUSH_TINT = vec3f(0.84, 0.95, 0.85);
const TURF_DRY_TINT = vec3f(1.42, 1.17, 1.3);
const TURF_PATCH_CONTRAST = 0.3;

// The square root of the turf's albedo, without detail finer than a tuft of grass. `footprint` is a pixel's width on
// the ground.
fn turf(position: vec2f, footprint: f32) -> vec3f {
    let middle = TURF_MIDDLE_WEIGHT * noise(position * TURF_MIDDLE_FREQUENCY + TURF_MIDDLE_OFFSET).z;
    let broad = noise(position * TURF_BROAD_FREQUENCY).y + middle * saturate(TURF_FADE_END - 2.0 * footprint);
    let patches = turf_patch_noise(position) * saturate(TURF_FADE_END - TURF_PATCH_FADE_RATE * footprint);
    let dryness = saturate(TURF_MEAN_DRYNESS + TURF_BROAD_DRYNESS * broad + TURF_PATCH_DRYNESS * patches.y);
    let tint = mix(TURF_LUSH_TINT, TURF_DRY_TINT, dryness) * (1.0 + TURF_PATCH_CONTRAST * patches.z);
    return u.ground_color * mix(vec3f(1.0), tint, u.lushness);
}

// Tints the square root of the albedo where the grass is rank, which is where `tussock` is 1.
const TUSSOCK_TINT = vec3f(0.7, 0.8, 0.78);

const TUSSOCK_FREQUENCY = 1.1;
const TUSSOCK_OFFSET = 0.4;
const TUSSOCK_GROUP_FREQUENCY = 0.11;
const TUSSOCK_GROUP_WEIGHT = 0.75;
// The noise is raised by this bias within so many trunk radii of the tree, and not at all from twice as far.
const TUSSOCK_TRUNK_BIAS = 0.3;
const TUSSOCK_TRUNK_RADII = 3.0;
// The values of the noise between which tussocks set in.
const TUSSOCK_START = 0.1;
const TUSSOCK_FULL = 0.22;

// From 0 on short turf to 1 where the grass has grown into tussocks and weeds.
fn tussock(position: vec2f) -> f32 {
    let near_trunk = saturate(2.0 - length(position) / (TUSSOCK_TRUNK_RADII * u.trunk_radius + EPSILON_LAND));
    let clumps = noise(position * TUSSOCK_FREQUENCY + TUSSOCK_OFFSET).w;
    let groups = TUSSOCK_GROUP_WEIGHT * noise(position * TUSSOCK_GROUP_FREQUENCY).y;
    return smoothstep(TUSSOCK_START, TUSSOCK_FULL, clumps + groups + TUSSOCK_TRUNK_BIAS * near_trunk);
}

// The edge of the bare earth wanders by this share of its radius, with this many repeats of the noise per radius. The
// grass sets in between two multiples of that radius.
const BARE_EDGE_WANDER = 1.1;
const BARE_EDGE_FREQUENCY = 0.035;
const BARE_EDGE_START = 0.7;
const BARE_EDGE_END = 1.35;
// No earth is bare beyond this many radii.
const BARE_REACH = 2.0;

// From 1 on the bare earth about a living tree's foot to 0 in the grass.
fn bare_earth(position: vec2f) -> f32 {
    if dot(position, position) >= BARE_REACH * BARE_REACH * u.bare_radius * u.bare_radius {
        return 0.0;
    }
    let scaled = position / u.bare_radius;
    let distance = length(scaled) * (1.0 + BARE_EDGE_WANDER * noise(scaled * BARE_EDGE_FREQUENCY).y);
    return 1.0 - smoothstep(BARE_EDGE_START, BARE_EDGE_END, distance);
}

// A forest's canopy cover at its present age, from 0 in the open to 1. Must match `Land::cover` in
// src/world/land.rs.
fn canopy_cover(position: vec2f) -> f32 {
    return u.canopy_closure * grown_cover(position);
}

// The side of `cover_map`, and the radius to which lookups are clamped. Must match src/environment/woodland.rs.
const MAP_SIDE = 64.0;
const MAP_REACH = 30.0;

// The canopy cover of the full-grown forest. Must match `Woodland::cover` in src/environment/woodland.rs.
fn grown_cover(position: vec2f) -> f32 {
    if !has(FOREST) {
        return 0.0;
    }
    let offset = position - u.cover_center;
    let uv = offset * min(MAP_REACH / (length(offset) + EPSILON_LAND), 1.0) / MAP_SIDE + 0.5;
    return textureSampleLevel(cover_map, repeat_sampler, uv, 0.0).x;
}

// The canopy cover over which grass dies out, and the weight of the noise that makes that edge ragged.
const WOODLAND_FLOOR_START = 0.4;
const WOODLAND_FLOOR_FULL = 0.75;
const WOODLAND_EDGE_NOISE = 0.8;

// From 0 where grass grows to 1 where the shade is too deep for it.
fn woodland_floor(position: vec2f) -> f32 {
    if !has(FOREST) {
        return 0.0;
    }
    let ragged_cover = canopy_cover(position) + WOODLAND_EDGE_NOISE * turf_patch_noise(position).y;
    return smoothstep(WOODLAND_FLOOR_START, WOODLAND_FLOOR_FULL, ragged_cover);
}

// The roof starts at this share of `u.forest_horizon`, and rises over this range of canopy cover.
const ROOFED_DISTANCE_START = 0.8;
const ROOFED_COVER_START = 0.08;
const ROOFED_COVER_FULL = 0.3;

// From 0 to 1 as a distant forest's trees give way to a roof of crowns, which is a raised part of the ground mesh.
// Must match `Land::roofed` in src/world/land.rs.
fn roofed(position: vec2f, eye: vec2f) -> f32 {
    let distant = smoothstep(ROOFED_DISTANCE_START, 1.0, distance(position, eye) / u.forest_horizon);
    return distant * smoothstep(ROOFED_COVER_START, ROOFED_COVER_FULL, grown_cover(position));
}
