//! The tree as the sun sees it at this moment, from which the ground takes its shadow.

use glam::{DVec3, Vec2, Vec3, Vec4};

use super::land::Land;
use super::setting::Setting;
use super::survey::Sight;
use crate::figure::volume::extent::puffs;
use crate::figure::volume::stance::Stance;
use crate::figure::volume::stem::Place;
use crate::frame::shot::Shot;

pub const SIDE: usize = 256;
const BUDGET: usize = 1500;

#[derive(Default)]
pub struct Shadow {
    /// The share of the sun that passes, row by row. Empty if no shadow is in view.
    pub texels: Vec<u8>,
    /// Each gives a coordinate in the texels, from 0 to 1, of a point whose unit is the hull's size.
    pub axes: [Vec4; 2],
    /// Left, bottom, right and top of all the ground that is darkened, in pixels.
    pub bounds: Vec4,
    depths: Vec<f32>,
}

impl Shadow {
    /// The share of the sun that reaches a point whose unit is the hull's size.
    pub fn passed(&self, point: Vec3) -> f32 {
        let [column, row] =
            self.axes.map(|axis| ((axis.dot(point.extend(1.0)) * SIDE as f32) as usize).min(SIDE - 1));
        f32::from(self.texels[row * SIDE + column]) / 255.0
    }

    pub fn cast(&mut self, shot: &Shot, setting: &Setting, sight: &Sight, land: &Land) {
        self.texels.clear();
        let (hull, sun) = (&setting.hull, setting.sun.with_y(setting.sun.y.max(0.03)).normalize());
        let (unit, floor) = (hull.size(), land.floor());
        let [low, high] = hull.corners().map(|corner| (corner / unit).as_vec3());
        let corners = (0..8).map(|corner| {
            Vec3::select(glam::BVec3::new(corner & 1 > 0, corner & 2 > 0, corner & 4 > 0), low, high)
        });
        let darkened = corners.clone().flat_map(|corner| {
            [
                corner - sun * ((corner.y - floor) / sun.y),
                (1.4 * corner).with_y(0.0),
                (1.4 * corner).with_y(floor),
            ]
        });
        self.bounds = on_screen(setting, sight, darkened.map(|point| point.as_dvec3() * unit));
        if !land.has_ground()
            || shot.progress <= 0.0
            || self.bounds.x >= self.bounds.z
            || self.bounds.y >= self.bounds.w
        {
            return;
        }
        let across = sun.cross(Vec3::Y).normalize_or(Vec3::X);
        self.axes = [across, across.cross(sun)].map(|axis| {
            let (least, most) = corners.clone().fold((f32::MAX, f32::MIN), |(least, most), corner| {
                (least.min(corner.dot(axis)), most.max(corner.dot(axis)))
            });
            (axis.extend(-least) / (most - least).max(0.01)) * 0.94 + Vec4::W * 0.03
        });

        let stance = Stance { refinement: 0.0, renewal: 0.0, eye: None, ..sight.stance };
        let root = stance.root(shot.seed).reframed(Place::default(), unit.recip());
        let scale = Vec2::from(self.axes.map(|axis| axis.truncate().length())) * SIDE as f32;
        self.depths.clear();
        self.depths.resize(SIDE * SIDE, 0.0);
        let grain = 4.5 / f64::from(scale.max_element());
        puffs(&stance, &shot.figure.crowns, &root, grain * stance.stature.max(0.3), BUDGET, |puff| {
            let center =
                Vec2::from(self.axes.map(|axis| axis.dot(puff.center.extend(1.0)))) * SIDE as f32 - 0.5;
            let reach = (1.4 * puff.radius * scale).clamp(Vec2::splat(1.3), Vec2::splat(20.0));
            let reach = reach.max(Vec2::splat(
                (0.8 * grain as f32 * scale.max_element()).min(puff.area / puff.radius.max(1e-9) * scale.x),
            ));
            // The factor is one over the volume under the bell.
            let peak = 0.88 * puff.area * scale.element_product() / reach.element_product();
            let span = |axis: usize| {
                ((center[axis] - reach[axis]).ceil() as usize).max(1)
                    ..((center[axis] + reach[axis] + 1.0) as usize).min(SIDE - 1)
            };
            let bell = |texel: usize, axis: usize| {
                (1.0 - ((texel as f32 - center[axis]) / reach[axis]).powi(2)).max(0.0).powi(2)
            };
            for row in span(1) {
                let peak = peak * bell(row, 1);
                for column in span(0) {
                    self.depths[row * SIDE + column] += peak * bell(column, 0);
                }
            }
        });
        // Near enough to an exponential, and far cheaper.
        self.texels.extend(self.depths.iter().map(|depth| (255.4 / (1.0 + 0.25 * depth).powi(4)) as u8));
    }
}

/// The part of the region that holds these points, which are in scene units.
fn on_screen(setting: &Setting, sight: &Sight, points: impl Iterator<Item = DVec3>) -> Vec4 {
    let (mut low, mut high) = (Vec2::MAX, Vec2::MIN);
    for point in points {
        let seen = sight.view((point - setting.center) / setting.height.max(1e-9 * setting.hull.size()));
        if setting.eye.remoteness(seen.z.into()) < 0.05 {
            return Vec4::new(
                0.0,
                0.0,
                sight.region.x,
                super::land::horizon(setting, sight).clamp(0.0, sight.region.y),
            );
        }
        let px = seen.truncate() * sight.scale(seen.z) + sight.middle;
        (low, high) = (low.min(px), high.max(px));
    }
    Vec4::from((low.max(Vec2::ZERO).floor(), high.min(sight.region).ceil()))
}
