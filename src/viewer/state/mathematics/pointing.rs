//! What the mathematics panel marks in the picture: the branch under the pointer, and where a tree meets itself.
//!
//! Points are pixels from the middle of the picture, with y up.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use crate::family::tree::symmetric::{Contact, Symmetric};
use crate::figure::limbs::{FlatLimbs, Limbs, SpatialLimbs};
use crate::rules::plan::Plan;
use crate::shot::Shot;

/// The straight pieces in which a curved limb is traced.
const CURVE_PIECES: u32 = 6;
/// A limb that is shorter than this cannot be pointed at, and its subtree is not opened.
const LEAST_LIMB_PX: f64 = 4.0;
/// The nodes that are visited in the search for a limb, and in outlining its subtree.
const SEARCH_NODES: usize = 4000;
const OUTLINE_NODES: usize = 1000;
/// The outline is the convex polygon of the subtree's outermost points in so many directions.
const OUTLINE_DIRECTIONS: u32 = 48;
/// Beyond this zoom factor, scene units in f64 no longer place a limb to the pixel.
const CLOSEST_ZOOM: f64 = 1e10;
/// The level down to which the tips that meet are followed.
const CONTACT_LEVELS: usize = 40;

pub struct Pointed {
    /// The line from the foot of the trunk to the branch's tip.
    pub way: Vec<DVec2>,
    /// The turns that lead there, such as "L R R L". The trunk's is empty.
    pub address: String,
    pub level: u32,
    /// In scene units.
    pub length: f64,
    /// The largest limbs of the copy that it bears, and a polygon about all of that.
    pub limbs: Vec<[DVec2; 2]>,
    pub outline: Vec<DVec2>,
}

/// From scene units to the picture.
struct Projection<'a> {
    shot: &'a Shot,
    center: DVec3,
    height: f64,
}

impl<'a> Projection<'a> {
    fn of(shot: &'a Shot) -> Option<Self> {
        let (center, height) = if let Some(stage) = &shot.stage {
            (stage.center, stage.height)
        } else {
            let view = shot.view.unanchored(&shot.pose(), shot.seed);
            (view.point(), view.height)
        };
        (shot.log_zoom < CLOSEST_ZOOM.ln() && shot.settings.tree.is_some()).then_some(Self {
            shot,
            center,
            height,
        })
    }

    /// A point's place, and the pixels that a scene unit has there.
    fn project(&self, point: DVec3) -> (DVec2, f64) {
        let (offset, px) = ((point - self.center) / self.height, f64::from(self.shot.size.y));
        let Some(stage) = &self.shot.stage else { return (offset.truncate() * px, px / self.height) };
        let seen = stage.eye.axes().transpose() * offset;
        let distance = stage.eye.relative_distance(seen.z).max(0.05);
        (seen.truncate() / distance * px, px / self.height / distance)
    }

    fn curve<L: Limbs>(&self, limbs: &L, node: &L::Node, until: f64) -> Vec<DVec2> {
        let at = |piece| until * f64::from(piece) / f64::from(CURVE_PIECES);
        (0..=CURVE_PIECES).map(|piece| self.project(limbs.point(node, at(piece))).0).collect()
    }
}

fn distance_to_line(line: &[DVec2], point: DVec2) -> f64 {
    let to_piece = |[from, to]: &[DVec2; 2]| {
        let share = ((point - from).dot(to - from) / from.distance_squared(*to).max(1e-12)).clamp(0.0, 1.0);
        from.lerp(*to, share).distance(point)
    };
    line.array_windows().map(to_piece).fold(f64::MAX, f64::min)
}

/// A flat fork's branches are L and R, or L, M and R. Any other's are numbered, from the left where it has one.
fn turn_name(plan: &Plan, parent_rule: u32, index: usize) -> String {
    let children = &plan.rule(parent_rule).children;
    let is_further_left = |other: &usize| (children[*other].angle, *other) > (children[index].angle, index);
    let rank =
        if plan.habit().is_some() { index } else { (0..children.len()).filter(is_further_left).count() };
    match children.len() {
        2 if plan.habit().is_none() => ["L", "R"][rank].into(),
        3 if plan.habit().is_none() => ["L", "M", "R"][rank].into(),
        _ => (rank + 1).to_string(),
    }
}

/// The branch that passes nearest `pointer`, if one comes within `reach_px`.
pub fn pointed(shot: &Shot, pointer: DVec2, reach_px: f64) -> Option<Pointed> {
    let projection = Projection::of(shot)?;
    match shot.spatial() {
        Some(pose) => point_at(&SpatialLimbs { pose, seed: shot.seed }, &projection, pointer, reach_px),
        None => point_at(&flat_limbs(shot), &projection, pointer, reach_px),
    }
}

fn flat_limbs(shot: &Shot) -> FlatLimbs<'_> {
    FlatLimbs { figure: &shot.figure, pose: shot.pose(), seed: shot.seed }
}

