//! Converts a `Trace`, the turtle drawing of an L-system, into a skeleton.
//!
//! Growth is a front that advances along the turtle's paths from the root: each part is born when the front reaches its
//! path distance, `Mount::way`. A `Mount` says where a part is attached: on which line, and to which joint. A `Hinge`
//! is such a joint, which the wind turns and which becomes a bone.

pub mod posed;

use glam::DVec3;

use super::recursive::spatial::SpatialPose;
use super::recursive::twigs::Twigs;
use super::walk::{ParentLink, Scope};
use crate::hash;
use crate::motion::wind::Wind;
use crate::plant::beam::{self, Stretch};
use crate::plant::lifespan::Lifespan;
use crate::plant::posing;
use crate::plant::rig::{Bone, SkinBinding};
use crate::plant::skeleton::{Face, Piece, Skeleton};
use crate::rules::curve::Curve;
use crate::rules::plan::Plan;
use crate::rules::trace::{Hinge, Mount, NO_LINE, Trace, UNFOLDING};
use crate::scene::settings::Bark;
use posed::PosedTrace;

/// In a flat figure each polygon is offset in z in front of the previous one, to avoid z-fighting. This is the total
/// offset, as a fraction of the figure's size.
const STACKING: f64 = 2e-3;

fn binding(mount: &Mount) -> SkinBinding {
    SkinBinding { bone: mount.joint.into(), at: [1.0; 2] }
}

/// The lifetime of a leaf cluster or polygon, which unfolds as the growth front passes its mount.
fn unfolding(mount: &Mount) -> Lifespan {
    Lifespan { born: mount.way, grown: mount.way + UNFOLDING, ..Lifespan::ALWAYS }
}

/// Builds the skeleton of a 3D trace with its leaves, at the growth stage and in the wind of `spatial`.
pub fn in_space(trace: &Trace, spatial: &SpatialPose, seed: u64, scope: &Scope) -> Skeleton {
    let grown = SpatialPose { stature: 1.0, wind: &Wind::STILL, ..*spatial };
    let mut skeleton = leafless(trace, spatial.plan, grown.wind, 0.0, scope.pen);
    weigh(trace, spatial.plan, seed, &mut skeleton);
    let (root, mut twigs) = (grown.root(seed), Twigs::new(&grown, scope.max_leaves));
    let posed = PosedTrace::new(trace, &grown, &root, true);
    for (index, leaf_site) in (0..).zip(&trace.leaf_sites) {
        if let Some(twig) = posed.twig(index, 1.0) {
            twigs.add(&twig, None, ParentLink::on(binding(&leaf_site.mount)), unfolding(&leaf_site.mount));
        }
    }
    twigs.attach_to(&mut skeleton);
    let skeleton = Skeleton { floor: root.floor, ..skeleton }.at(trace.front(spatial.stature as f32));
    if spatial.wind.is_still() {
        skeleton
    } else {
        posing::posed(skeleton, spatial.wind.air(), spatial.focus as f32, &[])
    }
}

/// Gives each hinge's bone a cantilever beam for the wind, computed from the lines that continue from the hinge and the
/// leaves and polygons that they bear.
fn weigh(trace: &Trace, plan: &Plan, seed: u64, skeleton: &mut Skeleton) {
    let (unit, mut areas) = (f64::from(plan.unit_m()), vec![0.0; trace.lines.len()]);
    // The area of the leaves at the first leaf site. The others scale by the square of their size.
    let bunch = plan.foliage().map_or(0.0, |foliage| {
        f64::from(foliage.count as f32 * foliage.area()) * (foliage.size * plan.root_size).powi(2)
    });
    let leaves = trace
        .leaf_sites
        .iter()
        .map(|site| (site.mount, bunch * (site.size / trace.leaf_sites[0].size).powi(2)));
    for (mount, area) in leaves.chain(trace.faces.iter().map(|face| (face.mount, face.area))) {
        if let Some(sum) = areas.get_mut(mount.bearer as usize) {
            *sum += (area * unit * unit) as f32;
        }
    }
    // A bone's beam consists of the lines at the bracket depth of its first line. Deeper lines only add load.
    let mut nestings = vec![None; trace.joints.len()];
    for line in &trace.lines {
        nestings[usize::from(line.mount.joint)].get_or_insert(line.mount.nesting);
    }
    let beams = beam::beams(trace.joints.len(), trace.lines.len(), |index| {
        let (line, mount) = (&trace.lines[index], trace.lines[index].mount);
        Stretch {
            parent: skeleton.wood[index].parent,
            ends: line.ends.map(|end| ((end - trace.bounds[0]) * unit).as_vec3()),
            radius: ((line.widths[0] + line.widths[1]) / 4.0 * unit) as f32,
            leaves: areas[index],
            bone: if nestings[usize::from(mount.joint)] == Some(mount.nesting) {
                mount.joint.into()
            } else {
                0
            },
        }
    });
    skeleton.unit_m = plan.unit_m();
    for ((number, bone), beam) in (0..).zip(&mut skeleton.bones).zip(beams) {
        (bone.hash, bone.beams) =
            (hash::child(seed, number), [beam.natural(1.0, 1.0, (-bone.log_smallness).exp()); 2]);
    }
}

