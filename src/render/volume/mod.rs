//! Culls a world for one region of the picture, which gives the lists that the GPU's passes draw.
//!
//! A meshlet is a run of leaves, segments of wood or triangles that are culled together.

pub mod cull;
pub mod grass;
pub mod meshlet;
pub mod temporal;
pub mod waves;

use std::sync::Arc;

use glam::UVec2;

use super::detail::Detail;
use super::region::Region;
use crate::world::World;
use crate::world::mesh::Part;
use crate::world::mesh::meshlet::ITEMS;
use crate::world::view::{CameraView, SunView};
use cull::Selection;
use meshlet::{DrawKind, VisibleMeshlet};
use temporal::Temporal;
use waves::Waves;

/// The part of a world that one region shows.
pub struct VisibleSet {
    pub world: Arc<World>,
    /// The world's camera, with its frustum narrowed to the region.
    pub camera: CameraView,
    /// The view of the shadow map.
    pub sun: SunView,
    /// The size of the G-buffer.
    pub samples: UVec2,
    /// `None` unless the frame is live.
    pub temporal: Option<Temporal>,
    pub seen: Selection,
    /// The small leaves of `seen`, in the order in which they are drawn.
    pub waves: Waves,
    pub shadow_casters: Selection,
    pub grass: Vec<grass::Patch>,
    /// The budget ran out, and something visible is missing.
    pub is_cut_short: bool,
    /// No plant is in the region.
    pub is_blank: bool,
}

impl VisibleSet {
    pub fn new(world: Arc<World>, region: Region, detail: Detail, temporal: Option<Temporal>) -> Self {
        let (size, corner) = (world.shot.size, -region.middle_of(world.shot.size).as_vec2());
        let window = [corner, corner + region.size.as_vec2()].map(|corner| corner / size.y as f32);
        let (camera, slab) = (CameraView { window, ..world.camera }, world.slab());
        let sun = temporal.as_ref().map_or(world.sun, |temporal| temporal.sun);
        // The slight shrinking keeps a whole product from being rounded up.
        let samples = (region.size.as_vec2() * world.quality.resolution_scale - 1e-2).ceil().as_uvec2();
        let (mut seen, (mut shadow_casters, grass)) = rayon::join(
            || Selection::new(&world.plants, &camera, true, slab),
            || (Selection::new(&world.plants, &sun, false, slab), grass::patches(&world, &camera)),
        );
        let affordable = detail.max_fill_px(region) as f32 / seen.fill_px().max(1.0);
        let is_over_budget = affordable < 1.0 || seen.buffer_load().max(shadow_casters.buffer_load()) > 1.0;
        // Someone on foot may well look at the land alone.
        let shows_land = world.stage.standpoint.is_some() && world.land.has_ground();
        let is_blank = !shows_land && !seen.all().any(|meshlet| (meshlet.plant as usize) < world.trees);
        if is_over_budget {
            seen.truncate(affordable);
            shadow_casters.truncate(affordable);
        }
        Self {
            waves: Waves::new(&world, &camera, samples, &seen.small_leaves),
            is_cut_short: is_over_budget || world.is_boundless(),
            world,
            camera,
            sun,
            samples,
            temporal,
            seen,
            shadow_casters,
            grass,
            is_blank,
        }
    }

    /// An estimate of the triangles that all passes draw in one frame. A leaf or a twig counts as two, whichever
    /// rasteriser draws it.
    pub fn triangles(&self) -> usize {
        let of = |meshlet: &VisibleMeshlet| match meshlet.kind.grid() {
            Some([sides, rows]) => (2 * sides * rows) as usize,
            None if meshlet.kind.part() == Part::Faces => meshlet.count as usize,
            None => (2 * meshlet.kind.quads() * meshlet.drawn_count()) as usize,
        };
        let [seen, cast] = [&self.seen, &self.shadow_casters].map(|list| list.all().map(of).sum::<usize>());
        // Without depth of field, twigs are drawn in the last subframe alone.
        let is_once = |meshlet: &&VisibleMeshlet| {
            matches!(meshlet.kind, DrawKind::Twigs | DrawKind::ShortTwigs) && self.world.blur == 0.0
        };
        let once: usize = self.seen.all().filter(is_once).map(of).sum();
        (seen - once + 2 * ITEMS * self.grass.len()) * self.world.quality.subframes as usize + once + cast
    }
}
