//! From a scene and a moment to the instances that the GPU draws.
//!
//! Pixel space here has y up, like scene space, and its origin at a region's bottom left.

pub mod anchor;
pub mod backdrop;
pub mod bounds;
mod cache;
pub mod camera;
pub mod chaos;
pub mod clip;
mod clump;
pub mod detail;
pub mod director;
pub mod instances;
pub mod layer;
mod painter;
pub mod region;
pub mod shot;
pub mod space;
pub mod walk;

use anchor::Surroundings;
use backdrop::Backdrop;
use detail::Detail;
use layer::{InkSource, Layer};
use painter::Painter;
use region::Region;
use shot::Shot;
use space::Scenery;
use walk::Walker;

/// All that is needed to draw one region. It is filled again for each frame and keeps its memory.
#[derive(Default)]
pub struct Frame {
    pub region: Region,
    pub backdrop: Backdrop,
    /// From the back to the front.
    pub layers: Vec<Layer>,
    /// For a figure with volume, in place of the backdrop and the layers.
    pub scenery: Option<Box<Scenery>>,
    walker: Walker,
}

impl Frame {
    pub fn compose(&mut self, shot: &Shot, region: Region, detail: Detail) {
        self.region = region;
        if let Some(setting) = &shot.setting {
            self.layers.clear();
            return self.scenery.get_or_insert_default().compose(shot, setting, region, detail);
        }
        self.scenery = None;
        let plan = &shot.figure.plan;
        let surroundings = Surroundings::new(shot, (detail.budget / (shot.view.anchor.len() + 300)).max(60));
        self.backdrop = Backdrop::new(shot, &surroundings, region.middle_of(shot.size));
        self.layers.resize_with(1, Layer::default);
        let layer = &mut self.layers[0];
        layer.gradient.clone_from(&plan.gradient);
        layer.leaf_shape = plan.foliage().map(|foliage| foliage.shape).unwrap_or_default();
        layer.is_glassy = plan.is_made_of_lines() && !plan.gradient.is_opaque();
        layer.is_cut_short = surroundings.is_cut_short;
        layer.back_leaves = 0;
        layer.instances.clear();
        layer.instances.corners.extend(plan.outline().into_iter().flat_map(painter::corners));
        layer.ink.rectangles.clear();
        (layer.ink.source, layer.ink.opacity) = (InkSource::None, plan.ink_opacity());

        let painter = Painter::new(shot, region, detail);
        match plan.chaos_game() {
            Some(system) => chaos::play(shot, system, &surroundings, &painter, detail, region, layer),
            None => self.walker.walk(shot, &surroundings, painter, detail, region, layer),
        }
    }

    /// Whether no part of any figure is in the region.
    pub fn is_blank(&self) -> bool {
        let size = self.region.size.as_vec2();
        self.scenery.iter().all(|scenery| scenery.is_blank)
            && self.layers.iter().all(|layer| {
                !layer.instances.reach_into(size) && layer.chaos().is_none_or(|chaos| chaos.jobs.is_empty())
            })
    }

    pub fn quads(&self) -> usize {
        let in_space = self.scenery.iter().map(|scenery| scenery.cores.len() + scenery.sheets.len());
        in_space.chain(self.layers.iter().map(|layer| layer.instances.quads())).sum()
    }

    /// The budget ran out, and something visible is missing.
    pub fn is_cut_short(&self) -> bool {
        self.scenery.iter().any(|scenery| scenery.is_cut_short)
            || self.layers.iter().any(|layer| layer.is_cut_short)
    }
}
