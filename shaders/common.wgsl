// The uniforms and helpers that the 2D passes share. Positions are in pixels, with y up from the bottom left of the
// region being drawn. Colours are sRGB, and are blended without conversion to linear.
//
// A tone is a position in the trunk-to-tips gradient, from 0 to 1. Ink is the coverage (area times opacity) of detail
// too small to have edges, which compute passes sum in the ink buffer.

const GRADIENT_SAMPLES = 128;

// A chaos game with up to this many maps reads them from `globals`.
const FEW_MAPS = 8;

// One affine map of a chaos game, as three rows.
struct MapRows {
    x: vec4f,
    y: vec4f,
    z: vec4f,
    // Cumulative probability of the earlier maps, times 2^32.
    threshold: u32,
    tone: f32,
}

struct Globals {
    // Size of the region, in pixels.
    size: vec2f,
    // Offset of the region in the whole picture, so that the dither pattern does not repeat in each tile.
    corner: vec2f,
    // Opacity of ink where it is thickest.
    ink_opacity: f32,
    // The fields from `typical` to `edge` describe a chaos game: see `Chaos` in src/render/flat/chaos/jobs.rs.
    typical: f32,
    is_solid: u32,
    colors_by_map: u32,
    start: vec3f,
    edge: f32,
    // y of the whole picture's top and bottom.
    sky_top: f32,
    sky_bottom: f32,
    // Position of the figure's root.
    foot: vec2f,
    // Pixels in the ground's unit of length, which is about the figure's height.
    ground_unit: f32,
    // Fraction by which the centre of the figure's shadow darkens the ground.
    shadow: f32,
    map_count: u32,
    impostor_count: u32,
    // Corners in the figure's shared outline.
    corner_count: u32,
    // Colours of the ground, with straight alpha.
    far_ridge_color: vec4f,
    near_ridge_color: vec4f,
    knoll_color: vec4f,
    few_maps: array<MapRows, FEW_MAPS>,
    gradient: array<vec4f, GRADIENT_SAMPLES>,
    sky: array<vec4f, GRADIENT_SAMPLES>,
}

@group(0) @binding(0) var<uniform> globals: Globals;

// Converts from pixels to clip space.
fn clip(position: vec2f) -> vec4f {
    return vec4f(position / globals.size * 2.0 - 1.0, 0.0, 1.0);
}

fn premultiply(color: vec4f) -> vec4f {
    return vec4f(color.rgb * color.a, color.a);
}

// Samples the gradient: brown at the trunk and green at the tips, unless the scene says otherwise.
fn gradient(tone: f32) -> vec4f {
    let scaled = saturate(tone) * f32(GRADIENT_SAMPLES - 1);
    let index = min(i32(scaled), GRADIENT_SAMPLES - 2);
    return mix(globals.gradient[index], globals.gradient[index + 1], scaled - f32(index));
}

// An instance's premultiplied colour: `color` times the gradient at `tone`, or `color` alone if `tone` is negative.
fn paint(tone: f32, color: vec4f) -> vec4f {
    return premultiply(select(color, color * gradient(tone), tone >= 0.0));
}

// The ink buffer has two planes of one u32 a pixel, each with a border of one pixel. `ink_row` and `ink_plane` are its
// strides, and `ink_word` is a pixel's index in the first plane.
fn ink_row(size: vec2i) -> i32 {
    return size.x + 2;
}

fn ink_plane(size: vec2i) -> i32 {
    return ink_row(size) * (size.y + 2);
}

fn ink_word(size: vec2i, pixel: vec2i) -> i32 {
    return (pixel.y + 1) * ink_row(size) + pixel.x + 1;
}

// Fixed-point value of one square pixel of ink, where ink has a whole word.
const INK_UNIT = 4096.0;
// Where ink shares a word with its tone, ink has the low `TONE_SHIFT` bits and ink times tone has the rest. These are
// the fixed-point values of 1 in the two parts.
const TONED_INK_UNIT = 256.0;
const TONE_UNIT = 64.0;
const TONE_SHIFT = 17u;
// Fixed-point value of a tone of 1, for each unit of a chaos game's hits.
const CHAOS_TONE_UNIT = 16.0;
