//! Models a limb as an Euler-Bernoulli cantilever of green wood, to find how far it bends and how fast it swings.
//!
//! Units are metres, kilograms and seconds. In a `Vec2`, x is the wood's contribution and y that of the leaves at full
//! foliage. `leafiness`, from 0 to 1, is the fraction of that foliage that is present.
//!
//! The natural frequency comes from Dunkerley's formula: the squared period is the sum of the squared periods that the
//! limb would have if only one segment bent. At a fork, the children are averaged, each weighted by its wood's
//! projected area times its squared period, so that the large and slow ones dominate.

use std::f32::consts::{PI, TAU};

use glam::{FloatExt, Vec2, Vec3};

use crate::motion::air::Air;
use crate::motion::oscillators::{DAMPINGS, Oscillators};
use crate::motion::smoothstep;

/// Young's modulus of green wood.
const YOUNGS_MODULUS_PA: f32 = 10e9;
const WOOD_KG_PER_M3: f32 = 900.0;
/// Effective mass of foliage per leaf area. Most of it is added mass: the air that the leaves drag along.
const LEAF_KG_PER_M2: f32 = 0.95;
/// Leaf area that a real limb supports, per area of its cross-section (the pipe model).
const LEAF_AREA_RATIO: f32 = 2600.0;
/// Limits the load on a segment, whatever geometry it carries. Leaf area is capped at this factor times the pipe
/// model's, and mass at this factor times that of a cylinder with the segment's radius and the limb's reach.
const MAX_LOAD: f32 = 1.5;
/// Smallest ratio of a segment's radius to its length.
const MIN_RADIUS_RATIO: f32 = 1e-3;
/// Ratio of radius to reach in a real tree. For a limb, the ratio scales with the fourth root of the limb's size
/// relative to the tree.
const NATURAL_STOUTNESS: f32 = 0.0157;
/// Generated limbs behave as if their ratio of radius to reach were between these multiples of the natural one.
const MIN_STOUTNESS_FACTOR: f32 = 0.45;
const MAX_STOUTNESS_FACTOR: f32 = 1.0;
/// Greatest angle by which the mean wind curves a limb over its reach. The bend saturates because a bent limb turns out
/// of the wind.
const MAX_BEND_RADIANS: f32 = 0.45;

/// A distributed quantity (mass or area): its total, and its first and second moments about a reference point.
#[derive(Clone, Copy, Debug, Default)]
struct Moments {
    sum: f32,
    first: Vec3,
    second: f32,
}

/// The mass and areas of a limb and its subtree, as moments about the limb's base. Accumulated from the tips inward.
#[derive(Clone, Copy, Debug, Default)]
pub struct Load {
    mass: Moments,
    /// Projected area of the wood.
    wood_area: Moments,
    /// One-sided area of the leaves.
    leaf_area: Moments,
    /// See [`Beam::inverse_omega_squared`].
    inverse_omega_squared: Vec2,
    /// See [`Beam::deflection`].
    deflection: Vec2,
}

/// Accumulates the segments of one [`Beam`], for a weighted mean of their properties. A segment's weight is its length
/// times the reach of the subtree that it carries.
#[derive(Clone, Copy, Default)]
pub struct BeamAccumulator {
    weight: f32,
    curvature: Vec2,
    curvature_per_acceleration: f32,
    flexibility: f32,
    /// Total length, unweighted.
    length: f32,
    /// Radius of the segment added last, which is the one nearest the base.
    radius: f32,
}

/// The mechanical properties of one bone: the first part of a limb, which bends with uniform curvature. "The whole
/// limb" is that part together with its subtree.
#[derive(Clone, Copy, Debug, Default)]
pub struct Beam {
    pub length: f32,
    pub radius: f32,
    /// Unit vector from the base toward the centroid of the whole limb's area in the wind.
    pub lever: Vec3,
    /// Effective length of the whole limb.
    pub reach: f32,
    /// Area that the whole limb presents to the wind.
    pub drag_area: f32,
    /// 1 / ω², where ω is the natural angular frequency of the whole limb.
    pub inverse_omega_squared: Vec2,
    /// Displacement of the whole limb's tip per pascal of wind pressure.
    pub deflection: Vec2,
    /// Curvature per pascal of wind pressure.
    pub curvature: Vec2,
    /// Curvature per m/s² of acceleration, due to the inertia of the wood.
    pub curvature_per_acceleration: f32,
    /// Curvature per newton metre of bending moment: 1 / EI.
    pub flexibility: f32,
}

