//! The walk in space: which limbs are in view, and which subtrees are small enough to be clouds.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering};

use glam::FloatExt;
use rayon::prelude::*;

use super::foliage::CLOSE_PX;
use super::sight::Sight;
use crate::motion::smoothstep;
use crate::plant::growth::recursive::stem::Stem;

/// A subtree that spreads over fewer grains than this is a cloud, and over more than this is opened.
const CLOUD_GRAINS: (f32, f32) = (0.84, 0.93);
/// Bare twigs hide nothing, so their clouds are smaller by this factor.
const BARE_FINENESS: f32 = 2.6;
const TASKS: usize = 96;

/// A limb that is in view.
#[derive(Clone, Copy)]
pub struct Part {
    pub stem: Stem,
    /// The shares in which it is drawn as itself, and all that grows from it as a cloud.
    pub weight: f32,
    pub cloud: f32,
    /// The share of it that the foliage in front lets be seen.
    pub seen: f32,
    /// Multiplies the grain.
    pub coarseness: f32,
    /// An index into the sights.
    pub kind: u8,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Of the scene's own tree, and of one in its forest.
    Own,
    Neighbour,
    /// Its children are found by other means.
    Opened,
    /// All that should have grown from it is missing, so it ends in a point.
    Stub,
    /// A whole tree that is far off, whose cloud is its specimen's crown.
    Distant,
}

impl Part {
    pub fn new(stem: &Stem, kind: u8, role: Role) -> Self {
        Self { stem: *stem, weight: 1.0, cloud: 0.0, seen: 1.0, coarseness: 1.0, kind, role }
    }

    /// Adds it to `parts` if it shows, and gives `push` the children that are to be visited.
    #[inline]
    fn open(&self, sights: &[Sight], parts: &mut Vec<Self>, mut push: impl FnMut(Self)) {
        let (sight, stem) = (&sights[usize::from(self.kind)], &self.stem);
        // Only the scene's own tree follows the zoom.
        let spatial = if self.role == Role::Own { sight.spatial } else { sight.spatial.unzoomed() };
        let subtrees = &sight.figure.subtrees;
        if !sight.shows(sight.view(stem.base.now), subtrees.reach(&spatial, stem).min(1e18) as f32) {
            return;
        }
        if matches!(self.role, Role::Opened | Role::Distant) {
            return parts.push(*self);
        }
        let ([summary, next], share) = subtrees.about(&spatial, stem);
        let spread = summary.spread.lerp(next.spread, share) * (stem.size * stem.swell) as f32;
        let fineness = if self.role == Role::Own { BARE_FINENESS } else { 0.6 * BARE_FINENESS }
            .lerp(1.0, spatial.leafiness(stem).sqrt());
        let scale = sight.scale(sight.view(stem.base.rest).z);
        let grains = spread * scale * fineness / (sight.grain * self.coarseness);
        // Leaves that are large enough to be seen one by one are where they belong.
        let leaf = spatial.plan.foliage().map_or(0.0, |foliage| spatial.leaf_length(stem, foliage)) as f32;
        let grains =
            grains.max(CLOUD_GRAINS.1 * leaf * scale / (CLOSE_PX.1 * sight.coarseness * self.coarseness));
        let opened =
            if stem.remaining <= 0.0 { 1.0 } else { smoothstep(CLOUD_GRAINS.0, CLOUD_GRAINS.1, grains) };
        let mut is_stub = opened > 0.0 && stem.remaining >= 2.0;
        if opened > 0.0 {
            spatial.children(stem, |_, child| {
                is_stub = false;
                push(Self { stem: *child, weight: self.weight * opened, ..*self });
            });
        }
        parts.push(Self {
            cloud: self.weight * (1.0 - opened),
            role: if is_stub { Role::Stub } else { self.role },
            ..*self
        });
    }
}

#[derive(Default)]
pub struct Survey {
    /// What each task has found. Those past `used` only keep their memory.
    groups: Vec<Vec<Part>>,
    used: usize,
    spent: usize,
}

impl Survey {
    pub fn clear(&mut self) {
        (self.used, self.spent) = (0, 0);
    }

    pub fn groups(&self) -> &[Vec<Part>] {
        &self.groups[..self.used]
    }

    /// Returns what it has added, unless all walks since the last clearing have gone over `budget` stems.
    pub fn walk(
        &mut self,
        sights: &[Sight],
        mut queue: VecDeque<Part>,
        budget: usize,
    ) -> Option<&mut [Vec<Part>]> {
        let mut first = Vec::new();
        while queue.len() < TASKS && first.len() < budget {
            let Some(next) = queue.pop_front() else { break };
            next.open(sights, &mut first, |child| queue.push_back(child));
        }
        let spent = AtomicUsize::new(self.spent + first.len());
        let per_task = queue.len().div_ceil(2 * TASKS).max(1);
        let range = self.used..self.used + queue.len().div_ceil(per_task) + 1;
        self.groups.resize_with(self.groups.len().max(range.end), Vec::new);
        self.groups[range.clone()].par_iter_mut().zip(queue.make_contiguous().par_chunks(per_task)).for_each(
            |(parts, starts)| {
                parts.clear();
                let (mut stack, mut visited) = (starts.to_vec(), 0);
                while let Some(next) = stack.pop() {
                    next.open(sights, parts, |child| stack.push(child));
                    visited += 1;
                    if visited % 256 == 0 && spent.fetch_add(256, Ordering::Relaxed) > budget {
                        return;
                    }
                }
            },
        );
        self.groups[range.end - 1] = first;
        (self.used, self.spent) = (range.end, spent.into_inner());
        (self.spent < budget).then(|| &mut self.groups[range])
    }
}
