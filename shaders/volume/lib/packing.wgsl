// Packs numbers into the parts of a word, lowest part first, and unpacks them. WebGL2 lacks the built-in functions that
// do so.

const PACKING_UNORM_MAX = 255.0;
const PACKING_SNORM_MAX = 127.0;

// Stands in for `unpack4x8unorm`.
fn unpack_unorm(word: u32) -> vec4f {
    return vec4f(vec4i((vec4u(word) >> vec4u(0u, 8u, 16u, 24u)) & vec4u(255u))) * (1.0 / PACKING_UNORM_MAX);
}

// Stands in for `unpack4x8snorm`.
fn unpack_snorm(word: u32) -> vec4f {
    return vec4f(bitcast<vec4i>(vec4u(word) << vec4u(24u, 16u, 8u, 0u)) >> vec4u(24u)) * (1.0 / PACKING_SNORM_MAX);
}

fn pack_low_bytes(bytes: vec4i) -> u32 {
    let parts = (bitcast<vec4u>(bytes) & vec4u(255u)) << vec4u(0u, 8u, 16u, 24u);
    return parts.x | parts.y | parts.z | parts.w;
}

// Stands in for `pack4x8unorm`.
fn pack_unorm(values: vec4f) -> u32 {
    return pack_low_bytes(vec4i(saturate(values) * PACKING_UNORM_MAX + 0.5));
}

// Stands in for `pack4x8snorm`.
fn pack_snorm(values: vec4f) -> u32 {
    return pack_low_bytes(vec4i(round(clamp(values, vec4f(-1.0), vec4f(1.0)) * PACKING_SNORM_MAX)));
}

// Packs two numbers as bfloat16, the upper half of a float. Unlike `pack2x16float`, that needs no optional capability.
fn pack_bfloats(values: vec2f) -> u32 {
    let halves = (bitcast<vec2u>(values) + 0x8000u) >> vec2u(16u);
    return halves.x | (halves.y << 16u);
}

fn unpack_bfloats(word: u32) -> vec2f {
    return bitcast<vec2f>(vec2u(word << 16u, word & 0xffff0000u));
}
