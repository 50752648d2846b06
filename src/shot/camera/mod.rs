//! The camera: which part of the figure is in the picture.
//!
//! A `View` is stored relative to an *anchor*, a branch named by its path of child indexes from the trunk. The anchor
//! is a floating origin, which keeps coordinates near 1 at any zoom. `descent`, `anchor` (2D) and `approach` (3D)
//! convert to and from its space. `fit` (2D) and `hull` (3D) frame a whole figure, `dive` and `aim` steer a zoom, and
//! `eye` and `standpoint` orient the 3D camera.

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

/// The point that the camera looks at, and the height of the picture there, as in a scene's `[camera]` table.
///
/// Both are in anchor space: the origin is the anchor's base, and the scale gives the anchor the trunk's size.
#[derive(Clone, Debug, PartialEq)]
pub struct View {
    /// Child indexes from the trunk to the anchor. If the path is empty, anchor space is scene space.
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

    /// The view that frames `bounds` with a margin, in a picture of `size` pixels whose lines are `pen_px` wide.
    pub fn fitted(bounds: &Bounds, size: UVec2, pen_px: f64) -> Self {
        const FILL_FRACTION: f64 = 0.92;
        let usable_px = (size.as_dvec2() * FILL_FRACTION - pen_px).max(size.as_dvec2() / 2.0);
        let height = (bounds.size() / usable_px).max_element() * f64::from(size.y);
        Self { anchor: Arc::default(), center: bounds.low.midpoint(bounds.high), z: 0.0, height }
    }

    /// The view that the scene's `camera` sets, with unset values taken from `fitted`.
    pub fn of(camera: &Camera, fitted: &Self) -> Self {
        let center = DVec2::from([0, 1].map(|axis| camera.center[axis].unwrap_or(fitted.center[axis])));
        let z = camera.center[2].unwrap_or(if camera.center[0].is_some() { 0.0 } else { fitted.z });
        Self { anchor: camera.anchor.clone(), center, z, height: camera.height.unwrap_or(fitted.height) }
    }

    /// The natural logarithm of the view's height in scene units. Fails if the anchor names a missing child.
    pub fn log_height(&self, plan: &Plan) -> Result<f64> {
        Ok(self.height.ln() + follow_path(plan, &self.anchor)?.1)
    }
}

/// Returns the rule at the end of `path`, and the logarithm of that branch's rest size relative to the root's.
fn follow_path(plan: &Plan, path: &[u32]) -> Result<(u32, f64)> {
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
