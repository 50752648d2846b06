//! Limbs as tapered tubes. One tolerance decides their sides, their pieces, and which twigs are dropped.

use std::f64::consts::{PI, TAU};

use glam::{DQuat, DVec3, Vec2};

use super::bake::BARK_RADII;
use super::mesh::{Mesh, Vertex};
use super::skin::Skins;
use crate::color::Color;
use crate::error::{Error, Result};
use crate::plant::rig::Grip;
use crate::plant::skeleton::{Piece, Skeleton};

/// The least and the most tolerance that are tried, over the figure's size.
const TOLERANCES: (f64, f64) = (1e-5, 10.0);
/// A limb stays if its importance is so many tolerances.
const KEPT: f64 = 22.0;

struct Limb {
    /// Of a cubic Bézier curve.
    points: [DVec3; 4],
    radii: [f64; 2],
    flare: f64,
    colors: [Color; 2],
    grip: Grip,
    importance: f64,
    bearer: Option<u32>,
}

impl Limb {
    fn new(skeleton: &Skeleton, piece: &Piece) -> Self {
        let ([first, second, _], is_real) = (piece.curve.0, piece.weight == 1.0);
        let floor = if skeleton.is_stepped { f64::NEG_INFINITY } else { skeleton.floor };
        let offsets = [DVec3::ZERO, first / 3.0, (2.0 * first + second) / 3.0, piece.curve.chord()];
        Self {
            points: offsets.map(|offset| piece.base + offset).map(|point| point.with_y(point.y.max(floor))),
            radii: if is_real { piece.radii } else { [0.0; 2] },
            flare: piece.flare.into(),
            colors: piece.fills.map(|fill| fill.color(&skeleton.gradient)),
            grip: piece.grip,
            importance: if is_real { piece.importance } else { 0.0 },
            bearer: piece.parent,
        }
    }

    fn point(&self, at: f64) -> DVec3 {
        let [a, b, c, d] = self.points;
        let (left, middle) = (a.lerp(b, at), b.lerp(c, at));
        left.lerp(middle, at).lerp(middle.lerp(c.lerp(d, at), at), at)
    }

    fn radius(&self, at: f64) -> f64 {
        self.radii[0] * (1.0 - at + self.flare * (1.0 - at).powi(6)) + self.radii[1] * at
    }
}

struct Cut {
    sides: u32,
    pieces: u32,
    /// It ends in a point here, rather than where the next limb begins.
    apex: Option<DVec3>,
}

impl Cut {
    fn triangles(&self) -> usize {
        (self.sides * (2 * self.pieces + u32::from(self.apex.is_some()))) as usize
    }
}

pub fn mesh(skeleton: &Skeleton, skins: &Skins, budget: usize, size: f64) -> Result<Mesh> {
    let limbs = &skeleton.wood.iter().map(|piece| Limb::new(skeleton, piece)).collect::<Vec<_>>();
    // For each: the end of all that it bears that lies furthest from its base, and the most important of those.
    let mut borne: Vec<(DVec3, f64)> = limbs.iter().map(|limb| (limb.points[3], 0.0)).collect();
    for (index, limb) in limbs.iter().enumerate().rev() {
        if let Some(bearer) = limb.bearer.map(|bearer| bearer as usize) {
            let (base, (own, _), (end, importance)) = (limbs[bearer].points[0], borne[index], borne[bearer]);
            borne[bearer] = (
                if own.distance(base) > end.distance(base) { own } else { end },
                importance.max(limb.importance),
            );
        }
    }
    let cut = |index: usize, tolerance: f64| {
        let (limb, least) = (&limbs[index], if skeleton.is_curve { 0.0 } else { KEPT * tolerance });
        let [a, b, c, d] = limb.points;
        let sag = 0.75 * (a - 2.0 * b + c).length().max((b - 2.0 * c + d).length())
            + 2.0 * limb.flare * limb.radii[0];
        // A spike toward the furthest of its dropped twigs keeps the crown's outline.
        let (end, importance) = borne[index];
        let apex = if end == d { d + (d - c).normalize_or_zero() * limb.radii[1] * 0.5 } else { end };
        (limb.importance >= least && a != d && limb.radii[0] > 0.0).then(|| Cut {
            sides: (PI * (limb.radius(0.0) / tolerance).sqrt()).clamp(3.0, 20.0) as u32,
            pieces: (sag / tolerance / 2.0).sqrt().clamp(1.0, 12.0) as u32,
            apex: (importance <= least && (end != d || limb.radii[1] > tolerance)).then_some(apex),
        })
    };
    let fits = |tolerance| {
        (0..limbs.len()).filter_map(|index| cut(index, tolerance)).map(|cut| cut.triangles()).sum::<usize>()
            <= budget
    };
    let (mut fine, mut coarse) = (TOLERANCES.0 * size, TOLERANCES.1 * size);
    if !fits(coarse) {
        let count = limbs.len();
        return Err(Error::new(format!(
            "its {count} lines are one curve, which needs {} triangles. Raise --triangles, or lower lsystem.order",
            6 * count
        )));
    }
    for _ in 0..24 {
        let middle = (fine * coarse).sqrt();
        *(if fits(middle) { &mut coarse } else { &mut fine }) = middle;
    }
    let (mut mesh, mut grains) = (Mesh::default(), vec![0.0; limbs.len()]);
    for (index, limb) in limbs.iter().enumerate() {
        if let Some(cut) = cut(index, coarse) {
            grains[index] =
                tube(limb, &cut, skins, limb.bearer.map_or(0.0, |bearer| grains[bearer as usize]), &mut mesh);
        }
    }
    Ok(mesh)
}

