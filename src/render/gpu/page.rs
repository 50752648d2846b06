//! Opens a device asynchronously in a browser, where blocking is not possible.

use wasm_bindgen::prelude::wasm_bindgen;

use super::device::{self, Gpu};
use super::variants;
use crate::error::{Error, Result};
use crate::platform::page;

/// Opens WebGPU, or falls back to WebGL2. A canvas is tied to the first API that asks it for a context, so WebGPU is
/// tried without the canvas.
pub async fn open(canvas: web_sys::HtmlCanvasElement) -> Result<Gpu> {
    if wgpu::util::is_browser_webgpu_supported().await
        && let Ok(gpu) = webgpu().await
    {
        return Ok(gpu);
    }
    webgl(canvas).await
}

/// Opens a device to replace one that was lost, as happens when a phone suspends the tab.
pub async fn reopen(backend: wgpu::Backend) -> Result<Gpu> {
    if !page::until_drawable().await.is_truthy() {
        return Err(Error::new("the browser took its graphics context away, and has not given it back"));
    }
    if backend == wgpu::Backend::Gl { webgl(page::canvas()).await } else { webgpu().await }
}

async fn webgpu() -> Result<Gpu> {
    open_on(&device::instance(wgpu::Backends::BROWSER_WEBGPU, None), None).await
}

async fn webgl(canvas: web_sys::HtmlCanvasElement) -> Result<Gpu> {
    let instance = device::instance(wgpu::Backends::GL, None);
    let surface = instance.create_surface(wgpu::SurfaceTarget::Canvas(canvas));
    open_on(&instance, Some(&surface.map_err(|error| Error::new(error.to_string()))?)).await
}

async fn open_on(instance: &wgpu::Instance, compatible_surface: Option<&wgpu::Surface<'_>>) -> Result<Gpu> {
    let options = wgpu::RequestAdapterOptions { compatible_surface, ..Default::default() };
    let adapter = instance.request_adapter(&options).await.map_err(|error| Error::new(error.to_string()))?;
    Gpu::open(instance, adapter, false).await
}

/// Compiles every variant of every shader in this browser, and returns the number of variants.
#[wasm_bindgen(js_name = checkShaders)]
pub async fn check_shaders(canvas: web_sys::HtmlCanvasElement) -> Result<usize, String> {
    let check = async { variants::build_all(&open(canvas).await?).await };
    check.await.map_err(|error| error.to_string())
}
