//! A skeleton's wood as limbs: each runs through the pieces that carry one another on, from its fork to its tip.

use glam::DVec3;

use crate::color::Color;
use crate::plant::rig::SkinBinding;
use crate::plant::roots;
use crate::plant::skeleton::{BENT_PARTS, Piece, Skeleton};

/// A piece carries a limb on if its radius is within these shares of that limb's, and it turns by no more than this cosine.
const HEIR_SHARES: std::ops::Range<f64> = 0.45..1.4;
const HEIR_COSINE: f64 = -0.1;
/// A turn sharper than this cosine is an elbow, whose arms must be so many radii long.
const ELBOW: (f64, f64) = (0.55, 2.0);
/// A straight stretch counts as straying by this share of its length, so that it has joints to bend at.
const SUPPLENESS: f64 = 0.012;

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub point: DVec3,
    pub radius: f64,
    /// See [`roots::swelling`].
    pub roots: f64,
    pub color: Color,
    pub binding: SkinBinding,
    /// The piece that it is on, and how far along.
    pub piece: u32,
    pub share: f32,
    /// That piece's.
    pub importance: f64,
    /// How far the limb would stray without it.
    pub significance: f64,
}

pub struct Limb {
    /// At least two.
    pub nodes: Vec<Node>,
    /// It stands on the ground.
    pub is_footed: bool,
    /// Its base is not hidden inside another's wood.
    pub is_bare: bool,
}

impl Limb {
    /// Its nodes as far as they have the least importance, but for those that it can lose within a tolerance.
    pub fn simplified(&self, least: f64, tolerance: f64) -> impl Iterator<Item = &Node> {
        let count = self.nodes.partition_point(|node| node.importance >= least);
        let is_kept =
            move |(index, node): &(usize, &Node)| node.significance > tolerance || index + 1 == count;
        self.nodes[..if count > 1 { count } else { 0 }]
            .iter()
            .enumerate()
            .filter(is_kept)
            .map(|(_, node)| node)
    }

    /// By Douglas and Peucker's splitting.
    fn rank(&mut self) {
        let mut spans = vec![(0, self.nodes.len() - 1, f64::MAX)];
        while let Some((first, last, most)) = spans.pop() {
            let (from, to) = (self.nodes[first], self.nodes[last]);
            let (chord, width) = (to.point - from.point, |node: &Node| node.radius * (1.0 + node.roots));
            let stray = |index: usize| {
                let node = &self.nodes[index];
                let share = ((node.point - from.point).dot(chord) / chord.length_squared().max(1e-300))
                    .clamp(0.0, 1.0);
                let aside = node.point.distance(from.point + chord * share);
                let swell = (width(node) - width(&from) * (1.0 - share) - width(&to) * share).abs();
                (index, aside + 2.0 * swell + SUPPLENESS * chord.length() * share.min(1.0 - share))
            };
            if let Some((index, stray)) = (first + 1..last).map(stray).max_by(|a, b| a.1.total_cmp(&b.1)) {
                self.nodes[index].significance = stray.min(most);
                spans.extend([(first, index, stray.min(most)), (index, last, stray.min(most))]);
            }
        }
    }
}

fn is_solid(piece: &Piece) -> bool {
    piece.weight == 1.0 && piece.radii[0] > 0.0 && piece.curve.chord() != DVec3::ZERO
}

fn carries_on(skeleton: &Skeleton, piece: &Piece, continuation: &Piece) -> bool {
    let cosine =
        piece.curve.tangent(1.0).normalize_or_zero().dot(continuation.curve.tangent(0.0).normalize_or_zero());
    let shortest = piece.curve.chord().length().min(continuation.curve.chord().length());
    is_solid(continuation)
        && HEIR_SHARES.contains(&(continuation.radii[0] / piece.radii[1]))
        && (cosine > ELBOW.0
            || (cosine > HEIR_COSINE
                && (skeleton.detailing.has_short_pieces || shortest > ELBOW.1 * piece.radii[1])))
}

/// Each comes after the one that bears it. `roots` is the scene's key of that name.
pub fn of(skeleton: &Skeleton, roots: f32) -> Vec<Limb> {
    let (wood, continuations) = (&skeleton.wood, skeleton.continuations());
    let (mut is_taken, mut limbs) = (vec![false; wood.len()], Vec::new());
    for (first, start) in wood.iter().enumerate().filter(|(_, piece)| is_solid(piece)) {
        let (mut nodes, mut next) = (Vec::<Node>::new(), Some(first).filter(|first| !is_taken[*first]));
        while let Some(index) = next {
            is_taken[index] = true;
            add_nodes(skeleton, index, roots, &mut nodes);
            next = continuations[index]
                .map(|continuation| continuation as usize)
                .filter(|continuation| carries_on(skeleton, &wood[index], &wood[*continuation]));
        }
        if nodes.len() > 1 {
            let is_footed =
                start.parent.is_none() && start.base.y == 0.0 && start.curve.tangent(0.0).normalize().y > 0.7;
            let bearer = start.parent.map_or(0.0, |parent| wood[parent as usize].radius(start.at.into()));
            let is_bare = !is_footed && (skeleton.is_turtle_path || start.radii[0] > 0.9 * bearer);
            let mut limb = Limb { nodes, is_footed, is_bare };
            if !skeleton.is_curve {
                limb.rank();
            }
            limbs.push(limb);
        }
    }
    limbs
}

fn add_nodes(skeleton: &Skeleton, index: usize, roots: f32, nodes: &mut Vec<Node>) {
    let piece = &skeleton.wood[index];
    let roots = if roots::reach(skeleton, piece) { roots } else { 0.0 };
    let is_flared = piece.flare > 0.0 || roots > 0.0;
    let count = if is_flared {
        2 * BENT_PARTS
    } else if piece.is_bent() {
        BENT_PARTS
    } else {
        1
    };
    let colors = piece.fills.map(|fill| fill.color(&skeleton.gradient));
    for step in 0..=count {
        let share = (step as f32 / count as f32).powi(1 + i32::from(is_flared));
        let (point, radius) =
            (skeleton.point(piece, share.into()), piece.radius(share.into()).max(0.01 * piece.radii[0]));
        let node = Node {
            // What lies on the ground lies on top of it.
            point: if piece.level == 0 || skeleton.is_turtle_path {
                point
            } else {
                point.with_y(point.y.max(skeleton.floor + radius))
            },
            radius,
            roots: roots::swelling(skeleton, piece, roots, share).into(),
            color: colors[0].lerp(colors[1], share),
            binding: piece.binding.point(share),
            piece: index as u32,
            share,
            importance: if skeleton.is_curve { f64::MAX } else { piece.importance },
            significance: f64::MAX,
        };
        match nodes.last_mut() {
            Some(last) if step == 0 || last.point == node.point => last.radius = last.radius.max(radius),
            _ => nodes.push(node),
        }
    }
}

/// For each piece, the end of all that it bears that lies furthest from its base.
pub fn furthest_ends(skeleton: &Skeleton) -> Vec<DVec3> {
    let mut ends: Vec<DVec3> = skeleton.wood.iter().map(|piece| skeleton.point(piece, 1.0)).collect();
    for (index, piece) in skeleton.wood.iter().enumerate().rev() {
        if let Some(bearer) = piece.parent.map(|parent| parent as usize) {
            let base = skeleton.wood[bearer].base;
            if ends[index].distance_squared(base) > ends[bearer].distance_squared(base) {
                ends[bearer] = ends[index];
            }
        }
    }
    ends
}
