//! The user's own camera: panning, orbiting, zooming, diving and walking.
//!
//! Points are pixels from the middle of the picture, with y up.

mod dive;
pub mod walker;

use glam::{DVec2, DVec3, FloatExt};

use crate::flat::pose::node::Node;
use crate::scene::edit::{Edit, tidy, toml_numbers};
use crate::scene::key;
use crate::scene::param::MAX_DEPTH;
use crate::shot::Shot;
use crate::shot::camera::{View, aim, anchor};
use dive::Dive;
use walker::{Post, Walker, metre};

/// Under this zoom factor the view rides on no branch, so the ground stays still.
const ANCHORING_ZOOM: f64 = 4.0;
/// Beyond this zoom factor, a view that rides on no branch runs out of the digits of f64.
const CLOSEST_UNANCHORED_ZOOM: f64 = 1e11;
/// A dive rests when the last twig reaches this share of the height from its middle.
const LAST_DETAIL_SHARE: f64 = 0.15;
/// Zooming out stops at this many times the fitted view.
const FARTHEST: f64 = 4.0;
/// The camera goes so far round for a drag over the picture's height.
const ORBIT_DEGREES: f64 = 150.0;
const EASING_SECONDS: f64 = 0.09;
/// On foot, a drag with Shift over the picture's height, and a zoom by a factor of e, go so many strides.
const STRIDES: (f64, f64) = (12.0, 6.0);

#[derive(Default)]
pub struct Navigator {
    /// Where the user has put the view. Until then it is the scene's.
    pub moved: Option<View>,
    /// `moved` is only there so that the view does not slide under a handle that is being dragged.
    pub is_steadied: bool,
    /// The turn and the tilt to which the user has taken the camera.
    turned: Option<[f64; 2]>,
    /// On the way to a fit that has changed.
    easing: Option<View>,
    /// The logarithm of the zoom that is still to come, and its fixed point.
    pending: (f64, DVec2),
    dive: Option<Dive>,
    /// The figure gains levels as the view zooms in. A dive turns it on, and going back to the whole figure off.
    pub deepens: bool,
    /// Once the user has moved or looked about on foot.
    pub walker: Option<Walker>,
}

impl Navigator {
    pub fn view(&self) -> Option<View> {
        self.moved.clone().or_else(|| self.easing.clone())
    }

    /// The scene's numbers that the user's camera replaces.
    pub fn numbers(&self) -> impl Iterator<Item = (&'static str, f64)> + use<> {
        self.turned
            .into_iter()
            .flat_map(|[turn, tilt]| [(key!(camera.turn), turn), (key!(camera.tilt), tilt)])
            .chain(self.walker.and_then(|walker| Some((key!(camera.lens), walker.lens_degrees?))))
    }

    /// Puts the eye at a person's height. A flat figure has no ground to stand on.
    pub fn set_off(&mut self, shot: &Shot) {
        *self = Self { walker: shot.stage.as_ref().map(|stage| Walker::new(shot, stage)), ..Self::default() };
    }

    /// If the user is on foot, or the scene has a `camera.eye`.
    fn on_foot(&mut self, shot: &Shot) -> Option<&mut Walker> {
        if self.walker.is_none() && shot.stage.as_ref()?.standpoint.is_some() {
            self.set_off(shot);
        }
        self.walker.as_mut()
    }

    /// By strides to the right and ahead. Returns whether the user is on foot.
    pub fn step(&mut self, shot: &Shot, strides: DVec2) -> bool {
        let walker = self.on_foot(shot).zip(shot.stage.as_ref());
        walker.map(|(walker, stage)| walker.step(strides, metre(shot, stage))).is_some()
    }

    pub fn go_to(&mut self, shot: &Shot, point: DVec2) {
        if let Some((walker, stage)) = self.on_foot(shot).zip(shot.stage.as_ref()) {
            walker.go_to(point / f64::from(shot.size.y), shot, stage);
        }
    }

    pub fn walk_on(&mut self, shot: &Shot, elapsed: f64, posts: impl FnOnce() -> Vec<Post>) {
        if let Some((walker, stage)) =
            self.walker.as_mut().filter(|walker| walker.is_moving()).zip(shot.stage.as_ref())
        {
            walker.advance(elapsed, shot, stage, &posts());
        }
    }

