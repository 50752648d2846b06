//! Each limb as one closed tube. One tolerance decides their sides, their rings, and which twigs are dropped.

use std::f64::consts::{PI, TAU};

use glam::{DQuat, DVec3, Vec2};
use rayon::prelude::*;

use super::bake::BARK_RADII;
use super::mesh::{Mesh, Vertex};
use super::skin::Skins;
use super::sway::Sways;
use crate::error::{Error, Result};
use crate::export::limbs::{self, Limb, Node};
use crate::plant::roots;
use crate::plant::skeleton::Skeleton;

/// The least and the most tolerance that are tried, over the figure's size.
const TOLERANCES: (f64, f64) = (1e-5, 10.0);
/// A limb stays if its importance is so many tolerances, and a ring if the limb would stray by so many without it.
const KEPT: f64 = 22.0;
const STRAY: f64 = 2.0;
/// A ring's most sides, and how many times as many it has among the roots.
const MAX_SIDES: f64 = 20.0;
const ROOTED_SIDES: f64 = 2.4;
/// An elbow's ring is stretched by no more than this.
const LONGEST_MITRE: f64 = 1.5;

/// With one side it is a point, in which a tube ends.
#[derive(Clone, Copy)]
struct Ring {
    node: Node,
    along: DVec3,
    /// At an elbow: the way in which it is stretched, times by how much more than its radius.
    mitre: DVec3,
    sides: u32,
}

pub struct Tubes<'a> {
    skeleton: &'a Skeleton,
    limbs: Vec<Limb>,
    furthest_ends: Vec<DVec3>,
    /// For each piece, the importance of the greatest that it bears.
    borne: Vec<f64>,
}

fn triangles(rings: &[Ring]) -> usize {
    let sides = |ring: &Ring| if ring.sides > 1 { ring.sides as usize } else { 0 };
    let caps = rings.first().into_iter().chain(rings.last()).map(|ring| sides(ring).saturating_sub(2));
    rings.array_windows().map(|[a, b]| sides(a) + sides(b)).chain(caps).sum()
}

impl<'a> Tubes<'a> {
    pub fn new(skeleton: &'a Skeleton, roots: f32) -> Self {
        let mut borne = vec![0.0; skeleton.wood.len()];
        for piece in skeleton.wood.iter().filter(|piece| piece.weight == 1.0) {
            piece
                .parent
                .into_iter()
                .for_each(|parent| borne[parent as usize] = piece.importance.max(borne[parent as usize]));
        }
        Self {
            skeleton,
            limbs: limbs::of(skeleton, roots),
            furthest_ends: limbs::furthest_ends(skeleton),
            borne,
        }
    }

    fn rings(&self, limb: &Limb, tolerance: f64) -> Vec<Ring> {
        let sides = |node: &Node| {
            let plain = (PI * (node.radius / tolerance).sqrt()).clamp(3.0, MAX_SIDES);
            (plain * if node.roots * node.radius > 0.2 * tolerance { ROOTED_SIDES } else { 1.0 }) as u32
        };
        let nodes: Vec<&Node> = limb.simplified(KEPT * tolerance, STRAY * tolerance).collect();
        let ring = |(index, node): (usize, &&Node)| {
            let neighbours = [index.checked_sub(1), Some(index + 1)].map(|other| nodes.get(other?));
            let [before, after] =
                neighbours.map(|other| other.map_or(DVec3::ZERO, |other| other.point - node.point));
            let (coming, going) = (-before.normalize_or_zero(), after.normalize_or_zero());
            let along =
                if index == 0 && limb.is_footed { DVec3::Y } else { (coming + going).normalize_or(DVec3::Y) };
            let is_elbow = before.length().min(after.length()) > node.radius;
            let stretch =
                if is_elbow { along.dot(going).max(LONGEST_MITRE.recip()).recip() - 1.0 } else { 0.0 };
            Ring {
                node: **node,
                along,
                mitre: (going - coming).normalize_or_zero() * stretch,
                sides: sides(node),
            }
        };
        let mut rings: Vec<Ring> = nodes.iter().enumerate().map(ring).collect();
        let (Some(&first), Some(&last)) = (rings.first(), rings.last()) else { return rings };
        let moved = |ring: Ring, by: f64, radius: f64, sides| {
            let node = Node {
                point: ring.node.point + ring.along * by * ring.node.radius,
                radius: ring.node.radius * radius,
                ..ring.node
            };
            Ring { node, sides, ..ring }
        };
        let dome = |ring: Ring, way: f64| {
            let shoulder = (ring.sides > 5).then(|| moved(ring, 0.7 * way, 0.72, ring.sides));
            shoulder.into_iter().chain([moved(ring, way, 0.0, 1)])
        };
        let (piece, is_thick) = (last.node.piece as usize, last.node.radius > tolerance);
        let end = self.furthest_ends[piece];
        if self.borne[piece] < KEPT * tolerance && (end - last.node.point).dot(last.along) > last.node.radius
        {
            // A spike toward the furthest of its dropped twigs keeps the crown's outline.
            rings.push(Ring { node: Node { point: end, radius: 0.0, ..last.node }, sides: 1, ..last });
        } else if is_thick {
            rings.extend(dome(last, 1.0));
        } else if self.borne[piece] < KEPT * tolerance
            && !self.skeleton.is_turtle_path
            && last.node.radius < 0.6 * first.node.radius
        {
            rings.pop();
            rings.push(moved(last, 0.0, 0.0, 1));
        }
        if limb.is_bare && first.node.radius > tolerance {
            rings.splice(0..0, dome(first, -1.0).rev());
        }
        rings
    }

