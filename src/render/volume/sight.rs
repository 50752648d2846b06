//! How one kind of tree is seen in one frame: projection, distance, light and colour.

use glam::{DMat3, DVec3, Mat3A, Vec2, Vec3, Vec3A};

use super::daylight::{self, Daylight, exposed, packed};
use super::sky;
use super::specimen::Specimen;
use crate::figure::Figure;
use crate::motion::smoothstep;
use crate::motion::wind::FLUTTERS;
use crate::plant::growth::recursive::spatial::SpatialPose;
use crate::plant::growth::recursive::stem::Stem;
use crate::render::detail::Detail;
use crate::render::region::Region;
use crate::shot::Shot;
use crate::shot::camera::eye::Eye;
use crate::shot::stage::{self, Stage, immersion};
use crate::world::forest::HORIZON;

/// What is nearer than this share of the way to the point looked at has shrunk away, and from here it is whole.
pub const NEAR: (f32, f32) = (0.42, 0.72);
/// An endless tree fades into the distance between these multiples of that way.
pub const FAR: (f32, f32) = (1.9, 3.4);
/// An orthographic view is so many of its heights deep, each way.
const DEEPEST: f32 = 2000.0;

/// The grain is this share of the picture's height, but from and to so many pixels.
const GRAIN: (f32, f32, f32) = (1.0 / 37.0, 1.7, 26.0);
/// So many pixels of that height do not count, as a small picture can afford to be more exact.
const SMALL_PICTURE: f32 = 120.0;

/// The optical depth of a tree's size of air, at a `ground.haze` of 1.
pub const MIST: f32 = 0.16;
/// In tree sizes. Twin of `NEARBY` in `shaders/land.wgsl`.
pub const NEARBY: f32 = 4.0;
const PALETTE: usize = 32;

/// All that the walk and the painters share. Stems are in view space's unit and from its origin, but not turned.
pub struct Sight<'a> {
    pub shot: &'a Shot,
    pub figure: &'a Figure,
    pub spatial: SpatialPose<'a>,
    pub eye: Eye,
    /// From the scene's axes to the view's.
    pub turn: Mat3A,
    exact_turn: DMat3,
    pub inverse_distance: f32,
    distance: f32,
    /// The sky's opacity.
    has_air: f32,
    /// The colour of the air, in sRGB.
    pub haze: Vec3A,
    /// The picture's height in pixels, where its middle lies in the region, and the region's size.
    pub px: f32,
    pub middle: Vec2,
    pub region: Vec2,
    /// Half the picture's sides, in heights.
    pub half: Vec2,
    /// The side in pixels under which tufts are merged.
    pub grain: f32,
    pub coarseness: f32,
    /// Multiplies the shares under which foliage counts as hidden. Small pictures can afford to draw more of it,
    /// and large ones are for print.
    pub thrift: f32,
    pub has_tufts: bool,
    pub is_endless: bool,
    pub daylight: Daylight,
    pub specimen: &'a Specimen,
    /// Its index, which is also that of its tufts.
    pub kind: u8,
    /// Of the scene's own tree, in view space.
    pub tree_size: f32,
    mist: f32,
    pub snow: f32,
    /// The share of their summer's shade that crowns cast, and how much neighbours shade their lower parts.
    thickness: f32,
    pub crowding: f32,
    pub immersion: f32,
    /// Multiplies distances before they fade: 0 until the view is deep in the crown.
    shallowness: f32,
    pub flutters: [Vec2; FLUTTERS],
    /// The leaves' albedo and alpha, by tint.
    pub palette: [(Vec3A, f32); PALETTE],
}

