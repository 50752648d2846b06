//! A limb as a cantilever of green wood: how it bends, and how quickly it swings. Units are metres, kilograms and
//! seconds, and pairs are for its wood and for its full leaves.
//!
//! Its frequency is Dunkerley's: the squares of the periods add up that it would have if only one stretch bent. At a
//! fork, each limb counts by its wood's outline times its own such square, so that the large and slow ones lead.

use std::f32::consts::{PI, TAU};

use glam::{FloatExt, Vec2, Vec3};

use crate::motion::air::Air;
use crate::motion::oscillators::{DAMPINGS, Oscillators};
use crate::motion::smoothstep;

const STIFFNESS_PA: f32 = 10e9;
const WOOD_KG_PER_M3: f32 = 900.0;
/// Most of it is the air that they drag along.
const LEAF_KG_PER_M2: f32 = 0.95;
/// A real limb feeds about so much leaf for the area of its cross-section. Whatever a figure puts on it, it is taken to
/// bear no more than `MOST_LOAD` times that, or times the wood that it would be if it went on as thick to its end.
const LEAF_SHARE: f32 = 2600.0;
const MOST_LOAD: f32 = 1.5;
/// No wood is thinner, over its length.
const LEAST_RADIUS: f32 = 1e-3;
/// A real tree's radius over its reach. For a limb, that goes as the fourth root of its share of the tree's size. A
/// figure's limbs act as if they were within these factors of it.
const NATURAL_STOUTNESS: f32 = 0.0157;
const NATURAL_RANGE: (f32, f32) = (0.45, 1.0);
/// However hard the mean wind, a limb curves by no more radians over its reach, as it ducks out of it.
const MOST_BOW: f32 = 0.45;

/// An amount, and its first and second moments about a point.
#[derive(Clone, Copy, Debug, Default)]
struct Moments {
    sum: f32,
    first: Vec3,
    second: f32,
}

/// A limb with all that it bears, about its base. It is built up from its tips.
#[derive(Clone, Copy, Debug, Default)]
pub struct Load {
    mass: Moments,
    /// The outline of its wood, and one face of its leaves.
    bark: Moments,
    leaves: Moments,
    /// These are as in [`Beam`].
    slowness: Vec2,
    deflection: Vec2,
}

/// Sums over the stretches of one beam, each weighted by its length and by how far what it bears reaches.
#[derive(Clone, Copy, Default)]
pub struct Strain {
    weight: f32,
    curvature: Vec2,
    heft: f32,
    flexibility: f32,
    /// Not weighted. The radius is the last stretch's.
    length: f32,
    radius: f32,
}

/// The first part of a limb, which bends evenly.
#[derive(Clone, Copy, Debug, Default)]
pub struct Beam {
    pub length: f32,
    pub radius: f32,
    /// Of the whole limb: the way to the middle of what the wind meets, how far it reaches, and its area.
    pub lever: Vec3,
    pub reach: f32,
    pub sail: f32,
    /// One over the square of the whole limb's angular frequency, and how far a pascal moves its end.
    pub slowness: Vec2,
    pub deflection: Vec2,
    /// Its curvature for a pascal, for an acceleration of 1, and for a moment of 1.
    pub curvature: Vec2,
    pub heft: f32,
    pub flexibility: f32,
}

/// A limb in the air.
#[derive(Clone, Copy)]
pub struct Stance {
    pub hash: u64,
    /// Of its base, and a unit vector along its lever.
    pub place: Vec3,
    pub direction: Vec3,
    pub leafiness: f32,
    /// The logarithm of how much smaller it is than a trunk that would fit the view.
    pub log_smallness: f32,
}

/// What a limb hands on to those that it bears.
#[derive(Clone, Copy, Debug, Default)]
pub struct Swing {
    push: Vec3,
    sail: f32,
    freedom: f32,
}

impl Moments {
    /// About a point from which the old one is at `offset`.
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

    fn at_most(self, sum: f32) -> Self {
        self.times((sum / (self.sum + 1e-30)).min(1.0))
    }

    fn times(self, share: f32) -> Self {
        Self { sum: self.sum * share, first: self.first * share, second: self.second * share }
    }

    /// Of an amount that is spread evenly from the point to `end`.
    fn rod(sum: f32, end: Vec3) -> Self {
        Self { sum, first: end * (sum / 2.0), second: end.length_squared() * sum / 3.0 }
    }

    /// The first moment of the area that is not in its own lee.
    fn exposed(self) -> f32 {
        let sum = self.sum + 1e-30;
        let variance = (self.second / sum - (self.first / sum).length_squared()).max(0.0);
        self.first.length() / (sum / (6.0 * variance + 1e-30)).min(1e6).hypot(1.0)
    }
}

impl Load {
    pub fn add_leaves(&mut self, area: f32) {
        // They spread about as far as their area needs.
        self.leaves.add(Moments { sum: area, first: Vec3::ZERO, second: 0.25 * area * area });
    }

