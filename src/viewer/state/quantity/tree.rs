//! The adjustable quantities of a recursive `[tree]`, each of which changes all its branches together. Angle, lean and
//! balance are least-squares components of the branches' angles or scales. A tree with `volume` is in 3D.

use super::{DECIMALS, Number, Quantity, RATIO, Unit, mean, spanning, with_mean};
use crate::scene::edit::{Edit, tidy, toml_number, toml_table};
use crate::scene::key;
use crate::scene::param::Range;
use crate::scene::settings::{Style, Tree};

const ANGLE: Range = spanning(0.0, 180.0, 1.0);
const LEAN: Range = Range { slider: (-60.0, 60.0), ..spanning(-180.0, 180.0, 1.0) };
const BALANCE: Range = Range { slider: (-0.5, 0.5), ..spanning(-0.9, 0.9, 0.01) };
const CURL: Range = spanning(-120.0, 120.0, 2.0);
const RANDOMNESS: Range = Range { slider: (0.0, 45.0), ..spanning(0.0, 180.0, 1.0) };
const THICKNESS: Range = Range { slider: (0.0, 0.5), ..spanning(0.005, 10.0, 0.005) };
/// The thickness of a tree that is drawn with lines of a fixed width in pixels.
const PEN_WIDTH: Range = Range { slider: (0.0, 12.0), ..spanning(0.25, 1000.0, 0.25) };
const TWIST: Range = Range { slider: (-180.0, 180.0), ..spanning(-360.0, 360.0, 2.0) };
/// The `length_jitter` per degree of `angle_jitter`, for a tree that had no angle jitter.
const LENGTH_JITTER_PER_DEGREE: f64 = 0.01;
const MAX_LENGTH_JITTER: f64 = 0.9;
/// The angle of a new fan when the tree's own is zero, as with a single straight branch.
const DEFAULT_ANGLE_DEGREES: f64 = 30.0;

/// A set of sibling branch angles in degrees, positive to the left, and how they change as the set opens or leans.
pub struct Fan {
    pub angles: Vec<f64>,
    /// For each angle, the degrees that it gains when the fan opens by one degree.
    pub opening: Vec<f64>,
    /// Each angle's rank, scaled to run from -1 for the leftmost to 1 for the rightmost.
    sides: Vec<f64>,
    /// Whether the branches lie in one plane. Otherwise their rolls spread them around the parent.
    is_planar: bool,
    is_even: bool,
}

impl Fan {
    pub fn new(angles: Vec<f64>, is_planar: bool) -> Self {
        let (count, mut order) = (angles.len(), (0..angles.len()).collect::<Vec<_>>());
        if is_planar {
            order.sort_by(|a, b| angles[*a].total_cmp(&angles[*b]));
        }
        let mut sides = vec![0.0; count];
        for (rank, index) in order.iter().enumerate().filter(|_| count > 1) {
            sides[*index] = 1.0 - 2.0 * rank as f64 / (count - 1) as f64;
        }
        let gaps: Vec<f64> = order.array_windows().map(|[a, b]| angles[*b] - angles[*a]).collect();
        let is_even = is_planar && count > 1 && gaps.iter().all(|gap| (gap - gaps[0]).abs() < 1e-4);
        // An evenly spaced fan stays even. In any other, a straight branch stays straight, unless all are straight.
        let is_closed = angles.iter().all(|angle| *angle == 0.0);
        let opening = |(angle, side): (&f64, &f64)| match *angle {
            _ if is_even => -side,
            0.0 => f64::from(is_closed),
            angle => angle.signum(),
        };
        Self { opening: angles.iter().zip(&sides).map(opening).collect(), angles, sides, is_planar, is_even }
    }

    fn of(tree: &Tree) -> Self {
        let is_planar =
            !tree.volume || tree.branches.iter().all(|branch| branch.roll == tree.branches[0].roll);
        Self::new(tree.branches.iter().map(|branch| branch.angle).collect(), is_planar)
    }

    /// The least-squares coefficient of `direction` in the vector of angles.
    fn component(&self, direction: &[f64]) -> f64 {
        let dot = |other: &[f64]| direction.iter().zip(other).map(|(a, b)| a * b).sum::<f64>();
        dot(&self.angles) / dot(direction).max(f64::MIN_POSITIVE)
    }

    /// The angles after their coefficient of `direction` has been set to `value`.
    fn with_component(&self, direction: &[f64], value: f64) -> Vec<f64> {
        let change = value - self.component(direction);
        self.angles
            .iter()
            .zip(direction)
            .map(|(angle, part)| tidy(angle + change * part, DECIMALS) + 0.0)
            .collect()
    }

