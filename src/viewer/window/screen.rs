//! All that belongs to one device and one surface, and is made again if either is lost.

use std::sync::Arc;

use glam::UVec2;
use winit::event_loop::OwnedDisplayHandle;
use winit::window::Window;

use crate::error::{Error, Result};
use crate::gpu::device::{self, Choice, Gpu};
use crate::gpu::target::Target;
use crate::renderer::Renderer;

pub struct Screen {
    pub renderer: Renderer,
    pub input: egui_winit::State,
    window: Arc<Window>,
    instance: wgpu::Instance,
    /// `None` after it was lost, until the next frame makes another.
    surface: Option<wgpu::Surface<'static>>,
    config: wgpu::SurfaceConfiguration,
    is_configured: bool,
    painter: egui_wgpu::Renderer,
    /// The canvas as egui knows it, and the view that was registered.
    pub picture: egui::TextureId,
    registered: wgpu::TextureView,
}

fn create_surface(instance: &wgpu::Instance, window: &Arc<Window>) -> Result<wgpu::Surface<'static>> {
    instance
        .create_surface(window.clone())
        .map_err(|error| Error::new(format!("cannot draw in the window: {error}")))
}

impl Screen {
    pub fn new(window: &Arc<Window>, display: &OwnedDisplayHandle, choice: &Choice) -> Result<Self> {
        let (gpu, (instance, surface)) = Gpu::first_of(choice, |backends| {
            let instance = device::instance(backends, Some(Box::new(display.clone())));
            let surface = create_surface(&instance, window)?;
            let adapters = device::adapters(&instance)
                .into_iter()
                .filter(|adapter| adapter.is_surface_supported(&surface));
            Ok((adapters.collect(), (instance, surface)))
        })?;
        let mut config = surface
            .get_default_config(&gpu.adapter, 1, 1)
            .ok_or_else(|| Error::new("the adapter cannot draw in this window"))?;
        // The canvas already holds sRGB values, so the surface must not encode them again.
        let plain = [wgpu::TextureFormat::Bgra8Unorm, wgpu::TextureFormat::Rgba8Unorm];
        let capabilities = surface.get_capabilities(&gpu.adapter);
        let format = capabilities.formats.into_iter().find(|format| plain.contains(format));
        config.format = format.unwrap_or(config.format);
        if format.is_some() {
            config.usage |= capabilities.usages & wgpu::TextureUsages::COPY_DST;
        }
        config.present_mode = wgpu::PresentMode::AutoVsync;

        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        let mut painter = egui_wgpu::Renderer::new(&gpu.device, config.format, options);
        let renderer = Renderer::in_format(&gpu, format.unwrap_or(plain[1]));
        let context = egui::Context::default();
        crate::viewer::ui::set_style(&context);
        let (scale, side) = (window.scale_factor() as f32, gpu.largest_side() as usize);
        Ok(Self {
            input: egui_winit::State::new(
                context,
                egui::ViewportId::ROOT,
                window,
                Some(scale),
                None,
                Some(side),
            ),
            picture: painter.register_native_texture(
                &gpu.device,
                &renderer.canvas.target.view,
                wgpu::FilterMode::Nearest,
            ),
            registered: renderer.canvas.target.view.clone(),
            renderer,
            window: window.clone(),
            instance,
            surface: Some(surface),
            config,
            is_configured: false,
            painter,
        })
    }

    pub fn lose_surface(&mut self) {
        self.surface = None;
    }

    /// The texture to draw in, or `None` if this frame is to be skipped.
    fn acquire(&mut self) -> Result<Option<wgpu::SurfaceTexture>> {
        use wgpu::CurrentSurfaceTexture::{
            Lost, Occluded, Outdated, Suboptimal, Success, Timeout, Validation,
        };
        let gpu = &self.renderer.canvas.gpu;
        let size =
            UVec2::from(<[u32; 2]>::from(self.window.inner_size())).min(UVec2::splat(gpu.largest_side()));
        if size.min_element() == 0 {
            return Ok(None);
        }
        self.is_configured &=
            self.surface.is_some() && size == UVec2::new(self.config.width, self.config.height);
        let surface = match &mut self.surface {
            Some(surface) => surface,
            lost @ None => lost.insert(create_surface(&self.instance, &self.window)?),
        };
        if !self.is_configured {
            (self.config.width, self.config.height) = size.into();
            // It fails if the window is resized meanwhile, or an export is using the device. The next frame tries again.
            let scope = gpu.device.push_error_scope(wgpu::ErrorFilter::Validation);
            surface.configure(&gpu.device, &self.config);
            self.is_configured = pollster::block_on(scope.pop()).is_none();
        }
        match self.is_configured.then(|| surface.get_current_texture()) {
            Some(Success(texture)) => return Ok(Some(texture)),
            Some(Occluded) => return Ok(None),
            Some(Suboptimal(texture)) => {
                self.is_configured = false;
                return Ok(Some(texture));
            }
            Some(Lost) => self.lose_surface(),
            Some(Timeout) => {}
            Some(Outdated | Validation) | None => self.is_configured = false,
        }
        self.window.request_redraw();
        Ok(None)
    }

    /// Whether the canvas can be copied into the window, which costs a software adapter far less than
    /// painting it there.
    pub fn can_copy(&self) -> bool {
        self.config.usage.contains(wgpu::TextureUsages::COPY_DST)
    }

    /// Shows what egui has laid out. With `is_bare`, that lacks the picture, which is copied under it.
    pub fn present(&mut self, mut output: egui::FullOutput, is_bare: bool) -> Result<()> {
        let gpu = self.renderer.canvas.gpu.clone();
        self.input.handle_platform_output(&self.window, output.platform_output);
        for (id, deltas) in output.textures_delta.set.drain() {
            for delta in deltas {
                self.painter.update_texture(&gpu.device, &gpu.queue, id, &delta);
            }
        }
        let freed = std::mem::take(&mut output.textures_delta.free);
        if self.registered != self.renderer.canvas.target.view {
            self.registered = self.renderer.canvas.target.view.clone();
            self.painter.update_egui_texture_from_wgpu_texture(
                &gpu.device,
                &self.registered,
                wgpu::FilterMode::Nearest,
                self.picture,
            );
        }
        if let Some(target) = self.acquire()? {
            let jobs = self.input.egui_ctx().tessellate(output.shapes, output.pixels_per_point);
            let size_in_pixels = [self.config.width, self.config.height];
            let screen =
                egui_wgpu::ScreenDescriptor { size_in_pixels, pixels_per_point: output.pixels_per_point };
            let mut encoder = gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
            let uploads = self.painter.update_buffers(&gpu.device, &gpu.queue, &mut encoder, &jobs, &screen);
            let (window, canvas) = (Target::of(target.texture.clone()), &self.renderer.canvas.target);
            let is_copied = is_bare && canvas.size().cmple(window.size()).all();
            if is_copied {
                canvas.copy_to(&mut encoder, &window.texture);
            }
            let pass = window.begin(&mut encoder, (!is_copied).then_some(glam::Vec4::W));
            self.painter.render(&mut pass.forget_lifetime(), &jobs, &screen);
            gpu.queue.submit(uploads.into_iter().chain([encoder.finish()]));
            self.window.pre_present_notify();
            gpu.queue.present(target);
        }
        for id in &freed {
            self.painter.free_texture(id);
        }
        gpu.check()
    }
}
