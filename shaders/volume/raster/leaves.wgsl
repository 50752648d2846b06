// The compute rasteriser for small leaves. A thread poses a leaf, and scan converts it in blocks of 8 by 4 samples: it
// builds a bit mask of the block's covered samples, and then does an `atomicMax` for each bit. For the camera that goes
// to the visibility buffer, and the leaf's material goes to `leaf_records`. For the sun it is the depth alone.
//
// Where leaves are smaller than a sample, stochastic LOD draws every n-th one with n times its area. The subset changes
// with each subframe, so the mean of the subframes shows every leaf.

#import volume/lib/bindings.wgsl
#import volume/lib/blossom.wgsl
#import volume/lib/camera.wgsl
#import volume/lib/gbuffer.wgsl
#import volume/lib/leaf.wgsl
#import volume/lib/math.wgsl
#import volume/lib/motion.wgsl
#import volume/lib/packing.wgsl
#import volume/raster/kernel.wgsl
#import volume/raster/visibility.wgsl

// Whether leaves have their true outline. Otherwise each is an ellipse of the same area.
override HAS_OUTLINE: bool = false;
// Whether the occlusion mask is tested.
override IS_OCCLUDED: bool = false;

const BLOCK_SIZE = vec2i(8, 4);
// Bounds a thread's work, whatever the data. Culling sends larger leaves to the hardware.
const MAX_LEAF_REACH_PX = 64.0;
const EPSILON_RASTER = 1e-12;

// A leaf's quad after projection. Its z is in the unit of the depth that is written.
struct ProjectedLeaf {
    center: vec3f,
    // Half of the quad's sides: across the leaf, and along it.
    across: vec3f,
    along: vec3f,
    // Takes an offset from the centre to the multiples of `across` and `along` that make it up.
    to_local: mat2x2f,
    // The quad's area over 4, in samples.
    determinant: f32,
    // Half of the size of the bounding box.
    reach: vec2f,
}

fn project_leaf(leaf: LeafFrame, species: Species) -> ProjectedLeaf {
    // An ellipse covers pi / 4 of its quad.
    let coverage = select(species.area / (species.aspect + EPSILON_RASTER), FLOWERS_AREA, leaf.is_flowers);
    let half_size = 0.5 * leaf.size * select(sqrt(coverage * 8.0 / TAU), 1.0, HAS_OUTLINE);
    let middle = leaf.base + leaf.axes[1] * 0.5 * leaf.size.y;
    var center = to_raster(middle);
    var across = to_raster(middle + leaf.axes[0] * half_size.x) - center;
    var along = to_raster(middle + leaf.axes[1] * half_size.y) - center;
    if !SHADOW {
        let keys_per_z = KEYS_PER_UNIT / max(relative_distance(middle), NEAR_SHARE);
        across.z *= keys_per_z;
        along.z *= keys_per_z;
        center.z = depth_key(center.z);
    }
    let determinant = across.x * along.y - across.y * along.x;
    let inverse = 1.0 / select(determinant, EPSILON_RASTER, abs(determinant) < EPSILON_RASTER);
    let to_local = mat2x2f(along.y, -across.y, -along.x, across.x) * inverse;
    let ellipse_reach = sqrt(across.xy * across.xy + along.xy * along.xy);
    let reach = select(ellipse_reach, abs(across.xy) + abs(along.xy), HAS_OUTLINE);
    return ProjectedLeaf(center, across, along, to_local, abs(determinant), min(reach, vec2f(MAX_LEAF_REACH_PX)));
}

// Where four rows enter and leave a shape. Rows and results are offsets from the leaf's centre.
struct Spans {
    left: vec4f,
    right: vec4f,
}

// The spans in which one local coordinate, with this gradient, lies from -1 to 1.
fn slab_spans(gradient: vec2f, rows: vec4f) -> Spans {
    let run = 1.0 / select(gradient.x, EPSILON_RASTER, abs(gradient.x) < EPSILON_RASTER);
    let middles = -gradient.y * rows * run;
    return Spans(middles - abs(run), middles + abs(run));
}

// The spans of the leaf's ellipse, or with `HAS_OUTLINE` of its quad.
fn leaf_spans(leaf: ProjectedLeaf, rows: vec4f) -> Spans {
    if HAS_OUTLINE {
        let across = slab_spans(vec2f(leaf.to_local[0].x, leaf.to_local[1].x), rows);
        let along = slab_spans(vec2f(leaf.to_local[0].y, leaf.to_local[1].y), rows);
        return Spans(max(across.left, along.left), min(across.right, along.right));
    }
    let reach_squared = leaf.across.y * leaf.across.y + leaf.along.y * leaf.along.y + EPSILON_RASTER;
    let middles = rows * ((leaf.across.x * leaf.across.y + leaf.along.x * leaf.along.y) / reach_squared);
    let half_widths = sqrt(max(reach_squared - rows * rows, vec4f(0.0))) * (leaf.determinant / reach_squared);
    return Spans(middles - half_widths, middles + half_widths);
}

