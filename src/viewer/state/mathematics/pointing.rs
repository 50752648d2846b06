//! The mathematics panel's overlays: the branch under the pointer, found by best-first search over the subtrees'
//! bounding circles, and the point where a symmetric tree touches itself.
//!
//! Screen positions are in pixels from the centre of the viewport, with y up.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use crate::family::tree::symmetric::{Contact, Symmetric};
use crate::figure::limbs::{FlatLimbs, Limbs, SpatialLimbs};
use crate::rules::plan::Plan;
use crate::shot::Shot;
use crate::shot::fractal::FractalShot;

/// The number of line segments that approximate a curved limb.
const CURVE_SEGMENTS: u32 = 6;
/// A limb shorter than this on screen cannot be picked, and its subtree is not searched.
const MIN_LIMB_PX: f64 = 4.0;
/// Limits on the nodes visited: in the search for a limb, and in outlining its subtree.
const SEARCH_NODES: usize = 4000;
const OUTLINE_NODES: usize = 1000;
/// A subtree's outline approximates its convex hull by its extreme points in this many directions.
const OUTLINE_DIRECTIONS: u32 = 48;
/// Beyond this zoom factor, f64 scene coordinates cannot place a limb to within a pixel.
const MAX_ZOOM: f64 = 1e10;
/// The depth to which the two touching branches are followed.
const CONTACT_LEVELS: usize = 40;

/// The branch under the pointer, and the overlay that marks it.
pub struct Pointed {
    /// The polyline from the foot of the trunk to the branch's tip.
    pub way: Vec<DVec2>,
    /// The turns that lead to the branch, such as "L R R L". Empty for the trunk.
    pub address: String,
    pub level: u32,
    /// The branch's length in scene units.
    pub length: f64,
    /// The largest limbs of the branch's subtree, as line segments.
    pub limbs: Vec<[DVec2; 2]>,
    /// A convex polygon around the whole subtree.
    pub outline: Vec<DVec2>,
}

/// Projects scene coordinates to the screen.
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
            let view = shot.unanchored_view();
            (view.point(), view.height)
        };
        (shot.log_zoom < MAX_ZOOM.ln() && shot.settings.tree.is_some()).then_some(Self {
            shot,
            center,
            height,
        })
    }

    /// A point's screen position, and the pixels per scene unit at its depth.
    fn project(&self, point: DVec3) -> (DVec2, f64) {
        let (offset, px) = ((point - self.center) / self.height, f64::from(self.shot.size.y));
        let Some(stage) = &self.shot.stage else { return (offset.truncate() * px, px / self.height) };
        let in_view = stage.eye.axes().transpose() * offset;
        let distance = stage.eye.relative_distance(in_view.z).max(0.05);
        (in_view.truncate() / distance * px, px / self.height / distance)
    }

    fn curve<L: Limbs>(&self, limbs: &L, node: &L::Node, until: f64) -> Vec<DVec2> {
        let at = |piece| until * f64::from(piece) / f64::from(CURVE_SEGMENTS);
        (0..=CURVE_SEGMENTS).map(|piece| self.project(limbs.point(node, at(piece))).0).collect()
    }
}

fn distance_to_line(line: &[DVec2], point: DVec2) -> f64 {
    let to_piece = |[from, to]: &[DVec2; 2]| {
        let t = ((point - from).dot(to - from) / from.distance_squared(*to).max(1e-12)).clamp(0.0, 1.0);
        from.lerp(*to, t).distance(point)
    };
    line.array_windows().map(to_piece).fold(f64::MAX, f64::min)
}

/// The name of a child in an address. A flat fork's branches are L and R, or L, M and R. Other branches are numbered,
/// from the left in a flat tree.
fn turn_name(plan: &Plan, parent_rule: u32, index: usize) -> String {
    let children = &plan.rule(parent_rule).children;
    // A plan has a `habit` only if its tree is in 3D.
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
        None => point_at(&flat_limbs(shot.fractal()?), &projection, pointer, reach_px),
    }
}