    /// Gives it the leaves that wood of this radius would feed, where it has them already or else at its base.
    pub fn feed(&mut self, radius: f32) {
        let area = LEAF_SHARE * PI * radius * radius;
        self.leaves = if self.leaves.sum > 1e-12 {
            self.leaves.times(area / self.leaves.sum)
        } else {
            Moments { sum: area, ..Moments::default() }
        };
    }

    /// Takes on a limb whose base is at `offset`.
    pub fn bear(&mut self, limb: &Self, offset: Vec3) {
        let [own, other] = [&*self, limb].map(|load| load.bark.sum * load.slowness.element_sum());
        let share = other / (own + other + 1e-30);
        self.mass.add(limb.mass.shifted(offset));
        self.bark.add(limb.bark.shifted(offset));
        self.leaves.add(limb.leaves.shifted(offset));
        self.slowness = self.slowness.lerp(limb.slowness, share);
        self.deflection = self.deflection.lerp(limb.deflection, share);
    }

    /// Of `number` like limbs along y that are `size` times as large and `girth` times as stout again, and that lean
    /// all round by an angle with this cosine.
    pub fn resized(&self, size: f32, girth: f32, number: f32, cosine: f32) -> Self {
        let (area, girth) = (number * size * size, girth.max(0.05));
        // Where limbs multiply without end, so would their load.
        let scaled = |own: Moments, factor: f32| {
            let factor = factor.min(1e6 / (own.sum + own.second * size * size + 1e-9));
            Moments {
                sum: own.sum * factor,
                first: own.first * factor * size * cosine,
                second: own.second * factor * size * size,
            }
        };
        Self {
            mass: scaled(self.mass, area * size * girth * girth),
            bark: scaled(self.bark, area * girth),
            leaves: scaled(self.leaves, area * girth * girth),
            slowness: (self.slowness * slowing(size, girth)).min(Vec2::splat(1e9)),
            deflection: (self.deflection * size * yielding(girth)).min(Vec2::splat(1e9)),
        }
    }

    fn reach(&self) -> f32 {
        (3.0 * self.bark.second / (self.bark.sum + 1e-30)).sqrt()
    }

    fn prepend(&mut self, chord: Vec3, length: f32, radius: f32) {
        [self.mass, self.bark, self.leaves] =
            [self.mass, self.bark, self.leaves].map(|own| own.shifted(chord));
        self.mass.add(Moments::rod(WOOD_KG_PER_M3 * PI * radius * radius * length, chord));
        self.bark.add(Moments::rod(2.0 * radius * length, chord));
    }

    /// Moves its base back along a straight stretch of wood, which `strain` takes in.
    pub fn extend(&mut self, chord: Vec3, radius: f32, strain: &mut Strain) {
        let length = chord.length();
        if length < 1e-6 {
            return;
        }
        let radius = radius.max(LEAST_RADIUS * length).max(1e-5);
        self.prepend(chord / 2.0, length / 2.0, radius);
        let mass = self.mass.at_most(MOST_LOAD * WOOD_KG_PER_M3 * PI * radius * radius * self.reach());
        let leaves = self.leaves.at_most(MOST_LOAD * LEAF_SHARE * PI * radius * radius);
        let (flexibility, weight) = (4.0 / (PI * STIFFNESS_PA * radius.powi(4)), length * self.reach());
        let curvature = Vec2::new(self.bark.exposed(), leaves.exposed()) * flexibility;
        self.slowness += Vec2::new(mass.second, LEAF_KG_PER_M2 * leaves.second) * flexibility * length;
        self.deflection += curvature * weight;
        *strain = Strain {
            weight: strain.weight + weight,
            curvature: strain.curvature + curvature * weight,
            heft: strain.heft + mass.first.length() * flexibility * weight,
            flexibility: strain.flexibility + flexibility * weight,
            length: strain.length + length,
            radius,
        };
        self.prepend(chord / 2.0, length / 2.0, radius);
    }

    /// Its first part, which is the stretches in `strain`.
    pub fn beam(&self, strain: &Strain) -> Beam {
        let (weight, reach) = (strain.weight + 1e-30, self.reach());
        Beam {
            length: strain.length,
            radius: strain.radius,
            lever: (self.bark.first + 0.3 * self.leaves.first).normalize_or(Vec3::Y),
            reach,
            sail: self.bark.sum + 0.3 * self.leaves.sum,
            slowness: self.slowness,
            deflection: self.deflection,
            curvature: strain.curvature / weight,
            heft: strain.heft / weight,
            flexibility: strain.flexibility / weight,
        }
    }
}

/// What a size and a further girth multiply the slowness by. A stouter limb has more leaves, by the pipe model.
fn slowing(size: f32, girth: f32) -> Vec2 {
    Vec2::new(size, 1.0) * size / (girth * girth)
}

/// What a girth multiplies the curvature by.
fn yielding(girth: f32) -> Vec2 {
    Vec2::new(1.0, girth) / girth.powi(3)
}

/// Limbs far larger than the view hold still, or they would sweep it at an absurd speed.
pub fn freedom(log_smallness: f32) -> f32 {
    smoothstep(-2.5, -0.3, log_smallness)
}

