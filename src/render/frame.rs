//! The draw lists for one region of a picture: a flat figure's layers of instances, or the visible part of a world.

use super::detail::{Detail, Pacing};
use super::flat::backdrop::Backdrop;
use super::flat::layer::{InkSource, Layer};
use super::flat::painter::Painter;
use super::flat::walk::Walker;
use super::region::Region;
use super::volume::{VisibleSet, temporal::Tracker};
use crate::shot::Shot;
use crate::shot::camera::anchor::VisibleRoots;
use crate::shot::fractal::FractalShot;
use crate::world::World;
use std::sync::Arc;

/// A frame is filled again for each region, and keeps its allocations.
#[derive(Default)]
pub struct Frame {
    pub region: Region,
    pub pacing: Pacing,
    pub backdrop: Backdrop,
    /// A flat figure's layers, from the back to the front.
    pub layers: Vec<Layer>,
    /// For a figure with volume, this takes the place of the backdrop and the layers.
    pub visible: Option<VisibleSet>,
    /// Follows live frames, which build on one another.
    pub tracker: Tracker,
    walker: Walker,
}

impl Frame {
    /// Fills the frame from `world`, or if the shot is flat and has none, from the shot's rules.
    pub fn compose(&mut self, shot: &Shot, world: Option<Arc<World>>, region: Region, detail: Detail) {
        match (world, shot.fractal()) {
            (Some(world), _) => self.compose_world(world, region, detail),
            (None, Some(flat)) => self.compose_flat(&flat, region, detail),
            (None, None) => *self = Self { region, ..Self::default() },
        }
    }

    fn compose_world(&mut self, world: Arc<World>, region: Region, detail: Detail) {
        (self.region, self.pacing) = (region, detail.pacing);
        self.layers.clear();
        let temporal = detail.pacing.live.map(|live| self.tracker.advance(&world, live));
        if temporal.is_none() {
            self.tracker = Tracker::default();
        }
        self.visible = Some(VisibleSet::new(world, region, detail, temporal));
    }

    fn compose_flat(&mut self, shot: &FractalShot, region: Region, detail: Detail) {
        (self.region, self.pacing, self.visible) = (region, detail.pacing, None);
        self.tracker = Tracker::default();
        let plan = &shot.figure.plan;
        let surroundings = VisibleRoots::new(shot, (detail.budget / (shot.view.anchor.len() + 300)).max(60));
        self.backdrop = Backdrop::new(shot, &surroundings, region.middle_of(shot.size));
        self.layers.resize_with(1, Layer::default);
        let layer = &mut self.layers[0];
        layer.gradient.clone_from(&plan.gradient);
        layer.leaf_shape = plan.foliage().map(|foliage| foliage.shape).unwrap_or_default();
        layer.is_translucent = plan.is_made_of_lines() && !plan.gradient.is_opaque();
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
        self.visible.iter().all(|visible| visible.is_blank)
            && self.layers.iter().all(|layer| {
                !layer.instances.reach_into(size) && layer.chaos().is_none_or(|chaos| chaos.jobs.is_empty())
            })
    }

    pub fn quads(&self) -> usize {
        let in_space = self.visible.iter().map(|visible| visible.triangles() / 2);
        in_space.chain(self.layers.iter().map(|layer| layer.instances.quads())).sum()
    }

    /// The budget ran out, and something visible is missing.
    pub fn is_cut_short(&self) -> bool {
        self.visible.iter().any(|visible| visible.is_cut_short)
            || self.layers.iter().any(|layer| layer.is_cut_short)
    }
}
