//! The user's own camera: panning, zooming and diving.
//!
//! Points are pixels from the middle of the picture, with y up.

use glam::{DVec2, FloatExt};

use crate::frame::anchor;
use crate::frame::camera::View;
use crate::frame::shot::Shot;
use crate::scene::edit::{Edit, toml_numbers};
use crate::scene::key;
use crate::scene::param::MAX_DEPTH;

/// Under this zoom factor the view rides on no branch, so the ground stays still.
const ANCHORING_ZOOM: f64 = 4.0;
const DIVE_DOUBLINGS_PER_SECOND: f64 = 1.2;
/// A dive rests when the last twig reaches this share of the height from its middle.
const LAST_DETAIL_SHARE: f64 = 0.15;
/// Zooming out stops at this many times the fitted view.
const FARTHEST: f64 = 4.0;
const EASING_SECONDS: f64 = 0.09;

#[derive(Default)]
pub struct Navigator {
    /// Where the user has put the view. Until then it is the scene's.
    pub moved: Option<View>,
    /// `moved` is only there so that the view does not slide under a handle that is being dragged.
    pub is_steadied: bool,
    /// On the way to a fit that has changed.
    easing: Option<View>,
    /// The logarithm of the zoom that is still to come, and its fixed point.
    pending: (f64, DVec2),
    /// The point that a dive is heading for.
    dive: Option<DVec2>,
}

impl Navigator {
    pub fn view(&self) -> Option<View> {
        self.moved.clone().or_else(|| self.easing.clone())
    }

    pub fn is_moving(&self) -> bool {
        self.easing.is_some() || self.pending.0 != 0.0 || self.dive.is_some()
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
        let is_near = shot.view.anchor.is_empty() && shot.log_zoom.abs() < 3.0;
        *self = Self { easing: is_near.then(|| shot.view.clone()), ..Self::default() };
    }

    /// The scene is about to change, and its fit may too.
    pub fn expect_change(&mut self, shot: &Shot) {
        if self.moved.is_none() && shot.view == shot.fitted {
            self.easing = Some(shot.view.clone());
        }
    }

    pub fn pan(&mut self, shot: &Shot, by: DVec2) {
        (self.dive, self.is_steadied) = (None, false);
        let view = self.hold(shot);
        view.center -= by * view.height / f64::from(shot.size.y);
    }

    pub fn zoom(&mut self, log_factor: f64, at: DVec2) {
        (self.dive, self.is_steadied) = (None, false);
        self.pending = ((self.pending.0 + log_factor).clamp(-5.0, 5.0), at);
    }

    pub fn toggle_dive(&mut self, at: DVec2) {
        self.dive = self.dive.xor(Some(at));
    }

