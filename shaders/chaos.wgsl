// The chaos game. Each thread follows one point and stores nothing but its hits.
//
// The ink buffer's first plane sums a pixel's hits, and the second those hits weighted by tone.

// Steps before the first hit, in which threads that start together drift apart.
const WARM_UP = 16u;

struct Job {
    x: vec4f,
    y: vec4f,
    points: u32,
    seed: u32,
    hit: u32,
    tone: f32,
}

@group(1) @binding(0) var<storage, read_write> ink: array<atomic<u32>>;
@group(1) @binding(1) var<storage, read> jobs: array<Job>;
@group(1) @binding(2) var<storage, read> maps: array<MapRows>;

override IS_SPATIAL: bool = false;
override COLORS_BY_MAP: bool = false;
// The number of maps if they are few: then all are read in turn, which every thread does alike.
// Otherwise 0.
override MAP_COUNT: u32 = 0u;

fn scramble(value: u32) -> u32 {
    var bits = (value ^ (value >> 16u)) * 0x7feb352du;
    bits = (bits ^ (bits >> 15u)) * 0x846ca68bu;
    return bits ^ (bits >> 16u);
}

fn later(chosen: MapRows, other: MapRows, draw: u32) -> MapRows {
    let takes = draw >= other.threshold;
    let x = select(chosen.x, other.x, takes);
    let y = select(chosen.y, other.y, takes);
    return MapRows(x, y, select(chosen.z, other.z, takes), 0u, select(chosen.tone, other.tone, takes));
}

fn choose(few: array<MapRows, FEW_MAPS>, draw: u32) -> MapRows {
    if MAP_COUNT > 0u {
        var chosen = few[0];
        // Written out, so that every driver keeps the maps in registers.
        if MAP_COUNT > 1u { chosen = later(chosen, few[1], draw); }
        if MAP_COUNT > 2u { chosen = later(chosen, few[2], draw); }
        if MAP_COUNT > 3u { chosen = later(chosen, few[3], draw); }
        if MAP_COUNT > 4u { chosen = later(chosen, few[4], draw); }
        if MAP_COUNT > 5u { chosen = later(chosen, few[5], draw); }
        if MAP_COUNT > 6u { chosen = later(chosen, few[6], draw); }
        if MAP_COUNT > 7u { chosen = later(chosen, few[7], draw); }
        return chosen;
    }
    var index = 0u;
    for (var stride = 1u << firstLeadingBit(globals.map_count); stride > 0u; stride >>= 1u) {
        let further = min(index + stride, globals.map_count - 1u);
        index = select(index, further, draw >= maps[further].threshold);
    }
    return maps[index];
}

fn apply(row: vec4f, point: vec3f) -> f32 {
    let flat = row.x * point.x + row.y * point.y + row.w;
    return select(flat, flat + row.z * point.z, IS_SPATIAL);
}

@compute @workgroup_size(64)
fn play(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
    let job = jobs[group.x];
    let steps = WARM_UP + (job.points + 63u - thread) / 64u;
    let stream = scramble(job.seed + thread * 0x9e3779b9u);
    let stride = scramble(stream) | 1u;
    // Uniforms are read before the loop, as a software adapter would read them again at each step.
    let few = globals.few_maps;
    let size = globals.size;
    let clear = 0.5 - globals.edge;
    var point = globals.start;
    for (var step = 0u; step < steps; step++) {
        let map = choose(few, scramble(stream + step * stride));
        point = vec3f(apply(map.x, point), apply(map.y, point), select(0.0, apply(map.z, point), IS_SPATIAL));
        let position = vec2f(apply(job.x, point), apply(job.y, point));
        let is_clear = all(abs(fract(position) - 0.5) <= vec2f(clear));
        if step >= WARM_UP && is_clear && all(position >= vec2f(0.0)) && all(position < size) {
            let at = ink_word(vec2i(size), vec2i(position));
            atomicAdd(&ink[at], job.hit);
            if COLORS_BY_MAP {
                atomicAdd(&ink[at + ink_plane(vec2i(size))], u32(select(job.tone, map.tone, job.tone < 0.0) * f32(job.hit) * 16.0 + 0.5));
            }
        }
    }
}
