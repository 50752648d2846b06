//! Turns marks and small subtrees into instances.

use glam::{DMat2, DVec2, Vec2};

use super::camera::Bounds;
use super::clip::{self, HUGE_PX};
use super::instances::{self as gpu, Instances};
use crate::color::{self, Color};
use crate::figure::Figure;
use crate::figure::marks::{Drawn, Ends, Fill, Limb};
use crate::figure::node::Node;
use crate::figure::plan::{Order, Stroke};
use crate::figure::pose::Pose;
use crate::figure::stencil::FINENESS;
use crate::figure::summary::Summary;
use crate::motion::{growth, smoothstep};

/// A limb passes from ink to a quad between these widths.
const THIN_PX: (f32, f32) = (0.6, 0.75);
/// And between these lengths, as a quad is the more exact and a long line would hold up its workgroup.
const SHORT_PX: (f32, f32) = (14.0, 18.0);
/// Drops wider than this are quads.
const WIDEST_DROP_PX: f64 = 7.0;
/// The width of a drop that has none of its own. Narrower drops are more exact, and wider ones shimmer less.
const DROP_PX: f32 = 0.6;
/// Ink this thick is opaque.
const OPAQUE_INK: f64 = 5.0;
const CURVE_TOLERANCE_PX: f64 = 0.3;

/// What all threads share while they fill their batches.
pub struct Painter<'a> {
    pub figure: &'a Figure,
    pub pose: Pose<'a>,
    /// The region, and a little more.
    pub view: Bounds,
    pub has_ink: bool,
    /// A batch whose quads cover more than this takes no more.
    pub most_fill_px: f64,
    /// A box about the plan's outline.
    pub outline_bounds: [f32; 4],
}

fn tone_and_color(fill: Fill, opacity: f32) -> (f32, [u8; 4]) {
    match fill {
        Fill::Tone(tone) => (tone.max(0.0), color::bytes(color::faded(Color::ONE, opacity))),
        Fill::Color(own) => (-1.0, color::bytes(color::faded(own, opacity))),
    }
}

fn paint(fill: Fill, stroke: &Stroke, opacity: f32) -> gpu::Paint {
    let (tone, color) = tone_and_color(fill, opacity);
    let line_color = color::bytes(color::faded(stroke.color, opacity));
    gpu::Paint { color, line_color, tone, line_width: stroke.width as f32, dashes: stroke.dashes as f32 }
}

fn pair(first: DVec2, second: DVec2) -> [f32; 4] {
    [first.x as f32, first.y as f32, second.x as f32, second.y as f32]
}

