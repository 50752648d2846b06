//! The second half of temporal antialiasing (TAA), for a live frame: blends the frame into the reprojected history, and
//! upscales it if the history is larger.

use wgpu::TextureFormat;

use crate::render::gpu::volume::context::{Context, Pass};
use crate::render::gpu::volume::program::{Groups, Output, Program, Variant};
use crate::render::gpu::volume::step::{Draw, RenderStep, Step};
use crate::render::gpu::volume::targets::{HDR_FORMAT, UNORM_FORMAT};

pub const PASS: Pass = Pass { name: "taa", steps, variants };

/// `format` is the history's.
fn variant(format: TextureFormat, upscales: bool, is_bicubic: bool) -> Variant {
    let program = Program {
        overrides: [Some(("UPSCALES", upscales.into())), None],
        groups: Groups::WithHistory,
        ..Program::new("volume/passes/taa.wgsl", "taa_vertex", "taa_fragment", Output::Color(format))
    };
    program.styled([Some(("IS_BICUBIC", is_bicubic.into())), None])
}

fn variants(_: TextureFormat) -> Vec<Variant> {
    let flags = [(false, false), (false, true), (true, false), (true, true)];
    let plain = flags.map(|(upscales, is_bicubic)| variant(UNORM_FORMAT, upscales, is_bicubic));
    // Only adapters with compute shaders have a history of floats.
    let precise = flags.map(|(upscales, is_bicubic)| variant(HDR_FORMAT, upscales, is_bicubic));
    [plain, precise].concat()
}

fn steps<'a>(context: &Context<'a>) -> Vec<Step<'a>> {
    let Some(taa) = context.targets.taa.as_ref().filter(|_| context.is_last_subframe()) else {
        return Vec::new();
    };
    let (quality, history) = (context.world.quality.taa, &taa.history);
    let inputs = context.layouts.bind_inputs(context.gpu, &taa.tiles, context.taa_input());
    let variant = variant(history.current.texture.format(), quality.upscales, quality.is_bicubic);
    let draw = Draw::fullscreen(variant, context.taa_uniforms(), &inputs);
    let lighting = Some(context.bind_lighting(&history.previous));
    vec![RenderStep { lighting, ..RenderStep::filling(&history.current, draw) }.into()]
}
