//! An interactive plot of the parameter space of symmetric binary trees, with the branching angle on x and the
//! scaling ratio on y. The curve of self-contacting trees (Mandelbrot and Frame, 1999) separates the trees that avoid
//! themselves from those that cross. A draggable dot marks the current tree.

use std::sync::LazyLock;

use egui::{Align2, Color32, FontId, Mesh, Pos2, Rect, Sense, Stroke, Ui, pos2, vec2};

use crate::family::tree::symmetric::{Contact, Symmetric};
use crate::scene::edit::tidy;
use crate::viewer::state::mathematics::places::PLACES;
use crate::viewer::ui::style::{ACCENT, SECONDARY_TEXT};

/// The scaling ratios at the plot's bottom and top edges.
const MIN_RATIO: f64 = 0.4;
const MAX_RATIO: f64 = 0.9;
/// The dot snaps to the curve within this vertical distance.
const SNAP_POINTS: f32 = 5.0;
/// The left and bottom margins, which hold the axis labels.
const LABEL_MARGIN_POINTS: egui::Vec2 = vec2(26.0, 15.0);
/// The right and top margins, which leave space for the dot.
const DOT_MARGIN_POINTS: egui::Vec2 = vec2(14.0, 6.0);
const AVOIDING_FILL: Color32 = Color32::from_rgb(38, 62, 48);
const CROSSING_FILL: Color32 = Color32::from_rgb(74, 48, 42);

/// The self-contacting tree at each whole degree from 0 to 180.
static CURVE: LazyLock<Vec<Symmetric>> =
    LazyLock::new(|| (0..=180).map(|degrees| Symmetric::touching(degrees.into())).collect());

pub fn color(contact: Contact) -> Color32 {
    match contact {
        Contact::Avoids => ACCENT,
        Contact::Touches => Color32::from_rgb(255, 214, 90),
        Contact::Crosses => Color32::from_rgb(255, 140, 110),
    }
}

/// The plot's rectangle in the window, without the margins.
#[derive(Clone, Copy)]
struct Plot(Rect);

impl Plot {
    fn position(self, Symmetric { angle_degrees, ratio }: Symmetric) -> Pos2 {
        let up = ((ratio - MIN_RATIO) / (MAX_RATIO - MIN_RATIO)).clamp(0.0, 1.0);
        self.0.lerp_inside(vec2((angle_degrees / 180.0) as f32, 1.0 - up as f32))
    }

    /// The tree at a window position, with its angle rounded to whole degrees, and snapped to the curve if that is
    /// near.
    fn tree(self, position: Pos2) -> Symmetric {
        let shares = (self.0.clamp(position) - self.0.min) / self.0.size();
        let angle_degrees = (180.0 * f64::from(shares.x)).round();
        let touching = Symmetric { ratio: tidy(Symmetric::touching(angle_degrees).ratio, 9), angle_degrees };
        if (self.position(touching).y - position.y).abs() < SNAP_POINTS {
            return touching;
        }
        Symmetric { angle_degrees, ratio: tidy(MAX_RATIO - (MAX_RATIO - MIN_RATIO) * f64::from(shares.y), 3) }
    }
}

/// Shows the plot, with the dot at `tree` and with text and marks scaled by `zoom`. Returns the tree that the user
/// moved the dot to.
pub fn show(ui: &mut Ui, height: f32, tree: Option<Symmetric>, zoom: f32) -> Option<Symmetric> {
    let (area, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::CLICK | Sense::DRAG);
    let (near, far) = (LABEL_MARGIN_POINTS * zoom, DOT_MARGIN_POINTS * zoom);
    let corner = area.min + vec2(near.x, far.y);
    let plot =
        Plot(Rect::from_min_max(corner, (area.max - vec2(far.x, near.y)).max(corner + egui::Vec2::ONE)));
    let painter = ui.painter_at(area);
    let curve: Vec<Pos2> = CURVE.iter().map(|tree| plot.position(*tree)).collect();

    painter.rect_filled(plot.0, 0, CROSSING_FILL);
    let mut under = Mesh::default();
    for (index, point) in (0..).zip(&curve) {
        under.colored_vertex(*point, AVOIDING_FILL);
        under.colored_vertex(pos2(point.x, plot.0.bottom()), AVOIDING_FILL);
        under
            .indices
            .extend([0, 1, 2, 1, 3, 2].iter().filter(|_| index > 0).map(|corner| 2 * (index - 1) + corner));
    }
    painter.add(under);
    let (grid, font) = (Stroke::new(1.0, Color32::from_white_alpha(16)), FontId::proportional(12.0 * zoom));
    for angle_degrees in [0.0, 45.0, 90.0, 135.0, 180.0] {
        let bottom = plot.position(Symmetric { angle_degrees, ratio: MIN_RATIO });
        painter.vline(bottom.x, plot.0.y_range(), grid);
        painter.text(bottom, Align2::CENTER_TOP, format!("{angle_degrees}°"), font.clone(), SECONDARY_TEXT);
    }
    for ratio in [0.5, 0.6, 0.7, 0.8] {
        let side = plot.position(Symmetric { angle_degrees: 0.0, ratio });
        painter.hline(plot.0.x_range(), side.y, grid);
        painter.text(
            side - vec2(4.0, 0.0),
            Align2::RIGHT_CENTER,
            ratio.to_string(),
            font.clone(),
            SECONDARY_TEXT,
        );
    }
    let inner = plot.0.shrink(4.0);
    painter.text(inner.left_top(), Align2::LEFT_TOP, "ratio", font.clone(), SECONDARY_TEXT);
    painter.text(inner.right_bottom(), Align2::RIGHT_BOTTOM, "angle", font.clone(), SECONDARY_TEXT);
    painter.text(
        inner.center_top(),
        Align2::CENTER_TOP,
        "crosses itself",
        font.clone(),
        color(Contact::Crosses),
    );
    painter.text(
        inner.center_bottom(),
        Align2::CENTER_BOTTOM,
        "avoids itself",
        font.clone(),
        color(Contact::Avoids),
    );
    painter.line(curve, Stroke::new(2.0 * zoom, color(Contact::Touches)));
    for place in PLACES {
        painter.circle_filled(plot.position(place.tree), 3.0 * zoom, Color32::from_gray(235));
    }
    if let Some(tree) = tree {
        let fill = tree.contact().map_or(Color32::WHITE, color);
        painter.circle(plot.position(tree), 7.0 * zoom, fill, Stroke::new(2.0, Color32::WHITE));
        let is_left = tree.angle_degrees < 120.0;
        let (side, anchor) = if is_left { (1.0, Align2::LEFT_CENTER) } else { (-1.0, Align2::RIGHT_CENTER) };
        let text = format!("{}°, {:.3}", tidy(tree.angle_degrees, 1), tree.ratio);
        let label = painter.layout_no_wrap(text, font, Color32::WHITE);
        let rect = anchor.anchor_size(plot.position(tree) + vec2(side * 12.0 * zoom, 0.0), label.size());
        painter.rect_filled(rect.expand(2.0), 3, Color32::from_black_alpha(140));
        painter.galley(rect.min, label, Color32::WHITE);
    }

    let has_moved = response.dragged() && response.drag_delta() != egui::Vec2::ZERO;
    response
        .interact_pointer_pos()
        .filter(|_| has_moved || response.clicked())
        .map(|position| plot.tree(position))
}
