//! Collects a figure's SVG elements in the order in which they are painted.

use std::collections::BTreeMap;
use std::fmt::Write;

use glam::{DVec2, UVec2, Vec4};

use super::hits;
use super::path::{Path, number, paint};
use crate::color::Fill;
use crate::color::{self, Color};
use crate::flat::pose::Pose;
use crate::flat::pose::drawn::{Ends, Geometry, Leaf, Limb};
use crate::flat::pose::node::Node;
use crate::render::flat::clip::{self, HUGE_PX};
use crate::rules::plan::Stroke;
use crate::rules::plan::outline::edges;
use crate::shot::bounds::Bounds;
use crate::shot::fractal::FractalShot;

/// A subtree within this distance of its centre is too small to see.
pub const SMALL_PX: f64 = 0.7;

/// With more shapes than this, like ones share an element, as viewers refuse too many elements.
const MANY: usize = 100_000;
/// Viewers refuse very long attributes too.
const LONGEST_DATA: usize = 200_000;
/// A turtle's gradient is cut into so many colours, so that its steps can join into polylines.
const TONES: f32 = 32.0;

#[derive(Default)]
struct Group {
    text: String,
    /// The element still open: its attributes, and its path data.
    style: String,
    data: String,
    pen: Option<DVec2>,
}

impl Group {
    fn add(&mut self, style: &str, data: &str, may_share: bool) {
        if !may_share || self.style != style || self.data.len() > LONGEST_DATA {
            self.flush();
            style.clone_into(&mut self.style);
        }
        self.data += data;
        self.pen = None;
    }

    fn flush(&mut self) {
        if !self.data.is_empty() {
            let _ = writeln!(self.text, "<path {} d=\"{}\"/>", self.style, self.data);
            self.data.clear();
        }
    }
}

pub struct Groups<'a> {
    shot: &'a FractalShot<'a>,
    pose: Pose<'a>,
    shares_elements: bool,
    /// Translucent wood is drawn opaque in a translucent group, so that its overlaps do not darken.
    opacity: f32,
    levels: BTreeMap<u32, Group>,
    leaves: Vec<Leaf>,
    /// For each pixel that specks fall in: their colour times their ink, and their ink.
    specks: BTreeMap<(u32, u32), Vec4>,
}

impl<'a> Groups<'a> {
    pub fn new(shot: &'a FractalShot<'a>, count: usize) -> Self {
        let plan = &shot.figure.plan;
        let is_translucent = plan.is_made_of_lines() && plan.palette().is_empty();
        Self {
            shot,
            pose: shot.pose(),
            shares_elements: count > MANY,
            opacity: if is_translucent { plan.gradient.opacity().max(1e-3) } else { 1.0 },
            levels: BTreeMap::new(),
            leaves: Vec::new(),
            specks: BTreeMap::new(),
        }
    }

    fn path(&self) -> Path {
        Path::new(self.shot.size.y.into())
    }

    fn color(&self, fill: Fill) -> Color {
        let fill = match fill {
            Fill::Tone(tone) if self.pose.plan.is_traced() => Fill::Tone((tone * TONES).round() / TONES),
            other => other,
        };
        color::faded(fill.color(&self.pose.plan.gradient), self.opacity.recip()).min(Color::ONE)
    }

    fn line_style(color: Color, width: f64, ends: &str) -> String {
        let width = number(width);
        format!("{} stroke-width=\"{width}\"{ends}", paint("stroke", color))
    }

    fn area_style(&self, fill: Fill, stroke: &Stroke, joins: &str) -> String {
        let is_stroked = stroke.is_visible() && stroke.dashes == 0;
        let fill = paint("fill", self.color(fill));
        if is_stroked {
            format!("{fill} {}", Self::line_style(stroke.color, stroke.width, joins))
        } else {
            fill
        }
    }

    fn add(&mut self, node: &Node, style: &str, path: &Path) {
        let may_share = self.shares_elements && !style.contains("evenodd");
        self.levels.entry(node.rank()).or_default().add(style, &path.data, may_share);
    }