/// The placement and state of a limb in the wind field.
#[derive(Clone, Copy)]
pub struct LimbPlacement {
    /// Random seed of the limb's oscillation.
    pub hash: u64,
    /// Position of the limb's base in the scene, in metres.
    pub place: Vec3,
    /// [`Beam::lever`] in scene axes.
    pub direction: Vec3,
    pub leafiness: f32,
    /// Natural logarithm of the size of a trunk that would fit the view, divided by the size of this limb.
    pub log_smallness: f32,
}

/// The oscillation that a limb passes on to its children.
#[derive(Clone, Copy, Debug, Default)]
pub struct Swing {
    /// The limb's oscillation, before the strength of the gusts scales it.
    push: Vec3,
    drag_area: f32,
    /// The limb's factor from [`freedom`].
    freedom: f32,
}

impl Moments {
    /// The same moments about a new reference point (parallel axis theorem). `offset` leads from the new point to the
    /// old one.
    fn shifted(self, offset: Vec3) -> Self {
        Self {
            sum: self.sum,
            first: self.first + offset * self.sum,
            second: self.second + offset.dot(2.0 * self.first + offset * self.sum),
        }
    }

    fn add(&mut self, other: Self) {
        (self.sum, self.first, self.second) =
            (self.sum + other.sum, self.first + other.first, self.second + other.second);
    }

    /// Scales the quantity down, if need be, so that its total does not exceed `sum`.
    fn at_most(self, sum: f32) -> Self {
        self.times((sum / (self.sum + 1e-30)).min(1.0))
    }

    fn times(self, share: f32) -> Self {
        Self { sum: self.sum * share, first: self.first * share, second: self.second * share }
    }

    /// The moments of `sum` spread uniformly along a line from the reference point to `end`.
    fn rod(sum: f32, end: Vec3) -> Self {
        Self { sum, first: end * (sum / 2.0), second: end.length_squared() * sum / 3.0 }
    }

    /// Magnitude of an area's first moment, reduced where the area is so dense that it shelters itself from the wind.
    fn exposed(self) -> f32 {
        let sum = self.sum + 1e-30;
        let variance = (self.second / sum - (self.first / sum).length_squared()).max(0.0);
        self.first.length() / (sum / (6.0 * variance + 1e-30)).min(1e6).hypot(1.0)
    }
}

impl Load {
    /// Adds leaves with this total area, centred on the base.
    pub fn add_leaves(&mut self, area: f32) {
        // The second moment spreads the leaves about as widely as their area needs.
        self.leaf_area.add(Moments { sum: area, first: Vec3::ZERO, second: 0.25 * area * area });
    }

    /// Sets the leaf area to what wood of this radius supports by the pipe model. Existing leaves keep their
    /// distribution. If there are none, the new ones go at the base.
    pub fn feed(&mut self, radius: f32) {
        let area = LEAF_AREA_RATIO * PI * radius * radius;
        self.leaf_area = if self.leaf_area.sum > 1e-12 {
            self.leaf_area.times(area / self.leaf_area.sum)
        } else {
            Moments { sum: area, ..Moments::default() }
        };
    }

    /// Adds the load of a child limb whose base is at `offset`.
    pub fn bear(&mut self, limb: &Self, offset: Vec3) {
        let [weight, limb_weight] =
            [&*self, limb].map(|load| load.wood_area.sum * load.inverse_omega_squared.element_sum());
        let share = limb_weight / (weight + limb_weight + 1e-30);
        self.mass.add(limb.mass.shifted(offset));
        self.wood_area.add(limb.wood_area.shifted(offset));
        self.leaf_area.add(limb.leaf_area.shifted(offset));
        self.inverse_omega_squared = self.inverse_omega_squared.lerp(limb.inverse_omega_squared, share);
        self.deflection = self.deflection.lerp(limb.deflection, share);
    }

