//! How the camera and the sun see view space, which has the scene's axes, the point that is looked at as its origin,
//! and the view's height there as its unit.

use glam::{Mat3A, Vec2, Vec3A};

use super::level::Thresholds;

/// Nothing is drawn nearer than this share of the way to the origin.
const NEAR_SHARE: f32 = 0.01;
/// An orthographic view is so many of its heights deep, each way.
const ORTHOGRAPHIC_DEPTH: f32 = 2000.0;

pub trait Viewpoint: Sync {
    /// Whether any of a ball can be seen, or cast a shadow that can.
    fn sees(&self, center: Vec3A, radius: f32) -> bool;
    /// The most pixels that a unit covers within a ball, and the fewest.
    fn scales(&self, center: Vec3A, radius: f32) -> [f32; 2];
    /// About the most pixels that a unit covers in the part of a ball that can be seen.
    fn closeness(&self, center: Vec3A, radius: f32) -> f32 {
        self.scales(center, radius)[0]
    }
    /// It rises away from the viewer.
    fn depth(&self, point: Vec3A) -> f32;
    fn thresholds(&self) -> Thresholds;
}

/// What lies between two planes across an axis.
#[derive(Clone, Copy)]
pub struct Slab {
    pub axis: Vec3A,
    pub ends: [f32; 2],
}

impl Slab {
    pub fn meets(self, center: Vec3A, radius: f32) -> bool {
        let along = self.axis.dot(center);
        along + radius > self.ends[0] && along - radius < self.ends[1]
    }
}

#[derive(Clone, Copy, Debug)]
pub struct CameraView {
    /// Its columns point right, up and back.
    pub axes: Mat3A,
    /// 0 if it is orthographic.
    pub inverse_distance: f32,
    /// The picture's height in samples, and half its sides in heights.
    pub px: f32,
    pub half: Vec2,
    /// The corners of the part that is drawn, in heights from the middle.
    pub window: [Vec2; 2],
    pub thresholds: Thresholds,
}

impl CameraView {
    pub fn seen(&self, point: Vec3A) -> Vec3A {
        Vec3A::new(self.axes.x_axis.dot(point), self.axes.y_axis.dot(point), self.axes.z_axis.dot(point))
    }

    /// Samples for a unit at this z.
    pub fn scale(&self, z: f32) -> f32 {
        self.px / (1.0 - z * self.inverse_distance).max(NEAR_SHARE)
    }

    /// In samples from the middle of the picture, with y up.
    pub fn project(&self, point: Vec3A) -> Vec2 {
        let seen = self.seen(point);
        seen.truncate() * self.scale(seen.z)
    }

    pub fn toward_eye(&self, point: Vec3A) -> Vec3A {
        (self.axes.z_axis - point * self.inverse_distance).normalize_or(Vec3A::Y)
    }

    /// With all of the picture as its window.
    pub fn whole(self) -> Self {
        Self { window: [-self.half, self.half], ..self }
    }
}

impl Viewpoint for CameraView {
    fn sees(&self, center: Vec3A, radius: f32) -> bool {
        let (seen, [low, high]) = (self.seen(center), self.window);
        let distance = 1.0 - seen.z * self.inverse_distance;
        let slack = |side: Vec2| {
            (1.0 + side * side * self.inverse_distance.powi(2)).sqrt() * radius
                + 2.0 * distance.abs() / self.px
        };
        (seen.truncate() - high * distance).cmple(slack(high)).all()
            && (low * distance - seen.truncate()).cmple(slack(low)).all()
            && distance + radius * self.inverse_distance > NEAR_SHARE
            && (self.inverse_distance > 0.0 || seen.z.abs() - radius < ORTHOGRAPHIC_DEPTH)
    }

    fn scales(&self, center: Vec3A, radius: f32) -> [f32; 2] {
        [radius, -radius].map(|nearer| self.scale(self.axes.z_axis.dot(center) + nearer))
    }

    fn closeness(&self, center: Vec3A, radius: f32) -> f32 {
        let distance = (self.axes.z_axis - center * self.inverse_distance).length();
        let depth = distance / (1.0 + (self.half * self.inverse_distance).length_squared()).sqrt();
        self.scales(center, radius)[0]
            .min(self.px / (depth - radius * self.inverse_distance).max(0.3 * depth))
    }

    fn depth(&self, point: Vec3A) -> f32 {
        -self.axes.z_axis.dot(point)
    }

    fn thresholds(&self) -> Thresholds {
        self.thresholds
    }
}

/// One shadow map holds a disc of any size, as its texels grow with their distance from the middle.
#[derive(Clone, Copy, Debug)]
pub struct SunView {
    /// The last points at the sun.
    pub axes: Mat3A,
    pub center: Vec3A,
    pub radius: f32,
    /// At this distance from the middle, texels are nearly three times as wide.
    pub focus: f32,
    pub side: u32,
    /// Nothing further toward the sun than this casts a shadow.
    pub reach: f32,
    pub thresholds: Thresholds,
}

impl SunView {
    fn aside(&self, point: Vec3A) -> Vec2 {
        Vec2::new(self.axes.x_axis.dot(point - self.center), self.axes.y_axis.dot(point - self.center))
    }

    pub fn stretch(&self) -> f32 {
        (self.focus + self.radius) / self.radius
    }

    /// From -1 to 1.
    pub fn place(&self, point: Vec3A) -> Vec2 {
        self.aside(point) * self.stretch() / (self.focus + self.aside(point).length())
    }
}

impl Viewpoint for SunView {
    fn sees(&self, center: Vec3A, radius: f32) -> bool {
        self.aside(center).length() - radius < self.radius
            && self.axes.z_axis.dot(center) - radius < self.reach
    }

    fn scales(&self, center: Vec3A, radius: f32) -> [f32; 2] {
        let distance = self.aside(center).length();
        [-radius, radius].map(|further| {
            let spread = self.focus + (distance + further).max(0.0);
            self.stretch() * self.side as f32 / (2.0 * spread * (spread / self.focus).sqrt())
        })
    }

    fn depth(&self, point: Vec3A) -> f32 {
        -self.axes.z_axis.dot(point)
    }

    fn thresholds(&self) -> Thresholds {
        self.thresholds
    }
}
