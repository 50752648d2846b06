//! Forward-shades the wood that is thinner than a few samples, as ribbons, and blends it over the lit picture from back to
//! front. Ribbons antialias their own edges, so they are drawn once for each view and need no jitter.
//!
//! A view is the picture through one point of the lens. Without depth of field there is only one.

use wgpu::{CompareFunction, TextureFormat};

use crate::render::gpu::volume::context::{Context, Pass};
use crate::render::gpu::volume::program::{Blend, Groups, Instances, Output, Program};
use crate::render::gpu::volume::step::Step;
use crate::render::gpu::volume::{effects, geometry, upload};
use crate::render::volume::cull::DrawKind;

pub const PASS: Pass = Pass { name: "light", steps, variants: |format| vec![program(format).into()] };

fn program(format: TextureFormat) -> Program {
    // Depth is reversed, so the greater is the nearer.
    let output = Output::DepthTested(format, CompareFunction::Greater);
    Program {
        instances: Instances::Batches,
        groups: Groups::WithLighting,
        blend: Blend::PremultipliedAlpha,
        effects: effects::OF_SHADING,
        ..Program::new("volume/passes/twigs.wgsl", "twig_vertex", "twig_fragment", output)
    }
}

fn steps<'a>(context: &Context<'a>) -> Vec<Step<'a>> {
    if !context.finishes_view() {
        return Vec::new();
    }
    let uniforms = if context.has_depth_of_field() {
        upload::subframe_uniforms(context.subframe)
    } else {
        upload::CAMERA_UNIFORMS
    };
    let runs = context.runs.camera.iter().filter(|run| run.kind == DrawKind::Twigs);
    vec![context.lit_step(
        runs.map(|run| geometry::draw_with(program(context.format()).into(), run, uniforms)).collect(),
    )]
}
