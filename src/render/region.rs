//! The rectangle of a picture that one frame draws, for tiled rendering.

use glam::{DVec2, UVec2};

/// A rectangle in pixels. `corner` is its top left, measured from the picture's top left with y down.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Region {
    pub corner: UVec2,
    pub size: UVec2,
}

impl Region {
    pub fn whole(size: UVec2) -> Self {
        Self { corner: UVec2::ZERO, size }
    }

    /// The centre of a picture of `size` in this region's pixel space, whose origin is at its bottom left with y up.
    pub fn middle_of(self, size: UVec2) -> DVec2 {
        let left_and_bottom = UVec2::new(self.corner.x, size.y - self.corner.y - self.size.y);
        size.as_dvec2() / 2.0 - left_and_bottom.as_dvec2()
    }
}
