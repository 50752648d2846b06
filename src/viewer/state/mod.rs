//! What the viewer knows and does, with no word of how it is shown.

pub mod actions;
pub mod app;
pub mod calendar;
pub mod clock;
mod commands;
mod depth;
pub mod dials;
pub mod document;
pub mod editing;
pub mod exports;
pub mod governor;
pub mod hands;
pub mod navigator;
pub mod notices;
pub mod rescue;
pub mod saving;
mod screensaver;
mod sharing;
#[cfg(test)]
mod tests;
pub mod tuner;
mod tuning;
pub mod words;
