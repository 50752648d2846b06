//! The camera controller: pan, orbit, zoom, the automatic zoom ("dive") and first-person walking.
//!
//! For deep zoom, the view is stored relative to an anchor branch, and is rebased onto a smaller branch as it zooms in.
//! Screen positions are in pixels from the centre of the viewport, with y up. A shot has a `stage` only if it is in 3D.

mod dive;
pub mod walker;

use glam::{DVec2, DVec3, FloatExt};

use crate::scene::edit::{Edit, tidy, toml_numbers};
use crate::scene::key;
use crate::scene::param::MAX_DEPTH;
use crate::shot::Shot;
use crate::shot::camera::{View, aim, anchor};
use crate::shot::overrides::LiveNumber;
use dive::{Dive, middle_of};
use walker::{Collider, Walker, metre};

/// Below this zoom factor the view is not anchored to a swaying branch, so the ground stays still.
const ANCHORING_ZOOM: f64 = 4.0;
/// Beyond this zoom factor, an unanchored view runs out of f64 precision.
const MAX_UNANCHORED_ZOOM: f64 = 1e11;
/// A dive ends when the last twig's radius reaches this fraction of the viewport's height.
const LAST_DETAIL_SIZE: f64 = 0.15;
/// Zooming out stops at this multiple of the height of the view that fits the whole figure.
const MAX_ZOOM_OUT: f64 = 4.0;
/// The orbit angle for a drag across the viewport's height.
const ORBIT_DEGREES: f64 = 150.0;
/// Time constant of the exponential smoothing of zoom and fit.
const EASING_SECONDS: f64 = 0.09;
/// In first-person mode, the strides walked for a pan across the viewport's height.
const PAN_STRIDES: f64 = 12.0;
/// In first-person mode, the strides walked for a zoom by a factor of e.
const ZOOM_STRIDES: f64 = 6.0;

#[derive(Default)]
pub struct Navigator {
    /// The view that the user has chosen. `None` while the scene's own view applies.
    pub moved: Option<View>,
    /// Whether `moved` is set only to keep the view from sliding under a handle that is being dragged.
    pub is_steadied: bool,
    /// The user's orbit angles, `[turn, tilt]` (yaw and pitch), in degrees.
    turned: Option<[f64; 2]>,
    /// The current view, while it eases toward a changed automatic fit.
    easing: Option<View>,
    /// The natural logarithm of the zoom still to be applied, and the screen position that it keeps fixed.
    pending: (f64, DVec2),
    dive: Option<Dive>,
    /// Whether the figure gains levels as the view zooms in. A dive turns this on, and fitting the whole figure turns
    /// it off.
    pub deepens: bool,
    /// The first-person camera, once the user has moved or looked around with it.
    pub walker: Option<Walker>,
}

impl Navigator {
    pub fn view(&self) -> Option<View> {
        self.moved.clone().or_else(|| self.easing.clone())
    }

    /// The settings that the user's camera overrides, with their values.
    pub fn numbers(&self) -> impl Iterator<Item = (LiveNumber, f64)> + use<> {
        self.turned
            .into_iter()
            .flat_map(|[turn, tilt]| [(LiveNumber::CameraTurn, turn), (LiveNumber::CameraTilt, tilt)])
            .chain(self.walker.and_then(|walker| Some((LiveNumber::CameraLens, walker.lens_degrees?))))
    }

    /// Enters first-person mode, at a person's eye height. A flat figure has no ground, and only has its view reset.
    pub fn start_walking(&mut self, shot: &Shot) {
        *self = Self { walker: shot.stage.as_ref().map(|stage| Walker::new(shot, stage)), ..Self::default() };
    }

    /// The first-person camera, if it is active. It is created on demand for a scene that has `camera.eye`.
    fn on_foot(&mut self, shot: &Shot) -> Option<&mut Walker> {
        if self.walker.is_none() && shot.stage.as_ref()?.standpoint.is_some() {
            self.start_walking(shot);
        }
        self.walker.as_mut()
    }

    /// Walks by `strides` (x to the right, y ahead). Returns whether the camera is in first-person mode.
    pub fn step(&mut self, shot: &Shot, strides: DVec2) -> bool {
        let walker = self.on_foot(shot).zip(shot.stage.as_ref());
        walker.map(|(walker, stage)| walker.step(strides, metre(stage))).is_some()
    }