    pub fn draw(&mut self, node: &Node, drawn: &Geometry) {
        let mut path = self.path();
        if drawn.span() > HUGE_PX {
            let view = Bounds { low: DVec2::splat(-2.0), high: self.shot.size.as_dvec2() + 2.0 };
            return clip::polygons(drawn, self.pose.plan, &view, &mut |polygon, fill| {
                let mut path = self.path();
                path.lines(polygon.iter().copied()).close();
                self.add(
                    node,
                    &(self.area_style(fill, &Stroke::default(), "") + " fill-rule=\"evenodd\""),
                    &path,
                );
            });
        }
        match drawn {
            Geometry::Limb(limb) if self.pose.plan.is_traced() => self.step(node, limb, 0.01),
            Geometry::Limb(limb) if limb.widths[0] == limb.widths[1] && limb.ends != Ends::Footed => {
                path.spine(limb);
                let ends = if limb.ends == Ends::Square { "" } else { " stroke-linecap=\"round\"" };
                self.add(node, &Self::line_style(self.color(limb.fill(0.5)), limb.widths[0], ends), &path);
            }
            Geometry::Limb(limb) => {
                path.silhouette(limb);
                self.add(node, &paint("fill", self.color(limb.fill(0.5))), &path);
            }
            Geometry::Tile(tile) => {
                path.lines(tile.polygon().iter().copied()).close();
                let joins = if tile.is_triangle { " stroke-linejoin=\"round\"" } else { "" };
                self.add(node, &self.area_style(tile.fill, &tile.stroke, joins), &path);
                if tile.stroke.is_visible() && tile.stroke.dashes > 0 {
                    let mut dashes = self.path();
                    for (side, (from, to)) in edges(tile.polygon()).enumerate() {
                        for (start, end) in tile.stroke.dash_spans() {
                            // The dashes that meet at a corner are one line.
                            dashes
                                .to(if start == 0.0 && side > 0 { "L" } else { "M" }, from.lerp(to, start))
                                .to("L", from.lerp(to, end));
                        }
                    }
                    self.add(node, &Self::line_style(tile.stroke.color, tile.stroke.width, joins), &dashes);
                }
            }
            Geometry::Outline { outline, place, size, fill, stroke } => {
                path.outline(outline, place, *size);
                // Copies that share an element would cut holes in each other if it were even-odd.
                let rule = if self.shares_elements && *size < 8.0 { "" } else { " fill-rule=\"evenodd\"" };
                self.add(node, &(self.area_style(*fill, stroke, " stroke-linejoin=\"round\"") + rule), &path);
            }
            Geometry::Polygon(polygon) => {
                path.lines(polygon.corners.iter().copied()).close();
                self.add(node, &self.area_style(Fill::Color(polygon.color), &Stroke::default(), ""), &path);
            }
            Geometry::Leaf(leaf) => self.leaves.push(*leaf),
        }
    }

    /// A turtle's step. It continues the open polyline if that ends within `gap` of its start.
    fn step(&mut self, node: &Node, limb: &Limb, gap: f64) {
        // Widths are cut into steps of 4%, for the same reason as colours.
        let width = f64::midpoint(limb.widths[0], limb.widths[1]);
        let width = self.pose.pen.unwrap_or_else(|| ((width.ln() * 25.0).round() / 25.0).exp());
        let style = Self::line_style(
            self.color(limb.fill(0.5)),
            width,
            " stroke-linecap=\"round\" stroke-linejoin=\"round\"",
        );
        let mut path = self.path();
        let group = self.levels.entry(node.rank()).or_default();
        let continues = group.style == style
            && group.data.len() <= LONGEST_DATA
            && group.pen.is_some_and(|pen| pen.distance(limb.base) <= gap);
        if !continues {
            path.to("M", limb.base);
        }
        group.add(&style, &path.to("L", limb.tip).data, continues || self.shares_elements);
        group.pen = Some(limb.tip);
    }

