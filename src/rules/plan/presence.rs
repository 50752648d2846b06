//! The part of the year in which an organ, such as a fruit, is on its plant.

use glam::FloatExt;

use crate::motion::season::{Phase, TimeOfYear};
use crate::motion::smoothstep;

/// The time of year at which a year with no seasons stands still.
const MIDSUMMER: f32 = 0.5;

/// Times are in years from midwinter, in rising order and within one year of each other. They may run past 1.
#[derive(Clone, Copy, Debug)]
pub struct Presence {
    /// The times between which the items grow to their full size.
    pub opening: [f32; 2],
    /// The times between which they drop, one after another.
    pub falling: [f32; 2],
}

impl Presence {
    /// The items keep their colours throughout. Weaker seasons blend toward their state at midsummer.
    pub fn phase(self, time: TimeOfYear) -> Phase {
        let Self { opening, falling } = self;
        let at = |share: f32| {
            let share = opening[0] + (share - opening[0]).rem_euclid(1.0);
            let (unfurled, kept) =
                (smoothstep(opening[0], opening[1], share), smoothstep(falling[1], falling[0], share));
            Phase { unfurled, kept, ..Phase::SUMMER }
        };
        let (summer, now) = (at(MIDSUMMER), at(time.share));
        // The area is what blends, because it has no jump where one year's items give way to the next's.
        let area = summer.leafiness().lerp(now.leafiness(), time.strength);
        if time.strength < 1.0 { Phase { kept: area, ..Phase::SUMMER } } else { now }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_presence_runs_over_midwinter_and_weakens_toward_its_summer() {
        let presence = Presence { opening: [0.6, 0.7], falling: [1.1, 1.2] };
        let area = |share, strength| presence.phase(TimeOfYear { share, strength }).leafiness();
        assert_eq!([0.05, 0.3, 0.55, 0.75, 0.99].map(|share| area(share, 1.0)), [1.0, 0.0, 0.0, 1.0, 1.0]);
        assert_eq!([area(0.8, 0.5), area(0.8, 0.0)], [0.5, 0.0]);
    }
}
