//! `doctor`: what this machine offers, and how to mend what it lacks.

use super::print;
use crate::error::{Error, Result};
use crate::export::film::video::{self, Ffmpeg};
use crate::gpu::device::{self, Choice, Gpu};
use crate::renderer::Renderer;
use crate::scene::Scene;
use crate::viewer;

pub fn run(choice: &Choice) -> Result<()> {
    let line = |name: &str, text: &str| print(&format!("{name:<10} {text}"));
    line("fractree", env!("CARGO_PKG_VERSION"))?;
    let drawn = Gpu::headless(choice).and_then(|gpu| {
        let (info, limits) = (gpu.adapter.get_info(), gpu.adapter.limits());
        line("adapter", &device::describe(&gpu.adapter))?;
        line("back end", &format!("{:?}, driver {} {}", info.backend, info.driver, info.driver_info))?;
        let (side, mebibytes) =
            (limits.max_texture_dimension_2d, limits.max_storage_buffer_binding_size >> 20);
        line(
            "limits",
            &format!("textures of {side} px, storage buffers of {mebibytes} MiB; larger pictures are tiled"),
        )?;
        line(
            "compute",
            if gpu.has_compute {
                "yes"
            } else {
                "no: figures are drawn on quads alone, more slowly and less finely"
            },
        )?;
        let image = Renderer::on(&gpu).render(&Scene::preset("classic")?, 0.0, 64, 64)?;
        if image.pixels.chunks(4).all(|pixel| pixel == &image.pixels[..4]) {
            return Err(Error::new(
                "the adapter drew a blank picture. Update its driver, or choose another with --backend",
            ));
        }
        line("drawing", "works")
    });
    if let Err(error) = &drawn {
        line("adapter", &error.to_string())?;
    }
    let all = Choice::default()
        .backends()
        .into_iter()
        .flat_map(|backends| device::adapters(&device::instance(backends, None)));
    for adapter in all {
        line("available", &device::describe(&adapter))?;
    }
    line("display", if viewer::has_display() { "yes" } else { viewer::NO_DISPLAY })?;
    match Ffmpeg::find() {
        Ok(ffmpeg) => {
            let encoder = |container: &str| {
                ffmpeg
                    .encoder(container)
                    .map_or("no encoder; install a full build of ffmpeg", |found| found.0)
            };
            line(
                "ffmpeg",
                &video::CONTAINERS
                    .map(|container| format!(".{container}: {}", encoder(container)))
                    .join(", "),
            )?;
        }
        Err(cause) => line(
            "ffmpeg",
            &format!("missing ({cause}). Only .mp4, .webm and .avi need it. {}", video::HOW_TO_INSTALL),
        )?,
    }
    drawn.map_err(|_| Error::new("pictures cannot be drawn until the adapter is mended"))
}
