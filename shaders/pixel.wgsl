// What every pass shares, flat or with volume. None of it reads a uniform.

// The corners of a triangle strip, from (0, 0) to (1, 1).
fn unit_corner(vertex: u32) -> vec2f {
    return vec2f(f32(vertex & 1u), f32(vertex >> 1u));
}

fn perp(v: vec2f) -> vec2f {
    return vec2f(-v.y, v.x);
}

// The share of a pixel, centred on `x`, that lies between `low` and `high`. Unlike a ramp on the
// distance to the edge, it stays exact for what is thinner than a pixel.
fn band(x: f32, low: f32, high: f32) -> f32 {
    return saturate(min(x + 0.5, high) - max(x - 0.5, low));
}

// Under half a level either way, for a pixel of the whole picture.
fn dither_at(pixel: vec2f) -> f32 {
    return (fract(52.9829189 * fract(dot(pixel, vec2f(0.06711056, 0.00583715)))) - 0.5) * (0.98 / 255.0);
}
