//! Meshes the part of a recursive tree that a close view needs. The mesh serves one frame: it is in view space, has the
//! wind's pose baked in, and leaves out what neither the camera nor the sun can see.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{DVec3, Vec3A};

use super::World;
use super::mesh::{DetailNeeded, Mesh, MeshOptions};
use super::mesh_cache::{self, MAX_LEAVES, MAX_NODES, mesh_options};
use super::view::Viewpoint;
use crate::plant::growth::recursive::{self, spatial::SpatialPose};
use crate::plant::growth::walk::Scope;
use crate::shot::camera::{aim::FAR_HIDDEN, approach};
use crate::shot::fractal::FractalShot;

/// A visible limb that is shorter than this many samples is not expanded.
const MIN_LIMB_PX: f32 = 2.5;
/// A limb that only casts a shadow is not expanded below this fraction of the view's height.
const MIN_CASTER: f64 = 0.03;
const SHORT_WALK_NODES: usize = 30_000;

/// Runs `walk` within the scope's node budget. Sharing a budget out takes an extra traversal, which most views do not
/// need, so a walk with no budget is tried first, and is given up after `SHORT_WALK_NODES`.
fn within_budget<T>(scope: &Scope, walk: impl Fn(&Scope) -> T) -> T {
    let (asked, most) = (AtomicUsize::new(0), scope.max_nodes.min(SHORT_WALK_NODES));
    let cull =
        |point, reach| scope.cull.filter(|_| asked.fetch_add(1, Ordering::Relaxed) < most)?(point, reach);
    let whole = walk(&Scope { max_nodes: usize::MAX, cull: Some(&cull), ..*scope });
    if asked.into_inner() < most { whole } else { walk(scope) }
}

pub fn mesh(shot: &FractalShot, spatial: &SpatialPose, world: &World) -> Arc<Mesh> {
    let (World { camera, sun, quality, stage, .. }, immersion) = (world, shot.immersion());
    let (figure, profile, eye, distance) =
        (shot.figure, stage.main().profile(), stage.eye, stage.eye.distance());
    let reach = 1.5 * f64::from(FAR_HIDDEN) * distance.max(camera.half.length().into());
    let starts = approach::starts(figure, spatial, shot.seed, &shot.carried_view(), reach);
    // An opened start stands for its own limb alone, and any other for its whole subtree.
    let stems = |is_opened| {
        starts.iter().filter(|start| start.is_opened == is_opened).map(|start| start.stem).collect::<Vec<_>>()
    };
    let farthest = f64::from(FAR_HIDDEN) * distance
        / f64::from(crate::motion::smoothstep(0.0, 3.0, -spatial.renewal as f32).max(1e-3));
    // Gives the length below which a limb in this sphere is not expanded, or `None` to leave it out.
    let cull = |point: DVec3, reach: f64| {
        let (center, radius): (Vec3A, _) = (point.as_vec3a(), reach as f32);
        let z = camera.in_camera_axes(center).z;
        let is_between = distance - f64::from(z + radius) < farthest
            && (f64::from(z - radius) < 0.82 * distance || camera.inverse_distance == 0.0);
        if is_between && camera.may_see(center, radius) {
            Some(f64::from(
                MIN_LIMB_PX * quality.camera_lod.tuft_px / 6.0 / camera.scale(z).min(2.0 * camera.px),
            ))
        } else {
            let along = center.dot(sun.axes.z_axis);
            let is_caster = is_between
                && along + radius > -0.5
                && along - radius < sun.reach
                && (center - sun.axes.z_axis * along).length() - radius < 1.2;
            is_caster.then_some(MIN_CASTER)
        }
    };
    let scope = Scope {
        max_nodes: MAX_NODES / profile.node_cost,
        max_leaves: MAX_LEAVES,
        max_bones: 0,
        // A pen draws all wood at one width in pixels, which is given here in view heights.
        pen: figure.plan.pen_px().map(|pen| pen / f64::from(shot.size.y)),
        cull: Some(&cull),
    };
    let spatial = SpatialPose {
        eye: (shot.refinement > 0.0).then(|| (eye.axes().z_axis * distance, distance)),
        ..*spatial
    };
    let (lone, roots) = (stems(true), stems(false));
    let skeleton =
        within_budget(&scope, |scope| recursive::skeleton(&spatial, &figure.subtrees, &lone, &roots, scope));
    let slab = world.slab();
    let sight = |center: Vec3A, radius: f32| {
        if !slab.meets(center, radius) {
            return DetailNeeded { px: 0.0, leaves: 0.0 };
        }
        let (seen, cast) = (
            camera.scales(center, radius)[0] * f32::from(camera.may_see(center, radius)),
            sun.scales(center, radius)[0],
        );
        DetailNeeded {
            px: seen.max(0.5 * cast),
            leaves: (seen / quality.camera_lod.leaf_px).max(cast / quality.shadow_lod.leaf_px),
        }
    };
    // Deep in a dive the crown has no outside, so ambient occlusion is baked only within a box about the view.
    mesh_cache::mesh(
        skeleton,
        MeshOptions {
            sight: Some(&sight),
            window: Some((2.0, 1.0 - 0.6 * immersion)),
            ..mesh_options(profile, 0.0, 32)
        },
    )
}