    pub fn go_to(&mut self, shot: &Shot, point: DVec2) {
        if let Some((walker, stage)) = self.on_foot(shot).zip(shot.stage.as_ref()) {
            walker.go_to(point / f64::from(shot.size.y), stage);
        }
    }

    pub fn walk_on(&mut self, shot: &Shot, elapsed: f64, colliders: impl FnOnce() -> Vec<Collider>) {
        if let Some((walker, stage)) =
            self.walker.as_mut().filter(|walker| walker.is_moving()).zip(shot.stage.as_ref())
        {
            walker.advance(elapsed, shot, stage, &colliders());
        }
    }

    /// The edits that write `view` into a scene's camera.
    pub fn camera_edits(&self, view: &View) -> Vec<Edit> {
        let anchor = match &*view.anchor {
            [] => Edit::Remove(key!(camera.anchor).into()),
            path => Edit::Set(
                key!(camera.anchor).into(),
                toml_numbers(path.iter().map(|index| f64::from(*index))),
            ),
        };
        let edits = [
            Edit::Set(
                key!(camera.center).into(),
                toml_numbers(view.point().to_array().into_iter().take(if view.z == 0.0 { 2 } else { 3 })),
            ),
            Edit::number(key!(camera.height), view.height),
            anchor,
            Edit::Remove(key!(camera.dive).into()),
        ];
        let deepen = self.deepens.then(|| Edit::Set(key!(camera.deepen).into(), true.into()));
        edits.into_iter().chain(deepen).collect()
    }

    /// Clears the user's orbit angles, and returns the edits that write them into the scene.
    pub fn take_turn(&mut self) -> Vec<Edit> {
        let edits =
            self.numbers().map(|(number, value)| Edit::number(number.key(), tidy(value, 2))).collect();
        self.turned = None;
        edits
    }

    /// Orbits as if the figure were dragged by `by` pixels. A flat figure is panned instead.
    pub fn orbit(&mut self, shot: &Shot, by: DVec2) {
        let Some(stage) = &shot.stage else { return self.pan(shot, by) };
        if let Some(walker) = self.on_foot(shot) {
            return walker.look(-by * stage.eye.inverse_distance / f64::from(shot.size.y));
        }
        let camera = &shot.settings.camera;
        let [turn, tilt] = self.turned.unwrap_or([camera.turn, camera.tilt]);
        let by = by * ORBIT_DEGREES / f64::from(shot.size.y);
        // The ground may have limited the tilt, so continue from the tilt in effect.
        let tilt = if by.y < 0.0 && tilt == camera.tilt { stage.eye.tilt.to_degrees() } else { tilt };
        self.turned =
            Some([(turn - by.x + 180.0).rem_euclid(360.0) - 180.0, (tilt - by.y).clamp(-90.0, 90.0)]);
    }

    pub fn is_moving(&self) -> bool {
        self.easing.is_some()
            || self.pending.0 != 0.0
            || self.dive.is_some()
            || self.walker.is_some_and(|walker| walker.is_moving())
    }

    /// Pins the view, so that it stops following the automatic fit, and returns it for modification.
    fn hold(&mut self, shot: &Shot) -> &mut View {
        self.easing = None;
        self.moved.get_or_insert_with(|| shot.view.clone())
    }

    /// Pins the view while a handle is dragged.
    pub fn steady(&mut self, shot: &Shot) {
        self.is_steadied |= self.moved.is_none();
        self.hold(shot);
    }

    /// Returns to the scene's own view, with easing if that is near.
    pub fn release(&mut self, shot: &Shot) {
        let is_near =
            shot.view.anchor.is_empty() && shot.log_zoom.abs() < 3.0 && shot.settings.camera.eye.is_none();
        *self = Self { easing: is_near.then(|| shot.view.clone()), ..Self::default() };
    }

    /// Call before the scene changes, so that the view eases to the new automatic fit instead of jumping.
    pub fn expect_change(&mut self, shot: &Shot) {
        if self.moved.is_none() && shot.view == shot.fitted {
            self.easing = Some(shot.view.clone());
        }
    }

