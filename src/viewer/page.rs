//! Starts the viewer from the page's address, as the command line does from its arguments.

use std::process::ExitCode;

use glam::UVec2;
use wasm_bindgen::prelude::*;

use super::page;
use crate::error::{Error, Result};
use crate::formats::{Collection, link};
use crate::gpu::adapters::{self, Choice};
use crate::gpu::{device::Gpu, variants};
use crate::motion::Moment;
use crate::scene::presets;
use crate::viewer::{self, Launch, RecordFormat};

pub fn launch(_: fn() -> ExitCode) -> ExitCode {
    std::panic::set_hook(Box::new(|info| page::fail(&info.to_string())));
    wasm_bindgen_futures::spawn_local(async {
        match open(page::canvas()).await {
            Ok(gpu) => start(&gpu).unwrap_or_else(|error| page::fail(&error.to_string())),
            Err(error) => page::show_clip(&error.to_string()),
        }
    });
    ExitCode::SUCCESS
}

/// WebGPU, or else WebGL2. A canvas keeps to the first of them that asks for it, so WebGPU is tried without.
async fn open(canvas: web_sys::HtmlCanvasElement) -> Result<Gpu> {
    let on = async |instance: &wgpu::Instance, compatible_surface: Option<&wgpu::Surface<'_>>| {
        let options = wgpu::RequestAdapterOptions { compatible_surface, ..Default::default() };
        let adapter =
            instance.request_adapter(&options).await.map_err(|error| Error::new(error.to_string()))?;
        Gpu::open(instance, adapter, false).await
    };
    if wgpu::util::is_browser_webgpu_supported().await
        && let Ok(gpu) = on(&adapters::instance(wgpu::Backends::BROWSER_WEBGPU, None), None).await
    {
        return Ok(gpu);
    }
    let instance = adapters::instance(wgpu::Backends::GL, None);
    let surface = instance.create_surface(wgpu::SurfaceTarget::Canvas(canvas));
    on(&instance, Some(&surface.map_err(|error| Error::new(error.to_string()))?)).await
}

fn start(gpu: &Gpu) -> Result<()> {
    page::log(&format!("Drawing with {}", crate::gpu::device::describe(&gpu.adapter)));
    let (address, canvas) = (page::address(), page::canvas());
    let size = UVec2::new(canvas.client_width() as u32, canvas.client_height() as u32).max(UVec2::ONE);
    let launch = |collection: Collection, index: usize| {
        let scene = collection.scene(index)?;
        let is_still = page::prefers_stillness();
        viewer::prepare(Launch {
            seconds: is_still.then(|| Moment::usual(&scene).seconds),
            is_paused: is_still || link::has(&address, link::PAUSED),
            collection,
            index,
            scene,
            size,
            is_size_exact: false,
            choice: Choice::beside(gpu),
            is_screensaver: false,
            max_fps: None,
            shows_panel: false,
            hides_controls: link::has(&address, link::EMBEDDED),
            // After a reload, the address already has them.
            offers_edits: !link::has(&address, link::EMBEDDED) && !link::has(&address, link::SCENE),
            site: link::site(&address).into(),
            record_format: RecordFormat::Gif,
        })
    };
    let usual = || {
        let presets = Collection::presets();
        presets.choose(Some(presets::FIRST)).and_then(|index| launch(presets, index))
    };
    let is_option = |part| ["", link::PAUSED, link::EMBEDDED].contains(&part);
    let has_scene = !address.split('#').skip(1).flat_map(|fragment| fragment.split('&')).all(is_option);
    let linked = has_scene.then(|| link::read(&address).and_then(|one| launch(one, 0)));
    let linked = linked.and_then(|outcome| outcome.inspect_err(|error| page::alert(&error.to_string())).ok());
    viewer::run(linked.map_or_else(usual, Ok)?)
}

/// Puts every variant of every shader through this browser's compiler, and gives their number.
#[wasm_bindgen(js_name = checkShaders)]
pub async fn check_shaders(canvas: web_sys::HtmlCanvasElement) -> Result<usize, String> {
    let check = async { variants::build_all(&open(canvas).await?).await };
    check.await.map_err(|error| error.to_string())
}
