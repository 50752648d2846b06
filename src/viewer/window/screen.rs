//! The resources that depend on one GPU device and one surface: the renderer, the swapchain and egui's renderer. All
//! are recreated if either is lost. `Screen::present` composites the rendered picture with the UI.

use std::sync::Arc;

use winit::event_loop::OwnedDisplayHandle;
use winit::window::Window;

use super::backing::Backing;
use super::swapchain::{Swapchain, create_surface};
use crate::error::Result;
use crate::render::Renderer;
use crate::render::gpu::adapters::{self, AdapterChoice};
use crate::render::gpu::device::Gpu;
use crate::render::gpu::target::Target;

pub struct Screen {
    pub renderer: Renderer,
    pub input: egui_winit::State,
    window: Arc<Window>,
    pub swapchain: Swapchain,
    painter: egui_wgpu::Renderer,
    /// The id under which egui knows the renderer's output texture, the canvas.
    pub picture: egui::TextureId,
    /// The texture view that is registered as `picture`, kept to detect when the canvas is reallocated.
    registered: wgpu::TextureView,
    backing: Option<Backing>,
}

impl Screen {
    /// Opens the first adapter in `choice` that can present to `window`.
    pub fn new(
        window: &Arc<Window>,
        display: &OwnedDisplayHandle,
        choice: &mut AdapterChoice,
    ) -> Result<Self> {
        let offer = |backends| {
            let instance = adapters::instance(backends, Some(Box::new(display.clone())));
            let surface = create_surface(&instance, window)?;
            let mut adapters = adapters::adapters(&instance);
            adapters.retain(|adapter| adapter.is_surface_supported(&surface));
            Ok((adapters, instance))
        };
        choice.open(offer, |gpu| Self::on(&gpu, window))
    }

    fn on(gpu: &Gpu, window: &Arc<Window>) -> Result<Self> {
        let swapchain = Swapchain::new(gpu, window)?;
        let format = swapchain.config.format;

        let options = egui_wgpu::RendererOptions { dithering: false, ..Default::default() };
        let mut painter = egui_wgpu::Renderer::new(&gpu.device, format, options);
        gpu.check()?;
        let renderer = Renderer::in_format(
            gpu,
            if format == wgpu::TextureFormat::Bgra8Unorm { format } else { wgpu::TextureFormat::Rgba8Unorm },
        );
        let context = egui::Context::default();
        crate::viewer::ui::style::set(&context);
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
            backing: None,
            swapchain,
            painter,
        })
    }

    /// Whether the canvas can be copied to the swapchain texture. On a software adapter, a copy costs far less than
    /// drawing a textured quad.
    pub fn can_copy(&self) -> bool {
        self.swapchain.config.usage.contains(wgpu::TextureUsages::COPY_DST)
    }

    /// Draws egui's `output` and presents the frame. With `needs_blit`, the output does not include the picture, so the
    /// canvas is first copied to the window's top left.
    pub fn present(&mut self, mut output: egui::FullOutput, needs_blit: bool) -> Result<()> {
        let gpu = self.renderer.canvas.gpu.clone();
        crate::platform::window::take_output(&output.platform_output);
        self.input.handle_platform_output(&self.window, output.platform_output);
        for (id, deltas) in output.textures_delta.set.drain() {
            self.backing = None;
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
        if let Some(frame) = self.swapchain.acquire()? {
            let mut jobs = self.input.egui_ctx().tessellate(output.shapes, output.pixels_per_point);
            let size_in_pixels = [self.swapchain.config.width, self.swapchain.config.height];
            let screen =
                egui_wgpu::ScreenDescriptor { size_in_pixels, pixels_per_point: output.pixels_per_point };
            let mut encoder = gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
            let (window, canvas) = (Target::of(frame.texture.clone()), &self.renderer.canvas.target);
            let is_copied = needs_blit && canvas.size().cmple(window.size()).all();
            let is_backed = is_copied && gpu.is_software() && canvas.size() != window.size();
            self.backing = is_backed.then(|| Backing::of(&gpu, &window, self.backing.take()));
            if let Some(backing) = &mut self.backing {
                backing.spare(&mut jobs, canvas.size(), output.pixels_per_point);
            }
            let uploads = self.painter.update_buffers(&gpu.device, &gpu.queue, &mut encoder, &jobs, &screen);
            let painted = self.backing.as_ref().map_or(&window, |backing| &backing.target);
            if is_copied {
                canvas.copy_to(&mut encoder, &painted.texture);
            }
            let pass = painted.begin(&mut encoder, (!is_copied).then_some(glam::Vec4::W));
            self.painter.render(&mut pass.forget_lifetime(), &jobs, &screen);
            if is_backed {
                painted.copy_to(&mut encoder, &window.texture);
            }
            gpu.queue.submit(uploads.into_iter().chain([encoder.finish()]));
            self.window.pre_present_notify();
            gpu.guard(|| gpu.queue.present(frame))?;
        }
        for id in &freed {
            self.painter.free_texture(id);
        }
        gpu.check()
    }
}
