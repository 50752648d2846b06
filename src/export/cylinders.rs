//! The wood as CSV, in the form of the cylinder tables that foresters get from laser scans: metres, with z up.

use std::io::Write;

use glam::DVec3;

use super::file::Output;
use super::shapes::{MAX_SHAPES, too_many};
use crate::error::{Error, Result};
use crate::interrupt;
use crate::plant::growth::walk::Scope;
use crate::plant::skeleton::{BENT_PARTS, Piece};
use crate::scene::Scene;
use crate::shot::Shot;

const HEADER: &str = "ID,parentID,startX,startY,startZ,endX,endY,endZ,radius,length,branchOrder";
const METRES_PER_UNIT: f64 = 0.01;

pub fn write(scene: &Scene, shot: Shot, output: &mut Output) -> Result<()> {
    if shot.stage.is_none() {
        return Err(Error::new(format!(
            "{} is flat, and a table of cylinders needs volume. Set tree.volume or lsystem.volume, or use .json",
            scene.name()
        )));
    }
    let shot = shot.unzoomed()?;
    let scope = Scope {
        max_nodes: MAX_SHAPES / BENT_PARTS as usize,
        max_leaves: 0,
        pen: shot.pen_in_units(0.0),
        ..Scope::WHOLE
    };
    let skeleton = shot.skeleton(&scope)?;
    if skeleton.wood.iter().any(|piece| piece.weight != 1.0) {
        return Err(too_many(scene, "a table of cylinders"));
    }
    let parts =
        if skeleton.wood.iter().any(|piece| piece.is_bent() || piece.flare > 0.0) { BENT_PARTS } else { 1 };
    let id = |piece: &Piece, part: u32| i64::from(piece.id) * i64::from(parts) + i64::from(part);
    let (continuations, mut orders, blame) = (skeleton.continuations(), Vec::<u32>::new(), output.blame());
    writeln!(output.writer, "{HEADER}").map_err(&blame)?;
    for (index, piece) in (0..).zip(&skeleton.wood) {
        interrupt::check()?;
        let parent = piece.parent.map(|parent| parent as usize);
        let order =
            parent.map_or(0, |parent| orders[parent] + u32::from(continuations[parent] != Some(index)));
        let held = ((piece.at * parts as f32).ceil() as u32).clamp(1, parts) - 1;
        let mut before = parent.map_or(-1, |parent| id(&skeleton.wood[parent], held));
        orders.push(order);
        for part in 0..parts {
            let share = |step: f64| (f64::from(part) + step) / f64::from(parts);
            let [start, end] = [0.0, 1.0].map(|step| {
                let point = skeleton.point(piece, share(step)) * METRES_PER_UNIT;
                DVec3::new(point.x, -point.z, point.y) + 0.0
            });
            let numbers = [start.to_array(), end.to_array()].concat().into_iter();
            let numbers: Vec<f64> =
                numbers.chain([piece.radius(share(0.5)) * METRES_PER_UNIT, start.distance(end)]).collect();
            if !numbers.iter().all(|number| (*number as f32).is_finite()) {
                return Err(Error::new(format!(
                    "{} grows beyond any number. Lower its depth or its scales",
                    scene.name()
                )));
            }
            let numbers: Vec<String> = numbers.iter().map(|number| (*number as f32).to_string()).collect();
            writeln!(output.writer, "{},{before},{},{order}", id(piece, part), numbers.join(","))
                .map_err(&blame)?;
            before = id(piece, part);
        }
    }
    Ok(())
}
