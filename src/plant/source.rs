//! The interface between whatever generates a plant and everything that frames, draws or exports one.
//!
//! A source must give a profile and skeletons. Its other methods have defaults that work from the skeleton. What
//! differs between kinds of plant is data in the profile and the skeleton, so no later code asks for the kind.
//!
//! A "companion" is a neighbour that is planted beside a living tree and simulated with it. A plant's "stature" is its
//! size over its final size.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use glam::{DVec3, Vec2, Vec3};

use super::growth::walk::Scope;
use super::skeleton::Skeleton;
use super::{posing, rig};
use crate::error::Result;
use crate::motion::wind::Wind;
use crate::platform::Instant;
use crate::rules::plan::foliage::Foliage;
use crate::rules::plan::site::{Look, Wall};

pub trait PlantSource: Any + Debug + Send + Sync {
    fn profile(&self) -> &Profile;

    /// Builds a specimen in its rest pose. Its age must be one that `grow` has returned.
    fn skeleton(&self, specimen: &Specimen, scope: &Scope) -> Result<Skeleton>;

    /// Builds a specimen with the wind's pose baked in, for export.
    fn skeleton_in(&self, conditions: &Conditions, specimen: &Specimen, scope: &Scope) -> Result<Skeleton> {
        if conditions.wind.is_still() {
            return self.skeleton(specimen, scope);
        }
        let rigged = self.skeleton(specimen, &Scope { max_bones: rig::MAX_BONES, ..*scope })?;
        Ok(posing::posed(rigged, conditions.wind.air(), conditions.focus as f32, &self.profile().walls))
    }

    /// Spheres, as centre and radius, that together cover the fully grown main plant in `wind`. The camera frames them,
    /// unless the source has an `envelope`.
    fn bounding_spheres(&self, wind: &Wind, seed: u64) -> Result<Vec<(DVec3, f64)>> {
        let conditions = Conditions { wind, focus: 0.0, sun: Vec3::Y };
        Ok(self.skeleton_in(&conditions, &Specimen::grown(seed), &Scope::WHOLE)?.bounding_spheres().collect())
    }

    /// The positions of the twigs in leaf, toward which a dive (an automatic zoom) heads.
    fn tips(&self, specimen: &Specimen) -> Arc<[Vec3]> {
        let skeleton = self.skeleton(specimen, &Scope::WHOLE);
        let twigs = skeleton.iter().filter_map(Skeleton::leaves).flat_map(|leaves| &leaves.clusters);
        twigs.map(|twig| twig.origin.as_vec3() + twig.chord).collect()
    }

    /// Simulates a member up to `age` years, or until the deadline, and returns the age that can be shown.
    fn grow(&self, _member: Member, age: f64, _deadline: Option<Instant>) -> Result<f64> {
        Ok(age)
    }

    /// The bounds of the main plant and its companions at `age`, if the camera is to follow their growth.
    fn envelope(&self, _age: f64) -> Option<Envelope> {
        None
    }

    /// The point at which a saw takes off the limb that starts with the piece whose id is `piece`, in `year`.
    fn collar(&self, _piece: u32, _year: u16) -> Option<Vec3> {
        None
    }

    /// Takes over whatever still holds of the growth that another source has simulated.
    fn reuse(&mut self, _earlier: &dyn Any) {}
}

/// Which of a source's plants is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Member {
    /// The main plant (0) or a companion that grows beside it. The number is an index into [`Profile::looks`].
    Own(usize),
    /// One of the variants that a forest instances, from 1 to [`ForestHabit::variants`].
    Forest(usize),
    /// The young plant for a forest's gaps, if there are [`ForestHabit::sapling_ages`].
    Sapling,
}

/// One plant at one stage of its growth. A plant grows either by age or by stature, and the other stays constant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Specimen {
    pub member: Member,
    pub seed: u64,
    /// In years. It is 0 for a plant whose family has no `final_age`.
    pub age: f64,
    /// The plant's size over its final size. It is 1 for a plant that has an age.
    pub stature: f64,
    /// Asks for one skeleton for the whole year that ends at `age`, with the changes that the GPU interpolates.
    pub spans_year: bool,
}

