//! Places the leaves of one twig of a recursive tree, in a golden-angle spiral (phyllotaxis). Leaves are numerous, so
//! they are computed in f32, and their random values come from a precomputed table.
//!
//! A strand is a string of leaves that hangs from a twig, as on a weeping willow. A generation is one level of
//! branching, and a stem's `refinement` is the logarithm of how much finer a zoom has made its twigs.

use std::f32::consts::TAU;
use std::sync::LazyLock;

use glam::{DVec3, Mat3A, Vec2, Vec3A};

use super::spatial::SpatialPose;
use super::stem::Stem;
use crate::hash::{self, Purpose};
use crate::motion::{air, smoothstep};
use crate::rules::curve::Curve;
use crate::rules::plan::foliage::Foliage;

/// The number of entries in the table of random values.
const TABLE_SIZE: usize = 2048;
/// The number of leaves on one side shoot.
pub const SHOOT_LEAVES: u32 = 6;

/// The random values for one leaf.
pub struct Draw {
    /// A point in the unit ball that perturbs the leaf's axis.
    pub stray: Vec3A,
    /// A point in the unit ball that perturbs the leaf's normal.
    pub lean: Vec3A,
    /// Cosine and sine of the azimuth about the twig. Each table entry is a golden angle on from the previous one.
    pub around: Vec2,
    /// Relative stalk length, from 0 to 1.
    pub reach: f32,
    /// Colour variation, from 0 to 1.
    pub tint: f32,
    /// Size variation, from -1 to 1.
    pub size: f32,
}

static TABLE: LazyLock<Vec<Draw>> = LazyLock::new(|| {
    let draw = |index: usize| {
        let unit = |slot: u64| hash::unit(hash::child(index as u64, slot), Purpose::Tint) as f32;
        // A uniform random point in the unit ball, from the three random numbers that start at `slot`.
        let bounding_sphere = |slot: u64| {
            let height = 2.0 * unit(slot) - 1.0;
            let ring = Vec2::from_angle(TAU * unit(slot + 1)) * (1.0 - height * height).sqrt();
            Vec3A::new(ring.x, height, ring.y) * unit(slot + 2).cbrt()
        };
        Draw {
            stray: bounding_sphere(0),
            lean: bounding_sphere(3),
            around: Vec2::from_angle((index as f64 * 2.399_963_229_728_653 % std::f64::consts::TAU) as f32),
            reach: unit(6).sqrt(),
            tint: unit(7),
            size: 2.0 * unit(9) - 1.0,
        }
    };
    (0..TABLE_SIZE).map(draw).collect()
});

/// The random values for leaf `index` of the twig with this hash.
#[inline]
pub fn draw(hash: u64, index: u32) -> &'static Draw {
    &TABLE[((hash >> 20) as usize).wrapping_add(index as usize) % TABLE_SIZE]
}

/// A leafy twig, from which any of its leaves can be computed by index. Positions are relative to the twig's base. The
/// first n leaves are spread evenly over the whole twig for any n, so LOD can truncate the list.
#[derive(Clone, Copy, Debug)]
pub struct Sprig {
    /// The curve that bears the leaves (the twig, or the strand that hangs from it): coefficients of t, t² and t³.
    pub line: [Vec3A; 3],
    /// The twig's axes.
    pub frame: Mat3A,
    pub up: Vec3A,
    /// The direction that leaves tend to face: up, and out of the crown.
    pub facing: Vec3A,
    /// The height from which the strand hangs, if the wind is to be applied later. Otherwise `f32::MIN`.
    pub top: f32,
    /// The length of a fully open leaf.
    pub length: f32,
    /// Leaf scale, from 0 to 1. It rises as leaves open, and falls as younger twigs take over bearing them.
    pub opening: f32,
    /// The leaves' mean position in the leaf colour gradient.
    pub tint: f32,
    pub hash: u64,
}

/// One leaf.
#[derive(Clone, Copy, Debug)]
pub struct Blade {
    /// Where the leaf's stalk starts along the sprig's line, from 0 to 1.
    pub at: f32,
    /// How far below `Sprig::top` the leaf hangs on its strand.
    pub hang: f32,
    pub base: Vec3A,
    /// Unit vector from the leaf's base to its tip.
    pub axis: Vec3A,
    /// Unit normal of the leaf's upper face.
    pub normal: Vec3A,
    pub length: f32,
}

