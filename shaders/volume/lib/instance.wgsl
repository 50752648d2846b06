// Takes a mesh from its plant's own space to view space: instancing, skinning with one bone per vertex, a year's
// growth, distance fading and stochastic LOD.

#import volume/lib/bindings.wgsl
#import volume/lib/packing.wgsl
#import volume/lib/uniforms.wgsl

// One meshlet of one instance. `Batch` in src/render/gpu/volume/batch.rs has the same layout, and describes each field.
struct Batch {
    origin: vec3f,
    scale: f32,
    heading: vec2f,
    lean: vec2f,
    limb_radius: f32,
    lod_scale: f32,
    fade: f32,
    wall_count: f32,
    first_texel: u32,
    item_count: u32,
    bones_texel: u32,
    palette_texel: u32,
    lean_change: vec2f,
    stride: f32,
    untracked: f32,
}

// A `Batch` as five vertex attributes, which cost less to fetch than one for each field.
struct BatchAttributes {
    @location(0) placement: vec4f,
    @location(1) orientation: vec4f,
    @location(2) lod: vec4f,
    @location(3) texels: vec4u,
    @location(4) temporal: vec4f,
}

fn unpack_batch(a: BatchAttributes) -> Batch {
    return Batch(
        a.placement.xyz, a.placement.w, a.orientation.xy, a.orientation.zw,
        a.lod.x, a.lod.y, a.lod.z, a.lod.w,
        a.texels.x, a.texels.y, a.texels.z, a.texels.w,
        a.temporal.xy, a.temporal.z, a.temporal.w,
    );
}

// A bone's pose in this frame, in plant space.
struct Pose {
    // The unit quaternion that turns the bone from its rest pose.
    rotation: vec4f,
    // The posed position of the bone's base.
    head: vec3f,
    // The rest position of the bone's base, turned by `rotation`.
    pivot: vec3f,
    // The axis about which the bone curves, times half of the radians by which its tip is turned.
    half_bend: vec3f,
    // The horizontal wind at the bone's leaves, along the scene's axes. At a length of 1, leaves lie halfway along it.
    wind: vec3f,
    // How the pose has changed since the previous frame, packed as `displacement` reads it.
    change: vec4u,
}

fn quaternion_rotate(rotation: vec4f, vector: vec3f) -> vec3f {
    return vector + 2.0 * cross(rotation.xyz, cross(rotation.xyz, vector) + rotation.w * vector);
}

// The strongest wind that a bone's texels can hold.
const LONGEST_STREAM = 8.0;

// Reads the texels that `of_bone` in src/render/gpu/volume/texels.rs packs. A plant with no bones of its own uses the
// ground's bone, at texel 0, for every part.
fn pose_of(batch: Batch, bone: u32) -> Pose {
    let first = batch.bones_texel + select(4u * bone, 0u, batch.bones_texel == 0u);
    let a = textureLoad(frame_data, texel_at(first), 0);
    let b = textureLoad(frame_data, texel_at(first + 1u), 0);
    let c = textureLoad(frame_data, texel_at(first + 2u), 0);
    let imaginary = bitcast<vec3f>(a.xyz);
    return Pose(
        vec4f(imaginary, sqrt(saturate(1.0 - dot(imaginary, imaginary)))),
        bitcast<vec3f>(b.xyz),
        bitcast<vec3f>(c.xyz),
        vec3f(unpack2x16snorm(a.w), unpack2x16snorm(b.w).x),
        vec3f(unpack2x16snorm(c.w) * LONGEST_STREAM, 0.0).xzy,
        textureLoad(frame_data, texel_at(first + 3u), 0),
    );
}

// Rotates a vector about the vertical by the instance's heading, from plant space to view space.
fn rotate_yaw(batch: Batch, vector: vec3f) -> vec3f {
    return vec3f(
        batch.heading.x * vector.x + batch.heading.y * vector.z,
        vector.y,
        batch.heading.x * vector.z - batch.heading.y * vector.x,
    );
}

// Takes a direction from the rest pose to view space. It ignores the bone's bend and the instance's lean.
fn direction_to_view(batch: Batch, pose: Pose, vector: vec3f) -> vec3f {
    return rotate_yaw(batch, quaternion_rotate(pose.rotation, vector));
}

