//! Culls a world for one region of the picture, which gives the lists that the GPU's passes draw.
//!
//! A meshlet is a run of leaves, billboards, segments of wood or triangles that are culled together.

pub mod cull;
pub mod grass;

use std::sync::Arc;

use super::detail::Detail;
use super::region::Region;
use crate::world::World;
use crate::world::mesh::meshlet::ITEMS;
use crate::world::view::CameraView;
use cull::{DrawKind, MAX_VISIBLE_MESHLETS, VisibleMeshlet};

/// The part of a world that one region shows.
pub struct VisibleSet {
    pub world: Arc<World>,
    /// The world's camera, with its frustum narrowed to the region.
    pub camera: CameraView,
    pub meshlets: Vec<VisibleMeshlet>,
    pub shadow_casters: Vec<VisibleMeshlet>,
    pub grass: Vec<grass::Patch>,
    /// Estimates of the samples that `meshlets` cover and of the texels that `shadow_casters` cover, with overdraw.
    pub fills_px: [f32; 2],
    /// The budget ran out, and something visible is missing.
    pub is_cut_short: bool,
    /// No plant is in the region.
    pub is_blank: bool,
}

impl VisibleSet {
    pub fn new(world: Arc<World>, region: Region, detail: Detail) -> Self {
        let (size, corner) = (world.shot.size, -region.middle_of(world.shot.size).as_vec2());
        let window = [corner, corner + region.size.as_vec2()].map(|corner| corner / size.y as f32);
        let (camera, slab) = (CameraView { window, ..world.camera }, world.slab());
        let (mut meshlets, mut shadow_casters) = (Vec::new(), Vec::new());
        let (fill, shadow_fill) = rayon::join(
            || cull::select(&world.plants, &camera, true, slab, &mut meshlets),
            || cull::select(&world.plants, &world.sun, false, slab, &mut shadow_casters),
        );
        let max_fill = detail.max_fill_px(region) as f32;
        let is_crowded = meshlets.len().max(shadow_casters.len()) > MAX_VISIBLE_MESHLETS;
        // Someone on foot may well look at the land alone.
        let shows_land = world.stage.standpoint.is_some() && world.land.has_ground();
        let is_blank = !shows_land && !meshlets.iter().any(|meshlet| (meshlet.plant as usize) < world.trees);
        for list in [&mut meshlets, &mut shadow_casters] {
            let affordable =
                if fill > max_fill { (list.len() as f32 * max_fill / fill) as usize } else { usize::MAX };
            list.truncate(affordable.min(MAX_VISIBLE_MESHLETS));
        }
        let has_grass = world.grass_height > 0.0;
        Self {
            grass: if has_grass {
                grass::patches(&world.land, &camera, &world.quality, world.grass_height)
            } else {
                Vec::new()
            },
            is_cut_short: fill > max_fill || is_crowded || world.is_boundless(),
            world,
            camera,
            meshlets,
            shadow_casters,
            fills_px: [fill, shadow_fill],
            is_blank,
        }
    }

    /// An estimate of the triangles that all passes draw in one frame.
    pub fn triangles(&self) -> usize {
        let of = |meshlet: &VisibleMeshlet| match meshlet.kind.grid() {
            Some([sides, rows]) => (2 * sides * rows) as usize,
            None if meshlet.kind == DrawKind::Faces => meshlet.count as usize,
            None => (2 * meshlet.kind.quads() * meshlet.count) as usize,
        };
        let [seen, cast] =
            [&self.meshlets, &self.shadow_casters].map(|list| list.iter().map(of).sum::<usize>());
        // Without depth of field, twigs are drawn in the last subframe alone.
        let is_once = |meshlet: &&VisibleMeshlet| meshlet.kind == DrawKind::Twigs && self.world.blur == 0.0;
        let once: usize = self.meshlets.iter().filter(is_once).map(of).sum();
        (seen - once + 2 * ITEMS * self.grass.len()) * self.world.quality.subframes as usize + once + cast
    }
}
