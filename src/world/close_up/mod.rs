//! A close view of a recursive tree, such as a frame of a dive (a continuous zoom), has a mesh of only the part that shows.
//!
//! An export makes that mesh for each frame. Live frames keep it while the view stays near the one for which it was made,
//! and meanwhile another thread makes the next.

mod meshing;

use std::sync::Arc;

use glam::{DVec3, Vec3A};

use super::World;
use super::instance::{Identity, Instance};
use super::mesh::Mesh;
use super::palette::TINTS;
use crate::motion::wind::Wind;
use crate::plant::growth::recursive::{spatial::SpatialPose, stem::Stem};
use crate::plant::posing::{self, WindPlacement};
use crate::plant::rig::BonePose;
use crate::plant::touch::Touches;
use crate::platform::{ABILITIES, Task};
use crate::shot::Shot;
use crate::shot::camera::descent::Anchorable;
use crate::shot::fractal::FractalShot;
use meshing::Use;

/// A view has drifted one step from a mesh's own when it has changed by one of these: the logarithm of a zoom inward or
/// outward, a shift in view heights, or a turn of the camera or the sun in radians.
const STEP_INWARD: f64 = 0.12;
const STEP_OUTWARD: f64 = 0.03;
const STEP_SHIFT: f64 = 0.04;
const STEP_RADIANS: f32 = 0.02;
/// After one step the next mesh is started, and after this many it is needed.
const MAX_STEPS: f64 = 2.0;
/// A mesh that is made ahead in a dive has the twigs of the middle of the time for which it will serve.
const LEAD_STEPS: f64 = 1.5;
/// A zoom whose logarithm changes by less than this in a frame is at rest.
const RESTING_ZOOM: f64 = 1e-5;
/// A limb does not sway in a view that is lower than this fraction of its size.
const RIGID_VIEW: f64 = 1e-4;
/// Two views cannot be compared in a space in which they are lower than this fraction of the trunk's size.
const MIN_COMPARED_VIEW: f64 = 1e-9;
/// The wood beyond a bone's head moves further than the head: by this factor, and by so many view heights more.
const SWAY_PADDING_FACTOR: f32 = 1.5;
const SWAY_PADDING: f32 = 0.02;

/// The view's centre and height in the space of each limb on the path from the trunk to its anchor.
fn views_along_anchor(shot: &Shot, pose: &SpatialPose) -> Vec<(DVec3, f64)> {
    let view = shot.carried_view();
    let views = view.along(&pose.descents(shot.seed, &view.anchor));
    views.into_iter().map(|(center, height)| (center.now, height)).collect()
}

fn in_still_air<'a>(pose: &SpatialPose<'a>) -> SpatialPose<'a> {
    SpatialPose { wind: &Wind::STILL, ..*pose }
}

/// A mesh in still air, with the world for which it was made.
struct KeptMesh {
    mesh: Arc<Mesh>,
    /// The stem of each bone after the ground's.
    bone_stems: Vec<Stem>,
    world: World,
    views: Vec<(DVec3, f64)>,
}

/// Takes a kept mesh to the present view space.
struct Placement {
    foot: DVec3,
    scale: f64,
    /// How far the view has drifted from the mesh's own, in steps.
    steps: f64,
}

impl KeptMesh {
    /// `lead` is added to the logarithm of the zoom for which the twigs are made.
    fn new(world: World, lead: f64) -> Option<Self> {
        let (shot, pose) = (world.shot.fractal()?, in_still_air(&world.shot.spatial()?));
        let pose = SpatialPose { refinement: pose.refinement + lead, renewal: pose.renewal - lead, ..pose };
        let (mesh, bone_stems) = meshing::mesh(&shot, &pose, &world, Use::Kept);
        let views = views_along_anchor(&shot, &pose);
        Some(Self { mesh, bone_stems, world, views })
    }