impl Beam {
    /// So many times as large, and `girth` times as stout again, as far as real limbs are that have this `share` of
    /// their tree's size.
    pub fn natural(&self, size: f32, girth: f32, share: f32) -> Self {
        let natural = NATURAL_STOUTNESS * self.reach * share.min(1.0).sqrt().sqrt() / (self.radius + 1e-30);
        // What bears little may be a pole of any stoutness.
        let freedom = 1.0 + 3.0 * (self.length / (self.reach + 1e-30)).min(1.0).powi(8);
        let [least, most] =
            [NATURAL_RANGE.0 / freedom, NATURAL_RANGE.1 * freedom].map(|factor| factor * natural);
        let (reach, girth) = (self.reach * size, girth.min(most).max(least).clamp(1e-4, 1e4));
        Self {
            length: self.length * size,
            radius: self.radius * size * girth,
            lever: self.lever,
            reach,
            sail: self.sail * size * size,
            slowness: self.slowness * slowing(size, girth),
            deflection: self.deflection * size * yielding(girth),
            curvature: self.curvature / size * yielding(girth),
            heft: self.heft / (girth * girth),
            flexibility: self.flexibility / (size * girth).powi(4),
        }
    }

    /// With only this share of its give.
    pub fn braced(self, share: f32) -> Self {
        Self {
            curvature: self.curvature * share,
            heft: self.heft * share,
            flexibility: self.flexibility * share,
            ..self
        }
    }

    /// The whole limb as one beam.
    pub fn whole(self) -> Self {
        Self { length: self.reach, curvature: 2.0 * self.deflection / (self.reach.powi(2) + 1e-30), ..self }
    }

    /// On the way to `other`. It has that one's length, as a year's mesh has.
    pub fn lerp(&self, other: &Self, share: f32) -> Self {
        Self {
            length: other.length,
            radius: self.radius.lerp(other.radius, share),
            lever: self.lever.lerp(other.lever, share),
            reach: self.reach.lerp(other.reach, share),
            sail: self.sail.lerp(other.sail, share),
            slowness: self.slowness.lerp(other.slowness, share),
            deflection: self.deflection.lerp(other.deflection, share),
            curvature: self.curvature.lerp(other.curvature, share),
            heft: self.heft.lerp(other.heft, share),
            flexibility: self.flexibility.lerp(other.flexibility, share),
        }
    }

    pub fn hertz(&self, leafiness: f32) -> f32 {
        Oscillators::nearest((self.slowness.dot(Vec2::new(1.0, leafiness)) + 1e-9).sqrt().recip() / TAU)
    }

    /// From 0 for the damping of bare wood to 1 for that of a limb in leaf.
    fn muffling(&self, leafiness: f32) -> f32 {
        let leaves = self.deflection.y * leafiness;
        leaves / (leaves + 0.1 * self.deflection.x + 1e-30)
    }

    /// What is left of a bend so many seconds after it was let go.
    pub fn ringing(&self, leafiness: f32, seconds: f32) -> f32 {
        let (radians, damping) =
            (TAU * self.hertz(leafiness) * seconds, DAMPINGS[0].lerp(DAMPINGS[1], self.muffling(leafiness)));
        (-damping * radians).exp() * (radians.cos() + damping * radians.sin())
    }

    /// The radians by which it bends, where it would have this curvature if it did not duck.
    pub fn bend(&self, curvature: f32) -> f32 {
        let curvature = curvature.min(1e9);
        curvature * self.length / (curvature * self.reach / MOST_BOW).hypot(1.0)
    }

    /// The axis about which the air bends it, times the radians. It swings with its parent by the share of that one's
    /// sail that it bears, and for the rest at its own frequency.
    pub fn sway(&self, air: &Air, stance: Stance, parent: Swing) -> (Vec3, Swing) {
        let Stance { hash, place, direction, leafiness, log_smallness } = stance;
        let (hertz, share) =
            (self.hertz(leafiness), (self.sail / (parent.sail + 1e-30)).min(1.0) * parent.freedom);
        let own = air.swing(hertz, self.muffling(leafiness), hash);
        let (swing, (steady, buffeting)) =
            (parent.push * share.sqrt() + own * (1.0 - share).sqrt(), air.push(place, hertz));
        let (bend, freedom) = (
            self.bend(self.curvature.dot(air.pressures * Vec2::new(1.0, leafiness))),
            freedom(log_smallness),
        );
        (
            direction.cross(steady + swing * buffeting) * bend * freedom,
            Swing { push: swing, sail: self.sail, freedom },
        )
    }
}

/// A straight stretch of a plant's wood, and the leaves at its tip.
pub struct Stretch {
    pub parent: Option<u32>,
    pub ends: [Vec3; 2],
    pub radius: f32,
    pub leaves: f32,
    /// The bone that it is a part of. What only rides on one has the ground's.
    pub bone: u32,
}

/// For each of so many bones. Parents come before their children.
pub fn beams(bones: usize, count: usize, stretch: impl Fn(usize) -> Stretch) -> Vec<Beam> {
    let (mut loads, mut strains) = (vec![Load::default(); count], vec![Strain::default(); bones]);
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
