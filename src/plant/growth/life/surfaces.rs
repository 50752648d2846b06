//! What its age and its wounds have made of the surface of a simulated tree's wood: green shoots, buds, healing cuts, and a
//! veteran's flutes and hollow. None of it changes how the tree grows. Lengths are in centimetres.

use super::maths::random_unit;
use super::stages;
use super::tree::{GrowthMoment, Shoot, Tree, Wound};
use crate::color::{Color, Fill, Gradient};
use crate::hash::Purpose;
use crate::motion::smoothstep;
use crate::plant::skeleton::{Detailing, End, Piece, SawCut, Veteran};

/// The new shoots of a tree are less green the taller it is, and from this height not at all.
const SOFT_TREE_CM: f32 = 400.0;
/// A sapling's shoot has this colour until it ripens, between these ages.
const GREEN_SHOOT: Color = Color::new(0.5, 0.55, 0.24, 1.0);
const RIPENING_YEARS: [f32; 2] = [0.7, 1.15];
/// See `Detailing::shortest_spur`. A sapling's leaves sit close on its twigs, and leave little more than a bud.
const SHORTEST_SPUR: f32 = 0.12;
/// A trunk's cavity opens up to this far to either side of its front.
const MAX_SEAM_RADIANS: f32 = 1.2;
/// Callus grows inward over a cut by this much in a year, and the face turns grey in so many years.
const CALLUS_CM_PER_YEAR: f32 = 1.1;
const WEATHERING_YEARS: f32 = 6.0;
/// The trunk's radii over which it becomes stout enough to flute and to hollow.
const VETERAN_TRUNK_CM: [f32; 2] = [12.0, 30.0];

impl Tree {
    /// From 1 for the soft shoot of a seedling to 0 for wood that has its bark.
    fn greenness(&self, shoot: &Shoot, moment: GrowthMoment) -> f32 {
        let years = f32::from(moment.year - shoot.born) + moment.share;
        if years > RIPENING_YEARS[1] || !self.seedling.traits.model.unfolds {
            return 0.0;
        }
        smoothstep(RIPENING_YEARS[1], RIPENING_YEARS[0], years)
            * (1.0 - self.height_in(shoot.born) / SOFT_TREE_CM).max(0.0)
    }

    /// Turns the colours of a sapling's newest shoots toward green.
    pub fn soften(&self, piece: &mut Piece, gradient: &Gradient, moment: GrowthMoment) {
        let greenness = self.greenness(&self.shoots[piece.id as usize], moment);
        if greenness > 0.0 {
            piece.fills =
                piece.fills.map(|fill| Fill::Color(fill.color(gradient).lerp(GREEN_SHOOT, greenness)));
        }
    }

    /// How a shoot ends, if no other continues it. `wound` is its latest.
    pub fn ending(&self, shoot: &Shoot, wound: Option<&Wound>, moment: GrowthMoment) -> End {
        let Some(wound) = wound else {
            let has_bud = self.seedling.traits.model.unfolds && shoot.died > moment.year;
            return if has_bud { End::Bud } else { End::Plain };
        };
        let years = f32::from(moment.year - wound.year) + if moment.is_yearly { 0.0 } else { moment.share };
        End::Sawn(SawCut {
            radius: wound.radius,
            rings: wound.year - shoot.born,
            open_radius: (wound.radius - CALLUS_CM_PER_YEAR * years).max(0.0),
            weathering: (years / WEATHERING_YEARS).min(1.0),
        })
    }

    pub fn detailing(&self) -> Detailing {
        if !self.seedling.traits.model.unfolds {
            return Detailing::NATURAL;
        }
        let seam_radians = MAX_SEAM_RADIANS * (2.0 * random_unit(self.seedling.seed, Purpose::Roll) - 1.0);
        Detailing { shortest_spur: SHORTEST_SPUR, seam_radians, ..Detailing::NATURAL }
    }

    /// What old age has done to a trunk of this radius, `age` years after it was planted.
    pub fn veteran(&self, age: f32, radius: f32) -> Veteran {
        let senescence = stages::senescence(&self.seedling.traits, age);
        let stoutness = smoothstep(VETERAN_TRUNK_CM[0], VETERAN_TRUNK_CM[1], radius);
        let proneness = 0.45 + 0.55 * random_unit(self.seedling.seed, Purpose::Gnarl);
        Veteran {
            fluting: stoutness * senescence,
            hollow: stoutness * proneness * smoothstep(0.5, 1.0, senescence),
        }
    }
}