    pub fn pan(&mut self, shot: &Shot, by: DVec2) {
        if self.step(shot, -by * PAN_STRIDES / f64::from(shot.size.y)) {
            return;
        }
        (self.dive, self.is_steadied) = (None, false);
        let view = self.hold(shot);
        shift(view, shot, (-by * view.height / f64::from(shot.size.y)).extend(0.0));
    }

    pub fn zoom(&mut self, log_factor: f64, at: DVec2) {
        (self.dive, self.is_steadied) = (None, false);
        self.pending = ((self.pending.0 + log_factor).clamp(-5.0, 5.0), at);
    }

    pub fn is_diving(&self) -> bool {
        self.dive.is_some()
    }

    pub fn toggle_dive(&mut self, at: DVec2) {
        self.dive = self.dive.xor(Some(Dive::at(at)));
        self.deepens = true;
    }

    /// Moves the next frame's view toward the automatic fit of `shot`, which has just been drawn.
    pub fn ease_to_fit(&mut self, shot: &Shot, elapsed: f64) {
        let blend = 1.0 - (-elapsed / EASING_SECONDS).exp();
        if let Some(view) = &mut self.easing {
            let gap = view.point().distance(shot.fitted.point()) + (view.height - shot.fitted.height).abs();
            view.center = view.center.lerp(shot.fitted.center, blend);
            view.z = view.z.lerp(shot.fitted.z, blend);
            view.height = view.height.ln().lerp(shot.fitted.height.ln(), blend).exp();
            if gap < 2e-4 * view.height && self.pending.0 == 0.0 && shot.view != shot.fitted {
                self.easing = None;
            }
            self.easing.take_if(|_| gap == 0.0);
        }
    }