    /// `size` is the figure's diagonal.
    pub fn mesh(&self, skins: &Skins, sways: &Sways, budget: usize, size: f64) -> Result<Mesh> {
        let count = |tolerance| {
            self.limbs.par_iter().map(|limb| triangles(&self.rings(limb, tolerance))).sum::<usize>()
        };
        let (mut fine, mut coarse) = (TOLERANCES.0 * size, TOLERANCES.1 * size);
        if count(coarse) > budget {
            return Err(Error::new(format!(
                "its {} lines are one curve, which needs {} triangles. Raise --triangles, or lower lsystem.order",
                self.skeleton.wood.len(),
                count(coarse)
            )));
        }
        for _ in 0..18 {
            let middle = (fine * coarse).sqrt();
            *(if count(middle) <= budget { &mut coarse } else { &mut fine }) = middle;
        }
        let mut mesh = Mesh::default();
        for limb in &self.limbs {
            tube(&self.rings(limb, coarse), skins, sways, &mut mesh);
        }
        Ok(mesh)
    }
}

/// Each ring has its first vertex twice, as the bark's picture ends and begins there.
fn tube(rings: &[Ring], skins: &Skins, sways: &Sways, mesh: &mut Mesh) {
    let Some(first) = rings.first() else { return };
    let (mut vertices, mut starts) = (Vec::new(), Vec::new());
    let (mut along, mut seam) = (first.along, first.along.any_orthonormal_vector());
    let mut grain = f64::from(first.node.piece % 16) / 16.0;
    for (index, ring) in rings.iter().enumerate() {
        let (node, before, after) =
            (ring.node, rings[index.saturating_sub(1)].node, rings[(index + 1).min(rings.len() - 1)].node);
        seam = DQuat::from_rotation_arc(std::mem::replace(&mut along, ring.along), along) * seam;
        grain += (before.point.distance(node.point)
            / before.radius.midpoint(node.radius).max(1e-300)
            / BARK_RADII)
            .min(40.0);
        let sides = f64::from(ring.sides);
        // A polygon of this radius is as wide as the circle, on average.
        let radius = if ring.sides > 1 { node.radius * PI / sides / (PI / sides).sin() } else { 0.0 };
        starts.push(vertices.len() as u32);
        for side in 0..ring.sides + u32::from(ring.sides > 1) {
            let (turns, width) = (f64::from(side % ring.sides) / sides, |node: Node, turns| {
                roots::buttress(node.roots, turns)
            });
            let out = DQuat::from_axis_angle(along, TAU * (turns - 0.5)) * seam;
            let offset = out + ring.mitre * out.dot(ring.mitre.normalize_or_zero());
            let slope = (before.radius * width(before, turns) - after.radius * width(after, turns))
                / before.point.distance(after.point).max(1e-300);
            let slant =
                (width(node, turns - 0.01) - width(node, turns + 0.01)) / (0.02 * TAU * width(node, turns));
            let normal = if ring.sides > 1 {
                out + along * slope.clamp(-3.0, 3.0) + along.cross(out) * slant
            } else {
                along * slope.signum()
            };
            let normal = normal.normalize_or(out);
            vertices.push(Vertex {
                place: node.point + offset * radius * width(node, turns),
                normal: normal.as_vec3(),
                tangent: along.cross(out).reject_from_normalized(normal).normalize_or(seam).as_vec3(),
                texel: Vec2::new(if ring.sides > 1 { side as f32 / sides as f32 } else { 0.5 }, grain as f32),
                color: node.color,
                skin: skins.of(node.binding, 0.0),
                sway: sways.on(node.piece, node.share),
            });
        }
    }
    let mut triangles = Vec::new();
    for ([low, high], [low_start, high_start]) in rings.array_windows().zip(starts.array_windows()) {
        // The two rings are sewn together, each time by the one that has come less far round.
        let ([low, high], mut done) =
            ([low, high].map(|ring| if ring.sides > 1 { ring.sides } else { 0 }), [0, 0]);
        while done != [low, high] {
            let is_low =
                done[1] == high || (done[0] < low && (2 * done[0] + 1) * high <= (2 * done[1] + 1) * low);
            let (under, over) = (low_start + done[0], high_start + done[1]);
            triangles.push(if is_low { [under, under + 1, over] } else { [under, over + 1, over] });
            done[usize::from(!is_low)] += 1;
        }
    }
    let (base, tip) = (0, starts[rings.len() - 1]);
    triangles.extend((2..first.sides).map(|side| [base, base + side, base + side - 1]));
    triangles.extend((2..rings[rings.len() - 1].sides).map(|side| [tip, tip + side - 1, tip + side]));
    mesh.add(vertices, triangles);
}
