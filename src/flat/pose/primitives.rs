//! Turns a posed node's primitives into geometry: limbs, tiles, outlines and leaves.

use std::f32::consts::PI;

use glam::{DAffine2, DMat2, DVec2, FloatExt, Vec2};

use super::Pose;
use super::drawn::{Ends, Geometry, Leaf, Limb, Tile};
use super::node::Node;
use crate::color::Fill;
use crate::hash::{self, Purpose};
use crate::motion::wind::{Joint, rotation};
use crate::motion::{growth, smoothstep};
use crate::rules::curve;
use crate::rules::plan::foliage::Foliage;
use crate::rules::plan::{Body, Paint, Primitive, Stroke, leg};

impl Pose<'_> {
    /// Calls `draw` with each thing that the node itself draws.
    #[inline]
    pub fn primitives(&self, node: &Node, mut draw: impl FnMut(&Geometry)) {
        let tile = |corners: [DVec2; 4], is_triangle, fill: &Paint, stroke: &Stroke| {
            let (corners, fill) = (corners.map(|corner| node.point(corner)), self.paint(node, fill));
            Geometry::Tile(Tile { corners, is_triangle, fill, stroke: stroke.scaled(node.size) })
        };
        for primitive in &self.plan.rule(node.rule).primitives {
            match primitive {
                Primitive::Limb { length, widths, flare, is_trunk } => {
                    let tone = self.tone(node, Vec2::ZERO);
                    let is_round = self.plan.form().is_round;
                    let maturity =
                        if self.pen.is_some() { 1.0 } else { f64::from(growth::maturity(node.progress)) };
                    draw(&Geometry::Limb(Limb {
                        base: node.origin,
                        tip: node.point(node.along_limb(1.0, *length)),
                        bow: curve::bow(node.limb_state().bend),
                        widths: widths.map(|width| width * maturity * self.line_width(node)),
                        fills: [if is_round { node.limb_state().base_tone } else { tone }, tone]
                            .map(Fill::Tone),
                        flare: *flare,
                        ends: match (is_round, is_trunk) {
                            (false, _) => Ends::Square,
                            (true, true) => Ends::Footed,
                            (true, false) => Ends::Round,
                        },
                    }));
                }
                Primitive::Step => draw(&Geometry::Limb(self.step(node))),
                Primitive::Run(run) => self.run(run, node, &mut draw),
                Primitive::Square { height, foot, fill, stroke } => {
                    let corners = [(-foot / 2.0, 0.0), (foot / 2.0, 0.0), (0.5, *height), (-0.5, *height)];
                    draw(&tile(corners.map(DVec2::from), false, fill, stroke));
                }
                Primitive::Gable { height, angle, fill, stroke } => {
                    let (left, leg) = leg(true, *height, self.gable_angle(node, *angle));
                    let apex = left + leg.with_y(leg.y * f64::from(growth::swell(node.progress)));
                    draw(&tile([left, left.with_x(0.5), apex, apex], true, fill, stroke));
                }
                Primitive::Outline { is_flipped, fill, stroke } => {
                    let Some(outline) = self.plan.outline() else { continue };
                    let mirror = DMat2::from_diagonal(DVec2::new(if *is_flipped { -1.0 } else { 1.0 }, 1.0));
                    draw(&Geometry::Outline {
                        outline,
                        place: DAffine2::from_mat2_translation(node.linear * mirror, node.origin),
                        size: node.size,
                        fill: self.paint(node, fill),
                        stroke: stroke.scaled(node.size),
                    });
                }
                Primitive::Leaves { length } => {
                    if let Some(foliage) = self.plan.foliage() {
                        self.leaves(node, foliage, *length, &mut draw);
                    }
                }
                Primitive::Piece { low, high } if node.level == self.plan.depth => {
                    let corners = [*low, low.with_x(high.x), *high, low.with_y(high.y)];
                    let corners = corners.map(|corner| node.point(corner));
                    let (fill, stroke) = (self.inherited(node, Vec2::ZERO), Stroke::default());
                    draw(&Geometry::Tile(Tile { corners, is_triangle: false, fill, stroke }));
                }
                Primitive::Piece { .. } => {}
            }
        }
    }

    /// The factor on the widths of a node's primitives.
    pub fn line_width(&self, node: &Node) -> f64 {
        // A pen has no thickness to grow, so a shoot would otherwise start as a full-width dash.
        let onset = || if self.plan.is_traced() { 1.0 } else { smoothstep(0.0, 0.1, node.progress) };
        // Limbs that a zoom has left far behind waste away, or the view would end inside one.
        let behind = (node.log_size + self.refinement + 0.5).min(self.refinement - 1.5).max(0.0);
        let girth = match () {
            () if behind > 0.0 && self.plan.form().opens_to_zoom => node.girth * (-1.4 * behind).exp(),
            // The finer steps that a zoom adds to a grammar are drawn with finer lines.
            () if self.refinement > 0.0 && self.plan.is_traced() => node.girth * (-self.refinement).exp(),
            () => node.girth,
        };
        self.pen.map_or((node.size * girth).min(1e30), |pen| pen * f64::from(onset()))
    }

    /// The fraction of its width that taper leaves to a turtle's line, where the path goes on for `beyond`.
    pub fn slenderness(&self, beyond: f32) -> f64 {
        match &self.plan.body {
            Body::Steps(steps) if self.pen.is_none() => {
                let beyond = f64::from(beyond.max(0.0));
                // In a zoom, the taper starts again from the largest lines that are left in view.
                let beyond =
                    if self.refinement > 0.0 { (beyond * self.refinement.exp()).min(1.0) } else { beyond };
                1.0.lerp(beyond.powf(1.2), steps.taper)
            }
            _ => 1.0,
        }
    }

    fn paint(&self, node: &Node, paint: &Paint) -> Fill {
        match paint.len() {
            0 => Fill::Tone(self.tone(node, Vec2::ZERO)),
            count => Fill::Color(paint[node.level as usize % count]),
        }
    }

    fn step(&self, node: &Node) -> Limb {
        let way = node.way();
        let fills = match self.inherited(node, Vec2::ZERO) {
            Fill::Tone(_) => [way.start, way.start + way.span * node.progress].map(Fill::Tone),
            color @ Fill::Color(_) => [color; 2],
        };
        // During growth, the path goes on only as far as the front.
        let ahead = if self.progress < 1.0 { self.front() - way.start } else { f32::INFINITY };
        let beyond = (way.beyond + way.span).min(ahead);
        let widths = [beyond, beyond - way.span * node.progress];
        Limb {
            base: node.origin,
            tip: node.point(DVec2::Y * f64::from(node.progress)),
            bow: 0.0,
            widths: widths.map(|beyond| self.line_width(node) * self.slenderness(beyond)),
            fills,
            flare: 0.0,
            ends: Ends::Round,
        }
    }

    pub(super) fn leaves(
        &self,
        node: &Node,
        foliage: &Foliage,
        length: f64,
        draw: &mut impl FnMut(&Geometry),
    ) {
        let remaining = self.tiers.remaining(node.level, node.log_size).0;
        // As a zoom puts out a generation, the oldest leafy one hands its leaves on.
        let ungrown_fraction = self.ungrown_fraction();
        let kept = if remaining == foliage.levels {
            smoothstep(0.0, 1.0, ungrown_fraction as f32).sqrt()
        } else {
            1.0
        };
        let unfolding = self.unfolding(node) * kept;
        if remaining > foliage.levels || unfolding == 0.0 {
            return;
        }
        // Leaves on older wood are as large as those on the last twigs.
        let size = foliage
            .size_on(|| self.tiers.shrinkage_over(f64::from(self.tiers.last) - ungrown_fraction))
            * f64::from(unfolding)
            * self.tiers.shrinkage(remaining)
            / if remaining > 0 { self.tiers.shrinkage_over(ungrown_fraction) } else { 1.0 };
        for index in 0..foliage.count {
            let hash = hash::child(!node.hash, index.into());
            let random = |purpose| hash::signed(hash, purpose) as f32;
            let share = index as f32 / foliage.count as f32;
            let fan = match foliage.count {
                1 => 0.0,
                count if length == 0.0 => 2.0 * index as f32 / (count - 1) as f32 - 1.0,
                _ if index == 0 => 0.0,
                _ => 2.0 * (index % 2) as f32 - 1.0,
            };
            let mut angle = fan * foliage.spread + foliage.variety * random(Purpose::Angle);
            if foliage.droop > 0.0 {
                let heading = Vec2::Y.angle_to(Vec2::from_angle(node.limb_state().heading + angle).perp());
                angle += foliage.droop * (PI - heading.abs()) * (3.0 * heading).clamp(-1.0, 1.0);
            }
            let mut direction = Vec2::from_angle(angle).rotate(node.direction());
            let mut width = foliage.width * (1.0 - 0.45 * foliage.variety * random(Purpose::Bow).abs());
            let mut light = node.sunlight() + 0.12 * direction.y;
            if !self.wind.is_still() {
                let flutter = self.wind.flutter(Joint { hash, direction, ..self.joint(node) });
                direction = rotation(0.6 * flutter).as_mat2() * direction;
                width /= 1.0 + flutter * flutter;
                light += 0.2 * flutter;
            }
            let own_size = f64::from(1.0 + 0.6 * foliage.variety * random(Purpose::Length));
            draw(&Geometry::Leaf(Leaf {
                base: node.point(node.along_limb(f64::from(1.0 - 0.85 * share), length)),
                axis: direction.as_dvec2() * node.size * size * own_size,
                width,
                color: foliage.color(light, random(Purpose::Tint)),
                nearness: node.shade().nearness + 0.25 + 0.15 * random(Purpose::Nearness),
            }));
        }
    }
}
