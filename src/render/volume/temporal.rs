//! What a live frame takes over from the frames before it: the weight of the TAA history, the motion since the previous
//! frame, and the parts of the shadow map and of the clouds that need not be drawn again. An export takes nothing.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Mat3A, Vec2, Vec3A};

use crate::plant::rig::BonePose;
use crate::render::detail::Live;
use crate::shot::Shot;
use crate::world::World;
use crate::world::instance::{Identity, Instance};
use crate::world::level::Quality;
use crate::world::setting::RECEIVER_MARGIN;
use crate::world::view::{CameraView, SunView};

/// A moving picture's new frame has this weight, plus so much for each second since the last frame, up to the limit. A
/// slow window thereby shows some noise, and does not smear.
const BASE_WEIGHT: f32 = 0.09;
const WEIGHT_PER_SECOND: f32 = 2.0;
const MAX_WEIGHT: f32 = 0.35;
/// The new frame's least weight when the main plant has changed in a way that motion vectors do not follow.
const RESHAPED_WEIGHT: f32 = 0.45;
/// The first few frames of a picture that has come to rest have this weight, which fades the moving picture out.
const RESTING_WEIGHT: f32 = 0.5;
const RESTING_FRAMES: u32 = 3;
/// A still picture is the plain mean of up to this many frames.
const MAX_STILL_FRAMES: f32 = 64.0;
/// A still picture counts as finished after this many frames.
const CONVERGED_FRAMES: u32 = 12;

/// A greater change in one frame is a cut: of the time, of the view's direction, of its height as a factor, of the point
/// that is looked at in view heights, and of the exposed light as a factor.
const CUT_SECONDS: f64 = 2.0;
const CUT_COSINE: f32 = 0.9;
const CUT_SCALE: f32 = 2.0;
const CUT_OFFSET: f32 = 1.5;
const CUT_LIGHT: f32 = 1.3;
/// A greater jump of the plant's age in one frame is a cut.
const CUT_YEARS: f64 = 3.0;
/// A frame is a cut if a greater fraction of its trees are new.
const CUT_NEW_TREES: f32 = 0.4;

/// The shadow map keeps its view while the best one's centre is within this fraction of its focus, and its sizes within
/// this factor.
const SHADOW_DRIFT: f32 = 0.12;
const SHADOW_RESCALE: f32 = 1.12;
/// The quadrants of the shadow map, in the order in which they are renewed.
const QUADRANTS: [Vec2; 4] = [Vec2::ONE, Vec2::NEG_ONE, Vec2::new(1.0, -1.0), Vec2::new(-1.0, 1.0)];

/// The previous frame's camera.
#[derive(Clone, Copy)]
pub struct PreviousView {
    pub axes: Mat3A,
    pub inverse_distance: f32,
    /// A point of this frame's view space, times `scale` and plus `offset`, is in the previous frame's.
    pub scale: f32,
    pub offset: Vec3A,
}

impl PreviousView {
    pub fn unmoved(camera: &CameraView) -> Self {
        Self { axes: camera.axes, inverse_distance: camera.inverse_distance, scale: 1.0, offset: Vec3A::ZERO }
    }
}

/// A tree as the previous frame had it.
pub struct PreviousPose {
    mesh_id: u64,
    pub poses: Arc<[BonePose]>,
    pub lean: Vec2,
}

pub struct Temporal {
    /// Counts frames, and selects the jitter.
    pub number: u32,
    /// The weight of this frame against the history. At 1 the history is dropped.
    pub frame_weight: f32,
    /// Nothing has moved since the previous frame.
    pub is_still: bool,
    pub previous_view: PreviousView,
    /// The change of `World::year_share` since the previous frame, if the same meshes serve both.
    pub year_share_change: f32,
    /// The trees that had the same mesh in the previous frame.
    pub previous_poses: HashMap<Identity, PreviousPose>,
    /// The view of the shadow map, which may be an earlier frame's, with the part that this frame renews.
    pub sun: SunView,
    /// Which quarter of the clouds this frame renews, from 0 to 3. `None` for all of them.
    pub cloud_turn: Option<u32>,
}

impl Temporal {
    /// The first frame after a cut.
    fn first(world: &World) -> Self {
        Self {
            number: 0,
            frame_weight: 1.0,
            is_still: false,
            previous_view: PreviousView::unmoved(&world.camera),
            year_share_change: 0.0,
            previous_poses: HashMap::new(),
            sun: world.sun,
            cloud_turn: None,
        }
    }