    /// `shot` is the last one shown. Returns why a dive has come to rest, if it just has.
    pub fn advance(&mut self, shot: &Shot, elapsed: f64) -> Option<&'static str> {
        let share = 1.0 - (-elapsed / EASING_SECONDS).exp();
        if let Some(view) = &mut self.easing {
            let gap = view.center.distance(shot.fitted.center) + (view.height - shot.fitted.height).abs();
            view.center = view.center.lerp(shot.fitted.center, share);
            view.height = view.height.ln().lerp(shot.fitted.height.ln(), share).exp();
            if gap < 2e-4 * view.height && self.pending.0 == 0.0 && shot.view != shot.fitted {
                self.easing = None;
            }
            self.easing.take_if(|_| gap == 0.0);
        }
        if let Some(target) = self.dive {
            return self.dive_on(shot, target, elapsed);
        }
        if self.pending.0 != 0.0 {
            let (left, at) = self.pending;
            let step = if left.abs() < 2e-3 { left } else { left * share };
            self.pending.0 -= step;
            self.anchor_near(shot, at);
            self.magnify(shot, step, at);
        }
        None
    }

    fn dive_on(&mut self, shot: &Shot, target: DVec2, elapsed: f64) -> Option<&'static str> {
        // A growing figure has no place that will stay where it is.
        if shot.progress < 1.0 {
            return None;
        }
        let Some((toward, room)) = self.anchor_near(shot, target) else {
            self.dive = None;
            return Some("There is nothing smaller here to dive into. F returns");
        };
        let target = target.lerp(toward, 1.0 - (-3.0 * elapsed).exp());
        // The dive waits for a target that has got near the picture's edge, or is still on its way to the figure.
        let height = f64::from(shot.size.min_element());
        let stray = (toward.length() / height - 0.35).max(toward.distance(target) / height - 0.1).max(0.0);
        let pace = room.clamp(0.0, 1.0) * (1.0 - 6.0 * stray).max(0.0);
        let drift = target * (1.0 - (-(0.5 + 1.5 * (1.0 - pace)) * elapsed).exp());
        self.magnify(shot, DIVE_DOUBLINGS_PER_SECOND * std::f64::consts::LN_2 * pace * elapsed, target);
        self.pan(shot, -drift);
        let has_arrived = room < 0.1 && toward.length() < 0.08 * height;
        self.dive = (!has_arrived).then_some(target - drift);
        has_arrived.then_some("This is the last detail: the figure ends here. Up adds more, and F returns")
    }

    /// Moves the anchor, and not the view. Returns the middle of the new anchor's subtree, and the logarithm
    /// of the zoom that is left in it.
    fn anchor_near(&mut self, shot: &Shot, point: DVec2) -> Option<(DVec2, f64)> {
        let figure = &shot.figure;
        let shrinks =
            figure.summary(&shot.pose().root(shot.seed)).radius.is_finite() || figure.plan.rule(0).is_supple;
        let near = (shrinks && shot.progress >= 1.0).then(|| anchor::rebased(shot, point)).flatten();
        // A pan since the last shot would be undone by a view made from that shot.
        if *self.hold(shot) == shot.view {
            if shot.log_zoom < ANCHORING_ZOOM.ln() {
                self.moved = Some(shot.view.unanchored(&shot.pose(), shot.seed));
            } else if let Some((view, _)) = near.as_ref().filter(|(view, _)| view.anchor.len() <= MAX_DEPTH) {
                self.moved = Some(view.clone());
            }
        }
        let (_, node) = near?;
        let summary = figure.summary(&node);
        let mut room = (LAST_DETAIL_SHARE * f64::from(shot.size.y) / (summary.extent * node.size)).ln();
        shot.pose().children(&node, |_, _| room = f64::INFINITY);
        let middle = figure
            .plan
            .system()
            .map_or(summary.centroid, |system| system.footprint.low.midpoint(system.footprint.high));
        Some((node.point(middle), room))
    }

    fn magnify(&mut self, shot: &Shot, log_factor: f64, at: DVec2) {
        let (unit, fitted) = (shot.figure.plan.root_size, shot.fitted.height);
        let view = self.hold(shot);
        // With no smaller branch to anchor on, f64 runs out of digits.
        let (least, most) =
            if view.anchor.is_empty() { (1e-11 * fitted, FARTHEST * fitted) } else { (1e-9 * unit, 1e200) };
        let height = (view.height / log_factor.exp()).clamp(least.min(view.height), most.max(view.height));
        view.center += at * (view.height - height) / f64::from(shot.size.y);
        view.height = height;
    }
}

/// The edits that make `view` a scene's camera.
pub fn camera_edits(view: &View) -> Vec<Edit> {
    let anchor = match &*view.anchor {
        [] => Edit::Remove(key!(camera.anchor).into()),
        path => {
            Edit::Set(key!(camera.anchor).into(), toml_numbers(path.iter().map(|index| f64::from(*index))))
        }
    };
    vec![
        Edit::point(key!(camera.center), view.center),
        Edit::number(key!(camera.height), view.height),
        anchor,
        Edit::Remove(key!(camera.dive).into()),
    ]
}

#[cfg(test)]
mod tests {
    use glam::UVec2;

    use super::*;
    use crate::frame::director::{Director, Overrides};
    use crate::frame::{Frame, anchor::Surroundings, detail::Detail, region::Region};
    use crate::motion::Moment;
    use crate::scene::Scene;

    fn shot(director: &mut Director, scene: &Scene, navigator: &Navigator, seconds: f64) -> Shot {
        let overrides = Overrides { view: navigator.view(), numbers: Vec::new() };
        director.shot_with(scene, Moment::at(seconds), UVec2::new(400, 300), &overrides).unwrap()
    }

