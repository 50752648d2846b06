//! What the viewer knows and does, with no word of how it is shown.

pub mod actions;
mod almanac;
pub mod app;
pub mod clock;
mod commands;
mod depth;
pub mod document;
pub mod editing;
pub mod exports;
pub mod governor;
pub mod hands;
pub mod navigator;
pub mod notices;
pub mod rescue;
mod sharing;
pub mod tuner;
