//! Fractal trees that grow and sway, as pixels or as shapes.
//!
//! A [`Scene`] is a preset or a file. Change it with the keys that the command line's `--set` takes,
//! then ask it for its [shapes](Scene::shapes), or a [`Renderer`] for its pixels.
//!
//! ```
//! let mut scene = fractree::Scene::preset("classic")?;
//! scene.set("tree.depth", "3")?;
//! assert_eq!(scene.shapes(0.0)?.len(), 15);
//! # Ok::<(), fractree::Error>(())
//! ```
#![warn(missing_docs)]

mod almanac;
mod cli;
mod color;
mod contain;
mod environment;
mod error;
mod export;
mod family;
mod figure;
mod flat;
mod formats;
mod hash;
mod interrupt;
mod motion;
mod notes;
mod paths;
mod plant;
mod platform;
#[cfg(test)]
mod reference;
mod render;
mod rules;
mod scene;
mod shot;
mod viewer;
mod world;

pub use crate::render::{Image, Renderer};
/// The program's own entry point. It is not part of the library's interface.
#[doc(hidden)]
pub use cli::main as run_command_line;
pub use error::Error;
pub use export::shapes::{Shape, ShapeKind};
pub use scene::Scene;
