//! All that is needed to draw one region of a picture.

use super::detail::Detail;
use super::flat::backdrop::Backdrop;
use super::flat::layer::{InkSource, Layer};
use super::flat::painter::Painter;
use super::flat::walk::Walker;
use super::region::Region;
use super::volume::{Composer, Scenery};
use crate::shot::Shot;
use crate::shot::camera::anchor::Surroundings;

/// All that is needed to draw one region. It is filled again for each frame and keeps its memory.
#[derive(Default)]
pub struct Frame {
    pub region: Region,
    pub backdrop: Backdrop,
    /// From the back to the front.
    pub layers: Vec<Layer>,
    /// For a figure with volume, in place of the backdrop and the layers.
    pub scenery: Option<Scenery>,
    /// The share of the last picture that stays in this one, so that a viewer gathers samples.
    pub memory: f32,
    /// A window's frame does not wait for a shader to be compiled.
    pub is_hurried: bool,
    walker: Walker,
    composer: Composer,
}

impl Frame {
    pub fn compose(&mut self, shot: &Shot, region: Region, detail: Detail) {
        self.region = region;
        (self.scenery, self.memory, self.is_hurried) = (None, 0.0, false);
        if let (Some(stage), Some(spatial)) = (&shot.stage, shot.spatial()) {
            self.layers.clear();
            self.scenery = Some(self.composer.compose(shot, stage, &spatial, region, detail));
            return;
        }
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
        layer.instances.corners.extend(plan.outline().into_iter().flat_map(super::flat::painter::corners));
        layer.ink.rectangles.clear();
        (layer.ink.source, layer.ink.opacity) = (InkSource::None, plan.ink_opacity());

        let painter = Painter::new(shot, region, detail);
        match plan.chaos_game() {
            Some(system) => {
                super::flat::chaos::play(shot, system, &surroundings, &painter, detail, region, layer);
            }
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
        let in_space = self.scenery.iter().map(|scenery| scenery.triangles() / 2);
        in_space.chain(self.layers.iter().map(|layer| layer.instances.quads())).sum()
    }

    /// The budget ran out, and something visible is missing.
    pub fn is_cut_short(&self) -> bool {
        self.scenery.iter().any(|scenery| scenery.is_cut_short)
            || self.layers.iter().any(|layer| layer.is_cut_short)
    }
}
