//! Poses a flat figure for one moment, by forward kinematics: each child's transform follows from its parent's, the
//! growth and the wind. Every traversal of a flat figure goes through here.

pub mod drawn;
mod grow;
mod light;
pub mod node;
mod place;
mod primitives;
mod search;
mod sway;
mod traced;

use glam::{DMat2, DVec2};

use crate::hash::{self, Purpose};
use crate::motion::growth;
use crate::motion::wind::Wind;
use crate::rules::plan::{Body, Child, Plan, Recolor};
use crate::rules::tiers::Tiers;
use node::{LimbState, Node, PathSpan, Shade, Share, State};

/// A figure at one moment.
#[derive(Clone, Copy)]
pub struct Pose<'a> {
    pub plan: &'a Plan,
    pub tiers: &'a Tiers,
    pub wind: &'a Wind,
    /// The progress of the whole figure's growth, from 0 to 1.
    pub progress: f32,
    /// The logarithm of how much of the figure the view takes in: 0 for all, negative when zoomed.
    pub focus: f64,
    /// The width of a pen in the nodes' space.
    pub pen: Option<f64>,
    /// The logarithm of how much finer a zoom has made the last level.
    pub refinement: f64,
    /// Whether every generation that a zoom could add exists and is fully grown, for following a path.
    pub is_boundless: bool,
    /// Whether angles and lengths are left without their random jitter. Such a subtree is nearer to each random one
    /// than those are to each other.
    pub is_average: bool,
}

impl<'a> Pose<'a> {
    /// The pose of the fully grown figure, without wind.
    pub fn at_rest(plan: &'a Plan, tiers: &'a Tiers) -> Self {
        Self {
            plan,
            tiers,
            wind: &Wind::STILL,
            progress: 1.0,
            focus: 0.0,
            refinement: 0.0,
            is_boundless: false,
            is_average: false,
            pen: plan.pen_px().map(|_| 0.0),
        }
    }

    /// A grown, upright node of size 1.
    pub fn unit(&self, rule: u32, level: u32) -> Node {
        Node {
            origin: DVec2::ZERO,
            linear: DMat2::IDENTITY,
            size: 1.0,
            length: self.plan.root_size,
            log_size: 0.0,
            girth: 1.0,
            hash: 0,
            rule,
            level,
            progress: 1.0,
            downwind: 0.0,
            state: match self.plan.body {
                Body::Limbs(_) => State::Limb(
                    LimbState { bend: self.plan.rule(rule).bend, ..LimbState::default() },
                    Shade::default(),
                ),
                Body::Steps(_) => {
                    State::Step(PathSpan { span: 1.0, ..PathSpan::default() }, Shade::default())
                }
                Body::Maps(_) => State::Piece(Share::default()),
                Body::Squares | Body::Outlines(_) => State::Plain,
            },
        }
    }

    /// The root node, in scene units.
    pub fn root(&self, seed: u64) -> Node {
        let swells = !matches!(self.plan.body, Body::Steps(_) | Body::Maps(_));
        let swell = if swells { f64::from(growth::swell(self.progress)) } else { 1.0 };
        let mut root = Node {
            origin: self.plan.origin(),
            hash: hash::child(seed, 0),
            progress: self.progress,
            ..self.unit(0, 0).reframed(DVec2::ZERO, self.plan.root_size * swell)
        };
        match &self.plan.body {
            Body::Limbs(limbs) => {
                let crook = 0.3 * limbs.form.crook * hash::signed(root.hash, Purpose::Bow) as f32;
                let bend = self.plan.rule(0).bend + crook;
                root.state = State::Limb(
                    LimbState { heading: bend / 2.0, bend, ..LimbState::default() },
                    Shade::default(),
                );
                root.turn(bend / 2.0 + self.sway(&root));
            }
            Body::Outlines(_) => root.turn(self.sway(&root)),
            Body::Steps(steps) => {
                let color = Recolor { is_absolute: true, index: 0 };
                (root.girth, root.state) =
                    (steps.girth, State::Step(PathSpan { color, ..root.way() }, Shade::default()));
            }
            Body::Squares | Body::Maps(_) => {}
        }
        root
    }

    /// Calls `visit` with the index and the node of each child that exists and has begun to grow.
    pub fn children(&self, parent: &Node, mut visit: impl FnMut(usize, &Node)) {
        let rule = self.plan.rule(parent.rule);
        if rule.is_flexible && !self.wind.is_still() {
            self.chain(parent, &mut |index, node| {
                if node.progress > 0.0 {
                    visit(index, node);
                }
            });
            return;
        }
        for (index, child) in rule.children.iter().enumerate() {
            let chance = self.chance(parent, child);
            let hash = hash::child(parent.hash, index as u64);
            if chance >= 1.0 || (chance > 0.0 && hash::unit(hash, Purpose::LodRank) < chance) {
                let node = self.place(parent, child, hash);
                if node.progress > 0.0 && self.is_long_enough(&node) {
                    visit(index, &node);
                }
            }
        }
    }

    #[inline]
    fn is_long_enough(&self, node: &Node) -> bool {
        match self.tiers.added() {
            _ if self.is_boundless => true,
            0 => node.length >= self.plan.form().min_length,
            _ => self.tiers.generations_after(node.level, node.log_size) >= 0.0,
        }
    }

    /// This pose with every generation that a zoom could add, for following a path.
    pub fn boundless(&self) -> Self {
        Self { is_boundless: self.tiers.deepening.added.is_some(), ..*self }
    }

    /// Where child `index` is or would be, whether it exists or not.
    pub fn child(&self, parent: &Node, index: usize) -> Option<Node> {
        let rule = self.plan.rule(parent.rule);
        let mut node = self.place(parent, rule.children.get(index)?, hash::child(parent.hash, index as u64));
        if rule.is_flexible && !self.wind.is_still() {
            self.chain(parent, &mut |other, bent| node = if other == index { *bent } else { node });
        }
        Some(node)
    }

    /// The probability that `child` grows from `parent`.
    pub fn chance(&self, parent: &Node, child: &Child) -> f64 {
        let level = self.plan.next_level(parent.level);
        match level {
            _ if (level > self.plan.depth && !self.is_boundless) || !child.grows_at(level) => 0.0,
            0..=2 => child.chance,
            _ => child.chance * (1.0 - self.plan.form().absence),
        }
    }
}
