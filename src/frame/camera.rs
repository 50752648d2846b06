//! Which part of the figure is in the picture.

use std::sync::Arc;

use glam::{DVec2, UVec2};

use crate::error::{Error, Result};
use crate::figure::node::Node;
use crate::figure::plan::Plan;
use crate::figure::pose::Pose;
use crate::scene::param::MAX_DEPTH;
use crate::scene::values::Values;

/// A dive's anchor is kept this much smaller than the view, so that changing it moves nothing.
const DIVE_ANCHOR_SHARE: f64 = 1e-6;

/// As `[camera]` has it: measured from the anchor's base, in units that shrink with the anchor.
#[derive(Clone, Debug, PartialEq)]
pub struct View {
    pub anchor: Arc<[u32]>,
    pub center: DVec2,
    pub height: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub low: DVec2,
    pub high: DVec2,
}

impl Bounds {
    pub const EMPTY: Self = Self { low: DVec2::INFINITY, high: DVec2::NEG_INFINITY };

    pub fn around(points: &[DVec2], margin: f64) -> Self {
        let mut bounds = Self::EMPTY;
        for point in points {
            bounds.include(*point, margin);
        }
        bounds
    }

    pub fn include(&mut self, center: DVec2, radius: f64) {
        if center.is_finite() && radius.is_finite() {
            (self.low, self.high) = (self.low.min(center - radius), self.high.max(center + radius));
        }
    }

    pub fn size(&self) -> DVec2 {
        (self.high - self.low).max(DVec2::ZERO)
    }

    /// Whether a disc reaches into the box.
    #[inline]
    pub fn touches(&self, center: DVec2, radius: f64) -> bool {
        center.max(self.low).min(self.high).distance_squared(center) <= radius * radius
    }

    pub fn meets(&self, other: &Self) -> bool {
        self.low.cmple(other.high).all() && other.low.cmple(self.high).all()
    }
}

/// From one anchor's space to the next one's.
#[derive(Clone, Copy)]
pub struct Descent {
    pub shift: DVec2,
    pub zoom: f64,
}

impl View {
    /// All of `bounds`, with a margin.
    pub fn fitted(bounds: &Bounds, size: UVec2, pen_px: f64) -> Self {
        const FILLED: f64 = 0.92;
        let room = (size.as_dvec2() * FILLED - pen_px).max(size.as_dvec2() / 2.0);
        let height = (bounds.size() / room).max_element() * f64::from(size.y);
        Self { anchor: Arc::default(), center: bounds.low.midpoint(bounds.high), height }
    }

    /// The scene's own camera, where `fitted` supplies what it leaves out.
    pub fn of(values: &Values, fitted: &Self) -> Self {
        let anchor = values.path("camera.anchor");
        let center =
            |axis: usize| values.optional(&format!("camera.center.{axis}")).unwrap_or(fitted.center[axis]);
        let height = values.optional("camera.height").unwrap_or(fitted.height);
        Self { anchor, center: DVec2::new(center(0), center(1)), height }
    }

    /// The logarithm of the view's height in scene units.
    pub fn log_height(&self, plan: &Plan) -> Result<f64> {
        Ok(self.height.ln() + follow(plan, &self.anchor)?.1)
    }

    /// The steps from scene space to the anchor's. They end early at a branch of no size.
    pub fn descents(&self, pose: &Pose, seed: u64) -> Vec<Descent> {
        let step = |node: &mut Node, index: &u32| {
            let child = pose.child(node, *index as usize).filter(|child| child.size > 1e-200)?;
            let descent = Descent { shift: child.origin, zoom: pose.plan.root_size / child.size };
            *node = child.reframed(descent.shift, descent.zoom);
            Some(descent)
        };
        self.anchor.iter().scan(pose.root(seed), step).collect()
    }

    /// The same view in scene units.
    pub fn unanchored(&self, pose: &Pose, seed: u64) -> Self {
        self.shortened(&self.descents(pose, seed), 0)
    }

    /// The same view from an anchor of only `steps` steps.
    fn shortened(&self, descents: &[Descent], steps: usize) -> Self {
        let (mut center, mut height) = (self.center, self.height);
        for descent in descents.iter().skip(steps).rev() {
            (center, height) = (descent.shift + center / descent.zoom, height / descent.zoom);
        }
        Self { anchor: self.anchor[..steps].into(), center, height }
    }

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

/// The rule at the end of a path, and the logarithm of its size at rest over the root's.
fn follow(plan: &Plan, path: &[u32]) -> Result<(u32, f64)> {
    path.iter().enumerate().try_fold((0, 0.0), |(rule, log_size), (step, index)| {
        let children = &plan.rule(rule).children;
        let child = children.get(*index as usize).ok_or_else(|| {
            let count = children.len();
            Error::new(format!(
                "camera.anchor, step {}: there is no child {index}; that branch has {count}, counted from 0",
                step + 1
            ))
        })?;
        Ok((child.rule, log_size + child.log_scale))
    })
}
