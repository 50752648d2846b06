//! Turns a node's marks into plain geometry, which the GPU, SVG, JSON and the bounds all read.

use std::f32::consts::PI;

use glam::{DAffine2, DMat2, DVec2, FloatExt, Vec2};

use super::foliage::Foliage;
use super::node::{self, Node};
use super::plan::{Mark, Order, Paint, Stroke};
use super::pose::Pose;
use super::pythagoras;
use crate::color::{Color, Gradient};
use crate::hash::{self, Purpose};
use crate::motion::wind::Joint;
use crate::motion::{growth, smoothstep};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fill {
    /// A place in the depth gradient.
    Tone(f32),
    Color(Color),
}

#[derive(Clone, Copy, Debug)]
pub enum Drawn {
    Limb(Limb),
    Tile(Tile),
    /// The plan's outline, transformed.
    Outline {
        place: DAffine2,
        size: f64,
        fill: Fill,
        stroke: Stroke,
    },
    Leaf(Leaf),
}

#[derive(Clone, Copy, Debug)]
pub struct Limb {
    pub base: DVec2,
    pub tip: DVec2,
    /// See [`node::bow`].
    pub bow: f64,
    /// At the base and at the tip, as are the fills.
    pub widths: [f64; 2],
    pub fills: [Fill; 2],
    pub flare: f64,
    pub ends: Ends,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ends {
    Square,
    Round,
    /// Cut level at the base, where it stands on the ground, and round at the tip.
    Footed,
}

/// A convex polygon. A triangle repeats its last corner.
#[derive(Clone, Copy, Debug)]
pub struct Tile {
    pub corners: [DVec2; 4],
    pub is_triangle: bool,
    pub fill: Fill,
    pub stroke: Stroke,
}

#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    pub base: DVec2,
    /// From the base to the point.
    pub axis: DVec2,
    /// Over the length.
    pub width: f32,
    pub color: Color,
    /// Leaves are drawn in the order of this, the negative ones behind the wood.
    pub nearness: f32,
}

impl Drawn {
    /// About how far it reaches.
    pub fn span(&self) -> f64 {
        match self {
            Self::Limb(limb) => {
                (limb.tip - limb.base).abs().max_element() + limb.widths[0].max(limb.widths[1])
            }
            Self::Tile(tile) => (tile.corners[2] - tile.corners[0]).abs().max_element() + tile.stroke.width,
            Self::Outline { size, stroke, .. } => size + stroke.width,
            Self::Leaf(leaf) => leaf.axis.abs().max_element(),
        }
    }
}

impl Fill {
    pub fn color(self, gradient: &Gradient) -> Color {
        match self {
            Self::Tone(tone) => gradient.at(tone),
            Self::Color(color) => color,
        }
    }
}

impl Limb {
    pub fn point(&self, at: f64) -> DVec2 {
        self.base.lerp(self.tip, at) - (self.tip - self.base).perp() * self.bow * at * (1.0 - at)
    }

    pub fn width(&self, at: f64) -> f64 {
        self.widths[0].lerp(self.widths[1], at) + self.widths[0] * self.flare * (1.0 - at).powi(6)
    }

    pub fn fill(&self, at: f64) -> Fill {
        match self.fills {
            [Fill::Tone(base), Fill::Tone(tip)] => Fill::Tone(base.lerp(tip, at as f32)),
            [_, tip] => tip,
        }
    }

    /// How many straight pieces stay within `tolerance` of it.
    pub fn pieces(&self, tolerance: f64) -> usize {
        let curve = self.bow.abs() * self.base.distance(self.tip) / 4.0 + self.flare * self.widths[0];
        if curve <= tolerance { 1 } else { ((curve / tolerance).sqrt().ceil() as usize).min(400) }
    }
}

impl Leaf {
    /// A point of [`LeafShape::polygon`](super::foliage::LeafShape::polygon) on this leaf.
    pub fn point(&self, local: DVec2) -> DVec2 {
        self.base + self.axis * local.y - self.axis.perp() * local.x * f64::from(self.width)
    }
}

impl Tile {
    pub fn polygon(&self) -> &[DVec2] {
        &self.corners[..if self.is_triangle { 3 } else { 4 }]
    }
}

