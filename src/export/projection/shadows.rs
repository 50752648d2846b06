//! A shadow map that is rasterised on the CPU, with leaves as discs and wood as capsules. It is warped
//! radially, so that its texels are finest at its centre.

use std::f32::consts::PI;

use glam::{Vec2, Vec3A, Vec4};

use super::lod::{EPSILON, lod_weight};
use crate::motion::smoothstep;
use crate::render::volume::meshlet::{DrawKind, VisibleMeshlet};
use crate::world::World;
use crate::world::instance::Instance;
use crate::world::mesh::{
    foliage::LeafTexels,
    wood::{SegmentTexels, WIDEST_PX},
};
use crate::world::view::{SunView, Viewpoint};

/// The number of PCF taps, which lie on a Vogel spiral.
const TAPS: u8 = 12;
const GOLDEN_ANGLE_RADIANS: f32 = 2.4;
/// The least radius of the PCF kernel.
const FILTER_RADIUS_TEXELS: f32 = 0.7;
/// The depth bias against shadow acne.
const BIAS_TEXELS: f32 = 1.2;
/// The fraction of the map's radius within which lookups are trusted.
const USABLE_RADIUS: f32 = 0.95;
/// Casters shrink to nothing between this fraction of `SunView::reach` and the whole of it.
const CASTER_FADE_START: f32 = 0.4;

pub struct ShadowMap {
    sun: SunView,
    /// Row-major. Each texel holds the greatest height of a caster, measured along the direction to the sun.
    heights: Vec<f32>,
}

impl ShadowMap {
    pub fn new(world: &World, casters: &[VisibleMeshlet]) -> Self {
        let sun = world.sun;
        let mut shadows = Self { sun, heights: vec![f32::MIN; (sun.side * sun.side) as usize] };
        for meshlet in casters {
            let plant = &world.plants[meshlet.plant as usize];
            for (index, weight) in meshlet.items() {
                match meshlet.kind {
                    DrawKind::Leaves => shadows.leaf(world, plant, &plant.mesh.leaves[index], weight),
                    DrawKind::Faces => shadows.triangle(
                        plant.mesh.faces[index]
                            .map(|texels| plant.point(texels.bone as usize, texels.point.into(), 1.0)),
                    ),
                    _ => shadows.limb(world, plant, &plant.mesh.wood[index]),
                }
            }
        }
        shadows
    }

    /// A point's offset from the map's centre, in the plane of the map and before warping.
    fn offset(&self, point: Vec3A) -> Vec2 {
        (self.sun.axes.transpose() * (point - self.sun.center)).truncate()
    }

    /// A point's position in texels, and its height.
    fn project(&self, point: Vec3A) -> (Vec2, f32) {
        let (offset, SunView { focus, radius, side, axes, .. }) = (self.offset(point), self.sun);
        let warped = offset / radius * (focus + radius) / (focus + offset.length());
        ((warped + 1.0) * side as f32 / 2.0, point.dot(axes.z_axis))
    }

    /// Texels per unit at a point: the geometric mean of the warp's radial and tangential scales.
    fn texels_per_unit(&self, point: Vec3A) -> f32 {
        let SunView { focus, radius, side, .. } = self.sun;
        let spread = focus + self.offset(point).length();
        side as f32 / 2.0 * (focus + radius) / (radius * spread) * (focus / spread).sqrt()
    }

    /// The pixels per unit by which culling chose the LOD of a caster at a point.
    fn lod_scale(&self, plant: &Instance, point: Vec3A) -> f32 {
        self.sun.scales(point, 0.0)[0] * plant.lod_bias
    }

    /// The texels that a unit of a plant's mesh covers at a point, after fading with distance.
    fn caster_scale(&self, world: &World, plant: &Instance, point: Vec3A) -> f32 {
        let fade = smoothstep(1.0, CASTER_FADE_START, point.dot(self.sun.axes.z_axis) / self.sun.reach);
        self.texels_per_unit(point) * plant.scale * world.distance_fade(point) * fade
    }

