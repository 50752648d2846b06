//! From a scene and a moment to the instances that the GPU draws.
//!
//! Pixel space here has y up, like scene space, and its origin at a tile's bottom left.

pub mod anchor;
pub mod backdrop;
mod batch;
pub mod camera;
pub mod chaos;
pub mod clip;
pub mod fit;
pub mod instances;
pub mod stage;
pub mod walk;

use std::sync::Arc;

use glam::{DVec2, UVec2};

use crate::color::Gradient;
use crate::figure::foliage::LeafShape;
use crate::figure::stencil::Droplet;
use backdrop::Backdrop;
use chaos::Chaos;
use instances::Instances;

/// A part of a picture, in pixels from its top left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Region {
    pub corner: UVec2,
    pub size: UVec2,
}

impl Region {
    pub fn whole(size: UVec2) -> Self {
        Self { corner: UVec2::ZERO, size }
    }

    /// Where the middle of a picture of `size` lies in this region's pixel space.
    pub fn middle_of(self, size: UVec2) -> DVec2 {
        let left_and_bottom = UVec2::new(self.corner.x, size.y - self.corner.y - self.size.y);
        size.as_dvec2() / 2.0 - left_and_bottom.as_dvec2()
    }
}

/// All that is needed to draw one region. It is filled again for each frame and keeps its memory.
#[derive(Debug, Default)]
pub struct Frame {
    pub region: Region,
    pub backdrop: Backdrop,
    pub gradient: Gradient,
    pub instances: Instances,
    /// How many of the leaves lie behind the wood.
    pub back_leaves: usize,
    pub leaf_shape: LeafShape,
    /// Limbs are one translucent body, so their overlaps must not darken.
    pub is_glassy: bool,
    /// The opacity of ink where it is thickest.
    pub ink_opacity: f32,
    /// All ink takes its colour from the gradient, so a pixel needs only one word.
    pub is_ink_toned: bool,
    pub drops: Arc<Vec<Droplet>>,
    /// Rectangles that hold all the ink: left, bottom, right, top.
    pub inked: Vec<[f32; 4]>,
    pub chaos: Option<Chaos>,
    /// The budget ran out, and something visible is missing.
    pub is_cut_short: bool,
}
