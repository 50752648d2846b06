//! glTF: a figure as limbs, leaves and a skeleton, within a budget of triangles.

mod anatomy;
mod bake;
mod flat;
mod glb;
mod leaves;
mod mesh;
mod rig;
mod spatial;
mod tubes;

use glam::{DVec3, UVec2};

use super::Studio;
use super::file::Output;
use crate::error::{Error, Result, say};
use crate::figure::{Figure, recipe::Recipe};
use crate::frame::shot::Shot;
use crate::motion::{Moment, keyframes, wind::Wind};
use crate::scene::Scene;
use crate::scene::settings::Bark;
use anatomy::Anatomy;
use glb::Part;

/// With its skeleton, a model of so many stays under 10 MB.
pub const USUAL_TRIANGLES: u32 = 80_000;
pub const TRIANGLES: std::ops::RangeInclusive<u32> = 100..=5_000_000;
const MAX_FRAMES: usize = 3600;
/// Leaves and polygons may take this share of the triangles from the wood.
const LEAVES_SHARE: f64 = 0.62;
const METRES_PER_UNIT: f64 = 0.01;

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
    let mut shot = studio.director.shot(scene, moments[0], UVec2::new(1280, 720))?;
    // The model is the whole figure, however close the view.
    if shot.refinement > 0.0 {
        shot.figure = Figure::compile(&Recipe::new(&shot.settings, shot.seed))?.into();
    }
    let shot = Shot {
        refinement: 0.0,
        focus: 0.0,
        wind: if moments.len() > 1 { Wind::STILL } else { shot.wind },
        ..shot
    };
    let budget = modelling.triangles as usize;
    let anatomy = Anatomy::of(&shot, budget).map_err(|error| refusal(&error.to_string()))?;
    let [low, high] = anatomy.bounds().ok_or_else(|| refusal("nothing of it is there at this moment"))?;
    let scale = modelling
        .height
        .map_or(METRES_PER_UNIT, |height| height / (high.y - low.y).max(1e-3 * low.distance(high)));
    if !(1e-6..1e9).contains(&(low.distance(high) * scale)) {
        return Err(refusal("it is too large or too small for metres. Give it a --height"));
    }
    if shot.settings.forest.count > 0 {
        say("note: the model is the scene's own tree, without its forest");
    }
    let parts = parts(studio, &shot, &anatomy, budget, low.distance(high))
        .await
        .map_err(|error| refusal(&error.to_string()))?;

    let mut poses = Vec::new();
    for moment in moments.iter().filter(|_| moments.len() > 1) {
        crate::interrupt::check()?;
        poses.push(
            anatomy.posed(&shot, &Wind::at(&keyframes::apply(scene.settings(), *moment).wind, *moment)),
        );
        on_frame();
    }
    if moments.len() > 1 && shot.settings.wind.strength == 0.0 && !shot.settings.is_animated("wind") {
        say("note: there is no wind, so the animation holds still. Add --set wind.strength=0.4");
    }
    let rig = (!poses.is_empty())
        .then(|| rig::Rig::new(&anatomy.bones, &poses, moments, DVec3::distance(low, high)));
    let pictured = (moments.len() == 1).then_some(moments[0]);
    glb::write(scene, pictured, &parts, rig.as_ref(), scale, &mut output.writer).map_err(output.blame())
}

/// `size` is the figure's diagonal.
async fn parts(
    studio: &mut Studio,
    shot: &Shot,
    anatomy: &Anatomy,
    budget: usize,
    size: f64,
) -> Result<Vec<Part>> {
    let plan = &shot.figure.plan;
    let (of_leaves, of_faces) =
        (2 * anatomy.leaves.len(), anatomy.patches.iter().map(|patch| patch.triangles.len()).sum::<usize>());
    let reserved = (of_leaves + of_faces).min((LEAVES_SHARE * budget as f64) as usize);
    let wood = tubes::mesh(anatomy, budget - reserved, size)?;
    let left = budget - wood.triangles.len();
    let faces = mesh::of_patches(
        &anatomy.patches,
        (left as f64 * of_faces as f64 / (of_leaves + of_faces).max(1) as f64) as usize,
    );
    let mut parts = Vec::new();
    if !wood.triangles.is_empty() {
        let bark = plan
            .habit()
            .map_or(if plan.form().is_round { Bark::Smooth } else { Bark::None }, |habit| habit.bark);
        let (picture, gain) = bake::bark(studio.renderer()?, bark).await?;
        parts.push(Part {
            name: "wood",
            mesh: wood,
            picture: Some(picture),
            gain,
            roughness: 0.9,
            is_sheet: false,
        });
    }
    if let Some(foliage) = plan.foliage().filter(|_| of_leaves > 0) {
        let sprigs = leaves::Sprigs::new(&anatomy.leaves, (left - faces.triangles.len()) / 2, size);
        let (picture, coverage) = bake::leaves(studio.renderer()?, foliage, sprigs.leaves_in_each).await?;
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
