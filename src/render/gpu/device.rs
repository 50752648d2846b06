//! An open wgpu device, with its capabilities and a record of its first error or loss.

use std::sync::{Arc, Mutex};

use super::background::lock;
use crate::contain::contain;
use crate::error::{Error, Result};
use crate::world::level::Level;

/// Size of the ink buffer, into which compute passes splat, for a region of `size` pixels. It has two planes of one
/// `u32` a pixel, each with a border of one pixel. Must match `ink_plane` in `shaders/common.wgsl`.
pub fn ink_bytes(size: glam::UVec2) -> u64 {
    8 * u64::from(size.x + 2) * u64::from(size.y + 2)
}

/// The compute rasteriser's results are copied to a texture with rows of this many words.
pub const MIN_COMPUTE_TEXTURE_SIDE: u32 = 4096;

#[derive(Clone, Debug)]
pub struct Gpu {
    pub instance: wgpu::Instance,
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub has_compute: bool,
    /// The quality level that the user asked for, if any.
    pub level: Option<Level>,
    /// The first error on the device. Once it is set, the device counts as failed.
    fault: Arc<Mutex<Option<String>>>,
}

/// A wgpu instance for `backends`. Its debugging flags are off unless wgpu's environment variables set them.
pub fn instance(
    backends: wgpu::Backends,
    display: Option<Box<dyn wgpu::wgt::WgpuHasDisplayHandle>>,
) -> wgpu::Instance {
    let flags = wgpu::InstanceFlags::empty().with_env();
    wgpu::Instance::new(wgpu::InstanceDescriptor {
        backends,
        flags,
        display,
        ..wgpu::InstanceDescriptor::new_without_display_handle()
    })
}

/// An adapter's name and back end, for messages and for recognising it again.
pub fn describe(adapter: &wgpu::Adapter) -> String {
    let info = adapter.get_info();
    let kind = if info.device_type == wgpu::DeviceType::Cpu { ", software" } else { "" };
    // Browsers hide the adapter's name.
    let name = if info.name.is_empty() { "the adapter" } else { &info.name };
    format!("{name} ({:?}{kind})", info.backend)
}

/// Records `text`, on one line, unless an earlier fault is recorded.
fn record(fault: &Mutex<Option<String>>, text: &str) {
    lock(fault).get_or_insert_with(|| text.split_whitespace().collect::<Vec<_>>().join(" "));
}

impl Gpu {
    /// Opens a device on `adapter`. With `quads_only`, compute shaders are left unused even if it has them.
    pub async fn open(instance: &wgpu::Instance, adapter: wgpu::Adapter, quads_only: bool) -> Result<Self> {
        let needed = wgpu::DownlevelFlags::COMPUTE_SHADERS | wgpu::DownlevelFlags::FRAGMENT_STORAGE;
        let has_compute = !quads_only
            && adapter.get_downlevel_capabilities().flags.contains(needed)
            && adapter.limits().max_storage_buffers_per_shader_stage >= 3
            && adapter.limits().max_storage_textures_per_shader_stage >= 1
            && adapter.limits().max_texture_dimension_2d >= MIN_COMPUTE_TEXTURE_SIDE;
        let limits = if has_compute {
            wgpu::Limits::downlevel_defaults()
        } else {
            wgpu::Limits::downlevel_webgl2_defaults()
        };
        let descriptor = wgpu::DeviceDescriptor {
            required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
            required_limits: limits
                .or_worse_values_from(&adapter.limits())
                .using_resolution(adapter.limits()),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = adapter
            .request_device(&descriptor)
            .await
            .map_err(|error| Error::new(format!("{} cannot be opened: {error}", describe(&adapter))))?;
        let fault = Arc::new(Mutex::new(None));

        let (on_error, on_loss) = (fault.clone(), fault.clone());
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| record(&on_error, &error.to_string())));
        device.set_device_lost_callback(move |reason, text| {
            record(&on_loss, &format!("the device was lost ({reason:?}) {text}"));
        });
        Ok(Self { instance: instance.clone(), adapter, device, queue, has_compute, level: None, fault })
    }

    /// Whether the adapter is a software one, a phone's GPU, or one without compute shaders.
    pub fn is_low_end(&self) -> bool {
        !self.has_compute || self.is_software() || crate::platform::window::is_handheld()
    }

    pub fn is_software(&self) -> bool {
        self.adapter.get_info().device_type == wgpu::DeviceType::Cpu
    }

    /// The level to which a window's still picture converges. `None` where the best one's memory or shaders may be too
    /// much.
    pub fn converged_level(&self) -> Option<Level> {
        let can_have_best = self.has_compute && !crate::platform::window::is_handheld();
        self.level.or(can_have_best.then_some(Level::High))
    }

    /// The quality level for exports.
    pub fn usual_level(&self) -> Level {
        self.level.unwrap_or(if self.is_low_end() { Level::Medium } else { Level::High })
    }

    /// Returns the device's first fault as an error, if it has had one.
    pub fn check(&self) -> Result<()> {
        // wgpu does not detect a lost WebGL context itself.
        if crate::platform::window::has_lost_context() {
            record(&self.fault, "the browser took its context away");
        }
        match &*lock(&self.fault) {
            Some(fault) => Err(Error::new(format!("{} failed: {fault}", describe(&self.adapter)))),
            None => Ok(()),
        }
    }

    /// Marks the device as failed, and returns its first fault.
    pub fn fail(&self, cause: &str) -> Error {
        record(&self.fault, cause);
        self.check().err().unwrap_or_else(|| Error::new(cause))
    }

    /// Runs a wgpu call that may panic on a lost device, and returns a panic or a device fault as an error.
    pub fn guard<T>(&self, call: impl FnOnce() -> T) -> Result<T> {
        let outcome = contain(call).map_err(|cause| self.fail(&cause))?;
        self.check().map(|()| outcome)
    }

    /// Polls the device without blocking, to detect its loss.
    pub fn poll(&self) -> Result<()> {
        self.guard(|| self.device.poll(wgpu::PollType::Poll)).map(drop)
    }

    /// Blocks until one submission has finished, or all of them if it is `None`.
    pub fn wait(&self, submission_index: Option<wgpu::SubmissionIndex>) -> Result<()> {
        self.check()?;
        let outcome =
            self.guard(|| self.device.poll(wgpu::PollType::Wait { submission_index, timeout: None }))?;
        outcome.map(drop).map_err(|error| self.fail(&error.to_string()))
    }

    /// The largest width or height, in pixels, of a region that can be drawn in one piece.
    pub fn largest_side(&self) -> u32 {
        self.device.limits().max_texture_dimension_2d
    }

    /// Whether a region's texture and ink buffer are within the adapter's limits.
    pub fn holds(&self, size: glam::UVec2) -> bool {
        let limits = self.device.limits();
        // The compute rasteriser needs under three words for each pixel.
        let raster_words = u64::from(MIN_COMPUTE_TEXTURE_SIDE) * u64::from(self.largest_side());
        size.max_element() <= self.largest_side()
            && (!self.has_compute || 3 * size.as_u64vec2().element_product() <= raster_words)
            && (!self.has_compute || ink_bytes(size) <= limits.max_storage_buffer_binding_size)
    }
}
