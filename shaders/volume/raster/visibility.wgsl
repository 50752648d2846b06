// The data formats of the compute rasteriser, which its kernels write and its resolve passes read.
//
// The sample buffer has a different job in each pass. For leaves it is the visibility buffer, with one word for each
// sample: 13 bits of depth above 19 bits of the leaf's ID. For twigs it has two words for each sample, and then a motion
// word for each tile of 2 by 2. For shadows it has the bits of a float depth for each texel. All are in row-major order.

#import volume/lib/camera.wgsl
#import volume/lib/uniforms.wgsl

// The parameters of one dispatch or one resolve. `RasterJob` in src/render/gpu/volume/step.rs describes each field.
struct RasterJob {
    first_batch: u32,
    batch_count: u32,
    base_key: f32,
    near_z: f32,
}

@group(3) @binding(0) var<uniform> job: RasterJob;

// All three must match the constants in src/render/volume/waves.rs.
const ID_BITS = 19u;
const KEYS_PER_UNIT = 2048.0;
// A camera with a smaller `inverse_distance` counts as orthographic, as the logarithm would lose its precision.
const KEY_MIN_INVERSE_DISTANCE = 1e-3;

const ID_MASK = (1u << ID_BITS) - 1u;
const MAX_KEY = f32((1u << (32u - ID_BITS)) - 1u);

// A depth key grows toward the camera, in steps that are a fixed share of the picture's height at that distance. `z` is
// the coordinate along the camera's back axis. Must match `depth_key` in src/render/volume/waves.rs.
fn depth_key(z: f32) -> f32 {
    let inverse_distance = max(u.inverse_distance, KEY_MIN_INVERSE_DISTANCE);
    let logarithmic = -log(max(1.0 - z * inverse_distance, NEAR_SHARE)) / inverse_distance;
    return KEYS_PER_UNIT * select(z, logarithmic, u.inverse_distance > KEY_MIN_INVERSE_DISTANCE);
}

// The inverse of `depth_key`.
fn z_of_key(key: f32) -> f32 {
    let inverse_distance = max(u.inverse_distance, KEY_MIN_INVERSE_DISTANCE);
    let units = key / KEYS_PER_UNIT;
    let exponential = (1.0 - exp(-units * inverse_distance)) / inverse_distance;
    return select(units, exponential, u.inverse_distance > KEY_MIN_INVERSE_DISTANCE);
}

// Each key is stored relative to `job.base_key`, and is at least 1, so that a word of 0 means no leaf. The ID is
// inverted, so that of two leaves at one depth the earlier wins, as it does in the depth test between two resolves.
fn pack_visibility(key: f32, id: u32) -> u32 {
    return (u32(i32(clamp(floor(key) - job.base_key, 1.0, MAX_KEY))) << ID_BITS) | (ID_MASK - id);
}

// The size of what is rasterised: the G-buffer, or the shadow map.
fn raster_size() -> vec2f {
    return select(u.target_size, vec2f(u.shadow_side), SHADOW);
}

// A twig's two words are its optical depth, in these steps, and its coverage above three bytes of colour.
const TWIG_DEPTH_STEPS = 4096.0;

// Where the twigs' motion word lies for the tile of 2 by 2 samples at `tile`.
fn twig_motion_index(tile: vec2u) -> u32 {
    let size = vec2u(u.target_size);
    return 2u * size.x * size.y + tile.y * ((size.x + 1u) >> 1u) + tile.x;
}

// The occlusion mask has a bit for each sample, which is set where what is yet to be drawn could still show. A texel has
// four rows of 32 bits. Texels overlap along a row, so that any 8 adjacent bits lie in one of them. This is the step
// from one texel to the next, in samples. Must match `MASK_STEP` in src/render/gpu/volume/targets.rs.
const MASK_STEP = vec2u(24u, 4u);
