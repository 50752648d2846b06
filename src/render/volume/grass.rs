//! Where grass is drawn. Each square of a quadtree holds a few cards of blades, and is divided until they hide the
//! ground often enough. So their number follows the pixels, and the finest come up as the eye nears them.

use bytemuck::{Pod, Zeroable};
use glam::Vec2;

use super::land::Land;
use super::level::Quality;
use super::mesh::meshlet::ITEMS;
use super::view::{CameraView, Viewpoint};
use crate::hash;
use crate::motion::smoothstep;

/// The height of grass at a `ground.grass` of 1, in tree sizes, and the width of a card over that.
pub const HEIGHT: f32 = 0.014;
const CARD_WIDTH: f32 = 1.2;
/// None grows under crowns that are so closed.
const DEEP_SHADE: f32 = 0.85;

/// Twin of `Patch` in `shaders/volume/grass.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct Patch {
    square: [f32; 4],
    size: [f32; 2],
    seed: u32,
}

/// The nearest first.
pub fn patches(land: &Land, camera: &CameraView, quality: &Quality, height: f32) -> Vec<Patch> {
    let size = [height, height * CARD_WIDTH];
    let (mut patches, mut open) = (Vec::new(), vec![(Vec2::ZERO, 64.0, 1, 1.0)]);
    while let Some((middle, reach, seed, weight)) = open.pop() {
        let (center, radius) = (land.to_view(land.point(middle)), (1.5 * reach + 3.0 * height) / land.scale);
        let steepness = camera.toward_eye(center).y.max(0.02);
        let least = quality.grass_px * if reach > 0.5 { 1.0 } else { 1.0 + 3.0 * steepness };
        if height / land.scale * camera.scales(center, radius)[0] < least || !camera.sees(center, radius) {
            continue;
        }
        if reach < 0.1 && land.cover(middle) > DEEP_SHADE {
            continue;
        }
        patches.push((
            camera.depth(center),
            Patch { square: [middle.x, middle.y, reach, weight], size, seed: seed as u32 },
        ));
        let layers = ITEMS as f32 * size[0] * size[1] / (4.0 * reach * reach * steepness);
        let finer = weight * smoothstep(quality.grass_layers / 2.0, quality.grass_layers / 6.0, layers);
        for quarter in (0..4).filter(|_| finer > 0.0) {
            let offset = Vec2::new((quarter & 1) as f32, (quarter >> 1) as f32) - 0.5;
            open.push((middle + offset * reach, reach / 2.0, hash::child(seed, quarter), finer));
        }
    }
    patches.sort_by(|a, b| a.0.total_cmp(&b.0));
    patches.into_iter().map(|patch| patch.1).collect()
}
