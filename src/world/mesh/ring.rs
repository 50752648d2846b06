//! The cross-sections between which wood is tessellated.

use glam::Vec3;

use crate::color::Color;

/// What covers the wood at a ring.
#[derive(Clone, Copy, Default)]
pub enum Surface {
    /// Bark, which ends in splinters on the cap of a broken limb.
    #[default]
    Bark,
    /// The smooth bark that grows over a cut.
    Callus,
    /// The face of a cut, at this many annual rings from the pith.
    EndGrain(u16),
}

impl Surface {
    /// Must match `SURFACE_CALLUS` and `SURFACE_PITH` in `shaders/volume/lib/wounds.wgsl`.
    pub fn code(self) -> u8 {
        match self {
            Self::Bark => 0,
            Self::Callus => 1,
            Self::EndGrain(rings) => u8::try_from(rings + 2).unwrap_or(u8::MAX),
        }
    }
}

/// A circular cross-section of a limb.
#[derive(Clone, Copy, Default)]
pub struct Ring {
    pub point: Vec3,
    pub radius: f32,
    pub tangent: Vec3,
    /// Unit vector from the axis to the seam of the bark pattern.
    pub seam: Vec3,
    /// Sine of the angle by which the surface normal tilts toward the tip.
    pub slope: f32,
    /// How far the root buttresses stand out, in radii.
    pub roots: f32,
    /// Bark texture coordinate along the limb, in radii.
    pub grain: f32,
    /// An integer from 0 to 3. The thinner a living limb is at its base, the higher this is and the fewer bark ridges
    /// go around the limb.
    pub slenderness: f32,
    /// Position along the piece, from 0 at its base to 1 at its tip.
    pub share: f32,
    /// The width of the cavity in a veteran's trunk, from 0 to 1.
    pub hollow: f32,
    pub surface: Surface,
    /// Replaces the colour of the piece.
    pub color: Option<Color>,
}
