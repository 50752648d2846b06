//! glTF: a figure as limbs, leaves and a skeleton, within a budget of triangles.

mod bake;
mod glb;
mod leaves;
mod mesh;
pub mod omissions;
mod rig;
mod skin;
mod sway;
mod tubes;

use glam::{DVec3, UVec2};

use super::file::Output;
use super::studio::Studio;
use crate::error::{Error, Result, say};
use crate::motion::season::TimeOfYear;
use crate::motion::{Moment, keyframes, wind::Wind};
use crate::plant::{growth::walk::Scope, organs::set::OrganSet, rig::MAX_BONES, skeleton::Skeleton};
use crate::scene::{Scene, settings::Bark};
use crate::shot::Shot;
use glb::Part;
use omissions::Form;
use skin::Skins;
use sway::Sways;
use tubes::Tubes;

/// With its skeleton, a model of so many stays under 10 MB.
pub const USUAL_TRIANGLES: u32 = 80_000;
pub const TRIANGLES: std::ops::RangeInclusive<u32> = 100..=5_000_000;
pub const JOINTS: std::ops::RangeInclusive<u32> = 2..=10_000;
pub const LEVELS: std::ops::RangeInclusive<u32> = 1..=8;
/// Some mobile engines take no more. A small model has one for so many triangles, but no fewer than the last.
const USUAL_JOINTS: (u32, u32, u32) = (256, 16, 12);
/// Each level of detail has this share of the triangles of the one before.
const LEVEL_SHARE: usize = 4;
/// With fewer triangles, its bark's pictures have half the side.
const SMALL_TRIANGLES: usize = 5000;
const MAX_FRAMES: usize = 3600;
/// Leaves and polygons may take this share of the triangles from the wood.
const LEAVES_SHARE: f64 = 0.62;
const METRES_PER_UNIT: f64 = 0.01;
/// So many nodes are opened, and more for a large budget.
const MIN_NODES: usize = 120_000;
/// With more leaves than this, a few stand for those beside them.
const MAX_LEAVES: usize = 1_500_000;
const MIN_PEN_PX: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Modelling {
    pub triangles: u32,
    /// In metres. Without it, a scene unit is a centimetre.
    pub height: Option<f64>,
    pub joints: Option<u32>,
    pub levels: u32,
}

impl Modelling {
    fn max_joints(&self) -> usize {
        self.joints.unwrap_or((self.triangles / USUAL_JOINTS.1).clamp(USUAL_JOINTS.2, USUAL_JOINTS.0))
            as usize
    }
}

impl Default for Modelling {
    fn default() -> Self {
        Self { triangles: USUAL_TRIANGLES, height: None, joints: None, levels: 1 }
    }
}

/// With one moment it is still. With more it is grown and at rest, and has their wind as its animation.
pub async fn write(
    studio: &mut Studio,
    scene: &Scene,
    moments: &[Moment],
    modelling: &Modelling,
    output: &mut Output,
    mut on_frame: impl FnMut(),
) -> Result<()> {
    let refusal = |cause: &str| Error::new(format!("{} cannot be a model: {cause}", scene.name()));
    if scene.settings().ifs.is_some() {
        return Err(refusal(
            "a function system is a cloud of points, and has no limbs. Use .png, .svg or .json",
        ));
    }
    if moments.len() > MAX_FRAMES + 1 {
        return Err(refusal(&format!(
            "its animation may have {MAX_FRAMES} frames. Lower --duration or --fps"
        )));
    }
    let shot = studio.director.shot(scene, moments[0], UVec2::new(1280, 720))?.unzoomed()?;
    let wind = if moments.len() > 1 { Wind::STILL } else { shot.wind.clone() };
    let (shot, budget) = (Shot { focus: 0.0, log_zoom: 0.0, wind, ..shot }, modelling.triangles as usize);
    let skeleton = shot
        .skeleton(&scope(&shot, budget, modelling.max_joints()))
        .map_err(|error| refusal(&error.to_string()))?;
    let season = TimeOfYear::of(&shot.settings).filter(|_| !skeleton.is_flat);
    let [low, high] =
        skeleton.bounds(season).ok_or_else(|| refusal("nothing of it is there at this moment"))?;
    let scale = modelling
        .height
        .map_or(METRES_PER_UNIT, |height| height / (high.y - low.y).max(1e-3 * low.distance(high)));
    if !(1e-6..1e9).contains(&(low.distance(high) * scale)) {
        return Err(refusal("it is too large or too small for metres. Give it a --height"));
    }
    if let Some(note) =
        omissions::note(&shot.settings, if moments.len() > 1 { Form::Swaying } else { Form::Still })
    {
        say(&format!("note: {note}"));
    }
    let levels = levels(studio, &shot, &skeleton, [low, high], modelling).await;
    let levels = levels.map_err(|error| refusal(&error.to_string()))?;

    let counts: Vec<usize> =
        levels.iter().map(|parts| parts.iter().map(|part| part.mesh.triangles.len()).sum()).collect();
    if let Some(last) = counts.array_windows().position(|[finer, coarser]| 10 * coarser > 9 * finer) {
        let (count, wanted) = (counts[last], last + 1);
        say(&format!(
            "note: the levels after LOD{last} can be no smaller than its {count} triangles. Use --lods {wanted}, or more --triangles"
        ));
    }
    if moments.len() > 1 && shot.settings.wind.strength == 0.0 && !shot.settings.is_animated("wind") {
        say("note: there is no wind, so the animation holds still. Add --set wind.strength=0.4");
    }
    let mut is_used = vec![false; skeleton.bones.len()];
    let vertices = levels.iter().flatten().flat_map(|part| &part.mesh.vertices);
    vertices
        .flat_map(|vertex| vertex.skin.packed())
        .flatten()
        .for_each(|(bone, _)| is_used[usize::from(bone)] = true);
    let times = moments.iter().map(|moment| moment.seconds as f32).collect();
    let mut rig = (moments.len() > 1).then(|| rig::Rig::new(&skeleton.bones, &is_used, times));
    if let Some(rig) = &mut rig {
        // The last frame is the first again.
        for moment in moments[..moments.len() - 1].iter().chain(&moments[..1]) {
            crate::interrupt::check()?;
            let wind = Wind::at(&keyframes::apply(scene.settings(), *moment), *moment);
            rig.add(&skeleton.bones, &shot.pose_bones(&skeleton, &wind));
            on_frame();
        }
    }
    let rig = rig.map(|rig| rig.finished(low.distance(high)));
    let (moment, heights) = ((moments.len() == 1).then_some(moments[0]), [low.y, high.y]);
    let model = glb::Model { scene, moment, levels: &levels, rig: rig.as_ref(), scale, heights };
    glb::write(&model, &mut output.writer).map_err(output.blame())
}

