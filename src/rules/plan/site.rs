//! The input of the growth simulation of living trees: species, seedlings, walls and cuts. Lengths are in centimetres.

use glam::Vec3;

use super::foliage::Foliage;
use crate::color::Gradient;
use crate::motion::smoothstep;
use crate::scene::settings::Bark;

/// The length of a leaf whose `leaves.size` is 1.
pub const LEAF_CM: f32 = 10.0;
/// The unit of length of the land about a living tree, whatever the tree's own size.
pub const LAND_CM: f64 = 2000.0;

/// A tree has all of its blossom this long after its first.
const YEARS_TO_FULL_BLOSSOM: f32 = 3.0;

/// The nearest that wind brings the centre line of a limb to a wall. Must match `WOOD_CLEARANCE_CM` in
/// `shaders/volume/lib/instance.wgsl`.
pub const WOOD_CLEARANCE_CM: f32 = 6.0;

/// The switches by which the growth of scene version 2 differs from that of version 1, which has them all off.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[expect(clippy::struct_excessive_bools, reason = "each is an independent switch")]
pub struct Model {
    /// Each tree has a light grid of its own, so that what is too far off to shade it cannot change it. Otherwise one
    /// grid spans all of the trees.
    pub has_own_light: bool,
    /// Wood thickens, and shoots lengthen, by the light that the leaves gather. Otherwise wood follows their number.
    pub wood_follows_light: bool,
    /// Youth and old age have rules of their own: see `plant::growth::life::stages`.
    pub has_life_stages: bool,
    /// The tree springs from a visible seed, and is seen from close by. Its buds swell and its leaves unfold.
    pub unfolds: bool,
}

impl Model {
    pub fn of_version(version: u32) -> Self {
        let is_on = version >= 2;
        Self { has_own_light: is_on, wood_follows_light: is_on, has_life_stages: is_on, unfolds: is_on }
    }
}

/// A species, by the keys of `[life]`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Traits {
    pub model: Model,
    pub height: f32,
    pub spread: f32,
    pub pace: f32,
    pub lifespan: f32,
    pub leader: f32,
    pub flat_top: f32,
    pub sides: f32,
    pub angle: f32,
    pub rise: f32,
    pub weep: f32,
    pub crook: f32,
    pub shyness: f32,
    pub sprays: f32,
    pub whorl: u8,
    pub twig: f32,
    pub tolerance: f32,
    pub leaf_years: u8,
    pub bole: f32,
    pub girth: f32,
    pub sag: f32,
    pub sprouting: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Seedling {
    pub traits: Traits,
    pub seed: u64,
    pub foot: Vec3,
    pub planted: u16,
}

/// An axis-aligned box, by its minimum and maximum corners.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wall(pub [Vec3; 2]);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cut {
    /// Cuts the limb that is nearest to a point.
    At(Vec3),
    /// Cuts all that lies beyond the plane through `point` with the normal `way`.
    Beyond { point: Vec3, way: Vec3 },
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Site {
    /// The trees that are planted. The first is the scene's own tree.
    pub seedlings: Vec<Seedling>,
    pub walls: Vec<Wall>,
    /// The cuts in the first tree, each with its year.
    pub cuts: Vec<(u16, Cut)>,
    /// In a forest: the distance from this site to the trees about it, and the spacing of those trees.
    pub stand: Option<[f32; 2]>,
}

impl Wall {
    pub fn holds(self, point: Vec3, margin: f32) -> bool {
        point.cmpgt(self.0[0] - margin).all() && point.cmplt(self.0[1] + margin).all()
    }

    /// Keeps a point that has moved from `rest` on its side of the wall, and `margin` from the wall unless it was
    /// nearer at rest. Must match `stopped_by_walls` in `shaders/volume/lib/instance.wgsl`.
    pub fn stop(self, rest: Vec3, mut moved: Vec3, margin: f32) -> Vec3 {
        let [low, high] = self.0;
        let gaps = (low - rest).max(rest - high);
        let (axis, gap) = (gaps.max_position(), gaps.max_element());
        if gap > 0.0 && rest[axis] < low[axis] {
            moved[axis] = moved[axis].min(low[axis] - margin.min(gap));
        } else if gap > 0.0 {
            moved[axis] = moved[axis].max(high[axis] + margin.min(gap));
        }
        moved
    }

    /// Whether the segment from `start` to `start + chord` comes within about `margin` of the wall, by the slab test.
    pub fn meets(self, start: Vec3, chord: Vec3, margin: f32) -> bool {
        let chord = Vec3::select(chord.abs().cmplt(Vec3::splat(1e-9)), Vec3::splat(1e-9), chord);
        let [a, b] = [self.0[0] - margin, self.0[1] + margin].map(|corner| (corner - start) / chord);
        a.min(b).max_element().max(0.0) < a.max(b).min_element().min(1.0)
    }
}

/// Applies [`Wall::stop`] for each wall in turn.
pub fn stopped_by_walls(walls: &[Wall], rest: Vec3, moved: Vec3, margin: f32) -> Vec3 {
    walls.iter().fold(moved, |moved, wall| wall.stop(rest, moved, margin))
}

/// What a tree looks like, which does not change how it grows.
#[derive(Clone, Debug)]
pub struct Look {
    pub gradient: Gradient,
    pub foliage: Option<Foliage>,
    pub bark: Bark,
    /// The age in years at which it first blossoms, or `None` if it does at every age.
    pub flowering_age: Option<f32>,
    /// The length of the seed that lies at a seedling's foot. At 0 there is none.
    pub seed_cm: f32,
}

impl Look {
    pub fn new(gradient: Gradient, foliage: Option<Foliage>, bark: Bark) -> Self {
        Self { gradient, foliage, bark, flowering_age: None, seed_cm: 0.0 }
    }

    /// The foliage of a plant of this age, which may be too young to blossom.
    pub fn foliage_at(&self, age: f64) -> Option<Foliage> {
        let share = |first: f32| smoothstep(first - 1.0, first + YEARS_TO_FULL_BLOSSOM, age as f32);
        Some(self.foliage.clone()?.flowering(self.flowering_age.map_or(1.0, share)))
    }
}

impl Traits {
    /// Whether two trees of this species, `gap_cm` apart, ever touch.
    pub fn meets_at(&self, gap_cm: f32) -> bool {
        gap_cm < 0.8 * self.spread
    }
}
