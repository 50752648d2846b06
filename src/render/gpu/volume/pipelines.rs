//! Keeps the pipelines of the passes. An export waits for each when it first needs it. A window has them made on other
//! threads, and meanwhile draws with the likest that it has.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex};

use rayon::prelude::*;
use wgpu::{RenderPipeline, TextureFormat};

use super::effects::Effects;
use super::passes::{self, Pass, Variant};
use crate::contain::contain;
use crate::platform::ABILITIES;
use crate::render::gpu::errands::{Errands, kept, lock};
use crate::render::gpu::{device::Gpu, shaders::Shader};
use crate::render::volume::select::Kind;

/// What the threads share.
struct Workshop {
    gpu: Gpu,
    layouts: [wgpu::BindGroupLayout; 3],
    modules: Mutex<HashMap<Shader, wgpu::ShaderModule>>,
    made: Mutex<HashMap<Variant, RenderPipeline>>,
}

impl Workshop {
    fn get(&self, variant: Variant) -> RenderPipeline {
        kept(&self.made, variant, || {
            let shader = variant.0.program().0;
            let module = kept(&self.modules, shader, || shader.module(&self.gpu.device));
            passes::make(&self.gpu, &module, &self.layouts, variant)
        })
    }
}

pub struct Pipelines {
    workshop: Arc<Workshop>,
    pub errands: Errands,
    /// Those that a frame has had to do without.
    pub missed: HashSet<Variant>,
    pub effects: Effects,
    /// The frame may make do with other pipelines than its own, and whether it has had to.
    pub is_hurried: bool,
    pub has_made_do: bool,
    has_stocked: bool,
}

/// Whether two passes read the same things, and draw them more or less alike.
fn is_alike(one: Pass, other: Pass) -> bool {
    match (one, other) {
        (Pass::Plant { kind, is_shadow, .. }, Pass::Plant { kind: other, is_shadow: casts, .. }) => {
            (kind, is_shadow) == (other, casts)
        }
        _ => one == other,
    }
}

impl Pipelines {
    pub fn new(gpu: &Gpu) -> Self {
        let (modules, made) = Default::default();
        let workshop = Workshop { gpu: gpu.clone(), layouts: passes::layouts(gpu), modules, made }.into();
        Self {
            workshop,
            errands: Errands::default(),
            missed: HashSet::new(),
            effects: Effects::default(),
            is_hurried: false,
            has_made_do: false,
            has_stocked: false,
        }
    }

    pub fn layout(&self, group: usize) -> &wgpu::BindGroupLayout {
        &self.workshop.layouts[group]
    }

    /// Makes side by side the pipelines that a frame would wait for one after another.
    pub fn prepare(&self, passes: impl Iterator<Item = Pass>, format: TextureFormat) {
        if self.is_hurried && !lock(&self.workshop.made).is_empty() {
            return;
        }
        let mut missing: HashSet<Variant> = passes.map(|pass| pass.variant(self.effects, format)).collect();
        missing.retain(|variant| !lock(&self.workshop.made).contains_key(variant));
        let workshop = &self.workshop;
        // A failure comes back when the frame asks for that pipeline.
        missing.into_par_iter().for_each(|variant| drop(contain(|| workshop.get(variant))));
    }

    /// It waits only if it must, or if it has nothing like the pass yet.
    pub fn get(&mut self, pass: Pass, format: TextureFormat) -> RenderPipeline {
        let variant = pass.variant(self.effects, format);
        let stand_in = {
            let made = lock(&self.workshop.made);
            let alike =
                made.iter().filter(|((other, _, own), _)| is_alike(pass, *other) && *own == variant.2);
            let unlikeness = |((other, effects, _), _): &(&Variant, _)| {
                (*other != pass, (effects.0 ^ variant.1.0).count_ones())
            };
            let is_missing = self.is_hurried && ABILITIES.has_threads && !made.contains_key(&variant);
            is_missing.then(|| alike.min_by_key(unlikeness).map(|(_, pipeline)| pipeline.clone())).flatten()
        };
        let Some(stand_in) = stand_in else { return self.workshop.get(variant) };
        self.has_made_do = true;
        if self.missed.insert(variant) {
            self.order(vec![variant]);
        }
        stand_in
    }

    /// For a window: has one pipeline made for each kind of pass that it has none for.
    pub fn stock(&mut self, format: TextureFormat) {
        if std::mem::replace(&mut self.has_stocked, true) {
            return;
        }
        let mut wanted: Vec<Variant> = lock(&self.workshop.made).keys().copied().collect();
        let known = wanted.len();
        for pass in Pass::all().into_iter().filter(|pass| !matches!(pass, Pass::Swatch(_))) {
            if !wanted.iter().any(|(other, ..)| is_alike(pass, *other)) {
                wanted.push(
                    pass.variant(self.effects, if pass == Pass::Shafts { passes::BYTES } else { format }),
                );
            }
        }
        // What a changing detail needs comes soonest, and carved bark, the slowest, last.
        wanted[known..].sort_by_key(|(pass, ..)| {
            (!matches!(pass, Pass::Resolve(..)), matches!(pass, Pass::Plant { kind: Kind::CarvedTubes, .. }))
        });
        self.order(wanted.split_off(known));
    }

    fn order(&mut self, variants: Vec<Variant>) {
        let errand = |variant| {
            let workshop = self.workshop.clone();
            move || drop(workshop.get(variant))
        };
        self.errands.run(variants.into_iter().map(errand).collect());
    }

    #[cfg(test)]
    pub fn count(&self) -> usize {
        lock(&self.workshop.made).len()
    }
}

#[cfg(test)]
mod tests {
    use glam::UVec2;

    use crate::motion::Moment;
    use crate::platform::block_on;
    use crate::render::{Renderer, region::Region};
    use crate::scene::Scene;

    #[test]
    fn a_hurried_frame_makes_do_until_its_pipelines_are_there_and_then_is_the_exports() {
        let (size, mut window) = (UVec2::new(96, 64), Renderer::new().unwrap());
        let mut scene =
            Scene::from_toml("", "[tree]\nvolume = true\ndepth = 3\n[style]\nground = 'green'").unwrap();
        let mut draw = |scene: &Scene| {
            let (shot, mut pixels) =
                (window.director.shot(scene, Moment::at(0.0), size).unwrap(), Vec::new());
            window.walk(&shot, Region::whole(size), window.exact());
            window.frame.is_hurried = true;
            window.request(&shot);
            block_on(window.receive(&mut pixels)).unwrap();
            (window.canvas.has_made_do(), pixels)
        };
        assert!(!draw(&scene).0);
        scene.set("ground.snow", "1").unwrap();
        assert!(draw(&scene).0);
        let (_, pixels) = std::iter::repeat_with(|| draw(&scene))
            .take(100_000)
            .find(|(has_made_do, _)| !has_made_do)
            .unwrap();
        assert!(pixels == Renderer::new().unwrap().render(&scene, 0.0, size.x, size.y).unwrap().pixels);
    }
}