    /// The load of `number` copies of this limb, which lies along y. Each copy is scaled by `size`, has its radii
    /// scaled further by `girth`, and leans away from y by an angle with this `cosine`, evenly in all directions.
    pub fn resized(&self, size: f32, girth: f32, number: f32, cosine: f32) -> Self {
        let (area, girth) = (number * size * size, girth.max(0.05));
        // Cap the factor: in an infinitely deep tree the load could otherwise grow without bound.
        let scaled = |moments: Moments, factor: f32| {
            let factor = factor.min(1e6 / (moments.sum + moments.second * size * size + 1e-9));
            Moments {
                sum: moments.sum * factor,
                first: moments.first * factor * size * cosine,
                second: moments.second * factor * size * size,
            }
        };
        Self {
            mass: scaled(self.mass, area * size * girth * girth),
            wood_area: scaled(self.wood_area, area * girth),
            leaf_area: scaled(self.leaf_area, area * girth * girth),
            inverse_omega_squared: (self.inverse_omega_squared * slowness_factor(size, girth))
                .min(Vec2::splat(1e9)),
            deflection: (self.deflection * size * curvature_factor(girth)).min(Vec2::splat(1e9)),
        }
    }

    /// Length of the uniform rod whose area has the same total and second moment as the wood's.
    fn reach(&self) -> f32 {
        (3.0 * self.wood_area.second / (self.wood_area.sum + 1e-30)).sqrt()
    }

    /// Moves the reference point back by `chord`, and adds a cylinder of wood along it.
    fn prepend(&mut self, chord: Vec3, length: f32, radius: f32) {
        [self.mass, self.wood_area, self.leaf_area] =
            [self.mass, self.wood_area, self.leaf_area].map(|moments| moments.shifted(chord));
        self.mass.add(Moments::rod(WOOD_KG_PER_M3 * PI * radius * radius * length, chord));
        self.wood_area.add(Moments::rod(2.0 * radius * length, chord));
    }

    /// Extends the limb at its base by a straight segment of wood, and adds the segment to `strain`. `chord` leads from
    /// the new base to the old one.
    pub fn extend(&mut self, chord: Vec3, radius: f32, strain: &mut BeamAccumulator) {
        let length = chord.length();
        if length < 1e-6 {
            return;
        }
        let radius = radius.max(MIN_RADIUS_RATIO * length).max(1e-5);
        self.prepend(chord / 2.0, length / 2.0, radius);
        // The bending is evaluated at the segment's midpoint, so half of the segment is added before and half after.
        let mass = self.mass.at_most(MAX_LOAD * WOOD_KG_PER_M3 * PI * radius * radius * self.reach());
        let leaves = self.leaf_area.at_most(MAX_LOAD * LEAF_AREA_RATIO * PI * radius * radius);
        // The flexibility is 1 / EI, where I = πr⁴ / 4 for a round section.
        let (flexibility, weight) = (4.0 / (PI * YOUNGS_MODULUS_PA * radius.powi(4)), length * self.reach());
        let curvature = Vec2::new(self.wood_area.exposed(), leaves.exposed()) * flexibility;
        self.inverse_omega_squared +=
            Vec2::new(mass.second, LEAF_KG_PER_M2 * leaves.second) * flexibility * length;
        self.deflection += curvature * weight;
        *strain = BeamAccumulator {
            weight: strain.weight + weight,
            curvature: strain.curvature + curvature * weight,
            curvature_per_acceleration: strain.curvature_per_acceleration
                + mass.first.length() * flexibility * weight,
            flexibility: strain.flexibility + flexibility * weight,
            length: strain.length + length,
            radius,
        };
        self.prepend(chord / 2.0, length / 2.0, radius);
    }

