//! Turns a 2D figure's primitives and small subtrees into GPU instances.
//!
//! Primitives become instanced quads. Thin twigs and small subtrees (impostors) become splats of *ink*, which is area
//! times opacity, summed per pixel by a compute pass. Impostors have one splat for each cell of a grid. A *pen* is a
//! line width that does not shrink with a branch's length.

use glam::{DMat2, DVec2, Vec2};

use super::clip::{self, HUGE_PX};
use super::instances::{
    ImpostorInstance, Instances, LeafInstance, LimbInstance, OutlineInstance, Paint, PathCorner, TileInstance,
};
use crate::color::Fill;
use crate::color::{self, Color};
use crate::figure::fractal::Fractal;
use crate::flat::lod::impostor::FINENESS;
use crate::flat::lod::summary::Summary;
use crate::flat::pose::Pose;
use crate::flat::pose::drawn::{Ends, Geometry, Limb, Polygon};
use crate::flat::pose::node::Node;
use crate::motion::{growth, smoothstep};
use crate::render::detail::Detail;
use crate::render::region::Region;
use crate::rules::plan::Stroke;
use crate::rules::plan::outline::Outline;
use crate::rules::trace::faces::is_inner;
use crate::shot::bounds::Bounds;
use crate::shot::fractal::FractalShot;

/// A limb cross-fades from ink to a quad as its width goes from `INK_WIDTH_PX` to `QUAD_WIDTH_PX`.
const INK_WIDTH_PX: f32 = 0.6;
const QUAD_WIDTH_PX: f32 = 0.75;
/// A limb also cross-fades to a quad as its length goes from `INK_LENGTH_PX` to `QUAD_LENGTH_PX`, because a quad is
/// more exact and a long line would stall its workgroup.
const INK_LENGTH_PX: f32 = 14.0;
const QUAD_LENGTH_PX: f32 = 18.0;
/// Splats wider than this are drawn as quads.
const WIDEST_SPLAT_PX: f64 = 7.0;
/// Default and minimum width of a splat. Narrower splats are more exact, and wider ones shimmer less.
const SPLAT_PX: f32 = 0.6;
/// Ink per pixel that counts as opaque.
const OPAQUE_INK: f64 = 5.0;
/// Minimum area, in square pixels, from which the cap on a splat's ink is computed.
const MIN_SPLAT_AREA: f64 = 0.05;
/// Width of a splat over that of its cell, such that neighbours just meet at any rotation of the grid.
const SPLAT_CELLS: f64 = 0.72;
/// Relative extra ink for each pixel of a pen's width. Compositing assumes that ink overlaps at random, which a pen's
/// line does not.
const PEN_GAIN_PER_PX: f64 = 0.9;
/// A pen wider than this is opaque anyway, and gains no more ink.
const OPAQUE_PEN_PX: f64 = 1.5;
/// A pen's splat holds at most the ink of this many lines across its cell.
const PEN_CROSSINGS: f64 = 2.0;
/// An outline with this many corners costs about as much per pixel as any other quad.
const USUAL_CORNERS: f64 = 8.0;
/// A picture up to this many pixels high can afford a quad for every limb.
const SMALL_PICTURE: u32 = 400;
/// Largest error allowed when a curved limb is flattened into straight segments.
const CURVE_TOLERANCE_PX: f64 = 0.3;

/// The read-only state that all threads share while they emit instances.
pub struct Painter<'a> {
    pub figure: &'a Fractal,
    pub pose: Pose<'a>,
    /// The region in pixel space, with a small margin, for culling.
    pub view: Bounds,
    /// Whether the adapter has compute shaders, which the ink buffer needs.
    pub has_compute: bool,
    /// Whether thin limbs are drawn as ink. Ink is faster but has no draw order, which shows in a small picture of a
    /// tangled tree.
    inks_lines: bool,
    /// Fill budget: once the quads of a batch cover more pixels than this, it accepts no more.
    pub max_fill_px: f64,
    /// Bounding box of the figure's shared outline, in its local space: left, bottom, right, top.
    pub outline_bounds: [f32; 4],
    pub ink_opacity: f32,
}

/// Encodes a fill for the GPU: a position in the gradient with white, or -1 with an explicit colour.
fn tone_and_color(fill: Fill, opacity: f32) -> (f32, [u8; 4]) {
    match fill {
        Fill::Tone(tone) => (tone.max(0.0), color::bytes(color::faded(Color::ONE, opacity))),
        Fill::Color(explicit) => (-1.0, color::bytes(color::faded(explicit, opacity))),
    }
}