impl<'a> Sight<'a> {
    pub fn new(shot: &'a Shot, stage: &'a Stage, kind: usize, region: Region, detail: Detail) -> Self {
        let (eye, size) = (stage.eye, shot.size.as_vec2());
        let (settings, specimen) = (&shot.settings, &stage.specimens[kind]);
        let own = shot.spatial().expect("a shot with a setting has volume");
        let spatial = specimen.figure.spatial().map_or(own, |other| SpatialPose {
            plan: other.plan,
            habit: other.habit,
            tiers: other.tiers,
            ..own
        });
        let (air, foliage) = (sky::gradient(settings), spatial.plan.foliage());
        let forest = &settings.forest;
        // On its way into a crown, a dive has the whole picture full of leaves.
        let entry =
            smoothstep(0.0, 0.3, shot.refinement as f32) * smoothstep(6.0, 4.0, shot.refinement as f32);
        let exact_turn = eye.axes().transpose();
        let turn = Mat3A::from(exact_turn.as_mat3());

        let tint = |index: usize| {
            foliage
                .map(|foliage| foliage.color_in(spatial.season, index as f32 / (PALETTE - 1) as f32))
                .unwrap_or_default()
        };
        Self {
            shot,
            figure: &specimen.figure,
            spatial: SpatialPose {
                eye: (shot.refinement > 0.0).then(|| (eye.axes().z_axis * eye.distance(), eye.distance())),
                ..spatial
            },
            eye,
            turn,
            exact_turn,
            inverse_distance: eye.inverse_distance as f32,
            distance: eye.distance() as f32,
            has_air: shot.settings.style.background.last().map_or(0.0, |color| color.w),
            haze: Vec3A::from_vec4(air.at(1.0)),
            px: size.y,
            middle: region.middle_of(shot.size).as_vec2(),
            region: region.size.as_vec2(),
            half: size / size.y / 2.0,
            grain: (GRAIN.0 * (size.y - SMALL_PICTURE)).clamp(GRAIN.1, GRAIN.2)
                * (detail.coarseness as f32).powf(0.6),
            coarseness: detail.coarseness as f32,
            thrift: (0.3 + 0.7 * smoothstep(200.0, 600.0, size.y) * smoothstep(2200.0, 1400.0, size.y))
                * (detail.coarseness as f32).clamp(1.0 + 0.8 * entry, 2.8),
            has_tufts: detail.has_tufts,
            is_endless: spatial.renewal < 0.0,
            daylight: Daylight::new(
                turn * Vec3A::from(stage.sun),
                turn.y_axis,
                stage::sun(&settings.light).y,
                super::land::color(settings),
            ),
            specimen,
            kind: kind as u8,
            tree_size: (stage.hull.size() / stage.height).min(1e15) as f32,
            mist: MIST * settings.ground.haze as f32,
            snow: stage::snow(settings),
            thickness: foliage
                .map_or(1.0, |foliage| 0.15 + 0.85 * foliage.phase(spatial.season, 0.5).leafiness()),
            crowding: (forest.count as f32 / 30.0).min(1.0) * (0.45 / forest.spacing as f32).powi(2).min(1.0),
            immersion: immersion(&spatial),
            shallowness: smoothstep(0.0, 3.0, -spatial.renewal as f32),
            flutters: shot.wind.flutters(),
            palette: std::array::from_fn(|index| (daylight::albedo(tint(index)), tint(index).w)),
        }
    }

    #[inline]
    pub fn view(&self, point: DVec3) -> Vec3A {
        (self.exact_turn * point).as_vec3a()
    }

    /// Pixels for a unit of view space at this z.
    #[inline]
    pub fn scale(&self, z: f32) -> f32 {
        self.px / (1.0 - z * self.inverse_distance).max(0.04 * NEAR.0)
    }

    /// What the depth buffer holds for this z.
    #[inline]
    pub fn depth(&self, z: f32) -> f32 {
        if self.inverse_distance > 0.0 {
            0.03 * NEAR.0 / self.px * self.scale(z)
        } else {
            0.5 + z * (0.5 / DEEPEST)
        }
    }

    /// How the depth changes for each pixel nearer than this z.
    pub fn slope(&self, z: f32) -> f32 {
        if self.inverse_distance > 0.0 {
            self.depth(z) * self.inverse_distance / self.px
        } else {
            0.5 / DEEPEST / self.px
        }
    }

