//! All that one frame of a figure with volume holds: its two viewpoints, its light, its land and its plants.

use std::sync::Arc;

use glam::{Mat3A, Vec2, Vec3A, Vec3Swizzles, Vec4};

use super::falling::Loose;
use super::land::Land;
use super::level::Quality;
use super::mesh::{Mesh, foliage::LeafTexels};
use super::palette::Palette;
use super::select::{Pick, Placed};
use super::shading::{Shading, albedo};
use super::spray::Spray;
use super::view::{CameraView, Slab, SunView};
use crate::motion::smoothstep;
use crate::motion::wind::{self, Wind};
use crate::plant::growth::life::skeleton::year_of;
use crate::plant::growth::recursive::spatial::{SpatialPose, stature};
use crate::render::detail::Detail;
use crate::render::region::Region;
use crate::scene::settings::LeafShape;
use crate::shot::Shot;
use crate::shot::camera::aim::FAR;
use crate::shot::stage::{self, Stage};
use crate::world::POT;
use crate::world::daylight::Daylight;

use super::{TINTS, falling, grass, mesh, select};

/// What the eye is about to pass fades between these relative distances.
const NEAR: (f32, f32) = (0.42, 0.72);
/// In a forest, shadows are cast within so many tree sizes.
const FOREST_SHADOWS: f32 = 7.0;
/// Only so many of the nearest trees drop their leaves.
const MOST_SHEDDING: usize = 40;
/// The area of the leaves in a full carpet, over the square of the crown's radius: see `fallen` in `ground.wgsl`.
const FULL_LITTER_AREA: f32 = 7.6;
/// A camera makes up for this share of the shade that it stands in, in stops.
const ADAPTATION: f32 = 0.7;

pub struct Scenery {
    pub quality: Quality,
    pub camera: CameraView,
    pub sun: SunView,
    pub shading: Shading,
    pub daylight: Arc<Daylight>,
    pub land: Land,
    /// As `presence` in `shaders/volume/plant.wgsl` reads them.
    pub fading: Vec4,
    pub wind: Wind,
    /// The phases of the two waves that run through the grass.
    pub ripples: Vec4,
    /// How much of this year's growth living trees have made.
    pub year_share: f32,
    /// The radius of the horizon's blur in the picture's heights, and the relative distance of what is sharp.
    pub blur: f32,
    pub sharp_distance: f32,
    /// The scene's own tree and its living neighbours come first, and are so many.
    pub plants: Vec<Placed>,
    pub own_trees: usize,
    pub palettes: Vec<Palette>,
    /// For the camera and for the sun.
    pub picks: [Vec<Pick>; 2],
    /// About how many samples, and texels of the shadow map, those cover one over another.
    pub fills_px: [f32; 2],
    pub grass: Vec<grass::Patch>,
    /// In ground space.
    pub grass_height: f32,
    /// The budget ran out, and something visible is missing.
    pub is_cut_short: bool,
    /// No plant is in the region.
    pub is_blank: bool,
}

/// Each species' own, and then one for each living neighbour.
fn palettes(shot: &Shot, stage: &Stage, spatial: &SpatialPose) -> Vec<Palette> {
    let palette =
        |foliage, shift| Palette::new(foliage, spatial.season, shift).fluttering(foliage, shot.wind.air());
    let shifts = stage.species.iter().flat_map(|figure| {
        (0..TINTS).map(|index| palette(figure.plan.foliage(), 0.08 * (index as f32 - (TINTS / 2) as f32)))
    });
    let neighbours = shot.figure.plan.living().map_or(&[][..], |living| &living.looks[1..]);
    let neighbours = neighbours
        .iter()
        .zip([0.07, -0.07, 0.0].iter().cycle())
        .map(|(look, shift)| palette(look.foliage.as_ref(), *shift));
    shifts.chain(neighbours).collect()
}

/// See [`Land::crown`].
fn crown(shot: &Shot, stage: &Stage, shading: &Shading, land: &Land) -> Vec4 {
    let (unit, hull, grown) = (stage.terrain.unit, &stage.hull, stature(shot.swelling()));
    let opacity = if shot.figure.plan.foliage().is_some() { 0.8 * shading.leafiness } else { 0.25 };
    let [radius, middle, foot] = [hull.radius() * grown, 0.58 * hull.top * grown, shot.trunk_radius()]
        .map(|length| (length / unit) as f32);
    Vec4::new(
        radius.max(1e-6),
        middle.max(1e-6),
        opacity,
        if land.floor < 0.0 { POT.y * land.tree_size } else { foot.min(0.05) },
    )
}

