// Blossom: in spring, the quad of each leaf of a flowering tree shows a bunch of three flowers in place of the leaf.
// src/rules/plan/blossom.rs has the colours, and says why flowers are no items of their own.

// Whether some leaves are drawn as bunches of flowers.
override IN_FLOWER: bool = false;

// The share of its quad that a bunch of flowers covers.
const FLOWERS_AREA = 0.42;
// Each leaf turns into flowers at its own value of `blossom`, within this much of a half. It shrinks to nothing as it
// changes, so that it does not pop.
const FLOWERS_OPENING_SPREAD = 0.3;
const FLOWERS_OPENING_SHARPNESS = 12.0;

// Whether a quad shows flowers reaches the fragment shader in the sign of a flat varying that otherwise runs from 0 to
// 1, because a software rasteriser pays for each further varying. For flowers, the value is lowered by this much.
const FLOWERS_FLAG_OFFSET = 2.0;

// Encodes a value from 0 to 1 together with the flag.
fn with_flowers_flag(value: f32, is_flowers: bool) -> f32 {
    return value - FLOWERS_FLAG_OFFSET * f32(is_flowers);
}

// Decodes the flag. It is constant in a variant that has no flowers.
fn has_flowers_flag(encoded: f32) -> bool {
    return IN_FLOWER && encoded < 0.0;
}

// Decodes the value.
fn without_flowers_flag(encoded: f32) -> f32 {
    return encoded + FLOWERS_FLAG_OFFSET * f32(has_flowers_flag(encoded));
}

// A bunch is one upper flower and a mirrored pair below it. These are their centres in the quad's uv.
const FLOWERS_UPPER_CENTER = vec2f(0.0, 0.73);
const FLOWERS_LOWER_CENTER = vec2f(0.25, 0.27);
// The V-shaped border between the upper flower and the pair has its point this far below the quad's middle.
const FLOWERS_BORDER_DROP = 0.06;
const FLOWERS_ROTATION = mat2x2f(0.8, 0.6, -0.6, 0.8);
const FLOWERS_PER_QUAD_WIDTH = 1.9;

// Maps the uv of a bunch of three flowers to the uv of the nearest flower.
fn flower_uv(uv: vec2f) -> vec2f {
    let is_upper = uv.y > 0.5 + 0.5 * abs(uv.x) - FLOWERS_BORDER_DROP;
    let from_lower = vec2f(abs(uv.x) - FLOWERS_LOWER_CENTER.x, uv.y - FLOWERS_LOWER_CENTER.y);
    let offset = select(from_lower, uv - FLOWERS_UPPER_CENTER, is_upper);
    return FLOWERS_ROTATION * offset * FLOWERS_PER_QUAD_WIDTH + vec2f(0.0, 0.5);
}

const FLOWER_HEART_PEAK = 1.6;
const FLOWER_HEART_FALLOFF = 9.0;

// The weight of the `HEART` tint, from 0 to 1, at a distance in uv from a flower's centre.
fn flower_heart(radius: f32) -> f32 {
    return saturate(FLOWER_HEART_PEAK - FLOWER_HEART_FALLOFF * radius);
}
