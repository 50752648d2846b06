//! Every shape of a frame, in scene units and with nothing culled: as values, or as JSON.

mod plant;
mod shape;

use std::io::Write;
use std::ops::ControlFlow;

use glam::{DVec2, UVec2};

use super::file::Output;
use crate::color;
use crate::color::Fill;
use crate::error::{Error, Result};
use crate::flat::pose::Pose;
use crate::flat::pose::drawn::Geometry;
use crate::flat::pose::node::Node;
use crate::interrupt;
use crate::motion::Moment;
use crate::motion::season::TimeOfYear;
use crate::plant::growth::{grammar, walk::Scope};
use crate::plant::skeleton::BENT_PARTS;
use crate::scene::Scene;
use crate::scene::edit::Edit;
use crate::scene::{key, settings::Mode};
use crate::shot::Shot;
use crate::shot::director::Director;
pub use shape::{Shape, ShapeKind};

pub const MAX_SHAPES: usize = 5_000_000;

impl Scene {
    /// Every shape of the scene as it is after `seconds`, each before those that grow from it. It needs
    /// no adapter.
    ///
    /// # Errors
    /// If there are more than 5 million.
    pub fn shapes(&self, seconds: f64) -> Result<Vec<Shape>> {
        let mut shapes = Vec::new();
        each_shape(
            &mut Director::default(),
            self,
            Moment::checked(seconds)?,
            UVec2::new(1280, 720),
            |shape| {
                shapes.push(shape.clone());
                Ok(())
            },
        )?;
        Ok(shapes)
    }
}

/// A shot of something that has shapes: of a function system, the pieces of a round.
fn shot_of_shapes(director: &mut Director, scene: &Scene, moment: Moment, size: UVec2) -> Result<Shot> {
    let edits: Vec<Edit> = scene
        .settings()
        .ifs
        .is_some()
        .then(|| Edit::text(key!(ifs.mode), Mode::Rounds))
        .into_iter()
        .collect();
    director.shot(&scene.edited(&edits)?, moment, size)
}

pub fn too_many(scene: &Scene, format: &str) -> Error {
    let (name, key) = (scene.name(), scene.settings().family().depth().0);
    Error::new(format!(
        "{name} has more than the 5 million shapes that {format} may hold. Lower {key}, or render a PNG"
    ))
}

fn each_shape(
    director: &mut Director,
    scene: &Scene,
    moment: Moment,
    size: UVec2,
    mut take: impl FnMut(&Shape) -> Result<()>,
) -> Result<()> {
    let shot = shot_of_shapes(director, scene, moment, size)?.unzoomed()?;
    if shot.figure.fractal().is_some_and(|fractal| fractal.count(shot.seed, MAX_SHAPES).exceeds(MAX_SHAPES)) {
        return Err(too_many(scene, "geometry output"));
    }
    let pen = shot.pen_in_units(0.0);
    let mut shape = Shape {
        kind: ShapeKind::Branch,
        level: 0,
        points: Vec::new(),
        z: Vec::new(),
        width: 0.0,
        color: [0; 4],
    };
    let mut take = |shape: &Shape| {
        if !shape
            .points
            .as_flattened()
            .iter()
            .chain(&shape.z)
            .chain([&shape.width])
            .all(|number| number.is_finite())
        {
            return Err(Error::new(format!(
                "{} grows beyond any number. Lower its depth or its scales",
                scene.name()
            )));
        }
        take(shape)
    };
    if shot.stage.is_some() {
        let skeleton = shot.skeleton(&Scope { pen, max_leaves: MAX_SHAPES, ..Scope::WHOLE })?;
        if skeleton.organs.iter().flat_map(|set| &set.clusters).any(|cluster| cluster.weight > 1.0) {
            return Err(too_many(scene, "geometry output"));
        }
        return plant::each_shape(&skeleton, TimeOfYear::of(&shot.settings), &mut shape, take);
    }
    let shot = shot.flat()?;
    let (plan, pose) = (&shot.figure.plan, Pose { pen, ..shot.pose() });
    if let Some(trace) = plan.trace() {
        let skeleton =
            grammar::leafless(trace, plan, &shot.wind, shot.focus, pose.pen).at(trace.front(pose.progress));
        plant::each_shape(&skeleton, None, &mut shape, &mut take)?;
    }
    let outcome = pose.depth_first(pose.root(shot.seed), |node| {
        let mut outcome = interrupt::check();
        pose.primitives(node, |drawn| {
            if outcome.is_ok() && (plan.trace().is_none() || matches!(drawn, Geometry::Leaf(_))) {
                describe(&pose, node, drawn, &mut shape);
                outcome = take(&shape);
            }
        });
        outcome.map_or_else(ControlFlow::Break, |()| ControlFlow::Continue(true))
    });
    outcome.break_value().map_or(Ok(()), Err)
}

