//! Blossom: the form that a flowering tree's leaves take in spring.
//!
//! Each leaf's card is drawn as a bunch of flowers, in place, until `Phase::blossom` falls and the leaf takes over.
//! Flowers and leaves are never there together, so one set of items serves both, where a set of flowers would double a
//! crown's memory. `shaders/volume/lib/blossom.wgsl` draws the bunch. Models keep the leaf's outline and take the
//! colour.

use crate::color::{Color, Gradient};
use crate::motion::season::{Phase, TimeOfYear};
use crate::scene::settings::{LeafShape, Leaves};

/// The times of year over which the fall of petals sets in, and over which it dies away.
const PETAL_FALL: [[f32; 2]; 2] = [[0.29, 0.33], [0.36, 0.4]];
/// The times of year over which petals gather on the ground, and over which they vanish.
const PETAL_LITTER: [[f32; 2]; 2] = [[0.31, 0.38], [0.39, 0.46]];
/// Petals cover at most this fraction of the ground that autumn's leaves do.
const PETAL_COVER: f32 = 0.5;

#[derive(Clone, Debug)]
pub struct Blossom {
    colors: Gradient,
    /// Whether the leaves' outline is a flower's all year.
    has_flower_outline: bool,
}

impl Blossom {
    /// `None` for a plant that does not flower.
    pub fn new(leaves: &Leaves) -> Option<Self> {
        let colors = if Self::is_written_as_leaves(leaves) { &leaves.color } else { &leaves.blossom };
        let has_flower_outline = leaves.shape == LeafShape::Blossom;
        (!colors.is_empty()).then(|| Self { colors: Gradient::new(colors), has_flower_outline })
    }

    /// Whether the scene's "leaves" are flowers, whose colours are those of spring already.
    pub fn is_written_as_leaves(leaves: &Leaves) -> bool {
        leaves.shape == LeafShape::Blossom && leaves.blossom.is_empty()
    }

    /// Blends the colour of a leaf with this tint toward that of its flowers.
    pub fn over(&self, leaf: Color, tint: f32, phase: Phase) -> Color {
        leaf.lerp(self.colors.at(tint), phase.blossom)
    }

    /// Whether cards in this phase may be drawn as bunches of flowers, in place of their own outline.
    pub fn shows_bunches(&self, phase: Phase) -> bool {
        !self.has_flower_outline && phase.blossom > 0.0
    }

    /// How thickly petals are falling, from 0 to 1.
    pub fn falling(time: TimeOfYear) -> f32 {
        time.spell(PETAL_FALL[0], PETAL_FALL[1])
    }

    /// How thickly petals lie on the ground, from 0 to 1.
    pub fn litter(time: TimeOfYear) -> f32 {
        PETAL_COVER * time.spell(PETAL_LITTER[0], PETAL_LITTER[1])
    }
}
