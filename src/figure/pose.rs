//! Places a node's children for one moment. Every walk over a figure goes through here.

use std::f32::consts::{PI, TAU};

use glam::{DAffine2, DMat2, DVec2, Vec2};

use super::Figure;
use super::node::{LimbState, Node, Way, rotation};
use super::plan::{Child, Link, Order, Plan, Seat};
use super::pythagoras;
use super::stages::Stages;
use crate::hash::{self, Purpose};
use crate::motion::wind::{Joint, Wind};
use crate::motion::{growth, smoothstep};

/// Where the sun stands.
const SUN: Vec2 = Vec2::new(-0.55, 0.835);
/// No limb curves through more radians than this.
pub const MAX_BEND: f32 = 2.1;
/// The share of a traced figure's growth in which only its last leaves unfold.
pub const UNFOLDING: f32 = 0.15;

/// A figure at one moment.
#[derive(Clone, Copy)]
pub struct Pose<'a> {
    pub plan: &'a Plan,
    pub stages: &'a Stages,
    pub wind: &'a Wind,
    /// Of the whole figure's growth.
    pub progress: f32,
    /// The logarithm of how much of the figure the view takes in: 0 for all, negative when zoomed.
    pub focus: f64,
    /// The width of a pen in the nodes' space.
    pub pen: Option<f64>,
}

impl<'a> Pose<'a> {
    /// Grown and still.
    pub fn at_rest(plan: &'a Plan, stages: &'a Stages) -> Self {
        Self { plan, stages, wind: &Wind::STILL, progress: 1.0, focus: 0.0, pen: plan.pen_px.map(|_| 0.0) }
    }

