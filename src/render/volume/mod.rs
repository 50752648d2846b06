//! A frame of a figure with volume: which meshes stand where, in what light, and which of their meshlets are drawn.

mod falling;
pub mod grass;
pub mod land;
pub mod level;
pub mod mesh;
mod nursery;
pub mod palette;
pub mod select;
pub mod shading;
pub mod spray;
mod stand;
pub mod view;

use std::sync::Arc;

use glam::{Mat3A, Vec2, Vec3A, Vec4};

use super::detail::Detail;
use super::region::Region;
use crate::color::Color;
use crate::motion::{season, smoothstep};
use crate::plant::growth::life::skeleton::year_of;
use crate::plant::growth::recursive::spatial::{SpatialPose, stature};
use crate::rules::plan::{ENDLESS, site::Wall};
use crate::shot::Shot;
use crate::shot::stage::{self, Stage};
use crate::world::daylight::Daylight;
use land::Land;
use level::Quality;
use mesh::Mesh;
use nursery::Nursery;
use palette::Palette;
use select::{Pick, Placed};
use shading::{Shading, albedo};
use stand::Stand;
use view::{CameraView, SunView};

/// Each species has so many palettes, from early trees to late ones. The middle one is that of the scene's own tree.
const TINTS: usize = 5;
/// Beyond this zoom a recursive tree is made anew for each view, as it is much sooner if it had to be thinned.
const WHOLE_ZOOM: (f64, f64) = (1.5, 12.0);
/// In a forest, shadows are cast within so many tree sizes.
const FOREST_SHADOWS: f32 = 7.0;

pub struct Scenery {
    pub quality: Quality,
    pub camera: CameraView,
    pub sun: SunView,
    pub shading: Shading,
    pub daylight: Arc<Daylight>,
    pub land: Land,
    /// As `presence` in `shaders/volume/plant.wgsl` reads them.
    pub fading: Vec4,
    /// Where it blows to, its strength, and how hard it presses. And the phases of its waves and of leaves' flutter.
    pub wind: Vec4,
    pub gusts: [Vec4; 4],
    /// How much of this year's growth living trees have made.
    pub year_share: f32,
    pub plants: Vec<Placed>,
    pub palettes: Vec<Palette>,
    /// For the camera and for the sun.
    pub picks: [Vec<Pick>; 2],
    pub grass: Vec<grass::Patch>,
    /// The budget ran out, and something visible is missing.
    pub is_cut_short: bool,
    /// No plant is in the region.
    pub is_blank: bool,
}