    /// `None` if `world`, whose views in still air are `views`, needs another mesh.
    fn placement(&self, world: &World, views: &[(DVec3, f64)]) -> Option<Placement> {
        let (before, now) = (&self.world.shot, &world.shot);
        let figure = now.figure.fractal()?;
        let is_same_tree = std::ptr::eq(figure, before.figure.fractal()?)
            && (before.seed, before.progress, before.size) == (now.seed, now.progress, now.size)
            && (self.world.quality, self.world.camera.inverse_distance)
                == (world.quality, world.camera.inverse_distance);
        let shared = before.view.anchor.iter().zip(&*now.view.anchor).take_while(|(a, b)| a == b).count();
        let ((own_center, own_height), (center, height)) = (*self.views.get(shared)?, *views.get(shared)?);
        let (foot, scale) = ((own_center - center) / height, own_height / height);
        let turn =
            |axes: fn(&World) -> Vec3A| f64::from(axes(world).distance(axes(&self.world)) / STEP_RADIANS);
        let steps = (scale.ln() / STEP_INWARD)
            .max(-scale.ln() / STEP_OUTWARD)
            .max(foot.length() / STEP_SHIFT)
            .max(turn(|world| world.camera.axes.z_axis))
            .max(turn(|world| world.sun.axes.z_axis));
        (is_same_tree && height > MIN_COMPARED_VIEW * figure.plan.root_size && steps < MAX_STEPS)
            .then_some(Placement { foot, scale, steps })
    }

    /// `followed` is how far the wind has moved the view's anchor, and the camera with it, in view space.
    fn instance(
        &self,
        shot: &FractalShot,
        pose: &SpatialPose,
        Placement { foot, scale, .. }: Placement,
        followed: DVec3,
    ) -> Instance {
        let mesh = &self.mesh;
        let mut plant = instance(mesh.clone(), foot.as_vec3a(), scale as f32);
        if !shot.wind.is_still() {
            let foot = self.world.stage.center.as_vec3() * shot.figure.plan.unit_m();
            let placement = WindPlacement { foot, focus: shot.focus as f32, ..WindPlacement::default() };
            // A limb's stiffness follows the zoom, so that the limbs in view always sway as a whole tree's do.
            let mut bones = mesh.bones.clone();
            for (bone, stem) in bones.iter_mut().skip(1).zip(&self.bone_stems) {
                bone.beams = [pose.beam(stem); 2];
            }
            let poses = posing::pose(&bones, mesh.build, shot.wind.air(), placement, &Touches::default());
            plant.poses =
                poses.iter().map(|pose| BonePose { head: pose.head - followed / scale, ..*pose }).collect();
            let moved = plant.poses.iter().zip(&mesh.bones).map(|(pose, bone)| pose.head.distance(bone.head));
            plant.bounds_padding = SWAY_PADDING
                + plant.scale
                    * (SWAY_PADDING_FACTOR * moved.fold(0.0, f64::max) as f32
                        + mesh.build.hanging_m / mesh.build.unit_m);
        }
        plant
    }
}

fn instance(mesh: Arc<Mesh>, foot: Vec3A, scale: f32) -> Instance {
    Instance { identity: Identity::CloseUp, palette: TINTS / 2, ..Instance::new(mesh, foot, scale) }
}

/// Makes the main plant's instance for each close view.
#[derive(Default)]
pub struct CloseUps {
    kept: Option<KeptMesh>,
    next: Option<Task<Option<KeptMesh>>>,
    previous_log_zoom: f64,
}

impl CloseUps {
    /// `world` has no plants yet. `shot` and `pose` are those of its own shot.
    pub fn instance(
        &mut self,
        shot: &FractalShot,
        pose: &SpatialPose,
        world: &World,
        is_live: bool,
    ) -> Instance {
        // A pen's lines keep their width in pixels, so their mesh cannot be scaled.
        let kept = (is_live && shot.figure.plan.pen_px().is_none()).then(|| self.live(shot, pose, world));
        kept.flatten()
            .unwrap_or_else(|| instance(meshing::mesh(shot, pose, world, Use::Once).0, Vec3A::ZERO, 1.0))
    }

