//! A growable GPU buffer that is refilled each frame, and helpers for bind groups of buffers.

use bytemuck::Pod;

use super::device::Gpu;

pub struct Buffer {
    pub inner: wgpu::Buffer,
    usage: wgpu::BufferUsages,
}

impl Buffer {
    pub fn new(gpu: &Gpu, usage: wgpu::BufferUsages, size: u64) -> Self {
        let usage = usage | wgpu::BufferUsages::COPY_DST;
        let descriptor = wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false };
        Self { inner: gpu.device.create_buffer(&descriptor), usage }
    }

    /// Grows the buffer to at least `size` bytes, which discards its contents. Returns whether it was reallocated, in
    /// which case its bind groups must be rebuilt.
    pub fn reserve(&mut self, gpu: &Gpu, size: u64) -> bool {
        let is_small = size > self.inner.size();
        if is_small {
            let padded = (size + size / 4)
                .next_multiple_of(256)
                .min(gpu.device.limits().max_storage_buffer_binding_size);
            *self = Self::new(gpu, self.usage, padded.max(size));
        }
        is_small
    }

    /// Uploads `items` to the start of the buffer. Returns whether it was reallocated to fit them.
    pub fn write<T: Pod>(&mut self, gpu: &Gpu, items: &[T]) -> bool {
        let bytes: &[u8] = bytemuck::cast_slice(items);
        let is_new = self.reserve(gpu, bytes.len() as u64);
        if !bytes.is_empty() {
            gpu.queue.write_buffer(&self.inner, 0, bytes);
        }
        is_new
    }
}

/// A bind group of whole buffers, with bindings numbered from 0.
pub fn bind(gpu: &Gpu, layout: &wgpu::BindGroupLayout, buffers: &[&Buffer]) -> wgpu::BindGroup {
    let entry = |(binding, buffer): (u32, &&'_ Buffer)| (binding, buffer.inner.clone());
    let buffers: Vec<_> = (0..).zip(buffers).map(entry).collect();
    let entries: Vec<_> = buffers
        .iter()
        .map(|(binding, buffer)| wgpu::BindGroupEntry {
            binding: *binding,
            resource: buffer.as_entire_binding(),
        })
        .collect();
    gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
}

/// A bind group layout of buffers, with bindings numbered from 0.
pub fn layout(
    gpu: &Gpu,
    visibility: wgpu::ShaderStages,
    types: &[wgpu::BufferBindingType],
) -> wgpu::BindGroupLayout {
    let entry = |(binding, ty): (u32, &wgpu::BufferBindingType)| wgpu::BindGroupLayoutEntry {
        binding,
        visibility,
        ty: wgpu::BindingType::Buffer { ty: *ty, has_dynamic_offset: false, min_binding_size: None },
        count: None,
    };
    let entries: Vec<_> = (0..).zip(types).map(entry).collect();
    gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
}
