// The second half of temporal antialiasing (TAA): reprojects the history, clamps it to the colours nearby, and blends the
// new frame in. Where the history has more pixels than the frame has samples, this also upscales. `input_texture` is
// the lit picture, and `input_words` the output of taa_tiles.wgsl.

#import pixel.wgsl
#import volume/lib/bindings.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/packing.wgsl
#import volume/lib/relayed_uniforms.wgsl

override UPSCALES: bool = false;
// Whether the history is read with a Catmull-Rom filter, which blurs it less than a bilinear one.
override IS_BICUBIC: bool = false;

// The previous frame's result. It takes the place of the light shafts in this bind group.
@group(2) @binding(2) var history: texture_2d<f32>;

// The flat varyings are relayed uniforms.
struct TaaVaryings {
    @builtin(position) position: vec4f,
    // xy: `target_size`. zw: `history_size`.
    @location(0) @interpolate(flat, either) sizes: vec4f,
    // xy: `jitter`, with y down. z: `subframe`.
    @location(1) @interpolate(flat, either) jitter: vec3f,
}

@vertex
fn taa_vertex(@builtin(vertex_index) vertex: u32) -> TaaVaryings {
    let jitter = vec3f(given.jitter.x, -given.jitter.y, given.subframe);
    return TaaVaryings(fullscreen_corner(vertex), vec4f(given.target_size, given.history_size), jitter);
}

fn history_tap(position: vec2f, size: vec2f, weight: f32) -> vec4f {
    return weight * textureSampleLevel(history, clamp_sampler, position / size, 0.0);
}

// A Catmull-Rom filter in five bilinear taps, which leave out the kernel's corners (Jimenez, "Filmic SMAA", 2016).
fn bicubic_history(uv: vec2f, size: vec2f) -> vec4f {
    let first_center = floor(uv * size - 0.5) + 0.5;
    let t = uv * size - first_center;
    let before = -0.5 * t * (1.0 - t) * (1.0 - t);
    let after = -0.5 * t * t * (1.0 - t);
    let inner = 1.0 - before - after;
    let middle = first_center + t * (0.5 + t * (2.0 - 1.5 * t)) / inner;
    let sum = history_tap(middle, size, inner.x * inner.y)
        + history_tap(vec2f(first_center.x - 1.0, middle.y), size, before.x * inner.y)
        + history_tap(vec2f(first_center.x + 2.0, middle.y), size, after.x * inner.y)
        + history_tap(vec2f(middle.x, first_center.y - 1.0), size, inner.x * before.y)
        + history_tap(vec2f(middle.x, first_center.y + 2.0), size, inner.x * after.y);
    return sum / (inner.x + inner.y - inner.x * inner.y);
}

// When upscaling, a sample's weight is a Gaussian of its distance from the pixel, with this falloff per squared sample.
// The gain makes the weight's mean about 1.
const UPSCALE_FALLOFF = 3.0;
const UPSCALE_GAIN = 1.55;
// How far the dither pattern moves in each frame.
const TAA_DITHER_SHIFT_PX = 5.588;

// Rounds to the nearest 16-bit float. Some adapters truncate instead, which over many frames would darken the history.
fn rounded_to_half(color: vec4f) -> vec4f {
    return bitcast<vec4f>((bitcast<vec4u>(color) + 0x1000u) & vec4u(0xffffe000u));
}

@fragment
fn taa_fragment(varyings: TaaVaryings) -> @location(0) vec4f {
    let uv = varyings.position.xy / varyings.sizes.zw;
    let tile = textureLoad(input_words, vec2i(0.5 * uv * varyings.sizes.xy), 0);
    let previous_uv = uv + unpack_bfloats(tile.z);
    var weight = select(1.0, bitcast<f32>(tile.w), all(previous_uv == saturate(previous_uv)));

    var current: vec4f;
    if UPSCALES {
        // The less history there is, the more the lookup goes from the nearest sample to a bilinear one.
        let position = uv * varyings.sizes.xy + varyings.jitter.xy;
        let from_sample = fract(position) - 0.5;
        let lookup = position - from_sample * (1.0 - sqrt(weight));
        current = textureSampleLevel(input_texture, clamp_sampler, lookup / varyings.sizes.xy, 0.0);
        let share = weight * UPSCALE_GAIN * exp(-UPSCALE_FALLOFF * dot(from_sample, from_sample));
        weight = share / (share + 1.0 - weight);
    } else {
        current = textureLoad(input_texture, vec2i(varyings.position.xy), 0);
    }

    var previous: vec4f;
    if IS_BICUBIC {
        previous = bicubic_history(previous_uv, varyings.sizes.zw);
    } else {
        previous = textureSampleLevel(history, clamp_sampler, previous_uv, 0.0);
    }
    // The comparison is false for a NaN, which therefore cannot stay in the history.
    let clamped = min(select(unpack_unorm(tile.x), previous, previous > unpack_unorm(tile.x)), unpack_unorm(tile.y));
    // A history with no weight leaves no trace, not even in the rounding or the dither.
    let past = select(clamped, current, weight >= 1.0);
    let blended = mix(past, current, weight);
    // Without dither, an 8-bit history would stop short of a change that is small after weighting.
    let dither = dither_at(varyings.position.xy + TAA_DITHER_SHIFT_PX * varyings.jitter.z);
    return rounded_to_half(blended + dither * f32(any(past != current)));
}
