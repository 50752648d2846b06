//! Adds what the season scatters about the trees: grass, leaf litter, and the leaves, petals and snow that are falling.

use glam::{Vec3, Vec3A};

use super::World;
use super::falling::{self, Loose};
use super::instance::{Identity, Instance};
use super::land::Litter;
use super::mesh::{
    Mesh,
    foliage::{LeafForm, LeafTexels},
};
use super::palette::{Palette, TINTS};
use super::shading::albedo;
use crate::motion::{season::TimeOfYear, smoothstep};
use crate::rules::plan::foliage::Foliage;
use crate::scene::settings::LeafShape;
use crate::shot::Shot;
use crate::shot::stage::Stage;

/// The height of the grass when `ground.grass` is 1, in ground space.
const GRASS_HEIGHT: f32 = 0.014;
/// Only this many of a species' nearest trees drop their leaves.
const MAX_SHEDDING: usize = 40;
/// The area of the leaves in a full carpet of litter, over the square of the crown's radius.
const FULL_LITTER_AREA: f32 = 7.6;
/// The tints whose colours the darkest and the palest litter take.
const LITTER_TINTS: [u8; 2] = [30, 225];

impl World {
    pub(super) fn scatter(&mut self, shot: &Shot, stage: &Stage) {
        let (settings, season) = (&shot.settings, TimeOfYear::of(&shot.settings));
        let unburied = smoothstep(0.8, 0.2, self.shading.snow);
        if self.land.has_ground() && self.land.floor == 0.0 {
            self.grass_height = GRASS_HEIGHT * settings.ground.grass as f32 * unburied;
        }
        let (drift, bearers) =
            (shot.wind.along_ground() * (0.1 + 1.8 * settings.wind.strength as f32), self.plants.len());
        let supply =
            if stage.maturity.has_own_litter && !self.land.has_forest() { self.fit_litter() } else { 1.0 };
        // The main species comes last, so that the litter keeps its colours.
        for (species, source) in stage.species.iter().enumerate().rev() {
            let foliage = source.profile().looks[0].foliage_at(stage.ages[species]);
            let Some(foliage) = foliage.as_ref().filter(|foliage| !foliage.is_evergreen) else {
                continue;
            };
            let palette = Palette::fallen(Some(foliage), season);
            let seasonal = season.map_or(0.0, |time| foliage.litter(time) * supply);
            let cover = seasonal.max(settings.ground.litter as f32) * unburied * shot.progress as f32;
            let [dark, pale] = LITTER_TINTS.map(|tint| albedo(palette.at(tint).0).sqrt() * 0.85);
            self.land.litter = Litter { dark, pale, cover, ..self.land.litter };
            if shot.refinement == 0.0 {
                let leaves = self.falling_leaves(species, foliage, &self.plants[..bearers], drift);
                self.add_particles(leaves, LeafForm::of(foliage), palette);
            }
        }
        let (mut flakes, snow) = (Vec::new(), Loose::Snow(self.shading.snow));
        for pull in &shot.touches.pulls {
            falling::shake(&self.plants[..bearers], &self.land, pull, snow, drift, &mut flakes);
        }
        let palette = Palette::snow();
        self.add_particles(
            flakes,
            LeafForm { shape: LeafShape::Round, width: 1.0, area: palette.area },
            palette,
        );
    }

    /// The leaves that one species is shedding, and those that the user has shaken from it. `drift` is how far the
    /// wind carries a leaf for each unit that it falls.
    fn falling_leaves(
        &self,
        species: usize,
        foliage: &Foliage,
        plants: &[Instance],
        drift: Vec3,
    ) -> Vec<LeafTexels> {
        let (shot, season, mut leaves) = (&self.shot, TimeOfYear::of(&self.shot.settings), Vec::new());
        let (phase, asked_rate) = (foliage.phase(season, 0.5), shot.settings.season.falling as f32);
        let rate = (asked_rate * phase.leafiness()).max(season.map_or(0.0, |time| foliage.falling(time)));
        // Each species has `TINTS` consecutive palettes, so the palette tells the species.
        let sheds = |plant: &&Instance| plant.palette / TINTS == species && plant.is_seen && rate > 0.0;
        for plant in plants.iter().filter(sheds).take(MAX_SHEDDING) {
            let nearness = smoothstep(3.0, 1.5, -self.camera.in_camera_axes(plant.foot).z * self.land.scale);
            let rate = rate * nearness * shot.progress.powi(3) as f32;
            falling::shed(plant, &self.land, rate, drift, self.stage.moment, &mut leaves);
        }
        let loose = Loose::Leaves(phase.turned.max(asked_rate) * phase.leafiness().sqrt());
        for pull in shot.touches.pulls.iter().filter(|_| species == 0) {
            falling::shake(plants, &self.land, pull, loose, drift, &mut leaves);
        }
        leaves
    }

    /// Gives the litter the length of the main plant's leaves. Returns the fraction of a full carpet that they make.
    fn fit_litter(&mut self) -> f32 {
        let (trees, scale) = (&self.plants[..self.own_trees], self.land.scale);
        // `areas[0]` is the leaves' projected area, and a leaf shows half its area from a typical side.
        let leaf_area: f32 =
            trees.iter().map(|tree| 2.0 * tree.mesh.areas[0] * (tree.scale * scale).powi(2)).sum();
        let leaf_length = trees[0].mesh.leaf_length * trees[0].scale * scale;
        if leaf_length > 0.0 {
            self.land.litter.leaf_length = self.land.litter.leaf_length.min(leaf_length);
        }
        (leaf_area / (FULL_LITTER_AREA * self.land.crown.radius.powi(2))).min(1.0)
    }

    /// Adds an instance of loose leaves, which are in ground space.
    fn add_particles(&mut self, leaves: Vec<LeafTexels>, form: LeafForm, palette: Palette) {
        if !leaves.is_empty() {
            let mesh = Mesh { leaves, leaf_form: Some(form), ..Mesh::empty() }.finished();
            let loose = Instance::new(mesh.into(), self.land.to_view(Vec3A::ZERO), self.land.scale.recip());
            // Particles lie too far apart for one to stand for another, so they get no stochastic LOD.
            let (identity, lod_bias) = (Identity::Particles, f32::INFINITY);
            self.plants.push(Instance { identity, lod_bias, palette: self.palettes.len(), ..loose });
            self.palettes.push(palette);
        }
    }
}
