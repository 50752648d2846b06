//! The centre line of a limb, as a cubic polynomial curve.

use glam::{DQuat, DVec3};

use crate::motion::wind::tangent;

/// A cubic that starts at the origin: the factors of t, t² and t³, for t from 0 to 1.
#[derive(Clone, Copy, Debug, Default)]
pub struct Curve(pub [DVec3; 3]);

impl Curve {
    /// The curve that lies `bow·t·(1 − t) + snake·t·(1 − t)·(1 − 2t)` off its chord.
    pub fn new(chord: DVec3, bow: DVec3, snake: DVec3) -> Self {
        Self([chord + bow + snake, -bow - 3.0 * snake, 2.0 * snake])
    }

    /// The cubic Bézier curve from the origin with these three further control points.
    pub fn bezier([first, second, end]: [DVec3; 3]) -> Self {
        Self([3.0 * first, 3.0 * second - 6.0 * first, end + 3.0 * (first - second)])
    }

    #[inline]
    pub fn at(&self, t: f64) -> DVec3 {
        (self.0[0] + (self.0[1] + self.0[2] * t) * t) * t
    }

    pub fn tangent(&self, t: f64) -> DVec3 {
        self.0[0] + (2.0 * self.0[1] + 3.0 * t * self.0[2]) * t
    }

    pub fn chord(&self) -> DVec3 {
        self.0[0] + self.0[1] + self.0[2]
    }

    /// The magnitude of the second derivative at `t`. A parameter interval of length `s` lies up to `s² / 8` times this
    /// off its chord.
    pub fn bending(&self, t: f64) -> f64 {
        (2.0 * self.0[1] + 6.0 * t * self.0[2]).length()
    }

    /// The part of the curve from 0 to `t`, reparametrised from 0 to 1.
    pub fn until(&self, t: f64) -> Self {
        Self([self.0[0] * t, self.0[1] * t * t, self.0[2] * t * t * t])
    }

    pub fn map(&self, linear: impl Fn(DVec3) -> DVec3) -> Self {
        Self(self.0.map(linear))
    }
}

/// The rotation about `axis` by its length in radians, with the same approximation of the angle as `wind::rotation`.
#[inline]
pub fn rotation(axis: DVec3) -> DQuat {
    let radians = axis.length();
    if radians < 1e-12 {
        return DQuat::IDENTITY;
    }
    let part = axis * (tangent(radians / 2.0) / radians);
    DQuat::from_xyzw(part.x, part.y, part.z, 1.0).normalize()
}

/// No limb curves through more radians than this.
pub const MAX_BEND: f32 = 2.1;

/// A limb that curves through `bend` radians lies `bow·t·(1 − t)` lengths beside its chord.
pub fn bow(bend: f32) -> f64 {
    tangent(f64::from(bend) / 2.0)
}
