//! Occlusion-driven LOD: lowers the detail of trees that are behind other trees. Crowns are splatted front to back into
//! a coarse screen-space grid of optical depth.

use glam::{FloatExt, UVec2, Vec2};

use super::instance::Instance;
use super::view::CameraView;

/// Resolution of the screen-space grid.
const GRID: UVec2 = UVec2::new(48, 27);
/// A bare crown occludes as if it had this fraction of its leaves, because its twigs clutter the view.
const BARE_CLUTTER: f32 = 0.15;
/// The twigs of a tree that is fully occluded have no greater LOD bias than this in all.
const MIN_TWIG_BIAS: f32 = 0.2;

/// Sets each visible tree's `lod_bias`, from `least` if it is fully occluded to 1 if it is in plain view. `plants` must
/// be sorted front to back. Each crown is treated as a ball of uniform haze.
///
/// No tree is culled, because in a forest even the furthest ones close gaps to the sky.
pub fn coarsen(plants: &mut [Instance], camera: &CameraView, least: f32) {
    let (mut depths, cells) = (vec![0f32; GRID.element_product() as usize], GRID.as_vec2());
    for plant in plants.iter_mut().filter(|plant| plant.is_seen) {
        let (center, radius) = plant.bounding_sphere();
        // A crown that the camera is inside or under does not project to a disc.
        if 1.0 - (camera.in_camera_axes(center).z + radius) * camera.inverse_distance <= 0.0 {
            continue;
        }
        let scale = cells / (2.0 * camera.half * camera.px);
        let middle = camera.project(center) * scale + cells / 2.0;
        let radii = (Vec2::new(0.55, 0.8) * radius * camera.scale(camera.in_camera_axes(center).z) * scale)
            .max(Vec2::splat(1.0));
        // The area of the leaves (`areas[0]`) and of the wood (`areas[1]`), in cells.
        let area = (plant.mesh.areas[0] * plant.leafiness.max(BARE_CLUTTER) + plant.mesh.areas[1])
            * (plant.scale * camera.scale(camera.in_camera_axes(center).z)).powi(2)
            * scale.element_product();
        // The optical depth at the middle of the crown's ellipse. `weight` sums to pi / 2 times the radii's product.
        let thickness = (area * plant.distance_fade / (1.57 * radii.element_product())).min(3.0);
        let [low, high] =
            [(middle - radii).floor(), (middle + radii).ceil()].map(|corner| corner.as_uvec2().min(GRID));
        let (mut visible, mut total) = (0.0, 1e-6);
        for cell in (low.y..high.y).flat_map(|y| (low.x..high.x).map(move |x| UVec2::new(x, y))) {
            let weight = (1.0 - ((cell.as_vec2() + 0.5 - middle) / radii).length_squared()).max(0.0);
            let depth = &mut depths[(cell.y * GRID.x + cell.x) as usize];
            (visible, total) = (visible + weight / (1.0 + *depth * *depth), total + weight);
            *depth += weight * thickness;
        }
        let exposure = if total > 0.5 { (visible / total).min(1.0) } else { 1.0 };
        plant.lod_bias = least + (1.0 - least) * exposure.sqrt();
        plant.twig_lod_bias = (MIN_TWIG_BIAS / least).lerp(1.0, exposure).min(1.0);
    }
}
