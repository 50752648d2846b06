//! A frame's shadow map, drawn on the processor. Leaves, tufts and wood are discs in it.

use std::f32::consts::PI;

use glam::{Vec2, Vec3A, Vec4};

use super::{detail, lod_weight};
use crate::hash::{self, Purpose};
use crate::motion::smoothstep;
use crate::render::volume::cull::{DrawKind, VisibleMeshlet};
use crate::world::World;
use crate::world::instance::Instance;
use crate::world::mesh::{foliage::LeafTexels, wood::SegmentTexels};
use crate::world::spray::DENSITY;
use crate::world::view::{SunView, Viewpoint};

/// A point is tried at so many places, which spiral out over what it stands for.
const TAPS: u8 = 12;

pub struct Shadows {
    sun: SunView,
    /// By row and column, how far toward the sun the nearest caster is.
    heights: Vec<f32>,
}

impl Shadows {
    pub fn new(world: &World, casters: &[VisibleMeshlet]) -> Self {
        let sun = world.sun;
        let mut shadows = Self { sun, heights: vec![f32::MIN; (sun.side * sun.side) as usize] };
        for meshlet in casters {
            let plant = &world.plants[meshlet.plant as usize];
            for index in meshlet.first as usize..(meshlet.first + meshlet.count) as usize {
                match meshlet.kind {
                    DrawKind::Leaves => shadows.leaf(world, plant, &plant.mesh.leaves[index], false),
                    DrawKind::Tufts => shadows.leaf(world, plant, &plant.mesh.tufts[index], true),
                    DrawKind::Faces => shadows.triangle(
                        plant.mesh.faces[index]
                            .map(|own| plant.point(own.bone as usize, own.point.into(), 1.0)),
                    ),
                    _ => shadows.limb(world, plant, &plant.mesh.wood[index]),
                }
            }
        }
        shadows
    }

    /// Its place in texels, and its height.
    fn seen(&self, point: Vec3A) -> (Vec2, f32) {
        ((self.sun.place(point) + 1.0) * self.sun.side as f32 / 2.0, point.dot(self.sun.axes.z_axis))
    }

    fn scale(&self, point: Vec3A) -> f32 {
        self.sun.scales(point, 0.0)[0]
    }

    /// The share of its size with which what is at a point casts a shadow.
    fn distance_fade(&self, world: &World, point: Vec3A) -> f32 {
        world.distance_fade(point) * smoothstep(1.0, 0.4, self.seen(point).1 / self.sun.reach)
    }

    /// Offers each texel in a box, by its middle, to `height`.
    fn fill(&mut self, low: Vec2, high: Vec2, height: impl Fn(Vec2, usize) -> Option<f32>) {
        let side = self.sun.side;
        let [low, high] = [low, high + 1.0].map(|corner| corner.as_uvec2().min(glam::UVec2::splat(side)));
        for (x, y) in (low.y..high.y).flat_map(|y| (low.x..high.x).map(move |x| (x, y))) {
            let index = (y * side + x) as usize;
            let own = height(Vec2::new(x as f32, y as f32) + 0.5, index).unwrap_or(f32::MIN);
            self.heights[index] = self.heights[index].max(own);
        }
    }

    /// It has this area in texels, and covers the share `density` of where it lies.
    fn disc(&mut self, point: Vec3A, area: f32, density: f32) {
        let ((middle, height), radius) = (self.seen(point), (area / density / PI).sqrt());
        self.fill(middle - radius, middle + radius, |texel, index| {
            let chance = hash::unit(hash::child(height.to_bits().into(), index as u64), Purpose::LodRank);
            (texel.distance(middle) < radius && (chance as f32) < density).then_some(height)
        });
    }

    fn leaf(&mut self, world: &World, plant: &Instance, own: &LeafTexels, is_tuft: bool) {
        let (center, palette) = (plant.center(own), &world.palettes[plant.palette]);
        let (scale, limits) = (self.scale(center) * plant.scale, self.sun.thresholds);
        let detail = detail(plant, self.scale(center) * plant.lod_bias / limits.leaf_px);
        let kept = lod_weight(
            own.lod_rank,
            (plant.mesh.tuft_size * scale * plant.lod_bias / limits.tuft_px).powi(2),
        );
        let share = if is_tuft { (1.0 - detail) * kept } else { detail } * palette.at(own.tint).1.leafiness();
        let area = own.extent(palette.area).area * share * plant.distance_fade;
        self.disc(
            center,
            area * (scale * self.distance_fade(world, center)).powi(2),
            if is_tuft { DENSITY } else { 1.0 },
        );
    }

    fn limb(&mut self, world: &World, plant: &Instance, own: &SegmentTexels) {
        let ends = [0, 1].map(|end| {
            plant.point(own.bone.into(), Vec4::from(own.ends[end]).truncate(), f32::from(own.at[end]) / 255.0)
        });
        let scale = self.scale(ends[0]) * plant.scale;
        let weight = lod_weight(
            own.lod_rank,
            own.share(
                scale * plant.lod_bias * plant.twig_lod_bias / self.sun.thresholds.twig_px,
                plant.mesh.limb_radius,
            ) + 1e-9,
        );
        let radii =
            own.ends.map(|end| end[3] * scale * plant.distance_fade * self.distance_fade(world, ends[0]));
        let radii = radii.map(|radius| (radius * weight).min(radius.max(0.5)));
        let ([(base, low), (tip, high)], widest) = (ends.map(|end| self.seen(end)), radii[0].max(radii[1]));
        self.fill(base.min(tip) - widest, base.max(tip) + widest, |texel, _| {
            let share =
                ((texel - base).dot(tip - base) / (base.distance_squared(tip) + 1e-9)).clamp(0.0, 1.0);
            let is_within = texel.distance(base.lerp(tip, share)) < radii[0] + (radii[1] - radii[0]) * share;
            is_within.then_some(low + (high - low) * share)
        });
    }

    fn triangle(&mut self, corners: [Vec3A; 3]) {
        let [(a, first), (b, second), (c, third)] = corners.map(|corner| self.seen(corner));
        self.fill(a.min(b).min(c), a.max(b).max(c), |texel, _| {
            let shares =
                Vec3A::from([(b, c), (c, a), (a, b)].map(|(from, to)| (to - from).perp_dot(texel - from)))
                    / (b - a).perp_dot(c - a);
            shares.cmpge(Vec3A::ZERO).all().then(|| shares.dot(Vec3A::new(first, second, third)))
        });
    }

    /// The share of an ellipse about a point that the sun reaches. `None` beyond the map.
    pub fn sunlit(&self, point: Vec3A, [along, across]: [Vec3A; 2]) -> Option<f32> {
        let (texel, side) = (self.scale(point).recip(), self.sun.side as usize);
        let tap = |tap: u8| {
            let place =
                Vec2::from_angle(2.4 * f32::from(tap)) * ((f32::from(tap) + 0.5) / f32::from(TAPS)).sqrt();
            let (seen, height) = self.seen(point + along * place.x + across * place.y);
            let [x, y] = (seen + 0.7 * place.perp()).to_array().map(|index| (index as usize).min(side - 1));
            f32::from(height + 1.2 * texel >= self.heights[y * side + x])
        };
        (self.sun.place(point).length() < 0.95).then(|| (0..TAPS).map(tap).sum::<f32>() / f32::from(TAPS))
    }
}