    /// The beam whose bending part consists of the segments in `strain`, and which carries this load.
    pub fn beam(&self, strain: &BeamAccumulator) -> Beam {
        let (weight, reach) = (strain.weight + 1e-30, self.reach());
        Beam {
            length: strain.length,
            radius: strain.radius,
            // A leaf's area counts for 30% as much as wood's, here and in `drag_area`.
            lever: (self.wood_area.first + 0.3 * self.leaf_area.first).normalize_or(Vec3::Y),
            reach,
            drag_area: self.wood_area.sum + 0.3 * self.leaf_area.sum,
            inverse_omega_squared: self.inverse_omega_squared,
            deflection: self.deflection,
            curvature: strain.curvature / weight,
            curvature_per_acceleration: strain.curvature_per_acceleration / weight,
            flexibility: strain.flexibility / weight,
        }
    }
}

/// Factor on [`Beam::inverse_omega_squared`] when a limb is scaled by `size`, and its radii further by `girth`. A stouter limb has
/// more leaves, by the pipe model.
fn slowness_factor(size: f32, girth: f32) -> Vec2 {
    Vec2::new(size, 1.0) * size / (girth * girth)
}

/// Factor on [`Beam::curvature`] when a limb's radii are scaled by `girth`.
fn curvature_factor(girth: f32) -> Vec2 {
    Vec2::new(1.0, girth) / girth.powi(3)
}

/// Factor on a limb's sway, from 0 to 1. Limbs far larger than the view hold still, because they would otherwise sweep
/// across it at an absurd speed. See [`LimbPlacement::log_smallness`].
pub fn freedom(log_smallness: f32) -> f32 {
    smoothstep(-2.5, -0.3, log_smallness)
}

impl Beam {
    /// This beam scaled by `size`, and its radii further by `girth`. The girth is clamped to what is plausible for a
    /// real limb whose size is the fraction `share` of its tree's.
    pub fn natural(&self, size: f32, girth: f32, share: f32) -> Self {
        let natural = NATURAL_STOUTNESS * self.reach * share.min(1.0).sqrt().sqrt() / (self.radius + 1e-30);
        // A limb that carries little may be a pole of any stoutness, so its range is wider.
        let tolerance = 1.0 + 3.0 * (self.length / (self.reach + 1e-30)).min(1.0).powi(8);
        let [low, high] = [MIN_STOUTNESS_FACTOR / tolerance, MAX_STOUTNESS_FACTOR * tolerance]
            .map(|factor| factor * natural);
        let (reach, girth) = (self.reach * size, girth.min(high).max(low).clamp(1e-4, 1e4));
        Self {
            length: self.length * size,
            radius: self.radius * size * girth,
            lever: self.lever,
            reach,
            drag_area: self.drag_area * size * size,
            inverse_omega_squared: self.inverse_omega_squared * slowness_factor(size, girth),
            deflection: self.deflection * size * curvature_factor(girth),
            curvature: self.curvature / size * curvature_factor(girth),
            curvature_per_acceleration: self.curvature_per_acceleration / (girth * girth),
            flexibility: self.flexibility / (size * girth).powi(4),
        }
    }

    /// A stiffer copy, which bends only `share` times as much under any load.
    pub fn braced(self, share: f32) -> Self {
        Self {
            curvature: self.curvature * share,
            curvature_per_acceleration: self.curvature_per_acceleration * share,
            flexibility: self.flexibility * share,
            ..self
        }
    }

    /// The whole limb as one uniformly curved beam with the same tip deflection.
    pub fn whole(self) -> Self {
        Self { length: self.reach, curvature: 2.0 * self.deflection / (self.reach.powi(2) + 1e-30), ..self }
    }

    /// Interpolates toward `other`. The length is always `other`'s, because the mesh for a year of growth is built with
    /// the lengths at the end of that year.
    pub fn lerp(&self, other: &Self, share: f32) -> Self {
        Self {
            length: other.length,
            radius: self.radius.lerp(other.radius, share),
            lever: self.lever.lerp(other.lever, share),
            reach: self.reach.lerp(other.reach, share),
            drag_area: self.drag_area.lerp(other.drag_area, share),
            inverse_omega_squared: self.inverse_omega_squared.lerp(other.inverse_omega_squared, share),
            deflection: self.deflection.lerp(other.deflection, share),
            curvature: self.curvature.lerp(other.curvature, share),
            curvature_per_acceleration: self
                .curvature_per_acceleration
                .lerp(other.curvature_per_acceleration, share),
            flexibility: self.flexibility.lerp(other.flexibility, share),
        }
    }