    fn live(&mut self, shot: &FractalShot, pose: &SpatialPose, world: &World) -> Option<Instance> {
        let views = views_along_anchor(shot, &in_still_air(pose));
        let zoom_change = shot.log_zoom - std::mem::replace(&mut self.previous_log_zoom, shot.log_zoom);
        let placed = |kept: KeptMesh| {
            // A zoom that has come to rest gets the twigs that are right for it.
            let is_stale = zoom_change.abs() < RESTING_ZOOM
                && (shot.log_zoom - kept.world.shot.log_zoom).abs() > STEP_OUTWARD;
            kept.placement(world, &views).filter(|_| !is_stale).map(|placement| (kept, placement))
        };
        // The next mesh is taken when it is needed and not when it is ready, so a live film is the same on any machine.
        let (kept, placement) = (self.kept.take().and_then(placed))
            .or_else(|| placed(self.next.take()?.join()??))
            .or_else(|| placed(KeptMesh::new(world.clone(), 0.0)?))?;
        if placement.steps >= 1.0 && self.next.is_none() && ABILITIES.has_threads {
            let is_diving = pose.refinement > 0.0 && placement.scale.ln() > STEP_INWARD / 2.0;
            let (world, lead) = (world.clone(), f64::from(is_diving) * LEAD_STEPS * STEP_INWARD);
            self.next = Some(Task::spawn(async move || KeptMesh::new(world, lead)));
        }
        let rigid =
            views.iter().take_while(|(_, height)| *height < RIGID_VIEW * shot.figure.plan.root_size).count();
        let rigid = rigid.min(views.len() - 1);
        let followed = (views_along_anchor(shot, pose).get(rigid)?.0 - views[rigid].0) / views[rigid].1;
        Some(self.kept.insert(kept).instance(shot, pose, placement, followed))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use glam::{UVec2, Vec3A};

    use crate::motion::Moment;
    use crate::scene::Scene;
    use crate::shot::director::Director;
    use crate::world::World;
    use crate::world::builder::WorldBuilder;
    use crate::world::level::Lod;
    use crate::world::mesh::Capsule;
    use crate::world::view::Viewpoint;

    /// The posed ends of each segment of wood, thickest first.
    fn segments(world: &World) -> Vec<[Vec3A; 2]> {
        let plant = &world.plants[0];
        let posed = |wood: Capsule| {
            [0, 1].map(|end| plant.point(wood.binding.bone as usize, wood.ends[end], wood.binding.at[end]))
        };
        plant.mesh.capsules().map(posed).collect()
    }

    fn distance_to_segment(point: Vec3A, [base, tip]: [Vec3A; 2]) -> f32 {
        let along = (point - base).dot(tip - base) / base.distance_squared(tip);
        point.distance(base.lerp(tip, along.clamp(0.0, 1.0)))
    }

    #[test]
    fn a_live_dive_keeps_each_mesh_for_many_frames_and_has_its_limbs_where_an_export_has_them() {
        let mut scene = Scene::preset("endless-oak").unwrap();
        scene.set("wind.strength", "1").unwrap();
        scene.set("leaves.count", "2").unwrap();
        let (mut director, mut live) = (Director::default(), WorldBuilder::default());
        for start in [8.0, 25.0, 40.0, 60.0] {
            let mut meshes = HashSet::new();
            for frame in 0..48 {
                let moment = Moment::at(start + f64::from(frame) / 60.0);
                let shot = director.shot(&scene, moment, UVec2::new(320, 180)).unwrap();
                let world = live.build(&shot, Lod { is_live: true, ..Lod::MEDIUM }).unwrap();
                meshes.insert(world.plants[0].mesh.id);
                if frame % 16 == 15 {
                    let exact = WorldBuilder::default().build(&shot, Lod::MEDIUM).unwrap();
                    let is_in_view = |base: &Vec3A| base.length() < 1.0 && exact.camera.may_see(*base, 0.0);
                    let kept = segments(&world);
                    let gap =
                        |point| kept.iter().map(|own| distance_to_segment(point, *own)).fold(1.0, f32::min);
                    // Only the larger limbs are bones, which sway by themselves.
                    let bases = segments(&exact).into_iter().map(|[base, _]| base).filter(is_in_view);
                    let mut gaps: Vec<f32> = bases.take(41).map(gap).collect();
                    gaps.sort_by(f32::total_cmp);
                    assert!(gaps[20] < 0.002, "{start} s, frame {frame}, in view heights: {gaps:?}");
                }
            }
            assert!((2..=5).contains(&meshes.len()), "{} meshes from {start} s", meshes.len());
        }
    }
}
