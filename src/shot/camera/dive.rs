//! The dive that a scene's own camera makes.

use std::collections::VecDeque;

use glam::{DMat2, DVec2, DVec3};

use super::{View, descent::Anchorage};
use crate::error::{Error, Result};
use crate::figure::Figure;
use crate::flat::pose::Pose;
use crate::flat::pose::node::Node;
use crate::plant::growth::recursive::stem::Stem;
use crate::scene::param::MAX_DEPTH;
use crate::scene::settings::Settings;

/// How quickly a dive brings its goal to the middle: see [`Course::view`].
pub const FLAT_CENTERING: f64 = 0.6;
pub const SPATIAL_CENTERING: f64 = 0.9;

/// A dive's anchor is kept this much smaller than the view, so that changing it moves nothing.
const DIVE_ANCHOR_SHARE: f64 = 1e-6;

/// To get out of a dead end, a dive can go back to so many forks.
const REMEMBERED_WAYS: usize = 64;

/// A dive that lags looks at the foot of the limb that has about this share of the view's height.
const BOUGH_SHARE: f64 = 0.12;

/// A dive rests when the last twig is this share of the view's height.
const LAST_TWIG_SHARE: f64 = 0.25;

/// The logarithm of the zoom that the dive has reached. It starts when growth ends, and gathers speed over
/// its first second.
pub fn log_zoom(settings: &Settings, seconds: f64) -> f64 {
    let since = (seconds - settings.growth.seconds).max(0.0);
    (since - 1.0 + (-since).exp()) * settings.camera.dive * std::f64::consts::LN_2
}

/// Slows the logarithm of a zoom, so that it comes to rest at `last`. Also returns whether it has begun to slow.
pub fn braked(log_zoom: f64, last: f64) -> (f64, bool) {
    let (last, braking) = (last.max(0.0), last.clamp(0.0, 1.0));
    let beyond = log_zoom - (last - braking);
    if beyond > 0.0 { (last - braking * (-beyond / braking).exp(), true) } else { (log_zoom, false) }
}

/// Where a dive has got to.
pub struct Course {
    /// It is far smaller than the view, unless the figure ends before that.
    anchor: Vec<u32>,
    pub log_zoom: f64,
    /// The figure has no more detail on this way, so the dive is coming to rest.
    pub is_ending: bool,
}

impl Course {
    /// Follows `path` over and over from the anchor of `view`. Where it names a branch that is missing, it
    /// takes the next one that is there. With `goes_on`, twigs branch on for ever, and it goes round dead ends.
    pub fn new(
        figure: &Figure,
        seed: u64,
        view: &View,
        path: &[u32],
        log_zoom: f64,
        goes_on: bool,
    ) -> Result<Self> {
        let route = Route { figure, view, path, log_zoom, goes_on };
        // Only what exists matters here, and not where it is.
        if let Some(spatial) = figure.spatial() {
            let spatial = if goes_on { spatial.boundless() } else { spatial };
            let unplaced = |stem: &Stem| stem.reframed(stem.base, stem.size.recip());
            let step = |stem: Stem, index: &u32| {
                spatial.child(&stem, *index as usize).map_or(stem, |child| unplaced(&child))
            };
            return route.follow(
                view.anchor.iter().fold(spatial.root(seed), step),
                |stem| (stem.rule, stem.log_size),
                |stem, all| spatial.children(stem, |index, child| all.push((index, unplaced(child)))),
            );
        }
        let pose = Pose { is_boundless: goes_on, ..Pose::at_rest(&figure.plan, &figure.tiers) };
        let unplaced = |node: Node| Node { origin: DVec2::ZERO, linear: DMat2::IDENTITY, size: 1.0, ..node };
        let step = |node: Node, index: &u32| pose.child(&node, *index as usize).map_or(node, unplaced);
        route.follow(
            view.anchor.iter().fold(unplaced(pose.root(seed)), step),
            |node| (node.rule, node.log_size),
            |node, all| pose.children(node, |index, child| all.push((index, unplaced(*child)))),
        )
    }