    /// Natural frequency, snapped to the nearest one that [`Oscillators`] provides.
    pub fn hertz(&self, leafiness: f32) -> f32 {
        Oscillators::nearest(
            (self.inverse_omega_squared.dot(Vec2::new(1.0, leafiness)) + 1e-9).sqrt().recip() / TAU,
        )
    }

    /// Blend factor for the damping ratio, from 0 for bare wood to 1 for a limb in leaf.
    fn leaf_damping(&self, leafiness: f32) -> f32 {
        let leaves = self.deflection.y * leafiness;
        leaves / (leaves + 0.1 * self.deflection.x + 1e-30)
    }

    /// Fraction of a bend that remains `seconds` after its release: the free response of a damped oscillator.
    pub fn ringing(&self, leafiness: f32, seconds: f32) -> f32 {
        let (radians, damping) = (
            TAU * self.hertz(leafiness) * seconds,
            DAMPINGS[0].lerp(DAMPINGS[1], self.leaf_damping(leafiness)),
        );
        (-damping * radians).exp() * (radians.cos() + damping * radians.sin())
    }

    /// Bend angle in radians for the `curvature` that linear theory predicts. The angle saturates smoothly under large
    /// loads: see `MAX_BEND_RADIANS`.
    pub fn bend(&self, curvature: f32) -> f32 {
        let curvature = curvature.min(1e9);
        curvature * self.length / (curvature * self.reach / MAX_BEND_RADIANS).hypot(1.0)
    }

    /// Returns the wind's bend as a rotation vector in scene axes, and the oscillation to pass on to the children.
    ///
    /// The limb swings with its parent in proportion to its share of the parent's `drag_area`, and for the rest at its own
    /// natural frequency.
    pub fn sway(&self, air: &Air, stance: LimbPlacement, parent: Swing) -> (Vec3, Swing) {
        let LimbPlacement { hash, place, direction, leafiness, log_smallness } = stance;
        let (hertz, share) =
            (self.hertz(leafiness), (self.drag_area / (parent.drag_area + 1e-30)).min(1.0) * parent.freedom);
        let oscillation = air.swing(hertz, self.leaf_damping(leafiness), hash);
        // The square roots keep the variance of the two oscillations' sum constant.
        let (swing, (steady, buffeting)) =
            (parent.push * share.sqrt() + oscillation * (1.0 - share).sqrt(), air.push(place, hertz));
        let (bend, freedom) = (
            self.bend(self.curvature.dot(air.pressures * Vec2::new(1.0, leafiness))),
            freedom(log_smallness),
        );
        (
            direction.cross(steady + swing * buffeting) * bend * freedom,
            Swing { push: swing, drag_area: self.drag_area, freedom },
        )
    }
}

/// A straight segment of a plant's wood with the leaves at its tip, as input to [`beams`].
pub struct Stretch {
    pub parent: Option<u32>,
    /// Positions of the base and the tip.
    pub ends: [Vec3; 2],
    pub radius: f32,
    /// Leaf area at the tip.
    pub leaves: f32,
    /// Index of the bone that the segment is part of, or 0 (the ground) if it is only carried by a bone.
    pub bone: u32,
}

/// Computes a beam for each of `bones` bones from `count` segments, which `stretch` returns by index. Parents must come
/// before their children.
pub fn beams(bones: usize, count: usize, stretch: impl Fn(usize) -> Stretch) -> Vec<Beam> {
    let (mut loads, mut strains) = (vec![Load::default(); count], vec![BeamAccumulator::default(); bones]);
    let mut beams = vec![Beam::default(); bones];
    for index in (0..count).rev() {
        let (mut load, Stretch { parent, ends, radius, leaves, bone }) = (loads[index], stretch(index));
        load.add_leaves(leaves);
        load.extend(ends[1] - ends[0], radius, &mut strains[bone as usize]);
        if bone > 0 {
            beams[bone as usize] = load.beam(&strains[bone as usize]);
        }
        if let Some(parent) = parent.map(|parent| parent as usize) {
            loads[parent].bear(&load, ends[0] - stretch(parent).ends[1]);
        }
    }
    beams
}
