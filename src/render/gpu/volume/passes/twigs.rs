//! Forward-shades the twigs that the compute rasteriser does not take, as ribbons, and blends them over the lit picture
//! from back to front. Ribbons antialias their own edges, so they are drawn once for each view.
//!
//! A view is the picture through one point of the lens. Without depth of field there is only one.

use wgpu::{CompareFunction, TextureFormat};

use crate::render::gpu::volume::context::{Context, Pass};
use crate::render::gpu::volume::program::{Blend, Groups, Instances, Output, Program};
use crate::render::gpu::volume::step::{RenderStep, Step};
use crate::render::gpu::volume::{effects, geometry, targets::WORD_FORMAT};
use crate::render::volume::meshlet::DrawKind;

pub const PASS: Pass =
    Pass { name: "twigs", steps, variants: |format| vec![program(format).into(), MOTION.into()] };

/// In a crown with more than this fraction of its summer's shade, the leaves' motion vectors serve for the twigs too.
const MAX_BARE_LEAFINESS: f32 = 0.7;

const MOTION: Program = Program {
    instances: Instances::Batches,
    effects: effects::WALLS,
    ..Program::new(
        "volume/passes/twigs.wgsl",
        "twig_motion_vertex",
        "twig_motion_fragment",
        Output::DepthTested(WORD_FORMAT, CompareFunction::Greater),
    )
};

fn program(format: TextureFormat) -> Program {
    // Depth is reversed, so the greater is the nearer.
    let output = Output::DepthTested(format, CompareFunction::Greater);
    Program {
        instances: Instances::Batches,
        groups: Groups::WithLighting,
        blend: Blend::PremultipliedAlpha,
        effects: effects::OF_SHADING | effects::WALLS,
        ..Program::new("volume/passes/twigs.wgsl", "twig_vertex", "twig_fragment", output)
    }
}

fn steps<'a>(context: &Context<'a>) -> Vec<Step<'a>> {
    let Context { world, visible, targets, .. } = context;
    let draws = |program: Program| -> Vec<_> {
        let runs = context.runs.camera.iter().filter(|run| run.kind == DrawKind::Twigs);
        runs.map(|run| geometry::draw_with(program.into(), run, context.view_uniforms())).collect()
    };
    let ribbons = draws(program(context.format()));
    if !context.finishes_view() || ribbons.is_empty() {
        return Vec::new();
    }
    let mut steps = vec![context.lit_step(ribbons).into()];
    let is_bare = world.shading.leafiness < MAX_BARE_LEAFINESS || world.plants[0].mesh.leaves.is_empty();
    if visible.temporal.is_some() && context.is_last_subframe() && is_bare {
        let (colors, depth) = (vec![&targets.gbuffer_motion], Some(&targets.depth));
        steps.push(RenderStep { colors, depth, draws: draws(MOTION), ..RenderStep::default() }.into());
    }
    steps
}
