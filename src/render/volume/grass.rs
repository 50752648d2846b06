//! Places grass with a view-dependent quadtree. Each node is a patch of a few billboards of blades, and is subdivided
//! until the billboards overlap enough to hide the ground. Their number therefore follows the pixel count, and the
//! finest patches grow in as the camera approaches.
//!
//! Lengths are in ground space, whose unit is the tree's size.

use glam::Vec2;

use crate::hash;
use crate::motion::smoothstep;
use crate::render::layout::gpu_struct;
use crate::world::World;
use crate::world::mesh::meshlet::ITEMS;
use crate::world::view::{CameraView, Viewpoint};

/// A billboard's width over its height.
const CARD_WIDTH: f32 = 1.2;
/// The camera is down in the grass about a young tree. There, grass whose billboards rise between these heights in samples
/// becomes as dense as it must be for a view at this sine of elevation, or its single tufts would show.
const CLOSE_PX: [f32; 2] = [15.0, 60.0];
const CLOSE_STEEPNESS: f32 = 0.25;
/// No small patches are placed where the canopy cover exceeds this.
const DEEP_SHADE: f32 = 0.85;

gpu_struct! { "volume/geometry/grass.wgsl",
    /// One square of the quadtree, which holds a meshlet of billboards. Lengths are in ground space.
    pub struct Patch {
        center: Vec2,
        half_side: f32,
        /// From 0 to 1, as the billboards come up out of the ground.
        emergence: f32,
        /// A billboard's height and width.
        billboard_size: [f32; 2],
        seed: u32,
        padding: u32,
    }
}

/// The patches that the camera sees, nearest first.
pub fn patches(world: &World, camera: &CameraView) -> Vec<Patch> {
    let (World { land, quality, .. }, height) = (world, world.grass_height);
    if height == 0.0 {
        return Vec::new();
    }
    let size = [height, height * CARD_WIDTH];
    // Each square on the stack is its centre, half of its side, its seed and its emergence.
    let (mut patches, mut stack) = (Vec::new(), vec![(Vec2::ZERO, 64.0, 1, 1.0)]);
    while let Some((middle, half_side, seed, weight)) = stack.pop() {
        // A square is subdivided as finely as its shortest grass needs.
        let [least, most] = [-1.0, 1.5]
            .map(|side| world.stage.maturity.clearing.grass_scale(middle.length() + side * half_side));
        let (center, radius) =
            (land.to_view(land.point(middle)), (1.5 * half_side + 3.0 * height * most) / land.scale);
        let steepness = camera.toward_eye(center).y.max(0.02);
        let min_px = quality.grass_px * if half_side > 0.5 { 1.0 } else { 1.0 + 3.0 * steepness };
        let height_px = height * most / land.scale * camera.scales(center, radius)[0];
        if height_px < min_px || !camera.may_see(center, radius) {
            continue;
        }
        if half_side < 0.1 && land.cover(middle) > DEEP_SHADE {
            continue;
        }
        patches.push((
            camera.depth(center),
            Patch {
                center: middle,
                half_side,
                emergence: weight,
                billboard_size: size,
                seed: seed as u32,
                padding: 0,
            },
        ));
        let closeness =
            smoothstep(CLOSE_PX[0], CLOSE_PX[1], height_px) * world.stage.maturity.clearing.openness;
        let steepness = steepness.max(CLOSE_STEEPNESS * closeness);
        // Depth complexity: how many of this patch's billboards a view ray crosses.
        let layers =
            ITEMS as f32 * size[0] * size[1] * least * least / (4.0 * half_side * half_side * steepness);
        let finer = weight * smoothstep(quality.grass_layers / 2.0, quality.grass_layers / 6.0, layers);
        for quarter in (0..4).filter(|_| finer > 0.0) {
            let offset = Vec2::new((quarter & 1) as f32, (quarter >> 1) as f32) - 0.5;
            stack.push((middle + offset * half_side, half_side / 2.0, hash::child(seed, quarter), finer));
        }
    }
    patches.sort_by(|a, b| a.0.total_cmp(&b.0));
    patches.into_iter().map(|patch| patch.1).collect()
}