    #[test]
    fn a_dive_stays_on_the_swaying_tree_and_zooming_out_returns() {
        let (scene, mut director, mut navigator) =
            (Scene::preset("moonlit").unwrap(), Director::default(), Navigator::default());
        navigator.toggle_dive(DVec2::new(40.0, 90.0));
        let mut last = shot(&mut director, &scene, &navigator, 10.0);
        for step in 1..=700 {
            navigator.advance(&last, 0.2);
            last = shot(&mut director, &scene, &navigator, 10.0 + 0.2 * f64::from(step));
            assert!(
                Surroundings::new(&last, 400).starts.iter().any(|start| !start.is_opened),
                "lost at step {step}"
            );
        }
        assert!(last.log_zoom > 45.0 * 10f64.ln(), "{}", last.log_zoom);
        while last.log_zoom > 0.0 {
            navigator.zoom(-0.5, DVec2::ZERO);
            navigator.advance(&last, 1.0);
            last = shot(&mut director, &scene, &navigator, 150.0);
        }
        assert!(last.view.anchor.is_empty() && last.bounds.touches(last.view.center, 0.0));
    }

    #[test]
    fn a_dive_keeps_every_preset_in_view_and_rests_where_it_ends() {
        let mut frame = Frame::default();
        for preset in crate::scene::presets::ALL.iter().filter(|preset| preset.name != "dive") {
            let mut scene = Scene::preset(preset.name).unwrap();
            scene.set("growth.seconds", "0").unwrap();
            let (mut director, mut navigator, mut reason) = (Director::default(), Navigator::default(), None);
            navigator.toggle_dive(DVec2::new(-170.0, 120.0));
            let mut last = shot(&mut director, &scene, &navigator, 0.0);
            for step in 1..200 {
                reason = reason.or(navigator.advance(&last, 0.15));
                last = shot(&mut director, &scene, &navigator, 0.15 * f64::from(step));
                if step % 10 == 0 {
                    frame.compose(
                        &last,
                        Region::whole(last.size),
                        Detail { coarseness: 3.0, ..Detail::exact(true) },
                    );
                    assert!(!frame.is_blank(), "{} at step {step}", preset.name);
                }
            }
            let is_endless = last.figure.tiers.last == crate::figure::plan::ENDLESS;
            assert!(
                reason.is_some() != is_endless && last.log_zoom > 0.5,
                "{}: {reason:?} at {}",
                preset.name,
                last.log_zoom
            );
        }
    }

    #[test]
    fn zooming_out_stops_and_an_empty_view_is_noticed() {
        let (scene, mut director, mut navigator) =
            (Scene::preset("oak").unwrap(), Director::default(), Navigator::default());
        let (mut last, mut frame) = (shot(&mut director, &scene, &navigator, 9.0), Frame::default());
        for (log_factor, zoom, is_blank) in [(-1.0, 0.25, false), (0.4, 0.25 * 4f64.exp(), true)] {
            for _ in 0..10 {
                navigator.zoom(log_factor, DVec2::new(190.0, 140.0));
                navigator.advance(&last, 9.0);
                last = shot(&mut director, &scene, &navigator, 9.0);
            }
            frame.compose(&last, Region::whole(last.size), Detail::exact(true));
            assert!(
                (last.log_zoom.exp() / zoom - 1.0).abs() < 0.1 && frame.is_blank() == is_blank,
                "{}",
                last.log_zoom
            );
        }
    }

    #[test]
    fn the_point_under_the_pointer_stays_there() {
        let mut scene = Scene::preset("moonlit").unwrap();
        scene.set("wind.strength", "0").unwrap();
        let (mut director, mut navigator, pointer) =
            (Director::default(), Navigator::default(), DVec2::new(30.0, 80.0));
        let under_pointer = |shot: &Shot| {
            let view = shot.view.unanchored(&shot.pose(), shot.seed);
            view.center + pointer * view.height / 300.0
        };
        let mut last = shot(&mut director, &scene, &navigator, 10.0);
        let before = under_pointer(&last);
        for _ in 0..20 {
            navigator.zoom(0.4, pointer);
            navigator.advance(&last, 1.0);
            last = shot(&mut director, &scene, &navigator, 10.0);
        }
        assert!(last.log_zoom > 7.0 && !last.view.anchor.is_empty());
        assert!(under_pointer(&last).distance(before) < 1e-9);
    }
}
