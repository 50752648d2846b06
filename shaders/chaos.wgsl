// The chaos game. Each thread follows one point and stores nothing but its hits.
//
// The ink layer's first plane sums a pixel's hits, and the second those hits weighted by tone.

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
@group(1) @binding(2) var<storage, read> maps: array<Map>;

override IS_SPATIAL: bool = false;
// The number of maps if they are few: then all are read in turn, which every thread does alike.
// Otherwise 0.
override MAP_COUNT: u32 = 0u;

fn scramble(value: u32) -> u32 {
    var bits = (value ^ (value >> 16u)) * 0x7feb352du;
    bits = (bits ^ (bits >> 15u)) * 0x846ca68bu;
    return bits ^ (bits >> 16u);
}

fn later(chosen: Map, other: Map, draw: u32) -> Map {
    let takes = draw >= other.threshold;
    return Map(select(chosen.x, other.x, takes), select(chosen.y, other.y, takes), select(chosen.z, other.z, takes), 0u, select(chosen.tone, other.tone, takes));
}

fn choose(draw: u32) -> Map {
    if MAP_COUNT > 0u {
        var chosen = globals.few_maps[0];
        // Written out, as only then does every driver see that the loads are the same for all threads.
        if MAP_COUNT > 1u { chosen = later(chosen, globals.few_maps[1], draw); }
        if MAP_COUNT > 2u { chosen = later(chosen, globals.few_maps[2], draw); }
        if MAP_COUNT > 3u { chosen = later(chosen, globals.few_maps[3], draw); }
        if MAP_COUNT > 4u { chosen = later(chosen, globals.few_maps[4], draw); }
        if MAP_COUNT > 5u { chosen = later(chosen, globals.few_maps[5], draw); }
        if MAP_COUNT > 6u { chosen = later(chosen, globals.few_maps[6], draw); }
        if MAP_COUNT > 7u { chosen = later(chosen, globals.few_maps[7], draw); }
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
    var point = globals.start;
    for (var step = 0u; step < steps; step++) {
        let map = choose(scramble(stream + step * stride));
        point = vec3f(apply(map.x, point), apply(map.y, point), select(0.0, apply(map.z, point), IS_SPATIAL));
        let position = vec2f(apply(job.x, point), apply(job.y, point));
        let is_clear = all(abs(fract(position) - 0.5) <= vec2f(0.5 - globals.edge));
        if step >= WARM_UP && is_clear && all(position >= vec2f(0.0)) && all(position < globals.size) {
            let at = ink_word(vec2i(position));
            atomicAdd(&ink[at], job.hit);
            if globals.colors_by_map != 0u {
                atomicAdd(&ink[at + ink_plane()], u32(select(job.tone, map.tone, job.tone < 0.0) * f32(job.hit) * 16.0 + 0.5));
            }
        }
    }
}
