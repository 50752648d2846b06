//! A part of a picture.

use glam::{DVec2, UVec2};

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
