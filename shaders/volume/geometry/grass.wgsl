// Draws grass as billboards that each show a few procedural blades, cut out by alpha testing and bent by the wind.
//
// A `position` is a point's x and z in ground space, whose origin is the main tree's foot and whose unit is that tree's
// size. Colours are square roots of albedos.

#import pixel.wgsl
#import volume/lib/bindings.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/direct_uniforms.wgsl
#import volume/lib/gbuffer.wgsl
#import volume/lib/land.wgsl
#import volume/lib/math.wgsl
#import volume/lib/motion.wgsl
#import volume/lib/packing.wgsl

// One square of grass billboards. `Patch` in src/render/volume/grass.rs has the same layout, and describes each field.
struct Patch {
    @location(0) center: vec2f,
    @location(1) half_side: f32,
    @location(2) emergence: f32,
    @location(3) billboard_size: vec2f,
    @location(4) seed: u32,
}

struct GrassVaryings {
    @builtin(position) position: vec4f,
    // x: across the billboard from its middle, in widths. y: up it, from 0 to 1. z: the G-buffer's camera z.
    @location(0) uv_depth: vec3f,
    // rgb: colour. a: the visibility of the sky.
    @location(1) @interpolate(flat, either) color: vec4f,
    // xyz: the billboard's right direction. w: how far the wind leans the blades along that direction.
    @location(2) @interpolate(flat, either) right: vec4f,
    @location(3) @interpolate(flat, either) seed: u32,
    // The shares of the blades that bear a seed head (x) and a flower (y).
    @location(4) @interpolate(flat, either) heads: vec2f,
}

const GRASS_FOOT_WIDTH = 0.6;
const GRASS_FAN_SPREAD = 0.7;

// The blades fan out. Returns the factor on a billboard's width, at a height from 0 to 1.
fn fan_width(height: f32) -> f32 {
    return GRASS_FOOT_WIDTH + GRASS_FAN_SPREAD * height;
}

// The length of the table of gusts. Must match the constant in src/motion/air.rs.
const GUST_SAMPLES = 256.0;
// Keeps an index from rounding up to the table's length.
const EPSILON_GUST_INDEX = 0.001;
// A gust's front is wavy across the wind.
const GUST_FRONT_PERIOD_M = 50.0;
const GUST_FRONT_PHASE_TURNS = 0.25;
const GUST_FRONT_AMPLITUDE_M = 4.0;

// The wind's x and z, from the same gusts that move the trees. Must match `Air::gust` in src/motion/air.rs.
fn gust_at(position: vec2f) -> vec2f {
    let position_m = position * u.ground_unit_m;
    let crosswind_m = dot(position_m, vec2f(-u.wind_direction.y, u.wind_direction.x));
    let sawtooth = 2.0 * fract(crosswind_m / GUST_FRONT_PERIOD_M + GUST_FRONT_PHASE_TURNS) - 1.0;
    let front_m = GUST_FRONT_AMPLITUDE_M * (1.0 - 2.0 * smoothstep(0.0, 1.0, abs(sawtooth)));
    let downwind_m = dot(position_m, u.wind_direction) + front_m;
    let index = fract(downwind_m * u.gust_samples_per_m / GUST_SAMPLES) * (GUST_SAMPLES - EPSILON_GUST_INDEX);
    // The table follows the four texels of the ground's bone. Each of its texels holds a sample and the next one.
    let pair = bitcast<vec4f>(textureLoad(frame_data, texel_at(4u + u32(index)), 0));
    return mix(pair.xy, pair.zw, fract(index));
}

// Two ripples run downwind: their cycles per unit of ground space, and their shares of the lean.
const GRASS_RIPPLE_FREQUENCIES = vec2f(0.9, 3.1);
const GRASS_RIPPLE_AMPLITUDES = vec2f(0.3, 0.45);
// The ripples' crests meander across the wind.
const GRASS_MEANDER_AMPLITUDE = 0.35;
const GRASS_MEANDER_RADIANS_PER_UNIT = 2.3;
// The lean for a unit of wind, and for the square of the wind.
const GRASS_LEAN_LINEAR = 0.25;
const GRASS_LEAN_QUADRATIC = 0.2;

