// Small numeric helpers, an integer hash, dither and tiling noise.

#import pixel.wgsl
#import volume/lib/bindings.wgsl
#import volume/lib/packing.wgsl

const TAU = 6.2831853;

// Added to a divisor, or to an argument of `pow` or `atan2`, that may be 0.
const EPSILON_POSITIVE = 1e-9;
const EPSILON_NORMALIZE = 1e-30;

// Like `normalize`, but the zero vector stays zero.
fn safe_normalize(vector: vec3f) -> vec3f {
    return vector * inverseSqrt(dot(vector, vector) + EPSILON_NORMALIZE);
}

// Like `smoothstep`, but the edges need not be constants.
fn ramp(low: f32, high: f32, x: f32) -> f32 {
    let t = saturate((x - low) / (high - low));
    return t * t * (3.0 - 2.0 * t);
}

// Four uniform random numbers from 0 to 1 with 8 bits each, from a multiply-xorshift hash.
fn random(seed: u32) -> vec4f {
    var bits = seed * 0x9e3779b1u;
    bits = (bits ^ (bits >> 15u)) * 0x2c1b3c6du;
    bits = (bits ^ (bits >> 12u)) * 0x297a2d39u;
    return unpack_unorm(bits ^ (bits >> 15u));
}

// The van der Corput sequence, from 0 to 1, with a period of 256. Any run of its values is evenly spread.
fn radical_inverse(index: u32) -> f32 {
    var bits = ((index & 0x0fu) << 4u) | ((index >> 4u) & 0x0fu);
    bits = ((bits & 0x33u) << 2u) | ((bits >> 2u) & 0x33u);
    bits = ((bits & 0x55u) << 1u) | ((bits >> 1u) & 0x55u);
    return f32(bits) / 256.0;
}

// Interleaved gradient noise from 0 to 1, to jitter a ray march or to dither opacity.
fn unit_dither(pixel: vec2f) -> f32 {
    return 0.5 + PACKING_UNORM_MAX * dither_at(pixel);
}

// Four independent fields of fractal gradient noise, from -0.5 to 0.5, with a period of 1.
// src/environment/noise.rs makes the texture, and its `at` must match this function.
fn noise(uv: vec2f) -> vec4f {
    return textureSampleLevel(noise_map, repeat_sampler, uv, 0.0) - 0.5;
}