    pub fn new(figure: &'a Figure, wind: &'a Wind, progress: f64) -> Self {
        Self { wind, progress: progress as f32, ..Self::at_rest(&figure.plan, &figure.stages) }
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
            limb: LimbState { bend: self.plan.rule(rule).bend, ..LimbState::default() },
            way: Way { span: 1.0, ..Way::default() },
            light: 0.0,
            nearness: 0.0,
            log_weight: 0.0,
        }
    }

    /// The first node, in scene units.
    pub fn root(&self, seed: u64) -> Node {
        let is_traced = self.plan.order == Order::Distance || self.plan.system.is_some();
        let swell = if is_traced { 1.0 } else { f64::from(growth::swell(self.progress)) };
        let mut root = self.unit(0, 0).reframed(DVec2::ZERO, self.plan.root_size * swell);
        root.origin = self.plan.outline.origin;
        root.girth = self.plan.root_girth;
        root.hash = hash::child(seed, 0);
        root.progress = self.progress;
        root.way.color.is_absolute = true;
        match self.plan.rule(0).children.first().map(|child| child.seat) {
            _ if is_traced => {}
            Some(Seat::Leg { .. }) => {}
            _ => {
                let crook = 0.3 * self.plan.form.crook * hash::signed(root.hash, Purpose::Bow) as f32;
                root.limb.bend = self.plan.rule(0).bend + crook;
                root.limb.heading = root.limb.bend / 2.0;
                root.turn(root.limb.heading + self.sway(&root));
            }
        }
        root
    }

    /// Calls `visit` with the index and the node of each child that exists and has begun to grow.
    pub fn children(&self, parent: &Node, mut visit: impl FnMut(usize, &Node)) {
        let rule = self.plan.rule(parent.rule);
        if rule.is_supple && !self.wind.is_still() {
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
            if chance >= 1.0 || (chance > 0.0 && hash::unit(hash, Purpose::Presence) < chance) {
                let node = self.place(parent, child, hash);
                if node.progress > 0.0 && node.length >= self.plan.form.min_length {
                    visit(index, &node);
                }
            }
        }
    }

    /// Where child `index` is or would be, whether it exists or not.
    pub fn child(&self, parent: &Node, index: usize) -> Option<Node> {
        let rule = self.plan.rule(parent.rule);
        let mut node = self.place(parent, rule.children.get(index)?, hash::child(parent.hash, index as u64));
        if rule.is_supple && !self.wind.is_still() {
            self.chain(parent, &mut |other, bent| node = if other == index { *bent } else { node });
        }
        Some(node)
    }

    /// The probability that `child` grows from `parent`.
    pub fn chance(&self, parent: &Node, child: &Child) -> f64 {
        let level = self.plan.next_level(parent.level);
        match level {
            _ if level > self.plan.depth || !child.grows_at(level) => 0.0,
            0..=2 => child.chance,
            _ => child.chance * (1.0 - self.plan.form.absence),
        }
    }

    #[inline]
    fn place(&self, parent: &Node, child: &Child, hash: u64) -> Node {
        let mut node = Node {
            origin: parent.point(child.offset),
            linear: parent.linear * child.linear,
            size: parent.size * child.scale,
            length: parent.length * child.scale,
            log_size: parent.log_size + child.log_scale,
            girth: parent.girth * child.girth,
            hash,
            rule: child.rule,
            level: self.plan.next_level(parent.level),
            ..*parent
        };
        if !self.wind.is_still() {
            let step = self.wind.toward.as_dvec2().dot(node.origin - parent.origin);
            node.downwind += (step * parent.length / (parent.size * self.plan.root_size).max(1e-300)) as f32;
        }
        match child.seat {
            Seat::Turtle(link) => self.follow(parent, &mut node, link),
            Seat::Map { log_weight, tone } => {
                node.size = super::ifs::stretch(node.linear);
                node.log_weight += log_weight;
                node.limb.base_tone = if parent.level == 0 { tone } else { parent.limb.base_tone };
            }
            Seat::Pivot => {
                self.swell(&mut node, 1.0);
                node.turn(self.sway(&node));
            }
            Seat::Limb { at, length } => self.branch(parent, &mut node, child, at, length),
            Seat::Leg { is_left, height, angle } if parent.progress < 1.0 || !self.wind.is_still() => {
                let (corner, base) = pythagoras::leg(is_left, height, self.gable_angle(parent, angle));
                node.linear = parent.linear * DMat2::from_cols(base, base.perp());
                node.size = parent.size * base.length();
                self.swell(&mut node, 1.0);
                node.origin = parent.point(corner) + node.linear.x_axis * if is_left { 0.5 } else { -0.5 };
            }
            Seat::Leg { .. } => {}
        }
        node
    }

    #[inline]
    fn branch(&self, parent: &Node, node: &mut Node, child: &Child, at: f64, length: f64) {
        let form = &self.plan.form;
        if form.whole_lengths && node.length > 0.0 {
            // The product of a whole number and a decimal can fall just short of the whole it equals.
            let whole = (node.length + 1e-9).floor();
            *node = Node {
                origin: node.origin,
                length: whole,
                ..node.reframed(DVec2::ZERO, whole / node.length)
            };
        }
        self.swell(node, at as f32);
        let mut turn = 0.0;
        if form.is_round || form.angle_jitter > 0.0 || form.length_jitter > 0.0 {
            let random = |purpose| hash::signed(node.hash, purpose) as f32;
            node.origin = parent.point(parent.along_limb(at, length));
            // The child's frame already allows for the curve that all limbs of its rule have.
            let [parent_bend, own_bend] = [parent.rule, node.rule].map(|rule| self.plan.rule(rule).bend);
            turn = (parent.limb.bend - parent_bend) * (at as f32 - 0.5) - own_bend / 2.0;
            turn += form.angle_jitter * random(Purpose::Angle);
            let heading = (parent.limb.heading + child.angle + turn + PI).rem_euclid(TAU) - PI;
            let mut bend = own_bend + form.crook * random(Purpose::Bow);
            if form.pull != 0.0 || form.droop != 0.0 {
                let hanging = (form.droop * smoothstep(0.5, 2.0, -node.log_size as f32)).min(1.0);
                let to_ground = (PI - heading.abs()) * (3.0 * heading).clamp(-1.0, 1.0);
                bend += hanging * to_ground - form.pull * heading.sin();
            }
            bend = bend.clamp(-MAX_BEND, MAX_BEND);
            turn += bend / 2.0;
            let stretch = form.length_jitter * random(Purpose::Length);
            let base_tone = self.tone(parent, Vec2::ZERO);
            let base_tone = base_tone + (parent.limb.base_tone - base_tone) * (1.0 - at as f32);
            node.limb = LimbState { heading: heading + bend / 2.0, bend, stretch, base_tone };
        }
        node.turn(turn + self.sway(node));
        if self.plan.foliage.is_some() {
            self.shade(parent, node);
        }
    }

    /// Each fork adds its own light and depth, so that every bough is a mass with a sunny side.
    fn shade(&self, parent: &Node, node: &mut Node) {
        let weight = (0.3 * (node.log_size - self.focus).min(0.0) as f32).exp();
        let toward_viewer = hash::signed(node.hash, Purpose::Nearness) as f32;
        node.nearness += 0.6 * weight * toward_viewer;
        node.light =
            0.88 * node.light + 0.55 * weight * SUN.dot(node.direction() - 0.55 * parent.direction());
    }

    fn swell(&self, node: &mut Node, at: f32) {
        if node.progress < 1.0 {
            let delay = self.stages.delay
                * (0.4 + 0.6 * at)
                * (1.0 + 0.6 * hash::signed(node.hash, Purpose::Delay) as f32);
            node.progress = (node.progress - delay) / (1.0 - delay);
            let swell = f64::from(growth::swell(node.progress));
            node.linear *= swell;
            node.size *= swell;
        }
    }

    fn follow(&self, parent: &Node, node: &mut Node, link: Link) {
        let way = parent.way;
        let past_exit = link.to_exit.map_or(0.0, |to_exit| to_exit * way.span + way.beyond);
        node.way = Way {
            start: way.start + link.start * way.span,
            span: link.span * way.span,
            beyond: past_exit.max(link.beyond * way.span),
            color: way.color.then(link.recolor),
            nesting: way.nesting.saturating_add(link.to_exit.is_none().into()),
        };
        if self.progress < 1.0 {
            node.progress = ((self.front() - node.way.start) / node.way.span.max(1e-30)).clamp(0.0, 1.0);
        }
        if link.to_exit.is_none() {
            node.turn(self.sway(node));
            if self.plan.foliage.is_some() {
                self.shade(parent, node);
            }
        }
    }

    /// How far along the way a traced figure has grown.
    pub fn front(&self) -> f32 {
        self.progress * if self.plan.foliage.is_some() { 1.0 + UNFOLDING } else { 1.0 }
    }

    /// Bends a stem: each stiff piece turns a little, and carries along all that follows it. Returns
    /// the rigid motion of the stem's end.
    fn chain(&self, parent: &Node, visit: &mut dyn FnMut(usize, &Node)) -> DAffine2 {
        const STEM_GIVE: f32 = 1.4;
        let mut carried = DAffine2::IDENTITY;
        for (index, child) in self.plan.rule(parent.rule).children.iter().enumerate() {
            let mut node = self.place(parent, child, hash::child(parent.hash, index as u64));
            node.origin = carried.transform_point2(node.origin);
            node.linear = carried.matrix2 * node.linear;
            if let Seat::Turtle(Link { to_exit: Some(_), stride, .. }) = child.seat {
                if self.plan.rule(node.rule).is_supple {
                    carried = self.chain(&node, &mut |_, _| {}) * carried;
                } else {
                    // All pieces of the main stem share one swing, or their turns would cancel.
                    let nesting = node.way.nesting;
                    let joint = Joint {
                        hash: nesting.into(),
                        smallness: 1.7 + self.focus as f32,
                        ..self.joint(&node)
                    };
                    let share = stride * node.log_size.exp() as f32;
                    let turn = rotation(self.wind.turn(joint) * STEM_GIVE * share.min(1.0));
                    node.linear = turn * node.linear;
                    carried =
                        DAffine2::from_mat2_translation(turn, node.origin - turn * node.origin) * carried;
                }
            }
            visit(index, &node);
        }
        carried
    }

    pub fn joint(&self, node: &Node) -> Joint {
        let smallness = (self.focus - node.log_size) as f32;
        Joint {
            hash: node.hash,
            level: node.level + 2 * u32::from(node.way.nesting),
            downwind: node.downwind * if self.plan.order == Order::Distance { 1.0 } else { 0.3 },
            direction: node.direction(),
            smallness,
        }
    }

    fn sway(&self, node: &Node) -> f32 {
        if self.wind.is_still() { 0.0 } else { self.stages.give * self.wind.turn(self.joint(node)) }
    }

    /// The angle of the triangle on a square, in the wind.
    pub fn gable_angle(&self, square: &Node, angle: f64) -> f64 {
        let turn = 8.0 * f64::from(self.sway(square));
        angle + pythagoras::angle_play(angle) * turn / (1.0 + turn * turn).sqrt()
    }

    /// The place in the gradient of what lies `deeper` than a node: so many levels, and so much
    /// smaller in logarithms.
    pub fn tone(&self, node: &Node, deeper: Vec2) -> f32 {
        if self.plan.order == Order::Distance {
            return node.way.start + node.way.span / 2.0;
        }
        self.stages.tone(node.level as f32 + deeper.x, node.log_size - f64::from(deeper.y), self.focus)
    }
}