    /// What is left of the size of what the eye is about to pass, and of the opacity of what is far off.
    #[inline]
    pub fn presence(&self, z: f32) -> (f32, f32) {
        let relative_distance =
            if self.is_endless { 1.0 - z / self.distance } else { 1.0 - z * self.inverse_distance };
        // Until the view is well inside the crown, its far side stays, and so does more of what is near.
        let near = smoothstep(NEAR.0, NEAR.1, relative_distance * (2.2 - 1.2 * self.immersion));
        (
            near,
            if self.is_endless {
                smoothstep(FAR.1, FAR.0, relative_distance * self.shallowness)
            } else {
                1.0
            },
        )
    }

    /// The share in which the air's colour replaces that of what is at this z.
    #[inline]
    pub fn haziness(&self, z: f32) -> f32 {
        let endless = 0.4 * smoothstep(0.7 * FAR.0, FAR.1, (1.0 - z / self.distance) * self.shallowness);
        // Twin of `mistiness` in `shaders/land.wgsl`.
        let thickness = self.mist * (self.sizes_off(z) - 1.2).max(0.0);
        self.has_air * endless.max(1.0 - (1.0 + 0.5 * thickness).powi(-2))
    }

    /// How far off this z is, in tree sizes. From afar, what is looked at still counts as near.
    #[inline]
    fn sizes_off(&self, z: f32) -> f32 {
        (self.distance / self.tree_size).min(NEARBY) - z / self.tree_size
    }

    /// The share of a tree of the forest that is left at this z, as the eye nears it or it fades far off.
    pub fn standing(&self, z: f32) -> f32 {
        let near = if self.inverse_distance > 0.0 {
            smoothstep(0.45, 0.7, (self.distance - z) / self.tree_size)
        } else {
            1.0
        };
        near * smoothstep(HORIZON.1, HORIZON.0, self.sizes_off(z))
    }

    /// The albedo and the alpha of a leaf or a petal that has left its twig. It keeps the colour that it had.
    pub fn fallen(&self, tint: f32) -> (Vec3A, f32) {
        let shed =
            self.spatial.season.map(|time| if (0.2..0.5).contains(&time) { 0.3 } else { time.max(0.9) });
        let color =
            self.figure.plan.foliage().map(|foliage| foliage.color_in(shed, tint)).unwrap_or_default();
        (daylight::albedo(color), color.w)
    }

    /// From light to what the GPU reads.
    #[inline]
    pub fn shown(&self, light: Vec3A, haziness: f32, alpha: f32) -> [u8; 4] {
        packed(exposed(light).lerp(self.haze, haziness), alpha)
    }

    /// Whether a ball of view space can show in the picture.
    #[inline]
    pub fn shows(&self, center: Vec3A, radius: f32) -> bool {
        let slant = self.half * self.inverse_distance;
        let beside = center.truncate().abs() - self.half + slant * center.z;
        beside.cmple((1.0 + slant * slant).sqrt() * radius + 2.0 / self.px).all()
            && self.presence(center.z - radius).0 > 0.0
            && self.presence(center.z + radius).1 > 0.0
            && (self.inverse_distance > 0.0 || center.z.abs() - radius < DEEPEST)
    }

    /// The optical depth toward the sun, and the share of the sky, at a place on a stem.
    #[inline]
    pub fn light(&self, stem: &Stem, unit_base: Vec3) -> Vec2 {
        let Vec2 { x: depth, y: sky } = self.specimen.lighting.at(unit_base);
        // A sapling's crown is thinner than the grown one, whose light it takes.
        let youth = (0.3 + 0.7 * stem.stature as f32) * self.thickness;
        let under = self.crowding * self.thickness * (1.0 - unit_base.y / self.specimen.top).max(0.0);
        let whole =
            Vec2::new(depth * youth + 0.9 * under, (1.0 - (1.0 - sky) * youth) * (1.0 - 0.35 * under));
        // However a dive turns, it stays in sunlight.
        let exposure = stem.exposure / (1.0 + stem.exposure.abs());
        let among = Vec2::new((0.25 - 0.75 * exposure.x).max(0.0), 0.7 + 0.25 * exposure.y);
        whole.lerp(among, self.immersion)
    }

    /// Of the grid of light, in a tree whose root has size 1.
    pub fn cell(&self) -> f32 {
        self.specimen.lighting.cell()
    }
}
