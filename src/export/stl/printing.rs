//! The size and the detail that the user asks of a 3D print.

/// The default limit on triangles. At 50 bytes each, the file stays under 50 MB.
const USUAL_TRIANGLES: u32 = 900_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Printing {
    /// The height of the print, including its base.
    pub height_mm: f64,
    pub min_width_mm: f64,
    pub triangles: u32,
}

impl Default for Printing {
    fn default() -> Self {
        Self { height_mm: 120.0, min_width_mm: 1.0, triangles: USUAL_TRIANGLES }
    }
}
