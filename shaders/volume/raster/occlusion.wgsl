// Occlusion culling for the compute rasteriser. Leaves are drawn from front to back in waves. Before a wave, this
// tests each of its batches against the mask of the samples that nothing in front of the wave covers.
//
// A hierarchical depth buffer would cull little here, as it takes only one gap among the leaves to keep a whole batch.

#import volume/raster/kernel.wgsl
#import volume/raster/visibility.wgsl

// Whether a batch that shows only through a few gaps is drawn with fewer, larger leaves. That depends on what else is
// in the tile, so it is not for exports.
override THINS_HIDDEN: bool = false;

// A batch's stride is doubled each time that the open share of its bounds halves from this, up to the limit.
const THINNING_OPEN_SHARE = 1.6;
const MAX_THINNING_DOUBLINGS = 4.0;
const MAX_SAMPLED_ROWS = 8u;
const MASK_TEXEL_BITS = 128.0;

// Each thread tests one batch.
@compute @workgroup_size(32)
fn cull_batches(@builtin(global_invocation_id) thread: vec3u) {
    let index = job.first_batch + min(thread.x, job.batch_count - 1u);
    let bounds = load_raster_batch(index).bounds;
    let first = (vec2u(bounds.x, bounds.x >> 16u) & vec2u(0xffffu)) / MASK_STEP;
    let last = (vec2u(bounds.y, bounds.y >> 16u) & vec2u(0xffffu)) / MASK_STEP;
    // Thinning needs only an estimate of the open share, so large bounds are sampled in a few rows.
    let row_step = select(1u, (last.y - first.y) / MAX_SAMPLED_ROWS + 1u, THINS_HIDDEN);
    var open = vec4u(0u);
    var texels = 0u;
    for (var y = first.y + (row_step >> 1u); y <= last.y; y += row_step) {
        for (var x = first.x; x <= last.x; x++) {
            open += countOneBits(textureLoad(occlusion_mask, vec2u(x, y), 0));
            texels++;
        }
    }
    let open_count = open.x + open.y + open.z + open.w;
    let doublings = log2(THINNING_OPEN_SHARE * f32(texels) * MASK_TEXEL_BITS / max(f32(open_count), 0.5));
    let thinning = select(1u, 1u << u32(clamp(doublings, 0.0, MAX_THINNING_DOUBLINGS)), THINS_HIDDEN);
    if thread.x < job.batch_count {
        thinnings[index] = select(thinning, 0u, open_count == 0u && row_step == 1u);
    }
}
