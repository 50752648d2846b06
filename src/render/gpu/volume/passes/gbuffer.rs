//! Draws the opaque geometry into the G-buffer with the hardware rasteriser:
//! the meshes from front to back, and then the grass and the ground.

use wgpu::{PrimitiveTopology, TextureFormat};

use crate::render::gpu::volume::context::{Context, Pass};
use crate::render::gpu::volume::effects::{FOREST, LITTER, SHEER, SNOW};
use crate::render::gpu::volume::program::{Instances, Output, Program, Variant};
use crate::render::gpu::volume::step::{Draw, RenderStep, Step, Vertices};
use crate::render::gpu::volume::{geometry, upload};
use crate::render::volume::meshlet::DrawKind;
use crate::world::mesh::meshlet::ITEMS;

pub const PASS: Pass = Pass { name: "surfaces", steps, variants };

/// The ground is a polar grid about the camera. Must match the constants in `shaders/volume/geometry/ground.wgsl`.
const GROUND_COLUMNS: u32 = 64;
const GROUND_RINGS: u32 = 56;

const GRASS: Program = Program {
    instances: Instances::GrassPatches,
    effects: FOREST,
    ..Program::new("volume/geometry/grass.wgsl", "grass_vertex", "grass_fragment", Output::GBuffer)
};
const GROUND: Program = Program {
    topology: PrimitiveTopology::TriangleStrip,
    effects: FOREST | LITTER | SNOW | SHEER,
    ..Program::new("volume/geometry/ground.wgsl", "ground_vertex", "ground_fragment", Output::GBuffer)
};

/// Every pipeline variant of this pass. Displaced bark is last, as it takes the longest to compile.
fn variants(_: TextureFormat) -> Vec<Variant> {
    let kinds = [
        DrawKind::Faces,
        DrawKind::Leaves,
        DrawKind::Blades,
        DrawKind::Tubes,
        DrawKind::RoundTubes,
        DrawKind::CarvedTubes,
    ];
    [vec![GROUND.into(), GRASS.into()], geometry::variants(&kinds, Output::GBuffer)].concat()
}

fn steps<'a>(context: &Context<'a>) -> Vec<Step<'a>> {
    let (Context { world, visible, targets, .. }, uniforms) =
        (context, upload::subframe_uniforms(context.subframe));
    let opaque = context.runs.camera.iter().filter(|run| run.kind != DrawKind::Twigs);
    let mut draws: Vec<Draw> = opaque.map(|run| geometry::draw(run, Output::GBuffer, uniforms)).collect();
    let land = |program: Program, vertices, count| Draw {
        vertices,
        instances: 0..count,
        ..Draw::fullscreen(program, uniforms, &context.bind_nothing())
    };
    if !visible.grass.is_empty() {
        draws.push(land(GRASS, Vertices::Quads(ITEMS as u32), visible.grass.len() as u32));
    }
    if world.land.has_ground() {
        draws.push(land(GROUND, Vertices::Count(2 * GROUND_COLUMNS + 2), GROUND_RINGS));
    }
    let (colors, depth) = (targets.gbuffer(), Some(&targets.depth));
    vec![
        RenderStep { colors, depth, clears_colors: true, clears_depth: true, draws, ..RenderStep::default() }
            .into(),
    ]
}
