//! STL: the wood as one solid on a base, in millimetres with z up, for a 3D printer.

mod printing;
mod rods;
mod surface;

use std::io::Write;

use glam::{UVec2, Vec3};

use super::file::Output;
use super::model::{self, omissions};
use crate::error::{Error, Result, say};
use crate::motion::{Moment, wind::Wind};
use crate::plant::growth::walk::Scope;
use crate::scene::Scene;
use crate::shot::Shot;
use crate::shot::director::Director;
pub use printing::Printing;
use rods::Casting;

/// Taller than this, a height was meant in another unit.
const TALLEST_MM: f64 = 3000.0;

pub fn write(
    director: &mut Director,
    scene: &Scene,
    moment: Moment,
    printing: Printing,
    output: &mut Output,
) -> Result<()> {
    let refusal = |cause: &str| Error::new(format!("{} cannot be printed: {cause}", scene.name()));
    if !scene.settings().family().rules().is_plant() {
        return Err(refusal("only a [tree], a [life] or an [lsystem] has wood. Use .glb or .svg"));
    }
    if printing.height_mm > TALLEST_MM || printing.height_mm < 8.0 * printing.min_width_mm {
        let (height, width) = (printing.height_mm, printing.min_width_mm);
        return Err(refusal(&format!(
            "it would be {height} mm tall, and must be from 8 times the least width of {width} mm up to 3 m. \
             --height is in metres, unless it is written as 12cm"
        )));
    }
    let shot = director.shot(scene, moment, UVec2::new(1280, 720))?.unzoomed()?;
    let shot = Shot { focus: 0.0, log_zoom: 0.0, wind: Wind::STILL, ..shot };
    let scope = Scope { max_leaves: 0, max_bones: 0, ..model::scope(&shot, 0, 0) };
    let skeleton = shot.skeleton(&scope).map_err(|error| refusal(&error.to_string()))?;
    let limbs = super::limbs::of(&skeleton, shot.roots());
    let mut aim = printing;
    let (casting, solid) = loop {
        let casting = Casting::new(&limbs, aim).map_err(refusal)?;
        let solid = surface::of(&casting)?;
        if solid.triangles.len() <= printing.triangles as usize {
            break (casting, solid);
        }
        aim.triangles = (0.95 * f64::from(aim.triangles) * f64::from(printing.triangles)
            / solid.triangles.len() as f64) as u32;
    };
    let notes = [
        omissions::note(&shot.settings, omissions::Form::Solid),
        (!skeleton.faces.is_empty()).then(|| "the model leaves out the polygons".into()),
        (solid.loose_share > 0.02)
            .then(|| "the model leaves out the wood that does not touch the rest".into()),
        (casting.width_mm > printing.min_width_mm).then(|| {
            format!("no limb is under {:.1} mm wide. Finer ones need more --triangles", casting.width_mm)
        }),
    ];
    notes.iter().flatten().for_each(|note| say(&format!("note: {note}")));
    // The grid leaves the top a little off.
    let stretch = printing.height_mm as f32 / solid.points.iter().map(|point| point.z).fold(0.0, f32::max);
    let (blame, mut header) = (output.blame(), [b' '; 80]);
    header[..21].copy_from_slice(b"fractree, millimetres");
    output
        .writer
        .write_all(&[&header[..], &(solid.triangles.len() as u32).to_le_bytes()].concat())
        .map_err(&blame)?;
    for triangle in &solid.triangles {
        let [a, b, c] = triangle.map(|index| solid.points[index as usize] * Vec3::new(1.0, 1.0, stretch));
        let numbers = [(b - a).cross(c - a).normalize_or_zero(), a, b, c]
            .map(|point| point.to_array().map(f32::to_le_bytes));
        output
            .writer
            .write_all(numbers.as_flattened().as_flattened())
            .and(output.writer.write_all(&[0; 2]))
            .map_err(&blame)?;
    }
    Ok(())
}
