//! Finds an adapter and opens it.

use std::sync::{Arc, Mutex, PoisonError};

use crate::error::{Error, Result};

const HOW_TO_INSTALL: &str = "Install or update your graphics driver. Without a graphics card, install Mesa's \
    software one: on Debian or Ubuntu, `apt install mesa-vulkan-drivers libvulkan1`";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backend {
    Vulkan,
    Metal,
    Dx12,
    Gl,
}

impl Backend {
    pub const ALL: [Self; 4] = [Self::Vulkan, Self::Metal, Self::Dx12, Self::Gl];

    pub fn name(self) -> &'static str {
        ["vulkan", "metal", "dx12", "gl"][self as usize]
    }
}

/// Which adapter to use. The default is the best one.
#[derive(Clone, Debug, Default)]
pub struct Choice {
    pub backend: Option<Backend>,
    /// A part of its name.
    pub adapter: Option<String>,
    /// Draw as on an adapter without compute shaders.
    pub quads_only: bool,
}

impl Choice {
    /// The sets of back ends to try in turn. GL comes last, as even asking for it can be slow and noisy.
    pub fn backends(&self) -> Vec<wgpu::Backends> {
        match self.backend {
            None => vec![wgpu::Backends::PRIMARY, wgpu::Backends::GL],
            Some(Backend::Vulkan) => vec![wgpu::Backends::VULKAN],
            Some(Backend::Metal) => vec![wgpu::Backends::METAL],
            Some(Backend::Dx12) => vec![wgpu::Backends::DX12],
            Some(Backend::Gl) => vec![wgpu::Backends::GL],
        }
    }
}

/// Of an ink buffer: two planes of a word a pixel, each with a border of one pixel.
pub fn ink_bytes(size: glam::UVec2) -> u64 {
    8 * u64::from(size.x + 2) * u64::from(size.y + 2)
}

#[derive(Clone, Debug)]
pub struct Gpu {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub has_compute: bool,
    /// The first thing that went wrong on the device.
    fault: Arc<Mutex<Option<String>>>,
}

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

/// Every adapter of an instance, the most capable first.
pub fn adapters(instance: &wgpu::Instance) -> Vec<wgpu::Adapter> {
    use wgpu::DeviceType::{Cpu, DiscreteGpu, IntegratedGpu, Other, VirtualGpu};
    let mut adapters = pollster::block_on(instance.enumerate_adapters(wgpu::Backends::all()));
    let order = [DiscreteGpu, IntegratedGpu, VirtualGpu, Other, Cpu];
    adapters.sort_by_key(|adapter| order.iter().position(|kind| *kind == adapter.get_info().device_type));
    adapters
}

pub fn describe(adapter: &wgpu::Adapter) -> String {
    let info = adapter.get_info();
    let kind = if info.device_type == wgpu::DeviceType::Cpu { ", software" } else { "" };
    format!("{} ({:?}{kind})", info.name, info.backend)
}

impl Gpu {
    pub fn headless(choice: &Choice) -> Result<Self> {
        Self::first_of(choice, |backends| Ok((adapters(&instance(backends, None)), ()))).map(|(gpu, ())| gpu)
    }

    /// Opens the first adapter that `offer` lists and `choice` allows.
    pub fn first_of<T>(
        choice: &Choice,
        offer: impl Fn(wgpu::Backends) -> Result<(Vec<wgpu::Adapter>, T)>,
    ) -> Result<(Self, T)> {
        let wanted = choice.adapter.as_deref().unwrap_or("").to_lowercase();
        let (mut others, mut failure) = (Vec::new(), String::new());
        for backends in choice.backends() {
            let (adapters, extra) = match offer(backends) {
                Ok(offered) => offered,
                Err(error) => {
                    failure = format!(" ({error})");
                    continue;
                }
            };
            for adapter in adapters {
                if !describe(&adapter).to_lowercase().contains(&wanted) {
                    others.push(describe(&adapter));
                    continue;
                }
                match Self::open(adapter, choice) {
                    Ok(gpu) => return Ok((gpu, extra)),
                    Err(error) => failure = format!(" ({error})"),
                }
            }
        }
        Err(Error::new(if others.is_empty() {
            let kind = choice.backend.map_or(String::new(), |backend| format!(" for {backend:?}"));
            format!("no graphics adapter was found{kind}{failure}. {HOW_TO_INSTALL}")
        } else {
            format!("no adapter has \"{wanted}\" in its name. There are: {}", others.join("; "))
        }))
    }

    fn open(adapter: wgpu::Adapter, choice: &Choice) -> Result<Self, wgpu::RequestDeviceError> {
        let needed = wgpu::DownlevelFlags::COMPUTE_SHADERS | wgpu::DownlevelFlags::FRAGMENT_STORAGE;
        let has_compute = !choice.quads_only
            && adapter.get_downlevel_capabilities().flags.contains(needed)
            && adapter.limits().max_storage_buffers_per_shader_stage >= 3;
        let limits = if has_compute {
            wgpu::Limits::downlevel_defaults()
        } else {
            wgpu::Limits::downlevel_webgl2_defaults()
        };
        let descriptor = wgpu::DeviceDescriptor {
            required_limits: limits
                .or_worse_values_from(&adapter.limits())
                .using_resolution(adapter.limits()),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))?;
        let fault = Arc::new(Mutex::new(None));
        let note = |fault: &Mutex<Option<String>>, text: String| {
            fault.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(text);
        };
        let (on_error, on_loss) = (fault.clone(), fault.clone());
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| note(&on_error, error.to_string())));
        device.set_device_lost_callback(move |reason, text| {
            note(&on_loss, format!("the device was lost ({reason:?}) {text}"));
        });
        Ok(Self { adapter, device, queue, has_compute, fault })
    }

    pub fn check(&self) -> Result<()> {
        match &*self.fault.lock().unwrap_or_else(PoisonError::into_inner) {
            Some(fault) => Err(Error::new(format!("{} failed: {fault}", describe(&self.adapter)))),
            None => Ok(()),
        }
    }

    /// Notices a loss of the device, without waiting.
    pub fn poll(&self) -> Result<()> {
        // A loss arrives through the callback.
        let _ = self.device.poll(wgpu::PollType::Poll);
        self.check()
    }

    /// Waits for one submission, or for all.
    pub fn wait(&self, submission_index: Option<wgpu::SubmissionIndex>) -> Result<()> {
        let outcome = self.device.poll(wgpu::PollType::Wait { submission_index, timeout: None });
        self.check()?;
        outcome.map(drop).map_err(|error| Error::new(format!("{} failed: {error}", describe(&self.adapter))))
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
