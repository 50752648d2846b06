//! `Stem`, a node of a recursive 3D tree: one application of a branching rule, placed in space.

use glam::{DQuat, DVec3, Vec3};

use crate::plant::beam::Swing;
use crate::rules::curve::Curve;

/// A position in both the current pose (`now`) and the rest pose (`rest`: fully grown, with no wind).
///
/// Ordering, LOD and lighting use the rest pose, so that the wind makes none of them flicker.
#[derive(Clone, Copy, Debug, Default)]
pub struct RestAndPosed {
    pub now: DVec3,
    pub rest: DVec3,
}

/// One limb. Its coordinates have the scene's axes, and whatever origin and unit the traversal began with.
#[derive(Clone, Copy, Debug)]
pub struct Stem {
    pub base: RestAndPosed,
    /// The centre line in the current pose, relative to `base.now`.
    pub curve: Curve,
    /// The centre line in the rest pose, relative to `base.rest`.
    pub rest_curve: Curve,
    /// Orientation in the rest pose, with y along the chord.
    pub frame: DQuat,
    /// The limb's curvature at rest, as a rotation vector (axis times radians) from base to tip.
    pub bend: DVec3,
    /// The wind's rotation of the limb's base.
    pub sway: DQuat,
    /// The wind's further rotation from base to tip, as a rotation vector.
    pub flex: DVec3,
    /// The wind response that the limb passes on to its children.
    pub swing: Swing,
    /// Size in the rest pose. The current size is `size * swell`.
    pub size: f64,
    /// The fraction of its full size to which the limb has grown.
    pub swell: f64,
    /// The natural logarithm of the rest size over the root's.
    pub log_size: f64,
    /// Thickness factor: the limb's width is its rule's width times `girth` times its size.
    pub girth: f64,
    /// The base's rest position in unit space, where the tree's root has size 1.
    pub unit_base: Vec3,
    /// The rest size in unit space.
    pub unit_size: f64,
    /// The height of the ground, or negative infinity if there is none.
    pub floor: f64,
    /// The whole tree's current size over its final size.
    pub stature: f64,
    /// Hash of the seed and the path from the root. All of the limb's randomness derives from it.
    pub hash: u64,
    pub rule: u32,
    pub level: u32,
    /// How many generations (levels of branching) follow this limb. A fractional part is one that is still growing out.
    pub remaining: f64,
    /// The logarithm of how much finer the twigs are here than in the grown, unzoomed tree.
    pub refinement: f64,
    /// Positions in the trunk-to-tip colour gradient, at the base and at the tip.
    pub tones: [f32; 2],
    /// Offset of the limb's leaves in the leaf colour gradient. Each fork adds to it, so whole boughs differ.
    pub tint: f32,
}

impl Stem {
    /// The posed centre line at `at` (0 at the base, 1 at the tip), clamped to stay above the ground.
    #[inline]
    pub fn point(&self, at: f64) -> DVec3 {
        let point = self.base.now + self.curve.at(at);
        point.with_y(point.y.max(self.floor))
    }

    pub fn place(&self, at: f64) -> RestAndPosed {
        RestAndPosed { now: self.point(at), rest: self.base.rest + self.rest_curve.at(at) }
    }

    /// The rest centre line at `at`, in unit space.
    pub fn unit_point(&self, at: f64) -> Vec3 {
        self.unit_base + (self.rest_curve.at(at) * (self.unit_size / self.size)).as_vec3()
    }

    /// Uniform random in [0, 1). Stochastic LOD keeps the limbs with the lowest values.
    pub fn lod_rank(&self) -> f32 {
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