/// The nodes from the trunk to the nearest limb, each with its index among its parent's children. The search is best
/// first, by the distance of each subtree's bounding circle.
fn search<L: Limbs>(
    limbs: &L,
    projection: &Projection,
    pointer: DVec2,
    reach_px: f64,
) -> Option<Vec<(L::Node, usize)>> {
    // Wind and randomness take a subtree a little beyond its circle.
    const MARGIN: f64 = 1.2;
    // Each node with its own index and its parent's place in this list.
    let mut nodes = vec![(limbs.trunk(), 0, None)];
    let (mut queue, mut nearest) = (BinaryHeap::from([Reverse((0, 0))]), (reach_px, None));
    for _ in 0..SEARCH_NODES {
        let Some(Reverse((_, place))) = queue.pop().filter(|Reverse((gap, _))| f64::from(*gap) <= nearest.0)
        else {
            break;
        };
        let node = nodes[place].0;
        let distance = distance_to_line(&projection.curve(limbs, &node, 1.0), pointer);
        if distance < nearest.0 {
            nearest = (distance, Some(place));
        }
        limbs.children(&node, |index, child| {
            let (center, radius) = limbs.crown(child);
            let (center, px_per_unit) = projection.project(center);
            if limbs.limb(child).length() * px_per_unit >= LEAST_LIMB_PX {
                queue.push(Reverse((
                    (center.distance(pointer) - MARGIN * radius * px_per_unit) as u32,
                    nodes.len(),
                )));
                nodes.push((*child, index, Some(place)));
            }
        });
    }
    let places = std::iter::successors(Some(nearest.1?), |place| nodes[*place].2);
    let mut path: Vec<_> = places.map(|place| (nodes[place].0, nodes[place].1)).collect();
    path.reverse();
    Some(path)
}

fn point_at<L: Limbs>(limbs: &L, projection: &Projection, pointer: DVec2, reach_px: f64) -> Option<Pointed> {
    let (path, plan) = (search(limbs, projection, pointer, reach_px)?, &projection.shot.figure.plan);
    let (mut way, mut turns) = (Vec::new(), Vec::new());
    for [(parent, _), (_, index)] in path.array_windows() {
        let rule = limbs.limb(parent).rule;
        way.extend(projection.curve(limbs, parent, plan.rule(rule).children[*index].attached_at()));
        turns.push(turn_name(plan, rule, *index));
    }
    let (node, _) = path.last()?;
    way.extend(projection.curve(limbs, node, 1.0));

    let (mut queue, mut lines) = (VecDeque::from([*node]), Vec::new());
    while let Some(node) = queue.pop_front_if(|_| lines.len() < OUTLINE_NODES) {
        let limb = limbs.limb(&node);
        lines.push([limb.base, limb.tip].map(|end| projection.project(end).0));
        limbs.children(&node, |_, child| queue.push_back(*child));
    }
    let circle = |node: &L::Node| {
        let (center, radius) = limbs.crown(node);
        let (center, px_per_unit) = projection.project(center);
        (center, radius * px_per_unit)
    };
    let circles: Vec<(DVec2, f64)> =
        lines.iter().flatten().map(|end| (*end, 0.0)).chain(queue.iter().map(circle)).collect();
    let outermost = |step| {
        let direction = DVec2::from_angle(TAU * f64::from(step) / f64::from(OUTLINE_DIRECTIONS));
        let rims = circles.iter().map(|(center, radius)| center + direction * (radius + LEAST_LIMB_PX));
        rims.max_by(|a, b| a.dot(direction).total_cmp(&b.dot(direction)))
    };
    let (limb, outline) = (limbs.limb(node), (0..OUTLINE_DIRECTIONS).filter_map(outermost).collect());
    Some(Pointed {
        way,
        address: turns.join(" "),
        level: limb.level,
        length: limb.length(),
        limbs: lines,
        outline,
    })
}

/// Where the halves of a symmetric tree touch or cross, or come nearest as far as it is drawn. It follows the way to
/// the left half's innermost tip until that meets the mirror image of itself.
pub fn contact_point(shot: &Shot, tree: Symmetric) -> Option<DVec2> {
    let (projection, limbs, plan) = (Projection::of(shot)?, flat_limbs(shot), &shot.figure.plan);
    let contact = tree.contact().filter(|contact| *contact != Contact::Avoids && shot.progress >= 1.0)?;
    let mut ways = [limbs.trunk(); 2];
    // The mean of the two tips, and how far the left one is to the left of the right one.
    let meeting = |ways: &[_; 2]| {
        let [left, right] = ways.map(|node| limbs.point(&node, 1.0));
        (left.midpoint(right), right.x - left.x)
    };
    for is_outward in tree.innermost_address().take(CONTACT_LEVELS) {
        let before = meeting(&ways);
        for (node, turns_left) in ways.iter_mut().zip([is_outward, !is_outward]) {
            let angles = plan.rule(node.rule).children.iter().map(|child| child.angle);
            let index = usize::from(angles.is_sorted() == turns_left);
            *node = limbs.pose.child(node, index)?;
        }
        let after = meeting(&ways);
        if after.1 < 0.0 && contact == Contact::Crosses {
            return Some(projection.project(before.0.lerp(after.0, before.1 / (before.1 - after.1))).0);
        }
    }
    Some(projection.project(meeting(&ways).0).0)
}
