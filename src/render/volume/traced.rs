//! Paints a plant that a turtle has traced: its lines as limbs, its leaf sites as twigs, and its faces as facets.

use glam::{DQuat, DVec3, Vec2, Vec3A};
use rayon::prelude::*;

use super::bunch::passed;
use super::daylight::{SNOW, albedo};
use super::instances::{Batch, Sheet};
use super::sight::Sight;
use super::survey::{Part, Role};
use super::{foliage, wood};
use crate::color::Fill;
use crate::hash::{self, Purpose};
use crate::motion::smoothstep;
use crate::plant::growth::grammar::posed::PosedTrace;
use crate::plant::growth::recursive::sprig::unit;
use crate::rules::trace::faces::is_inner;
use crate::rules::trace::thinning::Ranked;
use crate::rules::trace::{NO_LINE, Trace};

/// The least pixels of a line, a leaf site and a face: of the scene's own plant, and in grains of one in its forest.
const LEAST_PX: [f32; 3] = [0.7, 2.5, 1.2];
const LEAST_GRAINS: [f32; 3] = [0.8, 0.55, 0.25];
/// A line that is thinner and shorter than this is one strand in one light.
const THREAD_PX: (f32, f32) = (2.0, 40.0);
const TASK: usize = 4096;

struct Painter<'a> {
    sight: &'a Sight<'a>,
    trace: &'a Trace,
    part: &'a Part,
    standing: PosedTrace<'a>,
}

pub fn paint(sight: &Sight, trace: &Trace, part: &Part, batch: &mut Batch) {
    let is_own = part.role != Role::Neighbour;
    let painter =
        Painter { sight, trace, part, standing: PosedTrace::new(trace, &sight.spatial, &part.stem, is_own) };
    let middle = painter.standing.rest.transform_point3(trace.bounds[0].midpoint(trace.bounds[1]));
    let size = (trace.size * painter.standing.zoom) as f32;
    let px = size * sight.scale(if is_own { 0.0 } else { sight.view(middle).z });
    for (kind, draw) in [Painter::line, Painter::leaf_site, Painter::face].into_iter().enumerate() {
        let least = if is_own {
            LEAST_PX[kind] * sight.coarseness
        } else {
            LEAST_GRAINS[kind] * sight.grain * part.coarseness
        };
        let run = |items: &[Ranked], batch: &mut Batch| {
            for item in items {
                draw(&painter, item.index, item.swell(least / px), batch);
            }
        };
        let kept = trace.rankings[kind].kept(least / px);
        if kept.len() <= TASK {
            run(kept, batch);
            continue;
        }
        let task = |items| {
            let mut own = Batch::default();
            run(items, &mut own);
            own
        };
        kept.par_chunks(TASK).map(task).collect::<Vec<_>>().iter().for_each(|own| batch.append(own));
    }
}

