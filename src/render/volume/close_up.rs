//! The part of a recursive tree that a close view needs, in view space and as the wind has it.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{DVec3, Vec3A};

use super::Scenery;
use super::mesh::{Making, Mesh, Need};
use super::nursery::{self, MOST_LEAVES, MOST_NODES, making, strain};
use super::view::Viewpoint;
use crate::plant::growth::recursive::{self, spatial::SpatialPose};
use crate::plant::growth::walk::Scope;
use crate::shot::camera::{aim::FAR, approach};
use crate::shot::{Shot, stage};

/// In a view's own skeleton, a limb under so many samples long is not opened, and out of sight one under this share
/// of the view.
const LEAST_LIMB_PX: f32 = 2.5;
const LEAST_CASTER: f64 = 0.03;
const SHORT_WALK_NODES: usize = 30_000;

/// Sharing out a budget of nodes takes a walk of its own, which most views can do without. So a short walk with no
/// budget is tried first.
fn within_budget<T>(scope: &Scope, walk: impl Fn(&Scope) -> T) -> T {
    let (asked, most) = (AtomicUsize::new(0), scope.most_nodes.min(SHORT_WALK_NODES));
    let sieve =
        |point, reach| scope.sieve.filter(|_| asked.fetch_add(1, Ordering::Relaxed) < most)?(point, reach);
    let whole = walk(&Scope { most_nodes: usize::MAX, sieve: Some(&sieve), ..*scope });
    if asked.into_inner() < most { whole } else { walk(scope) }
}

pub fn mesh(shot: &Shot, spatial: &SpatialPose, scenery: &Scenery) -> Arc<Mesh> {
    let (Scenery { camera, sun, quality, .. }, immersion) = (scenery, stage::immersion(spatial));
    let Some(eye) = shot.stage.as_ref().map(|stage| stage.eye) else { return Mesh::empty().into() };
    let (figure, distance, camera) = (&shot.figure, eye.distance(), camera.whole());
    let reach = 1.5 * f64::from(FAR.1) * distance.max(camera.half.length().into());
    let starts = approach::starts(figure, spatial, shot.seed, &shot.carried_view(), reach);
    let stems = |is_opened| {
        starts.iter().filter(|start| start.is_opened == is_opened).map(|start| start.stem).collect::<Vec<_>>()
    };
    let farthest = f64::from(FAR.1) * distance
        / f64::from(crate::motion::smoothstep(0.0, 3.0, -spatial.renewal as f32).max(1e-3));
    let sieve = |point: DVec3, reach: f64| {
        let (center, radius): (Vec3A, _) = (point.as_vec3a(), reach as f32);
        let z = camera.seen(center).z;
        let is_between = distance - f64::from(z + radius) < farthest
            && (f64::from(z - radius) < 0.82 * distance || camera.inverse_distance == 0.0);
        if is_between && camera.sees(center, radius) {
            Some(f64::from(LEAST_LIMB_PX * quality.seen.tuft_px / 6.0 / camera.scale(z).min(2.0 * camera.px)))
        } else {
            let along = center.dot(sun.axes.z_axis);
            let is_caster = is_between
                && along + radius > -0.5
                && along - radius < sun.reach
                && (center - sun.axes.z_axis * along).length() - radius < 1.2;
            is_caster.then_some(LEAST_CASTER)
        }
    };
    let scope = Scope {
        most_nodes: MOST_NODES / strain(figure),
        most_leaves: MOST_LEAVES,
        most_bones: 0,
        pen: figure.plan.pen_px().map(|pen| pen / f64::from(shot.size.y)),
        sieve: Some(&sieve),
    };
    let spatial = SpatialPose {
        eye: (shot.refinement > 0.0).then(|| (eye.axes().z_axis * distance, distance)),
        ..*spatial
    };
    let (lone, roots) = (stems(true), stems(false));
    let skeleton =
        within_budget(&scope, |scope| recursive::skeleton(&spatial, &figure.subtrees, &lone, &roots, scope));
    let slab = scenery.slab();
    let sight = |center: Vec3A, radius: f32| {
        if !slab.meets(center, radius) {
            return Need { px: 0.0, leaves: 0.0 };
        }
        let (seen, cast) = (
            camera.scales(center, radius)[0] * f32::from(camera.sees(center, radius)),
            sun.scales(center, radius)[0],
        );
        Need {
            px: seen.max(0.5 * cast),
            leaves: (seen / quality.seen.leaf_px).max(cast / quality.cast.leaf_px),
        }
    };
    // Deep in a dive the crown has no outside, so its light comes from a little way off.
    nursery::mesh(
        skeleton,
        Making { sight: Some(&sight), window: Some((2.0, 1.0 - 0.6 * immersion)), ..making(figure, 0.0, 32) },
    )
}
