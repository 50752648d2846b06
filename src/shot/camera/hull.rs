//! What a tree sweeps out as the camera goes round it, and the view that holds that.

use glam::{DVec2, DVec3, FloatExt, UVec2, Vec3, Vec3Swizzles};

use super::View;
use super::eye::Eye;
use crate::figure::Figure;
use crate::motion::wind::Wind;
use crate::plant::growth::extent::{BoundingSphere, bounding_spheres};
use crate::plant::growth::recursive::spatial::SpatialPose;
use crate::plant::growth::recursive::stem::RestAndPosed;
use crate::scene::settings::Style;
use crate::world::POT;

const RINGS: usize = 24;
/// The share of the picture that a fitted hull may fill.
const FILLED: f64 = 0.97;
const BUDGET: usize = 3000;

/// A stack of discs about one upright axis, in scene units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hull {
    /// Where the axis stands: x and z.
    pub axis: DVec2,
    pub bottom: f64,
    pub top: f64,
    radii: [f64; RINGS],
}

/// Balls that hold a figure in a wind. A flat one has none.
pub fn balls(figure: &Figure, wind: &Wind, seed: u64) -> Vec<(DVec3, f64)> {
    let Some(spatial) = figure.spatial() else { return Vec::new() };
    let (spatial, unit) = (SpatialPose { wind, ..spatial }, figure.plan.root_size);
    let root = spatial.root(seed).reframed(RestAndPosed::default(), unit.recip());
    let grain = 0.05 * f64::from(figure.subtrees.about(&spatial, &root)[0].spread).min(30.0);
    let mut balls = vec![(DVec3::ZERO, 0.0)];
    bounding_spheres(
        &spatial,
        &figure.subtrees,
        &root,
        grain,
        BUDGET,
        |BoundingSphere { center, radius, .. }| {
            if center.is_finite() && radius.is_finite() {
                let lowest = if spatial.habit.is_grounded { radius } else { f32::MIN };
                balls.push((
                    center.max(Vec3::new(f32::MIN, lowest, f32::MIN)).as_dvec3() * unit,
                    f64::from(radius) * unit,
                ));
            }
        },
    );
    balls
}

/// The corners of a box about a figure that has volume.
pub fn box_at_rest(figure: &Figure, seed: u64) -> Option<[DVec3; 2]> {
    let traced = figure.plan.trace().filter(|trace| trace.has_volume).map(|trace| trace.bounds);
    traced.or_else(|| box_around(&balls(figure, &Wind::STILL, seed)))
}

fn box_around(balls: &[(DVec3, f64)]) -> Option<[DVec3; 2]> {
    let low = balls.iter().map(|(center, radius)| center - radius).reduce(DVec3::min)?;
    Some([low, balls.iter().map(|(center, radius)| center + radius).reduce(DVec3::max)?])
}

impl Hull {
    pub fn around(balls: &[(DVec3, f64)]) -> Option<Self> {
        let [low, high] = box_around(balls)?;
        let top = high.y.max(low.y + 1e-6 * low.distance(high));
        let mut hull = Self { axis: low.midpoint(high).xz(), bottom: low.y, top, radii: [0.0; RINGS] };
        for (center, radius) in balls {
            let ring = |y: f64| (((y - low.y) / (top - low.y) * RINGS as f64) as usize).min(RINGS - 1);
            let reach = center.xz().distance(hull.axis) + radius;
            for widest in &mut hull.radii[ring(center.y - radius)..=ring(center.y + radius)] {
                *widest = widest.max(reach);
            }
        }
        Some(hull)
    }

    /// They are evenly spaced from the ground to the top.
    pub fn of_discs(axis: DVec2, top: f64, radii: &[f64]) -> Self {
        Self { axis, bottom: 0.0, top, radii: std::array::from_fn(|ring| radii[ring * radii.len() / RINGS]) }
    }

    pub fn lerp(&self, other: &Self, share: f64) -> Self {
        Self {
            axis: self.axis.lerp(other.axis, share),
            bottom: self.bottom.lerp(other.bottom, share),
            top: self.top.lerp(other.top, share),
            radii: std::array::from_fn(|ring| self.radii[ring].lerp(other.radii[ring], share)),
        }
    }

    pub fn radius(&self) -> f64 {
        self.radii.into_iter().fold(0.0, f64::max)
    }

    /// The larger of its height and its width.
    pub fn size(&self) -> f64 {
        (self.top - self.bottom).max(2.0 * self.radius())
    }

    pub fn corners(&self) -> [DVec3; 2] {
        [(-1.0, self.bottom), (1.0, self.top)]
            .map(|(side, y)| (self.axis + side * self.radius()).extend(y).xzy())
    }

    /// The view that holds it at every turn, with a margin, and with room for ground under it.
    pub fn fitted(&self, eye: Eye, size: UVec2, style: &Style) -> View {
        let is_grounded = style.ground.w > 0.0;
        let tall = self.top - self.bottom;
        let margin = if is_grounded { 0.07 * tall } else { 0.0 };
        let room = DVec2::new(f64::from(size.x) / f64::from(size.y), 1.0) * FILLED / 2.0;
        let mut rim = vec![DVec3::Y * (self.bottom - margin)];
        for (ring, radius) in self.radii.iter().enumerate() {
            for step in 0..=12 {
                let (x, z) = (f64::from(step) * std::f64::consts::PI / 12.0).sin_cos();
                let heights = [ring, ring + 1].map(|edge| self.bottom + tall * edge as f64 / RINGS as f64);
                rim.extend(heights.map(|y| DVec3::new(x * radius, y, z * radius)));
            }
        }
        for step in (0..=12).filter(|_| style.pot.w > 0.0) {
            let (x, z) = (f64::from(step) * std::f64::consts::PI / 12.0).sin_cos();
            let reach = f64::from(POT.x) * self.size() + self.axis.length();
            rim.extend(
                [0.0, -f64::from(POT.z) * self.size() - margin / 2.0]
                    .map(|y| DVec3::new(x * reach, y, z * reach)),
            );
        }
        let (mut middle, mut height) = (self.bottom + tall / 2.0, tall);
        // The height decides how low the eye may go, and that decides the height.
        for round in 0..6 {
            let eye = if is_grounded { eye.above_ground(middle / height) } else { eye };
            let axes = Eye { turn: 0.0, ..eye }.axes().transpose();
            let seen = rim.iter().map(|point| axes * (*point - DVec3::Y * middle));
            let needs = seen.fold(DVec3::ZERO, |most, point| {
                most.max(
                    DVec3::new(point.x / room.x, point.y / room.y, -point.y / room.y)
                        + point.z * eye.inverse_distance,
                )
            });
            height = needs.max_element().max(1e-200);
            if round < 5 {
                middle += 0.2 * (needs.y - needs.z) * eye.tilt.cos();
            }
        }
        if is_grounded {
            // In a tall picture, the spare room goes to the sky.
            middle +=
                0.25 * (height - 1.3 * tall).max(0.0) * eye.tilt.cos().powi(8) * f64::from(size.y > size.x);
        }
        View {
            anchor: std::sync::Arc::default(),
            center: DVec2::new(self.axis.x, middle),
            z: self.axis.y,
            height,
        }
    }
}
