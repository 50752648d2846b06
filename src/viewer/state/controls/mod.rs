//! The controls in the dock (the bar under the viewport). Each presents one aspect of the scene in everyday words, and
//! translates a change into edits of whichever scene keys it needs.
//!
//! A control is one [`Control`] value, defined in the file for its subject, and one line of [`TABLE`]. The dock, Tab,
//! the + and - keys, typing and the on-screen messages that announce a new value all work from that table. A control's
//! [`Tier`] says whether the dock shows it always, only in a wide window, or under "More".
//!
//! For example, this would add a slider for the scene key `ground.mist` to 3D scenes, once it was listed in the table:
//!
//! ```text
//! pub const MIST: Control = Control::number(
//!     "mist",
//!     |settings| settings.has_volume().then_some(Tier::More),
//!     |settings, _| Number::of_key("Mist", key!(ground.mist), settings.ground.mist, Unit::Plain),
//! );
//! ```

pub mod carry;
pub mod control;
pub mod day;
pub mod describe;
pub mod figure;
pub mod land;
pub mod living;
pub mod look;
pub mod numbers;
pub mod rates;
pub mod reader;
mod sun_slider;
pub mod widget;

use crate::scene::settings::Settings;
use control::Control;
use widget::Tier;

/// Every control, in the order of the dock and of Tab within each [`Tier`]. `CONSTANTS` and `MAPS` are arrays that
/// repeat their controls for each L-system constant or IFS map, told apart by `Control::index`.
pub static TABLE: &[&[Control]] = &[
    &[figure::PRESET],
    &[living::AGE],
    &[numbers::ANGLE],
    &[numbers::RATIO],
    &[figure::DEPTH],
    &[figure::BRANCHES],
    &[day::HOUR],
    &[day::SEASON],
    &[land::WIND],
    &[land::FOREST],
    &[living::TOOL],
    &[look::LEAVES],
    &[look::COLOURS],
    &[figure::VOLUME],
    &[numbers::LEAN],
    &[numbers::BALANCE],
    &[numbers::CURL],
    &[numbers::RANDOMNESS],
    &[numbers::THICKNESS],
    &[numbers::TWIST],
    &numbers::CONSTANTS,
    &numbers::MAPS,
];

pub fn all() -> impl Iterator<Item = &'static Control> {
    TABLE.iter().copied().flatten()
}

/// The controls that a scene has, with their tiers, in display order. A control must pass two tests: its `tier`
/// function gives it a place in this kind of scene, and `applies_to` finds that the scene has its number (an IFS may
/// have no fifth map).
pub fn tiered(settings: &Settings) -> Vec<(Tier, &'static Control)> {
    let tiered = all().filter_map(|control| Some(((control.tier)(settings)?, control)));
    let mut tiered: Vec<_> = tiered.filter(|(_, control)| control.applies_to(settings)).collect();
    tiered.sort_by_key(|(tier, _)| *tier);
    tiered
}

/// The controls that a scene has, in display order.
pub fn of(settings: &Settings) -> Vec<&'static Control> {
    tiered(settings).into_iter().map(|(_, control)| control).collect()
}

/// The control that the Up and Down keys change.
pub fn depth_of(settings: &Settings) -> &'static Control {
    if settings.life.is_some() { &living::AGE } else { &figure::DEPTH }
}