/// With volume it has the picture's bones, so that those of them that become joints move as they do there.
pub fn scope(shot: &Shot, budget: usize, joints: usize) -> Scope<'static> {
    Scope {
        max_nodes: MIN_NODES.max(budget / 2),
        max_bones: if shot.stage.is_some() { joints.max(MAX_BONES) } else { joints },
        max_leaves: MAX_LEAVES,
        pen: shot.pen_in_units(MIN_PEN_PX),
        cull: None,
    }
}

/// The parts of each level of detail.
async fn levels(
    studio: &mut Studio,
    shot: &Shot,
    skeleton: &Skeleton,
    bounds: [DVec3; 2],
    modelling: &Modelling,
) -> Result<Vec<Vec<Part>>> {
    let (skins, sways) = (Skins::new(&skeleton.bones, modelling.max_joints()), Sways::new(skeleton));
    let season = TimeOfYear::of(&shot.settings).filter(|_| !skeleton.is_flat);
    let sets: Vec<_> = skeleton
        .organs
        .iter()
        .map(|set| (set, leaves::blades(skeleton, set, &skins, &sways, season)))
        .collect();
    let (blade_count, size) =
        (sets.iter().map(|(_, blades)| blades.len()).sum::<usize>(), bounds[0].distance(bounds[1]));
    let tubes = Tubes::new(skeleton, shot.roots());
    let (of_leaves, of_faces) =
        (2 * blade_count, skeleton.faces.iter().map(|face| face.triangles.len()).sum::<usize>());
    let (mut budget, mut levels) = (modelling.triangles as usize, Vec::new());
    let reduction = 1 + u32::from(budget < SMALL_TRIANGLES);
    let bark = if skeleton.wood.is_empty() {
        None
    } else {
        Some(bake::bark(studio.renderer()?, skeleton.bark, reduction).await?)
    };
    for _ in 0..modelling.levels {
        crate::interrupt::check()?;
        let reserved = (of_leaves + of_faces).min((LEAVES_SHARE * budget as f64) as usize);
        let wood = tubes.mesh(&skins, &sways, budget - reserved, size)?;
        let left = budget - wood.triangles.len();
        let for_faces = (left as f64 * of_faces as f64 / (of_leaves + of_faces).max(1) as f64) as usize;
        let faces = mesh::of_faces(&skeleton.faces, &skins, &sways, bounds[0].y, for_faces);
        let sheet = |name, mesh, is_translucent| Part {
            name,
            mesh,
            picture: None,
            normals: None,
            gain: 1.0,
            roughness: 0.7,
            is_sheet: true,
            is_translucent,
        };
        let mut parts = Vec::from_iter(bark.as_ref().map(|bark| Part {
            picture: Some(bark.colors.clone()),
            normals: Some(bark.normals.clone()).filter(|_| skeleton.bark != Bark::None),
            gain: bark.gain,
            roughness: 0.9,
            is_sheet: false,
            ..sheet("wood", wood, false)
        }));
        let cards = ((left - faces.triangles.len()) / 2) as u64;
        for (OrganSet { name, foliage, .. }, blades) in sets.iter().filter(|(_, blades)| !blades.is_empty()) {
            // The sets share the cards in proportion to their items.
            let own_cards = cards * blades.len() as u64 / blade_count as u64;
            let sprigs = leaves::Sprigs::new(blades, own_cards as usize, size);
            let (picture, coverage) = bake::leaves(foliage, sprigs.leaves_in_each, sprigs.density(foliage))?;
            let (mesh, roughness) = (sprigs.mesh(foliage, coverage, bounds), 0.85 - 0.45 * foliage.gloss);
            parts.push(Part {
                picture: Some(picture),
                gain: bake::LEAF_GAIN,
                roughness,
                ..sheet(name, mesh, true)
            });
        }
        parts.push(sheet(
            "polygons",
            faces,
            !skeleton.is_flat && skeleton.faces.iter().any(|face| face.is_leaf),
        ));
        parts.retain(|part| !part.mesh.triangles.is_empty());
        if parts.is_empty() {
            return Err(Error::new("it has no area that would fit so few triangles"));
        }
        let spent: usize = parts.iter().map(|part| part.mesh.triangles.len()).sum();
        budget = (spent / LEVEL_SHARE).max(*TRIANGLES.start() as usize);
        levels.push(parts);
    }
    Ok(levels)
}
