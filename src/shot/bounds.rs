//! A 2D axis-aligned bounding box.

use glam::DVec2;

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

    /// Expands the box to hold a disc. A disc that is not finite is ignored.
    pub fn include(&mut self, center: DVec2, radius: f64) {
        if center.is_finite() && radius.is_finite() {
            (self.low, self.high) = (self.low.min(center - radius), self.high.max(center + radius));
        }
    }

    pub fn size(&self) -> DVec2 {
        (self.high - self.low).max(DVec2::ZERO)
    }

    /// Whether a disc intersects the box.
    #[inline]
    pub fn touches(&self, center: DVec2, radius: f64) -> bool {
        center.max(self.low).min(self.high).distance_squared(center) <= radius * radius
    }

    /// Whether two boxes overlap or touch.
    pub fn meets(&self, other: &Self) -> bool {
        self.low.cmple(other.high).all() && other.low.cmple(self.high).all()
    }
}
