//! Caches the pipelines of the passes. An export waits for each when it first needs it. A window has them compiled in
//! the background, and meanwhile draws with the most similar one that it has.
//!
//! A program is a pair of shaders with their fixed state. A variant is a program with one style, such as a leaf's
//! shape, and one set of effects. Each variant has a pipeline.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex};

use rayon::prelude::*;

use super::bindings::BindGroupLayouts;
use super::program::{Pipeline, Variant};
use crate::contain::contain;
use crate::render::gpu::background::{BackgroundJobs, kept, lock};
use crate::render::gpu::{device::Gpu, shaders::Shader};

/// The part of the cache that the compiling threads share.
struct PipelineCache {
    gpu: Gpu,
    layouts: BindGroupLayouts,
    modules: Mutex<HashMap<Shader, wgpu::ShaderModule>>,
    pipelines: Mutex<HashMap<Variant, Pipeline>>,
}

impl PipelineCache {
    fn get(&self, variant: Variant) -> Pipeline {
        kept(&self.pipelines, variant, || {
            let shader = variant.program.shader;
            let module = kept(&self.modules, shader, || shader.module(&self.gpu.device));
            variant.build(&self.gpu, &module, &self.layouts)
        })
    }
}

pub struct Pipelines {
    cache: Arc<PipelineCache>,
    pub background: BackgroundJobs,
    /// The variants that a frame needed before they were compiled.
    pub missed: HashSet<Variant>,
    /// Whether the frame is a window's, and may use a fallback rather than wait for the compiler.
    pub is_interactive: bool,
    pub has_used_fallback: bool,
}

impl Pipelines {
    pub fn new(gpu: &Gpu, layouts: BindGroupLayouts) -> Self {
        let (modules, pipelines) = Default::default();
        Self {
            cache: PipelineCache { gpu: gpu.clone(), layouts, modules, pipelines }.into(),
            background: BackgroundJobs::default(),
            missed: HashSet::new(),
            is_interactive: false,
            has_used_fallback: false,
        }
    }

    /// Compiles in parallel the pipelines that a frame would otherwise wait for one after another.
    pub fn prepare(&self, variants: impl Iterator<Item = Variant>) {
        if self.is_interactive && !lock(&self.cache.pipelines).is_empty() {
            return;
        }
        let mut missing: HashSet<Variant> = variants.collect();
        missing.retain(|variant| !lock(&self.cache.pipelines).contains_key(variant));
        let cache = &self.cache;
        // A failure comes back when the frame asks for that pipeline.
        missing.into_par_iter().for_each(|variant| drop(contain(|| cache.get(variant))));
    }

    /// The pipeline for `variant`, or a fallback. An interactive frame waits only for a program of which it has no
    /// variant at all.
    pub fn get(&mut self, variant: Variant) -> Pipeline {
        let fallback = {
            let pipelines = lock(&self.cache.pipelines);
            let alike = pipelines.iter().filter(|(other, _)| other.program == variant.program);
            let unlikeness = |(other, _): &(&Variant, _)| {
                (other.style != variant.style, (other.effects.0 ^ variant.effects.0).count_ones())
            };
            let is_missing = self.is_interactive && !pipelines.contains_key(&variant);
            is_missing.then(|| alike.min_by_key(unlikeness).map(|(_, pipeline)| pipeline.clone())).flatten()
        };
        let Some(fallback) = fallback else { return self.cache.get(variant) };
        self.has_used_fallback = true;
        if self.missed.insert(variant) {
            self.compile_in_background(vec![variant]);
        }
        fallback
    }

    /// Compiles, in the background and in this order, one variant of each program that has none yet.
    pub fn prewarm(&mut self, mut variants: Vec<Variant>) {
        let mut known: HashSet<_> =
            lock(&self.cache.pipelines).keys().map(|variant| variant.program).collect();
        variants.retain(|variant| known.insert(variant.program));
        self.compile_in_background(variants);
    }

    fn compile_in_background(&mut self, variants: Vec<Variant>) {
        let job = |variant| {
            let cache = self.cache.clone();
            move || drop(cache.get(variant))
        };
        self.background.run(variants.into_iter().map(job).collect());
    }

    #[cfg(test)]
    pub fn count(&self) -> usize {
        lock(&self.cache.pipelines).len()
    }
}

#[cfg(test)]
mod tests {
    use glam::UVec2;

    use crate::motion::Moment;
    use crate::platform::block_on;
    use crate::render::Renderer;
    use crate::scene::Scene;

    #[test]
    fn an_interactive_frame_uses_fallbacks_until_its_pipelines_are_there_and_then_is_the_exports() {
        let (size, mut window) = (UVec2::new(96, 64), Renderer::new().unwrap());
        let mut scene =
            Scene::from_toml("", "[tree]\nvolume = true\ndepth = 3\n[style]\nground = 'green'").unwrap();
        let mut draw = |scene: &Scene| {
            let (shot, mut pixels) =
                (window.director.shot(scene, Moment::at(0.0), size).unwrap(), Vec::new());
            window.walk(&shot, window.exact());
            window.frame.pacing.allows_fallback = true;
            window.request(&shot);
            block_on(window.receive(&mut pixels)).unwrap();
            (window.canvas.has_used_fallback(), pixels)
        };
        assert!(!draw(&scene).0);
        scene.set("ground.snow", "1").unwrap();
        assert!(draw(&scene).0);
        let (_, pixels) = std::iter::repeat_with(|| draw(&scene))
            .take(100_000)
            .find(|(has_used_fallback, _)| !has_used_fallback)
            .unwrap();
        assert!(pixels == Renderer::new().unwrap().render(&scene, 0.0, size.x, size.y).unwrap().pixels);
    }
}