// A bit for each covered sample of the block whose first sample is `corner`, with a byte for each row. Samples from
// `end` on are left out.
fn block_coverage(leaf: ProjectedLeaf, corner: vec2i, end: vec2i) -> u32 {
    let offset = vec2f(corner) + 0.5 - leaf.center.xy;
    let spans = leaf_spans(leaf, offset.y + vec4f(0.0, 1.0, 2.0, 3.0));
    let columns = vec4f(f32(clamp(end.x - corner.x, 0, BLOCK_SIZE.x)));
    let first = vec4u(vec4i(clamp(ceil(spans.left - offset.x), vec4f(0.0), columns)));
    let after = vec4u(vec4i(clamp(ceil(spans.right - offset.x), vec4f(0.0), columns)));
    var rows = ((vec4u(1u) << after) - 1u) & ~((vec4u(1u) << first) - 1u);
    rows = select(vec4u(0u), rows, corner.y + vec4i(0, 1, 2, 3) < vec4i(end.y));
    if IS_OCCLUDED {
        let texel = vec2u(vec2i((vec2f(corner) + 0.5) / vec2f(MASK_STEP)));
        rows &= textureLoad(occlusion_mask, texel, 0) >> vec4u(u32(corner.x) - texel.x * MASK_STEP.x);
    }
    return rows.x | (rows.y << 8u) | (rows.z << 16u) | (rows.w << 24u);
}

// Returns whether the leaf covers any sample.
fn rasterize_leaf(leaf: ProjectedLeaf, is_flowers: bool, id: u32) -> bool {
    let size = raster_size();
    var start = vec2i(clamp(ceil(leaf.center.xy - leaf.reach - 0.5), vec2f(0.0), size));
    let end = vec2i(clamp(ceil(leaf.center.xy + leaf.reach - 0.5), vec2f(0.0), size));
    if IS_OCCLUDED {
        // Blocks must line up with the rows of the occlusion mask.
        start.y &= ~(BLOCK_SIZE.y - 1);
    }
    var has_samples = false;
    var corner = start;
    while all(corner < end) {
        var coverage = block_coverage(leaf, corner, end);
        has_samples = has_samples || coverage != 0u;
        while coverage != 0u {
            // A float's exponent gives the number of the lowest bit, which is quicker on a software adapter than
            // `firstTrailingBit`.
            let lowest = coverage & (~coverage + 1u);
            let bit = ((bitcast<i32>(f32(bitcast<i32>(lowest))) >> 23u) & 0xff) - 127;
            coverage ^= lowest;
            let sample = corner + vec2i(bit & 7, bit >> 3u);
            let local = leaf.to_local * (vec2f(sample) + 0.5 - leaf.center.xy);
            let depth = leaf.center.z + dot(clamp(local, vec2f(-1.0), vec2f(1.0)), vec2f(leaf.across.z, leaf.along.z));
            let word = select(pack_visibility(depth, id), bitcast<u32>(saturate(depth)), SHADOW);
            if !HAS_OUTLINE || is_on_leaf(0.5 * local + vec2f(0.0, 0.5), is_flowers) {
                atomicMax(&samples[sample.y * i32(size.x) + sample.x], word);
            }
        }
        let is_row_done = corner.x + BLOCK_SIZE.x >= end.x;
        corner = select(vec2i(corner.x + BLOCK_SIZE.x, corner.y), vec2i(start.x, corner.y + BLOCK_SIZE.y), is_row_done);
    }
    return has_samples;
}

// The words that a leaf puts in the G-buffer, for the face that the viewer sees.
fn leaf_record(item: Leaf, leaf: LeafFrame, species: Species) -> vec4u {
    let is_front = dot(leaf.axes[2], item.to_viewer) > 0.0;
    let gloss = species.gloss * select(UNDERSIDE_GLOSS_SHARE, 1.0, is_front);
    return vec4u(
        pack_unorm(vec4f(select(item.back_color, item.color, is_front), encode_translucency(true, item.sun_depth))),
        pack_normal(select(-leaf.axes[2], leaf.axes[2], is_front), item.micro_shadow, gloss),
        pack_unorm(select(item.ambient.zwxy, item.ambient, is_front)),
        pack_motion(dot(item.center, u.camera_axes[2]), item.motion),
    );
}

@compute @workgroup_size(RASTER_THREADS)
fn rasterize_leaves(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
    u = given;
    let own = load_raster_batch(job.first_batch + group.x);
    let batch = own.batch;
    let species = load_species(batch);
    var thinning = 1u;
    if IS_OCCLUDED {
        thinning = thinnings[job.first_batch + group.x];
    }
    let stride = u32(batch.stride) * thinning;
    // Each batch starts its cycle of subsets at a random place.
    let phase = u32(fract(radical_inverse(u32(u.subframe)) + random(batch.first_texel).x) * f32(stride));
    let count = select(batch.item_count, 0u, thinning == 0u);
    for (var number = thread; number * stride + phase < count; number += RASTER_THREADS) {
        let item = load_leaf(batch, number * stride + phase, f32(stride));
        let leaf = leaf_frame(batch, species, item);
        let id = own.first_id + number;
        if rasterize_leaf(project_leaf(leaf, species), leaf.is_flowers, id) && !SHADOW {
            textureStore(leaf_records, texel_at(id), leaf_record(item, leaf, species));
        }
    }
}