/// The shadow map holds the scene's own tree, or with a forest or walls, the land about it too.
fn sun(shot: &Shot, stage: &Stage, spatial: &SpatialPose, land: &Land, quality: &Quality) -> SunView {
    let (settings, unit, hull, to_light) =
        (&shot.settings, stage.terrain.unit, &stage.hull, Vec3A::from(stage.sun));
    let (immersion, tree) = (stage::immersion(spatial), land.scale.recip());
    // In a forest, the sun is gone long before it has come so far.
    let lengths = if stage.woodland.cover(land.origin.xz()) > 0.0 {
        (3.0 * settings.forest.spacing as f32).min(3.0)
    } else {
        3.0
    };
    let reach = (FOREST_SHADOWS * lengths * tree).min(0.9 / immersion.powi(2).max(1e-4));
    let heart = land.to_view(
        Vec3A::new(hull.axis.x as f32, hull.bottom.midpoint(hull.top) as f32, hull.axis.y as f32)
            / unit as f32,
    );
    let center = heart.clamp_length_max(0.5 * (1.0 - immersion));
    let own =
        (heart.distance(center) + 0.85 * tree * (hull.size() / unit) as f32).min(8.0 / immersion.max(1e-3));
    let has_walls = settings.life.iter().any(|life| !life.walls.is_empty());
    let is_wide = settings.forest.count > 0 || settings.ground.hedges > 0.0 || has_walls;
    let (center, radius, focus) = if stage.standpoint.is_some() {
        let radius =
            if is_wide { (0.3 + 0.25 * lengths) * FOREST_SHADOWS * tree } else { own + center.length() };
        (Vec3A::ZERO, radius, 1.2 * stage.eye.distance() as f32 + 0.03 * radius)
    } else if is_wide {
        (center, FOREST_SHADOWS * tree, (1.2 * tree).min(1.5))
    } else {
        (center, own, own.min(1.5))
    };
    let across = to_light.cross(Vec3A::Y).try_normalize().unwrap_or(Vec3A::X);
    let axes = Mat3A::from_cols(across, to_light.cross(across), to_light);
    SunView { axes, center, radius, focus, side: quality.shadow_side, reach, thresholds: quality.cast }
}

/// On foot, the exposure closes toward the sun and opens under trees.
fn adapt(shading: &mut Shading, land: &Land, camera: &CameraView) {
    let eye = land.eye(camera);
    let in_forest = land.unhemmed(eye, shading.crowding);
    let under_crown = if eye.y < land.crown.y { land.openness(eye.xz() * 0.7).max(0.3) } else { 1.0 };
    let facing_sun = smoothstep(0.75, 0.98, -camera.axes.z_axis.dot(shading.to_sun));
    shading.exposure /= 1.0 + 0.9 * facing_sun * in_forest * (1.0 - shading.overcast).powi(2);
    shading.exposure /= (in_forest * under_crown.powf(1.3)).max(0.15).powf(ADAPTATION);
}

