// Helpers that both 2D and 3D passes use: quad corners, box-filtered coverage and dithering. None reads a uniform.

// The corner of the unit square, from (0, 0) to (1, 1), for each vertex of a four-vertex triangle strip.
fn unit_corner(vertex: u32) -> vec2f {
    return vec2f(f32(vertex & 1u), f32(vertex >> 1u));
}

fn perp(v: vec2f) -> vec2f {
    return vec2f(-v.y, v.x);
}

// Box-filtered coverage: the fraction of a pixel, centred on `x`, that lies between `low` and `high`. Unlike a ramp on
// the distance to the edge, it stays exact for features thinner than a pixel.
fn band(x: f32, low: f32, high: f32) -> f32 {
    return saturate(min(x + 0.5, high) - max(x - 0.5, low));
}

// Interleaved gradient noise (Jimenez, "Next Generation Post Processing in Call of Duty: Advanced Warfare", 2014).
const DITHER_NOISE_SCALE = 52.9829189;
const DITHER_NOISE_CYCLES_PER_PX = vec2f(0.06711056, 0.00583715);
// Peak-to-peak amplitude: just under one 8-bit level.
const DITHER_NOISE_AMPLITUDE = 0.98 / 255.0;

// A dither offset of under half an 8-bit level either way. `pixel` is a position in the whole picture, not in a tile.
fn dither_at(pixel: vec2f) -> f32 {
    return (fract(DITHER_NOISE_SCALE * fract(dot(pixel, DITHER_NOISE_CYCLES_PER_PX))) - 0.5) * DITHER_NOISE_AMPLITUDE;
}
