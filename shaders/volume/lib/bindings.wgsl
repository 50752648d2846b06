// The textures and samplers that every pass can read. The layouts are in src/render/gpu/volume/bindings.rs.

// Integer textures serve as arrays, in rows of 2^ROW_SHIFT texels.
// Must match `ROW_TEXELS` in src/world/mesh/mod.rs.
const ROW_SHIFT = 11u;

// The frame's gusts, palettes, walls and bones.
@group(0) @binding(1) var frame_data: texture_2d<u32>;
@group(0) @binding(2) var noise_map: texture_2d<f32>;
@group(0) @binding(3) var repeat_sampler: sampler;
@group(0) @binding(5) var clamp_sampler: sampler;

// The inputs of one draw call, such as a mesh's data or the output of an earlier pass.
@group(1) @binding(0) var input_words: texture_2d<u32>;
@group(1) @binding(1) var input_texture: texture_2d<f32>;

// The texel coordinates of an element, in a texture that serves as an array.
fn texel_at(index: u32) -> vec2u {
    return vec2u(index & ((1u << ROW_SHIFT) - 1u), index >> ROW_SHIFT);
}

fn load(index: u32) -> vec4u {
    return textureLoad(input_words, texel_at(index), 0);
}
