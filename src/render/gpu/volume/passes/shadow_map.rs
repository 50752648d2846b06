//! Draws the depth of every shadow caster as the sun sees it, into one map whose texels widen away from what is looked at.
//! A live frame may renew only a half or a quadrant of it.
//!
//! The compute rasteriser's depths are copied in first, and the hardware then adds the larger casters.

use glam::{UVec2, Vec2};
use wgpu::TextureFormat;

use crate::render::gpu::volume::context::{Context, Pass};
use crate::render::gpu::volume::kernels::{self, LeafTarget, TWIG_SHADOWS};
use crate::render::gpu::volume::program::{Groups, Output, Program, Variant};
use crate::render::gpu::volume::runs::Run;
use crate::render::gpu::volume::step::{ComputeStep, Draw, RasterJob, RenderStep, Step};
use crate::render::gpu::volume::{geometry, upload::SUN_UNIFORMS};
use crate::render::region::Region;
use crate::render::volume::meshlet::DrawKind;
use crate::world::view::SunView;

pub const PASS: Pass = Pass { name: "shadows", steps, variants };

/// The kinds of geometry that the hardware draws. The shadow map is too coarse for close leaves and displaced bark.
const KINDS: [DrawKind; 5] =
    [DrawKind::Faces, DrawKind::Twigs, DrawKind::Leaves, DrawKind::Tubes, DrawKind::RoundTubes];

const RESOLVE: Program = Program {
    groups: Groups::RasterResults,
    ..Program::new("volume/raster/resolve.wgsl", "raster_vertex", "resolve_shadows", Output::ShadowMapReset)
};
const CLEAR: Program = Program {
    fragment: None,
    ..Program::new("volume/passes/shadow_map.wgsl", "clear_vertex", "", Output::ShadowMapReset)
};

fn variants(_: TextureFormat) -> Vec<Variant> {
    let plain = [RESOLVE, CLEAR, TWIG_SHADOWS].map(Variant::from).into();
    [plain, kernels::leaf_variants(LeafTarget::ShadowMap), geometry::variants(&KINDS, Output::ShadowMap)]
        .concat()
}

/// The texels that are drawn.
fn region(sun: &SunView) -> Region {
    // Rows are counted from the top.
    let (size, is_second_half) =
        (UVec2::splat(sun.side), UVec2::new((sun.part.x > 0.0).into(), (sun.part.y < 0.0).into()));
    Region {
        corner: is_second_half * size / 2,
        size: UVec2::select(sun.part.cmpeq(Vec2::ZERO), size, size / 2),
    }
}

fn steps<'a>(context: &Context<'a>) -> Vec<Step<'a>> {
    if !context.is_first_subframe() {
        return Vec::new();
    }
    let (sun, runs, mut steps) = (&context.visible.sun, context.runs, Vec::new());
    let (region, inputs) = (region(sun), context.bind_nothing());
    let is_whole = sun.part == Vec2::ZERO;
    let reset = if runs.small_casters.is_empty() {
        (!is_whole).then(|| Draw::fullscreen(CLEAR, SUN_UNIFORMS, &inputs))
    } else {
        let dispatch = |run: &Run| {
            let variant = match run.kind {
                DrawKind::ShortTwigs => TWIG_SHADOWS.into(),
                kind => kernels::leaves(kind, run.material, LeafTarget::ShadowMap),
            };
            kernels::dispatch(variant, run, SUN_UNIFORMS, RasterJob::default())
        };
        let dispatches = runs.small_casters.iter().map(dispatch).collect();
        steps.push(Step::Compute(ComputeStep {
            words: region.rows_in(sun.side),
            lighting: None,
            dispatches,
        }));
        Some(Draw { job: Some(RasterJob::default()), ..Draw::fullscreen(RESOLVE, SUN_UNIFORMS, &inputs) })
    };
    let casters = runs.sun.iter().map(|run| geometry::draw(run, Output::ShadowMap, SUN_UNIFORMS));
    let draws = reset.into_iter().chain(casters).map(|draw| Draw { scissor: Some(region), ..draw }).collect();
    let (depth, clears_depth) = (Some(&context.targets.shadow_map), is_whole);
    steps.push(RenderStep { depth, clears_depth, draws, ..RenderStep::default() }.into());
    steps
}
