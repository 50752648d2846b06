//! Meshes the part of a recursive tree that a close view needs. The mesh is in that view's space, and leaves out what
//! neither the camera nor the sun can see.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::{DVec3, Vec3A};

use crate::plant::growth::recursive::{self, spatial::SpatialPose, stem::Stem};
use crate::plant::growth::walk::Scope;
use crate::plant::rig::MAX_BONES;
use crate::plant::skeleton::Skeleton;
use crate::shot::camera::{aim::FAR_HIDDEN, approach};
use crate::shot::fractal::FractalShot;
use crate::world::World;
use crate::world::mesh::{DetailNeeded, Mesh, MeshOptions};
use crate::world::mesh_cache::{self, MAX_LEAVES, MAX_NODES, mesh_options};
use crate::world::view::Viewpoint;

/// A visible limb that is shorter than this multiple of `Thresholds::face_px` is not expanded.
const MIN_LIMB_OVER_FACE: f32 = 1.04;
/// A limb that only casts a shadow is not expanded below this fraction of the view's height.
const MIN_CASTER: f64 = 0.03;
const SHORT_WALK_NODES: usize = 30_000;
/// A mesh that is kept takes in this much more on each side of the view, in view heights, and this share more of a
/// point's distance from the view's centre. That leaves room for the wind, and for the camera to move.
const KEPT_MARGIN: f32 = 0.08;
const KEPT_MARGIN_PER_DISTANCE: f32 = 0.04;
/// The deepest zooms would round the metres in a view's height to 0.
const MIN_VIEW_METRES: f32 = 1e-20;

/// How long a mesh serves.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    /// One frame, whose wind is baked into it.
    Once,
    /// The frames of nearby views, whose wind poses its bones.
    Kept,
}

/// Runs `walk` within the scope's node budget. Sharing a budget out takes an extra traversal, which most views do not
/// need, so a walk with no budget is tried first, and is given up after `SHORT_WALK_NODES`.
fn within_budget<T>(scope: &Scope, walk: impl Fn(&Scope) -> T) -> T {
    let (asked, most) = (AtomicUsize::new(0), scope.max_nodes.min(SHORT_WALK_NODES));
    let cull =
        |point, reach| scope.cull.filter(|_| asked.fetch_add(1, Ordering::Relaxed) < most)?(point, reach);
    let whole = walk(&Scope { max_nodes: usize::MAX, cull: Some(&cull), ..*scope });
    if asked.into_inner() < most { whole } else { walk(scope) }
}

/// Returns the mesh, and the stem of each of its bones after the ground's.
pub fn mesh(shot: &FractalShot, spatial: &SpatialPose, world: &World, used: Use) -> (Arc<Mesh>, Vec<Stem>) {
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
    let margin = |center: Vec3A| {
        f32::from(used == Use::Kept) * (KEPT_MARGIN + KEPT_MARGIN_PER_DISTANCE * center.length())
    };
    // Gives the length below which a limb in this sphere is not expanded, or `None` to leave it out.
    let cull = |point: DVec3, reach: f64| {
        let (center, radius): (Vec3A, _) = (point.as_vec3a(), reach as f32);
        let z = camera.in_camera_axes(center).z;
        let is_between = distance - f64::from(z + radius) < farthest
            && (f64::from(z - radius) < 0.82 * distance || camera.inverse_distance == 0.0);
        if is_between && camera.may_see(center, radius + margin(center)) {
            Some(f64::from(
                MIN_LIMB_OVER_FACE * quality.camera_lod.face_px / camera.scale(z).min(2.0 * camera.px),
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
        max_bones: if used == Use::Kept { MAX_BONES } else { 0 },
        // A pen draws all wood at one width in pixels, which is given here in view heights.
        pen: figure.plan.pen_px().map(|pen| pen / f64::from(shot.size.y)),
        cull: Some(&cull),
    };
    let spatial = SpatialPose {
        eye: (shot.refinement > 0.0).then(|| (eye.axes().z_axis * distance, distance)),
        ..*spatial
    };
    let (lone, roots) = (stems(true), stems(false));
    let mut built =
        within_budget(&scope, |scope| recursive::skeleton(&spatial, &figure.subtrees, &lone, &roots, scope));
    let unit_m = (figure.plan.unit_m() * stage.height as f32).max(MIN_VIEW_METRES);
    let bone_stems = built.as_mut().map(|(_, stems)| std::mem::take(stems)).unwrap_or_default();
    let skeleton = built.map(|(skeleton, _)| Skeleton { unit_m, ..skeleton });
    let slab = world.slab();
    let sight = |center: Vec3A, radius: f32| {
        if !slab.meets(center, radius + margin(center)) {
            return DetailNeeded { px: 0.0, leaf_area: None };
        }
        let (seen, cast) = (
            camera.scales(center, radius)[0] * f32::from(camera.may_see(center, radius + margin(center))),
            sun.scales(center, radius)[0],
        );
        DetailNeeded {
            px: seen.max(0.5 * cast),
            leaf_area: Some(
                (quality.camera_lod.leaf_area_px / seen.powi(2))
                    .min(quality.shadow_lod.leaf_area_px / cast.powi(2)),
            ),
        }
    };
    // Deep in a dive the crown has no outside, so ambient occlusion is baked only within a box about the view.
    let mesh = mesh_cache::mesh(
        skeleton,
        MeshOptions {
            sight: Some(&sight),
            window: Some((2.0, 1.0 - 0.6 * immersion)),
            ..mesh_options(profile, 32)
        },
    );
    (mesh, bone_stems)
}