fn paint(fill: Fill, stroke: &Stroke, opacity: f32) -> Paint {
    let (tone, color) = tone_and_color(fill, opacity);
    let line_color = color::bytes(color::faded(stroke.color, opacity));
    Paint { color, line_color, tone, line_width: stroke.width as f32, dashes: stroke.dashes as f32 }
}

fn add_tile(corners: [DVec2; 4], paint: Paint, out: &mut Instances) {
    let [a, b, c, d] = corners;
    let corners = if (c - a).perp_dot(d - b) < 0.0 { [a, d, c, b] } else { corners };
    out.tiles.push(TileInstance { corners: corners.map(|corner| corner.as_vec2().to_array()), paint });
}

/// Adds a polygon as triangles. If it is opaque, a thin strip covers each inner edge, where antialiasing would leave a
/// seam.
fn add_polygon(polygon: &Polygon, opacity: f32, out: &mut Instances) {
    let paint = paint(Fill::Color(polygon.color), &Stroke::default(), opacity);
    for triangle in polygon.triangles {
        let corners = triangle.map(|index| polygon.corners[index as usize]);
        let area = (corners[1] - corners[0]).perp_dot(corners[2] - corners[0]);
        let [a, b, c] = if area < 0.0 { [0, 2, 1] } else { [0, 1, 2] }.map(|index| corners[index]);
        add_tile([a, b, c, c], paint, out);
        for (from, to) in [(0, 1), (1, 2), (2, 0)] {
            let (side, is_seam) =
                (corners[to] - corners[from], is_inner(triangle[from], triangle[to], polygon.corners.len()));
            if is_seam && triangle[from] < triangle[to] && side.length() > 3.0 && paint.color[3] == 255 {
                let (inset, half) = (side.normalize(), (area.abs() / side.length() / 2.0).min(1.0));
                let [start, end, across] = [corners[from] + inset, corners[to] - inset, inset.perp() * half];
                add_tile([start - across, end - across, end + across, start + across], paint, out);
            }
        }
    }
}

fn pack(first: DVec2, second: DVec2) -> [f32; 4] {
    [first.x as f32, first.y as f32, second.x as f32, second.y as f32]
}

/// An outline's corners, in the format of `Instances::corners`.
pub fn corners(outline: &Outline) -> impl Iterator<Item = PathCorner> {
    outline.segments().map(|(from, to, arc)| {
        let radius = arc.map_or(0.0, |arc| -arc.center.distance(from).copysign(arc.sweep));
        // A nearly flat arc is drawn as its chord, which is more exact than so large a circle in f32.
        let radius = if radius.abs() > 3000.0 * from.distance(to) { 0.0 } else { radius };
        PathCorner::new(to.as_vec2(), radius as f32)
    })
}

impl<'a> Painter<'a> {
    pub fn new(shot: &'a FractalShot<'a>, region: Region, detail: Detail) -> Self {
        // The margin allows for arcs that bulge between the polygon's points.
        let outline = shot
            .figure
            .plan
            .outline()
            .map_or(Bounds::EMPTY, |outline| Bounds::around(&outline.polygon, 0.006 * outline.reach()));
        let corners = shot
            .figure
            .plan
            .outline()
            .filter(|_| detail.counts_corners)
            .map_or(0, |outline| outline.corners.len());
        let cost = (corners as f64 / USUAL_CORNERS).max(1.0);
        Self {
            figure: shot.figure,
            pose: shot.pose(),
            view: Bounds { low: DVec2::splat(-2.0), high: region.size.as_dvec2() + 2.0 },
            has_compute: detail.has_compute,
            inks_lines: detail.has_compute
                && (shot.size.y > SMALL_PICTURE || shot.figure.plan.irregularity() == 0.0),
            max_fill_px: detail.max_fill_px(region) / cost,
            outline_bounds: pack(outline.low, outline.high),
            ink_opacity: shot.figure.plan.ink_opacity(),
        }
    }

