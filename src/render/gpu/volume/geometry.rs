//! The programs that draw meshes with the hardware rasteriser, which the shadow, G-buffer and twig passes share. Shaders pull their vertices from the
//! mesh's texture, and each instance of a draw is one meshlet.

use wgpu::PrimitiveTopology;

use super::effects;
use super::program::{Instances, Output, Program, Variant};
use super::runs::{Material, Run};
use super::step::{Draw, Vertices};
use crate::render::volume::meshlet::DrawKind;
use crate::scene::settings::{Bark, LeafShape};
use crate::world::mesh::meshlet::ITEMS;

pub const BARKS: [Bark; Bark::WORDS.len()] =
    [Bark::Smooth, Bark::Furrowed, Bark::Plated, Bark::Birch, Bark::None];

/// The variant that draws one kind of item into the shadow map or the G-buffer. Twigs have no G-buffer variant, as they
/// are blended.
fn variant(kind: DrawKind, material: Material, output: Output) -> Variant {
    let is_shadow = output == Output::ShadowMap;
    let program = |shader, vertex, gbuffer_fragment, shadow_fragment| Program {
        fragment: if is_shadow { shadow_fragment } else { Some(gbuffer_fragment) },
        instances: Instances::Batches,
        effects: effects::WALLS,
        ..Program::new(shader, vertex, gbuffer_fragment, output)
    };
    let leaf_style = material.leaf_style();
    match kind {
        DrawKind::Blades => {
            program("volume/geometry/blades.wgsl", "blade_vertex", "blade_fragment", None).styled(leaf_style)
        }
        DrawKind::Leaves | DrawKind::SmallLeaves | DrawKind::TinyLeaves => {
            program("volume/geometry/leaves.wgsl", "leaf_vertex", "leaf_fragment", Some("leaf_shadow"))
                .styled(leaf_style)
        }
        DrawKind::Twigs | DrawKind::ShortTwigs => {
            program("volume/passes/twigs.wgsl", "twig_shadow_vertex", "twig_fragment", None).into()
        }
        DrawKind::Faces | DrawKind::SmallFaces => {
            let shadow_fragment = material.has_large_faces.then_some("large_face_shadow");
            program("volume/geometry/faces.wgsl", "face_vertex", "face_fragment", shadow_fragment).into()
        }
        DrawKind::CarvedTubes | DrawKind::RoundTubes | DrawKind::Tubes => {
            let [sides, rows] = kind.grid().unwrap_or_default();
            let tubes = Program {
                overrides: [Some(("SIDES", sides)), Some(("ROWS", rows))],
                topology: PrimitiveTopology::TriangleStrip,
                culls_back_faces: true,
                effects: effects::WALLS | if is_shadow { 0 } else { effects::MOSS | effects::SNOW },
                ..program("volume/geometry/tubes.wgsl", "tube_vertex", "tube_fragment", None)
            };
            tubes.styled([Some(("KIND", if is_shadow { 0 } else { material.bark as u32 })), None])
        }
    }
}

/// Draws a run with a variant of the caller's.
pub fn draw_with(variant: Variant, run: &Run, uniforms: u32) -> Draw {
    let vertices = match run.kind.grid() {
        // A tube is one strip, with two degenerate vertices to get from each row to the next.
        Some([sides, rows]) => Vertices::Count((2 * sides + 4) * rows - 2),
        None if run.kind == DrawKind::Faces => Vertices::Count(3 * ITEMS as u32),
        None => Vertices::Quads(ITEMS as u32 * run.kind.quads()),
    };
    Draw { vertices, instances: run.batches.clone(), ..Draw::fullscreen(variant, uniforms, &run.mesh) }
}

pub fn draw(run: &Run, output: Output, uniforms: u32) -> Draw {
    draw_with(variant(run.kind, run.material, output), run, uniforms)
}

/// The distinct variants that `of` gives for every leaf shape and every bark.
pub fn for_every_material(of: impl Fn(Material) -> Variant) -> Vec<Variant> {
    let plain = Material {
        leaf_shape: LeafShape::Leaf,
        is_in_flower: false,
        bark: Bark::None,
        has_large_faces: false,
    };
    // The first shape means no leaves.
    let shapes = LeafShape::ALL[1..].iter().map(|shape| Material { leaf_shape: *shape, ..plain });
    let others = [Material { is_in_flower: true, has_large_faces: true, ..plain }];
    let mut all = Vec::new();
    for variant in shapes.chain(BARKS.map(|bark| Material { bark, ..plain })).chain(others).map(of) {
        if !all.contains(&variant) {
            all.push(variant);
        }
    }
    all
}

/// The variants of these kinds, for every material.
pub fn variants(kinds: &[DrawKind], output: Output) -> Vec<Variant> {
    kinds.iter().flat_map(|kind| for_every_material(|material| variant(*kind, material, output))).collect()
}