fn flat_limbs(shot: FractalShot<'_>) -> FlatLimbs<'_> {
    FlatLimbs { figure: shot.figure, pose: shot.pose(), seed: shot.seed }
}

/// The path from the trunk to the nearest limb, each node with its index among its parent's children. The search is
/// best first, by the distance to each subtree's bounding circle.
fn search<L: Limbs>(
    limbs: &L,
    projection: &Projection,
    pointer: DVec2,
    reach_px: f64,
) -> Option<Vec<(L::Node, usize)>> {
    // Wind and randomness can take a subtree a little outside its bounding circle.
    const MARGIN: f64 = 1.2;
    // Each entry is a node, its index among its siblings, and its parent's index in this list.
    let mut nodes = vec![(limbs.trunk(), 0, None)];
    let (mut queue, mut nearest) = (BinaryHeap::from([Reverse((0, 0))]), (reach_px, None));
    for _ in 0..SEARCH_NODES {
        let Some(Reverse((_, slot))) = queue.pop().filter(|Reverse((gap, _))| f64::from(*gap) <= nearest.0)
        else {
            break;
        };
        let node = nodes[slot].0;
        let distance = distance_to_line(&projection.curve(limbs, &node, 1.0), pointer);
        if distance < nearest.0 {
            nearest = (distance, Some(slot));
        }
        limbs.children(&node, |index, child| {
            let (center, radius) = limbs.crown(child);
            let (center, px_per_unit) = projection.project(center);
            if limbs.limb(child).length() * px_per_unit >= MIN_LIMB_PX {
                queue.push(Reverse((
                    (center.distance(pointer) - MARGIN * radius * px_per_unit) as u32,
                    nodes.len(),
                )));
                nodes.push((*child, index, Some(slot)));
            }
        });
    }
    let slots = std::iter::successors(Some(nearest.1?), |slot| nodes[*slot].2);
    let mut path: Vec<_> = slots.map(|slot| (nodes[slot].0, nodes[slot].1)).collect();
    path.reverse();
    Some(path)
}

fn point_at<L: Limbs>(limbs: &L, projection: &Projection, pointer: DVec2, reach_px: f64) -> Option<Pointed> {
    let (path, plan) =
        (search(limbs, projection, pointer, reach_px)?, &projection.shot.figure.fractal()?.plan);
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
        let rims = circles.iter().map(|(center, radius)| center + direction * (radius + MIN_LIMB_PX));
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

/// The screen position where the halves of a symmetric tree touch or cross, or come nearest at the depth that is drawn.
/// Follows the path to the left half's innermost tip until it meets its mirror image.
pub fn contact_point(shot: &Shot, tree: Symmetric) -> Option<DVec2> {
    let (projection, limbs, plan) =
        (Projection::of(shot)?, flat_limbs(shot.fractal()?), &shot.figure.fractal()?.plan);
    let contact = tree.contact().filter(|contact| *contact != Contact::Avoids && shot.progress >= 1.0)?;
    let mut tips = [limbs.trunk(); 2];
    // The midpoint of the two tips, and the gap in x between them, which is negative once they have crossed.
    let meeting = |tips: &[_; 2]| {
        let [left, right] = tips.map(|node| limbs.point(&node, 1.0));
        (left.midpoint(right), right.x - left.x)
    };
    for is_outward in tree.innermost_address().take(CONTACT_LEVELS) {
        let before = meeting(&tips);
        for (node, turns_left) in tips.iter_mut().zip([is_outward, !is_outward]) {
            let angles = plan.rule(node.rule).children.iter().map(|child| child.angle);
            let index = usize::from(angles.is_sorted() == turns_left);
            *node = limbs.pose.child(node, index)?;
        }
        let after = meeting(&tips);
        if after.1 < 0.0 && contact == Contact::Crosses {
            return Some(projection.project(before.0.lerp(after.0, before.1 / (before.1 - after.1))).0);
        }
    }
    Some(projection.project(meeting(&tips).0).0)
}