impl Painter<'_> {
    #[inline]
    pub fn draw(&self, drawn: &Drawn, opacity: f32, out: &mut Instances) {
        if out.fill_px > self.most_fill_px {
            return;
        }
        let span = drawn.span();
        let breadth = if let Drawn::Limb(limb) = drawn { limb.widths[0] + 2.0 } else { span };
        out.fill_px += span.min(self.view.high.max_element()) * breadth.min(self.view.high.min_element());
        if span > HUGE_PX {
            return self.draw_huge(drawn, opacity, out);
        }
        match drawn {
            Drawn::Limb(limb) => self.limb(limb, opacity, out),
            Drawn::Tile(tile) => {
                let [a, b, c, d] = tile.corners;
                let corners = if (c - a).perp_dot(d - b) < 0.0 { [a, d, c, b] } else { tile.corners };
                let paint = paint(tile.fill, &tile.stroke, opacity);
                out.tiles
                    .push(gpu::Tile { corners: corners.map(|corner| corner.as_vec2().to_array()), paint });
            }
            Drawn::Outline { place, fill, stroke, .. } => out.outlines.push(gpu::Outline {
                linear: place.matrix2.as_mat2().to_cols_array(),
                origin: place.translation.as_vec2().to_array(),
                bounds: self.outline_bounds,
                corners: [0, self.figure.plan.outline.corners.len() as u32],
                paint: paint(*fill, stroke, opacity),
            }),
            Drawn::Leaf(leaf) => out.leaves.push(gpu::Leaf {
                base_and_axis: pair(leaf.base, leaf.axis),
                width: leaf.width,
                color: color::bytes(color::faded(leaf.color, opacity)),
                nearness: leaf.nearness,
            }),
        }
    }

    #[cold]
    fn draw_huge(&self, drawn: &Drawn, opacity: f32, out: &mut Instances) {
        clip::polygons(drawn, &self.figure.plan, &self.view, &mut |polygon, fill| {
            let bounds = Bounds::around(polygon, 0.0);
            out.polygons.push(gpu::Outline {
                linear: [1.0, 0.0, 0.0, 1.0],
                origin: [0.0; 2],
                bounds: pair(bounds.low, bounds.high),
                corners: [out.corners.len() as u32, polygon.len() as u32],
                paint: paint(fill, &Stroke::default(), opacity),
            });
            out.corners.extend(polygon.iter().map(|point| pair(*point, DVec2::ZERO)));
        });
    }

    #[inline]
    fn limb(&self, limb: &Limb, opacity: f32, out: &mut Instances) {
        let plan = &self.figure.plan;
        // Ink lies over everything, which twigs among leaves must not.
        let may_ink = self.has_ink && plan.has_own_widths() && plan.foliage.is_none();
        let long = smoothstep(SHORT_PX.0, SHORT_PX.1, limb.base.distance(limb.tip) as f32);
        let solid =
            if may_ink { smoothstep(THIN_PX.0, THIN_PX.1, limb.widths[0] as f32).max(long) } else { 1.0 };
        let pieces = limb.pieces(CURVE_TOLERANCE_PX);
        let station = |index: usize| {
            let at = index as f64 / pieces as f64;
            (limb.point(at), limb.width(at), limb.fill(at))
        };
        let mut from = station(0);
        for (index, to) in (1..=pieces).map(station).enumerate() {
            if solid < 1.0 {
                let width = f64::midpoint(from.1, to.1);
                self.ink_line([from.0, to.0], width, to.2, opacity * (1.0 - solid), out);
            }
            if solid > 0.0 {
                let (tone, color) = tone_and_color(to.2, opacity * solid);
                // A round end would bulge from a flaring foot, so there square ends overlap instead.
                let is_flaring = limb.flare > 0.0 && 10 * (index + 1) <= 7 * pieces;
                let overlap = if is_flaring { 1.0 + to.1 * limb.bow.abs() / pieces as f64 } else { 0.0 };
                let along = if is_flaring { (to.0 - from.0).normalize_or_zero() } else { DVec2::ZERO };
                let sunk = if index == 0 { from.1 / 2.0 } else { 0.0 };
                out.limbs.push(gpu::Limb {
                    line: pair(from.0 - along * sunk.min(overlap * 4.0), to.0 + along * overlap),
                    radii_and_tones: [
                        from.1 as f32 / 2.0,
                        to.1 as f32 / 2.0,
                        tone_and_color(from.2, 1.0).0,
                        tone,
                    ],
                    color,
                    is_round: f32::from(limb.ends != Ends::Square && !is_flaring),
                    floor: if limb.ends == Ends::Footed { limb.base.y as f32 } else { -1e9 },
                });
            }
            from = to;
        }
    }

    fn ink_line(&self, [from, to]: [DVec2; 2], width: f64, fill: Fill, opacity: f32, out: &mut Instances) {
        let (color, length) = (fill.color(&self.figure.plan.gradient), from.distance(to));
        out.seeds.push(gpu::Seed {
            linear: pair(to - from, DVec2::ZERO),
            origin: from.midpoint(to).as_vec2().to_array(),
            first: 0,
            count: 0,
            wood: (length * width) as f32 * opacity * self.relative_opacity(color),
            leaves: 0.0,
            most: 1.0,
            spread: DROP_PX,
            color: color::bytes(color.with_w(1.0)),
            leaf_color: [0; 4],
            reach: length as f32 / 2.0 + 1.0,
            tone: tone_and_color(fill, 1.0).0,
        });
    }

    /// The ink layer as a whole has the gradient's opacity, where all ink takes its colour from that.
    fn relative_opacity(&self, color: Color) -> f32 {
        color.w / self.figure.plan.ink_opacity.max(1e-6)
    }

    /// Draws a whole subtree by its stencil, with drops at most `cell_px` apart.
    #[inline]
    pub fn stamp(&self, node: &Node, summary: &Summary, cell_px: f64, opacity: f32, out: &mut Instances) {
        let (plan, pose) = (&self.figure.plan, &self.pose);
        let (mut node, mut opacity) = (*node, opacity);
        if node.progress < 1.0 && plan.order == Order::Generations {
            let inner =
                f64::from(growth::swell((node.progress - pose.stages.delay) / (1.0 - pose.stages.delay)));
            node = Node { origin: node.origin, ..node.reframed(DVec2::ZERO, inner * inner) };
        } else {
            opacity *= node.progress;
        }
        let extent_px = summary.extent * node.size;
        let fineness =
            FINENESS.iter().position(|cells| extent_px <= cells * cell_px).unwrap_or(FINENESS.len() - 1);
        let stencil = self.figure.stencil(&node, fineness);
        if stencil.count == 0 || node.size == 0.0 {
            return;
        }
        let cell_px = extent_px / FINENESS[fineness];
        let area = node.linear.determinant().abs();
        let mut width = pose.line_width(&node);
        let fill = pose.inherited(&node, summary.deeper);
        let mut color = fill.color(&plan.gradient);
        color.w = self.relative_opacity(color);
        let (gain, most, spread) = if plan.has_own_widths() {
            (1.0, OPAQUE_INK * (cell_px * cell_px).max(0.05), f64::from(DROP_PX).max(0.72 * cell_px))
        } else {
            // A pen's line does not overlap itself at random, so it is nearer opaque than loose ink.
            width *= pose.slenderness(node.way.beyond + node.way.span / 2.0);
            let gain = 1.0 + 0.9 * width.min(1.5);
            (gain, 2.0 * gain * width * cell_px.max(0.3 * width), width.max(DROP_PX.into()))
        };
        let (unfolded, leaf_color) = plan.foliage.as_ref().map_or((0.0, Color::ZERO), |foliage| {
            (pose.unfolding(&node).powi(2), foliage.color(node.sunlight(), 0.0))
        });
        let seed = gpu::Seed {
            linear: (node.linear * 2.0 * summary.extent).as_mat2().to_cols_array(),
            origin: node.point(summary.center).as_vec2().to_array(),
            first: stencil.first,
            count: stencil.count,
            wood: (area / node.size * width * gain) as f32 * opacity,
            leaves: area as f32 * unfolded * opacity,
            most: most as f32 * opacity,
            spread: spread as f32,
            color: color::bytes(color),
            leaf_color: color::bytes(leaf_color),
            reach: (f64::from(stencil.reach) * extent_px + spread) as f32 + 1.0,
            tone: tone_and_color(fill, 1.0).0,
        };
        if self.has_ink && spread <= WIDEST_DROP_PX {
            out.seeds.push(seed);
        } else {
            self.dots(&seed, node.linear * 2.0 * summary.extent, node.point(summary.center), spread, out);
        }
    }

    /// Draws a seed's drops as quads.
    #[cold]
    fn dots(&self, seed: &gpu::Seed, linear: DMat2, origin: DVec2, spread: f64, out: &mut Instances) {
        let drops = self.figure.stencils.drops();
        let diameter = spread.max(1.3);
        for drop in &drops[seed.first as usize..][..seed.count as usize] {
            let (own, inherited) = (color::from_bytes(drop.color), color::from_bytes(seed.color));
            let wood = drop.wood * seed.wood * (1.0 - own.w * (1.0 - inherited.w));
            let ink = wood + drop.leaves * seed.leaves;
            let color =
                color::from_bytes(seed.leaf_color).lerp(own + inherited * own.w, wood / ink.max(1e-30));
            let thickness = ink.min(seed.most) / (0.785 * diameter * diameter) as f32;
            let opacity = if spread > 2.0 { (8.0 * thickness).min(1.0) } else { 1.0 - (-thickness).exp() };
            let center = origin + linear * (Vec2::from(drop.place.map(f32::from)) / 32767.0).as_dvec2();
            let fills = [Fill::Color(color.with_w(opacity * self.figure.plan.ink_opacity)); 2];
            let dot = Limb {
                base: center,
                tip: center,
                bow: 0.0,
                widths: [diameter; 2],
                fills,
                flare: 0.0,
                ends: Ends::Round,
            };
            if self.view.touches(center, diameter) {
                self.draw(&Drawn::Limb(dot), 1.0, out);
            }
        }
    }
}