impl Scenery {
    pub fn unplanted(
        shot: &Shot,
        stage: &Stage,
        spatial: &SpatialPose,
        region: Region,
        detail: Detail,
    ) -> Self {
        let (settings, size) = (&shot.settings, shot.size.as_vec2());
        let blur = if stage.eye.inverse_distance > 0.0 { settings.camera.blur as f32 / 200.0 } else { 0.0 };
        let is_tiled = region.size != shot.size;
        let mut quality = detail.level.quality(shot.size, detail.coarseness as f32, blur > 0.0, is_tiled);
        // From inside a crown, or once a limb has been pulled aside, what lies deep in it is in plain view.
        quality.hidden_depth += 20.0 * smoothstep(0.2, 1.0, shot.log_zoom as f32)
            + 4.0 * shot.touches.disturbance().max(stage.standpoint.is_some().into());
        let low = -region.middle_of(shot.size).as_vec2();
        let camera = CameraView {
            axes: stage.eye.axes().as_mat3().into(),
            inverse_distance: stage.eye.inverse_distance as f32,
            px: size.y * quality.factor,
            half: size / size.y / 2.0,
            window: [low / size.y, (low + region.size.as_vec2()) / size.y],
            thresholds: quality.seen,
        };
        let mut shading = Shading::new(shot, stage);
        let mut land = Land::new(shot, stage, &shading, &quality);
        land.crown = crown(shot, stage, &shading, &land);
        if stage.standpoint.is_some() {
            adapt(&mut shading, &land, &camera);
        }
        let (sun, immersion) = (sun(shot, stage, spatial, &land, &quality), stage::immersion(spatial));
        let is_endless = spatial.renewal < 0.0;
        // Only the view that closes in on the scene's own tree clears its way.
        let is_dived_into = stage.standpoint.is_none()
            && (is_endless || !land.has_forest() || land.origin.xz().length() < 1.5 * land.crown.x);
        let phase = |hertz: f64| Vec2::from_angle(-wind::radians(&settings.wind, stage.moment, hertz) as f32);
        Self {
            quality,
            sun,
            fading: Vec4::new(
                if !is_dived_into {
                    0.0
                } else if is_endless {
                    stage.eye.distance().recip() as f32
                } else {
                    camera.inverse_distance
                },
                2.2 - 1.2 * immersion + 4.0 * smoothstep(0.6, 0.0, shot.log_zoom as f32),
                smoothstep(0.0, 3.0, -spatial.renewal as f32),
                sun.reach.recip(),
            ),
            wind: shot.wind.clone(),
            ripples: (phase(0.23), phase(0.9)).into(),
            camera,
            shading,
            year_share: year_of(shot.age).1,
            blur,
            sharp_distance: stage.standpoint.map_or(1.0, |point| {
                (point.eye.distance(point.target) / (stage.eye.distance() * stage.height)).max(1.0) as f32
            }),
            daylight: stage.daylight.clone(),
            land,
            palettes: palettes(shot, stage, spatial),
            plants: Vec::new(),
            own_trees: 0,
            picks: Default::default(),
            fills_px: [0.0; 2],
            grass: Vec::new(),
            grass_height: 0.0,
            is_cut_short: false,
            is_blank: false,
        }
    }

    /// Adds the grass, and the leaves that fall and lie.
    pub fn scatter(&mut self, shot: &Shot, stage: &Stage, spatial: &SpatialPose) {
        let (settings, season, bare) =
            (&shot.settings, spatial.season, smoothstep(0.8, 0.2, self.shading.snow));
        // It would hide a seedling.
        let youth =
            settings.life.as_ref().map_or(1.0, |_| (stage.hull.top as f32 / 900.0).powf(0.6).min(1.0));
        let height = grass::HEIGHT * settings.ground.grass as f32 * bare * youth;
        if self.land.has_ground() && self.land.floor == 0.0 && height > 0.0 {
            self.grass = grass::patches(&self.land, &self.camera, &self.quality, height);
            self.grass_height = height;
        }
        let (wind, trees) =
            (shot.wind.along_ground() * (0.1 + 1.8 * settings.wind.strength as f32), self.plants.len());
        let supply = if settings.life.is_some() && !self.land.has_forest() { self.fit_litter() } else { 1.0 };
        for (kind, figure) in stage.species.iter().enumerate().rev() {
            let Some(foliage) = figure.plan.foliage().filter(|foliage| !foliage.is_evergreen) else {
                continue;
            };
            let (palette, blossoms) = (Palette::fallen(Some(foliage), season), foliage.blossom.is_some());
            let lying =
                season.map_or(0.0, |time| time.litter(blossoms) * supply).max(settings.ground.litter as f32)
                    * bare;
            let [dark, pale] = [30, 225].map(|tint| albedo(palette.at(tint).0).sqrt() * 0.85);
            self.land.litter = [dark.extend(lying * shot.progress as f32), pale.extend(0.0)];
            let rate = (settings.season.falling as f32 * foliage.phase(season, 0.5).leafiness())
                .max(season.map_or(0.0, |time| time.falling(blossoms)));
            let mut leaves = Vec::new();
            for plant in self.plants[..trees]
                .iter()
                .filter(|plant| plant.palette / TINTS == kind && plant.is_seen && rate > 0.0)
                .take(MOST_SHEDDING)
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
            let looseness = foliage.phase(season, 0.5);
            let looseness =
                looseness.turned.max(settings.season.falling as f32) * looseness.leafiness().sqrt();
            for pull in shot.touches.pulls.iter().filter(|_| kind == 0) {
                falling::shake(
                    &self.plants[..trees],
                    &self.land,
                    pull,
                    Loose::Leaves(looseness),
                    wind,
                    &mut leaves,
                );
            }
            if shot.refinement == 0.0 {
                self.add_loose(leaves, Spray::of(foliage), palette);
            }
        }
        let mut flakes = Vec::new();
        for pull in &shot.touches.pulls {
            falling::shake(
                &self.plants[..trees],
                &self.land,
                pull,
                Loose::Snow(self.shading.snow),
                wind,
                &mut flakes,
            );
        }
        let palette = Palette::snow();
        self.add_loose(
            flakes,
            Spray { shape: LeafShape::Round, width: 1.0, area: palette.area, droop: 0.0 },
            palette,
        );
    }

