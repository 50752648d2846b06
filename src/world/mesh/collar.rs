//! Branch collars: the swelling where a living tree's limb leaves its parent, as a radius multiplier with a cubic
//! falloff along the limb.

use crate::plant::skeleton::Skeleton;

/// The most by which a limb is widened at its parent's surface, as a fraction of its radius.
const MAX_SWELLING: f32 = 0.75;
/// Length over which the swelling dies away, in radii of the limb.
const LENGTH_RADII: f32 = 3.0;
/// A limb with a smaller radius has no collar.
const THINNEST_CM: f32 = 1.0;

/// A collar, measured from the base of one piece of wood. It may extend over several consecutive pieces.
#[derive(Clone, Copy, Default)]
pub struct Collar {
    /// Distance from the parent's surface to the piece's base, in collar lengths. Negative inside the parent.
    start: f32,
    length: f32,
    swelling: f32,
}

impl Collar {
    /// The collar of the piece at `index`, which branches off its parent. `None` for a root piece, a thin piece, or a
    /// skeleton without real-world radii.
    pub fn at_fork(skeleton: &Skeleton, index: usize) -> Option<Self> {
        let piece = &skeleton.wood[index];
        let (parent, radius) = (&skeleton.wood[piece.parent? as usize], piece.radii[0] as f32);
        let thinnest = THINNEST_CM * skeleton.detailing.units_per_cm?;
        (radius > thinnest).then(|| {
            let [axis, parent_axis] = [piece, parent].map(|piece| piece.curve.chord().normalize_or_zero());
            let (parent_radius, length) = (parent.radius(piece.at.into()) as f32, LENGTH_RADII * radius);
            let swelling =
                (parent_radius / radius - 1.0).clamp(0.0, MAX_SWELLING) * (radius / thinnest - 1.0).min(1.0);
            Self {
                start: -0.92 * parent_radius / (axis.cross(parent_axis).length() as f32).max(0.55) / length,
                length,
                swelling,
            }
        })
    }

    /// The rest of the collar for a piece that starts `distance` further along the limb, or `None` past its end.
    pub fn after(self, distance: f32) -> Option<Self> {
        Some(Self { start: self.start + distance / self.length, ..self }).filter(|rest| rest.start < 1.0)
    }

    /// The number of segments that a piece of this length needs to resolve the collar.
    pub fn rings(self, length: f32) -> f32 {
        if self.start + length / self.length > 0.0 {
            (3.5 * length / self.length).ceil().min(8.0)
        } else {
            1.0
        }
    }

    /// The radius multiplier at `distance` from the piece's base.
    pub fn factor(self, distance: f32) -> f32 {
        1.0 + self.swelling * (1.0 - (self.start + distance / self.length).clamp(0.0, 1.0)).powi(3)
    }
}
