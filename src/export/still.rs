//! How one frame is to be written.

use glam::UVec2;

use super::model::Modelling;
use super::plot::Plotting;

#[derive(Clone, Debug, Default)]
pub struct Still {
    pub size: UVec2,
    pub dpi: Option<f64>,
    /// JPEG quality, from 1 to 100.
    pub quality: Option<u8>,
    /// In SVG: lines and no fills, for a pen or a laser.
    pub plotting: Option<Plotting>,
    pub modelling: Modelling,
    pub printing: super::stl::Printing,
}