impl Stroke {
    pub fn is_visible(&self) -> bool {
        self.color.w > 0.0 && self.width > 0.0
    }

    /// The shares of a side that are inked. Half a dash lies at each end, so corners are whole.
    pub fn dash_spans(&self) -> impl Iterator<Item = (f64, f64)> + use<> {
        let count = f64::from(self.dashes);
        let span = move |index| {
            if count == 0.0 { [0.0, 1.0] } else { [-0.25, 0.25].map(|end| (f64::from(index) + end) / count) }
        };
        (0..=self.dashes).map(span).map(|[start, end]| (start.max(0.0), end.min(1.0)))
    }

    fn scaled(self, size: f64) -> Self {
        Self { width: if self.is_visible() { self.width * size } else { 0.0 }, ..self }
    }
}

impl Pose<'_> {
    /// Calls `draw` with each thing that the node itself draws.
    #[inline]
    pub fn marks(&self, node: &Node, mut draw: impl FnMut(&Drawn)) {
        let tile = |corners: [DVec2; 4], is_triangle, fill: &Paint, stroke: &Stroke| {
            let (corners, fill) = (corners.map(|corner| node.point(corner)), self.paint(node, fill));
            Drawn::Tile(Tile { corners, is_triangle, fill, stroke: stroke.scaled(node.size) })
        };
        for mark in &self.plan.rule(node.rule).marks {
            match mark {
                Mark::Limb { length, widths, flare, is_trunk } => {
                    let tone = self.tone(node, Vec2::ZERO);
                    let is_round = self.plan.form.is_round;
                    let maturity =
                        if self.pen.is_some() { 1.0 } else { f64::from(growth::maturity(node.progress)) };
                    draw(&Drawn::Limb(Limb {
                        base: node.origin,
                        tip: node.point(node.along_limb(1.0, *length)),
                        bow: node::bow(node.limb.bend),
                        widths: widths.map(|width| width * maturity * self.line_width(node)),
                        fills: [if is_round { node.limb.base_tone } else { tone }, tone].map(Fill::Tone),
                        flare: *flare,
                        ends: match (is_round, is_trunk) {
                            (false, _) => Ends::Square,
                            (true, true) => Ends::Footed,
                            (true, false) => Ends::Round,
                        },
                    }));
                }
                Mark::Step => draw(&Drawn::Limb(self.step(node))),
                Mark::Square { height, foot, fill, stroke } => {
                    let corners = [(-foot / 2.0, 0.0), (foot / 2.0, 0.0), (0.5, *height), (-0.5, *height)];
                    draw(&tile(corners.map(DVec2::from), false, fill, stroke));
                }
                Mark::Gable { height, angle, fill, stroke } => {
                    let (left, leg) = pythagoras::leg(true, *height, self.gable_angle(node, *angle));
                    let apex = left + leg.with_y(leg.y * f64::from(growth::swell(node.progress)));
                    draw(&tile([left, left.with_x(0.5), apex, apex], true, fill, stroke));
                }
                Mark::Outline { is_flipped, fill, stroke } => {
                    let mirror = DMat2::from_diagonal(DVec2::new(if *is_flipped { -1.0 } else { 1.0 }, 1.0));
                    draw(&Drawn::Outline {
                        place: DAffine2::from_mat2_translation(node.linear * mirror, node.origin),
                        size: node.size,
                        fill: self.paint(node, fill),
                        stroke: stroke.scaled(node.size),
                    });
                }
                Mark::Leaves { length } => {
                    if let Some(foliage) = &self.plan.foliage {
                        self.leaves(node, foliage, *length, &mut draw);
                    }
                }
                Mark::Piece { low, high } if node.level == self.plan.depth => {
                    let corners = [*low, low.with_x(high.x), *high, low.with_y(high.y)];
                    let corners = corners.map(|corner| node.point(corner));
                    let (fill, stroke) = (self.inherited(node, Vec2::ZERO), Stroke::default());
                    draw(&Drawn::Tile(Tile { corners, is_triangle: false, fill, stroke }));
                }
                Mark::Piece { .. } => {}
            }
        }
    }

    /// What the widths of a node's marks are multiplied by.
    pub fn line_width(&self, node: &Node) -> f64 {
        // A pen has no thickness to grow, so a shoot would otherwise start as a full-width dash.
        let onset =
            || if self.plan.order == Order::Generations { smoothstep(0.0, 0.1, node.progress) } else { 1.0 };
        self.pen.map_or((node.size * node.girth).min(1e30), |pen| pen * f64::from(onset()))
    }

    /// What taper leaves of a turtle's line, where the way goes on for `beyond`.
    pub fn slenderness(&self, beyond: f32) -> f64 {
        if self.pen.is_some() {
            1.0
        } else {
            1.0.lerp(f64::from(beyond.max(0.0)).powf(1.2), self.plan.form.taper)
        }
    }

    /// The fill of what has no colour of its own, in a node or `deeper` in it.
    pub fn inherited(&self, node: &Node, deeper: Vec2) -> Fill {
        let (palette, color) = (&self.plan.palette, node.way.color);
        match &self.plan.system {
            Some(system) => Fill::Tone(if system.colors_by_map { node.limb.base_tone } else { 1.0 }),
            None if palette.is_empty() || !color.is_absolute => Fill::Tone(self.tone(node, deeper)),
            None => Fill::Color(palette[usize::from(color.index) % palette.len()]),
        }
    }

    fn paint(&self, node: &Node, paint: &Paint) -> Fill {
        match paint.len() {
            0 => Fill::Tone(self.tone(node, Vec2::ZERO)),
            count => Fill::Color(paint[node.level as usize % count]),
        }
    }

    fn step(&self, node: &Node) -> Limb {
        let way = node.way;
        let fills = match self.inherited(node, Vec2::ZERO) {
            Fill::Tone(_) => [way.start, way.start + way.span * node.progress].map(Fill::Tone),
            color @ Fill::Color(_) => [color; 2],
        };
        // While it grows, the way goes on only as far as the front.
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

    /// How far a node's leaves have opened.
    pub fn unfolding(&self, node: &Node) -> f32 {
        match self.plan.order {
            _ if self.progress >= 1.0 => 1.0,
            Order::Distance => smoothstep(0.0, super::pose::UNFOLDING, self.front() - node.way.start),
            Order::Generations => smoothstep(0.25, 1.0, node.progress) * smoothstep(0.45, 1.0, self.progress),
        }
    }

    fn leaves(&self, node: &Node, foliage: &Foliage, length: f64, draw: &mut impl FnMut(&Drawn)) {
        let remaining = self.stages.remaining(node.level, node.log_size).0;
        let unfolding = self.unfolding(node);
        if remaining >= foliage.levels || unfolding == 0.0 {
            return;
        }
        // Leaves on older wood are as large as those on the last twigs.
        let size = foliage.size * f64::from(unfolding) * self.stages.shrinkage(remaining);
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
                let heading = Vec2::Y.angle_to(Vec2::from_angle(node.limb.heading + angle).perp());
                angle += foliage.droop * (PI - heading.abs()) * (3.0 * heading).clamp(-1.0, 1.0);
            }
            let mut direction = Vec2::from_angle(angle).rotate(node.direction());
            let mut width = foliage.width * (1.0 - 0.45 * foliage.variety * random(Purpose::Bow).abs());
            let mut light = node.sunlight() + 0.12 * direction.y;
            if !self.wind.is_still() {
                let flutter = self.wind.flutter(Joint { hash, direction, ..self.joint(node) });
                direction = node::rotation(0.6 * flutter).as_mat2() * direction;
                width /= 1.0 + flutter * flutter;
                light += 0.2 * flutter;
            }
            let own_size = f64::from(1.0 + 0.6 * foliage.variety * random(Purpose::Length));
            draw(&Drawn::Leaf(Leaf {
                base: node.point(node.along_limb(f64::from(1.0 - 0.85 * share), length)),
                axis: direction.as_dvec2() * node.size * size * own_size,
                width,
                color: foliage.color(light, random(Purpose::Tint)),
                nearness: node.nearness + 0.25 + 0.15 * random(Purpose::Nearness),
            }));
        }
    }
}
