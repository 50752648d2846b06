//! An open adapter, and whether it has failed.

use std::sync::{Arc, Mutex};

use super::errands::lock;
use crate::contain::contain;
use crate::error::{Error, Result};
use crate::render::volume::level::Level;

/// Of an ink buffer: two planes of a word a pixel, each with a border of one pixel.
pub fn ink_bytes(size: glam::UVec2) -> u64 {
    8 * u64::from(size.x + 2) * u64::from(size.y + 2)
}

#[derive(Clone, Debug)]
pub struct Gpu {
    pub instance: wgpu::Instance,
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub has_compute: bool,
    /// The detail that the user has asked for.
    pub level: Option<Level>,
    /// The first thing that went wrong on the device.
    fault: Arc<Mutex<Option<String>>>,
}

pub fn describe(adapter: &wgpu::Adapter) -> String {
    let info = adapter.get_info();
    let kind = if info.device_type == wgpu::DeviceType::Cpu { ", software" } else { "" };
    // A browser keeps the name to itself.
    let name = if info.name.is_empty() { "the adapter" } else { &info.name };
    format!("{name} ({:?}{kind})", info.backend)
}

/// Keeps the first fault, on one line.
fn note(fault: &Mutex<Option<String>>, text: &str) {
    lock(fault).get_or_insert_with(|| text.split_whitespace().collect::<Vec<_>>().join(" "));
}

impl Gpu {
    pub async fn open(instance: &wgpu::Instance, adapter: wgpu::Adapter, quads_only: bool) -> Result<Self> {
        let needed = wgpu::DownlevelFlags::COMPUTE_SHADERS | wgpu::DownlevelFlags::FRAGMENT_STORAGE;
        let has_compute = !quads_only
            && adapter.get_downlevel_capabilities().flags.contains(needed)
            && adapter.limits().max_storage_buffers_per_shader_stage >= 3;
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
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| note(&on_error, &error.to_string())));
        device.set_device_lost_callback(move |reason, text| {
            note(&on_loss, &format!("the device was lost ({reason:?}) {text}"));
        });
        Ok(Self { instance: instance.clone(), adapter, device, queue, has_compute, level: None, fault })
    }

    /// Whether it is software, a phone's GPU, or one without compute shaders.
    pub fn is_modest(&self) -> bool {
        !self.has_compute || self.is_software() || crate::platform::window::is_handheld()
    }

    pub fn is_software(&self) -> bool {
        self.adapter.get_info().device_type == wgpu::DeviceType::Cpu
    }

    /// For exports, and for a picture at rest.
    pub fn usual_level(&self) -> Level {
        self.level.unwrap_or(if self.is_modest() { Level::Medium } else { Level::High })
    }

    pub fn check(&self) -> Result<()> {
        // wgpu does not notice this one itself.
        if crate::platform::window::has_lost_context() {
            note(&self.fault, "the browser took its context away");
        }
        match &*lock(&self.fault) {
            Some(fault) => Err(Error::new(format!("{} failed: {fault}", describe(&self.adapter)))),
            None => Ok(()),
        }
    }

    /// Marks the device as failed, and gives the first fault that it had.
    pub fn fail(&self, cause: &str) -> Error {
        note(&self.fault, cause);
        self.check().err().unwrap_or_else(|| Error::new(cause))
    }

    /// For the calls of wgpu that panic when they find the device lost.
    pub fn guard<T>(&self, call: impl FnOnce() -> T) -> Result<T> {
        let outcome = contain(call).map_err(|cause| self.fail(&cause))?;
        self.check().map(|()| outcome)
    }

    /// Notices a loss of the device, without waiting.
    pub fn poll(&self) -> Result<()> {
        self.guard(|| self.device.poll(wgpu::PollType::Poll)).map(drop)
    }

    /// Waits for one submission, or for all.
    pub fn wait(&self, submission_index: Option<wgpu::SubmissionIndex>) -> Result<()> {
        self.check()?;
        let outcome =
            self.guard(|| self.device.poll(wgpu::PollType::Wait { submission_index, timeout: None }))?;
        outcome.map(drop).map_err(|error| self.fail(&error.to_string()))
    }

    /// The longest side of a region that can be drawn in one go, if it is square.
    pub fn largest_side(&self) -> u32 {
        self.device.limits().max_texture_dimension_2d
    }

    /// Whether a region's texture and ink buffer are within the adapter's limits.
    pub fn holds(&self, size: glam::UVec2) -> bool {
        let limits = self.device.limits();
        size.max_element() <= self.largest_side()
            && (!self.has_compute || ink_bytes(size) <= limits.max_storage_buffer_binding_size)
    }
}
