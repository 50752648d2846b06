//! Pictures, films and geometry as files. Every figure family goes through the same exporters.

pub mod dataset;
pub mod file;
pub mod film;
pub mod pattern;
pub mod png;
pub mod shapes;
mod still;
pub mod svg;

use std::path::Path;

use crate::error::{Error, Result};
use crate::formats::extension;
use crate::gpu::adapters::Choice;
use crate::motion::Moment;
use crate::renderer::Renderer;
use crate::scene::Scene;
use file::Output;
pub use still::Still;

impl Still {
    pub const EXTENSIONS: [&str; 3] = ["png", "svg", "json"];

    pub fn check_name(path: &Path) -> Result<()> {
        if Self::EXTENSIONS.contains(&extension(path).as_str()) {
            return Ok(());
        }
        Err(Error::usage(format!(
            "cannot tell the format of {}: `render` writes .png, .svg and .json; `record` writes films",
            path.display()
        )))
    }

    /// Writes the format that `path` names. An adapter is opened into `renderer` only if it needs one.
    pub fn write(
        &self,
        scene: &Scene,
        moment: Moment,
        path: &Path,
        renderer: &mut Option<Renderer>,
        choice: &Choice,
    ) -> Result<()> {
        Self::check_name(path)?;
        let mut output = Output::create(path)?;
        match extension(path).as_str() {
            "svg" => svg::write(scene, moment, self, &mut output)?,
            "json" => shapes::write_json(scene, moment, self.size, &mut output)?,
            _ => {
                let renderer = match renderer {
                    Some(renderer) => renderer,
                    None => renderer.insert(Renderer::with(choice)?),
                };
                png::write_still(renderer, scene, moment, self, &mut output)?;
            }
        }
        output.commit()
    }
}