/// What is kept from one frame to the next.
#[derive(Default)]
pub struct Composer {
    nursery: Nursery,
    pot: Option<(Color, Arc<Mesh>)>,
    walls: Option<(Vec<Wall>, Arc<Mesh>)>,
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
        let of = |faces| Arc::new(Mesh { faces, ..Mesh::empty() }.finished());
        if color.w > 0.0 {
            let known = self.pot.take().filter(|(known, _)| *known == color);
            let (_, pot) = self.pot.insert(known.unwrap_or_else(|| (color, of(mesh::faces::pot(color)))));
            all.push(Placed::new(pot.clone(), foot, land.scale.recip()));
        }
        if let Some(walls) =
            shot.figure.plan.living().map(|living| &living.site.walls).filter(|walls| !walls.is_empty())
        {
            let known = self.walls.take().filter(|(known, _)| known == walls);
            let (_, mesh) =
                self.walls.insert(known.unwrap_or_else(|| {
                    (walls.clone(), of(walls.iter().flat_map(mesh::faces::wall).collect()))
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
        let Scenery { land, camera, sun, quality, .. } = &scenery;
        let stand = Stand { shot, stage, land, camera, sun, is_exact: self.is_exact };
        self.nursery.begin_frame();
        let is_recursive = shot.figure.plan.trace().is_none() && shot.figure.lives.is_none();
        let whole = (!is_recursive || (shot.refinement == 0.0 && shot.log_zoom < WHOLE_ZOOM.1.ln()))
            .then(|| stand.own(&mut self.nursery));
        let is_enough =
            |own: &Vec<Placed>| !is_recursive || !own[0].mesh.is_thinned || shot.log_zoom < WHOLE_ZOOM.0.ln();
        let mut plants = whole.filter(is_enough).unwrap_or_else(|| {
            let mesh = nursery::in_view(shot, spatial, camera, sun, quality, stage::immersion(spatial));
            vec![Placed { palette: TINTS / 2, ..Placed::new(mesh, Vec3A::ZERO, 1.0) }]
        });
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
            plant.bareness =
                0.15 + 0.85 / (1.0 + leafiness * plant.mesh.areas[0] / (3.0 * plant.mesh.areas[1] + 1e-30));
        }
        scenery.plants = plants;
        if is_in_the_open {
            scenery.scatter(shot, stage, spatial);
        }
        let Scenery { plants, camera, sun, picks: [seen, cast], .. } = &mut scenery;
        let (fill, _) = rayon::join(
            || select::select(plants, camera, true, seen),
            || select::select(plants, sun, false, cast),
        );
        // Parts that never shrink, and never end, cannot be stood in for.
        let is_boundless = stage
            .species
            .iter()
            .any(|figure| figure.tiers.last == ENDLESS && figure.tiers.shrinkage(1) >= 1.0);
        let most = detail.most_fill_px(region) as f32;
        scenery.is_cut_short = fill > most || is_boundless;
        scenery.is_blank = !scenery.picks[0].iter().any(|pick| (pick.plant as usize) < trees);
        for picks in scenery.picks.iter_mut().filter(|_| fill > most) {
            picks.truncate((picks.len() as f32 * most / fill) as usize);
        }
        scenery
    }
}

impl Scenery {
    fn unplanted(shot: &Shot, stage: &Stage, spatial: &SpatialPose, region: Region, detail: Detail) -> Self {
        let (settings, size) = (&shot.settings, shot.size.as_vec2());
        let mut quality = detail.level.quality(shot.size, detail.coarseness as f32);
        // From inside a crown, what lies deep in it is in plain view.
        quality.hidden_depth += 20.0 * smoothstep(0.2, 1.0, shot.log_zoom as f32);
        let low = -region.middle_of(shot.size).as_vec2();
        let camera = CameraView {
            axes: stage.eye.axes().as_mat3().into(),
            inverse_distance: stage.eye.inverse_distance as f32,
            px: size.y * quality.factor,
            half: size / size.y / 2.0,
            window: [low / size.y, (low + region.size.as_vec2()) / size.y],
            thresholds: quality.seen,
        };
        let shifts = |figure: &Arc<crate::figure::Figure>| -> Vec<Palette> {
            let shift = |index: usize| 0.08 * (index as f32 - (TINTS / 2) as f32);
            (0..TINTS)
                .map(|index| Palette::new(figure.plan.foliage(), spatial.season, shift(index)))
                .collect()
        };
        let neighbours = shot.figure.plan.living().map_or(&[][..], |living| &living.looks[1..]);
        let neighbours = neighbours
            .iter()
            .zip([0.07, -0.07, 0.0].iter().cycle())
            .map(|(look, shift)| Palette::new(look.foliage.as_ref(), spatial.season, *shift));
        let palettes: Vec<Palette> = stage.species.iter().flat_map(shifts).chain(neighbours).collect();
        let shading = Shading::new(shot, stage);
        let mut land = Land::new(shot, stage, &shading);
        let (unit, hull, grown) = (stage.terrain.unit, &stage.hull, stature(shot.swelling()));
        let opacity = if shot.figure.plan.foliage().is_some() { 0.8 * shading.leafiness } else { 0.25 };
        let foot = if shot.figure.lives.is_some() {
            0.015 * hull.top
        } else {
            spatial.radius(&spatial.root(shot.seed), 0.0)
        };
        let [radius, middle, foot] =
            [hull.radius() * grown, 0.58 * hull.top * grown, foot].map(|length| (length / unit) as f32);
        land.crown = Vec4::new(
            radius.max(1e-6),
            middle.max(1e-6),
            opacity,
            if land.floor < 0.0 { 0.27 } else { foot.min(0.05) },
        );

        let (immersion, tree) = (stage::immersion(spatial), land.scale.recip());
        let reach = (FOREST_SHADOWS * 3.0 * tree).min(0.9 / immersion.powi(2).max(1e-4));
        let heart = land.to_view(
            Vec3A::new(hull.axis.x as f32, hull.bottom.midpoint(hull.top) as f32, hull.axis.y as f32)
                / unit as f32,
        );
        let center = heart.clamp_length_max(0.5 * (1.0 - immersion));
        let own = (heart.distance(center) + 0.85 * tree * (hull.size() / unit) as f32)
            .min(8.0 / immersion.max(1e-3));
        let (radius, focus) =
            if settings.forest.count > 0 || settings.life.iter().any(|life| !life.walls.is_empty()) {
                (FOREST_SHADOWS * tree, (1.2 * tree).min(1.5))
            } else {
                (own, own.min(1.5))
            };
        let across = shading.to_light.cross(Vec3A::Y).try_normalize().unwrap_or(Vec3A::X);
        let axes = Mat3A::from_cols(across, shading.to_light.cross(across), shading.to_light);
        let is_endless = spatial.renewal < 0.0;
        let phase = |hertz: f64| {
            Vec2::from_angle(
                (stage.moment.cycles(1.0 / (hertz * settings.wind.speed).max(1e-9))
                    + hertz * settings.wind.phase)
                    .fract() as f32
                    * std::f32::consts::TAU,
            )
        };
        let (toward, strength) = (shot.wind.along_ground(), settings.wind.strength as f32);
        Self {
            quality,
            sun: SunView {
                axes,
                center,
                radius,
                focus,
                side: quality.shadow_side,
                reach,
                thresholds: quality.cast,
            },
            fading: Vec4::new(
                if is_endless { stage.eye.distance().recip() as f32 } else { camera.inverse_distance },
                2.2 - 1.2 * immersion + 4.0 * smoothstep(0.6, 0.0, shot.log_zoom as f32),
                smoothstep(0.0, 3.0, -spatial.renewal as f32),
                reach.recip(),
            ),
            wind: Vec4::new(
                toward.x,
                toward.z,
                0.25 * strength + 2.0 * shot.wind.mean_pressure(),
                shot.wind.mean_pressure(),
            ),
            gusts: [[-0.23, -0.9], [1.9, 2.3], [2.1, 2.7], [1.7, 2.5]].map(|pair| {
                let [first, second] =
                    pair.map(|hertz: f64| phase(hertz.abs()) * Vec2::new(1.0, hertz.signum() as f32));
                Vec4::from((first, second))
            }),
            camera,
            shading,
            year_share: year_of(shot.age).1,
            daylight: stage.daylight.clone(),
            land,
            palettes,
            plants: Vec::new(),
            picks: Default::default(),
            grass: Vec::new(),
            is_cut_short: false,
            is_blank: false,
        }
    }

    /// Adds the grass, and the leaves that fall and lie.
    fn scatter(&mut self, shot: &Shot, stage: &Stage, spatial: &SpatialPose) {
        let (settings, season, bare) =
            (&shot.settings, spatial.season, smoothstep(0.8, 0.2, self.shading.snow));
        // It would hide a seedling.
        let youth =
            settings.life.as_ref().map_or(1.0, |_| (stage.hull.top as f32 / 900.0).powf(0.6).min(1.0));
        let height = grass::HEIGHT * settings.ground.grass as f32 * bare * youth;
        if self.land.has_ground() && self.land.floor == 0.0 && height > 0.0 {
            self.grass = grass::patches(&self.land, &self.camera, &self.quality, height);
        }
        let (wind, trees) =
            (shot.wind.along_ground() * (0.1 + 1.2 * settings.wind.strength as f32), self.plants.len());
        for (kind, figure) in stage.species.iter().enumerate().rev() {
            let Some(foliage) = figure.plan.foliage().filter(|foliage| !foliage.is_evergreen) else {
                continue;
            };
            let (palette, blossoms) = (Palette::fallen(Some(foliage), season), foliage.blossom.is_some());
            let lying =
                season.map_or(0.0, |time| season::litter(time, blossoms)).max(settings.ground.litter as f32)
                    * bare;
            let [dark, pale] = [30, 225].map(|tint| albedo(palette.at(tint).0).sqrt() * 0.85);
            self.land.litter = [
                dark.extend(lying * shot.progress as f32),
                pale.extend((4.0 * self.shading.crowding).min(0.8)),
            ];
            let rate = (settings.season.falling as f32 * foliage.phase(season, 0.5).leafiness())
                .max(season.map_or(0.0, |time| season::falling(time, blossoms)));
            let mut leaves = Vec::new();
            for plant in self.plants[..trees]
                .iter()
                .filter(|plant| plant.palette / TINTS == kind && plant.is_seen && rate > 0.0)
            {
                let nearness = smoothstep(3.0, 1.5, -self.camera.seen(plant.foot).z * self.land.scale);
                falling::shed(
                    plant,
                    &self.land,
                    rate * nearness * shot.progress.powi(3) as f32,
                    wind,
                    stage.moment,
                    &mut leaves,
                );
            }
            if !leaves.is_empty() && shot.refinement == 0.0 {
                let mesh =
                    Mesh { leaves, spray: Some(spray::Spray::of(foliage)), ..Mesh::empty() }.finished();
                let loose = Placed::new(mesh.into(), self.land.to_view(Vec3A::ZERO), self.land.scale.recip());
                self.plants.push(Placed { palette: self.palettes.len(), ..loose });
                self.palettes.push(palette);
            }
        }
    }

    /// The share of its size that is left to what is at a point. Twin of `presence` in `shaders/volume/plant.wgsl`.
    pub fn presence(&self, point: Vec3A) -> f32 {
        let distance = 1.0 - self.camera.seen(point).z * self.fading.x;
        smoothstep(0.42, 0.72, distance * self.fading.y) * smoothstep(3.4, 2.4, distance * self.fading.z)
    }

    /// Whether the sun, the moon or the stars can be in the picture.
    pub fn shows_lights(&self) -> bool {
        let reach = (self.camera.half.length() * self.camera.inverse_distance).atan() + 0.2;
        self.land.has_lights
            && (self.shading.night > 0.0 || -self.camera.axes.z_axis.dot(self.shading.to_light) > reach.cos())
    }

    /// About how many the camera and the sun draw in one frame.
    pub fn triangles(&self) -> usize {
        let of = |pick: &Pick| match pick.kind {
            select::Kind::RoundTubes => 40,
            select::Kind::Tubes => 12,
            select::Kind::Faces => pick.count as usize,
            _ => 2 * pick.count as usize,
        };
        let [seen, cast] = self.picks.each_ref().map(|picks| picks.iter().map(of).sum::<usize>());
        (seen + 2 * mesh::meshlet::ITEMS * self.grass.len()) * self.quality.passes as usize + cast
    }
}
