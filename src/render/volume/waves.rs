//! Orders the camera's small leaves for the compute rasteriser, from front to back.
//!
//! A word of the visibility buffer has room for only so many IDs and depths. So leaves are drawn in *waves* that fit it,
//! each of which is then resolved into the G-buffer, and none is ever dropped. Where leaves lie many deep, a wave also
//! ends sooner, so that the next can be tested for occlusion against it.

use std::ops::Range;

use glam::{UVec2, Vec2};

use super::cull::sort_key;
use super::meshlet::VisibleMeshlet;
use crate::render::region::Region;
use crate::world::World;
use crate::world::view::{CameraView, NEAR_SHARE};

/// These three must match the constants in `shaders/volume/raster/visibility.wgsl`.
const ID_BITS: u32 = 19;
const KEYS_PER_UNIT: f32 = 2048.0;
const KEY_MIN_INVERSE_DISTANCE: f32 = 1e-3;

/// The depth keys that a wave can tell apart, less one at each end.
const KEY_RANGE: f32 = ((1 << (32 - ID_BITS)) - 3) as f32;
pub const MAX_WAVE_LEAVES: u32 = 1 << ID_BITS;
/// A wave is tested for occlusion once the leaves in front of it would cover the region this many times.
const OCCLUDING_LAYERS: f32 = 1.2;
/// From then on, each wave ends when the layers of leaves drawn so far have grown by this factor.
const WAVE_GROWTH: f32 = 3.0;
/// Jitter moves the picture by less than this.
const BOUNDS_MARGIN_PX: f32 = 2.0;

/// A meshlet with its place in a wave.
#[derive(Clone, Copy)]
pub struct WaveMeshlet {
    pub meshlet: VisibleMeshlet,
    /// The samples that it may cover.
    pub bounds: Region,
    /// The ID of its first leaf in the visibility buffer.
    pub first_id: u32,
}

pub struct Wave {
    /// A range of `Waves::meshlets`, which is sorted by kind and by mesh.
    pub meshlets: Range<usize>,
    pub bounds: Region,
    /// The depth key that is stored as 0.
    pub base_key: f32,
    /// If the wave is tested for occlusion: its greatest coordinate along the camera's back axis.
    pub near_z: Option<f32>,
}

#[derive(Default)]
pub struct Waves {
    pub meshlets: Vec<WaveMeshlet>,
    pub waves: Vec<Wave>,
}

/// Must match the shader function of the same name.
fn depth_key(camera: &CameraView, z: f32) -> f32 {
    let inverse_distance = camera.inverse_distance;
    let logarithmic = || -(1.0 - z * inverse_distance).max(NEAR_SHARE).ln() / inverse_distance;
    KEYS_PER_UNIT * if inverse_distance > KEY_MIN_INVERSE_DISTANCE { logarithmic() } else { z }
}

/// The samples that a meshlet may cover, in a G-buffer of `size`. It is never empty.
pub fn screen_bounds(world: &World, camera: &CameraView, size: UVec2, meshlet: &VisibleMeshlet) -> Region {
    let seen = camera.in_camera_axes(meshlet.center);
    let [near, far] = [meshlet.radius, -meshlet.radius].map(|nearer| camera.scale(seen.z + nearer));
    let blur_px = world.blur * (camera.px + world.sharp_distance * near);
    let [low, high] = [seen.truncate() - meshlet.radius, seen.truncate() + meshlet.radius];
    let (origin, margin) = (camera.window[0] * camera.px, BOUNDS_MARGIN_PX + blur_px);
    let (low, high) =
        ((low * near).min(low * far) - origin - margin, (high * near).max(high * far) - origin + margin);
    let [first, last] = [Vec2::new(low.x, size.y as f32 - high.y), Vec2::new(high.x, size.y as f32 - low.y)]
        .map(|corner| corner.as_uvec2().min(size - 1));
    Region { corner: first, size: last.max(first) - first + 1 }
}

