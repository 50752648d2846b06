//! A figure as lines for a pen, and as the solid things that may hide them.

use glam::{DVec2, Vec2};

use super::segment::Segment;
use crate::color::Fill;
use crate::color::{self, Color};
use crate::error::Result;
use crate::export::projection::{Item, Outline, Projection};
use crate::export::shapes::too_many;
use crate::export::svg::{self, Part, hits};
use crate::flat::pose::drawn::{Geometry, Limb};
use crate::render::too_dense;
use crate::rules::plan::outline::edges;
use crate::rules::plan::{Plan, Stroke};
use crate::scene::Scene;
use crate::shot::Shot;
use crate::shot::camera::anchor::VisibleRoots;
use crate::shot::fractal::FractalShot;

const TOLERANCE_PX: f64 = 0.1;
/// A pen cannot draw what is finer than itself, so where leaves are shorter than this, fewer and larger ones stand for all.
const MIN_LEAF_PX: f32 = 9.0;
/// A chaos game is hatched, with so many pixels from one line to the next.
const HATCH_PX: usize = 2;

pub enum Solid {
    /// A piece of a limb: its ends, and its radius at each.
    Capsule([DVec2; 2], [f64; 2]),
    Polygon(Vec<DVec2>),
}

#[derive(Default)]
pub struct Drawing {
    /// Within the picture.
    pub segments: Vec<Segment>,
    /// From the back to the front.
    pub solids: Vec<Solid>,
    size: DVec2,
}

impl Drawing {
    pub fn of(scene: &Scene, shot: &Shot) -> Result<Self> {
        let mut drawing = Self { size: shot.size.as_dvec2(), ..Self::default() };
        if let Some(projection) = Projection::of(shot, MIN_LEAF_PX)? {
            projection.items().iter().for_each(|item| drawing.item(item));
        } else if shot.flat()?.figure.plan.chaos_game().is_some() {
            drawing.hatch(&shot.flat()?)?;
        } else {
            drawing.flat(scene, &shot.flat()?)?;
        }
        Ok(drawing)
    }

    /// A line of the solid that is added next.
    fn line(&mut self, [from, to]: [DVec2; 2], color: Color) {
        let (mut first, mut last) = (0f64, 1f64);
        for axis in 0..2 {
            let [low, high] =
                [0.0, self.size[axis]].map(|edge| (edge - from[axis]) / (to[axis] - from[axis]));
            (first, last) = (first.max(low.min(high)), last.min(low.max(high)));
        }
        if first < last && from != to && color.w > 0.0 {
            let ends = [
                if first > 0.0 { from.lerp(to, first) } else { from },
                if last < 1.0 { from.lerp(to, last) } else { to },
            ];
            self.segments.push(Segment { ends, color, owner: self.solids.len() as u32 });
        }
    }

    fn capsule(&mut self, ends: [DVec2; 2], radii: [f64; 2], color: Color) {
        self.line(ends, color);
        self.solids.push(Solid::Capsule(ends, radii));
    }

    fn polygon(&mut self, corners: Vec<DVec2>, color: Color, is_filled: bool) {
        edges(&corners).for_each(|(from, to)| self.line([from, to], color));
        self.solids.push(Solid::Polygon(if is_filled { corners } else { Vec::new() }));
    }

    fn item(&mut self, Item { outline, color, .. }: &Item) {
        match outline {
            Outline::Limb(ends, radii, _) => self.capsule(*ends, *radii, *color),
            Outline::Leaf(form, sides) => self.polygon(svg::volume::leaf(form, *sides), *color, true),
            Outline::Triangle(corners, are_inner) => {
                edges(corners)
                    .zip(are_inner)
                    .filter(|side| !side.1)
                    .for_each(|((from, to), _)| self.line([from, to], *color));
                self.solids.push(Solid::Polygon(corners.into()));
            }
        }
    }

    fn hatch(&mut self, shot: &FractalShot) -> Result<()> {
        let (width, pixels) = (shot.size.x as usize, hits::pixels(shot)?);
        for (row, pixels) in pixels.chunks(width).enumerate().step_by(HATCH_PX) {
            let mut column = 0;
            for run in pixels.chunk_by(|a, b| (a[3] > 127) == (b[3] > 127)) {
                let ends = [column, column + run.len()].map(|x| DVec2::new(x as f64, row as f64 + 0.5));
                let middle = color::from_bytes(run[run.len() / 2]);
                self.line(ends, middle.with_w(f32::from(middle.w > 0.5)));
                column += run.len();
            }
        }
        Ok(())
    }

