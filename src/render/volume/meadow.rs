//! Paints what lies on the ground: clumps of grass, and fallen leaves.
//!
//! Each cell of a quadtree holds one of each. A cell is divided while it is large on screen, so their number
//! follows the pixels, and the finest grow out of the ground as the eye nears them.

use glam::{Vec2, Vec3, Vec3A, Vec3Swizzles};

use super::daylight::albedo;
use super::instances::{Batch, Sheet};
use super::land::Land;
use super::pictures::GRASS;
use super::shadow::Shadow;
use super::sight::Sight;
use super::tuft::VARIANTS;
use crate::hash::{self, Purpose};
use crate::motion::wind::{FLUTTERS, Joint};
use crate::motion::{season, smoothstep};
use crate::shot::stage::Stage;

/// The height of a clump at a `ground.grass` of 1, and the width of a patch of leaves, in tree sizes.
const CLUMP: f32 = 0.014;
const PATCH: f32 = 0.045;
/// Clumps fade out between these heights, as shares of the picture's.
const SMALLEST: (f32, f32) = (0.006, 0.0105);
/// The ground is covered about so many times over.
const LAYERS: f32 = 2.6;

struct Meadow<'a> {
    sights: &'a [Sight<'a>],
    stage: &'a Stage,
    land: &'a Land,
    shadow: &'a Shadow,
    grass: f32,
    litter: f32,
    /// The larger of a clump and a patch.
    size: f32,
}

fn sheds(sight: &Sight) -> bool {
    let is_spring = sight.spatial.season.is_some_and(|time| (0.2..0.5).contains(&time));
    sight
        .figure
        .plan
        .foliage()
        .is_some_and(|foliage| !foliage.is_evergreen && (!is_spring || foliage.blossom.is_some()))
}

pub fn paint(sights: &[Sight], stage: &Stage, land: &Land, shadow: &Shadow, batch: &mut Batch) {
    let (sight, ground) = (&sights[0], &sights[0].shot.settings.ground);

    let blossoms = sight.figure.plan.foliage().is_some_and(|foliage| foliage.blossom.is_some());
    let seasonal = sight
        .spatial
        .season
        .filter(|_| sights.iter().any(sheds))
        .map_or(0.0, |time| season::litter(time, blossoms));
    let bare = smoothstep(0.8, 0.2, sight.snow);
    let (grass, litter) = (CLUMP * ground.grass as f32 * bare, seasonal.max(ground.litter as f32) * bare);
    if land.has_ground()
        && land.pot.w == 0.0
        && grass + litter > 0.0
        && sight.has_tufts
        && sight.tree_size < 1e3
    {
        let size = grass.max(if litter > 0.0 { 0.35 * PATCH } else { 0.0 });
        let meadow = Meadow { sights, stage, land, shadow, grass, litter, size };
        meadow.divide(Vec2::ZERO, 64.0, 1, 1.0, batch);
        // It grows taller about the trunk, where nothing grazes.
        for hash in (0..48).map(|index| hash::child(2, index)) {
            let out = Vec2::from_angle(6.3 * hash::unit(hash, Purpose::Gnarl) as f32)
                * land.foot
                * (1.1 + 1.3 * hash::unit(hash, Purpose::Fall) as f32);
            meadow.clump(Vec3::new(out.x, 0.0, out.y), hash, 1.15 * (60.0 * land.foot).min(1.0), 0.1, batch);
        }
    }
}