    pub fn speck(&mut self, node: &Node) {
        let (pose, summary) = (self.pose, self.shot.figure.summary(node));
        let (fill, center) = (pose.inherited(node, summary.deeper), node.point(summary.centroid));
        let width = pose.line_width(node);
        if !pose.plan.has_own_widths() && summary.ink.wood > 0.0 {
            let widths = [width * pose.slenderness(node.way().beyond); 2];
            let limb = Limb {
                base: node.origin,
                tip: center,
                bow: 0.0,
                widths,
                fills: [fill; 2],
                flare: 0.0,
                ends: Ends::Round,
            };
            return self.step(node, &limb, 2.0 * SMALL_PX);
        }
        let area = node.linear.determinant().abs();
        let ink =
            summary.ink.scaled(area / node.size.max(1e-300) * width, area * f64::from(pose.unfolding(node)));
        if ink.total() <= 0.0 || center.min_element() < 0.0 {
            return;
        }
        let leaf = pose.plan.foliage().map_or(Color::ZERO, |foliage| foliage.color(node.sunlight(), 0.0));
        let weighted = |color: Color, ink: f64| color::premultiplied(color) * ink as f32;
        let sum = weighted(self.color(fill), ink.inherited)
            + weighted(leaf.with_w(1.0), ink.leaves)
            + ink.color.extend(ink.wood - ink.inherited).as_vec4();
        // It is shared among the four pixels about it.
        let (corner, part) = ((center - 0.5).floor(), (center - 0.5).fract_gl());
        for step in [DVec2::ZERO, DVec2::X, DVec2::Y, DVec2::ONE] {
            let UVec2 { x, y } = (corner + step).as_uvec2();
            *self.specks.entry((y, x)).or_default() +=
                sum * (1.0 - step - part).abs().element_product() as f32;
        }
    }

    pub fn write(mut self, writer: &mut impl std::io::Write) -> std::io::Result<()> {
        self.leaves.sort_by(|a, b| a.nearness.total_cmp(&b.nearness));
        let back =
            if self.opacity < 1.0 { 0 } else { self.leaves.partition_point(|leaf| leaf.nearness < 0.0) };
        self.write_leaves(writer, "leaves-behind", &self.leaves[..back])?;
        let opacity =
            if self.opacity < 1.0 { format!(" opacity=\"{:.3}\"", self.opacity) } else { String::new() };
        writeln!(writer, "<g id=\"figure\" fill=\"none\"{opacity}>")?;
        for (level, group) in &mut self.levels {
            group.flush();
            writeln!(writer, "<g id=\"level-{level}\">\n{}</g>", group.text)?;
        }
        self.write_specks(writer)?;
        writeln!(writer, "</g>")?;
        self.write_leaves(writer, "leaves", &self.leaves[back..])
    }

    fn write_leaves(
        &self,
        writer: &mut impl std::io::Write,
        id: &str,
        leaves: &[Leaf],
    ) -> std::io::Result<()> {
        let Some(foliage) = self.pose.plan.foliage().filter(|_| !leaves.is_empty()) else {
            return Ok(());
        };
        let polygon = foliage.shape.polygon();
        writeln!(writer, "<g id=\"{id}\" fill=\"none\">")?;
        for leaf in leaves {
            let mut path = self.path();
            path.lines(polygon.iter().map(|point| leaf.point(*point))).close();
            let style = paint("fill", leaf.color);
            writeln!(writer, "<path {style} d=\"{}\"/>", path.data)?;
        }
        writeln!(writer, "</g>")
    }

    fn write_specks(&self, writer: &mut impl std::io::Write) -> std::io::Result<()> {
        let speck = |((y, x), sum): (&(u32, u32), &Vec4)| {
            (
                [*x, *y],
                color::bytes((*sum / sum.w.max(1e-30)).with_w(1.0 - (-sum.w * (1.0 + 0.2 * sum.w)).exp())),
            )
        };
        let text = hits::specks(self.specks.iter().map(speck), self.shot.size.y);
        if text.is_empty() { Ok(()) } else { writeln!(writer, "<g id=\"specks\">\n{text}</g>") }
    }
}
