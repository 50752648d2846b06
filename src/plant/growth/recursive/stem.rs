//! One use of a rule, placed in space.

use glam::{DQuat, DVec3, Vec3};

use crate::plant::beam::Swing;
use crate::rules::curve::Curve;

/// A place that the walk knows twice: as it is, and as it would be grown and still.
///
/// Order, detail and light go by the second, so the wind makes none of them flicker.
#[derive(Clone, Copy, Debug, Default)]
pub struct RestAndPosed {
    pub now: DVec3,
    pub rest: DVec3,
}

/// A limb. Its space has the scene's axes, and whatever origin and unit the walk began with.
#[derive(Clone, Copy, Debug)]
pub struct Stem {
    pub base: RestAndPosed,
    pub curve: Curve,
    pub rest_curve: Curve,
    /// At rest, with y along the chord.
    pub frame: DQuat,
    /// The axis about which it curves at rest, times the radians.
    pub bend: DVec3,
    /// How the wind has turned its base, and how much more it turns the tip.
    pub sway: DQuat,
    pub flex: DVec3,
    pub swing: Swing,
    /// At rest. It has `swell` of that now.
    pub size: f64,
    pub swell: f64,
    /// The logarithm of the size at rest over the root's.
    pub log_size: f64,
    /// The width of lines over the size.
    pub girth: f64,
    /// Where its base lies at rest and its size, in a tree whose root has size 1.
    pub unit_base: Vec3,
    pub unit_size: f64,
    /// The height of the ground.
    pub floor: f64,
    /// Its tree's size over the grown one's.
    pub stature: f64,
    pub hash: u64,
    pub rule: u32,
    pub level: u32,
    /// How many generations follow it. A fraction is one that is coming out.
    pub remaining: f64,
    /// The logarithm of how much finer than in the grown tree the twigs are here.
    pub refinement: f64,
    /// The place in the gradient at its base and its tip.
    pub tones: [f32; 2],
    /// Moves its leaves along their colours. Each fork adds to it, so whole boughs differ.
    pub tint: f32,
}

impl Stem {
    #[inline]
    pub fn point(&self, at: f64) -> DVec3 {
        let point = self.base.now + self.curve.at(at);
        point.with_y(point.y.max(self.floor))
    }

    pub fn place(&self, at: f64) -> RestAndPosed {
        RestAndPosed { now: self.point(at), rest: self.base.rest + self.rest_curve.at(at) }
    }

    pub fn unit_point(&self, at: f64) -> Vec3 {
        self.unit_base + (self.rest_curve.at(at) * (self.unit_size / self.size)).as_vec3()
    }

    pub fn lot(&self) -> f32 {
        (self.hash >> 41) as f32 / (1 << 23) as f32
    }

    /// The same limb in a space whose origin is `origin` and whose unit is `1 / zoom`.
    pub fn reframed(&self, origin: RestAndPosed, zoom: f64) -> Self {
        Self {
            base: RestAndPosed {
                now: (self.base.now - origin.now) * zoom,
                rest: (self.base.rest - origin.rest) * zoom,
            },
            curve: self.curve.map(|factor| factor * zoom),
            rest_curve: self.rest_curve.map(|factor| factor * zoom),
            size: self.size * zoom,
            floor: (self.floor - origin.now.y) * zoom,
            ..*self
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::RestAndPosed;
    use crate::plant::samples::figure;

    #[test]
    fn a_reframed_stem_has_the_same_points_in_the_new_space() {
        let tree = figure("[tree]\nvolume = true\nbend = 40");
        let (stem, origin) = (tree.spatial().unwrap().root(0), DVec3::new(3.0, 50.0, -8.0));
        let moved = stem.reframed(RestAndPosed { now: origin, rest: origin }, 0.25);
        assert!(
            [0.0, 0.4, 1.0]
                .iter()
                .all(|at| moved.point(*at).distance((stem.point(*at) - origin) / 4.0) < 1e-12)
        );
    }
}