    /// The strength of the unsharp mask. A still picture is not resampled and needs none, and in a frame with no history
    /// it would only add to the noise.
    pub fn sharpening(&self, quality: &Quality) -> f32 {
        if self.is_still && !quality.taa.upscales {
            0.0
        } else {
            quality.taa.sharpening * (1.0 - self.frame_weight)
        }
    }
}

/// What is kept of the previous frame. It holds no mesh.
struct LastFrame {
    shot: Shot,
    quality: Quality,
    camera: CameraView,
    sun: SunView,
    /// The light of the sun and the sky together, after exposure.
    light: Vec3A,
    year_share: f32,
    trees: HashMap<Identity, PreviousPose>,
    /// The sum of the ids of all meshes, which changes when any is replaced.
    mesh_checksum: u64,
}

/// Follows a sequence of live frames.
#[derive(Default)]
pub struct Tracker {
    last: Option<LastFrame>,
    number: u32,
    /// The number of frames that the history is worth.
    history_frames: f32,
    still_frames: u32,
}

fn is_within_factor(one: f32, other: f32, factor: f32) -> bool {
    one <= other * factor && other <= one * factor
}

impl LastFrame {
    fn of(world: &World) -> Self {
        let pose = |tree: &Instance| {
            (
                tree.identity,
                PreviousPose { mesh_id: tree.mesh.id, poses: tree.poses.clone(), lean: tree.lean },
            )
        };
        Self {
            shot: world.shot.clone(),
            quality: world.quality,
            camera: world.camera,
            sun: world.sun,
            light: (world.shading.sun_light + world.shading.sky_light) * world.shading.exposure,
            year_share: world.year_share,
            trees: world.plants[..world.trees].iter().map(pose).collect(),
            mesh_checksum: world.plants.iter().fold(0, |sum, plant| sum.wrapping_add(plant.mesh.id)),
        }
    }

    /// This frame's camera, as seen from the next frame's `world`.
    fn view_from(&self, world: &World) -> Option<PreviousView> {
        let (before, now) = (&self.shot, &world.shot);
        // A close view of a recursive tree follows its anchor, and may be too small for the scene's coordinates.
        let is_anchored = !now.view.anchor.is_empty() && world.plants[0].identity == Identity::CloseUp;
        let (scale, offset) = if is_anchored {
            let shift = (now.view.point() - before.view.point()) / before.view.height;
            ((before.log_zoom - now.log_zoom).exp(), shift * f64::from(now.view.anchor == before.view.anchor))
        } else {
            let stage = before.stage.as_ref()?;
            (world.stage.height / stage.height, (world.stage.center - stage.center) / stage.height)
        };
        Some(PreviousView {
            scale: scale as f32,
            offset: offset.as_vec3a(),
            ..PreviousView::unmoved(&self.camera)
        })
    }

    /// Whether `next`, whose view of this frame is `view`, follows on from this frame with no cut.
    fn continues_into(&self, next: &Self, view: &PreviousView) -> bool {
        let seconds = |frame: &Self| frame.shot.stage.as_ref().map_or(0.0, |stage| stage.moment.seconds);
        let new_trees = next.trees.keys().filter(|identity| !self.trees.contains_key(identity)).count();
        (self.shot.size, self.shot.seed) == (next.shot.size, next.shot.seed)
            && (seconds(next) - seconds(self)).abs() < CUT_SECONDS
            && (next.shot.age - self.shot.age).abs() < CUT_YEARS
            && (new_trees <= 1 || (new_trees as f32) < CUT_NEW_TREES * next.trees.len() as f32)
            && view.axes.z_axis.dot(next.camera.axes.z_axis) > CUT_COSINE
            && is_within_factor(view.scale, 1.0, CUT_SCALE)
            && view.offset.length() < CUT_OFFSET
            && is_within_factor(self.light.element_sum(), next.light.element_sum(), CUT_LIGHT)
    }

    /// Whether `next` shows the same picture, but for the drift of clouds.
    fn is_same_picture(&self, next: &Self) -> bool {
        let (before, now) = (&self.shot, &next.shot);
        let is_same_time =
            before.stage.as_ref().zip(now.stage.as_ref()).is_some_and(|(a, b)| a.moment == b.moment);
        let is_calm = now.wind.is_still() && self.mesh_checksum == next.mesh_checksum;
        (is_same_time || is_calm)
            && before.touches == now.touches
            && (before.age, before.progress, &before.view, self.camera.axes)
                == (now.age, now.progress, &now.view, next.camera.axes)
            && before.settings == now.settings
    }

