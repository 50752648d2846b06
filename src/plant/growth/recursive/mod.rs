//! Builds the skeleton of a 3D tree by applying a plan's branching rules recursively. Space is right-handed, with y up.
//!
//! A recursive tree has no growth history: it grows by scaling up as a whole, so a skeleton is valid for only one
//! stature (the tree's current size over its final size).

mod load;
pub mod spatial;
pub mod sprig;
pub mod stem;
pub mod summary;
mod sway;
pub mod twigs;

use glam::DVec3;

use super::walk::{self, Branching, ParentLink, Scope};
use crate::color::Fill;
use crate::error::Result;
use crate::plant::beam;
use crate::plant::lifespan::Lifespan;
use crate::plant::rig::{Bone, SkinBinding};
use crate::plant::skeleton::{Piece, Skeleton};
use crate::rules::plan::Primitive;
use spatial::SpatialPose;
use stem::Stem;
use summary::Summaries;
use twigs::Twigs;

/// Adapts a recursive tree to the budgeted traversal in `walk`.
struct Tree<'a> {
    spatial: &'a SpatialPose<'a>,
    summaries: &'a Summaries,
    /// If set, all wood has this width.
    pen: Option<f64>,
    twigs: Twigs<'a>,
    bone_stems: Vec<Stem>,
}

/// Builds a skeleton from the stems in `lone`, without their children, and the whole subtrees of `roots`. Also
/// returns the stem of each bone after the ground's.
pub fn skeleton(
    spatial: &SpatialPose,
    summaries: &Summaries,
    lone: &[Stem],
    roots: &[Stem],
    scope: &Scope,
) -> Result<(Skeleton, Vec<Stem>)> {
    let plan = spatial.plan;
    let mut skeleton = Skeleton::new(plan.gradient.clone(), spatial.habit.bark);
    skeleton.unit_m = plan.unit_m();
    skeleton.floor = roots.iter().chain(lone).next().map_or(skeleton.floor, |stem| stem.floor);
    let twigs = Twigs::new(spatial, scope.max_leaves);
    let mut tree = Tree { spatial, summaries, pen: scope.pen, twigs, bone_stems: Vec::new() };
    for stem in lone {
        tree.add(
            stem,
            ParentLink { importance: tree.size(stem), ..ParentLink::on(SkinBinding::default()) },
            &mut skeleton,
        );
    }
    walk::gather(&mut tree, roots, scope, &mut skeleton)?;
    tree.twigs.attach_to(&mut skeleton);
    Ok((skeleton, tree.bone_stems))
}

impl Branching for Tree<'_> {
    type Node = Stem;

    fn children(&self, parent: &Stem, mut visit: impl FnMut(usize, &Stem, f32)) {
        let rules = &self.spatial.plan.rule(parent.rule).children;
        self.spatial.children(parent, |index, child| visit(index, child, rules[index].attached_at() as f32));
    }

    fn size(&self, stem: &Stem) -> f64 {
        stem.size * stem.swell
    }

    fn reach(&self, stem: &Stem) -> (DVec3, f64) {
        (stem.base.now, self.summaries.reach(self.spatial.plan, self.spatial.tiers, stem))
    }

    fn hash(&self, stem: &Stem) -> u64 {
        stem.hash
    }

    fn bone(&self, stem: &Stem) -> Bone {
        Bone {
            head: stem.base.now,
            chord: stem.curve.chord(),
            is_flexible: true,
            hash: stem.hash,
            log_smallness: -stem.log_size as f32,
            beams: [self.spatial.beam(stem); 2],
            ..Bone::default()
        }
    }

    fn is_rigid(&self, stem: &Stem) -> bool {
        beam::freedom((self.spatial.focus - stem.log_size) as f32) == 0.0
    }

    fn dwarfs_view(&self, stem: &Stem) -> bool {
        stem.log_size > self.spatial.focus
    }

    fn add(&mut self, stem: &Stem, seat: ParentLink, skeleton: &mut Skeleton) {
        let (spatial, id) = (self.spatial, skeleton.wood.len() as u32);
        if seat.binding.bone as usize > self.bone_stems.len() {
            self.bone_stems.push(*stem);
        }
        skeleton.wood.push(Piece {
            id,
            parent: seat.parent,
            at: seat.at,
            base: stem.base.now,
            curve: stem.curve,
            radii: [0.0, 1.0]
                .map(|at| self.pen.map_or_else(|| spatial.plain_radius(stem, at), |pen| pen / 2.0)),
            flare: if let Some(Primitive::Limb { flare, .. }) =
                spatial.plan.rule(stem.rule).primitives.first()
            {
                *flare as f32
            } else {
                0.0
            },
            fills: stem.tones.map(Fill::Tone),
            level: stem.level,
            importance: seat.importance,
            weight: seat.weight,
            lod_rank: stem.lod_rank(),
            binding: seat.binding,
            lifespan: Lifespan::ALWAYS,
        });
        self.twigs.add(stem, Some(id), seat, Lifespan::ALWAYS);
    }
}

#[cfg(test)]
mod tests {
    use crate::plant::samples::skeleton;

    #[test]
    fn each_piece_starts_on_its_parent_and_has_the_size_of_its_generation() {
        let tree = skeleton(
            "[tree]\nvolume = true\ndepth = 5\nbranches = [{ angle = 30, scale = 0.7 }, { angle = 60, roll = 90, scale = 0.7, at = 0.4 }]",
        );
        assert_eq!(tree.wood.len(), 63);
        for piece in &tree.wood[1..] {
            let (parent, length) =
                (&tree.wood[piece.parent.unwrap() as usize], 200.0 * 0.7f64.powi(piece.level as i32));
            assert!(
                tree.point(parent, piece.at.into()).distance(piece.base) < 1e-5
                    && parent.level + 1 == piece.level
            );
            assert!(
                (piece.curve.chord().length() - length).abs() < 1e-9
                    && (piece.radii[0] - length / 20.0).abs() < 1e-9
            );
        }
    }
}
