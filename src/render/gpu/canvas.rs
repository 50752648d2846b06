//! Draws a frame into a texture. A flat frame is its cached backdrop and then each layer. A frame with volume goes to
//! the deferred renderer.

use glam::{UVec2, Vec4};

use super::background::BackgroundJobs;
use super::device::Gpu;
use super::layer::{self, LayerBuffers};
use super::pass::{Blend, Pass};
use super::pipelines::Pipelines;
use super::target::Target;
use super::variants;
use super::volume::Volume;
use crate::color;
use crate::platform::ABILITIES;
use crate::render::flat::backdrop::Backdrop;
use crate::render::frame::Frame;
use crate::render::region::Region;
use crate::scene::settings::Bark;

pub struct Canvas {
    pub gpu: Gpu,
    /// The render target, which holds the last frame with premultiplied alpha, and has that frame's size.
    pub target: Target,
    /// A cached rendering of the last backdrop. Copying it costs a software adapter a tenth of drawing it again.
    backdrop: Option<(Backdrop, Region, Target)>,
    pipelines: Pipelines,
    layers: Vec<LayerBuffers>,
    /// The renderer of figures with volume, which is made on first use.
    pub volume: Option<Volume>,
    /// The number of frames that a window has drawn.
    interactive_frames: u32,
    /// Compiles the flat pipelines that later frames may need.
    background: BackgroundJobs,
}