    /// Adds the instances of one primitive, which is in pixel space, unless `out` has spent its fill budget.
    #[inline]
    pub fn draw(&self, drawn: &Geometry, opacity: f32, out: &mut Instances) {
        if out.fill_px > self.max_fill_px {
            return;
        }
        let span = drawn.span();
        let breadth = if let Geometry::Limb(limb) = drawn { limb.widths[0] + 2.0 } else { span };
        out.fill_px += span.min(self.view.high.max_element()) * breadth.min(self.view.high.min_element());
        if span > HUGE_PX {
            return self.draw_huge(drawn, opacity, out);
        }
        match drawn {
            Geometry::Limb(limb) => self.limb(limb, opacity, out),
            Geometry::Tile(tile) => add_tile(tile.corners, paint(tile.fill, &tile.stroke, opacity), out),
            Geometry::Polygon(polygon) => add_polygon(polygon, opacity, out),
            Geometry::Outline { outline, place, fill, stroke, .. } => out.outlines.push(OutlineInstance {
                linear: place.matrix2.as_mat2().to_cols_array(),
                origin: place.translation.as_vec2().to_array(),
                bounds: self.outline_bounds,
                corners: [0, outline.corners.len() as u32],
                paint: paint(*fill, stroke, opacity),
            }),
            Geometry::Leaf(leaf) => out.leaves.push(LeafInstance {
                base_and_axis: pack(leaf.base, leaf.axis),
                width: leaf.width,
                color: color::bytes(color::faded(leaf.color, opacity)),
                nearness: leaf.nearness,
            }),
        }
    }

    /// Clips a primitive that is too large for f32 to the view, and adds the resulting polygons.
    #[cold]
    fn draw_huge(&self, drawn: &Geometry, opacity: f32, out: &mut Instances) {
        clip::polygons(drawn, &self.figure.plan, &self.view, &mut |polygon, fill| {
            let bounds = Bounds::around(polygon, 0.0);
            out.polygons.push(OutlineInstance {
                linear: [1.0, 0.0, 0.0, 1.0],
                origin: [0.0; 2],
                bounds: pack(bounds.low, bounds.high),
                corners: [out.corners.len() as u32, polygon.len() as u32],
                paint: paint(fill, &Stroke::default(), opacity),
            });
            out.corners.extend(polygon.iter().map(|point| PathCorner::new(point.as_vec2(), 0.0)));
        });
    }

