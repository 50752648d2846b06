//! Packs a frame's gusts, walls and bones into the texels of its data texture.

use glam::{Vec2, Vec3, Vec3Swizzles};
use half::bf16;

use crate::motion::air::Air;
use crate::plant::rig::{Bone, BonePose};
use crate::rules::plan::site::Wall;

/// The strongest wind about a leaf that a texel holds. Must match `LONGEST_STREAM` in `shaders/volume/lib/instance.wgsl`.
const LONGEST_STREAM: f32 = 8.0;

/// Packs two numbers from -1 to 1, as `unpack2x16snorm` reads them.
fn packed(pair: Vec2) -> u32 {
    let [low, high] =
        pair.to_array().map(|share| (share * 32_767.0).round().clamp(-32_767.0, 32_767.0) as i16);
    u32::from(low as u16) | u32::from(high as u16) << 16
}

/// The range of a bone's change of half its bend in one frame. Must match the constant in
/// `shaders/volume/lib/instance.wgsl`.
const MAX_BEND_CHANGE_RADIANS: f32 = 0.125;

/// The change from a bone's `previous` pose, as the shader function `displacement` reads it: the shift of its head and
/// its rotation vector as bfloat16, and the change of half its bend as three 10-bit numbers.
fn of_change(pose: &BonePose, previous: &BonePose) -> [u32; 4] {
    let (shift, turn) =
        ((pose.head - previous.head).as_vec3(), pose.turn.as_quat() * previous.turn.as_quat().conjugate());
    // For a small angle, the rotation vector is twice the quaternion's imaginary part.
    let rotation = 2.0 * turn.xyz() * turn.w.signum();
    let halves = |pair: [f32; 2]| {
        let [low, high] = pair.map(|number| bf16::from_f32(number).to_bits());
        u32::from(low) | u32::from(high) << 16
    };
    let bend = (pose.flex - previous.flex).as_vec3() / (2.0 * MAX_BEND_CHANGE_RADIANS);
    let bits = (bend.clamp(Vec3::NEG_ONE, Vec3::ONE) * 511.0).round().as_ivec3().as_uvec3() & 0x3ff;
    let [a, b, c] = [[shift.x, shift.y], [shift.z, rotation.x], [rotation.y, rotation.z]].map(halves);
    [a, b, c, bits.x | bits.y << 10 | bits.z << 20]
}

/// A bone's pose and its change since the `previous` frame, as `pose_of` in `shaders/volume/lib/instance.wgsl` reads them.
pub fn of_bone(pose: &BonePose, previous: Option<&BonePose>, bone: &Bone) -> [[u32; 4]; 4] {
    let half = pose.flex.as_vec3() / 2.0;
    let [a, b, c] = [
        // The quaternion's sign is chosen to make w positive, so that the shader can rebuild w from x, y and z.
        (pose.turn.xyz() * pose.turn.w.signum(), half.xy()),
        (pose.head, half.zz()),
        (pose.turn * bone.head, pose.stream.xz() / LONGEST_STREAM),
    ]
    .map(|(row, pair)| {
        let [x, y, z] = row.as_vec3().to_array().map(f32::to_bits);
        [x, y, z, packed(pair)]
    });
    [a, b, c, previous.map_or([0; 4], |previous| of_change(pose, previous))]
}

/// A wall's two corners, as `stopped_by_walls` in `shaders/volume/lib/instance.wgsl` reads them.
pub fn of_wall(wall: &Wall) -> [[u32; 4]; 2] {
    wall.0.map(|corner| corner.extend(0.0).to_array().map(f32::to_bits))
}

/// The ground's bone, and then each sample of the gusts with the next, for `gust_at` in `shaders/volume/geometry/grass.wgsl`.
pub fn of_air(air: &Air) -> Vec<[u32; 4]> {
    let ground = BonePose { stream: air.stream(Vec3::ZERO, 0.0, 0), ..BonePose::GROUND };
    let streams: Vec<Vec3> = air.streams().collect();
    let pairs = streams.windows(2).map(|pair| [pair[0].x, pair[0].z, pair[1].x, pair[1].z].map(f32::to_bits));
    of_bone(&ground, None, &Bone::default()).into_iter().chain(pairs).collect()
}
