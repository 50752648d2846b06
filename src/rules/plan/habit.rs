//! Shapes the crown of a recursive tree in 3D, by tropisms that bend each limb and an ellipsoidal envelope that
//! confines it.

use std::f64::consts::PI;

use glam::{DQuat, DVec3};

use super::form::Form;
use crate::motion::smoothstep;
use crate::scene::settings::Bark;

/// The growth habit of a tree with volume. Angles are in radians, and heights are in root sizes.
#[derive(Clone, Debug, Default)]
pub struct Habit {
    pub roll_jitter: f64,
    pub outward: f64,
    pub flatten: f64,
    pub upright: f64,
    pub gnarl: f64,
    /// The radius and the top of the dome that holds the crown. Either may be infinite.
    pub crown: [f64; 2],
    pub hollow: f64,
    /// The height that limbs turn aside from, or 0 for none.
    pub ceiling: f64,
    pub clearance: f64,
    /// Whether the tree stands on ground, which nothing may go under.
    pub is_grounded: bool,
    /// The height of the point from which the crown spreads.
    pub heart: f64,
    pub bark: Bark,
    pub roots: f64,
}

/// A limb as it leaves its parent, in a tree whose root has size 1.
pub struct Shoot {
    pub place: DVec3,
    pub direction: DVec3,
    pub log_size: f64,
    pub length: f64,
    pub is_stem: bool,
}

impl Habit {
    /// The bend of a shoot under all tropisms, as a rotation vector: the axis times the angle in radians.
    pub fn bend(&self, form: &Form, shoot: &Shoot) -> DVec3 {
        let Shoot { place, direction, length, .. } = *shoot;
        let lift = direction.cross(DVec3::Y);
        if shoot.is_stem && self.upright > 0.0 {
            return lift * (f64::from(form.pull) + 1.5 * self.upright);
        }
        let mut rise = f64::from(form.pull) - self.flatten * direction.y;
        let reach = place.y + direction.y * length;
        if self.ceiling > 0.0 {
            // A limb that would pass the ceiling turns aside by what it takes to end there.
            let room = ((self.ceiling - place.y) / (2.2 * length)).clamp(-0.25, 1.0);
            let excess = (direction.y.clamp(-1.0, 1.0).asin() - room.asin()).max(0.0);
            rise -= 1.5 * excess / lift.length().max(0.05);
        }
        if self.clearance > 0.0 {
            let nearness = smoothstep(1.0, 0.0, ((reach - self.clearance) / length) as f32);
            rise += 1.4 * f64::from(nearness) * (0.15 - direction.y).max(0.0);
        }
        let mut bend = lift * rise;
        if self.outward != 0.0 {
            bend += direction.cross((place - DVec3::Y * self.heart).normalize_or_zero()) * self.outward;
        }
        if form.droop != 0.0 {
            let hanging = (form.droop * smoothstep(0.5, 2.0, -shoot.log_size as f32)).min(1.0);
            let heading = direction.y.clamp(-1.0, 1.0).acos();
            bend -= lift.normalize_or_zero() * f64::from(hanging) * (PI - heading) * (3.0 * heading).min(1.0);
        }
        bend
    }

    /// The fraction of its size that a limb keeps so as to stay in the dome, if its subtree would reach as far as
    /// `reach`.
    pub fn confinement(&self, place: DVec3, direction: DVec3, reach: f64) -> f64 {
        const LEAST: f64 = 0.4;
        let [radius, top] = self.crown;
        if radius.min(top).is_infinite() {
            return 1.0;
        }
        let (start, way) = self.in_dome(place, direction);
        let (square, lean) = (way.length_squared().max(1e-30), start.dot(way));
        let room = ((lean * lean + square * (1.0 - start.length_squared())).max(0.0).sqrt() - lean) / square;
        (room / reach).clamp(LEAST, 1.0)
    }

    /// Whether a limb's subtree, which reaches as far as `reach`, stays within the hollow of the crown.
    pub fn is_smothered(&self, place: DVec3, direction: DVec3, reach: f64) -> bool {
        if self.ceiling > 0.0 {
            return place.y + (direction.y + 0.3) * reach < self.hollow * self.ceiling;
        }
        self.hollow > 0.0 && self.crown[0].min(self.crown[1]).is_finite() && {
            let (start, way) = self.in_dome(place, direction);
            // The hollow is open below.
            let end = start + way * reach;
            end.with_y(end.y.max(0.0)).length() + 0.3 * way.length() * reach < self.hollow
        }
    }

    /// A position and a direction in the space where the dome is the unit ball. The dome is widest a third of the way
    /// up.
    fn in_dome(&self, place: DVec3, direction: DVec3) -> (DVec3, DVec3) {
        let [radius, top] = self.crown;
        let middle = if top.is_finite() { self.clearance + (top - self.clearance) / 3.0 } else { 0.0 };
        let axes = DVec3::new(radius, (top - middle).max(1e-9), radius);
        ((place - DVec3::Y * middle) / axes, direction / axes)
    }

    /// Rolls a limb's frame so that children with no roll of their own spread sideways, as a spray does.
    pub fn levelled(&self, frame: DQuat) -> DQuat {
        if self.flatten == 0.0 {
            return frame;
        }
        let up = frame.inverse() * DVec3::Y;
        frame * DQuat::from_rotation_y(up.x.atan2(up.z))
    }
}
