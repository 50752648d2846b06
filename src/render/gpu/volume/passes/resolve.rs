//! Resolves the lit samples to pixels, and blends them with the views that came before. A live frame needs this only
//! for depth of field, as temporal antialiasing resolves it otherwise.
//!
//! A view is the picture through one point of the lens. Without depth of field there is only one.

use wgpu::TextureFormat;

use crate::render::gpu::target::Target;
use crate::render::gpu::volume::context::{Context, Pass};
use crate::render::gpu::volume::program::{Blend, Output, Program, Variant};
use crate::render::gpu::volume::step::{Draw, RenderStep, Step};
use crate::render::gpu::volume::upload::CAMERA_UNIFORMS;

pub const PASS: Pass = Pass { name: "resolve", steps, variants };

/// The most samples along a pixel's side that a window has.
const MAX_WINDOW_FACTOR: u32 = 3;

/// The resolve's program. `factor` is the number of samples along a pixel's side.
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
    (1..=MAX_WINDOW_FACTOR).flat_map(both).collect()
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
    let draw = Draw::fullscreen(program, CAMERA_UNIFORMS, &context.bind_colors(source));
    RenderStep { clears_colors: weight == 1.0, blend_weight: weight, ..RenderStep::filling(target, draw) }
        .into()
}

fn steps<'a>(context: &Context<'a>) -> Vec<Step<'a>> {
    let Context { targets, output, .. } = *context;
    let is_live = targets.taa.is_some();
    let is_needed = context.finishes_view() && (context.has_depth_of_field() || !is_live);
    let Some(lit) = targets.lit.as_ref().filter(|_| is_needed) else { return Vec::new() };
    let weight = if context.has_depth_of_field() { 1.0 / (context.subframe + 1) as f32 } else { 1.0 };
    let Some(accumulation) = &targets.accumulation else {
        return vec![step(context, lit, context.world.quality.resolution_scale as u32, output, weight)];
    };
    let mut steps = vec![step(context, lit, 1, accumulation, weight)];
    steps.extend(
        (context.is_last_subframe() && !is_live).then(|| step(context, accumulation, 1, output, 1.0)),
    );
    steps
}
