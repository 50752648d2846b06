//! The browser's entry point: starts the viewer from the page's URL, as the command line does from its arguments.

use std::process::ExitCode;

use glam::UVec2;

use super::{Launch, RecordFormat};
use crate::error::Result;
use crate::formats::{Collection, link};
use crate::motion::Moment;
use crate::platform::page;
use crate::render::gpu;
use crate::render::gpu::adapters::AdapterChoice;
use crate::render::gpu::device::Gpu;
use crate::scene::presets;

/// Opens the GPU asynchronously and starts the viewer. The command-line entry point that is passed in is ignored.
pub fn launch(_: fn() -> ExitCode) -> ExitCode {
    std::panic::set_hook(Box::new(|info| page::fail(&info.to_string())));
    wasm_bindgen_futures::spawn_local(async {
        match gpu::page::open(page::canvas()).await {
            Ok(gpu) => start(&gpu).unwrap_or_else(|error| page::fail(&error.to_string())),
            Err(error) => page::show_clip(&error.to_string()),
        }
    });
    ExitCode::SUCCESS
}

fn start(gpu: &Gpu) -> Result<()> {
    let device = if page::is_handheld() { "a phone or a tablet" } else { "a computer" };
    page::log(&format!("Drawing with {} on {device}", gpu::device::describe(&gpu.adapter)));
    let (address, canvas) = (page::address(), page::canvas());
    let size = UVec2::new(canvas.client_width() as u32, canvas.client_height() as u32).max(UVec2::ONE);
    let launch = |collection: Collection, index: usize| {
        let scene = collection.scene(index)?;
        let is_still = page::prefers_stillness();
        super::prepare(Launch {
            seconds: is_still.then(|| Moment::usual(&scene).seconds),
            is_paused: is_still || link::has(&address, link::PAUSED),
            collection,
            index,
            scene,
            size,
            is_size_exact: false,
            choice: AdapterChoice::beside(gpu),
            is_screensaver: false,
            max_fps: None,
            shows_panel: false,
            hides_controls: link::has(&address, link::EMBEDDED),
            // After a reload, the scene in the URL already holds the unsaved edits.
            offers_edits: !link::has(&address, link::EMBEDDED) && !link::has(&address, link::SCENE),
            site: link::site(&address).into(),
            record_format: Some(RecordFormat::Gif),
            today: link::today(&address).unwrap_or_default(),
        })
    };
    let default_launch = || {
        let presets = Collection::presets();
        presets.choose(Some(presets::FIRST)).and_then(|index| launch(presets, index))
    };
    let has_link = link::has_scene(&address) || link::today(&address).is_err();
    let linked =
        has_link.then(|| link::today(&address).and(link::read(&address)).and_then(|one| launch(one, 0)));
    // A bad link is reported, and the first preset opens instead.
    let linked = linked.and_then(|outcome| outcome.inspect_err(|error| page::alert(&error.to_string())).ok());
    super::run(linked.map_or_else(default_launch, Ok)?)
}
