//! A rectangle of a picture, such as the tile that one frame draws.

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

    /// The indexes of all the rows that this meets, in a row-major array whose rows have `width` elements.
    pub fn rows_in(self, width: u32) -> std::ops::Range<u32> {
        self.corner.y * width..(self.corner.y + self.size.y) * width
    }

    /// The least rectangle that holds both.
    pub fn union(self, other: Self) -> Self {
        let corner = self.corner.min(other.corner);
        Self { corner, size: (self.corner + self.size).max(other.corner + other.size) - corner }
    }

    /// The centre of a picture of `size` in this region's pixel space, whose origin is at its bottom left with y up.
    pub fn middle_of(self, size: UVec2) -> DVec2 {
        let left_and_bottom = UVec2::new(self.corner.x, size.y - self.corner.y - self.size.y);
        size.as_dvec2() / 2.0 - left_and_bottom.as_dvec2()
    }
}