impl Waves {
    /// `camera` has the frustum of the region, whose G-buffer has `size` samples.
    pub fn new(world: &World, camera: &CameraView, size: UVec2, leaves: &[VisibleMeshlet]) -> Self {
        let z_range = |meshlet: &VisibleMeshlet| {
            let z = camera.axes.z_axis.dot(meshlet.center);
            z - meshlet.radius..z + meshlet.radius
        };
        let mut order: Vec<(u32, u32)> =
            (0..).zip(leaves).map(|(index, meshlet)| (!sort_key(z_range(meshlet).end), index)).collect();
        order.sort_unstable();

        // An orthographic camera's ground is a backdrop, whose depth must hide nothing.
        let has_true_depths = camera.inverse_distance > 0.0;
        // `layers` counts how many times the leaves so far would cover the region.
        let (mut all, mut layers, mut max_layers, mut first_id) = (Self::default(), 0.0, 0.0, 0);
        for (index, meshlet) in order.iter().map(|(_, index)| leaves[*index as usize]).enumerate() {
            let (z, bounds) = (z_range(&meshlet), screen_bounds(world, camera, size, &meshlet));
            let near_key = depth_key(camera, z.end);
            // A meshlet that is deeper than a whole wave has its depths clamped, in whichever wave it is.
            let far_key = depth_key(camera, z.start).max(near_key - KEY_RANGE / 2.0);
            let has_room = |wave: &&mut Wave| {
                first_id + meshlet.drawn_count() <= MAX_WAVE_LEAVES
                    && far_key > wave.base_key + 1.0
                    && layers < max_layers
            };
            if let Some(wave) = all.waves.last_mut().filter(has_room) {
                (wave.meshlets.end, wave.bounds) = (index + 1, wave.bounds.union(bounds));
            } else {
                let (base_key, near_z) = (
                    near_key.floor() - KEY_RANGE,
                    (layers >= OCCLUDING_LAYERS && has_true_depths).then_some(z.end),
                );
                all.waves.push(Wave { meshlets: index..index + 1, bounds, base_key, near_z });
                (first_id, max_layers) = (0, (layers * WAVE_GROWTH).max(OCCLUDING_LAYERS));
            }
            all.meshlets.push(WaveMeshlet { meshlet, bounds, first_id });
            first_id += meshlet.drawn_count();
            layers += meshlet.fill_px / size.element_product() as f32;
        }
        for wave in &all.waves {
            let mesh_id = |meshlet: &VisibleMeshlet| world.plants[meshlet.plant as usize].mesh.id;
            all.meshlets[wave.meshlets.clone()]
                .sort_by_cached_key(|placed| (placed.meshlet.kind, mesh_id(&placed.meshlet)));
        }
        all
    }
}

#[cfg(test)]
mod tests {
    use glam::UVec2;

    use super::MAX_WAVE_LEAVES;
    use crate::motion::Moment;
    use crate::platform::block_on;
    use crate::render::Renderer;
    use crate::scene::Scene;

    #[test]
    fn each_leaf_of_a_wood_has_an_id_of_its_own_and_occlusion_culling_changes_no_pixel() {
        let (mut scene, mut renderer) = (Scene::preset("beech-wood").unwrap(), Renderer::new().unwrap());
        scene.set("life.age", "30").unwrap();
        let shot = renderer.director.shot(&scene, Moment::at(0.0), UVec2::new(320, 180)).unwrap();
        assert!(renderer.walk_whole(&shot));
        let visible = renderer.frame.visible.as_ref().unwrap();
        assert_eq!(visible.waves.meshlets.len(), visible.seen.small_leaves.len());
        for wave in &visible.waves.waves {
            let mut places = visible.waves.meshlets[wave.meshlets.clone()].to_vec();
            places.sort_by_key(|place| place.first_id);
            let end = places
                .iter()
                .try_fold(0, |end, place| (place.first_id == end).then(|| end + place.meshlet.drawn_count()));
            assert!(end.is_some_and(|end| end <= MAX_WAVE_LEAVES), "{end:?}");
        }
        assert!(visible.waves.waves.iter().filter(|wave| wave.near_z.is_some()).count() > 1);

        let [mut culled, mut unculled] = [Vec::new(), Vec::new()];
        renderer.request(&shot);
        block_on(renderer.receive(&mut culled)).unwrap();
        renderer.frame.visible.as_mut().unwrap().waves.waves.iter_mut().for_each(|wave| wave.near_z = None);
        renderer.request(&shot);
        block_on(renderer.receive(&mut unculled)).unwrap();
        assert_eq!(culled.iter().zip(unculled).filter(|(a, b)| *a != b).count(), 0);
    }
}
