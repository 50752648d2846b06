//! Which part of the figure is in the picture.

pub mod aim;
pub mod anchor;
pub mod approach;
pub mod descent;
pub mod dive;
pub mod eye;
pub mod fit;
pub mod hull;
pub mod standpoint;

use std::sync::Arc;

use glam::{DVec2, DVec3, UVec2};

use super::bounds::Bounds;
use crate::error::{Error, Result};
use crate::rules::plan::Plan;
use crate::scene::settings::Camera;

/// As `[camera]` has it: measured from the anchor's base, in units that shrink with the anchor.
#[derive(Clone, Debug, PartialEq)]
pub struct View {
    pub anchor: Arc<[u32]>,
    pub center: DVec2,
    /// The centre's third coordinate, for a figure with volume.
    pub z: f64,
    pub height: f64,
}

impl View {
    pub fn at(anchor: Arc<[u32]>, point: DVec3, height: f64) -> Self {
        Self { anchor, center: point.truncate(), z: point.z, height }
    }

    pub fn point(&self) -> DVec3 {
        self.center.extend(self.z)
    }

    /// All of `bounds`, with a margin.
    pub fn fitted(bounds: &Bounds, size: UVec2, pen_px: f64) -> Self {
        const FILLED: f64 = 0.92;
        let room = (size.as_dvec2() * FILLED - pen_px).max(size.as_dvec2() / 2.0);
        let height = (bounds.size() / room).max_element() * f64::from(size.y);
        Self { anchor: Arc::default(), center: bounds.low.midpoint(bounds.high), z: 0.0, height }
    }

    /// The scene's own camera, where `fitted` supplies what it leaves out.
    pub fn of(camera: &Camera, fitted: &Self) -> Self {
        let center = DVec2::from([0, 1].map(|axis| camera.center[axis].unwrap_or(fitted.center[axis])));
        let z = camera.center[2].unwrap_or(if camera.center[0].is_some() { 0.0 } else { fitted.z });
        Self { anchor: camera.anchor.clone(), center, z, height: camera.height.unwrap_or(fitted.height) }
    }

    /// The logarithm of the view's height in scene units.
    pub fn log_height(&self, plan: &Plan) -> Result<f64> {
        Ok(self.height.ln() + follow(plan, &self.anchor)?.1)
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