fn describe(pose: &Pose, node: &Node, drawn: &Geometry, shape: &mut Shape) {
    shape.points.clear();
    let mut add = |point: DVec2| shape.points.push((point + 0.0).to_array());
    let (kind, width, fill) = match drawn {
        Geometry::Limb(limb) => {
            let between = (1..BENT_PARTS)
                .filter(|_| limb.bow != 0.0)
                .map(|index| limb.point(f64::from(index) / f64::from(BENT_PARTS)));
            [limb.base].into_iter().chain(between).chain([limb.tip]).for_each(add);
            (
                if pose.plan.is_traced() { ShapeKind::Line } else { ShapeKind::Branch },
                limb.widths[0],
                limb.fills[1],
            )
        }
        Geometry::Tile(tile) => {
            tile.polygon().iter().copied().for_each(add);
            (
                if tile.is_triangle { ShapeKind::Triangle } else { ShapeKind::Square },
                tile.stroke.width,
                tile.fill,
            )
        }
        Geometry::Outline { outline, place, fill, stroke, .. } => {
            outline.corners.iter().for_each(|corner| add(place.transform_point2(corner.at)));
            (ShapeKind::Shape, stroke.width, *fill)
        }
        Geometry::Polygon(polygon) => {
            polygon.corners.iter().copied().for_each(add);
            (ShapeKind::Polygon, 0.0, Fill::Color(polygon.color))
        }
        Geometry::Leaf(leaf) => {
            [leaf.base, leaf.base + leaf.axis].into_iter().for_each(add);
            (ShapeKind::Leaf, leaf.axis.length() * f64::from(leaf.width), Fill::Color(leaf.color))
        }
    };
    (shape.kind, shape.level, shape.width) = (kind, node.rank(), width);
    shape.color = color::bytes(fill.color(&pose.plan.gradient));
}

pub fn write_json(
    director: &mut Director,
    scene: &Scene,
    moment: Moment,
    size: UVec2,
    output: &mut Output,
) -> Result<()> {
    let blame = output.blame();
    let writer = &mut output.writer;
    writer.write_all(b"{\"shapes\": [").map_err(&blame)?;
    let mut separator = "";
    each_shape(director, scene, moment, size, |shape| {
        let kind = match shape.kind {
            ShapeKind::Branch => "branch",
            ShapeKind::Leaf => "leaf",
            ShapeKind::Square => "square",
            ShapeKind::Triangle => "triangle",
            ShapeKind::Shape => "shape",
            ShapeKind::Line => "line",
            ShapeKind::Polygon => "polygon",
        };
        let mut write = || {
            write!(
                writer,
                "{}\n{{\"kind\": \"{kind}\", \"level\": {}, \"points\": ",
                std::mem::replace(&mut separator, ","),
                shape.level
            )?;
            if shape.z.is_empty() {
                serde_json::to_writer(&mut *writer, &shape.points)?;
            } else {
                let points: Vec<_> = shape.points.iter().zip(&shape.z).map(|([x, y], z)| [x, y, z]).collect();
                serde_json::to_writer(&mut *writer, &points)?;
            }
            write!(
                writer,
                ", \"width\": {:?}, \"color\": \"{}\"}}",
                shape.width,
                color::hex(color::from_bytes(shape.color))
            )
        };
        write().map_err(&blame)
    })?;
    writer.write_all(b"\n]}\n").map_err(blame)
}
