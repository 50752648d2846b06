//! Pictures, films and geometry as files. Every figure family goes through the same exporters.

mod cylinders;
pub mod dataset;
mod exr;
pub mod file;
pub mod film;
mod limbs;
pub mod model;
pub mod pattern;
mod photo;
pub mod plot;
pub mod png;
mod projection;
pub mod shapes;
mod still;
pub mod stl;
pub mod studio;
pub mod svg;

use std::path::Path;

use crate::error::{Error, Result};
use crate::formats::extension;
use crate::motion::Moment;
use crate::scene::Scene;
use file::Output;
pub use still::Still;
use studio::Studio;

impl Still {
    const EXTENSIONS: [&str; 10] = ["png", "jpg", "jpeg", "webp", "exr", "svg", "json", "csv", "glb", "stl"];

    pub fn check_name(path: &Path) -> Result<()> {
        if Self::EXTENSIONS.contains(&extension(path).as_str()) {
            return Ok(());
        }
        Err(Error::usage(format!(
            "cannot tell the format of {}: `render` writes .png, .jpg, .webp, .exr, .svg, .json, .csv, .glb and .stl; `record` writes films",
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
                    plot::write(
                        &mut studio.director,
                        scene,
                        moment,
                        (self.size, self.dpi),
                        plotting,
                        &mut output,
                    )?;
                }
                None => svg::write(&mut studio.director, scene, moment, (self.size, self.dpi), &mut output)?,
            },
            "json" => shapes::write_json(&mut studio.director, scene, moment, self.size, &mut output)?,
            "csv" => cylinders::write(scene, studio.director.shot(scene, moment, self.size)?, &mut output)?,
            "glb" => model::write(studio, scene, &[moment], &self.modelling, &mut output, || {}).await?,
            "stl" => stl::write(&mut studio.director, scene, moment, self.printing, &mut output)?,
            format @ ("jpg" | "jpeg" | "webp" | "exr") => {
                let renderer = studio.renderer()?;
                let shot = renderer.director.shot(scene, moment, self.size)?;
                if format == "exr" {
                    exr::write(renderer, &shot, &mut output).await?;
                } else if format == "webp" {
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
