//! Red berries, a kind of organ that only the tests have. They hang from late summer into the next year.

use super::kind::OrganKind;
use super::placement;
use super::set::OrganSet;
use crate::color::Color;
use crate::plant::skeleton::Skeleton;
use crate::rules::plan::presence::Presence;
use crate::scene::settings::{LeafShape, Leaves};

/// No scene key asks for berries, so a test does with this value of `leaves.pale`.
pub const PALE_WITH_BERRIES: f64 = 0.123;
pub const RED: Color = Color::new(1.0, 0.0, 0.0, 1.0);

pub struct Berries;

impl OrganKind for Berries {
    fn name(&self) -> &'static str {
        "berries"
    }

    fn appearance(&self, leaves: &Leaves) -> Option<Leaves> {
        (leaves.pale == PALE_WITH_BERRIES).then(|| Leaves {
            shape: LeafShape::Round,
            color: vec![RED],
            size: 0.4,
            width: 1.0,
            count: 4,
            droop: 0.7,
            ..Leaves::default()
        })
    }

    fn presence(&self) -> Option<Presence> {
        // Each pair is a start and an end, as fractions of the year. Above 1 is in the next year.
        Some(Presence { opening: [0.6, 0.7], falling: [1.05, 1.15] })
    }

    fn place(&self, skeleton: &Skeleton, set: &mut OrganSet, max_items: usize) {
        placement::on_leafy_twigs(skeleton, set, max_items, 0.5);
    }
}