    /// Flattens a limb into straight segments, each drawn as a quad, as ink, or as a cross-fade of the two.
    #[inline]
    fn limb(&self, limb: &Limb, opacity: f32, out: &mut Instances) {
        let plan = &self.figure.plan;
        // Ink is composited over everything, so twigs among leaves cannot be ink.
        let may_ink = self.inks_lines && plan.has_own_widths() && plan.foliage().is_none();
        let long = smoothstep(INK_LENGTH_PX, QUAD_LENGTH_PX, limb.base.distance(limb.tip) as f32);
        let solid = if may_ink {
            smoothstep(INK_WIDTH_PX, QUAD_WIDTH_PX, limb.widths[0] as f32).max(long)
        } else {
            1.0
        };
        let pieces = limb.pieces(CURVE_TOLERANCE_PX);
        let point_at = |index: usize| {
            let at = index as f64 / pieces as f64;
            (limb.point(at), limb.width(at), limb.fill(at))
        };
        let mut from = point_at(0);
        for (index, to) in (1..=pieces).map(point_at).enumerate() {
            if solid < 1.0 {
                let width = f64::midpoint(from.1, to.1);
                self.ink_line([from.0, to.0], width, to.2, opacity * (1.0 - solid), out);
            }
            if solid > 0.0 {
                let (tone, color) = tone_and_color(to.2, opacity * solid);
                // A round cap would bulge out of a trunk's flared foot, so segments there have square ends that
                // overlap.
                let is_flaring = limb.flare > 0.0 && 10 * (index + 1) <= 7 * pieces;
                let overlap = if is_flaring { 1.0 + to.1 * limb.bow.abs() / pieces as f64 } else { 0.0 };
                let along = if is_flaring { (to.0 - from.0).normalize_or_zero() } else { DVec2::ZERO };
                let sunk = if index == 0 { from.1 / 2.0 } else { 0.0 };
                out.limbs.push(LimbInstance {
                    line: pack(from.0 - along * sunk.min(overlap * 4.0), to.0 + along * overlap),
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
        out.impostors.push(ImpostorInstance {
            linear: pack(to - from, DVec2::ZERO),
            origin: from.midpoint(to).as_vec2().to_array(),
            first: 0,
            count: 0,
            wood: (length * width) as f32 * opacity * self.relative_opacity(color),
            leaves: 0.0,
            most: 1.0,
            spread: SPLAT_PX,
            color: color::bytes(color.with_w(1.0)),
            leaf_color: [0; 4],
            reach: length as f32 / 2.0 + 1.0,
            tone: tone_and_color(fill, 1.0).0,
        });
    }

    /// A colour's alpha over the opacity of the whole ink layer, which is applied later, in compositing. That is the
    /// gradient's opacity if all ink takes its colour from the gradient, and 1 otherwise.
    fn relative_opacity(&self, color: Color) -> f32 {
        color.w / self.ink_opacity.max(1e-6)
    }

    /// Draws a whole subtree as its impostor, with splats at most `cell_px` apart.
    #[inline]
    pub fn impostor(&self, node: &Node, summary: &Summary, cell_px: f64, opacity: f32, out: &mut Instances) {
        let (plan, pose) = (&self.figure.plan, &self.pose);
        let (mut node, mut opacity) = (*node, opacity);
        if node.progress < 1.0 && !plan.is_traced() {
            // An impostor cannot grow twig by twig, so it is scaled as its next two generations would swell.
            let inner =
                f64::from(growth::swell((node.progress - pose.tiers.delay) / (1.0 - pose.tiers.delay)));
            node = Node { origin: node.origin, ..node.reframed(DVec2::ZERO, inner * inner) };
        } else {
            opacity *= node.progress;
        }
        let extent_px = summary.extent * node.size;
        let fineness =
            FINENESS.iter().position(|cells| extent_px <= cells * cell_px).unwrap_or(FINENESS.len() - 1);
        let impostor = self.figure.impostor(&node, fineness);
        if impostor.count == 0 || node.size == 0.0 {
            return;
        }
        let cell_px = extent_px / FINENESS[fineness];
        let area = node.linear.determinant().abs();
        let mut width = pose.line_width(&node);
        let fill = pose.inherited(&node, summary.deeper);
        let mut color = fill.color(&plan.gradient);
        color.w = self.relative_opacity(color);
        let (gain, most, spread) = if plan.has_own_widths() {
            (
                1.0,
                OPAQUE_INK * (cell_px * cell_px).max(MIN_SPLAT_AREA),
                f64::from(SPLAT_PX).max(SPLAT_CELLS * cell_px),
            )
        } else {
            width *= pose.slenderness(node.way().beyond + node.way().span / 2.0);
            let gain = 1.0 + PEN_GAIN_PER_PX * width.min(OPAQUE_PEN_PX);
            (gain, PEN_CROSSINGS * gain * width * cell_px.max(0.3 * width), width.max(SPLAT_PX.into()))
        };
        let (unfolded, leaf_color) = plan.foliage().map_or((0.0, Color::ZERO), |foliage| {
            (pose.unfolding(&node).powi(2), foliage.color(node.sunlight(), 0.0))
        });
        let instance = ImpostorInstance {
            linear: (node.linear * 2.0 * summary.extent).as_mat2().to_cols_array(),
            origin: node.point(summary.center).as_vec2().to_array(),
            first: impostor.first,
            count: impostor.count,
            wood: (area / node.size * width * gain) as f32 * opacity,
            leaves: area as f32 * unfolded * opacity,
            most: most as f32 * opacity,
            spread: spread as f32,
            color: color::bytes(color),
            leaf_color: color::bytes(leaf_color),
            reach: (f64::from(impostor.reach) * extent_px + spread) as f32 + 1.0,
            tone: tone_and_color(fill, 1.0).0,
        };
        if self.has_compute && spread <= WIDEST_SPLAT_PX {
            out.impostors.push(instance);
        } else {
            self.dots(&instance, node.linear * 2.0 * summary.extent, node.point(summary.center), spread, out);
        }
    }

    /// Draws an impostor's splats as round quads, for adapters without compute shaders and for very wide splats.
    #[cold]
    fn dots(
        &self,
        instance: &ImpostorInstance,
        linear: DMat2,
        origin: DVec2,
        spread: f64,
        out: &mut Instances,
    ) {
        let splats = self.figure.impostors.splats();
        let diameter = spread.max(1.3);
        for splat in &splats[instance.first as usize..][..instance.count as usize] {
            let (explicit, inherited) = (color::from_bytes(splat.color), color::from_bytes(instance.color));
            let wood = splat.wood * instance.wood * (1.0 - explicit.w * (1.0 - inherited.w));
            let ink = wood + splat.leaves * instance.leaves;
            let color = color::from_bytes(instance.leaf_color)
                .lerp(explicit + inherited * explicit.w, wood / ink.max(1e-30));
            // Optical depth: the splat's ink over the area of its disc, where 0.785 is pi / 4.
            let thickness = ink.min(instance.most) / (0.785 * diameter * diameter) as f32;
            let opacity = if spread > 2.0 { (8.0 * thickness).min(1.0) } else { 1.0 - (-thickness).exp() };
            let center = origin + linear * (Vec2::from(splat.place.map(f32::from)) / 32767.0).as_dvec2();
            let fills = [Fill::Color(color.with_w(opacity * self.ink_opacity)); 2];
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
                self.draw(&Geometry::Limb(dot), 1.0, out);
            }
        }
    }
}
