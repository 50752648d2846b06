// Resolves the ink buffer and composites it over the picture, with one quad for each rectangle that holds ink.
//
// Ink is the coverage of detail too small to have edges, summed by impostor.wgsl or chaos.wgsl. There is a fragment
// entry point for each encoding of the buffer. A tone is a position in the colour gradient.

#import common.wgsl
#import pixel.wgsl

@group(1) @binding(0) var<storage, read> ink: array<u32>;

@vertex
fn vertex(@builtin(vertex_index) vertex: u32, @location(0) rectangle: vec4f) -> @builtin(position) vec4f {
    return clip(min(mix(rectangle.xy, rectangle.zw, unit_corner(vertex)), globals.size));
}

// Index of a fragment's pixel in the first plane. Fragment coordinates have y down, and the buffer has y up.
fn word_index(position: vec4f) -> i32 {
    return ink_word(vec2i(globals.size), vec2i(i32(position.x), i32(globals.size.y) - 1 - i32(position.y)));
}

fn nearest_in_gradient(tone: f32) -> vec4f {
    return globals.gradient[i32(saturate(tone) * f32(GRADIENT_SAMPLES - 1) + 0.5)];
}

// Unpacks a word from `pack_ranked` in impostor.wgsl: the splat's colour times its ink in rgb, and its ink in alpha.
fn unpack_weighted(ranked: u32) -> vec4f {
    let amount = bitcast<f32>(((ranked >> 24u) + 8u * 107u) << 20u);
    return vec4f(unpack4x8unorm(ranked).rgb, 1.0) * select(0.0, amount, ranked != 0u);
}

// Relative gain in optical depth for each unit of ink in a pixel.
const INK_SPREAD_GAIN = 0.2;

// Converts ink to a premultiplied colour. Pieces that fall at random cover 1 - exp(-amount) of a pixel (Beer-Lambert).
// The pieces of one twig avoid each other, and so cover more.
fn resolve(color: vec3f, amount: f32) -> vec4f {
    return vec4f(color, 1.0) * (1.0 - exp(-amount * (1.0 + INK_SPREAD_GAIN * amount))) * globals.ink_opacity;
}

// Guards the division by a pixel's ink, in the fixed-point units of its tone.
const TONED_MIN_WEIGHT = 1e-6;

// Resolves ink that shares one word with its tone.
@fragment
fn toned(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let sums = ink[word_index(position)];
    let amount = f32(sums & ((1u << TONE_SHIFT) - 1u)) / TONED_INK_UNIT;
    let tone = f32(sums >> TONE_SHIFT) / max(amount * TONE_UNIT, TONED_MIN_WEIGHT);
    return resolve(nearest_in_gradient(tone).rgb, amount);
}

// Guards the division by the ink of a pixel's heaviest splats, in square pixels.
const COLORED_MIN_WEIGHT = 1e-30;

// Resolves ink whose colours are in the second plane. A splat stores its colour only in the bottom left of the four
// pixels that it touches, so four words are averaged.
@fragment
fn colored(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let amount = f32(ink[word_index(position)]) / INK_UNIT;
    if amount == 0.0 {
        return vec4f(0.0);
    }
    let at = word_index(position) + ink_plane(vec2i(globals.size));
    let below = at - ink_row(vec2i(globals.size));
    let color = unpack_weighted(ink[at]) + unpack_weighted(ink[at - 1])
        + unpack_weighted(ink[below]) + unpack_weighted(ink[below - 1]);
    return resolve(color.rgb / max(color.a, COLORED_MIN_WEIGHT), amount);
}

// Density is log2(1 + HITS_GAIN * hits / typical hits) / HITS_RANGE_STOPS, which is 1/3 in a typical pixel.
const HITS_GAIN = 3.0;
const HITS_RANGE_STOPS = 6.0;
// The tone at a density of 0. It falls to 0 at a density of 1.
const HITS_SPARSE_TONE = 1.15;
// The opacity at a density of 0, and its rise for each unit of density.
const HITS_MIN_OPACITY = 0.2;
const HITS_OPACITY_SLOPE = 2.7;

// Resolves a chaos game's histogram by log-density tone mapping.
@fragment
fn hits(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let at = word_index(position);
    let sum = f32(ink[at]);
    if sum == 0.0 {
        return vec4f(0.0);
    }
    let density = saturate(log2(1.0 + HITS_GAIN * sum / globals.typical) / HITS_RANGE_STOPS);
    var tone = select(HITS_SPARSE_TONE - HITS_SPARSE_TONE * density, 1.0, globals.is_solid != 0u);
    if globals.colors_by_map != 0u {
        tone = f32(ink[at + ink_plane(vec2i(globals.size))]) / (CHAOS_TONE_UNIT * sum);
    }
    return premultiply(nearest_in_gradient(tone))
        * select(saturate(HITS_MIN_OPACITY + HITS_OPACITY_SLOPE * density), 1.0, globals.is_solid != 0u);
}
