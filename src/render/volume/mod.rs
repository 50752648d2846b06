//! A frame of a figure with volume: which meshes stand where, in what light, and which of their meshlets are drawn.

pub mod air;
mod close_up;
pub mod falling;
pub mod grass;
mod hiding;
pub mod land;
pub mod level;
pub mod mesh;
pub mod mist;
mod nursery;
pub mod palette;
mod scenery;
pub mod select;
pub mod shading;
pub mod spray;
mod stand;
mod surroundings;
mod undergrowth;
pub mod view;

use std::sync::Arc;

use glam::Vec3A;

use super::detail::Detail;
use super::region::Region;
use crate::color::Color;
use crate::motion::smoothstep;
use crate::plant::growth::recursive::spatial::SpatialPose;
use crate::rules::plan::{ENDLESS, site::Wall};
use crate::shot::Shot;
use crate::shot::stage::Stage;
use land::Land;
use mesh::Mesh;
use nursery::Nursery;
pub use scenery::Scenery;
use select::Placed;
use stand::Stand;
use undergrowth::Undergrowth;

/// Of one view. The batches of both then fit the largest buffer that every adapter has, 256 MiB.
const MOST_PICKS: usize = 1 << 21;

/// Each species has so many palettes, from early trees to late ones. The middle one is that of the scene's own tree.
const TINTS: usize = 5;
/// Beyond this zoom a recursive tree is made anew for each view, as it is much sooner if it had to be thinned.
const WHOLE_ZOOM: (f64, f64) = (1.5, 12.0);

/// What is kept from one frame to the next.
#[derive(Default)]
pub struct Composer {
    nursery: Nursery,
    pot: Option<(Color, Arc<Mesh>)>,
    walls: Option<(Vec<Wall>, Arc<Mesh>)>,
    undergrowth: Option<Undergrowth>,
    is_exact: bool,
}

impl Composer {
    /// For reading the meshes without a GPU.
    pub fn exact() -> Self {
        Self { is_exact: true, ..Self::default() }
    }

    /// The pot and the walls.
    fn furniture(&mut self, shot: &Shot, land: &Land) -> Vec<Placed> {
        let (color, foot, mut all) = (shot.settings.style.pot, land.to_view(Vec3A::ZERO), Vec::new());
        let of =
            |faces, has_large_faces| Arc::new(Mesh { faces, has_large_faces, ..Mesh::empty() }.finished());
        if color.w > 0.0 {
            let known = self.pot.take().filter(|(known, _)| *known == color);
            let (_, pot) =
                self.pot.insert(known.unwrap_or_else(|| (color, of(mesh::faces::pot(color), false))));
            all.push(Placed::new(pot.clone(), foot, land.tree_size / land.scale));
        }
        if let Some(walls) =
            shot.figure.plan.living().map(|living| &living.site.walls).filter(|walls| !walls.is_empty())
        {
            let known = self.walls.take().filter(|(known, _)| known == walls);
            let (_, mesh) = self.walls.insert(known.unwrap_or_else(|| {
                (walls.clone(), of(walls.iter().flat_map(mesh::faces::wall).collect(), true))
            }));
            all.push(Placed::new(mesh.clone(), foot, (land.scale * land.terrain.unit as f32).recip()));
        }
        all
    }

    /// What is drawn is chosen for the whole picture, so that its regions meet without a seam.
    pub fn compose(
        &mut self,
        shot: &Shot,
        stage: &Stage,
        spatial: &SpatialPose,
        region: Region,
        detail: Detail,
    ) -> Scenery {
        let mut scenery = Scenery::unplanted(shot, stage, spatial, region, detail);
        let Scenery { land, camera, sun, quality, palettes, .. } = &scenery;
        let stand = Stand { shot, stage, land, camera, sun, quality, palettes, is_exact: self.is_exact };
        self.nursery.begin_frame();
        let is_recursive = shot.figure.plan.trace().is_none() && shot.figure.lives.is_none();
        let whole = (!is_recursive || (shot.refinement == 0.0 && shot.log_zoom < WHOLE_ZOOM.1.ln()))
            .then(|| stand.own(&mut self.nursery));
        let is_enough =
            |own: &Vec<Placed>| !is_recursive || !own[0].mesh.is_thinned || shot.log_zoom < WHOLE_ZOOM.0.ln();
        let mut plants = whole.filter(is_enough).unwrap_or_else(|| {
            let mesh = close_up::mesh(shot, spatial, &scenery);
            vec![Placed { palette: TINTS / 2, ..Placed::new(mesh, Vec3A::ZERO, 1.0) }]
        });
        for plant in &mut plants {
            plant.leafiness = palettes[plant.palette].leafiness();
        }
        let own_trees = plants.len();
        let is_in_the_open = stage.height > 1e-3 * stage.terrain.unit;
        if is_in_the_open {
            plants.extend(stand.others(&mut self.nursery));
        }
        let trees = plants.len();
        if is_in_the_open {
            plants.extend(self.furniture(shot, land));
        }
        for plant in &mut plants {
            let leafiness = scenery.palettes[plant.palette].at(128).1.leafiness();
            let hiding = leafiness * plant.mesh.areas[0] / (3.0 * plant.mesh.areas[1] + 1e-30);
            // On the skyline, nothing of the twigs shows through a crown in leaf.
            let is_veiled = !plant.casts_shadow && !plant.mesh.tufts.is_empty();
            plant.bareness *= (0.15 + 0.85 / (1.0 + hiding))
                * if is_veiled { smoothstep(0.7, 0.3, leafiness) } else { 1.0 };
        }
        (scenery.plants, scenery.own_trees) = (plants, own_trees);
        if is_in_the_open {
            scenery.scatter(shot, stage, spatial);
            let land = &scenery.land;
            if land.has_forest()
                && land.has_ground()
                && land.floor == 0.0
                && shot.settings.forest.undergrowth > 0.0
            {
                self.undergrowth.get_or_insert_with(Undergrowth::new).add_to(&mut scenery, shot);
            }
        }
        let slab = scenery.slab();
        let Scenery { plants, camera, sun, picks: [seen, cast], .. } = &mut scenery;
        let (fill, cast_fill) = rayon::join(
            || select::select(plants, camera, true, slab, seen),
            || select::select(plants, sun, false, slab, cast),
        );
        scenery.fills_px = [fill, cast_fill];
        // Parts that never shrink, and never end, cannot be stood in for.
        let is_boundless = stage
            .species
            .iter()
            .any(|figure| figure.tiers.last == ENDLESS && figure.tiers.shrinkage(1) >= 1.0);
        let most = detail.most_fill_px(region) as f32;
        let is_crowded = scenery.picks.iter().any(|picks| picks.len() > MOST_PICKS);
        scenery.is_cut_short = fill > most || is_boundless || is_crowded;
        // Someone on foot may well look at the land alone.
        scenery.is_blank = (stage.standpoint.is_none() || !scenery.land.has_ground())
            && !scenery.picks[0].iter().any(|pick| (pick.plant as usize) < trees);
        for picks in &mut scenery.picks {
            let affordable =
                if fill > most { (picks.len() as f32 * most / fill) as usize } else { usize::MAX };
            picks.truncate(affordable.min(MOST_PICKS));
        }
        scenery
    }
}