impl Canvas {
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        Self {
            gpu: gpu.clone(),
            target: Target::new(gpu, UVec2::ONE, format),
            backdrop: None,
            pipelines: Pipelines::new(format),
            layers: Vec::new(),
            volume: None,
            interactive_frames: 0,
            background: BackgroundJobs::default(),
        }
    }

    pub fn size(&self) -> UVec2 {
        self.target.size()
    }

    /// Whether the last frame with volume lacked one of its pipelines.
    pub fn has_used_fallback(&self) -> bool {
        self.volume.as_ref().is_some_and(|volume| volume.pipelines.has_used_fallback)
    }

    fn begin(&mut self, size: UVec2) -> wgpu::CommandEncoder {
        if self.size() != size {
            self.target = Target::new(&self.gpu, size, self.target.texture.format());
        }
        self.gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default())
    }

    pub fn draw_swatch(&mut self, bark: Bark, size: UVec2) -> wgpu::CommandEncoder {
        let mut encoder = self.begin(size);
        self.volume.get_or_insert_with(|| Volume::new(&self.gpu)).draw_swatch(
            bark,
            &self.target,
            &mut encoder,
        );
        encoder
    }

    /// Encodes a frame, and returns the encoder so that the caller can add commands that read the texture. The encoder
    /// must be submitted before the next frame is drawn.
    pub fn draw(&mut self, frame: &Frame) -> wgpu::CommandEncoder {
        let encoder = self.encode(frame);
        if frame.pacing.allows_fallback {
            self.interactive_frames = self.interactive_frames.saturating_add(1);
            // A software adapter needs its cores for drawing, above all for the first frame, and a browser has only one.
            match (
                self.gpu.is_software() || !ABILITIES.has_threads,
                self.interactive_frames,
                &mut self.volume,
            ) {
                (false, 1, _) => self.prewarm(),
                (true, 2.., Some(volume)) => volume.prewarm(self.target.texture.format()),
                _ => {}
            }
        }
        encoder
    }

    /// Has other threads compile pipelines for every kind of figure.
    fn prewarm(&mut self) {
        self.background.run(variants::flat(&self.gpu, &self.pipelines));
        let volume = self.volume.get_or_insert_with(|| Volume::new(&self.gpu));
        volume.prewarm(self.target.texture.format());
    }

    fn encode(&mut self, frame: &Frame) -> wgpu::CommandEncoder {
        let (mut encoder, gpu) = (self.begin(frame.region.size), &self.gpu);
        if let Some(visible) = &frame.visible {
            let volume = self.volume.get_or_insert_with(|| Volume::new(gpu));
            (volume.pipelines.is_interactive, volume.pipelines.has_used_fallback) =
                (frame.pacing.allows_fallback, false);
            volume.draw(visible, frame.region, &self.target, &mut encoder);
            return encoder;
        }
        self.layers.resize_with(frame.layers.len(), || LayerBuffers::new(gpu));
        for (buffers, layer) in self.layers.iter_mut().zip(&frame.layers) {
            buffers.upload(frame, layer, &self.pipelines, &mut encoder);
        }
        // Max blending needs an empty target, so only the first layer can use it, and the backdrop is then blended
        // under that layer.
        let merges = frame.layers[0].is_translucent;
        let clear = if merges { Some(Vec4::ZERO) } else { self.lay_backdrop(frame, &mut encoder) };
        let mut render = self.target.begin(&mut encoder, clear);
        for (index, (buffers, layer)) in self.layers.iter().zip(&frame.layers).enumerate() {
            for (part, draws) in
                layer::submissions(layer, frame.region.size, merges && index == 0).iter().enumerate()
            {
                if part > 0 {
                    drop(render);
                    let fresh =
                        self.gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
                    self.gpu.queue.submit([std::mem::replace(&mut encoder, fresh).finish()]);
                    render = self.target.begin(&mut encoder, None);
                }
                buffers.render(&self.pipelines, &mut render, draws);
            }
            if merges && index == 0 {
                let under = [
                    (Pass::Ground, Blend::Under, 0..frame.backdrop.ground.iter().len()),
                    (Pass::Sky, Blend::Under, 0..1),
                ];
                buffers.render(&self.pipelines, &mut render, &under);
            }
        }
        drop(render);
        encoder
    }

    /// Copies the cached backdrop into the target, or else returns the colour to clear the target to.
    fn lay_backdrop(&mut self, frame: &Frame, encoder: &mut wgpu::CommandEncoder) -> Option<Vec4> {
        let backdrop = &frame.backdrop;

        if backdrop.sky.is_flat() && backdrop.ground.is_none() {
            return Some(color::premultiplied(backdrop.sky.at(0.0)));
        }
        let drawn = match self.backdrop.take() {
            Some((known, region, drawn)) if known == *backdrop && region == frame.region => drawn,
            old => {
                let old = old.map(|(_, _, drawn)| drawn).filter(|drawn| drawn.size() == self.size());
                let drawn =
                    old.unwrap_or_else(|| Target::new(&self.gpu, self.size(), self.target.texture.format()));
                let passes = [
                    (Pass::Sky, Blend::Replace, 0..1),
                    (Pass::Ground, Blend::Over, 0..backdrop.ground.iter().len()),
                ];
                self.layers[0].render(&self.pipelines, &mut drawn.begin(encoder, Some(Vec4::ZERO)), &passes);
                drawn
            }
        };
        drawn.copy_to(encoder, &self.target.texture);
        self.backdrop = Some((backdrop.clone(), frame.region, drawn));
        None
    }
}

#[cfg(test)]
mod tests {
    use glam::UVec2;

    use crate::motion::Moment;
    use crate::render::Renderer;
    use crate::scene::Scene;

    #[test]
    fn once_it_is_prewarmed_no_frame_compiles_a_pipeline_itself() {
        let (size, mut window) = (UVec2::new(96, 64), Renderer::new().unwrap());
        window.canvas.prewarm();
        let settled = |window: &mut Renderer| {
            let volume = &mut window.canvas.volume.as_mut().unwrap().pipelines;
            volume.background.wait();
            window.canvas.background.wait();
            (window.canvas.pipelines.count(), volume.count(), volume.missed.len())
        };
        let (flat, spatial, _) = settled(&mut window);
        for name in ["oak", "pythagoras", "fern", "koch", "moonlit", "honda", "english-oak"] {
            let scene = Scene::preset(name).unwrap();
            let shot = window.director.shot(&scene, Moment::usual(&scene), size).unwrap();
            window.walk(&shot, window.exact());
            window.frame.pacing.allows_fallback = true;
            window.draw();
            window.canvas.gpu.wait(None).unwrap();
            // The pipelines for which a frame used a fallback are compiled on another thread.
            let (now_flat, now_spatial, missed) = settled(&mut window);
            assert_eq!((now_flat, now_spatial - missed), (flat, spatial), "{name}");
        }
    }
}