impl Meadow<'_> {
    /// The cell reaches `reach` from its middle each way.
    fn divide(&self, middle: Vec2, reach: f32, hash: u64, weight: f32, batch: &mut Batch) {
        let sight = &self.sights[0];
        let ground = |place: Vec2| Vec3::new(place.x, self.stage.terrain.rise(place), place.y);
        let (center, radius) =
            (self.land.seen(ground(middle)), (1.5 * reach + 2.0 * self.size) * sight.tree_size);
        let nearest = self.size * sight.tree_size * sight.scale(center.z + radius) / sight.px;
        if nearest < SMALLEST.0 || !sight.shows(center, radius) {
            return;
        }
        let random = |purpose| hash::signed(hash, purpose) as f32;
        let foot = ground(middle + Vec2::new(random(Purpose::Angle), random(Purpose::Bow)) * reach);
        // How steeply the eye looks down on it decides how much ground a clump hides.
        let steepness = self.land.steepness(ground(middle));
        self.clump(foot, hash, weight, steepness, batch);
        let crowding =
            2.2 * self.size * self.size * sight.coarseness.max(1.0) / (4.0 * reach * reach * steepness);
        let finer = weight * smoothstep(LAYERS / 2.0, LAYERS / 6.0, crowding);
        for quarter in (0..4).filter(|_| finer > 0.0) {
            let side = Vec2::new((quarter & 1) as f32, (quarter >> 1) as f32) - 0.5;
            let hash = hash::child(hash, quarter);
            // They come one after another.
            let weight = (3.0 * finer - 2.0 * hash::unit(hash, Purpose::Delay) as f32).min(1.0);
            if weight > 0.0 {
                self.divide(middle + side * reach, reach / 2.0, hash, weight, batch);
            }
        }
    }

    fn clump(&self, foot: Vec3, hash: u64, weight: f32, steepness: f32, batch: &mut Batch) {
        let (sight, land) = (&self.sights[0], self.land);
        let base = land.seen(foot);
        let (px, (near, far)) = (sight.tree_size * sight.scale(base.z), sight.presence(base.z));
        let alpha =
            smoothstep(SMALLEST.0, SMALLEST.1, self.size * px / sight.px / sight.coarseness.clamp(1.0, 1.4))
                * near
                * far
                * land.ground.w;
        let pixel = base.truncate() * sight.scale(base.z) + sight.middle;
        if alpha == 0.0
            || (pixel + 3.0 * self.size * px).min_element() < 0.0
            || (pixel - 3.0 * self.size * px).cmpgt(sight.region).any()
        {
            return;
        }
        let unit = |purpose| hash::unit(hash, purpose) as f32;
        let light = sight.daylight.ground(self.shadow.light(land, foot));
        let haziness = sight.haziness(base.z);
        // It is nearer than its foot, so that the ground does not cut it.
        let depths =
            [sight.depth(base.z + 0.15 * sight.tree_size * f32::from(self.stage.terrain.relief > 0.0)); 2];
        let mut add =
            |start: Vec2, axis: Vec2, across: [f32; 2], shades: [Vec3A; 2], column: u8, variants: u32| {
                let (colors, detail) = (
                    shades.map(|shade| sight.shown(shade * light, haziness, alpha)),
                    ((hash >> 8) as u32 % variants) as u8,
                );
                batch.add(
                    base.z + if column == GRASS { 0.0 } else { 0.05 * sight.tree_size },
                    Sheet {
                        base: start.into(),
                        axis: axis.into(),
                        across,
                        depths,
                        colors,
                        kind: Sheet::TUFT,
                        detail,
                        fullness: column,
                        shape: 0,
                    },
                );
            };

        let shedder = &self.sights[(hash >> 40) as usize % self.sights.len()];
        let shedder = if sheds(shedder) { shedder } else { sight };
        let beneath = if sight.shot.settings.forest.count > 0 {
            1.0
        } else {
            smoothstep(1.7, 0.6, foot.xz().length() / land.crown.max(1e-6))
        };
        let fallen = (6.0 * (0.85 * self.litter * beneath - unit(Purpose::Presence))).clamp(0.0, 1.0)
            * f32::from(sheds(shedder));
        if fallen > 0.0 {
            let (color, width) = (shedder.fallen(unit(Purpose::Tint)).0, PATCH * px * weight * fallen);
            let axis = Vec2::Y * width * steepness.max(0.3);
            add(
                pixel - 0.1 * axis,
                axis,
                [width, 6.3 * unit(Purpose::Roll)],
                [0.5 * color, 1.5 * color],
                shedder.kind,
                VARIANTS,
            );
        }
        if self.grass > 0.0 {
            let wind = sight.spatial.wind;
            let joint = Joint {
                hash,
                level: 0,
                downwind: (0.45 * foot.dot(wind.along_ground())).clamp(-2.5, 2.5),
                direction: Vec2::Y,
                log_smallness: 0.0,
            };
            let (stream, flutter) = wind.stream(joint);
            let swing = sight.flutters[hash as usize % FLUTTERS].x * flutter;
            let lean = 1.2 * (sight.turn * Vec3A::from(stream)).x
                + 0.16 * swing
                + 0.3 * (unit(Purpose::Snake) - 0.5);
            let wave = (foot.xz() * Vec2::new(5.3, 3.1) + foot.zx() * 2.3).map(f32::sin).element_product();
            let height = self.grass
                * px
                * weight
                * (1.0 - 0.6 * fallen)
                * (0.6 + 0.7 * unit(Purpose::Length) + 0.25 * wave);
            let color = albedo(land.ground)
                * Vec3A::ONE
                    .lerp(Vec3A::new(1.5, 1.2, 1.05), unit(Purpose::Tint).powi(2) - 0.25 + 0.3 * wave);
            let axis = Vec2::new(lean, 1.0).normalize() * height;
            add(
                pixel - 0.1 * axis,
                axis,
                [2.3 * height, 0.25 * swing],
                [0.42 * color, 1.6 * color],
                GRASS,
                2 * VARIANTS,
            );
        }
    }
}
