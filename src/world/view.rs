//! The projections of the camera and of the sun's shadow map, with the bounding-sphere tests for culling and LOD.
//!
//! Both work in "view space", which here is not rotated with the camera: it has the scene's axes, its origin is the
//! point that the camera looks at, and its unit is the height of the view at that point.

use glam::{Mat3A, Vec2, Vec3A};

use super::level::Thresholds;

/// Distance of the near plane, as a fraction of the camera's distance from the origin. Must match `NEAR_SHARE` in the
/// shaders.
pub const NEAR_SHARE: f32 = 0.01;
/// Depth range of an orthographic view on each side of the origin, in view heights. Must match `ORTHOGRAPHIC_DEPTH` in
/// the shaders.
const ORTHOGRAPHIC_DEPTH: f32 = 2000.0;

/// What culling and LOD need from a projection. A "pixel" is a sample for the camera, and a shadow map texel for the
/// sun.
pub trait Viewpoint: Sync {
    /// Conservative culling test: whether any part of the sphere may be visible, or may cast a visible shadow.
    fn may_see(&self, center: Vec3A, radius: f32) -> bool;
    /// The `[greatest, least]` number of pixels per unit within the sphere.
    fn scales(&self, center: Vec3A, radius: f32) -> [f32; 2];
    /// Estimates the greatest number of pixels per unit in the visible part of the sphere. It never exceeds `scales`.
    fn visible_px_per_unit(&self, center: Vec3A, radius: f32) -> f32 {
        self.scales(center, radius)[0]
    }
    /// The unit vector from a point toward the camera or the sun.
    fn toward_viewer(&self, point: Vec3A) -> Vec3A;
    /// Depth for sorting, which increases away from the viewer.
    fn depth(&self, point: Vec3A) -> f32;
    fn thresholds(&self) -> Thresholds;
}

/// The region between two parallel planes.
#[derive(Clone, Copy)]
pub struct Slab {
    /// The planes' unit normal.
    pub axis: Vec3A,
    /// The planes' positions along `axis`, lowest first.
    pub ends: [f32; 2],
}

impl Slab {
    /// Whether the sphere intersects the slab.
    pub fn meets(self, center: Vec3A, radius: f32) -> bool {
        let along = self.axis.dot(center);
        along + radius > self.ends[0] && along - radius < self.ends[1]
    }
}

/// A perspective or orthographic camera that looks at the origin.
#[derive(Clone, Copy, Debug)]
pub struct CameraView {
    /// The camera's orientation. The columns point right, up and back toward the camera.
    pub axes: Mat3A,
    /// The reciprocal of the camera's distance from the origin, or 0 for an orthographic camera.
    pub inverse_distance: f32,
    /// Height of the whole image, in samples.
    pub px: f32,
    /// Half the image's width and height, in image heights.
    pub half: Vec2,
    /// Lower and upper corner of the region being rendered, such as a tile, in image heights from the centre.
    pub window: [Vec2; 2],
    pub thresholds: Thresholds,
}

impl CameraView {
    /// Rotates a point into the camera's axes. The origin stays the same, and z points toward the camera.
    pub fn in_camera_axes(&self, point: Vec3A) -> Vec3A {
        Vec3A::new(self.axes.x_axis.dot(point), self.axes.y_axis.dot(point), self.axes.z_axis.dot(point))
    }

    /// Samples per unit at `z` along the camera's backward axis.
    pub fn scale(&self, z: f32) -> f32 {
        self.px / (1.0 - z * self.inverse_distance).max(NEAR_SHARE)
    }

    /// Projects a point to the screen, in samples from the image's centre, with y up.
    pub fn project(&self, point: Vec3A) -> Vec2 {
        let seen = self.in_camera_axes(point);
        seen.truncate() * self.scale(seen.z)
    }

    /// A bit for each plane of the frustum that a sphere lies wholly outside of.
    fn planes_beyond(&self, center: Vec3A, radius: f32) -> u32 {
        let (seen, [low, high]) = (self.in_camera_axes(center), self.window);
        let distance = 1.0 - seen.z * self.inverse_distance;
        // How far outside a side plane of the frustum the centre may lie: the radius, plus two samples.
        let margin = |side: Vec2| {
            (1.0 + side * side * self.inverse_distance.powi(2)).sqrt() * radius
                + 2.0 * distance.abs() / self.px
        };
        let is_in_depth = distance + radius * self.inverse_distance > NEAR_SHARE
            && (self.inverse_distance > 0.0 || seen.z.abs() - radius < ORTHOGRAPHIC_DEPTH);
        (!(seen.truncate() - high * distance).cmple(margin(high))).bitmask()
            | (!(low * distance - seen.truncate()).cmple(margin(low))).bitmask() << 2
            | u32::from(!is_in_depth) << 4
    }

