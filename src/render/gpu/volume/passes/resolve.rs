//! Resolves the lit samples to pixels, and blends them with the views and the frame that came before.
//!
//! A view is the picture through one point of the lens. Without depth of field there is only one.

use wgpu::TextureFormat;

use crate::render::gpu::target::Target;
use crate::render::gpu::volume::context::{Context, Pass};
use crate::render::gpu::volume::program::{Blend, Output, Program, Variant};
use crate::render::gpu::volume::step::{Draw, Step};
use crate::render::gpu::volume::upload::CAMERA_UNIFORMS;

pub const PASS: Pass = Pass { name: "resolve", steps, variants };

/// The most samples along a pixel's side that a window has.
const MAX_WINDOW_FACTOR: u32 = 3;

/// The resolve's program. `factor` is the number of samples along a pixel's side, or 0 where the picture is upscaled.
fn program(format: TextureFormat, factor: u32, blend: Blend) -> Program {
    Program {
        overrides: [Some(("FACTOR", factor)), None],
        blend,
        ..Program::new(
            "volume/passes/resolve.wgsl",
            "resolve_vertex",
            "resolve_fragment",
            Output::Color(format),
        )
    }
}

fn variants(format: TextureFormat) -> Vec<Variant> {
    let both = |factor| [Blend::Replace, Blend::Mean].map(|blend| program(format, factor, blend).into());
    (0..=MAX_WINDOW_FACTOR).flat_map(both).collect()
}

/// Blends `source` into `target` with this weight.
fn step<'a>(
    context: &Context<'a>,
    source: &Target,
    factor: u32,
    target: &'a Target,
    weight: f32,
) -> Step<'a> {
    let program =
        program(target.texture.format(), factor, if weight < 1.0 { Blend::Mean } else { Blend::Replace });
    Step {
        colors: vec![target],
        blend_weight: weight,
        draws: vec![Draw::fullscreen(program, CAMERA_UNIFORMS, &context.bind_colors(source))],
        ..Step::default()
    }
}

fn steps<'a>(context: &Context<'a>) -> Vec<Step<'a>> {
    let Context { targets, output, history_weight, .. } = *context;
    let Some(lit) = targets.lit.as_ref().filter(|_| context.finishes_view()) else { return Vec::new() };
    let quality = &context.world.quality;
    let weight = if context.has_depth_of_field() {
        // The previous frame's weight, as a number of views. The accumulation target holds none of that frame.
        let history_views = history_weight / (1.0 - history_weight) * quality.subframes as f32;
        1.0 / (if targets.accumulation.is_some() { 0.0 } else { history_views }
            + context.subframe as f32
            + 1.0)
    } else {
        1.0 - history_weight
    };
    let mut steps = vec![step(
        context,
        lit,
        quality.resolution_scale as u32,
        targets.accumulation.as_ref().unwrap_or(output),
        weight,
    )];
    if let Some(accumulation) = targets.accumulation.as_ref().filter(|_| context.is_last_subframe()) {
        steps.push(step(context, accumulation, 1, output, 1.0 - history_weight));
    }
    steps
}