/// Builds a fully grown skeleton of the trace's lines, polygons and bones, without leaves. If `pen` is set, all lines
/// have that width.
pub fn leafless(trace: &Trace, plan: &Plan, wind: &Wind, focus: f64, pen: Option<f64>) -> Skeleton {
    let poses = trace.posed(wind, focus);
    let moved = |mount: &Mount, point: DVec3| poses[usize::from(mount.joint)].transform_point3(point);
    let bark = plan.habit().map_or(Bark::None, |habit| habit.bark);
    let mut skeleton = Skeleton {
        bones: trace.joints.iter().map(bone).collect(),
        is_turtle_path: true,
        is_curve: !trace.is_branched,
        is_flat: !trace.has_volume,
        ..Skeleton::new(plan.gradient.clone(), bark)
    };
    skeleton.wood.extend((0..).zip(&trace.lines).map(|(id, line)| {
        let [base, tip] = line.ends.map(|end| moved(&line.mount, end));
        Piece {
            id,
            parent: Some(line.mount.bearer).filter(|bearer| *bearer != NO_LINE),
            at: 1.0,
            base,
            curve: Curve([tip - base, DVec3::ZERO, DVec3::ZERO]),
            radii: line.widths.map(|width| pen.unwrap_or(width) / 2.0),
            flare: 0.0,
            fills: line.fills(plan.palette()),
            level: line.mount.nesting.into(),
            importance: base.distance(tip),
            weight: 1.0,
            // Multiples of the golden ratio spread the ranks evenly along the path.
            lod_rank: (f64::from(id + 1) * 0.618_033_988_75).fract() as f32,
            binding: binding(&line.mount),
            lifespan: Lifespan { born: line.mount.way, grown: line.end, ..Lifespan::ALWAYS },
        }
    }));
    // A piece's importance is the length of the longest path from its base to a tip.
    for index in (0..skeleton.wood.len()).rev() {
        let Piece { importance, parent, .. } = skeleton.wood[index];
        if let Some(bearer) = parent.map(|parent| &mut skeleton.wood[parent as usize]) {
            bearer.importance = bearer.importance.max(importance + bearer.curve.chord().length());
        }
    }
    let step = f64::from(!trace.has_volume) * STACKING * trace.size / trace.faces.len().max(1) as f64;
    skeleton.faces.extend(trace.faces.iter().enumerate().map(|(index, face)| {
        let placed = |point: &DVec3| moved(&face.mount, *point) + DVec3::Z * step * index as f64;
        Face {
            base: placed(&face.base),
            corners: trace.corners_of(face).iter().map(placed).collect(),
            triangles: trace.triangles_of(face).into(),
            color: face.color,
            level: face.mount.nesting.into(),
            is_leaf: true,
            binding: binding(&face.mount),
            lifespan: unfolding(&face.mount),
        }
    }));
    skeleton
}

fn bone(hinge: &Hinge) -> Bone {
    Bone {
        parent: hinge.parent.into(),
        at: 1.0,
        head: hinge.pivot,
        chord: hinge.direction,
        log_smallness: hinge.log_smallness,
        ..Bone::default()
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use crate::plant::samples::skeleton;

    #[test]
    fn steps_become_pieces_with_their_parents_and_polygons_become_faces() {
        let plant = skeleton("[lsystem]\naxiom = 'F(2)[&F(3){.f.+f.}]F'\norder = 0");
        let pieces: Vec<_> = plant
            .wood
            .iter()
            .map(|piece| (piece.parent, plant.point(piece, 1.0), piece.importance))
            .collect();
        let tips = [DVec3::Y * 2.0, DVec3::new(0.0, 2.0, -3.0), DVec3::Y * 3.0];
        assert_eq!(pieces, [(None, tips[0], 5.0), (Some(0), tips[1], 3.0), (Some(0), tips[2], 1.0)]);
        assert!(
            plant.faces.len() == 1
                && plant.faces[0].corners[0] == tips[1]
                && plant.faces[0].triangles.len() == 1
        );
    }
}
