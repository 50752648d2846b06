//! The symmetric binary tree: two branches of one ratio r, turned by the same angle θ to either side.
//!
//! For each θ there is one ratio at which the endless tree's two halves just touch. The addresses of the tips that
//! touch are from Mandelbrot and Frame, "The canopy and shortest path in a self-contacting fractal tree", The
//! Mathematical Intelligencer 21 (1999).

use std::borrow::Cow;
use std::f64::consts::FRAC_1_SQRT_2;

use super::table::{Bearer, Branch, Tree};

/// A ratio this near the touching one counts as touching, so that three decimals are enough to type it.
const TOUCHING_TOLERANCE: f64 = 5e-4;
/// Levels after which a branch adds nothing to a sum in f64, at any ratio up to the largest touching one.
const NEGLIGIBLE_LEVEL: u32 = 120;

/// What the two halves of the endless tree do where they meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contact {
    Avoids,
    Touches,
    Crosses,
}

impl Contact {
    pub fn verb(self) -> &'static str {
        match self {
            Self::Avoids => "avoids",
            Self::Touches => "touches",
            Self::Crosses => "crosses",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Symmetric {
    /// The angle of each branch from its parent, from 0 to 180.
    pub angle_degrees: f64,
    pub ratio: f64,
}

impl Symmetric {
    /// The tree of this angle whose halves just touch. Its ratio is from 1/2 to 1/√2.
    pub fn touching(angle_degrees: f64) -> Self {
        let cos = angle_degrees.to_radians().cos();
        let ratio = match angle_degrees {
            ..=0.0 => 0.5,
            ..=90.0 => {
                let bisect = |(low, high): (f64, f64), _| {
                    let ratio = f64::midpoint(low, high);
                    if (Self { angle_degrees, ratio }).innermost_tip_x() > 0.0 {
                        (ratio, high)
                    } else {
                        (low, ratio)
                    }
                };
                (0..52).fold((0.5, FRAC_1_SQRT_2), bisect).1
            }
            ..=135.0 => 1.0 / ((2.0 - 3.0 * cos * cos).sqrt() - cos),
            _ => -0.5 / cos,
        };
        Self { angle_degrees, ratio }
    }

    /// The turns that lead to the tip of one half that is nearest the other, without end. `true` is a turn to the
    /// side of the first one.
    pub fn innermost_address(self) -> impl Iterator<Item = bool> {
        // The way first turns until it heads for the axis, and then zigzags toward it.
        let (outward, inward) = match self.angle_degrees {
            ..=90.0 => (1, ((90.0 / self.angle_degrees).ceil() as u32).saturating_add(1)),
            ..=135.0 => (3, 1),
            _ => (2, 1),
        };
        (0u32..).map(move |step| match step.checked_sub(outward) {
            None => true,
            Some(since) => since.checked_sub(inward).is_some_and(|since| since % 2 == 0),
        })
    }

    /// The distance of the innermost tip from the axis, in trunk lengths. It is negative once the tip has crossed.
    fn innermost_tip_x(self) -> f64 {
        let (mut turns, mut length, mut x) = (0.0, 1.0, 0.0);
        for is_outward in self.innermost_address().take(NEGLIGIBLE_LEVEL as usize) {
            turns += if is_outward { 1.0 } else { -1.0 };
            length *= self.ratio;
            x += length * (turns * self.angle_degrees).to_radians().sin();
        }
        x
    }

    /// How the two halves meet, or `None` at 0° and 180°, where they coincide.
    pub fn contact(self) -> Option<Contact> {
        let excess = self.ratio - Self::touching(self.angle_degrees).ratio;
        (self.angle_degrees > 0.0 && self.angle_degrees < 180.0).then_some(match excess {
            _ if excess.abs() <= TOUCHING_TOLERANCE => Contact::Touches,
            ..0.0 => Contact::Avoids,
            _ => Contact::Crosses,
        })
    }

    /// The endless tree's height above the top of its trunk, in lengths of an unstretched trunk. The highest way
    /// zigzags up. `None` for the wide or slowly shrinking trees in which another way can be higher.
    pub fn crown_height(self) -> Option<f64> {
        let (cos, ratio) = (self.angle_degrees.to_radians().cos(), self.ratio);
        (self.angle_degrees <= 90.0 && ratio <= 0.8)
            .then(|| (1.0 + ratio * cos) / (1.0 - ratio * ratio) - 1.0)
    }
}

impl Tree {
    /// The angle of a flat tree whose two branches mirror each other in all but their scales.
    fn mirrored_angle_degrees(&self) -> Option<f64> {
        let [one, other] = &self.branches[..] else { return None };
        let is_at_tip =
            |branch: &Branch| branch.at == 1.0 && branch.probability == 1.0 && branch.on == Bearer::All;
        let departures = [
            self.bend,
            self.crook,
            self.angle_jitter,
            self.length_jitter,
            self.absence,
            self.pull,
            self.droop,
        ];
        let is_mirrored = (one.angle + other.angle).abs() < 1e-9 && one.angle.abs() <= 180.0;
        (is_mirrored && is_at_tip(one) && is_at_tip(other) && departures == [0.0; 7] && !self.volume)
            .then_some(one.angle.abs())
    }

    /// The tree as it is drawn, with the scales that `touching` gives it.
    pub fn resolved(&self) -> Cow<'_, Self> {
        let Some(angle_degrees) = self.mirrored_angle_degrees().filter(|_| self.touching) else {
            return Cow::Borrowed(self);
        };
        let scale = Symmetric::touching(angle_degrees).ratio;
        let branches = self.branches.iter().map(|branch| Branch { scale, ..branch.clone() }).collect();
        Cow::Owned(Self { branches, ..self.clone() })
    }

    /// This tree as a symmetric binary tree, or `None` if it is not one.
    pub fn symmetric(&self) -> Option<Symmetric> {
        let (angle_degrees, tree) = (self.mirrored_angle_degrees()?, self.resolved());
        let ratio = tree.branches[0].scale;
        (ratio == tree.branches[1].scale).then_some(Symmetric { angle_degrees, ratio })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether any branch of the left half reaches the axis within `levels`, by plain recursion. It leaves out only
    /// the subtrees that are too short to get there even in a straight line.
    fn crosses_axis(tree: Symmetric, x: f64, turns: f64, length: f64, levels: u32) -> bool {
        let x = x + length * (turns * tree.angle_degrees).to_radians().sin();
        let (next, reach) = (length * tree.ratio, length * tree.ratio / (1.0 - tree.ratio));
        x < 0.0
            || (levels > 0
                && x < reach
                && [-1.0, 1.0].iter().any(|turn| crosses_axis(tree, x, turns + turn, next, levels - 1)))
    }

    #[test]
    fn the_curve_is_where_a_search_finds_that_a_deep_tree_first_crosses_its_axis() {
        for angle_degrees in (1..72).map(|step| 2.5 * f64::from(step)) {
            let bisect = |(low, high): (f64, f64), _| {
                let ratio = f64::midpoint(low, high);
                if crosses_axis(Symmetric { angle_degrees, ratio }, 0.0, 1.0, ratio, 30) {
                    (low, ratio)
                } else {
                    (ratio, high)
                }
            };
            let searched = (0..17).fold((0.4, 0.8), bisect).1;
            let ratio = Symmetric::touching(angle_degrees).ratio;
            assert!(
                (searched - ratio).abs() < 5e-5,
                "{angle_degrees}°: {ratio}, but the search finds {searched}"
            );
        }
    }

    #[test]
    fn the_named_trees_have_their_closed_forms() {
        let golden = (5f64.sqrt() - 1.0) / 2.0;
        let named =
            [(60.0, golden), (108.0, golden), (120.0, golden), (144.0, golden), (90.0, FRAC_1_SQRT_2)];
        for (angle_degrees, ratio) in named.into_iter().chain([(150.0, 3f64.sqrt().recip())]) {
            assert!((Symmetric::touching(angle_degrees).ratio - ratio).abs() < 1e-12, "{angle_degrees}°");
        }
        let contact = |angle_degrees, ratio| Symmetric { angle_degrees, ratio }.contact();
        assert_eq!(
            [contact(60.0, 0.61), contact(60.0, 0.618), contact(45.0, 0.707), contact(0.0, 0.6)],
            [Some(Contact::Avoids), Some(Contact::Touches), Some(Contact::Crosses), None]
        );
    }

    #[test]
    fn no_way_is_higher_than_the_zigzag_where_the_formula_is_given() {
        const LEVELS: usize = 150;
        for (angle_degrees, ratio) in
            (0..=18).flat_map(|step| [0.3, 0.6, 0.8].map(|ratio| (5.0 * f64::from(step), ratio)))
        {
            // The greatest height that a subtree adds, by its heading in whole turns, one level at a time.
            let mut heights = vec![0.0; 2 * LEVELS + 1];
            for _ in 0..LEVELS {
                let rise = |at: usize| {
                    ((at as f64 - LEVELS as f64) * angle_degrees).to_radians().cos() + heights[at]
                };
                let best =
                    |at: usize| rise(at.saturating_sub(1)).max(rise((at + 1).min(2 * LEVELS))).max(0.0);
                heights = (0..=2 * LEVELS).map(|at| ratio * best(at)).collect();
            }
            let formula = Symmetric { angle_degrees, ratio }.crown_height().unwrap();
            assert!((formula - heights[LEVELS]).abs() < 1e-9, "{angle_degrees}°, {ratio}");
        }
    }
}
