// What the passes of a figure with volume share. Positions are pixels with y up.

const SKY_SAMPLES = 32;

// Twin of `World` in src/render/gpu/world.rs. See `Land`, `Daylight` and `Shadow` in src/render/flat/space.
struct World {
    size: vec2f,
    corner: vec2f,
    middle: vec2f,
    px: f32,
    horizon: f32,
    closeness: f32,
    height: f32,
    crown: f32,
    foot: f32,
    axes: mat3x3f,
    center: vec3f,
    plane: vec4f,
    to_sun: vec3f,
    up: vec3f,
    sun: vec3f,
    sky: vec3f,
    bounce: vec3f,
    ground: vec4f,
    ground_sun: vec3f,
    ground_sky: vec3f,
    shadow_x: vec4f,
    shadow_y: vec4f,
    shadow_bounds: vec4f,
    haze: vec4f,
    sky_span: vec2f,
    hills: f32,
    floor: f32,
    pot: vec4f,
    mist: f32,
    relief: f32,
    snow: f32,
    beyond: f32,
    true_sun: vec3f,
    air: array<vec4f, SKY_SAMPLES>,
}

@group(0) @binding(0) var<uniform> world: World;
@group(0) @binding(1) var shadow_map: texture_2d<f32>;
@group(0) @binding(2) var tuft_sheet: texture_2d<f32>;
@group(0) @binding(3) var smoothly: sampler;

fn clip(position: vec2f, depth: f32) -> vec4f {
    return vec4f(position / world.size * 2.0 - 1.0, saturate(depth), 1.0);
}

fn linear(color: vec3f) -> vec3f {
    return color * (color * (color * 0.305306 + 0.682171) + 0.012523);
}

// Twin of `exposed` in src/render/volume/daylight.rs.
fn exposed(light: vec3f) -> vec3f {
    let level = max(light, vec3f(0.0)) * inverseSqrt(1.0 + light * light);
    let root = sqrt(level);
    return saturate(root * 0.75 + sqrt(root) * 0.39 - level * 0.055 - 0.085);
}

// A number from 0 to 1 for each of four cells.
fn scramble(cells: vec4u) -> vec4f {
    let mixed = (cells ^ (cells >> vec4u(15u))) * 0x2c1b3c6du;
    return vec4f(vec4i(mixed >> vec4u(9u))) / 8388608.0;
}

// Smooth noise from 0 to 1, then its slopes. It repeats in x after `period`, a power of two.
fn noise_around(place: vec2f, period: i32) -> vec3f {
    let cell = floor(place);
    let within = place - cell;
    let x = bitcast<vec2u>((i32(cell.x) + vec2i(0, 1)) & vec2i(period - 1)) * 0x9e3779b1u;
    let y = bitcast<vec2u>(i32(cell.y) + vec2i(0, 1)) * 0x85ebca77u;
    let v = scramble(x.xyxy + y.xxyy + 0x51u);
    let share = within * within * (3.0 - 2.0 * within);
    let twist = v.x - v.y - v.z + v.w;
    let slopes = vec2f(v.y - v.x, v.z - v.x) + twist * share.yx;
    return vec3f(v.x + slopes.x * share.x + (v.z - v.x) * share.y, slopes * 6.0 * within * (1.0 - within));
}

// From -0.5 to 0.5.
fn noise(place: vec2f) -> f32 {
    return noise_around(place, 0x10000).x - 0.5;
}