const EPSILON_WALL_GAP = 1e-30;

// Keeps a point that has moved from `rest` on its own side of each wall, and `margin` away unless it was nearer at
// rest. A wall is an axis-aligned box in plant space. Must match `Wall::stop` in src/rules/plan/site.rs.
fn stopped_by_walls(batch: Batch, rest: vec3f, moved: vec3f, margin: f32) -> vec3f {
    var point = moved;
    if !has(WALLS) {
        return point;
    }
    for (var wall = u32(batch.wall_count); wall > 0u; wall--) {
        let low = bitcast<vec3f>(textureLoad(frame_data, texel_at(batch.bones_texel - 2u * wall), 0).xyz);
        let high = bitcast<vec3f>(textureLoad(frame_data, texel_at(batch.bones_texel - 2u * wall + 1u), 0).xyz);
        let gaps = max(low - rest, rest - high);
        let gap = max(gaps.x, max(gaps.y, gaps.z));
        let stopped = select(max(point, high + min(margin, gap)), min(point, low - min(margin, gap)), rest < low);
        // Only the axis that best separates the rest position from the wall is clamped.
        point = select(point, stopped, gaps >= vec3f(max(gap, EPSILON_WALL_GAP)));
    }
    return point;
}

// Poses a point in plant space. `along_bone` says where it is bound, from 0 at the bone's head to 1 at its tip. The
// bone bends into a circular arc, which is expanded to second order in the angle.
fn skin_point(pose: Pose, point: vec3f, along_bone: f32) -> vec3f {
    let arm = quaternion_rotate(pose.rotation, point) - pose.pivot;
    let deflection = along_bone * cross(pose.half_bend, arm);
    return pose.head + arm + deflection + (along_bone * 2.0 / 3.0) * cross(pose.half_bend, deflection);
}

// Applies the instance's heading, lean, scale and origin to a point.
fn plant_to_view(batch: Batch, point: vec3f) -> vec3f {
    let turned = rotate_yaw(batch, point);
    return batch.origin + (turned + vec3f(batch.lean.x, 0.0, batch.lean.y) * turned.y * turned.y) * batch.scale;
}

// The range of each of the three 10-bit parts of a bone's change of `half_bend`. Must match the constant in
// src/render/gpu/volume/texels.rs.
const MAX_BEND_CHANGE_RADIANS = 0.125;
const BEND_CHANGE_LEVELS = 511.0;

// How far the wind has moved a point since the previous frame, in view space. `growth` is how far it has grown in that
// time, in plant space. The bone's change is expanded to first order, as a shift and a rotation vector.
fn displacement(batch: Batch, pose: Pose, rest: vec3f, along_bone: f32, growth: vec3f) -> vec3f {
    let halves = array(unpack_bfloats(pose.change.x), unpack_bfloats(pose.change.y), unpack_bfloats(pose.change.z));
    let bend_bits = bitcast<vec3i>(vec3u(pose.change.w) << vec3u(22u, 12u, 2u)) >> vec3u(22u);
    let bend = vec3f(bend_bits) * (MAX_BEND_CHANGE_RADIANS / BEND_CHANGE_LEVELS);
    let arm = quaternion_rotate(pose.rotation, rest) - pose.pivot;
    let swing = cross(vec3f(halves[1].y, halves[2]) + along_bone * bend, arm);
    let lean = vec3f(batch.lean_change.x, 0.0, batch.lean_change.y) * rest.y * rest.y;
    return (rotate_yaw(batch, vec3f(halves[0], halves[1].x) + swing + growth) + lean) * batch.scale;
}

// The wind brings a limb's centre line no nearer to a wall than this. Must match the constant in
// src/rules/plan/site.rs.
const WOOD_CLEARANCE_CM = 6.0;

// Takes a point of the wood from the rest pose to view space. Must match `Instance::point` in
// src/world/instance.rs.
fn point_in(batch: Batch, pose: Pose, point: vec3f, along_bone: f32) -> vec3f {
    return plant_to_view(batch, stopped_by_walls(batch, point, skin_point(pose, point, along_bone), WOOD_CLEARANCE_CM));
}

// The ranges over which geometry fades, in distances that the `fade_*` uniforms have scaled.
const FADE_NEAR_HIDDEN = 0.42;
const FADE_NEAR_SHOWN = 0.72;
const FADE_FAR_SHOWN = 2.4;
const FADE_FAR_HIDDEN = 3.4;
const FADE_CASTER_SHOWN = 0.4;

