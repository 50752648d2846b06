// The bindings through which fragment shaders read the compute rasteriser's results. They are textures, which a software
// adapter reads several times as fast as buffers.

#import volume/raster/visibility.wgsl

// A copy of the sample buffer, in rows of 2^SAMPLE_ROW_SHIFT words.
@group(3) @binding(1) var raster_samples: texture_2d<u32>;
@group(3) @binding(2) var leaf_records: texture_2d<u32>;

// Must match `SAMPLE_ROW_WORDS` in src/render/gpu/volume/raster_buffers.rs.
const SAMPLE_ROW_SHIFT = 12u;

fn load_sample_word(index: u32) -> u32 {
    return textureLoad(raster_samples, vec2u(index & ((1u << SAMPLE_ROW_SHIFT) - 1u), index >> SAMPLE_ROW_SHIFT), 0).x;
}