    /// Rasterises a box. `height` takes a texel's centre, and returns the caster's height if it covers that.
    fn fill(&mut self, low: Vec2, high: Vec2, height: impl Fn(Vec2) -> Option<f32>) {
        let side = self.sun.side;
        let [low, high] = [low, high + 1.0].map(|corner| corner.as_uvec2().min(glam::UVec2::splat(side)));
        for (x, y) in (low.y..high.y).flat_map(|y| (low.x..high.x).map(move |x| (x, y))) {
            let index = (y * side + x) as usize;
            let caster = height(Vec2::new(x as f32, y as f32) + 0.5).unwrap_or(f32::MIN);
            self.heights[index] = self.heights[index].max(caster);
        }
    }

    /// Draws a leaf as a disc of its mean projected area, times `weight`.
    fn leaf(&mut self, world: &World, plant: &Instance, texels: &LeafTexels, weight: f32) {
        let (center, palette) = (plant.center(texels), &world.palettes[plant.palette]);
        let area = texels.extent(palette.area).area
            * weight
            * palette.at(texels.tint).1.leafiness()
            * plant.distance_fade;
        let ((middle, height), radius) =
            (self.project(center), (area / PI).sqrt() * self.caster_scale(world, plant, center));
        self.fill(middle - radius, middle + radius, |texel| {
            (texel.distance(middle) < radius).then_some(height)
        });
    }

    fn limb(&mut self, world: &World, plant: &Instance, texels: &SegmentTexels) {
        let ends = [0, 1].map(|end| {
            plant.point(
                texels.bone.into(),
                Vec4::from(texels.ends[end]).truncate(),
                f32::from(texels.at[end]) / 255.0,
            )
        });
        let lod_scale = self.lod_scale(plant, ends[0]) * plant.scale * plant.twig_lod_bias;
        let share = texels.share(lod_scale / self.sun.thresholds.twig_px, plant.mesh.limb_radius);
        let weight = lod_weight(texels.lod_rank, share + EPSILON);
        let scale = self.caster_scale(world, plant, ends[0]) * plant.distance_fade;
        let radii =
            texels.ends.map(|end| end[3] * scale).map(|radius| (radius * weight).min(radius.max(WIDEST_PX)));
        let ([(base, low), (tip, high)], widest) =
            (ends.map(|end| self.project(end)), radii[0].max(radii[1]));
        self.fill(base.min(tip) - widest, base.max(tip) + widest, |texel| {
            let share =
                ((texel - base).dot(tip - base) / (base.distance_squared(tip) + EPSILON)).clamp(0.0, 1.0);
            let is_within = texel.distance(base.lerp(tip, share)) < radii[0] + (radii[1] - radii[0]) * share;
            is_within.then_some(low + (high - low) * share)
        });
    }

    fn triangle(&mut self, corners: [Vec3A; 3]) {
        let [(a, first), (b, second), (c, third)] = corners.map(|corner| self.project(corner));
        self.fill(a.min(b).min(c), a.max(b).max(c), |texel| {
            let shares =
                Vec3A::from([(b, c), (c, a), (a, b)].map(|(from, to)| (to - from).perp_dot(texel - from)))
                    / (b - a).perp_dot(c - a);
            shares.cmpge(Vec3A::ZERO).all().then(|| shares.dot(Vec3A::new(first, second, third)))
        });
    }

    /// The fraction of an ellipse about a point that the sun reaches, by PCF. Returns `None` outside the map.
    pub fn sunlit(&self, point: Vec3A, [along, across]: [Vec3A; 2]) -> Option<f32> {
        let (bias, side) = (BIAS_TEXELS / self.texels_per_unit(point), self.sun.side as usize);
        let tap = |tap: u8| {
            let radius = ((f32::from(tap) + 0.5) / f32::from(TAPS)).sqrt();
            let offset = Vec2::from_angle(GOLDEN_ANGLE_RADIANS * f32::from(tap)) * radius;
            let (texel, height) = self.project(point + along * offset.x + across * offset.y);
            let [x, y] = (texel + FILTER_RADIUS_TEXELS * offset.perp())
                .to_array()
                .map(|index| (index as usize).min(side - 1));
            f32::from(height + bias >= self.heights[y * side + x])
        };
        let is_inside = (2.0 * self.project(point).0 / side as f32 - 1.0).length() < USABLE_RADIUS;
        is_inside.then(|| (0..TAPS).map(tap).sum::<f32>() / f32::from(TAPS))
    }
}
