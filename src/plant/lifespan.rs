//! How the parts of a skeleton vary with its age.

use glam::Vec3;

/// The ages at which a part starts to grow, reaches full size and disappears, in the unit of `Skeleton::age`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lifespan {
    pub born: f32,
    pub grown: f32,
    pub died: f32,
}

impl Lifespan {
    /// A part that is present and fully grown at every age.
    pub const ALWAYS: Self = Self { born: f32::MIN, grown: f32::MIN, died: f32::INFINITY };
}

/// How one end of a piece or twig changes during a year of growth. The skeleton stores each part at its position at the
/// end of the year, and at its largest size.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    /// Offset from the stored position to the position at the start of the year.
    pub shift: Vec3,
    /// Factors on the stored radius, or on a cluster's leaf area, at the start and at the end of the year.
    pub scales: [f32; 2],
}
