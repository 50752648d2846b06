//! Every shape of a frame, in scene units and with nothing culled: as values, or as JSON.

mod traced;
mod volume;

use std::io::Write;
use std::ops::ControlFlow;

use glam::{DVec2, UVec2};

use super::file::Output;
use crate::color;
use crate::error::{Error, Result};
use crate::figure::pose::drawn::{Drawn, Fill};
use crate::figure::pose::node::Node;
use crate::figure::{Figure, pose::Pose, recipe::Recipe};
use crate::frame::{director::Director, shot::Shot};
use crate::interrupt;
use crate::motion::Moment;
use crate::scene::Scene;
use crate::scene::edit::Edit;
use crate::scene::{key, settings::Mode};

pub const MAX_SHAPES: usize = 5_000_000;
/// A bent branch is given by so many straight pieces.
const BENT_PIECES: u32 = 8;

/// What a [`Shape`] is, which says what its points are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ShapeKind {
    /// Its base and its tip. A bent one has more points between them.
    Branch,
    /// Where it is attached, and its point.
    Leaf,
    /// The corners of a square, or of a piece of an iterated function system.
    Square,
    /// The corners.
    Triangle,
    /// A `[shape]`'s own points, transformed.
    Shape,
    /// The start and the end of one turtle step.
    Line,
    /// The corners of what a turtle has filled.
    Polygon,
}

/// One thing that a frame draws.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shape {
    /// What it is.
    pub kind: ShapeKind,
    /// Generations after the first shape. For a turtle, the brackets that enclose it.
    pub level: u32,
    /// In scene units: x to the right, y up.
    pub points: Vec<[f64; 2]>,
    /// In a figure with volume, the third coordinate of each point: toward a camera at turn 0. Otherwise empty.
    pub z: Vec<f64>,
    /// Of a branch or a line at its start, of a leaf, or of an outline.
    pub width: f64,
    /// Red, green, blue and straight alpha in sRGB.
    pub color: [u8; 4],
}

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
    let mut shot = shot_of_shapes(director, scene, moment, size)?;
    if shot.refinement > 0.0 {
        // The figure is the whole one, however close the view.
        shot.figure = Figure::compile(&Recipe::new(&shot.settings, shot.seed))?.into();
        shot.refinement = 0.0;
    }
    if shot.figure.count(shot.seed, MAX_SHAPES).exceeds(MAX_SHAPES) {
        return Err(too_many(scene, "geometry output"));
    }
    let plan = &shot.figure.plan;
    let units_per_px = shot.fitted.height / shot.log_zoom.exp() / f64::from(size.y);
    let pose = Pose { pen: plan.pen_px().map(|pen| pen * units_per_px), ..shot.pose() };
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
    if let Some(trace) = plan.trace() {
        traced::each_shape(&shot, trace, pose.pen, &mut shape, &mut take)?;
    }
    if let Some(stance) = shot.stance() {
        return volume::each_shape(&shot, &stance, pose.pen, &mut shape, take);
    }
    let outcome = pose.depth_first(pose.root(shot.seed), |node| {
        let mut outcome = interrupt::check();
        pose.marks(node, |drawn| {
            if outcome.is_ok() && (plan.trace().is_none() || matches!(drawn, Drawn::Leaf(_))) {
                describe(&pose, node, drawn, &mut shape);
                outcome = take(&shape);
            }
        });
        outcome.map_or_else(ControlFlow::Break, |()| ControlFlow::Continue(true))
    });
    outcome.break_value().map_or(Ok(()), Err)
}

fn describe(pose: &Pose, node: &Node, drawn: &Drawn, shape: &mut Shape) {
    shape.points.clear();
    let mut add = |point: DVec2| shape.points.push((point + 0.0).to_array());
    let (kind, width, fill) = match drawn {
        Drawn::Limb(limb) => {
            let between = (1..BENT_PIECES)
                .filter(|_| limb.bow != 0.0)
                .map(|index| limb.point(f64::from(index) / f64::from(BENT_PIECES)));
            [limb.base].into_iter().chain(between).chain([limb.tip]).for_each(add);
            (
                if pose.plan.is_traced() { ShapeKind::Line } else { ShapeKind::Branch },
                limb.widths[0],
                limb.fills[1],
            )
        }
        Drawn::Tile(tile) => {
            tile.polygon().iter().copied().for_each(add);
            (
                if tile.is_triangle { ShapeKind::Triangle } else { ShapeKind::Square },
                tile.stroke.width,
                tile.fill,
            )
        }
        Drawn::Outline { outline, place, fill, stroke, .. } => {
            outline.corners.iter().for_each(|corner| add(place.transform_point2(corner.at)));
            (ShapeKind::Shape, stroke.width, *fill)
        }
        Drawn::Polygon(polygon) => {
            polygon.corners.iter().copied().for_each(add);
            (ShapeKind::Polygon, 0.0, Fill::Color(polygon.color))
        }
        Drawn::Leaf(leaf) => {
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