    /// This frame's shadow map, in the next frame's view space, if it can stand in for that frame's `best` one.
    fn reusable_sun(&self, best: &SunView, view: &PreviousView) -> Option<SunView> {
        let [radius, focus] = [self.sun.radius, self.sun.focus].map(|length| length / view.scale);
        let center = (self.sun.center - view.offset) / view.scale;
        let is_near = center.distance(best.center) < SHADOW_DRIFT * best.focus
            && is_within_factor(radius, best.radius, SHADOW_RESCALE)
            && is_within_factor(focus, best.focus, SHADOW_RESCALE);
        (is_near && (self.sun.axes, self.sun.side) == (best.axes, best.side)).then_some(SunView {
            center,
            radius,
            focus,
            ..*best
        })
    }
}

impl Tracker {
    /// Whether the picture has been still for long enough that further frames would hardly change it.
    pub fn has_converged(&self) -> bool {
        self.still_frames >= CONVERGED_FRAMES
    }

    /// Takes in the next frame's world.
    pub fn advance(&mut self, world: &World, live: Live) -> Temporal {
        let mut next = LastFrame::of(world);
        let continued = self.last.take().filter(|_| !live.is_cut).and_then(|last| {
            let view = last.view_from(world).filter(|view| last.continues_into(&next, view))?;
            Some((last, view))
        });
        self.number = self.number.wrapping_add(1);
        let temporal = if let Some((last, view)) = continued {
            self.continued(last, &next, view, live)
        } else {
            (self.number, self.still_frames) = (0, 0);
            Temporal::first(world)
        };
        next.sun = temporal.sun;
        (self.last, self.history_frames) = (Some(next), temporal.frame_weight.recip());
        temporal
    }

    fn continued(
        &mut self,
        mut last: LastFrame,
        next: &LastFrame,
        view: PreviousView,
        live: Live,
    ) -> Temporal {
        let (is_still, is_same_quality) = (last.is_same_picture(next), last.quality == next.quality);
        self.still_frames = if is_still && is_same_quality { self.still_frames + 1 } else { 0 };
        // A still picture always takes the same sequence of samples, so it converges to the same pixels.
        self.number = if is_still { self.still_frames } else { self.number };
        last.trees
            .retain(|identity, pose| next.trees.get(identity).is_some_and(|now| now.mesh_id == pose.mesh_id));
        let is_same_mesh = last.trees.contains_key(&Identity::Own(0));
        let is_reshaped =
            !is_same_mesh && last.shot.age == next.shot.age && next.trees.contains_key(&Identity::Own(0));
        let least_weight = match () {
            () if is_still && self.still_frames <= RESTING_FRAMES => RESTING_WEIGHT,
            () if is_still => MAX_STILL_FRAMES.recip(),
            () if is_reshaped => RESHAPED_WEIGHT,
            () => (BASE_WEIGHT + WEIGHT_PER_SECOND * live.interval_seconds).min(MAX_WEIGHT),
        };
        let turn = self.number % 4;
        // Both limits on the age of a part of the shadow map are in frames.
        let turn_heights = view.axes.z_axis.distance(next.camera.axes.z_axis) / next.camera.inverse_distance;
        let turning_age = next.sun.receivers.map_or(f32::INFINITY, |_| RECEIVER_MARGIN / turn_heights);
        let max_age = turning_age.min(next.quality.shadow_age_seconds / live.interval_seconds);
        let part = match () {
            () if max_age >= 3.0 => QUADRANTS[turn as usize],
            () if max_age >= 1.0 => QUADRANTS[turn as usize % 2] * Vec2::X,
            () => Vec2::ZERO,
        };
        let sun = last.reusable_sun(&next.sun, &view).filter(|_| !is_reshaped);
        Temporal {
            number: self.number,
            frame_weight: least_weight.max((self.history_frames + 1.0).recip()),
            is_still,
            previous_view: view,
            year_share_change: if is_same_mesh { next.year_share - last.year_share } else { 0.0 },
            sun: sun.map_or(next.sun, |sun| SunView { part, ..sun }),
            cloud_turn: is_same_quality.then_some(turn),
            previous_poses: last.trees,
        }
    }
}
