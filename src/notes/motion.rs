//! Keyframes that flash, or that pass through a state which would be refused if it were written out.

use std::sync::Arc;

use crate::motion::flashing::{self, MAX_FLASHES_PER_SECOND};
use crate::motion::{Moment, keyframes};
use crate::scene::{edit::tidy, settings::Settings};

pub fn notes(settings: &Arc<Settings>) -> impl Iterator<Item = String> {
    let strobe = flashing::quickest_track(settings).filter(|(_, rate)| *rate > MAX_FLASHES_PER_SECOND);
    let strobe = strobe.map(|(key, rate)| {
        format!(
            "the keyframes of {key} flash {} times a second. More than 3 can cause seizures",
            tidy(rate, 1)
        )
    });
    let mut times = keyframes::samples(settings);
    times.sort_by(f64::total_cmp);
    let fault = times.into_iter().find_map(|seconds| {
        let (_, cause) = keyframes::apply(settings, Moment::at(seconds)).family().rules().check().err()?;
        Some(format!("by {} seconds, the keyframes have brought about a fault: {cause}", tidy(seconds, 2)))
    });
    strobe.into_iter().chain(fault)
}
