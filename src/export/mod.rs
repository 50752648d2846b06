//! Pictures, films and geometry as files. Every figure family goes through the same exporters.

pub mod dataset;
pub mod file;
pub mod film;
pub mod model;
pub mod pattern;
mod photo;
pub mod plot;
pub mod png;
pub mod shapes;
mod still;
pub mod svg;

use std::path::Path;

use crate::error::{Error, Result};
use crate::formats::extension;
use crate::frame::director::Director;
use crate::gpu::adapters::Choice;
use crate::motion::Moment;
use crate::renderer::Renderer;
use crate::scene::Scene;
use file::Output;
pub use still::Still;

/// What exports share, so that a figure is compiled once, and an adapter opened only if one is needed.
pub struct Studio {
    pub director: Director,
    choice: Choice,
    renderer: Option<Renderer>,
}

impl Studio {
    pub fn new(choice: Choice) -> Self {
        Self { director: Director::default(), choice, renderer: None }
    }

    pub fn renderer(&mut self) -> Result<&mut Renderer> {
        let opened = || Ok(Renderer::with(&self.choice)?.directed(std::mem::take(&mut self.director)));
        let renderer = self.renderer.take().map_or_else(opened, Ok::<_, Error>)?;
        Ok(self.renderer.insert(renderer))
    }
}

impl Still {
    pub const EXTENSIONS: [&str; 6] = ["png", "jpg", "webp", "svg", "json", "glb"];

    pub fn check_name(path: &Path) -> Result<()> {
        if Self::EXTENSIONS.contains(&extension(path).as_str()) || extension(path) == "jpeg" {
            return Ok(());
        }
        Err(Error::usage(format!(
            "cannot tell the format of {}: `render` writes .png, .jpg, .webp, .svg, .json and .glb; `record` writes films",
            path.display()
        )))
    }

    /// Writes the format that `path` names.
    pub async fn write(&self, scene: &Scene, moment: Moment, path: &Path, studio: &mut Studio) -> Result<()> {
        Self::check_name(path)?;
        let mut output = Output::create(path)?;
        match extension(path).as_str() {
            "svg" => match &self.plotting {
                Some(plotting) => {
                    plot::write(&mut studio.director, scene, moment, self, plotting, &mut output)?;
                }
                None => svg::write(&mut studio.director, scene, moment, self, &mut output)?,
            },
            "json" => shapes::write_json(&mut studio.director, scene, moment, self.size, &mut output)?,
            "glb" => model::write(studio, scene, &[moment], &self.modelling, &mut output, || {}).await?,
            format @ ("jpg" | "jpeg" | "webp") => {
                let renderer = studio.renderer()?;
                let shot = renderer.director.shot(scene, moment, self.size)?;
                if format == "webp" {
                    photo::write_webp(renderer, &shot, &mut output).await?;
                } else {
                    photo::write_jpeg(renderer, &shot, self, &mut output).await?;
                }
            }
            _ => png::write_still(studio.renderer()?, scene, moment, self, &mut output).await?,
        }
        output.commit()
    }
}
