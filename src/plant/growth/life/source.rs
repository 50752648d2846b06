//! The plant source of a living tree and its neighbours. Lengths are in centimetres.

use std::any::Any;
use std::sync::Arc;

use glam::Vec3;

use super::lives::{Lives, SAPLING};
use crate::error::Result;
use crate::plant::growth::walk::Scope;
use crate::plant::skeleton::Skeleton;
use crate::plant::source::{Envelope, ForestHabit, Member, PlantSource, Profile, Specimen};
use crate::platform::Instant;
use crate::rules::plan::site::{LAND_CM, Look, Site};

#[derive(Debug)]
pub struct LivingTree {
    pub site: Site,
    lives: Arc<Lives>,
    profile: Profile,
}

impl LivingTree {
    /// `looks` has the colours, leaves and bark of each of the site's seedlings. The species stands in other scenes'
    /// forests at `forest_age`.
    pub fn new(site: Site, looks: Vec<Look>, forest_age: f64) -> Self {
        let lives = Lives::new(&site);
        let forest = ForestHabit {
            variants: lives.variants(),
            has_individuals: false,
            age: forest_age,
            sapling_ages: &[8.0, 14.0, 23.0],
            max_lean: 0.06,
            unevenness: 1.0,
            is_simplified: true,
            leaf_divisor: 4,
            occlusion_cells: 32,
        };
        let (plain, walls) = (Profile::new(looks[0].clone()), site.walls.clone());
        let is_seen_close = site.seedlings[0].traits.model.unfolds;
        let profile = Profile {
            looks,
            is_seen_close,
            land_unit: Some(LAND_CM),
            roots: 1.0,
            has_spurs: true,
            walls,
            forest,
            ..plain
        };
        Self { site, lives: lives.into(), profile }
    }
}

/// The index of a member's grove (a group of trees that are simulated together), and its index among that grove's
/// trees.
fn locate(member: Member) -> (usize, usize) {
    match member {
        Member::Own(tree) => (0, tree),
        Member::Forest(variant) => (variant, 0),
        Member::Sapling => (SAPLING, 0),
    }
}

impl PlantSource for LivingTree {
    fn profile(&self) -> &Profile {
        &self.profile
    }

    fn skeleton(&self, specimen: &Specimen, scope: &Scope) -> Result<Skeleton> {
        let (grove, tree) = locate(specimen.member);
        let look = &self.profile.looks[tree];
        Ok(self.lives.grove(grove).skeleton(tree, look, specimen.age, specimen.spans_year, scope))
    }

    fn tips(&self, specimen: &Specimen) -> Arc<[Vec3]> {
        self.lives.tips(specimen.age)
    }

    fn grow(&self, member: Member, age: f64, deadline: Option<Instant>) -> Result<f64> {
        self.lives.simulate_to(locate(member).0, age, deadline)
    }

    fn envelope(&self, age: f64) -> Option<Envelope> {
        let outline = self.lives.outline(age);
        Some(Envelope {
            axis: outline.middle,
            top: outline.top,
            radii: outline.radii.into(),
            foot_radius: outline.foot_radius,
        })
    }

    fn collar(&self, piece: u32, year: u16) -> Option<Vec3> {
        self.lives.grove(0).collar(piece, year)
    }

    /// Other leaves or colours change no growth, and other cuts only the years from the first that differs.
    fn reuse(&mut self, earlier: &dyn Any) {
        let Some(earlier) = earlier.downcast_ref::<Self>() else { return };
        if earlier.site == self.site {
            self.lives = earlier.lives.clone();
        } else if let Some(pruned) = earlier.lives.pruned_as(&self.site) {
            self.lives = pruned.into();
        }
    }
}