    /// Advances the zoom and the dive from `shot`, the last one drawn. Returns a message if a dive has just ended.
    pub fn advance(&mut self, shot: &Shot, elapsed: f64) -> Option<&'static str> {
        if self.pending.0 != 0.0 && self.step(shot, DVec2::Y * self.pending.0 * ZOOM_STRIDES) {
            self.pending.0 = 0.0;
        }
        if self.dive.is_some() && shot.settings.camera.eye.is_some() && shot.stage.is_some() {
            self.dive = None;
            return Some("There is no diving on foot");
        }
        let blend = 1.0 - (-elapsed / EASING_SECONDS).exp();
        if let Some(dive) = self.dive {
            return self.dive_on(shot, dive, elapsed);
        }
        if self.pending.0 != 0.0 {
            let (left, at) = self.pending;
            let step = if left.abs() < 2e-3 { left } else { left * blend };
            self.pending.0 -= step;
            self.anchor_near(shot, at, 0.7 * step.max(0.0));
            self.magnify(shot, step, at);
        }
        None
    }

    /// Advances the dive by `elapsed` seconds. Returns a message if it has just ended.
    fn dive_on(&mut self, shot: &Shot, mut dive: Dive, elapsed: f64) -> Option<&'static str> {
        // Wait for growth to finish, as no point of a growing figure stays in place.
        if shot.progress < 1.0 {
            return None;
        }
        let Some((toward, log_zoom_left)) =
            self.anchor_near(shot, dive.lookout(shot, elapsed), 0.5 * elapsed)
        else {
            self.dive = None;
            return Some("There is nothing smaller here to dive into");
        };
        let step = dive.step(shot, toward, log_zoom_left, elapsed);
        self.magnify(shot, step.log_factor, step.target);
        self.pan(shot, -step.drift);
        self.dive = step.next;
        step.next.is_none().then_some(if shot.is_endless() {
            "A grammar cannot be seen any closer than this"
        } else {
            "This is the last detail: the figure ends here. More levels would add to it"
        })
    }

    /// Re-anchors the view on a branch near `point`, without changing the image. Returns the screen position of the
    /// centre of the anchor's subtree, and the logarithm of the zoom left before its detail ends. In 3D the focus also
    /// moves toward the anchor, by at most the logarithm `pull`.
    fn anchor_near(&mut self, shot: &Shot, point: DVec2, pull: f64) -> Option<(DVec2, f64)> {
        if shot.stage.is_some() {
            return self.anchor_in_space(shot, point, pull);
        }
        let shot = &shot.fractal()?;
        let figure = shot.figure;
        let shrinks = figure.summary(&shot.pose().root(shot.seed)).radius.is_finite()
            || figure.plan.rule(0).is_flexible;
        let near = (shrinks && shot.progress >= 1.0).then(|| anchor::rebased(shot, point)).flatten();
        // A view rebased from the last shot would undo any pan since then.
        if *self.hold(shot) == shot.view {
            // In an L-system, the same anchor path leads to a different place at each order.
            if shot.log_zoom < ANCHORING_ZOOM.ln() || shot.figure.log_refinement_per_order.is_some() {
                self.moved = Some(shot.unanchored_view());
            } else if let Some((view, _)) = near.as_ref().filter(|(view, _)| view.anchor.len() <= MAX_DEPTH) {
                self.moved = Some(view.clone());
            }
        }
        let Some((_, node)) = near else {
            // What is in view branched off from the anchor's path too far back to be addressed, so head back to the
            // anchor.
            let anchor_px = -shot.view.center / shot.view.height * f64::from(shot.size.y);
            return (shot.is_endless() && !shot.view.anchor.is_empty()).then_some((anchor_px, f64::INFINITY));
        };
        let summary = figure.summary(&node);
        // `room` is the logarithm of the zoom left, which is unlimited while the node has children. Only an L-system
        // that a zoom can deepen has a `log_refinement_per_order`, and its view is never anchored.
        let mut room = (LAST_DETAIL_SIZE * f64::from(shot.size.y) / (summary.extent * node.size)).ln();
        shot.pose().boundless().children(&node, |_, _| room = f64::INFINITY);
        let room = match () {
            () if shot.figure.log_refinement_per_order.is_some() => MAX_UNANCHORED_ZOOM.ln() - shot.log_zoom,
            () if shot.is_endless() => f64::INFINITY,
            () => room,
        };
        Some((middle_of(shot, &node), room))
    }

    /// The 3D case of `anchor_near`.
    fn anchor_in_space(&mut self, shot: &Shot, point: DVec2, pull: f64) -> Option<(DVec2, f64)> {
        let (eye, px) = (shot.stage.as_ref()?.eye, f64::from(shot.size.y));
        let aim = (shot.progress >= 1.0).then(|| aim::aim(shot, point / px)).flatten();
        if *self.hold(shot) == shot.view {
            let near =
                aim.as_ref().filter(|aim| aim.point.length() < 3.0 && aim.view.anchor.len() <= MAX_DEPTH);
            match near.filter(|_| shot.log_zoom >= ANCHORING_ZOOM.ln()) {
                Some(aim) => self.moved = Some(aim.view.clone()),
                None if shot.log_zoom < 12.0 => {
                    self.moved = Some(shot.unanchored_view());
                }
                None => {}
            }
        }
        let aim = aim?;
        let on_screen = eye.project(aim.point);
        if on_screen.distance(point / px) < 0.2 {
            // Only the focus moves along the view axis. The camera stays in place, so the image does not change.
            let view = self.hold(shot);
            let z = aim.bough.z.clamp(-pull * eye.distance(), pull.min(0.5) * eye.distance());
            shift(view, shot, DVec3::Z * z * view.height);
            view.height *= eye.relative_distance(z);
        }
        Some((eye.project(aim.bough) * px, aim.room))
    }

    /// Zooms in by a factor of `exp(log_factor)`, keeping the screen position `at` fixed.
    fn magnify(&mut self, shot: &Shot, log_factor: f64, at: DVec2) {
        let (unit, fitted) =
            (shot.figure.fractal().map_or(1.0, |fractal| fractal.plan.root_size), shot.fitted.height);
        let view = self.hold(shot);
        let (least, most) = if view.anchor.is_empty() {
            (fitted / MAX_UNANCHORED_ZOOM, MAX_ZOOM_OUT * fitted)
        } else {
            (1e-9 * unit, 1e200)
        };
        let height = (view.height / log_factor.exp()).clamp(least.min(view.height), most.max(view.height));
        shift(view, shot, (at * (view.height - height) / f64::from(shot.size.y)).extend(0.0));
        view.height = height;
    }
}

/// Moves a view's centre by `by`, which is in the camera's axes.
fn shift(view: &mut View, shot: &Shot, by: DVec3) {
    let by = shot.stage.as_ref().map_or(by, |stage| stage.eye.axes() * by);
    (view.center, view.z) = (view.center + by.truncate(), view.z + by.z);
}

#[cfg(test)]
mod tests;