// How far the wind lays the grass over, in x and z. Smaller ripples run through each gust.
fn wind_lean(position: vec2f) -> vec2f {
    let meander = sin(GRASS_MEANDER_RADIANS_PER_UNIT * dot(position, perp(u.wind_direction)) % TAU);
    let downwind = dot(position, u.wind_direction) + GRASS_MEANDER_AMPLITUDE * meander;
    let angles = fract(downwind * GRASS_RIPPLE_FREQUENCIES) * TAU - 0.5 * TAU;
    let waves = sin(angles) * u.ripple_phases.xz + cos(angles) * u.ripple_phases.yw;
    let ripple = 1.0 + GRASS_RIPPLE_AMPLITUDES.x * waves.x + GRASS_RIPPLE_AMPLITUDES.y * waves.y;
    let wind = gust_at(position);
    return wind * (GRASS_LEAN_LINEAR + GRASS_LEAN_QUADRATIC * length(wind)) * ripple;
}

// `random` gives only this many values, so a second number fills in between them.
const GRASS_RANDOM_LEVELS = 256.0;
// The noise that varies the grass from patch to patch. Its frequency is in repeats per unit of ground space.
const GRASS_PATCH_FREQUENCY = 0.45;
const GRASS_PATCH_OFFSET = 0.2;

// Factors on a billboard's height. Each has a least height and a random range, and a few are much taller.
const GRASS_MIN_HEIGHT = 0.45;
const GRASS_HEIGHT_RANGE = 0.4;
const GRASS_TALL_HEIGHT = 0.9;
// The patch noise and tussocks scale that height, by no less than `GRASS_MIN_VIGOUR`.
const GRASS_PATCH_VIGOUR = 2.2;
const GRASS_TUSSOCK_VIGOUR = 0.4;
const GRASS_TUSSOCK_VIGOUR_RANGE = 2.2;
const GRASS_MIN_VIGOUR = 0.35;
// Turf is shorter under the main tree's crown, but tussocks have this factor everywhere.
const GRASS_TUSSOCK_SHADE_HEIGHT = 0.85;
// Each billboard dies out at its own depth of a forest's shade.
const GRASS_SHADE_JITTER = 0.75;
const GRASS_SHADE_SHARPNESS = 4.0;
// Billboards come up one after another, each in a third of the patch's `emergence`.
const GRASS_EMERGENCE_RATE = 3.0;

// Grass has its full height from `GRASS_LOD_FADE_END` times its least size in pixels. Seen from above it hides less, so
// that size is greater.
const GRASS_LOD_FADE_END = 1.8;
const GRASS_LOD_OVERHEAD_BIAS = 6.0;
// Grass shrinks away between these values of `relative_distance`, so that it does not block the camera.
const GRASS_NEAR_HIDDEN = 0.08;
const GRASS_NEAR_SHOWN = 0.35;
// A billboard also narrows once its height in pixels is under one over this, so that it vanishes with no area.
const GRASS_COLLAPSE_PER_PX = 40.0;

// A billboard tilts back from a camera above it, and sideways at random and by patch.
const GRASS_OVERHEAD_TILT = 0.7;
const GRASS_RANDOM_TILT = 0.8;
const GRASS_PATCH_TILT = 1.6;

const GRASS_GREEN_TINT = vec3f(0.86, 0.95, 0.8);
const GRASS_STRAW_TINT = vec3f(1.25, 1.1, 1.15);
const GRASS_MAX_SEEDING_SHARE = 0.3;
// About a young tree, billboards lose their seed heads and flowers between these heights, where they would look coarse.
const GRASS_HEADLESS_START_PX = 12.0;
const GRASS_HEADLESS_PX = 40.0;
// The share of blades in flower follows the patch noise. Flowers need a ground with this much green for its red.
const GRASS_FLOWER_SHARE_PER_NOISE = 0.2;
const GRASS_FLOWER_THRESHOLD = 0.015;
const GRASS_FLOWER_MIN_GREENNESS = 1.15;

// Both must match the constants in src/environment/clearing.rs.
const TURF_SHORTEST_SHARE = 0.07;
const TURF_RAMP = 0.13;

// The factor on the size of the grass, which is short about a young tree. Must match `Clearing::grass_scale`.
fn turf_scale(position: vec2f) -> f32 {
    let open = min(TURF_SHORTEST_SHARE + length(position) / TURF_RAMP, 1.0);
    return mix(1.0, open, u.turf_openness);
}

