//! The viewer's state and logic, independent of how the UI is laid out. `app::App` owns all of it.

pub mod actions;
pub mod app;
pub mod calendar;
pub mod clock;
mod commands;
pub mod depth;
pub mod dials;
pub mod document;
mod easing;
pub mod editing;
pub mod exports;
pub mod governor;
pub mod hands;
pub mod held;
mod hints;
mod keyboard;
pub mod mathematics;
pub mod navigator;
pub mod notices;
pub mod quantity;
pub mod rescue;
mod restoring;
pub mod saving;
mod scenes;
mod screensaver;
pub mod search;
mod sharing;
#[cfg(test)]
mod tests;
pub mod tuner;
mod tuning;
pub mod typed_grammar;
mod volume;
pub mod words;
