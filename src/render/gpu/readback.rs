//! Asynchronous readback of pixels through a queue of staging buffers, so that the next frame can already be drawing.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use glam::UVec2;

use super::buffer::Buffer;
use super::canvas::Canvas;
use super::device::Gpu;
use crate::error::Result;
use crate::platform::{ABILITIES, breathe};

/// A copy from the canvas to a staging buffer that has been submitted but not yet read.
struct Transfer {
    buffer: Buffer,
    /// Bytes in a row, without padding, and the number of rows.
    size: UVec2,
    is_bgra: bool,
    submission: wgpu::SubmissionIndex,
    /// Set when the mapping has finished, whether or not it succeeded.
    is_mapped: Arc<AtomicBool>,
}

#[derive(Default)]
pub struct Readback {
    transfers: VecDeque<Transfer>,
    /// Unmapped staging buffers, for reuse.
    spare: Vec<Buffer>,
}

/// The row pitch of a staging buffer. `size` holds the bytes in a row and the number of rows.
fn padded_row(size: UVec2) -> u32 {
    size.x.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT)
}

impl Readback {
    /// Appends a copy of the canvas to `encoder` and submits it, without waiting.
    pub fn request(&mut self, canvas: &Canvas, mut encoder: wgpu::CommandEncoder) {
        let pixel_bytes = canvas.target.texture.format().block_copy_size(None).unwrap_or(4);
        let (gpu, size) = (&canvas.gpu, canvas.size() * UVec2::new(pixel_bytes, 1));
        let bytes = u64::from(padded_row(size)) * u64::from(size.y);
        let spare = self.spare.pop().filter(|buffer| buffer.inner.size() >= bytes);
        let buffer = spare.unwrap_or_else(|| Buffer::new(gpu, wgpu::BufferUsages::MAP_READ, bytes));
        let layout = wgpu::TexelCopyBufferLayout {
            offset: 0,
            bytes_per_row: Some(padded_row(size)),
            rows_per_image: None,
        };
        let target = wgpu::TexelCopyBufferInfo { buffer: &buffer.inner, layout };
        encoder.copy_texture_to_buffer(
            canvas.target.texture.as_image_copy(),
            target,
            canvas.target.texture.size(),
        );
        let submission = gpu.queue.submit([encoder.finish()]);
        let is_mapped = Arc::<AtomicBool>::default();
        let is_bgra = canvas.target.texture.format() == wgpu::TextureFormat::Bgra8Unorm;
        self.transfers.push_back(Transfer {
            buffer,
            size,
            is_bgra,
            submission,
            is_mapped: is_mapped.clone(),
        });
        if let Some(transfer) = self.transfers.back() {
            // A failure to map is reported when `receive` reads the buffer.
            transfer
                .buffer
                .inner
                .map_async(wgpu::MapMode::Read, .., move |_| is_mapped.store(true, Ordering::Relaxed));
        }
    }

    /// Whether `receive` would complete on its first poll. With threads it always does, as it blocks.
    pub fn is_ready(&self) -> bool {
        ABILITIES.has_threads
            || self.transfers.front().is_none_or(|transfer| transfer.is_mapped.load(Ordering::Relaxed))
    }

    /// Waits for the oldest request, and copies its premultiplied RGBA into `pixels`, with rows `stride` bytes apart.
    pub async fn receive(&mut self, gpu: &Gpu, pixels: &mut [u8], stride: usize) -> Result<()> {
        while !self.is_ready() {
            breathe().await;
            gpu.poll()?;
        }
        let Some(Transfer { buffer, size, is_bgra, submission, .. }) = self.transfers.pop_front() else {
            return Ok(());
        };
        if ABILITIES.has_threads {
            gpu.wait(Some(submission))?;
        }
        let bytes = buffer
            .inner
            .get_mapped_range(..)
            .map_err(|error| gpu.fail(&format!("cannot read the picture back: {error}")))?;
        for (index, padded) in bytes.chunks(padded_row(size) as usize).take(size.y as usize).enumerate() {
            let row = &mut pixels[index * stride..][..size.x as usize];
            row.copy_from_slice(&padded[..row.len()]);
            if is_bgra {
                row.as_chunks_mut::<4>().0.iter_mut().for_each(|pixel| pixel.swap(0, 2));
            }
        }
        drop(bytes);
        buffer.inner.unmap();
        self.spare.push(buffer);
        Ok(())
    }
}