impl Specimen {
    /// The main plant at its full stature.
    pub fn grown(seed: u64) -> Self {
        Self { member: Member::Own(0), seed, age: 0.0, stature: 1.0, spans_year: false }
    }
}

/// The moment at which a plant is exported.
#[derive(Clone, Copy)]
pub struct Conditions<'a> {
    pub wind: &'a Wind,
    /// The logarithm of the fraction of the plant that is in view, which decides which limbs sway.
    pub focus: f64,
    /// The direction toward the sun.
    pub sun: Vec3,
}

/// A solid of revolution about a vertical axis, in scene units.
pub struct Envelope {
    /// The x and z of the axis.
    pub axis: Vec2,
    pub top: f32,
    /// Radii at even steps from the ground to the top.
    pub radii: Vec<f32>,
    /// The radius of the main plant's trunk at its foot.
    pub foot_radius: f32,
}

/// What is known of a source's plants without building any.
#[derive(Debug)]
pub struct Profile {
    /// The colours, leaves and bark of the main plant, and then of each companion. It is never empty.
    pub looks: Vec<Look>,
    /// Metres per scene unit, as the wind and a walker take it.
    pub unit_m: f32,
    /// For a life-size plant, the land's unit of length in scene units. Its land keeps that scale while it grows. With
    /// `None`, the land is scaled to the grown plant.
    pub land_unit: Option<f64>,
    /// Whether the camera starts close to the plant's seed, down among the grass.
    pub is_seen_close: bool,
    /// How strongly the trunk spreads into roots. A plant with none is no tree, and gets no woods on its skyline.
    pub roots: f32,
    /// The gloss of the skeleton's polygons.
    pub gloss: f32,
    /// Whether a bare crown shows spurs, the short shoots that bore its leaves.
    pub has_spurs: bool,
    /// The relative cost of expanding a node, by which the node budget is divided.
    pub node_cost: usize,
    /// Whether it has parts that never shrink and never end. Such a plant cannot be drawn whole.
    pub is_boundless: bool,
    /// Walls that stand beside the plant and stop its limbs.
    pub walls: Vec<Wall>,
    pub forest: ForestHabit,
}

/// How a species is repeated in a forest.
#[derive(Clone, Debug)]
pub struct ForestHabit {
    /// The number of distinct plants that the forest instances.
    pub variants: usize,
    /// Whether the nearest trees are built from seeds of their own. Otherwise they share the variants too.
    pub has_individuals: bool,
    /// The age in years at which the species stands in another scene's forest.
    pub age: f64,
    /// The ages of the young plants in the gaps, rising. With none, a grown plant is scaled down.
    pub sapling_ages: &'static [f64],
    /// The greatest random lean of a trunk, as the offset of its top over its height.
    pub max_lean: f32,
    /// From 0 to 1: how unequal in girth and leaf area competition has made the trees of a closed stand.
    pub unevenness: f32,
    /// Whether the mesh merges short pieces, and keeps limbs in preference to twigs as it recedes.
    pub is_simplified: bool,
    /// The main plant's leaf budget over that of a forest's tree.
    pub leaf_divisor: usize,
    /// The resolution of the grid in which ambient occlusion is baked.
    pub occlusion_cells: u32,
}

impl Profile {
    /// One plant in centimetres, with no roots, which grows by stature.
    pub fn new(look: Look) -> Self {
        let forest = ForestHabit {
            variants: 2,
            has_individuals: true,
            age: 0.0,
            sapling_ages: &[],
            max_lean: 0.0,
            unevenness: 0.0,
            is_simplified: false,
            leaf_divisor: 5,
            occlusion_cells: 24,
        };
        Self {
            looks: vec![look],
            unit_m: 0.01,
            land_unit: None,
            is_seen_close: false,
            roots: 0.0,
            gloss: 0.0,
            has_spurs: false,
            node_cost: 1,
            is_boundless: false,
            walls: Vec::new(),
            forest,
        }
    }

    /// The main plant's leaves.
    pub fn foliage(&self) -> Option<&Foliage> {
        self.looks[0].foliage.as_ref()
    }
}