    /// Half of an evenly spaced fan's spread, or else the mean magnitude of the nonzero angles.
    pub fn angle(&self) -> f64 {
        tidy(self.component(&self.opening), DECIMALS - 1) + 0.0
    }

    pub fn with_angle(&self, degrees: f64) -> Vec<f64> {
        if self.is_even {
            let middle = tidy(mean(self.angles.iter().copied()), DECIMALS - 1);
            return self.opening.iter().map(|part| tidy(middle + part * degrees, DECIMALS) + 0.0).collect();
        }
        // In an uneven fan a branch stops closing once it is straight, or it would open on the other side.
        let stop = |(angle, opening): (f64, &f64)| if angle * opening >= 0.0 { angle } else { 0.0 };
        self.with_component(&self.opening, degrees).into_iter().zip(&self.opening).map(stop).collect()
    }

    /// For each angle, the degrees that it gains when the fan leans one degree further to the right.
    fn leaning(&self) -> Vec<f64> {
        let part = |(opening, side): (&f64, &f64)| if self.is_planar { -1.0 } else { opening * side };
        self.opening.iter().zip(&self.sides).map(part).collect()
    }
}

fn angle_edits(angles: Vec<f64>) -> Vec<Edit> {
    angles
        .into_iter()
        .enumerate()
        .map(|(index, angle)| Edit::number(key!(tree.branches[index].angle), angle))
        .collect()
}

pub fn scale_edits(scales: Vec<f64>) -> Vec<Edit> {
    scales
        .into_iter()
        .enumerate()
        .map(|(index, scale)| Edit::number(key!(tree.branches[index].scale), scale))
        .collect()
}

pub fn scales(tree: &Tree) -> Vec<f64> {
    tree.resolved().branches.iter().map(|branch| branch.scale).collect()
}

/// Balance: the slope of the branch scales from left to right, divided by their mean.
fn balance(tree: &Tree) -> Number<'static> {
    let (sides, scales) = (Fan::of(tree).sides, scales(tree));
    let unit = mean(scales.iter().copied()).max(RATIO.min);
    let slope = mean(sides.iter().zip(&scales).map(|(side, scale)| side * scale))
        / mean(sides.iter().map(|side| side * side));
    Number::new("Balance", tidy(slope / unit, 5), Unit::ShareAside, BALANCE, move |balance| {
        let tilted =
            |(side, scale): (&f64, &f64)| tidy(scale + side * (balance * unit - slope), 6).max(RATIO.min);
        scale_edits(sides.iter().zip(&scales).map(tilted).collect())
    })
}

/// Randomness: the angle jitter, with the length jitter kept in proportion to it.
fn randomness(tree: &Tree) -> Number<'static> {
    let per_degree = if tree.angle_jitter > 0.0 {
        tree.length_jitter / tree.angle_jitter
    } else {
        LENGTH_JITTER_PER_DEGREE
    };
    Number::new("Randomness", tree.angle_jitter, Unit::Degrees, RANDOMNESS, move |degrees| {
        let length_jitter = tidy(degrees * per_degree, 6).min(MAX_LENGTH_JITTER);
        vec![
            Edit::number(key!(tree.angle_jitter), degrees),
            Edit::number(key!(tree.length_jitter), length_jitter),
        ]
    })
}

/// Twist: the first branch's roll. The other rolls change by the same amount.
fn twist(tree: &Tree) -> Number<'static> {
    let rolls: Vec<f64> = tree.branches.iter().map(|branch| branch.roll).collect();
    Number::new("Twist", rolls[0], Unit::Degrees, TWIST, move |degrees| {
        let turned = |(index, roll): (usize, f64)| {
            Edit::number(key!(tree.branches[index].roll), tidy(roll + degrees - rolls[0], DECIMALS))
        };
        rolls.iter().copied().enumerate().map(turned).collect()
    })
}

