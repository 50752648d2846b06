//! A texture to draw in.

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

    /// A render pass that starts from the colour `clear`, or with none, from what is there.
    pub fn begin<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        clear: Option<Vec4>,
    ) -> wgpu::RenderPass<'a> {
        self.begin_with_depth(encoder, clear, None)
    }

    /// The depth starts at 0, which is farthest.
    pub fn begin_with_depth<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        clear: Option<Vec4>,
        depth: Option<&Self>,
    ) -> wgpu::RenderPass<'a> {
        let load = clear.map(Vec4::as_dvec4).map_or(wgpu::LoadOp::Load, |color| {
            wgpu::LoadOp::Clear(wgpu::Color { r: color.x, g: color.y, b: color.z, a: color.w })
        });
        let ops = wgpu::Operations { load, store: wgpu::StoreOp::Store };
        let attachment = wgpu::RenderPassColorAttachment {
            view: &self.view,
            depth_slice: None,
            resolve_target: None,
            ops,
        };
        encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(attachment)],
            depth_stencil_attachment: depth.map(|depth| wgpu::RenderPassDepthStencilAttachment {
                view: &depth.view,
                depth_ops: Some(wgpu::Operations {
                    load: wgpu::LoadOp::Clear(0.0),
                    store: wgpu::StoreOp::Discard,
                }),
                stencil_ops: None,
            }),
            ..Default::default()
        })
    }

    /// Copies all of it to the top left of `other`.
    pub fn copy_to(&self, encoder: &mut wgpu::CommandEncoder, other: &wgpu::Texture) {
        encoder.copy_texture_to_texture(
            self.texture.as_image_copy(),
            other.as_image_copy(),
            self.texture.size(),
        );
    }
}