// Every four vertices make one billboard, at a random position in the square.
@vertex
fn grass_vertex(@builtin(vertex_index) vertex: u32, square: Patch) -> GrassVaryings {
    let seed = square.seed + (vertex >> 2u);
    let rand = random(seed);
    let rand2 = random(seed ^ 0x5bd1e995u);
    let position = square.center + (rand.xy + rand2.xy / GRASS_RANDOM_LEVELS - 0.5) * 2.0 * square.half_side;
    // The foot and the points made from it are in view space.
    let foot = (vec3f(position.x, terrain_height(position), position.y) - u.ground_origin) / u.ground_scale;
    let to_viewer = toward_viewer(foot);
    let scale = turf_scale(position);
    let size = square.billboard_size * scale;
    let in_tussock = tussock(position) * scale;
    let patches = noise(position * GRASS_PATCH_FREQUENCY + GRASS_PATCH_OFFSET);
    let sky_visibility = ground_sky_visibility(position);

    // Older grass is taller and paler, and more of it has gone to seed.
    let age = rand2.z;
    let stature = GRASS_MIN_HEIGHT + GRASS_HEIGHT_RANGE * rand.z + GRASS_TALL_HEIGHT * age * age * age * age;
    let tussock_vigour = GRASS_TUSSOCK_VIGOUR + GRASS_TUSSOCK_VIGOUR_RANGE * rand.z * rand.z * rand.z;
    let growth = stature * max(1.0 + GRASS_PATCH_VIGOUR * patches.y + in_tussock * tussock_vigour, GRASS_MIN_VIGOUR);
    let survival = saturate(GRASS_SHADE_SHARPNESS * (1.0 - max(woodland_floor(position), bare_earth(position)) - GRASS_SHADE_JITTER * rand2.w));
    let by_light = mix(0.5 + 0.5 * sky_visibility, GRASS_TUSSOCK_SHADE_HEIGHT, in_tussock);
    let least_px = u.grass_min_px * (1.0 + GRASS_LOD_OVERHEAD_BIAS * max(to_viewer.y, 0.0));
    let nominal_px = size.x / u.ground_scale * samples_per_unit_at(foot);
    let lod_fade = smoothstep(1.0, GRASS_LOD_FADE_END, nominal_px / least_px);
    let near_fade = smoothstep(GRASS_NEAR_HIDDEN, GRASS_NEAR_SHOWN, relative_distance(foot));
    let emerged = saturate(GRASS_EMERGENCE_RATE * square.emergence - 2.0 * rand.w);
    let grown_height = size.x * growth * survival;
    let height = grown_height * lod_fade * near_fade * emerged * by_light / u.ground_scale;

    let right = safe_normalize(u.camera_axes[0] - to_viewer * dot(u.camera_axes[0], to_viewer));
    let lean = vec3f(wind_lean(position), 0.0).xzy;
    // Seen from above, upright blades would vanish. Real ones show because they splay.
    let splay = cross(to_viewer, right) * GRASS_OVERHEAD_TILT * to_viewer.y;
    let side_tilt = (rand.w + rand2.x - 1.0) * GRASS_RANDOM_TILT + GRASS_PATCH_TILT * patches.w;
    let up = safe_normalize(vec3f(0.0, 1.0, 0.0) + splay + 0.5 * lean + right * side_tilt);
    let corner = unit_corner(vertex & 3u);
    let across = (corner.x - 0.5) * fan_width(corner.y);
    let width_fade = saturate(GRASS_COLLAPSE_PER_PX * height * samples_per_unit_at(foot));
    let point = foot + up * corner.y * height + right * across * size.y * width_fade / u.ground_scale;

    let age_tint = mix(GRASS_GREEN_TINT, GRASS_STRAW_TINT, age * age);
    let flower_share = saturate(GRASS_FLOWER_SHARE_PER_NOISE * patches.z - GRASS_FLOWER_THRESHOLD);
    let is_close = smoothstep(GRASS_HEADLESS_START_PX, GRASS_HEADLESS_PX, nominal_px) * u.turf_openness;
    let has_heads = scale * scale * (1.0 - is_close);
    let is_green = u.ground_color.g > GRASS_FLOWER_MIN_GREENNESS * u.ground_color.r;
    return GrassVaryings(
        project(point),
        vec3f(across, corner.y, dot(point, u.camera_axes[2])),
        vec4f(turf(position, 0.0) * age_tint * mix(vec3f(1.0), TUSSOCK_TINT, in_tussock), sky_visibility),
        vec4f(right, dot(lean, right)),
        seed * 64u,
        vec2f(GRASS_MAX_SEEDING_SHARE * age * age * age, flower_share * u.eye_sky_visibility * f32(is_green)) * has_heads,
    );
}

