//! Measures the GPU time of each pass of a frame with timestamp queries, on adapters that have them.

use wgpu::BufferUsages;

use super::device::Gpu;
use crate::error::Result;

const MAX_PASSES: u32 = 256;

#[derive(Default)]
pub struct GpuTimer {
    /// The timestamp queries, while the timer runs on an adapter that has them.
    queries: Option<wgpu::QuerySet>,
    names: Vec<&'static str>,
    /// The number of passes begun since the timer was started, including any that it cannot time.
    pub laps: u32,
}

impl GpuTimer {
    /// Starts to time the next frame.
    pub fn start(&mut self, gpu: &Gpu) {
        let descriptor =
            wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 * MAX_PASSES };
        let is_possible = gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY);
        *self = Self {
            queries: is_possible.then(|| gpu.device.create_query_set(&descriptor)),
            ..Self::default()
        };
    }

    /// Counts a pass. If it can be timed, returns the queries and the indexes of its two timestamps.
    fn lap(&mut self, name: &'static str) -> Option<(&wgpu::QuerySet, Option<u32>, Option<u32>)> {
        self.laps = self.laps.wrapping_add(1);
        let first = 2 * self.names.len() as u32;
        let query_set = self.queries.as_ref().filter(|_| first < 2 * MAX_PASSES)?;
        self.names.push(name);
        Some((query_set, Some(first), Some(first + 1)))
    }

    pub fn render_lap(&mut self, name: &'static str) -> Option<wgpu::RenderPassTimestampWrites<'_>> {
        let (query_set, beginning_of_pass_write_index, end_of_pass_write_index) = self.lap(name)?;
        Some(wgpu::RenderPassTimestampWrites {
            query_set,
            beginning_of_pass_write_index,
            end_of_pass_write_index,
        })
    }

    pub fn compute_lap(&mut self, name: &'static str) -> Option<wgpu::ComputePassTimestampWrites<'_>> {
        let (query_set, beginning_of_pass_write_index, end_of_pass_write_index) = self.lap(name)?;
        Some(wgpu::ComputePassTimestampWrites {
            query_set,
            beginning_of_pass_write_index,
            end_of_pass_write_index,
        })
    }

    /// Returns each pass's name and its time in milliseconds. Call it once the frame has been submitted.
    pub fn stop(&mut self, gpu: &Gpu) -> Result<Vec<(&'static str, f64)>> {
        let Self { queries: Some(queries), names, .. } = std::mem::take(self) else { return Ok(Vec::new()) };
        let [resolved, read] = [
            BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC,
            BufferUsages::MAP_READ | BufferUsages::COPY_DST,
        ]
        .map(|usage| {
            gpu.device.create_buffer(&wgpu::BufferDescriptor {
                label: None,
                size: 16 * u64::from(MAX_PASSES),
                usage,
                mapped_at_creation: false,
            })
        });
        let mut encoder = gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
        encoder.resolve_query_set(&queries, 0..2 * names.len() as u32, &resolved, 0);
        encoder.copy_buffer_to_buffer(&resolved, 0, &read, 0, None);
        gpu.queue.submit([encoder.finish()]);
        read.map_async(wgpu::MapMode::Read, .., drop);
        gpu.wait(None)?;
        let bytes = read.get_mapped_range(..).map_err(|error| gpu.fail(&error.to_string()))?;
        let (mut sums, mut last) = (Vec::<(&str, f64)>::new(), 0);
        for (name, pair) in names.into_iter().zip(bytes.as_chunks::<16>().0) {
            // Passes may overlap, and the time that they share goes to the first.
            let [start, end]: [u64; 2] = bytemuck::cast(*pair);
            let milliseconds = end.saturating_sub(start.max(last)) as f64
                * f64::from(gpu.queue.get_timestamp_period())
                / 1e6;
            last = last.max(end);
            match sums.iter_mut().find(|sum| sum.0 == name) {
                Some(sum) => sum.1 += milliseconds,
                None => sums.push((name, milliseconds)),
            }
        }
        Ok(sums)
    }
}