    /// Gives fallen leaves the length of a living tree's own. Returns the share of a full carpet that it has leaves for.
    fn fit_litter(&mut self) -> f32 {
        let (trees, scale) = (&self.plants[..self.own_trees], self.land.scale);
        // A leaf shows half its area from a typical side.
        let leaf_area: f32 =
            trees.iter().map(|tree| 2.0 * tree.mesh.areas[0] * (tree.scale * scale).powi(2)).sum();
        let leaf_length = trees[0].mesh.leaf_length * trees[0].scale * scale;
        if leaf_length > 0.0 {
            self.land.litter_length = self.land.litter_length.min(leaf_length);
        }
        (leaf_area / (FULL_LITTER_AREA * self.land.crown.x.powi(2))).min(1.0)
    }

    /// They are in ground space.
    fn add_loose(&mut self, leaves: Vec<LeafTexels>, spray: Spray, palette: Palette) {
        if !leaves.is_empty() {
            let mesh = Mesh { leaves, spray: Some(spray), ..Mesh::empty() }.finished();
            let loose = Placed::new(mesh.into(), self.land.to_view(Vec3A::ZERO), self.land.scale.recip());
            self.plants.push(Placed { palette: self.palettes.len(), ..loose });
            self.palettes.push(palette);
        }
    }

    /// The share of its size that is left to what is at a point. Twin of `presence` in `shaders/volume/plant.wgsl`.
    pub fn presence(&self, point: Vec3A) -> f32 {
        let distance = 1.0 - self.camera.seen(point).z * self.fading.x;
        smoothstep(NEAR.0, NEAR.1, distance * self.fading.y)
            * smoothstep(FAR.1, FAR.0, distance * self.fading.z)
    }

    /// Outside it, nothing has any presence.
    pub fn slab(&self) -> Slab {
        let ends =
            [FAR.1 / self.fading.z, NEAR.0 / self.fading.y].map(|distance| (1.0 - distance) / self.fading.x);
        Slab {
            axis: self.camera.axes.z_axis,
            ends: if self.fading.x > 0.0 { ends } else { [f32::MIN, f32::MAX] },
        }
    }

    /// Whether the sun, the moon or the stars can be in the picture.
    pub fn shows_lights(&self) -> bool {
        let reach = (self.camera.half.length() * self.camera.inverse_distance).atan() + 0.2;
        self.land.has_lights
            && (self.shading.night > 0.0 || -self.camera.axes.z_axis.dot(self.shading.to_light) > reach.cos())
    }

    /// About how many the camera and the sun draw in one frame.
    pub fn triangles(&self) -> usize {
        let of = |pick: &Pick| match pick.kind.grid() {
            Some([sides, rows]) => (2 * sides * rows) as usize,
            None if pick.kind == select::Kind::Faces => pick.count as usize,
            None => (2 * pick.kind.quads() * pick.count) as usize,
        };
        let [seen, cast] = self.picks.each_ref().map(|picks| picks.iter().map(of).sum::<usize>());
        let is_once = |pick: &&Pick| pick.kind == select::Kind::Twigs && self.blur == 0.0;
        let once: usize = self.picks[0].iter().filter(is_once).map(of).sum();
        (seen - once + 2 * mesh::meshlet::ITEMS * self.grass.len()) * self.quality.passes as usize
            + once
            + cast
    }
}
