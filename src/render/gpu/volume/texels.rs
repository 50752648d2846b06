//! Packs a frame's gusts, walls and bones into the texels of its data texture.

use glam::{Vec2, Vec3, Vec3Swizzles};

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

/// A bone's pose, as `pose_of` in `shaders/volume/lib/instance.wgsl` reads it.
pub fn of_bone(pose: &BonePose, bone: &Bone) -> [[u32; 4]; 3] {
    let half = pose.flex.as_vec3() / 2.0;
    [
        // The quaternion's sign is chosen to make w positive, so that the shader can rebuild w from x, y and z.
        (pose.turn.xyz() * pose.turn.w.signum(), half.xy()),
        (pose.head, half.zz()),
        (pose.turn * bone.head, pose.stream.xz() / LONGEST_STREAM),
    ]
    .map(|(row, pair)| {
        let [x, y, z] = row.as_vec3().to_array().map(f32::to_bits);
        [x, y, z, packed(pair)]
    })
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
    of_bone(&ground, &Bone::default()).into_iter().chain(pairs).collect()
}
