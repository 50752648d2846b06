// The chaos game, which draws the attractor of an iterated function system. Each thread sends one point through
// randomly chosen affine maps, and stores nothing but a histogram of the pixels that it hits.
//
// The ink buffer's first plane sums a pixel's hits. The second sums those hits weighted by tone, a position in the
// colour gradient.

#import common.wgsl

// Iterations before the first hit, during which threads that start at the same point drift apart.
const WARM_UP_STEPS = 16u;

// The work of one workgroup.
struct Job {
    // `x` and `y` are the rows of the affine transform from the maps' space to pixels.
    x: vec4f,
    y: vec4f,
    // The number of points to plot, over all the workgroup's threads.
    points: u32,
    seed: u32,
    // What each point adds to its pixel's sum.
    hit: u32,
    // If negative, each point takes the tone of the last map applied.
    tone: f32,
}

@group(1) @binding(0) var<storage, read_write> ink: array<atomic<u32>>;
@group(1) @binding(1) var<storage, read> jobs: array<Job>;
@group(1) @binding(2) var<storage, read> maps: array<MapRows>;

// Whether the maps are 3D.
override IS_SPATIAL: bool = false;
override COLORS_BY_MAP: bool = false;
// The number of maps if it is at most `FEW_MAPS`, and otherwise 0. So few are all read in turn, which keeps the loads
// uniform across threads.
override MAP_COUNT: u32 = 0u;

// The lowbias32 integer hash, by Chris Wellons.
fn scramble(value: u32) -> u32 {
    var bits = (value ^ (value >> 16u)) * 0x7feb352du;
    bits = (bits ^ (bits >> 15u)) * 0x846ca68bu;
    return bits ^ (bits >> 16u);
}

// Returns `other` if `random` reaches its threshold, and otherwise `chosen`, without branching.
fn pick_later(chosen: MapRows, other: MapRows, random: u32) -> MapRows {
    let takes = random >= other.threshold;
    let x = select(chosen.x, other.x, takes);
    let y = select(chosen.y, other.y, takes);
    return MapRows(x, y, select(chosen.z, other.z, takes), 0u, select(chosen.tone, other.tone, takes));
}

// Samples a map from the cumulative thresholds: by a linear scan if there are few, and otherwise by binary search.
fn choose(few: array<MapRows, FEW_MAPS>, random: u32) -> MapRows {
    if MAP_COUNT > 0u {
        var chosen = few[0];
        // The scan is unrolled by hand, so that every driver keeps the maps in registers.
        if MAP_COUNT > 1u { chosen = pick_later(chosen, few[1], random); }
        if MAP_COUNT > 2u { chosen = pick_later(chosen, few[2], random); }
        if MAP_COUNT > 3u { chosen = pick_later(chosen, few[3], random); }
        if MAP_COUNT > 4u { chosen = pick_later(chosen, few[4], random); }
        if MAP_COUNT > 5u { chosen = pick_later(chosen, few[5], random); }
        if MAP_COUNT > 6u { chosen = pick_later(chosen, few[6], random); }
        if MAP_COUNT > 7u { chosen = pick_later(chosen, few[7], random); }
        return chosen;
    }
    var index = 0u;
    for (var stride = 1u << firstLeadingBit(globals.map_count); stride > 0u; stride >>= 1u) {
        let further = min(index + stride, globals.map_count - 1u);
        index = select(index, further, random >= maps[further].threshold);
    }
    return maps[index];
}

// Applies one row of an affine transform.
fn apply(row: vec4f, point: vec3f) -> f32 {
    let planar = row.x * point.x + row.y * point.y + row.w;
    return select(planar, planar + row.z * point.z, IS_SPATIAL);
}

@compute @workgroup_size(64)
fn play(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
    let job = jobs[group.x];
    let steps = WARM_UP_STEPS + (job.points + 63u - thread) / 64u;
    // Each thread's random numbers are the hashes of its own arithmetic sequence.
    let stream = scramble(job.seed + thread * 0x9e3779b9u);
    let stride = scramble(stream) | 1u;
    // Uniforms are read before the loop, as a software adapter would reload them at each step.
    let few = globals.few_maps;
    let size = globals.size;
    let max_offset = 0.5 - globals.edge;
    var point = globals.start;
    for (var step = 0u; step < steps; step++) {
        let map = choose(few, scramble(stream + step * stride));
        point = vec3f(apply(map.x, point), apply(map.y, point), select(0.0, apply(map.z, point), IS_SPATIAL));
        let position = vec2f(apply(job.x, point), apply(job.y, point));
        // A point very near a pixel's edge is dropped, as rounding may have carried it across.
        let is_off_edge = all(abs(fract(position) - 0.5) <= vec2f(max_offset));
        if step >= WARM_UP_STEPS && is_off_edge && all(position >= vec2f(0.0)) && all(position < size) {
            let word = ink_word(vec2i(size), vec2i(position));
            atomicAdd(&ink[word], job.hit);
            if COLORS_BY_MAP {
                atomicAdd(
                    &ink[word + ink_plane(vec2i(size))],
                    u32(select(job.tone, map.tone, job.tone < 0.0) * f32(job.hit) * CHAOS_TONE_UNIT + 0.5),
                );
            }
        }
    }
}
