//! Draws the depth of every shadow caster as the sun sees it, into one map whose texels widen away from what is looked at.

use crate::render::gpu::volume::context::{Context, Pass};
use crate::render::gpu::volume::program::Output;
use crate::render::gpu::volume::step::Step;
use crate::render::gpu::volume::{geometry, upload::SUN_UNIFORMS};
use crate::render::volume::cull::DrawKind;

pub const PASS: Pass =
    Pass { name: "shadows", steps, variants: |_| geometry::variants(&KINDS, Output::ShadowMap) };

/// The kinds of geometry that cast shadows. The shadow map is too coarse for close leaves and displaced bark.
const KINDS: [DrawKind; 6] = [
    DrawKind::Faces,
    DrawKind::Tufts,
    DrawKind::Twigs,
    DrawKind::Leaves,
    DrawKind::Tubes,
    DrawKind::RoundTubes,
];

fn steps<'a>(context: &Context<'a>) -> Vec<Step<'a>> {
    if !context.is_first_subframe() {
        return Vec::new();
    }
    let draws = context.runs.sun.iter().map(|run| geometry::draw(run, Output::ShadowMap, SUN_UNIFORMS));
    vec![Step {
        depth: Some(&context.targets.shadow_map),
        clears_depth: true,
        draws: draws.collect(),
        ..Step::default()
    }]
}
