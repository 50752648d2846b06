//! glTF: a figure as limbs, leaves and a skeleton, within a budget of triangles.

mod bake;
mod glb;
mod leaves;
mod mesh;
mod rig;
mod skin;
mod tubes;

use glam::{DVec3, UVec2};

use super::file::Output;
use super::studio::Studio;
use crate::error::{Error, Result, say};
use crate::motion::{Moment, keyframes, wind::Wind};
use crate::plant::{growth::walk::Scope, skeleton::Skeleton};
use crate::scene::Scene;
use crate::shot::Shot;
use crate::shot::stage::time_of_year;
use glb::Part;
use skin::Skins;

/// With its skeleton, a model of so many stays under 10 MB.
pub const USUAL_TRIANGLES: u32 = 80_000;
pub const TRIANGLES: std::ops::RangeInclusive<u32> = 100..=5_000_000;
const MAX_FRAMES: usize = 3600;
/// Leaves and polygons may take this share of the triangles from the wood.
const LEAVES_SHARE: f64 = 0.62;
const METRES_PER_UNIT: f64 = 0.01;
/// So many nodes are opened, and more for a large budget.
const LEAST_NODES: usize = 120_000;
/// With more leaves than this, a few stand for those beside them.
const MOST_LEAVES: usize = 1_500_000;
/// Flat and with volume. The wind may also move and scale the first, which takes four times the bytes.
const MOST_BONES: [usize; 2] = [400, 1000];
const LEAST_PEN_PX: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Modelling {
    pub triangles: u32,
    /// In metres. Without it, a scene unit is a centimetre.
    pub height: Option<f64>,
}

impl Default for Modelling {
    fn default() -> Self {
        Self { triangles: USUAL_TRIANGLES, height: None }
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
    let skeleton = shot.skeleton(&scope(&shot, budget)).map_err(|error| refusal(&error.to_string()))?;
    let season = time_of_year(&shot.settings).filter(|_| !skeleton.is_flat);
    let [low, high] =
        skeleton.bounds(season).ok_or_else(|| refusal("nothing of it is there at this moment"))?;
    let scale = modelling
        .height
        .map_or(METRES_PER_UNIT, |height| height / (high.y - low.y).max(1e-3 * low.distance(high)));
    if !(1e-6..1e9).contains(&(low.distance(high) * scale)) {
        return Err(refusal("it is too large or too small for metres. Give it a --height"));
    }
    if shot.settings.forest.count > 0 {
        say("note: the model is the scene's own tree, without its forest");
    }
    let parts = parts(studio, &skeleton, season, budget, low.distance(high))
        .await
        .map_err(|error| refusal(&error.to_string()))?;

    let mut poses = Vec::new();
    for moment in moments.iter().filter(|_| moments.len() > 1) {
        crate::interrupt::check()?;
        poses.push(
            shot.pose_bones(&skeleton, &Wind::at(&keyframes::apply(scene.settings(), *moment), *moment)),
        );
        on_frame();
    }
    if moments.len() > 1 && shot.settings.wind.strength == 0.0 && !shot.settings.is_animated("wind") {
        say("note: there is no wind, so the animation holds still. Add --set wind.strength=0.4");
    }
    let rig = (!poses.is_empty())
        .then(|| rig::Rig::new(&skeleton.bones, &poses, moments, DVec3::distance(low, high)));
    let pictured = (moments.len() == 1).then_some(moments[0]);
    glb::write(scene, pictured, &parts, rig.as_ref(), scale, &mut output.writer).map_err(output.blame())
}

fn scope(shot: &Shot, budget: usize) -> Scope<'static> {
    Scope {
        most_nodes: LEAST_NODES.max(budget / 2),
        most_bones: MOST_BONES[usize::from(shot.stage.is_some())],
        most_leaves: MOST_LEAVES,
        pen: shot.pen_in_units(LEAST_PEN_PX),
        sieve: None,
    }
}

/// `size` is the figure's diagonal.
async fn parts(
    studio: &mut Studio,
    skeleton: &Skeleton,
    season: Option<f32>,
    budget: usize,
    size: f64,
) -> Result<Vec<Part>> {
    let skins = Skins::new(&skeleton.bones);
    let blades = leaves::blades(skeleton, &skins, season);
    let (of_leaves, of_faces) =
        (2 * blades.len(), skeleton.faces.iter().map(|face| face.triangles.len()).sum::<usize>());
    let reserved = (of_leaves + of_faces).min((LEAVES_SHARE * budget as f64) as usize);
    let wood = tubes::mesh(skeleton, &skins, budget - reserved, size)?;
    let left = budget - wood.triangles.len();
    let faces = mesh::of_faces(
        &skeleton.faces,
        &skins,
        (left as f64 * of_faces as f64 / (of_leaves + of_faces).max(1) as f64) as usize,
    );
    let mut parts = Vec::new();
    if !wood.triangles.is_empty() {
        let (picture, gain) = bake::bark(studio.renderer()?, skeleton.bark).await?;
        parts.push(Part {
            name: "wood",
            mesh: wood,
            picture: Some(picture),
            gain,
            roughness: 0.9,
            is_sheet: false,
        });
    }
    if let Some(foliage) = skeleton.foliage.as_ref().filter(|_| of_leaves > 0) {
        let sprigs = leaves::Sprigs::new(&blades, (left - faces.triangles.len()) / 2, size);
        let (picture, coverage) = bake::leaves(foliage, sprigs.leaves_in_each)?;
        let (mesh, roughness) = (sprigs.mesh(foliage, coverage), 0.85 - 0.45 * foliage.gloss);
        parts.push(Part {
            name: "leaves",
            mesh,
            picture: Some(picture),
            gain: bake::LEAF_GAIN,
            roughness,
            is_sheet: true,
        });
    }
    parts.push(Part {
        name: "polygons",
        mesh: faces,
        picture: None,
        gain: 1.0,
        roughness: 0.7,
        is_sheet: true,
    });
    parts.retain(|part| !part.mesh.triangles.is_empty());
    if parts.is_empty() {
        Err(Error::new("it has no area that would fit so few triangles"))
    } else {
        Ok(parts)
    }
}