/// The bark starts so many of its pictures along. Returns where it ends.
fn tube(limb: &Limb, cut: &Cut, skins: &Skins, grain: f64, mesh: &mut Mesh) -> f64 {
    let chord = (limb.points[3] - limb.points[0]).normalize_or(DVec3::Y);
    let tangent = |at: f64| (limb.point(at + 1e-3) - limb.point(at - 1e-3)).normalize_or(chord);
    let (length, ring) = (limb.points[0].distance(limb.points[3]), cut.sides + 1);
    let pictures = (length / limb.radius(0.3) / BARK_RADII).min(40.0);
    let (mut vertices, mut triangles) = (Vec::new(), Vec::new());
    let (mut along, mut seam) = (DVec3::Y, DVec3::X);
    for piece in 0..=cut.pieces {
        let at = (f64::from(piece) / f64::from(cut.pieces)).powf(if limb.flare > 0.0 { 1.6 } else { 1.0 });
        seam = DQuat::from_rotation_arc(std::mem::replace(&mut along, tangent(at)), along) * seam;
        // It starts a little inside what bears it, so that a bend leaves no gap.
        let center = limb.point(at)
            - along
                * if piece == 0 && limb.bearer.is_some() {
                    (0.4 * limb.radii[0]).min(length / 4.0)
                } else {
                    0.0
                };
        let slope = (limb.radius(at - 1e-3) - limb.radius(at + 1e-3)) / (2e-3 * length);
        // A polygon of this radius is as wide as the circle, on average.
        let radius = limb.radius(at) * PI / f64::from(cut.sides) / (PI / f64::from(cut.sides)).sin();
        for side in 0..ring {
            let turn = f64::from(side) / f64::from(cut.sides);
            let out = DQuat::from_axis_angle(along, TAU * turn) * seam;
            vertices.push(Vertex {
                place: center + out * radius,
                normal: (out + along * slope).normalize_or(out).as_vec3(),
                texel: Vec2::new(turn as f32, (grain + at * pictures) as f32),
                color: limb.colors[0].lerp(limb.colors[1], at as f32),
                skin: skins.of(limb.grip, at as f32),
            });
            if piece > 0 && side > 0 {
                let here = piece * ring + side;
                triangles.extend([[here - ring - 1, here - ring, here], [here - ring - 1, here, here - 1]]);
            }
        }
    }
    if let (Some(place), Some(last)) = (cut.apex, vertices.last().copied()) {
        let apex = vertices.len() as u32;
        let stretch = (place.distance(limb.points[3]) / length * pictures).min(40.0) as f32;
        vertices.push(Vertex {
            place,
            normal: along.as_vec3(),
            texel: Vec2::new(0.5, last.texel.y + stretch),
            ..last
        });
        triangles.extend((apex - ring..apex - 1).map(|index| [index, index + 1, apex]));
    }
    mesh.add(vertices, triangles);
    (grain + pictures) % 2.0
}
