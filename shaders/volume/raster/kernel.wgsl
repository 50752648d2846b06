// The bindings of the compute rasteriser's kernels, and what those share. The layout is in
// src/render/gpu/volume/bindings.rs.

#import volume/lib/bindings.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/instance.wgsl
#import volume/lib/relayed_uniforms.wgsl
#import volume/raster/visibility.wgsl

@group(3) @binding(1) var<storage, read_write> samples: array<atomic<u32>>;
// For each leaf's ID, the words that it puts in the G-buffer: colour, normal, ambient occlusion and motion.
@group(3) @binding(2) var leaf_records: texture_storage_2d<rgba32uint, write>;
// For each batch, what occlusion culling has found: a further factor on its stride, or 0 if it is hidden.
@group(3) @binding(3) var<storage, read_write> thinnings: array<u32>;
// The output of passes/occlusion_mask.wgsl.
@group(3) @binding(4) var occlusion_mask: texture_2d<u32>;
@group(3) @binding(5) var scene_depth: texture_2d<f32>;
@group(3) @binding(6) var raster_batches: texture_2d<u32>;

// `RasterBatch` in src/render/gpu/volume/batch.rs has the same layout, and describes each field.
struct RasterBatch {
    batch: Batch,
    bounds: vec2u,
    first_id: u32,
}

fn raster_batch_texel(index: u32, texel: u32) -> vec4u {
    return textureLoad(raster_batches, texel_at(6u * index + texel), 0);
}

fn load_raster_batch(index: u32) -> RasterBatch {
    let attributes = BatchAttributes(
        bitcast<vec4f>(raster_batch_texel(index, 0u)),
        bitcast<vec4f>(raster_batch_texel(index, 1u)),
        bitcast<vec4f>(raster_batch_texel(index, 2u)),
        raster_batch_texel(index, 3u),
        bitcast<vec4f>(raster_batch_texel(index, 4u)),
    );
    let place = raster_batch_texel(index, 5u);
    return RasterBatch(unpack_batch(attributes), place.xy, place.z);
}

// One workgroup draws one batch. Each thread loops over several items, so that it loads the batch and the uniforms once.
// A workgroup is as small as the adapter runs well, so that a batch that is mostly hidden costs little.
override RASTER_THREADS: u32 = 32u;

// Projects a point of view space. xy: its position in samples or texels, with y down. z: its camera z, or its depth in
// the shadow map.
fn to_raster(point: vec3f) -> vec3f {
    let clip = project(point);
    let position = (clip.xy / max(clip.w, NEAR_SHARE) * vec2f(0.5, -0.5) + 0.5) * raster_size();
    return vec3f(position, select(dot(point, u.camera_axes[2]), clip.z, SHADOW));
}
