//! The dive that a scene's own camera makes.

use glam::DVec2;

use super::{View, follow};
use crate::error::{Error, Result};
use crate::figure::pose::Pose;
use crate::scene::param::MAX_DEPTH;
use crate::scene::settings::Settings;

/// A dive's anchor is kept this much smaller than the view, so that changing it moves nothing.
const DIVE_ANCHOR_SHARE: f64 = 1e-6;

/// The logarithm of the zoom that the dive has reached. It starts when growth ends, and gathers speed over
/// its first second.
pub fn log_zoom(settings: &Settings, seconds: f64) -> f64 {
    let since = (seconds - settings.growth.seconds).max(0.0);
    (since - 1.0 + (-since).exp()) * settings.camera.dive * std::f64::consts::LN_2
}

impl View {
    /// The view after closing in by e^`log_zoom` on the point to which `path`, repeated, leads. That
    /// point drifts to the middle.
    pub fn dived(&self, pose: &Pose, seed: u64, path: &[u32], log_zoom: f64) -> Result<Self> {
        let plan = pose.plan;
        let mut rule = follow(plan, &self.anchor)?.0;
        let (mut anchor, mut shrinkage) = (self.anchor.to_vec(), 0.0);
        let enough = (DIVE_ANCHOR_SHARE * self.height / plan.root_size).ln() - log_zoom;
        for index in path.iter().cycle() {
            let children = &plan.rule(rule).children;
            if shrinkage <= enough || children.is_empty() {
                break;
            }
            if anchor.len() >= MAX_DEPTH {
                return Err(Error::new(format!(
                    "by this time camera.dive needs an anchor of more than {MAX_DEPTH} steps. Choose an earlier \
                     time, a slower dive, or a camera.dive_path that shrinks"
                )));
            }
            let child = &children[*index as usize % children.len()];
            anchor.push(*index % children.len() as u32);
            (rule, shrinkage) = (child.rule, shrinkage + child.log_scale);
        }
        let target = Self { anchor: anchor.into(), center: DVec2::ZERO, height: 1.0 };
        let descents = target.descents(pose, seed);
        let deeper = descents.iter().skip(self.anchor.len());
        let log_factor = deeper.map(|descent| descent.zoom.ln()).sum::<f64>() - log_zoom;
        let offset = self.center - target.shortened(&descents, self.anchor.len()).center;
        Ok(Self {
            anchor: target.anchor[..descents.len()].into(),
            center: offset * (log_factor - 0.6 * log_zoom).exp(),
            height: (self.height * log_factor.exp()).max(1e-300),
        })
    }
}
