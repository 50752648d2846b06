//! How a control looks in the dock (the bar under the picture), and where it goes. These are plain descriptions, which
//! `ui::dock` draws.

use crate::scene::settings::Settings;

/// A control's priority for the dock's space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    /// Always shown.
    Always,
    /// Shown in a wide window, and under "More" in a narrow one.
    Wide,
    /// Shown under "More".
    More,
}

#[derive(Clone, Copy)]
pub enum Widget {
    Slider(Track),
    /// The name and the value, between a previous and a next button.
    Stepper,
    /// A pair of buttons, labelled `[off, on]`.
    Switch {
        labels: [&'static str; 2],
        is_on: fn(&Settings) -> bool,
    },
    /// A slider between a pause button and a button for one more year.
    Timeline,
    /// A stepper with minus and plus signs, and a button for infinite depth.
    Levels,
    /// A button for each number of branches.
    BranchCounts,
    /// A button for each of the pointer's tools.
    Tools,
    /// A button that opens the gallery, and one for a new seed.
    Gallery,
}

/// The decoration of a slider's track. Positions run from 0 to 1.
#[derive(Clone, Copy)]
pub struct Track {
    /// Labelled positions. A click near one snaps to it.
    pub marks: &'static [(f64, &'static str)],
    /// The stops of a gradient, as position and sRGB colour.
    pub gradient: &'static [(f32, [u8; 3])],
}

impl Track {
    pub const PLAIN: Self = Self { marks: &[], gradient: &[] };
}

/// A control's size in the dock's flow layout.
#[derive(Clone, Copy)]
pub struct Width {
    pub min_points: f32,
    /// Replaces `min_points` in a narrow window, such as a phone's.
    pub narrow_points: f32,
    /// The weight in dividing a row's spare width, like CSS's `flex-grow`.
    pub stretch: f32,
}

impl Width {
    pub const SLIDER: Self = Self::new(140.0, 3.0);
    pub const BUTTONS: Self = Self::new(132.0, 0.3);

    pub const fn new(min_points: f32, stretch: f32) -> Self {
        Self { min_points, narrow_points: min_points, stretch }
    }
}
