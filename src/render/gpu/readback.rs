//! Brings pixels back from the GPU, with the next frame already under way.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use glam::UVec2;

use super::buffer::Buffer;
use super::canvas::Canvas;
use super::device::Gpu;
use crate::error::Result;
use crate::platform::{ABILITIES, breathe};

struct Flight {
    buffer: Buffer,
    size: UVec2,
    is_bgra: bool,
    submission: wgpu::SubmissionIndex,
    has_landed: Arc<AtomicBool>,
}

#[derive(Default)]
pub struct Readback {
    flights: VecDeque<Flight>,
    spare: Vec<Buffer>,
}

/// `size` is in bytes across, and in rows.
fn padded_row(size: UVec2) -> u32 {
    size.x.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT)
}

impl Readback {
    /// Submits `encoder` with a copy of the canvas added. It does not wait.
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
        let has_landed = Arc::<AtomicBool>::default();
        let is_bgra = canvas.target.texture.format() == wgpu::TextureFormat::Bgra8Unorm;
        self.flights.push_back(Flight { buffer, size, is_bgra, submission, has_landed: has_landed.clone() });
        if let Some(flight) = self.flights.back() {
            // A failure shows when the buffer is read.
            flight
                .buffer
                .inner
                .map_async(wgpu::MapMode::Read, .., move |_| has_landed.store(true, Ordering::Relaxed));
        }
    }

    /// Whether `receive` would be done when it is first polled.
    pub fn is_ready(&self) -> bool {
        ABILITIES.has_threads
            || self.flights.front().is_none_or(|flight| flight.has_landed.load(Ordering::Relaxed))
    }

    /// Waits for the oldest request, and puts its premultiplied RGBA into `pixels`, a row at each `stride` bytes.
    pub async fn receive(&mut self, gpu: &Gpu, pixels: &mut [u8], stride: usize) -> Result<()> {
        while !self.is_ready() {
            breathe().await;
            gpu.poll()?;
        }
        let Some(Flight { buffer, size, is_bgra, submission, .. }) = self.flights.pop_front() else {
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
