//! Quantities: the high-level numbers by which a figure is adjusted, such as a tree's ratio or an IFS map's angle.
//!
//! One quantity may stand for several scene keys. The submodules define how it is read from them and written back for
//! each family of figures. Keys, sliders, typed values and dragging all go through this mapping.

mod maps;
mod others;
pub mod tree;
mod unit;

use crate::scene::edit::{Edit, tidy};
use crate::scene::param::{Param, Range};
use crate::scene::settings::{Family, Settings};
pub use unit::{Unit, parse};

/// A fine step is this fraction of a normal one.
const FINE_STEP: f64 = 0.1;
/// Values are rounded to this many decimals, so that repeated steps accumulate no floating-point error.
const DECIMALS: i32 = 9;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantity {
    Angle,
    /// The mean scale of a part relative to its parent.
    Ratio,
    /// How far all of a tree's branches turn to one side.
    Lean,
    /// How much longer a tree's branches are on one side than on the other.
    Balance,
    /// How far a tree's limbs bend to the right (the negative of `tree.bend`).
    Curl,
    Randomness,
    Thickness,
    /// The roll of a 3D tree's branches around their parent.
    Twist,
    /// The rotation of the IFS map with this index.
    MapAngle(usize),
    /// The scale of the IFS map with this index.
    MapScale(usize),
    /// An L-system's constant, by its index in name order.
    Constant(usize),
}

/// A quantity bound to one scene: its current value, and a function that builds the edits for a new value.
pub struct Number<'a> {
    pub name: String,
    pub value: f64,
    pub unit: Unit,
    pub range: Range,
    write: Box<dyn Fn(f64) -> Vec<Edit> + 'a>,
}

impl Quantity {
    /// Binds this quantity to a scene, or returns the reason why the scene does not have it.
    pub fn of(self, settings: &Settings) -> Result<Number<'_>, String> {
        let number = match settings.family() {
            Family::Tree(tree) => return tree::number(self, tree, &settings.style),
            Family::Ifs(ifs) => maps::number(self, ifs),
            Family::LSystem(lsystem) => others::of_grammar(self, lsystem),
            Family::Shape(shape) => others::of_shape(self, shape),
            Family::Pythagoras(pythagoras) => others::of_pythagoras(self, pythagoras),
            Family::Life(life) => others::of_life(self, life),
            #[allow(unreachable_patterns, reason = "a new family needs no numbers")]
            _ => None,
        };
        number.ok_or_else(|| match self {
            Self::Angle if settings.lsystem.is_some() => {
                "This grammar gives each turn its own angle. More has its constants".into()
            }
            Self::Ratio if settings.pythagoras.is_some() => {
                "A Pythagoras tree's ratios follow from its angle, which Left and Right change".into()
            }
            _ => format!("This figure has no {} to change", format!("{self:?}").to_lowercase()),
        })
    }
}

impl<'a> Number<'a> {
    fn new(name: &str, value: f64, unit: Unit, range: Range, write: impl Fn(f64) -> Vec<Edit> + 'a) -> Self {
        Self { name: name.into(), value, unit, range, write: Box::new(write) }
    }

    /// A quantity that is stored in a single scene key.
    fn plain(name: &str, key: &'a str, value: f64, unit: Unit, range: Range) -> Self {
        Self::new(name, value, unit, range, move |value| vec![Edit::number(key, value)])
    }

    /// The number in a scene key that takes real numbers, with the range and the step that the key's parameter has.
    pub fn of_key(name: &str, key: &'a str, value: f64, unit: Unit) -> Result<Self, String> {
        let range =
            Param::find(key).and_then(Param::range).ok_or_else(|| format!("{key} is not a number"))?;
        Ok(Self::plain(name, key, value, unit, range))
    }

    pub fn reading(&self) -> String {
        self.unit.format(self.value)
    }

    /// The edits that set `value`, clamped to the range. The range is widened to include the current value.
    pub fn set(&self, value: f64) -> Vec<Edit> {
        (self.write)(value.clamp(self.range.min.min(self.value), self.range.max.max(self.value)))
    }

    /// The edits for `steps` key presses, or the reason why there are none.
    pub fn stepped(&self, steps: i8, is_fine: bool) -> Result<Vec<Edit>, String> {
        let is_at_end =
            if steps > 0 { self.value >= self.range.max - 1e-6 } else { self.value <= self.range.min + 1e-6 };
        if is_at_end {
            return Err(format!("{} goes no further than {}", self.name, self.reading()));
        }
        let step = self.range.step * if is_fine { FINE_STEP } else { 1.0 };
        Ok(self.set(tidy(self.value + f64::from(steps) * step, DECIMALS)))
    }

    /// The value's slider position, from 0 to 1.
    pub fn position(&self) -> f64 {
        let (low, high) = self.range.slider;
        ((self.value - low) / (high - low)).clamp(0.0, 1.0)
    }

    /// The edits for a slider position from 0 to 1, snapped to whole steps.
    pub fn slid(&self, position: f64) -> Vec<Edit> {
        let Range { step, slider: (low, high), .. } = self.range;
        self.set(tidy(((low + position * (high - low)) / step).round() * step, DECIMALS))
    }

    /// The edits for a typed value, or a message that says what is wrong with it.
    pub fn typed(&self, text: &str) -> Result<Vec<Edit>, String> {
        let value = parse(text)? / self.unit.factor();
        let Range { min, max, .. } = self.range;
        if (min..=max).contains(&value) {
            return Ok(self.set(value));
        }
        let [min, max] = [min, max].map(|end| tidy(end * self.unit.factor(), 4));
        Err(format!("{} must be from {min} to {max}", self.name))
    }

    /// The first scene key that this quantity sets.
    pub fn key(&self) -> Option<String> {
        self.set(self.value).first().map(|edit| edit.key().into())
    }
}

/// A range whose slider spans all of it.
const fn spanning(min: f64, max: f64, step: f64) -> Range {
    Range { min, max, step, slider: (min, max) }
}

const RATIO: Range = Range { slider: (0.2, 1.0), ..spanning(0.01, 1.0, 0.01) };

fn mean(numbers: impl IntoIterator<Item = f64>) -> f64 {
    let (count, sum) =
        numbers.into_iter().fold((0.0, 0.0), |(count, sum), number| (count + 1.0, sum + number));
    sum / f64::max(count, 1.0)
}

/// Multiplies all `scales` by one factor, so that the mean of their magnitudes is `ratio`.
fn with_mean(scales: &[f64], ratio: f64) -> Vec<f64> {
    let present = mean(scales.iter().map(|scale| scale.abs()));
    let are_alike = scales.iter().all(|scale| *scale == scales[0] && *scale >= 0.0);
    scales.iter().map(|scale| if are_alike { ratio } else { tidy(scale * ratio / present, 6) }).collect()
}
