//! The dive that a scene's own camera makes.

use glam::{DMat2, DVec2};

use super::View;
use crate::error::{Error, Result};
use crate::figure::pose::Pose;
use crate::figure::{Figure, pose::node::Node};
use crate::scene::param::MAX_DEPTH;
use crate::scene::settings::Settings;

/// A dive's anchor is kept this much smaller than the view, so that changing it moves nothing.
const DIVE_ANCHOR_SHARE: f64 = 1e-6;

/// A dive rests when the last twig is this share of the view's height.
const LAST_TWIG_SHARE: f64 = 0.25;

/// The logarithm of the zoom that the dive has reached. It starts when growth ends, and gathers speed over
/// its first second.
pub fn log_zoom(settings: &Settings, seconds: f64) -> f64 {
    let since = (seconds - settings.growth.seconds).max(0.0);
    (since - 1.0 + (-since).exp()) * settings.camera.dive * std::f64::consts::LN_2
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
    /// takes the next one that is there.
    pub fn new(figure: &Figure, seed: u64, view: &View, path: &[u32], log_zoom: f64) -> Result<Self> {
        let pose = Pose::at_rest(&figure.plan, &figure.tiers);
        // Only what exists matters here, and not where it is.
        let unplaced = |node: Node| Node { origin: DVec2::ZERO, linear: DMat2::IDENTITY, size: 1.0, ..node };
        let step = |node: Node, index: &u32| pose.child(&node, *index as usize).map_or(node, unplaced);
        let start = view.anchor.iter().fold(unplaced(pose.root(seed)), step);
        let (mut anchor, mut node) = (view.anchor.to_vec(), start);
        let log_share = (view.height / figure.plan.root_size).ln();
        for index in path.iter().cycle() {
            let shrinkage = node.log_size - start.log_size;
            if shrinkage <= DIVE_ANCHOR_SHARE.ln() + log_share - log_zoom {
                break;
            }
            if anchor.len() >= MAX_DEPTH {
                return Err(Error::new(format!(
                    "by this time camera.dive needs an anchor of more than {MAX_DEPTH} steps. Choose an earlier \
                     time, a slower dive, or a camera.dive_path that shrinks"
                )));
            }
            let (count, mut next) =
                (figure.plan.rule(node.rule).children.len(), None::<(usize, usize, Node)>);
            pose.children(&node, |other, child| {
                let distance = (other + count - *index as usize % count) % count;
                if next.is_none_or(|(nearest, ..)| distance < nearest) {
                    next = Some((distance, other, unplaced(*child)));
                }
            });
            let Some((_, index, child)) = next else {
                let last = (log_share - shrinkage + LAST_TWIG_SHARE.ln()).max(0.0);
                let braking = last.min(1.0);
                let beyond = log_zoom - (last - braking);
                let log_zoom =
                    if beyond > 0.0 { last - braking * (-beyond / braking).exp() } else { log_zoom };
                return Ok(Self { anchor, log_zoom, is_ending: beyond > 0.0 });
            };
            anchor.push(index as u32);
            node = child;
        }
        Ok(Self { anchor, log_zoom, is_ending: false })
    }

    /// The view that has closed in from `start` on the end of the course. That point drifts to the middle.
    pub fn view(&self, start: &View, pose: &Pose, seed: u64) -> View {
        let target = View { anchor: self.anchor[..].into(), center: DVec2::ZERO, height: 1.0 };
        let descents = target.descents(pose, seed);
        let deeper = descents.iter().skip(start.anchor.len());
        let log_factor = deeper.map(|descent| descent.zoom.ln()).sum::<f64>() - self.log_zoom;
        let offset = start.center - target.shortened(&descents, start.anchor.len()).center;
        View {
            anchor: target.anchor[..descents.len()].into(),
            center: offset * (log_factor - 0.6 * self.log_zoom).exp(),
            height: (start.height * log_factor.exp()).max(1e-300),
        }
    }
}