impl Painter<'_> {
    fn line(&self, index: u32, swell: f64, batch: &mut Batch) {
        let (sight, standing, plan) = (self.sight, &self.standing, &self.sight.figure.plan);
        let Some(mut line) = self.trace.lines[index as usize].grown(standing.front) else { return };
        if swell != 1.0 {
            line.ends = [-0.5, 0.5].map(|side| line.ends[0].lerp(line.ends[1], 0.5 + side * swell));
        }
        let ends = line.ends.map(|end| sight.view(standing.point(&line.mount, end)));
        let (middle, length) = (ends[0].midpoint(ends[1]), ends[0].distance(ends[1]));
        let scale = sight.scale(middle.z);
        let radii = line.widths.map(|width| {
            plan.pen_px().map_or(width * standing.zoom, |pen| pen / f64::from(scale)) as f32 / 2.0
        });
        if length == 0.0 || !sight.shows(middle, length / 2.0 + 3.0 * radii[0]) {
            return;
        }
        let fill = line.fills(plan.palette())[1];
        if radii[0] * scale < THREAD_PX.0 && length * scale < THREAD_PX.1 {
            let center = line.ends[0].midpoint(line.ends[1]);
            let light = passed(sight.light(&self.part.stem, standing.unit_base(center)), 0.8);
            let lag = sight.view(standing.rest.transform_point3(center)).z - middle.z;
            return wood::thread(
                sight,
                ends,
                radii,
                (lag, self.part.weight),
                light,
                fill.color(&plan.gradient),
                batch,
            );
        }
        let size = line.ends[0].distance(line.ends[1]);
        let mut stem = standing.stem(&line.mount, line.ends, size, line.mount.nesting.into());
        (stem.girth, stem.tones[1]) = (line.widths[0] / size, line.end);
        stem.frame = DQuat::from_rotation_arc(DVec3::Y, stem.rest_curve.chord().normalize_or(DVec3::Y));
        if line.mount.bearer == NO_LINE && line.ends[0] == DVec3::ZERO && sight.spatial.habit.is_grounded {
            stem.level = 0;
        }
        let finish = wood::Finish {
            tip: Some(line.widths[1] / line.widths[0].max(1e-300)),
            color: if let Fill::Color(color) = fill { Some(color) } else { None },
            grain: (f64::from(line.mount.way) * self.trace.longest / (line.widths[0] / 2.0).max(1e-300)
                % 512.0) as f32,
        };
        wood::paint(sight, &Part { stem, ..*self.part }, finish, batch);
    }

    fn leaf_site(&self, index: u32, swell: f64, batch: &mut Batch) {
        if let Some(stem) = self.standing.twig(index, swell) {
            foliage::paint(self.sight, &Part { stem, ..*self.part }, batch);
        }
    }

    fn face(&self, index: u32, swell: f64, batch: &mut Batch) {
        let (sight, standing, face) = (self.sight, &self.standing, &self.trace.faces[index as usize]);
        let (corners, open) = (self.trace.corners_of(face), face.mount.unfolding(standing.front));
        let center = corners.iter().sum::<DVec3>() / corners.len() as f64;
        let grown = |corner: DVec3| face.base.lerp(center.lerp(corner, swell), open);
        let middle = sight.view(standing.point(&face.mount, grown(center)));
        let (near, far) = sight.presence(middle.z);
        let opacity = face.color.w * near * far * self.part.weight;
        if open * swell == 0.0 || opacity == 0.0 {
            return;
        }
        let lag = sight.view(standing.rest.transform_point3(grown(center))).z - middle.z;
        let normal =
            unit(sight.view(standing.pose(&face.mount).matrix3 * face.normal.as_dvec3() / standing.zoom));
        let hash = hash::child(self.part.stem.hash, index.into());
        // A face is not in its own shadow.
        let unit_base = standing.unit_base(center) + sight.spatial.sun * (1.5 * sight.cell());
        let light = passed(sight.light(&self.part.stem, unit_base), 1.0);
        let own = albedo(face.color) * (1.0 + 0.12 * hash::signed(hash, Purpose::Tint) as f32);
        let own = own.lerp(
            SNOW,
            sight.snow * smoothstep(0.6, 0.9, normal.dot(sight.daylight.up).abs() * light.y.sqrt()),
        );
        let triangles = self.trace.triangles_of(face);
        if swell > 1.0 && triangles.len() > 1 {
            // It only stands for others, so one facet of its area will do.
            let reach = (face.area.sqrt() * swell * open * standing.zoom) as f32 * 0.877;
            let along =
                unit(sight.view(standing.pose(&face.mount).matrix3 * (corners[0] - center)) * 1e6) * reach;
            let points = [(1.0, 0.0), (-0.5, 0.866), (-0.5, -0.866)]
                .map(|(x, y)| middle + along * x + normal.cross(along) * y);
            let shade = sight.daylight.leaf(own, normal, light, self.trace.gloss);
            return facet(
                sight,
                points,
                [false; 3],
                lag,
                sight.shown(shade, sight.haziness(middle.z), opacity),
                batch,
            );
        }
        for triangle in triangles {
            let points =
                triangle.map(|index| sight.view(standing.point(&face.mount, grown(corners[index as usize]))));
            let tilted = unit((points[1] - points[0]).cross(points[2] - points[0]) * 1e6);
            let shade = sight.daylight.leaf(
                own,
                unit(normal + tilted * tilted.dot(normal).signum()),
                light,
                self.trace.gloss,
            );
            let inner = [0, 1, 2].map(|side| {
                opacity > 0.99 && is_inner(triangle[side], triangle[(side + 1) % 3], corners.len())
            });
            facet(sight, points, inner, lag, sight.shown(shade, sight.haziness(middle.z), opacity), batch);
        }
    }
}

/// `inner` says of the side that starts at each point whether another facet lies against it.
fn facet(sight: &Sight, points: [Vec3A; 3], inner: [bool; 3], lag: f32, color: [u8; 4], batch: &mut Batch) {
    let pixels = points.map(|point| point.truncate() * sight.scale(point.z) + sight.middle);
    let [low, high] = [Vec2::min, Vec2::max].map(|pick| pick(pick(pixels[0], pixels[1]), pixels[2]));
    if high.min_element() < -1.0 || low.cmpgt(sight.region + 1.0).any() {
        return;
    }
    let length = |side: usize| pixels[side].distance_squared(pixels[(side + 1) % 3]);
    let first = (0..3).max_by(|a, b| length(*a).total_cmp(&length(*b))).unwrap_or(0);
    let [base, tip, apex] = [0, 1, 2].map(|step| (first + step) % 3);
    let [_, fine, middle, coarse] =
        ((f64::from(sight.depth(points[apex].z)) * 4_294_967_295.0) as u32).to_le_bytes();
    let sheet = Sheet {
        base: pixels[base].into(),
        axis: (pixels[tip] - pixels[base]).into(),
        across: (pixels[apex] - pixels[base]).into(),
        depths: [base, tip].map(|corner| sight.depth(points[corner].z)),
        colors: [color, [coarse, middle, fine, 0]],
        kind: Sheet::FACET,
        detail: u8::from(inner[base]) | u8::from(inner[tip]) << 1 | u8::from(inner[apex]) << 2,
        fullness: 0,
        shape: 0,
    };
    batch.add((points[0].z + points[1].z + points[2].z) / 3.0 + lag, sheet);
}
