// What the passes that draw a mesh share: where a plant stands, and how its bones have moved.

@group(0) @binding(0) var<uniform> u: Uniforms;

// Twin of `Batch` in src/render/volume/select.rs.
struct Batch {
    // Then the scale.
    @location(0) foot: vec4f,
    // The cosine and the sine of its turn, and how far it leans for the square of a height.
    @location(1) turn: vec4f,
    // A typical leaf's length and a typical tuft's size in view space, both times how much of the plant can be seen.
    // For twigs, the radius from which they are limbs, and how much of them can be seen. Then how much of it is there,
    // and the number of walls, whose texels come just before its bones.
    @location(2) sizes: vec4f,
    // The first texel of the items, their number, and the first texel of the bones and of the palette.
    @location(3) items: vec4u,
}

struct Pose {
    turn: vec4f,
    head: vec3f,
    pivot: vec3f,
    // Half of its bone's.
    bend: vec3f,
    // The level wind about its leaves.
    stream: vec3f,
}

// Twin of that in src/render/gpu/volume/texels.rs.
const LONGEST_STREAM = 8.0;

fn rotated(turn: vec4f, vector: vec3f) -> vec3f {
    return vector + 2.0 * cross(turn.xyz, cross(turn.xyz, vector) + turn.w * vector);
}

// A plant with no bones of its own has the ground's for all.
fn pose_of(batch: Batch, bone: u32) -> Pose {
    let first = batch.items.z + select(3u * bone, 0u, batch.items.z == 0u);
    let a = textureLoad(frame_data, texel_at(first), 0);
    let b = textureLoad(frame_data, texel_at(first + 1u), 0);
    let c = textureLoad(frame_data, texel_at(first + 2u), 0);
    let turn = bitcast<vec3f>(a.xyz);
    return Pose(
        vec4f(turn, sqrt(saturate(1.0 - dot(turn, turn)))),
        bitcast<vec3f>(b.xyz),
        bitcast<vec3f>(c.xyz),
        vec3f(unpack2x16snorm(a.w), unpack2x16snorm(b.w).x),
        vec3f(unpack2x16snorm(c.w) * LONGEST_STREAM, 0.0).xzy,
    );
}

fn faced(batch: Batch, vector: vec3f) -> vec3f {
    return vec3f(batch.turn.x * vector.x + batch.turn.y * vector.z, vector.y, batch.turn.x * vector.z - batch.turn.y * vector.x);
}

fn direction_in(batch: Batch, pose: Pose, vector: vec3f) -> vec3f {
    return faced(batch, rotated(pose.turn, vector));
}

// Twin of that in src/rules/plan/site.rs.
const WOOD_CLEARANCE_CM = 6.0;

// Keeps a point that has moved from `rest` on its own side of each wall. Twin of `Wall::stop`.
fn stopped_by_walls(batch: Batch, rest: vec3f, moved: vec3f, margin: f32) -> vec3f {
    var point = moved;
    for (var wall = u32(batch.sizes.w); wall > 0u; wall--) {
        let low = bitcast<vec3f>(textureLoad(frame_data, texel_at(batch.items.z - 2u * wall), 0).xyz);
        let high = bitcast<vec3f>(textureLoad(frame_data, texel_at(batch.items.z - 2u * wall + 1u), 0).xyz);
        let gaps = max(low - rest, rest - high);
        let gap = max(gaps.x, max(gaps.y, gaps.z));
        let stopped = select(max(point, high + min(margin, gap)), min(point, low - min(margin, gap)), rest < low);
        point = select(point, stopped, gaps >= vec3f(max(gap, 1e-30)));
    }
    return point;
}

// In the plant's own space. The point is held `at` a share of the way along its bone.
fn posed(pose: Pose, point: vec3f, at: f32) -> vec3f {
    let arm = rotated(pose.turn, point) - pose.pivot;
    let aside = at * cross(pose.bend, arm);
    return pose.head + arm + aside + (at * 2.0 / 3.0) * cross(pose.bend, aside);
}

fn in_view(batch: Batch, point: vec3f) -> vec3f {
    let own = faced(batch, point);
    return batch.foot.xyz + (own + vec3f(batch.turn.z, 0.0, batch.turn.w) * own.y * own.y) * batch.foot.w;
}

// Where a point of the wood is, in view space. Twin of `Placed::point`.
fn point_in(batch: Batch, pose: Pose, point: vec3f, at: f32) -> vec3f {
    return in_view(batch, stopped_by_walls(batch, point, posed(pose, point, at), WOOD_CLEARANCE_CM));
}

// The share of its size that is left to what the eye is about to pass, and to what a dive has left far behind.
fn presence(point: vec3f) -> f32 {
    let distance = 1.0 - dot(point, u.axes[2]) * u.fading.x;
    var share = smoothstep(0.42, 0.72, distance * u.fading.y) * (1.0 - smoothstep(2.4, 3.4, distance * u.fading.z));
    if SHADOW {
        share *= 1.0 - smoothstep(0.4, 1.0, dot(point, u.sun_axes[2]) * u.fading.w);
    }
    return share;
}

// Where only a `share` of the items is drawn, what the area of the one with this lot is multiplied by.
fn thinned(lot: f32, share: f32) -> f32 {
    return saturate((1.15 * share - lot) / (0.3 * share)) / min(share, 1.0);
}

// The optical depth of the foliage along a `way` from a point, which sees the share `open` of all that is about the
// plant. `lean` is the mean direction of that. It takes what is open for a von Mises-Fisher lobe. Twin of `depth_along`.
fn depth_along(way: vec3f, lean: vec3f, open: f32) -> f32 {
    let square = min(dot(lean, lean), 0.7);
    let sharpness = (3.0 - square) / (1.0 - square);
    let peak = sharpness * sharpness * square;
    return max(peak / sqrt(36.0 + 1.7 * peak) - log(open + 0.002) - sharpness * dot(lean, way), 0.0);
}

// Twin of that in src/render/volume/mesh/change.rs.
const LONGEST_SHIFT = 512.0;

// How far from its place a part of a living tree is at this time of the year, and the share of its size that it has.
fn changed(words: vec2u) -> vec4f {
    let shift = vec3f(unpack2x16snorm(words.x), unpack2x16snorm(words.y).x) * LONGEST_SHIFT;
    let scales = from_bytes(words.y).zw;
    return vec4f(shift * (1.0 - u.year_share), mix(scales.x, scales.y, u.year_share));
}

// Outside every view.
const NOWHERE = vec4f(2.0, 2.0, 2.0, 1.0);
