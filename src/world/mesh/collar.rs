//! Branch collars: the swelling where a living tree's limb leaves its parent, as a radius multiplier with a cubic
//! falloff along the limb. The swelling lies mostly on the limb's underside, so that the limb sweeps out of its parent.

use glam::Vec3;

use crate::plant::skeleton::Skeleton;

/// The most by which a limb is widened at its parent's surface, as a fraction of its radius.
const MAX_SWELLING: f32 = 0.75;
/// Length over which the swelling dies away, in radii of the limb.
const LENGTH_RADII: f32 = 4.0;
/// The collar's centre lies toward its parent's base by this multiple of its swelling.
const SWEEP: f32 = 1.35;
/// A limb with a smaller radius has no collar.
const THINNEST_CM: f32 = 1.0;

/// A collar, measured from the base of one piece of wood. It may extend over several consecutive pieces.
#[derive(Clone, Copy, Default)]
pub struct Collar {
    /// Distance from the parent's surface to the piece's base, in collar lengths. Negative inside the parent.
    start: f32,
    length: f32,
    swelling: f32,
    /// The offset of the limb's centre at the parent's surface.
    sweep: Vec3,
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
                sweep: -parent_axis.as_vec3() * SWEEP * swelling * radius,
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

    /// From 1 at the parent's surface and within it, to 0 at the collar's end.
    fn weight(self, distance: f32) -> f32 {
        (1.0 - (self.start + distance / self.length).clamp(0.0, 1.0)).powi(3)
    }

    /// The radius multiplier at `distance` from the piece's base.
    pub fn factor(self, distance: f32) -> f32 {
        1.0 + self.swelling * self.weight(distance)
    }

    /// The offset of the limb's centre at `distance` from the piece's base, and its derivative by that distance.
    pub fn offset(self, distance: f32) -> (Vec3, Vec3) {
        let step = 0.1 * self.length;
        let slope = (self.weight(distance + step) - self.weight(distance - step)) / (2.0 * step);
        (self.sweep * self.weight(distance), self.sweep * slope)
    }
}