pub fn number(quantity: Quantity, tree: &Tree, style: &Style) -> Result<Number<'static>, String> {
    let fan = Fan::of(tree);
    Ok(match quantity {
        Quantity::Angle => Number::new("Angle", fan.angle(), Unit::Degrees, ANGLE, move |degrees| {
            angle_edits(fan.with_angle(degrees))
        }),
        Quantity::Ratio => {
            let scales = scales(tree);
            let ratio = tidy(mean(scales.iter().copied()), DECIMALS);
            Number::new("Ratio", ratio, Unit::Plain, RATIO, move |ratio| {
                scale_edits(with_mean(&scales, ratio))
            })
        }
        Quantity::Lean | Quantity::Balance if tree.branches.len() == 1 => {
            return Err("This tree has one branch from each tip. The digits 2 to 6 give it more".into());
        }
        Quantity::Lean => {
            let lean = tidy(fan.component(&fan.leaning()), DECIMALS);
            Number::new("Lean", lean, Unit::DegreesAside, LEAN, move |lean| {
                angle_edits(fan.with_component(&fan.leaning(), lean))
            })
        }
        Quantity::Balance => balance(tree),
        Quantity::Curl => Number::new("Curl", -tree.bend, Unit::DegreesAside, CURL, |curl| {
            vec![Edit::number(key!(tree.bend), 0.0 - curl)]
        }),
        Quantity::Randomness => randomness(tree),
        Quantity::Thickness if style.line_width > 0.0 => {
            Number::plain("Thickness", key!(style.line_width), style.line_width, Unit::Pixels, PEN_WIDTH)
        }
        Quantity::Thickness => {
            Number::plain("Thickness", key!(tree.thickness), tree.thickness, Unit::Plain, THICKNESS)
        }
        Quantity::Twist if tree.volume => twist(tree),
        Quantity::Twist => return Err("Only a tree in 3D has a twist. T makes this one 3D".into()),
        Quantity::MapAngle(_) | Quantity::MapScale(_) | Quantity::Constant(_) => {
            return Err("A tree has no such number".into());
        }
    })
}

/// Replaces the branches with `count` equal ones, at the current angle and ratio. In a flat tree they fan out evenly
/// from right to left. In 3D they are spaced evenly around their parent.
pub fn fanned(tree: &Tree, count: usize) -> Edit {
    let angle = Some(Fan::of(tree).angle().min(ANGLE.max))
        .filter(|angle| *angle > 0.0)
        .unwrap_or(DEFAULT_ANGLE_DEGREES);
    let (angle, ratio) = (tidy(angle, 6), tidy(mean(scales(tree)), DECIMALS));
    let branch = |index: usize| {
        let (turn, roll) = if tree.volume {
            (angle, Some(tree.branches[0].roll + 360.0 * index as f64 / count as f64))
        } else {
            (angle * (2.0 * index as f64 / (count - 1) as f64 - 1.0), None)
        };
        let fields = [("angle", turn), ("scale", ratio)].into_iter().chain(roll.map(|roll| ("roll", roll)));
        toml_table(fields.map(|(name, number)| (name, toml_number(tidy(number, DECIMALS)))))
    };
    Edit::Set(key!(tree.branches).into(), (0..count).map(branch).collect())
}

/// The change made by dragging the tip of the trunk's branch number `index`.
#[derive(Clone, Copy, Debug)]
pub struct TipDrag {
    pub index: usize,
    /// Added to the branch's angle, as `roll_degrees` is to its roll.
    pub turn_degrees: f64,
    pub roll_degrees: f64,
    /// Multiplies the branch's length.
    pub stretch: f64,
}

impl TipDrag {
    /// The edits that make only the dragged branch follow the pointer.
    pub fn alone(self, tree: &Tree) -> Vec<Edit> {
        const LARGEST_SCALE: f64 = 2.0;
        let (index, branch) = (self.index, &tree.resolved().branches[self.index]);
        let wrapped = |degrees: f64| tidy((degrees + 180.0).rem_euclid(360.0) - 180.0, 1);
        let scale = tidy(branch.scale.max(RATIO.min) * self.stretch, 3).clamp(RATIO.min, LARGEST_SCALE);
        let mut edits = vec![
            Edit::number(key!(tree.branches[index].angle), wrapped(branch.angle + self.turn_degrees)),
            Edit::number(key!(tree.branches[index].scale), scale),
        ];
        let roll = wrapped(branch.roll + self.roll_degrees);
        edits.extend(tree.volume.then(|| Edit::number(key!(tree.branches[index].roll), roll)));
        edits
    }

    /// The edits that make the dragged branch follow the pointer, and the others change with it. Dragging a middle
    /// branch leans the tree.
    pub fn together(self, tree: &Tree, style: &Style) -> Vec<Edit> {
        let opening = Fan::of(tree).opening[self.index];
        let turn = if opening == 0.0 {
            (Quantity::Lean, -self.turn_degrees)
        } else {
            (Quantity::Angle, self.turn_degrees / opening)
        };
        let changed = |quantity, change: &dyn Fn(f64) -> f64| {
            number(quantity, tree, style).map(|number| number.set(change(number.value))).unwrap_or_default()
        };
        [
            changed(turn.0, &|degrees| tidy(degrees + turn.1, 1)),
            changed(Quantity::Ratio, &|ratio| tidy(ratio * self.stretch, 3)),
            changed(Quantity::Twist, &|degrees| {
                tidy((degrees + self.roll_degrees + 180.0).rem_euclid(360.0) - 180.0, 1)
            }),
        ]
        .concat()
    }
}
