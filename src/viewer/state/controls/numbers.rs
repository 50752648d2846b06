//! The sliders for a fractal's numbers. `quantity` defines what each number means in each family of figures.
//!
//! The `on_` functions say which scenes show a slider, and give its `Tier`: always in the dock, or under "More".

use super::control::Control;
use super::rates;
use super::widget::Tier;
use crate::scene::settings::Settings;
use crate::viewer::state::quantity::Quantity;

/// The dock has controls for at most this many IFS maps, and this many L-system constants.
const MAX_MAPS: usize = 8;
const MAX_CONSTANTS: usize = 16;

fn on_fractals(settings: &Settings) -> Option<Tier> {
    settings.life.is_none().then_some(Tier::Always)
}

fn on_trees(settings: &Settings) -> Option<Tier> {
    settings.tree.is_some().then_some(Tier::More)
}

fn on_function_systems(settings: &Settings) -> Option<Tier> {
    settings.ifs.is_some().then_some(Tier::More)
}

pub const ANGLE: Control = Control::number("angle", on_fractals, |settings, _| Quantity::Angle.of(settings));
pub const RATIO: Control = Control {
    repeats_per_second: Some(rates::RATIO),
    ..Control::number("ratio", on_fractals, |settings, _| Quantity::Ratio.of(settings))
};
pub const LEAN: Control = Control::number("lean", on_trees, |settings, _| Quantity::Lean.of(settings));
pub const BALANCE: Control =
    Control::number("balance", on_trees, |settings, _| Quantity::Balance.of(settings));
pub const CURL: Control = Control::number("curl", on_trees, |settings, _| Quantity::Curl.of(settings));
pub const RANDOMNESS: Control =
    Control::number("randomness", on_trees, |settings, _| Quantity::Randomness.of(settings));
pub const THICKNESS: Control =
    Control::number("thickness", on_trees, |settings, _| Quantity::Thickness.of(settings));
pub const TWIST: Control = Control::number("twist", on_trees, |settings, _| Quantity::Twist.of(settings));

/// An L-system's constants, in name order.
pub const CONSTANTS: [Control; MAX_CONSTANTS] = series(&[Control::number(
    "constant",
    |settings| settings.lsystem.is_some().then_some(Tier::More),
    |settings, index| Quantity::Constant(index).of(settings),
)]);

/// The angle and the scale of each IFS map.
pub const MAPS: [Control; 2 * MAX_MAPS] = series(&[
    Control::number("map angle", on_function_systems, |settings, index| {
        Quantity::MapAngle(index).of(settings)
    }),
    Control {
        repeats_per_second: Some(rates::RATIO),
        ..Control::number("map scale", on_function_systems, |settings, index| {
            Quantity::MapScale(index).of(settings)
        })
    },
]);

/// Repeats `group` to fill an array, with each repeat's number as its `index`.
const fn series<const COUNT: usize>(group: &[Control]) -> [Control; COUNT] {
    let (mut series, mut slot) = ([group[0]; COUNT], 0);
    while slot < COUNT {
        series[slot] = Control { index: slot / group.len(), ..group[slot % group.len()] };
        slot += 1;
    }
    series
}
