// What the flat passes share. Positions are pixels with y up; colours are sRGB, and blend as such.

const GRADIENT_SAMPLES = 128;

const FEW_MAPS = 8;

// Twin of `MapRows` in src/render/flat/chaos/jobs.rs.
struct MapRows {
    x: vec4f,
    y: vec4f,
    z: vec4f,
    threshold: u32,
    tone: f32,
}

// Twin of `Globals` in src/render/gpu/globals.rs.
struct Globals {
    size: vec2f,
    // Where the region lies in the whole picture, so that dither does not repeat by tiles.
    corner: vec2f,
    ink_opacity: f32,
    // Of a chaos game: see `Chaos` in src/render/flat/chaos/jobs.rs.
    typical: f32,
    is_solid: u32,
    colors_by_map: u32,
    start: vec3f,
    edge: f32,
    sky_span: vec2f,
    foot: vec2f,
    ground_unit: f32,
    shadow: f32,
    map_count: u32,
    impostor_count: u32,
    corner_count: u32,
    ground: array<vec4f, 3>,
    few_maps: array<MapRows, FEW_MAPS>,
    gradient: array<vec4f, GRADIENT_SAMPLES>,
    sky: array<vec4f, GRADIENT_SAMPLES>,
}

@group(0) @binding(0) var<uniform> globals: Globals;

fn clip(position: vec2f) -> vec4f {
    return vec4f(position / globals.size * 2.0 - 1.0, 0.0, 1.0);
}

fn premultiply(color: vec4f) -> vec4f {
    return vec4f(color.rgb * color.a, color.a);
}

// The depth gradient: brown at the trunk and green at the tips, unless the scene says otherwise.
fn gradient(tone: f32) -> vec4f {
    let place = saturate(tone) * f32(GRADIENT_SAMPLES - 1);
    let index = min(i32(place), GRADIENT_SAMPLES - 2);
    return mix(globals.gradient[index], globals.gradient[index + 1], place - f32(index));
}

// An instance's colour, premultiplied.
fn paint(tone: f32, color: vec4f) -> vec4f {
    return premultiply(select(color, color * gradient(tone), tone >= 0.0));
}

// The ink buffer has two planes of a word a pixel, each with a border of one pixel.
fn ink_row(size: vec2i) -> i32 {
    return size.x + 2;
}

fn ink_plane(size: vec2i) -> i32 {
    return ink_row(size) * (size.y + 2);
}

fn ink_word(size: vec2i, pixel: vec2i) -> i32 {
    return (pixel.y + 1) * ink_row(size) + pixel.x + 1;
}

// A pixel's worth of ink in a word of its own. In a word shared with tone it has the low 17 bits, and
// ink times tone has the rest.
const INK_UNIT = 4096.0;
const TONED_INK_UNIT = 256.0;
const TONE_UNIT = 64.0;
const TONE_SHIFT = 17u;