    /// The edits that make `view` a scene's camera.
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

    /// Hands the turn and the tilt back to the scene.
    pub fn take_turn(&mut self) -> Vec<Edit> {
        let edits = self.numbers().map(|(key, number)| Edit::number(key, tidy(number, 2))).collect();
        self.turned = None;
        edits
    }

    /// As if the figure were dragged round by `by`. A flat one is panned.
    pub fn orbit(&mut self, shot: &Shot, by: DVec2) {
        let Some(stage) = &shot.stage else { return self.pan(shot, by) };
        if let Some(walker) = self.on_foot(shot) {
            return walker.look(-by * stage.eye.inverse_distance / f64::from(shot.size.y));
        }
        let camera = &shot.settings.camera;
        let [turn, tilt] = self.turned.unwrap_or([camera.turn, camera.tilt]);
        let by = by * ORBIT_DEGREES / f64::from(shot.size.y);
        // The ground may have stopped the last tilt short.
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

    /// Keeps the view where it is, whatever the figure does.
    fn hold(&mut self, shot: &Shot) -> &mut View {
        self.easing = None;
        self.moved.get_or_insert_with(|| shot.view.clone())
    }

    pub fn steady(&mut self, shot: &Shot) {
        self.is_steadied |= self.moved.is_none();
        self.hold(shot);
    }

    /// Goes back to the scene's own view, smoothly if that is near.
    pub fn release(&mut self, shot: &Shot) {
        let is_near =
            shot.view.anchor.is_empty() && shot.log_zoom.abs() < 3.0 && shot.settings.camera.eye.is_none();
        *self = Self { easing: is_near.then(|| shot.view.clone()), ..Self::default() };
    }

    /// The scene is about to change, and its fit may too.
    pub fn expect_change(&mut self, shot: &Shot) {
        if self.moved.is_none() && shot.view == shot.fitted {
            self.easing = Some(shot.view.clone());
        }
    }

    pub fn pan(&mut self, shot: &Shot, by: DVec2) {
        if self.step(shot, -by * STRIDES.0 / f64::from(shot.size.y)) {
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

    /// `shot` is the last one shown. Returns why a dive has come to rest, if it just has.
    pub fn advance(&mut self, shot: &Shot, elapsed: f64) -> Option<&'static str> {
        if self.pending.0 != 0.0 && self.step(shot, DVec2::Y * self.pending.0 * STRIDES.1) {
            self.pending.0 = 0.0;
        }
        if self.dive.is_some() && shot.settings.camera.eye.is_some() && shot.stage.is_some() {
            self.dive = None;
            return Some("There is no diving on foot");
        }
        let share = 1.0 - (-elapsed / EASING_SECONDS).exp();
        if let Some(view) = &mut self.easing {
            let gap = view.point().distance(shot.fitted.point()) + (view.height - shot.fitted.height).abs();
            view.center = view.center.lerp(shot.fitted.center, share);
            view.z = view.z.lerp(shot.fitted.z, share);
            view.height = view.height.ln().lerp(shot.fitted.height.ln(), share).exp();
            if gap < 2e-4 * view.height && self.pending.0 == 0.0 && shot.view != shot.fitted {
                self.easing = None;
            }
            self.easing.take_if(|_| gap == 0.0);
        }
        if let Some(dive) = self.dive {
            return self.dive_on(shot, dive, elapsed);
        }
        if self.pending.0 != 0.0 {
            let (left, at) = self.pending;
            let step = if left.abs() < 2e-3 { left } else { left * share };
            self.pending.0 -= step;
            self.anchor_near(shot, at, 0.7 * step.max(0.0));
            self.magnify(shot, step, at);
        }
        None
    }

    /// Moves the anchor, and not the view. Returns the middle of the new anchor's subtree, and the logarithm
    /// of the zoom that is left in it. In space the focus moves toward it, by at most the logarithm `pull`.
    fn anchor_near(&mut self, shot: &Shot, point: DVec2, pull: f64) -> Option<(DVec2, f64)> {
        if shot.stage.is_some() {
            return self.anchor_in_space(shot, point, pull);
        }
        let figure = &shot.figure;
        let shrinks =
            figure.summary(&shot.pose().root(shot.seed)).radius.is_finite() || figure.plan.rule(0).is_supple;
        let near = (shrinks && shot.progress >= 1.0).then(|| anchor::rebased(shot, point)).flatten();
        // A pan since the last shot would be undone by a view made from that shot.
        if *self.hold(shot) == shot.view {
            // A path through a grammar leads somewhere else at each order.
            if shot.log_zoom < ANCHORING_ZOOM.ln() || shot.figure.log_refinement_per_order.is_some() {
                self.moved = Some(shot.view.unanchored(&shot.pose(), shot.seed));
            } else if let Some((view, _)) = near.as_ref().filter(|(view, _)| view.anchor.len() <= MAX_DEPTH) {
                self.moved = Some(view.clone());
            }
        }
        let Some((_, node)) = near else {
            // What is in view has parted from the anchor too long ago to be named, so the way on is back at the anchor.
            let anchor_px = -shot.view.center / shot.view.height * f64::from(shot.size.y);
            return (shot.is_endless() && !shot.view.anchor.is_empty()).then_some((anchor_px, f64::INFINITY));
        };
        let summary = figure.summary(&node);
        let mut room = (LAST_DETAIL_SHARE * f64::from(shot.size.y) / (summary.extent * node.size)).ln();
        shot.pose().boundless().children(&node, |_, _| room = f64::INFINITY);
        let room = match () {
            () if shot.figure.log_refinement_per_order.is_some() => {
                CLOSEST_UNANCHORED_ZOOM.ln() - shot.log_zoom
            }
            () if shot.is_endless() => f64::INFINITY,
            () => room,
        };
        Some((middle_of(shot, &node), room))
    }

    fn anchor_in_space(&mut self, shot: &Shot, point: DVec2, pull: f64) -> Option<(DVec2, f64)> {
        let (eye, px) = (shot.stage.as_ref()?.eye, f64::from(shot.size.y));
        let aim = (shot.progress >= 1.0).then(|| aim::aim(shot, point / px)).flatten();
        if *self.hold(shot) == shot.view {
            let near =
                aim.as_ref().filter(|aim| aim.point.length() < 3.0 && aim.view.anchor.len() <= MAX_DEPTH);
            match near.filter(|_| shot.log_zoom >= ANCHORING_ZOOM.ln()) {
                Some(aim) => self.moved = Some(aim.view.clone()),
                None if shot.log_zoom < 12.0 => {
                    self.moved = Some(shot.view.unanchored(&shot.spatial()?, shot.seed));
                }
                None => {}
            }
        }
        let aim = aim?;
        let place = eye.project(aim.point);
        if place.distance(point / px) < 0.2 {
            // The eye stays where it is, so the picture does too.
            let view = self.hold(shot);
            let z = aim.bough.z.clamp(-pull * eye.distance(), pull.min(0.5) * eye.distance());
            shift(view, shot, DVec3::Z * z * view.height);
            view.height *= eye.relative_distance(z);
        }
        Some((eye.project(aim.bough) * px, aim.room))
    }

    fn magnify(&mut self, shot: &Shot, log_factor: f64, at: DVec2) {
        let (unit, fitted) = (shot.figure.plan.root_size, shot.fitted.height);
        let view = self.hold(shot);
        let (least, most) = if view.anchor.is_empty() {
            (fitted / CLOSEST_UNANCHORED_ZOOM, FARTHEST * fitted)
        } else {
            (1e-9 * unit, 1e200)
        };
        let height = (view.height / log_factor.exp()).clamp(least.min(view.height), most.max(view.height));
        shift(view, shot, (at * (view.height - height) / f64::from(shot.size.y)).extend(0.0));
        view.height = height;
    }
}

/// Moves a view's centre along the camera's own axes.
fn shift(view: &mut View, shot: &Shot, by: DVec3) {
    let by = shot.stage.as_ref().map_or(by, |stage| stage.eye.axes() * by);
    (view.center, view.z) = (view.center + by.truncate(), view.z + by.z);
}

/// The middle of a flat node's subtree.
fn middle_of(shot: &Shot, node: &Node) -> DVec2 {
    let attractor = shot.figure.plan.system().map(|system| system.attractor);
    node.point(attractor.map_or(shot.figure.summary(node).centroid, |own| own.low.midpoint(own.high)))
}

#[cfg(test)]
mod tests;
