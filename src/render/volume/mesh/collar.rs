//! The collar in which a living tree's limb swells into the one that bears it.

use crate::plant::skeleton::Skeleton;

/// Where it leaves its bearer, a limb is wider by up to this share, which is gone so many radii on.
const SWELLING: (f32, f32) = (0.75, 3.0);
/// A thinner limb has none.
const THINNEST_CM: f32 = 1.0;

#[derive(Clone, Copy, Default)]
pub struct Collar {
    /// How far the piece's base is past the bearer's surface, over the collar's length.
    start: f32,
    length: f32,
    swelling: f32,
}

impl Collar {
    /// Of a piece that branches off.
    pub fn at_fork(skeleton: &Skeleton, index: usize) -> Option<Self> {
        let piece = &skeleton.wood[index];
        let (bearer, own) = (&skeleton.wood[piece.parent? as usize], piece.radii[0] as f32);
        (skeleton.is_living && own > THINNEST_CM).then(|| {
            let [way, along] = [piece, bearer].map(|piece| piece.curve.chord().normalize_or_zero());
            let (radius, length) = (bearer.radius(piece.at.into()) as f32, SWELLING.1 * own);
            let swelling = (radius / own - 1.0).clamp(0.0, SWELLING.0) * (own / THINNEST_CM - 1.0).min(1.0);
            Self {
                start: -0.92 * radius / (way.cross(along).length() as f32).max(0.55) / length,
                length,
                swelling,
            }
        })
    }

    /// What is left of it so far on.
    pub fn after(self, distance: f32) -> Option<Self> {
        Some(Self { start: self.start + distance / self.length, ..self }).filter(|rest| rest.start < 1.0)
    }

    /// The rings that a piece of this length needs to show it.
    pub fn rings(self, length: f32) -> f32 {
        if self.start + length / self.length > 0.0 {
            (3.5 * length / self.length).ceil().min(8.0)
        } else {
            1.0
        }
    }

    /// What the radius is multiplied by, so far along the piece.
    pub fn factor(self, distance: f32) -> f32 {
        1.0 + self.swelling * (1.0 - (self.start + distance / self.length).clamp(0.0, 1.0)).powi(3)
    }
}