    /// The unit vector from `point` toward the camera.
    pub fn toward_eye(&self, point: Vec3A) -> Vec3A {
        (self.axes.z_axis - point * self.inverse_distance).normalize_or(Vec3A::Y)
    }
}

impl Viewpoint for CameraView {
    fn may_see(&self, center: Vec3A, radius: f32) -> bool {
        self.planes_beyond(center, radius) == 0
    }

    fn scales(&self, center: Vec3A, radius: f32) -> [f32; 2] {
        [radius, -radius].map(|nearer| self.scale(self.axes.z_axis.dot(center) + nearer))
    }

    fn visible_px_per_unit(&self, center: Vec3A, radius: f32) -> f32 {
        let distance = (self.axes.z_axis - center * self.inverse_distance).length();
        // A point at this distance from the camera is at its least depth in a corner of the picture.
        let depth = distance / (1.0 + (self.half * self.inverse_distance).length_squared()).sqrt();
        self.scales(center, radius)[0]
            .min(self.px / (depth - radius * self.inverse_distance).max(0.3 * depth))
    }

    fn toward_viewer(&self, point: Vec3A) -> Vec3A {
        self.toward_eye(point)
    }

    fn depth(&self, point: Vec3A) -> f32 {
        -self.axes.z_axis.dot(point)
    }

    fn thresholds(&self) -> Thresholds {
        self.thresholds
    }
}

/// Where shadows can be seen.
#[derive(Clone, Copy, Debug)]
pub struct Receivers {
    pub camera: CameraView,
    /// No ground is lower than this.
    pub floor: f32,
}

impl Receivers {
    /// Keeps the length of a shadow finite under a sun on the horizon.
    const MIN_SUN_SINE: f32 = 0.01;

    /// Conservative culling test of the capsule that a sphere's shadow fills on its way down to the ground.
    fn may_see_shadow(&self, center: Vec3A, radius: f32, to_sun: Vec3A) -> bool {
        let length = (center.y + radius - self.floor).max(0.0) / to_sun.y.max(Self::MIN_SUN_SINE);
        self.camera.planes_beyond(center, radius)
            & self.camera.planes_beyond(center - to_sun * length, radius)
            == 0
    }
}

/// The sun's orthographic view, for a single radially warped shadow map. Texels grow with their distance from the
/// centre, so one map covers a disc of any size without cascades. Must match the shader function `shadow_coords`.
#[derive(Clone, Copy, Debug)]
pub struct SunView {
    /// The map's orientation. The z column points at the sun.
    pub axes: Mat3A,
    pub center: Vec3A,
    /// Radius of the disc about `center` that the map covers.
    pub radius: f32,
    /// Distance from the centre at which texels are nearly three times as wide as at the centre.
    pub focus: f32,
    /// Side of the map, in texels.
    pub side: u32,
    /// Nothing that is further than this from the origin, toward the sun, casts a shadow.
    pub reach: f32,
    /// The part of the map that is drawn, as the signs of its x and y. A sign of 0 takes in both halves.
    pub part: Vec2,
    /// If set, only what can cast a shadow into this camera's view is drawn.
    pub receivers: Option<Receivers>,
    pub thresholds: Thresholds,
}

impl SunView {
    /// A point's offset from the centre in the plane of the map, before warping.
    fn offset(&self, point: Vec3A) -> Vec2 {
        Vec2::new(self.axes.x_axis.dot(point - self.center), self.axes.y_axis.dot(point - self.center))
    }

    /// The factor that puts the rim of the disc at the edge of the map after warping.
    pub fn stretch(&self) -> f32 {
        (self.focus + self.radius) / self.radius
    }
}

impl Viewpoint for SunView {
    fn may_see(&self, center: Vec3A, radius: f32) -> bool {
        let offset = self.offset(center);
        offset.length() - radius < self.radius
            && (offset * self.part).min_element() + radius >= 0.0
            && self.axes.z_axis.dot(center) - radius < self.reach
            && self
                .receivers
                .is_none_or(|receivers| receivers.may_see_shadow(center, radius, self.axes.z_axis))
    }

    fn scales(&self, center: Vec3A, radius: f32) -> [f32; 2] {
        let distance = self.offset(center).length();
        [-radius, radius].map(|further| {
            // The geometric mean of the warp's scales along the radius and across it.
            let spread = self.focus + (distance + further).max(0.0);
            self.stretch() * self.side as f32 / (2.0 * spread * (spread / self.focus).sqrt())
        })
    }

    fn toward_viewer(&self, _: Vec3A) -> Vec3A {
        self.axes.z_axis
    }

    fn depth(&self, point: Vec3A) -> f32 {
        -self.axes.z_axis.dot(point)
    }

    fn thresholds(&self) -> Thresholds {
        self.thresholds
    }
}