// The factor on a part's size, from 0 to 1. It shrinks what the camera is about to pass, and what a dive (a deep zoom)
// has left far behind. In the shadow map it also shrinks casters that lie far toward the sun.
fn distance_fade(point: vec3f) -> f32 {
    let distance = 1.0 - dot(point, u.camera_axes[2]) * u.fade_inverse_distance;
    let near_fade = smoothstep(FADE_NEAR_HIDDEN, FADE_NEAR_SHOWN, distance * u.fade_near_scale);
    var fade = near_fade * (1.0 - smoothstep(FADE_FAR_SHOWN, FADE_FAR_HIDDEN, distance * u.fade_far_scale));
    if SHADOW {
        fade *= 1.0 - smoothstep(FADE_CASTER_SHOWN, 1.0, dot(point, u.sun_axes[2]) * u.fade_shadow_scale);
    }
    return fade;
}

// An item shrinks away over a band of ranks that is centred on the share drawn. Both are multiples of that share.
const LOD_BAND_END = 1.15;
const LOD_BAND_WIDTH = 0.3;

// Stochastic LOD: where only `drawn_share` of the items are drawn, those of the lowest `lod_rank` are enlarged to keep
// the total area. Returns the factor on an item's area, which is 0 for one that is left out.
fn lod_weight(lod_rank: f32, drawn_share: f32) -> f32 {
    return saturate((LOD_BAND_END * drawn_share - lod_rank) / (LOD_BAND_WIDTH * drawn_share)) / min(drawn_share, 1.0);
}

// Limits the squared length of the lobe's mean direction, and so its sharpness.
const VMF_MAX_MEAN_SQUARED = 0.7;
const VMF_DIMENSIONS = 3.0;
// For a concentration k, log(sinh(k) / k) is about k^2 / sqrt(x + y k^2).
const VMF_NORMALIZER_FIT = vec2f(36.0, 1.7);
const EPSILON_VMF_VISIBILITY = 0.002;

// The optical depth of the foliage along `direction` from a point. `visibility` is the unoccluded share of the sphere
// about the point, and `bent_normal` is the mean unoccluded direction, not normalized. Transmittance is modelled as a
// von Mises-Fisher lobe.
fn depth_along(direction: vec3f, bent_normal: vec3f, visibility: f32) -> f32 {
    let mean_squared = min(dot(bent_normal, bent_normal), VMF_MAX_MEAN_SQUARED);
    // The lobe's concentration, over the length of `bent_normal`.
    let sharpness = (VMF_DIMENSIONS - mean_squared) / (1.0 - mean_squared);
    let k_squared = sharpness * sharpness * mean_squared;
    let log_normalizer = k_squared / sqrt(VMF_NORMALIZER_FIT.x + VMF_NORMALIZER_FIT.y * k_squared);
    let log_visibility = log(visibility + EPSILON_VMF_VISIBILITY);
    return max(log_normalizer - log_visibility - sharpness * dot(bent_normal, direction), 0.0);
}

// The longest offset that can be stored, in plant space. Must match the constant in src/world/mesh/change.rs.
const LONGEST_SHIFT = 512.0;

// Unpacks `ChangeTexels` for this time of the year. xyz: the offset of a part of a living tree from its position at the
// year's end. w: the factor on its size.
fn growth_change(words: vec2u) -> vec4f {
    let shift = vec3f(unpack2x16snorm(words.x), unpack2x16snorm(words.y).x) * LONGEST_SHIFT;
    let scales = unpack_unorm(words.y).zw;
    return vec4f(shift * (1.0 - u.year_share), mix(scales.x, scales.y, u.year_share));
}

// How far the part whose `ChangeTexels` these are has grown since the previous frame, in plant space.
fn growth_since_previous_frame(words: vec2u) -> vec3f {
    return vec3f(unpack2x16snorm(words.x), unpack2x16snorm(words.y).x) * LONGEST_SHIFT * -u.year_share_change;
}

// A clip-space position outside the frustum. A vertex shader returns it to cull a primitive.
const CULLED_POSITION = vec4f(2.0, 2.0, 2.0, 1.0);
