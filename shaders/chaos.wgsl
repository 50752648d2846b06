// The chaos game. Each thread follows one point and stores nothing but its hits.
//
// A pixel of the ink layer has two words: the sum of its hits, and that sum weighted by tone.

// Steps before the first hit, in which threads that start together drift apart.
const WARM_UP = 20u;
// Up to so many maps are all read in turn, which every thread can do alike.
const FEW_MAPS = 12u;

struct Job {
    x: vec4f,
    y: vec4f,
    points: u32,
    seed: u32,
    hit: u32,
    tone: f32,
}

struct Map {
    x: vec4f,
    y: vec4f,
    z: vec4f,
    threshold: u32,
    tone: f32,
}

@group(1) @binding(0) var<storage, read_write> ink: array<atomic<u32>>;
@group(1) @binding(1) var<storage, read> jobs: array<Job>;
@group(1) @binding(2) var<storage, read> maps: array<Map>;

override IS_SPATIAL: bool = false;
// The number of maps if they are few, so that the choice unrolls. Otherwise 0.
override MAP_COUNT: u32 = 0u;

fn scramble(value: u32) -> u32 {
    var bits = (value ^ (value >> 16u)) * 0x7feb352du;
    bits = (bits ^ (bits >> 15u)) * 0x846ca68bu;
    return bits ^ (bits >> 16u);
}

fn choose(draw: u32) -> Map {
    if MAP_COUNT > 0u {
        var chosen = maps[0];
        for (var index = 1u; index < MAP_COUNT; index++) {
            let other = maps[index];
            let is_other = draw >= other.threshold;
            chosen.x = select(chosen.x, other.x, is_other);
            chosen.y = select(chosen.y, other.y, is_other);
            chosen.z = select(chosen.z, other.z, is_other);
            chosen.tone = select(chosen.tone, other.tone, is_other);
        }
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
    let width = i32(globals.size.x) + 2;
    var point = globals.start;
    for (var step = 0u; step < steps; step++) {
        let map = choose(scramble(stream + step * stride));
        point = vec3f(apply(map.x, point), apply(map.y, point), select(0.0, apply(map.z, point), IS_SPATIAL));
        let position = vec2f(apply(job.x, point), apply(job.y, point));
        let is_clear = all(abs(fract(position) - 0.5) <= vec2f(0.5 - globals.edge));
        if step >= WARM_UP && is_clear && all(position >= vec2f(0.0)) && all(position < globals.size) {
            let at = 2 * ((i32(position.y) + 1) * width + i32(position.x) + 1);
            atomicAdd(&ink[at], job.hit);
            if globals.colors_by_map != 0u {
                atomicAdd(&ink[at + 1], u32(select(job.tone, map.tone, job.tone < 0.0) * f32(job.hit) * 16.0 + 0.5));
            }
        }
    }
}