    /// The view that has closed in from `start` on the end of the course. That point drifts to the middle, as the zoom
    /// to the power of `centering`. `lag` is `camera.dive_lag` and the root's size.
    pub fn view(
        &self,
        start: &View,
        figure: &impl Anchorage,
        seed: u64,
        centering: f64,
        (lag, root_size): (f64, f64),
    ) -> View {
        let descents = figure.descents(seed, &self.anchor);
        let (target, from) = (
            View::at(self.anchor[..descents.len()].into(), DVec3::ZERO, 1.0),
            start.anchor.len().min(descents.len()),
        );
        let log_factor =
            descents[from..].iter().map(|descent| descent.zoom.ln()).sum::<f64>() - self.log_zoom;
        let views = target.along(&descents);
        let offset = start.point() - views[from].0.now;
        let height = (start.height * log_factor.exp()).max(1e-300);
        let (mut back, mut total) = (DVec3::ZERO, 1e-3);
        for (goal, unit) in &views {
            let weight = (-(root_size / unit / (BOUGH_SHARE * height)).ln().powi(2)).exp();
            if weight > 1e-9 {
                (back, total) = (back - goal.now / *unit * weight, total + weight);
            }
        }
        let back = (back / total).clamp_length_max(0.6 * height) * lag * (1.0 - (-self.log_zoom).exp());
        View::at(target.anchor, offset * (log_factor - centering * self.log_zoom).exp() + back, height)
    }
}

struct Route<'a> {
    figure: &'a Figure,
    view: &'a View,
    path: &'a [u32],
    log_zoom: f64,
    goes_on: bool,
}

impl Route<'_> {
    /// `describe` gives a node's rule and the logarithm of its size.
    fn follow<N: Copy>(
        &self,
        start: N,
        describe: impl Fn(&N) -> (u32, f64),
        children: impl Fn(&N, &mut Vec<(usize, N)>),
    ) -> Result<Course> {
        let Self { figure, view, path, log_zoom, goes_on } = *self;
        let log_share = (view.height / figure.plan.root_size).ln();
        let (mut anchor, mut node) = (view.anchor.to_vec(), start);
        // The ways not taken at the last forks, the next best last, each with the anchor's length there.
        let mut others = VecDeque::new();
        let mut ways = Vec::new();
        while !path.is_empty() {
            let (rule, log_size) = describe(&node);
            let shrinkage = log_size - describe(&start).1;
            if shrinkage <= DIVE_ANCHOR_SHARE.ln() + log_share - log_zoom {
                break;
            }
            if anchor.len() >= MAX_DEPTH {
                return Err(Error::new(format!(
                    "by this time camera.dive needs an anchor of more than {MAX_DEPTH} steps. Choose an earlier \
                     time, a slower dive, or a camera.dive_path that shrinks"
                )));
            }
            let (count, wanted) = (
                figure.plan.rule(rule).children.len(),
                path[(anchor.len() - view.anchor.len()) % path.len()],
            );
            children(&node, &mut ways);
            // Always taking the next would lead to a tip, with nothing but sky about it.
            let is_there = ways.iter().any(|(index, _)| *index == wanted as usize);
            let wanted = if goes_on && !is_there {
                (crate::hash::child(0, anchor.len() as u64) % 3) as u32
            } else {
                wanted
            };
            ways.sort_by_key(|(index, _)| {
                std::cmp::Reverse((index + count - wanted as usize % count) % count)
            });
            others.drain(..if goes_on { others.len().saturating_sub(REMEMBERED_WAYS) } else { others.len() });
            others.extend(ways.drain(..).map(|way| (anchor.len(), way)));
            let Some((length, (index, child))) = others.pop_back() else {
                let (log_zoom, is_ending) = braked(log_zoom, log_share - shrinkage + LAST_TWIG_SHARE.ln());
                return Ok(Course { anchor, log_zoom, is_ending });
            };
            anchor.truncate(length);
            anchor.push(index as u32);
            node = child;
        }
        Ok(Course { anchor, log_zoom, is_ending: false })
    }
}