// A blade's length, as a share of the billboard's height. Blades are shorter toward the billboard's sides.
const GRASS_BLADE_MIN_LENGTH = 0.35;
const GRASS_BLADE_LENGTH_RANGE = 0.65;
const GRASS_BLADE_SIDE_FALLOFF = 1.6;
// Each blade has a lane of the billboard, in which it curves as a parabola. These are in lane widths.
const GRASS_BLADE_CURVE = 1.5;
const GRASS_BLADE_FOOT_OFFSET = 0.6;
const GRASS_BLADE_HALF_WIDTH = 0.3;
const GRASS_STEM_HALF_WIDTH = 0.1;
const GRASS_HEAD_HALF_WIDTH = 0.36;
// Makes a stem's width negative beyond its tip, so that no line is left there.
const GRASS_STEM_TRIM = 0.01;
// Where a head's middle lies along its stem, and how fast the head narrows from there.
const GRASS_SEED_HEAD_CENTER = 0.85;
const GRASS_SEED_HEAD_TAPER = 7.0;
const GRASS_FLOWER_CENTER = 0.95;
const GRASS_FLOWER_TAPER = 50.0;
const GRASS_SEED_HEAD_COLOR = vec3f(0.5, 0.44, 0.3);
const GRASS_SEED_HEAD_OPACITY = 0.7;
const GRASS_FLOWER_COLOR = vec3f(0.8, 0.7, 0.15);
const GRASS_HEAD_COLOR_SHARPNESS = 4.0;

// Turns the normal upward toward a blade's tip.
const GRASS_TIP_DROOP = 1.3;
// The light that the surrounding blades leave to a blade's foot.
const GRASS_FOOT_LIGHT = 0.62;
const GRASS_MIN_BRIGHTNESS = 0.88;
const GRASS_BRIGHTNESS_RANGE = 0.28;
// The visibility of the sky and of the ground, from a blade's front (xy) and from its back (zw).
const GRASS_AMBIENT = vec4f(0.65, 0.2, 0.35, 0.3);
const GRASS_GLOSS = 0.04;

@fragment
fn grass_fragment(grass: GrassVaryings) -> GBufferTexel {
    let uv = grass.uv_depth.xy;
    let side = uv.x / fan_width(uv.y);
    // The whole part numbers the blade, and the fraction runs across its lane.
    let lane = (side + 0.5) * u.grass_blades;
    let rand = random(grass.seed + u32(max(lane, 0.0)));
    let full_length = GRASS_BLADE_MIN_LENGTH + GRASS_BLADE_LENGTH_RANGE * rand.x;
    let along = uv.y / (full_length * (1.0 - GRASS_BLADE_SIDE_FALLOFF * side * side));
    let center_line = 0.5 + (rand.y - 0.5) * (GRASS_BLADE_CURVE * along * along - GRASS_BLADE_FOOT_OFFSET);

    let is_seeding = rand.w < grass.heads.x;
    let is_flower = 1.0 - rand.w < grass.heads.y;
    let seed_head = saturate(1.0 - abs(along - GRASS_SEED_HEAD_CENTER) * GRASS_SEED_HEAD_TAPER) * f32(is_seeding);
    let head = select(seed_head, saturate(2.0 - abs(along - GRASS_FLOWER_CENTER) * GRASS_FLOWER_TAPER), is_flower);
    let stem_half_width = GRASS_STEM_HALF_WIDTH * f32(along < 1.0) - GRASS_STEM_TRIM;
    let half_width = select(GRASS_BLADE_HALF_WIDTH * (1.0 - along * along), stem_half_width, is_seeding || is_flower);
    if abs(fract(lane) - center_line) > half_width + GRASS_HEAD_HALF_WIDTH * sqrt(head) {
        discard;
    }

    let facing = cross(grass.right.xyz, vec3f(0.0, 1.0, 0.0));
    let upward = 0.5 + GRASS_TIP_DROOP * along * rand.w + abs(grass.right.w);
    let normal = safe_normalize(0.5 * facing + grass.right.xyz * (rand.z - 0.5) * 2.0 + vec3f(0.0, upward, 0.0));
    let light = GRASS_FOOT_LIGHT + 0.5 * uv.y;
    let blade_color = grass.color.rgb * sqrt(light) * (GRASS_MIN_BRIGHTNESS + GRASS_BRIGHTNESS_RANGE * rand.z);
    let head_opacity = saturate(GRASS_HEAD_COLOR_SHARPNESS * head) * select(GRASS_SEED_HEAD_OPACITY, 1.0, is_flower);
    let color = mix(blade_color, select(GRASS_SEED_HEAD_COLOR, GRASS_FLOWER_COLOR, is_flower), head_opacity);
    return gbuffer_texel(
        bitcast<u32>(grass.uv_depth.z),
        pack_unorm(vec4f(color, encode_translucency(true, 0.5))),
        pack_normal(normal, 1.0, GRASS_GLOSS),
        pack_unorm(GRASS_AMBIENT * grass.color.a * light),
        pack_motion(grass.uv_depth.z, vec2f(0.0)),
    );
}
