//! Adapter selection: lists the wgpu adapters, and tries them in order of preference until one works.

pub use super::device::instance;
use super::device::{Gpu, describe};
use crate::error::{Error, Result, say};
use crate::platform::{ABILITIES, Task, block_on};
use crate::world::level::Level;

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
pub struct AdapterChoice {
    pub backend: Option<Backend>,
    /// Only adapters whose description contains this text, in any case, are tried.
    pub adapter: Option<String>,
    /// The adapter to try before the others of its back end, as [`describe`] names it.
    pub preferred: Option<String>,
    /// Whether to draw as on an adapter without compute shaders.
    pub quads_only: bool,
    /// The quality level that the user asked for.
    pub level: Option<Level>,
    /// The adapters that have been given up: each one's description and its error message.
    pub failures: Vec<(String, String)>,
    /// An open device to reuse, on platforms that cannot block while another is opened.
    pub shared: Option<Gpu>,
}

/// Every adapter of an instance, the most capable first.
pub fn adapters(instance: &wgpu::Instance) -> Vec<wgpu::Adapter> {
    use wgpu::DeviceType::{Cpu, DiscreteGpu, IntegratedGpu, Other, VirtualGpu};
    let mut adapters =
        block_on(async { Ok(instance.enumerate_adapters(wgpu::Backends::all()).await) }).unwrap_or_default();
    let order = [DiscreteGpu, IntegratedGpu, VirtualGpu, Other, Cpu];
    adapters.sort_by_key(|adapter| order.iter().position(|kind| *kind == adapter.get_info().device_type));
    adapters
}

impl AdapterChoice {
    /// The sets of back ends to try in turn. GL comes last, as even probing it can be slow and print warnings.
    pub fn backends(&self) -> Vec<wgpu::Backends> {
        match self.backend {
            None => vec![wgpu::Backends::PRIMARY, wgpu::Backends::GL],
            Some(Backend::Vulkan) => vec![wgpu::Backends::VULKAN],
            Some(Backend::Metal) => vec![wgpu::Backends::METAL],
            Some(Backend::Dx12) => vec![wgpu::Backends::DX12],
            Some(Backend::Gl) => vec![wgpu::Backends::GL],
        }
    }

    /// Chooses a second device on the adapter of `gpu`, so that work on it never stalls `gpu`. Without threads, `gpu`
    /// itself is shared.
    pub fn beside(gpu: &Gpu) -> Self {
        let backend = (gpu.adapter.get_info().backend == wgpu::Backend::Gl).then_some(Backend::Gl);
        Self {
            backend,
            preferred: Some(describe(&gpu.adapter)),
            quads_only: !gpu.has_compute,
            level: gpu.level,
            shared: (!ABILITIES.has_threads).then(|| gpu.clone()),
            ..Self::default()
        }
    }

    /// Starts opening a replacement for the shared device, if there is one.
    pub fn reopen_shared(&mut self) -> Option<Task<Result<Gpu>>> {
        self.shared.take().map(|lost| {
            #[cfg(target_family = "wasm")]
            return Task::spawn(async move || super::page::reopen(lost.adapter.get_info().backend).await);
            #[cfg(not(target_family = "wasm"))]
            Task::spawn(async move || Self::beside(&lost).open_headless())
        })
    }

    /// Records that the adapter of `gpu` has failed, so that it is not tried again.
    pub fn give_up(&mut self, gpu: &Gpu, fault: &Error) {
        self.failures.push((describe(&gpu.adapter), fault.to_string()));
    }

    pub fn open_headless(&mut self) -> Result<Gpu> {
        let enumerate = |backends| {
            let instance = instance(backends, None);
            Ok((adapters(&instance), instance))
        };
        self.open(enumerate, Ok)
    }

    /// Tries the adapters that `enumerate` lists for each set of back ends, until one opens and `adopt` succeeds with
    /// it.
    pub fn open<T>(
        &mut self,
        enumerate: impl Fn(wgpu::Backends) -> Result<(Vec<wgpu::Adapter>, wgpu::Instance)>,
        adopt: impl Fn(Gpu) -> Result<T>,
    ) -> Result<T> {
        if let Some(gpu) = &self.shared {
            return gpu.check().and_then(|()| adopt(gpu.clone()));
        }
        let wanted = self.adapter.as_deref().unwrap_or("").to_lowercase();
        let (mut others, mut refusal) = (Vec::new(), String::new());
        for backends in self.backends() {
            let Ok((mut adapters, instance)) =
                enumerate(backends).inspect_err(|error| refusal = format!(" ({error})"))
            else {
                continue;
            };
            adapters.sort_by_key(|adapter| Some(describe(adapter)) != self.preferred);
            for adapter in adapters {
                let name = describe(&adapter);
                if !name.to_lowercase().contains(&wanted) {
                    others.push(name);
                } else if self.failures.iter().all(|(failed, _)| *failed != name) {
                    match block_on(Gpu::open(&instance, adapter, self.quads_only)).and_then(|mut gpu| {
                        gpu.level = self.level;
                        adopt(gpu)
                    }) {
                        Ok(adopted) => {
                            if let Some((_, fault)) = self.failures.last() {
                                say(&format!("{fault}. Drawing with {name} instead"));
                            }
                            return Ok(adopted);
                        }
                        Err(fault) => self.failures.push((name, fault.to_string())),
                    }
                }
            }
        }
        let faults: Vec<&str> = self.failures.iter().map(|(_, fault)| fault.as_str()).collect();
        Err(Error::new(if !faults.is_empty() {
            format!("no graphics adapter works: {}. {HOW_TO_INSTALL}", faults.join("; "))
        } else if others.is_empty() {
            let kind = self.backend.map_or(String::new(), |backend| format!(" for {backend:?}"));
            format!("no graphics adapter was found{kind}{refusal}. {HOW_TO_INSTALL}")
        } else {
            format!("no adapter has \"{wanted}\" in its name. There are: {}", others.join("; "))
        }))
    }
}
