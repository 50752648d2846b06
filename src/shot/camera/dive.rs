//! The *dive*: the continuous zoom that a scene's `camera.dive` sets.
//!
//! The camera follows `camera.dive_path`, a repeating list of child indexes, into ever smaller branches. It extends
//! the view's anchor (the branch that the view is measured from) along that path, so precision never runs out.

use std::collections::VecDeque;

use glam::{DMat2, DVec2, DVec3};

use super::{View, descent::Anchorable};
use crate::error::{Error, Result};
use crate::figure::fractal::Fractal;
use crate::flat::pose::Pose;
use crate::flat::pose::node::Node;
use crate::plant::growth::recursive::stem::Stem;
use crate::scene::param::MAX_DEPTH;
use crate::scene::settings::Settings;

/// How quickly a dive centres its goal, in 2D and in 3D: the `centering` exponent of [`Course::view`].
pub const FLAT_CENTERING: f64 = 0.6;
pub const SPATIAL_CENTERING: f64 = 0.9;

/// The anchor is at most this fraction of the view's height, so that moving to a deeper anchor causes no visible
/// jump.
const DIVE_ANCHOR_SHARE: f64 = 1e-6;

/// The number of untaken branches that a dive remembers, for backtracking out of a dead end.
const MAX_BACKTRACK: usize = 64;

/// With `camera.dive_lag`, the camera looks toward the base of the ancestor limb whose size is about this fraction of
/// the view's height.
const BOUGH_SHARE: f64 = 0.12;

/// A dive into a finite figure stops when the last twig is this fraction of the view's height.
const LAST_TWIG_SHARE: f64 = 0.25;

/// The natural logarithm of the dive's zoom factor at `seconds`. The dive starts when growth ends, and accelerates
/// over about a second.
pub fn log_zoom(settings: &Settings, seconds: f64) -> f64 {
    let since = (seconds - settings.growth.seconds).max(0.0);
    (since - 1.0 + (-since).exp()) * settings.camera.dive * std::f64::consts::LN_2
}

/// Eases `log_zoom` out exponentially, so that it comes to rest at `last`. Also returns whether the braking has
/// begun.
pub fn braked(log_zoom: f64, last: f64) -> (f64, bool) {
    let (last, braking) = (last.max(0.0), last.clamp(0.0, 1.0));
    let beyond = log_zoom - (last - braking);
    if beyond > 0.0 { (last - braking * (-beyond / braking).exp(), true) } else { (log_zoom, false) }
}

/// The state of a dive at one moment.
pub struct Course {
    /// The path to the branch that the dive heads for. That branch is far smaller than the view, unless the figure
    /// ends first.
    anchor: Vec<u32>,
    pub log_zoom: f64,
    /// The figure has no more detail along this path, so the dive is coming to rest.
    pub is_ending: bool,
}

impl Course {
    /// Follows `path` cyclically from the anchor of `view`, as deep as `log_zoom` needs. If `path` names a missing
    /// child, the next existing one is taken. With `is_endless`, twigs branch for ever, and the search backtracks out
    /// of dead ends.
    pub fn new(
        figure: &Fractal,
        seed: u64,
        view: &View,
        path: &[u32],
        log_zoom: f64,
        is_endless: bool,
    ) -> Result<Self> {
        let route = Route { figure, view, path, log_zoom, is_endless };
        // Only the topology matters here, so each node's position and scale are reset.
        if let Some(spatial) = figure.spatial() {
            let spatial = if is_endless { spatial.boundless() } else { spatial };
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
        let pose = Pose { is_boundless: is_endless, ..Pose::at_rest(&figure.plan, &figure.tiers) };
        let unplaced = |node: Node| Node { origin: DVec2::ZERO, linear: DMat2::IDENTITY, size: 1.0, ..node };
        let step = |node: Node, index: &u32| pose.child(&node, *index as usize).map_or(node, unplaced);
        route.follow(
            view.anchor.iter().fold(unplaced(pose.root(seed)), step),
            |node| (node.rule, node.log_size),
            |node, all| pose.children(node, |index, child| all.push((index, unplaced(*child)))),
        )
    }

    /// The view after zooming from `start` toward the course's goal. The goal's distance from the centre of the
    /// picture shrinks by the zoom factor to the power of `centering`. `lag` is `camera.dive_lag`, and `root_size` is
    /// the trunk's size in scene units.
    pub fn view(
        &self,
        start: &View,
        figure: &impl Anchorable,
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
        // Each of `views` is the goal's position and the length of the anchor's unit, in one step's space.
        let offset = start.point() - views[from].0.now;
        let height = (start.height * log_factor.exp()).max(1e-300);
        // The lag offset is a mean of the ancestors' bases, weighted by a Gaussian in the logarithm of their size.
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

/// The arguments of the path search, which is the same for 2D nodes and 3D stems.
struct Route<'a> {
    figure: &'a Fractal,
    view: &'a View,
    path: &'a [u32],
    log_zoom: f64,
    is_endless: bool,
}

impl Route<'_> {
    /// Searches depth first from `start`. `describe` gives a node's rule and the logarithm of its size, and
    /// `children` appends its children with their indexes.
    fn follow<N: Copy>(
        &self,
        start: N,
        describe: impl Fn(&N) -> (u32, f64),
        children: impl Fn(&N, &mut Vec<(usize, N)>),
    ) -> Result<Course> {
        let Self { figure, view, path, log_zoom, is_endless } = *self;
        let log_share = (view.height / figure.plan.root_size).ln();
        let (mut anchor, mut node) = (view.anchor.to_vec(), start);
        // The backtracking stack: untaken children, the best last, each with the anchor's length at its fork.
        let mut stack = VecDeque::new();
        let mut options = Vec::new();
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
            children(&node, &mut options);
            // In an endless figure, a hash replaces a missing child. Always taking the next one would lead to an
            // outermost tip, with only sky around it.
            let exists = options.iter().any(|(index, _)| *index == wanted as usize);
            let wanted = if is_endless && !exists {
                (crate::hash::child(0, anchor.len() as u64) % 3) as u32
            } else {
                wanted
            };
            options.sort_by_key(|(index, _)| {
                std::cmp::Reverse((index + count - wanted as usize % count) % count)
            });
            stack.drain(..if is_endless { stack.len().saturating_sub(MAX_BACKTRACK) } else { stack.len() });
            stack.extend(options.drain(..).map(|option| (anchor.len(), option)));
            let Some((length, (index, child))) = stack.pop_back() else {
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