    fn flat(&mut self, scene: &Scene, shot: &FractalShot) -> Result<()> {
        let (surroundings, plan) = (VisibleRoots::new(shot, 2000), &shot.figure.plan);
        if surroundings.is_cut_short {
            return Err(too_dense(shot));
        }
        // Each level, and then the leaves, lie over what is before them.
        let (mut parts, mut leaves) = (Vec::<(u32, usize)>::new(), Vec::new());
        let (mut wood, mut last) = (Self { size: self.size, ..Self::default() }, None);
        let is_whole = svg::walk(shot, &surroundings, |node, part| {
            let before = wood.solids.len();
            match part {
                Part::Geometry(Geometry::Leaf(leaf)) => leaves.push(*leaf),
                Part::Geometry(drawn) => wood.drawn(drawn, plan),
                // A curve goes on through what is too small to see.
                Part::Speck if plan.is_traced() => {
                    let center = node.point(shot.figure.summary(node).centroid);
                    let start = last.filter(|last: &DVec2| last.distance(node.origin) < 2.0 * svg::SMALL_PX);
                    wood.capsule(
                        [start.unwrap_or(node.origin), center],
                        [0.0; 2],
                        ink(shot.pose().inherited(node, Vec2::ZERO), plan),
                    );
                    last = Some(center);
                }
                Part::Speck => {}
            }
            parts.extend((before..wood.solids.len()).map(|index| (node.level, index)));
        })?;
        if !is_whole {
            return Err(too_many(scene, "an SVG"));
        }
        leaves.sort_by(|a, b| a.nearness.total_cmp(&b.nearness));
        let outline = plan.foliage().map(|foliage| foliage.shape.polygon()).unwrap_or_default();
        let (behind, before) = leaves.split_at(leaves.partition_point(|leaf| leaf.nearness < 0.0));
        for (leaves, wood) in [(behind, Some(wood)), (before, None)] {
            for leaf in leaves {
                self.polygon(outline.iter().map(|point| leaf.point(*point)).collect(), leaf.color, true);
            }
            self.append(wood.unwrap_or_default(), std::mem::take(&mut parts));
        }
        Ok(())
    }

    /// `parts` holds the level and the index of each of its solids.
    fn append(&mut self, other: Self, mut parts: Vec<(u32, usize)>) {
        parts.sort_unstable();
        let (mut places, mut solids) =
            (vec![0; parts.len()], other.solids.into_iter().map(Some).collect::<Vec<_>>());
        for (_, index) in parts {
            places[index] = self.solids.len() as u32;
            self.solids.extend(solids[index].take());
        }
        self.segments.extend(
            other
                .segments
                .iter()
                .map(|segment| Segment { owner: places[segment.owner as usize], ..*segment }),
        );
    }

    fn drawn(&mut self, drawn: &Geometry, plan: &Plan) {
        let mut area = |corners: Vec<DVec2>, fill: Color, stroke: &Stroke| {
            self.polygon(corners, if stroke.is_visible() { stroke.color } else { fill }, fill.w > 0.5);
        };
        match drawn {
            Geometry::Tile(tile) => {
                area(tile.polygon().into(), tile.fill.color(&plan.gradient), &tile.stroke);
            }
            Geometry::Polygon(polygon) => area(polygon.corners.into(), polygon.color, &Stroke::default()),
            Geometry::Outline { outline, place, size, fill, stroke } => {
                let corners = outline.segments().flat_map(|(from, to, arc)| {
                    let sag =
                        arc.map_or(0.0, |arc| arc.sweep * arc.sweep * arc.center.distance(from) * size / 8.0);
                    let pieces = (sag / TOLERANCE_PX).sqrt().clamp(1.0, 400.0).ceil();
                    (1..pieces as u32)
                        .filter_map(move |piece| Some(arc?.point(from, f64::from(piece) / pieces)))
                        .chain([to])
                });
                area(
                    corners.map(|corner| place.transform_point2(corner)).collect(),
                    fill.color(&plan.gradient),
                    stroke,
                );
            }
            Geometry::Limb(limb) => {
                let pieces = Limb { flare: 0.0, ..*limb }.pieces(TOLERANCE_PX);
                for piece in 0..pieces {
                    let shares = [piece, piece + 1].map(|end| end as f64 / pieces as f64);
                    self.capsule(
                        shares.map(|at| limb.point(at)),
                        shares.map(|at| limb.width(at) / 2.0),
                        ink(limb.fill(0.5), plan),
                    );
                }
            }
            Geometry::Leaf(_) => {}
        }
    }
}

/// A turtle's gradient is left out, as it would cut one line into a piece for each pen.
fn ink(fill: Fill, plan: &Plan) -> Color {
    match fill {
        Fill::Tone(_) if plan.is_traced() => plan.gradient.at(0.0).with_w(1.0),
        other => other.color(&plan.gradient),
    }
}