impl SpatialPose<'_> {
    /// How far a stem's leaves are open, from 0 (it bears none) to 1.
    pub fn opening(stem: &Stem, foliage: &Foliage) -> f32 {
        // The twigs that a zoom adds are sparser, so up to two older generations keep their leaves.
        let deeper = (0.6 * (stem.refinement - 3.0)).clamp(0.0, 2.0);
        let start = 0.3 * hash::unit(!stem.hash, Purpose::Delay) as f32;
        smoothstep(start, start + 0.7, (f64::from(foliage.levels) + deeper - stem.remaining) as f32).sqrt()
    }

    /// The length of a stem's open leaves. Leaves on older wood are as large as those on the last twigs.
    pub fn leaf_length(&self, stem: &Stem, foliage: &Foliage) -> f64 {
        foliage.size_on(|| self.tiers.shrinkage(self.tiers.last))
            * stem.size
            * stem.swell
            * self.tiers.shrinkage_over(stem.remaining.max(0.0))
    }

    /// The stem's foliage, or `None` if it bears no leaves.
    pub fn sprig(&self, stem: &Stem, foliage: &Foliage) -> Option<Sprig> {
        let opening = Self::opening(stem, foliage);
        if opening == 0.0 || foliage.size == 0.0 {
            return None;
        }
        let line = if foliage.strand > 0.0 { self.strand(stem, foliage, opening) } else { stem.curve };
        let outward = (stem.unit_base - glam::Vec3::Y * self.habit.heart as f32).normalize_or_zero();
        // The twigs that a zoom adds have no single crown to face out of, so their leaves face the sun.
        let outward = outward.lerp(self.sun, smoothstep(0.0, 2.0, stem.refinement as f32));
        let is_hanging = foliage.strand > 0.0 && self.wind.is_still();
        Some(Sprig {
            line: line.0.map(DVec3::as_vec3a),
            frame: Mat3A::from_quat((stem.sway * stem.frame).as_quat()),
            up: Vec3A::Y,
            facing: Vec3A::Y * 0.75 + Vec3A::from(outward) * 0.6,
            top: if is_hanging { stem.curve.chord().y.min(0.0) as f32 } else { f32::MIN },
            length: self.leaf_length(stem, foliage) as f32,
            opening,
            tint: 0.5 + stem.tint,
            hash: stem.hash,
        })
    }

    /// The length of the strand that hangs from a twig, as on a weeping willow. The strand ends above the ground.
    pub fn fall(&self, stem: &Stem, foliage: &Foliage) -> f64 {
        let (size, chance) = (stem.size * stem.swell, hash::unit(!stem.hash, Purpose::Fall));
        let wanted = foliage.strand
            * size
            * self.tiers.shrinkage_over(stem.remaining.max(0.0))
            * (0.35 + 0.65 * chance);
        let height =
            f64::from(stem.unit_point(1.0).y) * (0.95 - 0.2 * (1.0 - chance).powi(2)) * size / stem.unit_size;
        if self.habit.is_grounded { wanted.min(height.max(0.0)) } else { wanted }
    }

    /// A Bézier curve for a hanging strand, which follows the twig and then falls, trailing in the wind.
    fn strand(&self, stem: &Stem, foliage: &Foliage, opening: f32) -> Curve {
        let (chord, length) = (stem.curve.chord(), f64::from(opening) * self.fall(stem, foliage));
        let length_m =
            (length / stem.size * stem.unit_size * self.plan.root_size) as f32 * self.plan.unit_m();
        let stream = self.wind.air().stream(self.place_m(stem), length_m, stem.hash);
        let fall = |share: f64| {
            let direction = if self.wind.is_extreme() {
                let leeway = self.wind.leeway(2.6, glam::Vec3::NEG_Y).as_dvec3();
                (DVec3::NEG_Y + leeway.cross(DVec3::NEG_Y) * 1.6 * share).normalize()
            } else {
                air::trail(stream, share as f32).as_dvec3()
            };
            direction * length * share
        };
        Curve::bezier([chord * 1.1, chord * 1.1 + fall(0.25), chord * 1.1 + fall(1.0)])
    }
}

