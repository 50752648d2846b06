//! The integration tests, in one binary so that they link once.
#![expect(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod bad_input;
mod coverage;
#[cfg(target_os = "linux")]
mod desktop;
mod detail;
#[cfg(target_os = "linux")]
mod everyday;
mod extremes;
#[cfg(target_os = "linux")]
mod faults;
#[cfg(unix)]
mod films;
mod flashing;
mod formats;
mod geometry;
mod grammar;
#[cfg(target_os = "linux")]
mod hands;
mod ifs;
mod imports;
mod life;
mod lifetime;
mod links;
mod live;
mod lsystem;
mod manual;
mod mathematics;
mod motion;
mod notes;
mod outside;
mod pasted;
mod pictures;
mod place;
mod random_scenes;
mod released;
#[cfg(target_os = "linux")]
mod screen;
mod stills;
mod support;
mod volume;
mod walk;
mod wind;
#[cfg(target_os = "linux")]
mod window;
mod zoom;
