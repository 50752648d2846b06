//! Computes one child's transform and state from its parent's, for each kind of attachment.

use std::f32::consts::{PI, TAU};

use glam::{DMat2, DVec2, Vec2};

use super::Pose;
use super::node::{LimbState, Node, PathSpan, Share, State};
use crate::hash::{self, Purpose};
use crate::motion::smoothstep;
use crate::rules::curve::MAX_BEND;
use crate::rules::plan::{Attachment, Child, Link, leg};
use crate::rules::system::map::stretch;

impl Pose<'_> {
    #[inline]
    pub(super) fn place(&self, parent: &Node, child: &Child, hash: u64) -> Node {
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
        match child.attachment {
            Attachment::Turtle(link) => self.follow(parent, &mut node, link),
            Attachment::Map { log_weight, tone } => {
                node.size = stretch(node.linear);
                let outer = parent.share();
                let tone = if parent.level == 0 { tone } else { outer.tone };
                node.state = State::Piece(Share { log_weight: outer.log_weight + log_weight, tone });
            }
            Attachment::Pivot => {
                self.sprout(&mut node);
                self.swell(&mut node, 1.0);
                node.turn(self.sway(&node));
            }
            Attachment::Limb { at, length } => self.branch(parent, &mut node, child, at, length),
            Attachment::Leg { is_left, height, angle } if parent.progress < 1.0 || !self.wind.is_still() => {
                let (corner, base) = leg(is_left, height, self.gable_angle(parent, angle));
                node.linear = parent.linear * DMat2::from_cols(base, base.perp());
                node.size = parent.size * base.length();
                self.sprout(&mut node);
                self.swell(&mut node, 1.0);
                node.origin = parent.point(corner) + node.linear.x_axis * if is_left { 0.5 } else { -0.5 };
            }
            Attachment::Leg { is_left, .. } => {
                let side = node.linear.x_axis;
                self.sprout(&mut node);
                node.origin += (node.linear.x_axis - side) * if is_left { 0.5 } else { -0.5 };
            }
        }
        node
    }

    #[inline]
    fn branch(&self, parent: &Node, node: &mut Node, child: &Child, at: f64, length: f64) {
        let form = self.plan.form();
        let deepens = self.tiers.deepening.added.is_some();
        // The levels that a zoom adds go on past the last whole length.
        if form.whole_lengths && node.length > if deepens { 1.0 } else { 0.0 } {
            // The product of a whole number and a decimal can fall just short of the whole it equals.
            let whole = (node.length + 1e-9).floor();
            *node = Node {
                origin: node.origin,
                length: whole,
                ..node.reframed(DVec2::ZERO, whole / node.length)
            };
        }
        if deepens {
            self.follow_zoom(parent, node, child);
        }
        self.sprout(node);
        self.swell(node, at as f32);
        let (mut turn, mut limb_state) = (0.0, parent.limb_state());
        if form.is_round || form.angle_jitter > 0.0 || form.length_jitter > 0.0 {
            let random =
                |purpose| if self.is_average { 0.0 } else { hash::signed(node.hash, purpose) as f32 };
            node.origin = parent.point(parent.along_limb(at, length));
            // The child's frame already allows for the curve that all limbs of its rule have.
            let [parent_bend, own_bend] = [parent.rule, node.rule].map(|rule| self.plan.rule(rule).bend);
            turn = (parent.limb_state().bend - parent_bend) * (at as f32 - 0.5) - own_bend / 2.0;
            turn += form.angle_jitter * random(Purpose::Angle);
            let heading = (parent.limb_state().heading + child.angle + turn + PI).rem_euclid(TAU) - PI;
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
            let base_tone = base_tone + (parent.limb_state().base_tone - base_tone) * (1.0 - at as f32);
            limb_state = LimbState { heading: heading + bend / 2.0, bend, stretch, base_tone };
        }
        node.turn(turn + self.sway(node));
        node.state = State::Limb(limb_state, self.shade(parent, node));
    }

    fn follow(&self, parent: &Node, node: &mut Node, link: Link) {
        let from = parent.way();
        let past_exit = link.to_exit.map_or(0.0, |to_exit| to_exit * from.span + from.beyond);
        let way = PathSpan {
            start: from.start + link.start * from.span,
            span: link.span * from.span,
            beyond: past_exit.max(link.beyond * from.span),
            color: from.color.then(link.recolor),
            nesting: from.nesting.saturating_add(link.to_exit.is_none().into()),
        };
        node.state = State::Step(way, parent.shade());
        if self.progress < 1.0 {
            node.progress = ((self.front() - way.start) / way.span.max(1e-30)).clamp(0.0, 1.0);
        }
        if link.to_exit.is_none() {
            node.turn(self.sway(node));
            node.state = State::Step(way, self.shade(parent, node));
        }
    }
}
