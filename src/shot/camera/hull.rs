//! Frames a 3D figure. The figure is bounded by a solid of revolution about a vertical axis, so one fitted view holds
//! it from every azimuth and the framing stays still while the camera orbits.

use glam::{DVec2, DVec3, FloatExt, UVec2, Vec3Swizzles};

use super::View;
use super::eye::OrbitCamera;
use crate::environment::POT;
use crate::scene::settings::Style;
use crate::shot::bounds::Bounds;

/// The number of discs in a hull.
const RINGS: usize = 24;
/// The fraction of the picture's width or height that a fitted hull may fill.
const FILL_FRACTION: f64 = 0.97;

/// The bounds of a figure's whole motion, which the fitted view frames.
#[derive(Clone, Copy)]
pub struct Extent {
    pub bounds: Bounds,
    /// `None` for a flat figure.
    pub hull: Option<Hull>,
}

/// A bounding volume: a stack of equally thick discs about one vertical axis, in scene units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hull {
    /// The x and z coordinates of the axis.
    pub axis: DVec2,
    pub bottom: f64,
    pub top: f64,
    /// The discs' radii, from bottom to top.
    radii: [f64; RINGS],
}

/// The minimum and maximum corners of the box about spheres, which are given as centre and radius.
pub fn box_around(spheres: &[(DVec3, f64)]) -> Option<[DVec3; 2]> {
    let low = spheres.iter().map(|(center, radius)| center - radius).reduce(DVec3::min)?;
    Some([low, spheres.iter().map(|(center, radius)| center + radius).reduce(DVec3::max)?])
}

impl Hull {
    /// The hull that encloses spheres given as centre and radius. `None` if there are none.
    pub fn around(spheres: &[(DVec3, f64)]) -> Option<Self> {
        let [low, high] = box_around(spheres)?;
        let top = high.y.max(low.y + 1e-6 * low.distance(high));
        let mut hull = Self { axis: low.midpoint(high).xz(), bottom: low.y, top, radii: [0.0; RINGS] };
        for (center, radius) in spheres {
            let ring = |y: f64| (((y - low.y) / (top - low.y) * RINGS as f64) as usize).min(RINGS - 1);
            let reach = center.xz().distance(hull.axis) + radius;
            for widest in &mut hull.radii[ring(center.y - radius)..=ring(center.y + radius)] {
                *widest = widest.max(reach);
            }
        }
        Some(hull)
    }

    /// Resamples `radii`, which are evenly spaced from the ground (y = 0) to `top`.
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

    /// The larger of the hull's height and diameter.
    pub fn size(&self) -> f64 {
        (self.top - self.bottom).max(2.0 * self.radius())
    }

    /// The minimum and maximum corners of the hull's bounding box.
    pub fn corners(&self) -> [DVec3; 2] {
        [(-1.0, self.bottom), (1.0, self.top)]
            .map(|(side, y)| (self.axis + side * self.radius()).extend(y).xzy())
    }

    /// The view that frames the hull from every azimuth, with a margin, and with room for any ground or pot under it.
    /// `size` is the picture's size in pixels.
    pub fn fitted(&self, eye: OrbitCamera, size: UVec2, style: &Style) -> View {
        let is_grounded = style.ground.w > 0.0;
        let span_y = self.top - self.bottom;
        let margin = if is_grounded { 0.07 * span_y } else { 0.0 };
        let limit = DVec2::new(f64::from(size.x) / f64::from(size.y), 1.0) * FILL_FRACTION / 2.0;
        // Points on the hull's surface, relative to its axis. By symmetry, the half with x >= 0 is enough.
        let mut rim = vec![DVec3::Y * (self.bottom - margin)];
        for (ring, radius) in self.radii.iter().enumerate() {
            for step in 0..=12 {
                let (x, z) = (f64::from(step) * std::f64::consts::PI / 12.0).sin_cos();
                let heights = [ring, ring + 1].map(|edge| self.bottom + span_y * edge as f64 / RINGS as f64);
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
        let (mut middle, mut height) = (self.bottom + span_y / 2.0, span_y);
        // Fixed-point iteration: the view's height limits how low the camera may tilt, and the tilt changes the
        // height that is needed.
        for iteration in 0..6 {
            let eye = if is_grounded { eye.above_ground(middle / height) } else { eye };
            let axes = OrbitCamera { turn: 0.0, ..eye }.axes().transpose();
            let in_view = rim.iter().map(|point| axes * (*point - DVec3::Y * middle));
            // The view heights that keep every point inside the frustum's side, top and bottom planes.
            let needs = in_view.fold(DVec3::ZERO, |most, point| {
                most.max(
                    DVec3::new(point.x / limit.x, point.y / limit.y, -point.y / limit.y)
                        + point.z * eye.inverse_distance,
                )
            });
            height = needs.max_element().max(1e-200);
            if iteration < 5 {
                // Move the look-at point to balance the top and bottom margins.
                middle += 0.2 * (needs.y - needs.z) * eye.tilt.cos();
            }
        }
        if is_grounded {
            // In a portrait picture, most of the spare height goes to the sky.
            middle +=
                0.25 * (height - 1.3 * span_y).max(0.0) * eye.tilt.cos().powi(8) * f64::from(size.y > size.x);
        }
        View {
            anchor: std::sync::Arc::default(),
            center: DVec2::new(self.axis.x, middle),
            z: self.axis.y,
            height,
        }
    }
}