impl Sprig {
    /// The position of leaf `index` in the leaf colour gradient, in [0, 1).
    #[inline]
    pub fn tint(&self, index: u32) -> f32 {
        (self.tint + 0.4 * (draw(self.hash, index).tint - 0.5)).clamp(0.0, 0.999)
    }

    #[inline]
    pub fn point(&self, at: f32) -> Vec3A {
        (self.line[0] + (self.line[1] + self.line[2] * at) * at) * at
    }

    /// Returns where side shoot `index` starts along the line (0 to 1), its direction, and its length.
    #[inline]
    pub fn shoot(&self, foliage: &Foliage, index: u32) -> (f32, Vec3A, f32) {
        let draw = draw(!self.hash, index);
        // A low-discrepancy sequence (multiples of 1 / the plastic number, in 32-bit fixed point) spreads the shoots
        // along the twig, uncorrelated with their golden-angle azimuths.
        let at = 1.0 - 0.85 * (index.wrapping_mul(0xc13f_a9a9) as f32 / 4_294_967_296.0);
        // `fan` is the cosine and sine of the shoot's angle from the twig. The first shoot points straight on.
        let fan = if index == 0 { Vec2::X } else { foliage.fan };
        let out = self.frame * Vec3A::new(draw.around.x * fan.y, fan.x, draw.around.y * fan.y);
        (
            at,
            out.lerp(-self.up, 0.5 * foliage.droop),
            foliage.stalk * (0.3 + 0.7 * draw.reach) * self.length * self.opening,
        )
    }

    #[inline]
    pub fn blade(&self, foliage: &Foliage, index: u32) -> Blade {
        let draw = draw(self.hash, index);
        // Leaves with stalks come in bunches, along side shoots.
        let (shoot, rank) =
            if foliage.stalk > 0.0 { (index / SHOOT_LEAVES, index % SHOOT_LEAVES) } else { (index, 0) };
        let (at, out, reach) = self.shoot(foliage, shoot);
        let foot = self.point(at);
        let base = foot + out * (reach * (1.0 - 0.11 * rank as f32));
        // The first leaf of a bunch points along its shoot. The others sit further back, and turn left or right.
        let aside = if rank == 0 { 0.0 } else { 1.2 * foliage.fan.y };
        let (stray, lean) = (self.frame * draw.stray, self.frame * draw.lean);
        let heading = out
            + out.cross(self.facing) * (aside * draw.around.x.signum())
            + stray * (1.2 * foliage.variety + 0.4 * aside);
        let axis = unit(heading.lerp(-self.up, foliage.droop));
        let side = unit(axis.cross(self.facing + lean * (0.25 + 1.3 * foliage.variety)));
        let length = self.length * self.opening * (1.0 + 0.6 * foliage.variety * draw.size);
        Blade { at, hang: (self.top - foot.y).max(0.0), base, axis, normal: side.cross(axis), length }
    }
}

/// Normalizes without a branch. The zero vector gives zero, not NaN.
#[inline]
pub fn unit(vector: Vec3A) -> Vec3A {
    vector / (vector.length_squared() + 1e-20).sqrt()
}

#[cfg(test)]
mod tests {
    use crate::plant::samples::skeleton;

    #[test]
    fn leaves_stand_at_their_spread_from_the_twig_and_square_to_their_normals() {
        let tree = skeleton(
            "[tree]\nvolume = true\ndepth = 0\n[leaves]\nshape = 'leaf'\ncount = 50\nspread = 65\nvariety = 0\nsize = 0.1",
        );
        for leaf in &tree.organs[0].items[1..] {
            assert!(
                (leaf.axis.y.acos().to_degrees() - 65.0).abs() < 0.01 && (leaf.length - 20.0).abs() < 1e-4
            );
            assert!(leaf.axis.dot(leaf.normal).abs() < 1e-5 && (leaf.normal.length() - 1.0).abs() < 1e-5);
        }
    }
}
