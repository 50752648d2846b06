//! What trees hide of those behind them.

use glam::{UVec2, Vec2};

use super::select::Placed;
use super::view::CameraView;

/// Cells of the grid in which crowns hide one another.
const COVER: UVec2 = UVec2::new(48, 27);
/// The eye is lost in bare crowns as if they had this share of their leaves.
const BARE_CLUTTER: f32 = 0.15;

/// Gives less detail to the trees that those before them in the list hide. Each crown is taken for a ball of even haze.
/// None is left out: in a wood even the furthest close gaps to the sky.
pub fn coarsen(plants: &mut [Placed], camera: &CameraView, least: f32) {
    let (mut depths, cells) = (vec![0f32; COVER.element_product() as usize], COVER.as_vec2());
    for plant in plants.iter_mut().filter(|plant| plant.is_seen) {
        let (center, radius) = plant.ball();
        // A crown that the eye is in or under is no disc in the picture.
        if 1.0 - (camera.seen(center).z + radius) * camera.inverse_distance <= 0.0 {
            continue;
        }
        let scale = cells / (2.0 * camera.half * camera.px);
        let middle = camera.project(center) * scale + cells / 2.0;
        let radii = (Vec2::new(0.55, 0.8) * radius * camera.scale(camera.seen(center).z) * scale)
            .max(Vec2::splat(1.0));
        let shown = (plant.mesh.areas[0] * plant.leafiness.max(BARE_CLUTTER) + plant.mesh.areas[1])
            * (plant.scale * camera.scale(camera.seen(center).z)).powi(2)
            * scale.element_product();
        let thickness = (shown * plant.presence / (1.57 * radii.element_product())).min(3.0);
        let [low, high] =
            [(middle - radii).floor(), (middle + radii).ceil()].map(|corner| corner.as_uvec2().min(COVER));
        let (mut seen, mut all) = (0.0, 1e-6);
        for cell in (low.y..high.y).flat_map(|y| (low.x..high.x).map(move |x| UVec2::new(x, y))) {
            let weight = (1.0 - ((cell.as_vec2() + 0.5 - middle) / radii).length_squared()).max(0.0);
            let depth = &mut depths[(cell.y * COVER.x + cell.x) as usize];
            (seen, all) = (seen + weight / (1.0 + *depth * *depth), all + weight);
            *depth += weight * thickness;
        }
        plant.prominence =
            if all > 0.5 { (least + (1.0 - least) * (seen / all).sqrt()).min(1.0) } else { 1.0 };
    }
}
