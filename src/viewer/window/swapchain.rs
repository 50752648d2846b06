//! The window's wgpu surface. It is reconfigured when the window is resized, and recreated when it is lost.

use std::sync::Arc;
use std::time::Duration;

use glam::UVec2;
use winit::window::Window;

use crate::contain::contain;
use crate::error::{Error, Result};
use crate::platform::{Instant, block_on};
use crate::render::gpu::device::Gpu;

/// An adapter that yields no surface texture for this long counts as failed.
const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(3);
/// Attempts at the first configuration. A resize that happens meanwhile can make one fail.
const SETUP_TRIES: usize = 3;

pub struct Swapchain {
    gpu: Gpu,
    window: Arc<Window>,
    /// `None` from the loss of the surface until the next frame creates another.
    surface: Option<wgpu::Surface<'static>>,
    pub config: wgpu::SurfaceConfiguration,
    is_configured: bool,
    /// The start of the current run of failures to acquire a texture.
    failing_since: Option<Instant>,
}

pub fn create_surface(instance: &wgpu::Instance, window: &Arc<Window>) -> Result<wgpu::Surface<'static>> {
    instance
        .create_surface(window.clone())
        .map_err(|error| Error::new(format!("cannot draw in the window: {error}")))
}

impl Swapchain {
    pub fn new(gpu: &Gpu, window: &Arc<Window>) -> Result<Self> {
        let surface = create_surface(&gpu.instance, window)?;
        let mut config = surface
            .get_default_config(&gpu.adapter, 1, 1)
            .ok_or_else(|| gpu.fail("it cannot draw in this window"))?;
        // The canvas already holds sRGB values, so the surface must not encode them again.
        let unorm = [wgpu::TextureFormat::Bgra8Unorm, wgpu::TextureFormat::Rgba8Unorm];
        let capabilities = surface.get_capabilities(&gpu.adapter);
        let format = capabilities.formats.into_iter().find(|format| unorm.contains(format));
        config.format = format.unwrap_or(config.format);
        if format.is_some() {
            config.usage |= capabilities.usages & wgpu::TextureUsages::COPY_DST;
        }
        config.present_mode = wgpu::PresentMode::AutoVsync;
        let (gpu, window) = (gpu.clone(), window.clone());
        let mut chain =
            Self { gpu, window, surface: Some(surface), config, is_configured: false, failing_since: None };
        if (0..SETUP_TRIES).any(|_| chain.configure().is_ok_and(|is_configured| is_configured)) {
            Ok(chain)
        } else {
            Err(chain.failure())
        }
    }

    fn failure(&self) -> Error {
        self.gpu.fail("it cannot make a swapchain for the window")
    }

    fn size(&self) -> UVec2 {
        crate::platform::window::size(&self.window).min(UVec2::splat(self.gpu.largest_side()))
    }

    /// Configures the surface for the window's size, recreating it if it was lost. Returns whether that passed
    /// validation.
    fn configure(&mut self) -> Result<bool> {
        (self.config.width, self.config.height) = self.size().max(UVec2::ONE).into();
        let surface = match &mut self.surface {
            Some(surface) => surface,
            lost @ None => lost.insert(create_surface(&self.gpu.instance, &self.window)?),
        };
        let scope = self.gpu.device.push_error_scope(wgpu::ErrorFilter::Validation);
        let outcome = self.gpu.guard(|| surface.configure(&self.gpu.device, &self.config));
        // A browser resolves the error scope too late to be read here, and has no such failures.
        self.is_configured = !matches!(block_on(async { Ok(scope.pop().await) }), Ok(Some(_)));
        outcome.map(|()| self.is_configured)
    }

    pub fn lose_surface(&mut self) {
        self.is_configured = false;
        // wgpu panics if a lost device still holds one of the surface's textures. The surface is dropped even so.
        let _ = contain(|| drop(self.surface.take()));
    }

    /// Acquires the next swapchain texture. `None` means that this frame is to be skipped.
    pub fn acquire(&mut self) -> Result<Option<wgpu::SurfaceTexture>> {
        use wgpu::CurrentSurfaceTexture::{
            Lost, Occluded, Outdated, Suboptimal, Success, Timeout, Validation,
        };
        if self.size().min_element() == 0 {
            return Ok(None);
        }
        if self.size() != UVec2::new(self.config.width, self.config.height) {
            (self.is_configured, self.failing_since) = (false, None);
        }
        let is_ready = self.is_configured || self.configure()?;
        let surface = self.surface.as_ref().filter(|_| is_ready);
        let failing_since = self.failing_since.take().unwrap_or_else(Instant::now);
        match self.gpu.guard(|| surface.map(wgpu::Surface::get_current_texture))? {
            Some(Success(texture)) => return Ok(Some(texture)),
            Some(Occluded) => return Ok(None),
            Some(Suboptimal(texture)) => {
                self.is_configured = false;
                return Ok(Some(texture));
            }
            Some(Timeout) => {}
            _ if failing_since.elapsed() > ACQUIRE_TIMEOUT => return Err(self.failure()),
            Some(Lost) => {
                self.lose_surface();
                self.failing_since = Some(failing_since);
            }
            Some(Outdated | Validation) | None => {
                (self.is_configured, self.failing_since) = (false, Some(failing_since));
            }
        }
        self.window.request_redraw();
        Ok(None)
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        self.lose_surface();
    }
}
