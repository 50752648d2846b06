//! `doctor`: what this machine offers, and how to mend what it lacks.

use super::print;
use crate::error::{Error, Result};
use crate::export::film::video::{self, Ffmpeg};
use crate::platform::{block_on, window::has_display};
use crate::render::Renderer;
use crate::render::gpu::adapters::{self, AdapterChoice};
use crate::render::gpu::{device, variants};
use crate::scene::Scene;
use crate::viewer;

pub fn run(choice: &AdapterChoice, compiles_all: bool) -> Result<()> {
    let line = |name: &str, text: &str| print(&format!("{name:<10} {text}"));
    line("fractree", env!("CARGO_PKG_VERSION"))?;
    let drawn = Renderer::with(choice).and_then(|mut renderer| {
        // Drawing comes first, as it may change the adapter.
        let image = renderer.render(&Scene::preset("classic")?, 0.0, 64, 64)?;
        let gpu = &renderer.canvas.gpu;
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

        if image.pixels.chunks(4).all(|pixel| pixel == &image.pixels[..4]) {
            return Err(Error::new(
                "the adapter drew a blank picture. Update its driver, or choose another with --backend",
            ));
        }
        line("drawing", "works")?;
        if compiles_all {
            line("shaders", &format!("all {} variants compile", block_on(variants::build_all(gpu))?))?;
        }
        Ok(())
    });
    if let Err(error) = &drawn {
        line("adapter", &error.to_string())?;
    }
    let all = AdapterChoice::default()
        .backends()
        .into_iter()
        .flat_map(|backends| adapters::adapters(&adapters::instance(backends, None)));
    for adapter in all {
        line("available", &device::describe(&adapter))?;
    }
    let window = has_display().then(|| viewer::try_window(choice));
    match &window {
        Some(Ok(adapter)) => line("display", &format!("a window works with {adapter}"))?,
        Some(Err(error)) => line("display", &error.to_string())?,
        None => line("display", viewer::NO_DISPLAY)?,
    }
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
            &format!(
                "missing ({cause}). Only .mp4, .webm, .mov, .avi and animated .webp need it. {}",
                video::HOW_TO_INSTALL
            ),
        )?,
    }
    drawn.map_err(|_| Error::new("pictures cannot be drawn until the adapter is mended"))?;
    window
        .transpose()
        .map(drop)
        .map_err(|_| Error::new("files can be written, but the viewer cannot open its window"))
}
