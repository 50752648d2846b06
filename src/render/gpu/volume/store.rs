//! Keeps meshes on the GPU. Each is a texture of words, which WebGL2 can index although it has no storage buffers.

use std::collections::HashMap;

use glam::UVec2;
use wgpu::{TextureFormat, TextureUsages};

use super::bindings::BindGroupLayouts;
use crate::render::gpu::{device::Gpu, target::Target};
use crate::world::mesh::{Mesh, ROW_TEXELS};

/// Each write goes through a buffer, whose size an adapter limits.
const MAX_ROWS_AT_ONCE: usize = 1024;

pub fn texture(gpu: &Gpu, size: UVec2, format: TextureFormat) -> Target {
    Target::with(gpu, size, format, TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST)
}

/// Writes a rectangle of texels from `corner` on.
pub fn write(gpu: &Gpu, target: &Target, corner: UVec2, size: UVec2, bytes: &[u8]) {
    let place = wgpu::TexelCopyTextureInfo {
        origin: wgpu::Origin3d { x: corner.x, y: corner.y, z: 0 },
        ..target.texture.as_image_copy()
    };
    let layout = wgpu::TexelCopyBufferLayout {
        offset: 0,
        bytes_per_row: Some(bytes.len() as u32 / size.y),
        rows_per_image: None,
    };
    gpu.queue.write_texture(
        place,
        bytes,
        layout,
        wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
    );
}

/// A texture with these texels.
pub fn filled(gpu: &Gpu, size: UVec2, format: TextureFormat, bytes: &[u8]) -> Target {
    let target = texture(gpu, size, format);
    write(gpu, &target, UVec2::ZERO, size, bytes);
    target
}

/// Lays runs of texels one after another in a texture, which is `old` if that has room.
pub fn data(gpu: &Gpu, old: Option<Target>, runs: &[&[[u32; 4]]]) -> Target {
    let rows = runs
        .iter()
        .map(|run| run.len())
        .sum::<usize>()
        .div_ceil(ROW_TEXELS)
        .clamp(1, gpu.largest_side() as usize);
    let target = old.filter(|old| old.size().y as usize >= rows).unwrap_or_else(|| {
        texture(gpu, UVec2::new(ROW_TEXELS as u32, rows as u32), TextureFormat::Rgba32Uint)
    });
    let mut done = 0;
    for mut run in runs.iter().copied() {
        while !run.is_empty() && done < rows * ROW_TEXELS {
            let corner = UVec2::new((done % ROW_TEXELS) as u32, (done / ROW_TEXELS) as u32);
            let width = run.len().min(ROW_TEXELS - done % ROW_TEXELS);
            let room = (rows - done / ROW_TEXELS).min(MAX_ROWS_AT_ONCE);
            let height = if width == ROW_TEXELS { (run.len() / width).min(room) } else { 1 };
            write(
                gpu,
                &target,
                corner,
                UVec2::new(width as u32, height as u32),
                bytemuck::cast_slice(&run[..width * height]),
            );
            (run, done) = (&run[width * height..], done + width * height);
        }
    }
    target
}

#[derive(Default)]
pub struct Store {
    /// The uploaded meshes by their ids. Each stays for as long as the CPU keeps its copy.
    meshes: HashMap<u64, (std::sync::Weak<Mesh>, Target, wgpu::BindGroup)>,
    /// The texture of a mesh that has gone, for the next mesh to reuse.
    spare: Option<Target>,
    /// The bytes that have been uploaded since this was last set to 0.
    pub bytes_sent: usize,
}

impl Store {
    pub fn textures(&self) -> impl Iterator<Item = &Target> {
        self.meshes.values().map(|mesh| &mesh.1).chain(&self.spare)
    }

    /// Frees the textures of meshes that the CPU has dropped.
    pub fn sweep(&mut self) {
        let gone = self.meshes.extract_if(|_, (mesh, ..)| mesh.strong_count() == 0);
        self.spare = gone.map(|(_, (_, texture, _))| texture).max_by_key(|texture| texture.size().y);
    }

    /// The bind group of a mesh, which is uploaded on first use. `blank` fills the slot that a mesh has no use for.
    pub fn mesh(
        &mut self,
        gpu: &Gpu,
        layouts: &BindGroupLayouts,
        mesh: &std::sync::Arc<Mesh>,
        blank: &Target,
    ) -> wgpu::BindGroup {
        let send = || {
            let texture = data(gpu, self.spare.take(), &mesh.texels());
            self.bytes_sent += mesh.texels().map(size_of_val).iter().sum::<usize>();
            let group = layouts.bind_inputs(gpu, &texture, blank);
            (std::sync::Arc::downgrade(mesh), texture, group)
        };
        self.meshes.entry(mesh.id).or_insert_with(send).2.clone()
    }
}
