//! A render target: a texture with its view, and helpers that begin render passes on it.

use glam::{UVec2, Vec4};
use wgpu::TextureUsages;

use super::device::Gpu;

#[derive(Clone, PartialEq)]
pub struct Target {
    pub texture: wgpu::Texture,
    pub view: wgpu::TextureView,
}

impl Target {
    pub fn new(gpu: &Gpu, size: UVec2, format: wgpu::TextureFormat) -> Self {
        let usage = TextureUsages::RENDER_ATTACHMENT
            | TextureUsages::COPY_SRC
            | TextureUsages::COPY_DST
            | TextureUsages::TEXTURE_BINDING;
        Self::with(gpu, size, format, usage)
    }

    pub fn with(gpu: &Gpu, size: UVec2, format: wgpu::TextureFormat, usage: TextureUsages) -> Self {
        Self::of(gpu.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage,
            view_formats: &[],
        }))
    }

    pub fn of(texture: wgpu::Texture) -> Self {
        Self { view: texture.create_view(&wgpu::TextureViewDescriptor::default()), texture }
    }

    pub fn size(&self) -> UVec2 {
        UVec2::new(self.texture.width(), self.texture.height())
    }

    pub fn bytes(&self) -> u64 {
        self.size().as_u64vec2().element_product()
            * u64::from(self.texture.format().block_copy_size(None).unwrap_or(4))
    }

    /// Begins a render pass that clears the target to `clear`, or without one loads its contents.
    pub fn begin<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        clear: Option<Vec4>,
    ) -> wgpu::RenderPass<'a> {
        let load = clear.map(Vec4::as_dvec4).map_or(wgpu::LoadOp::Load, |color| {
            wgpu::LoadOp::Clear(wgpu::Color { r: color.x, g: color.y, b: color.z, a: color.w })
        });
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(self.attachment(load))],
            ..Default::default()
        })
    }

    fn attachment(&self, load: wgpu::LoadOp<wgpu::Color>) -> wgpu::RenderPassColorAttachment<'_> {
        let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
        wgpu::RenderPassColorAttachment { view: &self.view, depth_slice: None, resolve_target: None, ops }
    }

    /// Begins a render pass on colour attachments and a depth attachment. With each comes whether it is cleared to
    /// 0, which for depth is the far plane, rather than loaded.
    pub fn begin_timed<'a>(
        (colors, clears_colors): (&[&Self], bool),
        depth: Option<(&Self, bool)>,
        encoder: &'a mut wgpu::CommandEncoder,
        timestamp_writes: Option<wgpu::RenderPassTimestampWrites>,
    ) -> wgpu::RenderPass<'a> {
        let load =
            if clears_colors { wgpu::LoadOp::Clear(wgpu::Color::TRANSPARENT) } else { wgpu::LoadOp::Load };
        let attachments: Vec<_> = colors.iter().map(|target| Some(target.attachment(load))).collect();
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &attachments,
            depth_stencil_attachment: depth.map(|(depth, is_cleared)| {
                wgpu::RenderPassDepthStencilAttachment {
                    view: &depth.view,
                    depth_ops: Some(wgpu::Operations {
                        load: if is_cleared { wgpu::LoadOp::Clear(0.0) } else { wgpu::LoadOp::Load },
                        store: wgpu::StoreOp::Store,
                    }),
                    stencil_ops: None,
                }
            }),
            timestamp_writes,
            ..Default::default()
        })
    }

    /// Copies the whole texture to the top left of `other`.
    pub fn copy_to(&self, encoder: &mut wgpu::CommandEncoder, other: &wgpu::Texture) {
        encoder.copy_texture_to_texture(
            self.texture.as_image_copy(),
            other.as_image_copy(),
            self.texture.size(),
        );
    }
}
