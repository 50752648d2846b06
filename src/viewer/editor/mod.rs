//! Handles on the picture, by which a figure is edited directly. Each family has a file.

mod ifs;
mod shape;
mod tree;

use egui::{Color32, Pos2, Rect, Response, Sense, Stroke, Ui};
use glam::DVec2;

use super::actions::Action;
use super::layout::Placing;
use crate::frame::camera::View;
use crate::frame::stage::Shot;
use crate::scene::edit::{Edit, tidy};
use crate::scene::values::{Family, Values};
pub use shape::{NEW_SHAPE, new_sprout};

const POINT: Color32 = Color32::WHITE;
const SELECTED: Color32 = Color32::from_rgb(255, 196, 60);
const HELPER: Color32 = Color32::from_rgb(90, 190, 255);
/// Beyond this zoom factor there are no handles.
const CLOSEST_ZOOM: f64 = 1e4;

#[derive(Default)]
pub struct Editor {
    pub is_open: bool,
    /// The key of a point or a map.
    selected: Option<String>,
    /// A function system's frame, held during a drag, as the drag changes it.
    frame: Option<(DVec2, DVec2)>,
}

/// The picture as a surface to draw handles on. Points are in scene units.
struct Board<'a> {
    ui: &'a Ui,
    placing: Placing,
    view: View,
    units_per_px: f64,
    edits: Vec<Edit>,
}

impl Board<'_> {
    fn position(&self, point: DVec2) -> Pos2 {
        self.placing.position((point - self.view.center) / self.units_per_px)
    }

    fn point(&self, position: Pos2) -> DVec2 {
        self.view.center + self.placing.px(position) * self.units_per_px
    }

    /// Without the digits that are finer than a pixel.
    fn round(&self, point: DVec2) -> DVec2 {
        point.map(|coordinate| tidy(coordinate, 1 - self.units_per_px.log10().ceil() as i32))
    }

    fn line(&self, points: impl IntoIterator<Item = DVec2>, color: Color32) {
        let positions: Vec<Pos2> = points.into_iter().map(|point| self.position(point)).collect();
        let painter = self.ui.painter_at(self.placing.area);
        painter.line(positions.clone(), Stroke::new(3.0, Color32::from_black_alpha(110)));
        painter.line(positions, Stroke::new(1.3, color));
    }

    /// A dot that can be clicked and dragged. Also where it is being dragged to.
    fn handle(
        &self,
        name: impl std::hash::Hash + std::fmt::Debug,
        at: DVec2,
        radius: f32,
        color: Color32,
    ) -> (Response, Option<DVec2>) {
        let center = self.position(at);
        let area = Rect::from_center_size(center, egui::Vec2::splat(2.0 * radius + 6.0));
        let response = self.ui.interact(
            area.intersect(self.placing.area),
            egui::Id::unique(("handle", name)),
            Sense::CLICK | Sense::DRAG,
        );
        let radius = radius + if response.hovered() { 1.5 } else { 0.0 };
        self.ui.painter_at(self.placing.area).circle(
            center,
            radius,
            color,
            Stroke::new(1.5, Color32::from_black_alpha(200)),
        );
        let has_moved =
            response.dragged() && (response.drag_delta() != egui::Vec2::ZERO || response.drag_started());
        let target =
            response.interact_pointer_pos().filter(|_| has_moved).map(|position| self.point(position));
        (response.on_hover_cursor(egui::CursorIcon::Grab), target)
    }

    /// Sets the `angle` and `scale` under `key` so that the arm from `base` to `tip` points at `target`.
    fn aim(&mut self, values: &Values, key: &str, [base, tip, target]: [DVec2; 3]) {
        let [angle, scale] = ["angle", "scale"].map(|name| format!("{key}.{name}"));
        let (arm, wanted) = (tip - base, target - base);
        if wanted.length() > self.units_per_px {
            let (turn, stretch) = if arm == DVec2::ZERO {
                (0.0, 1.0)
            } else {
                (arm.angle_to(wanted), wanted.length() / arm.length())
            };
            let degrees = (values.number(&angle) + turn.to_degrees() + 180.0).rem_euclid(360.0) - 180.0;
            let size = Some(values.number(&scale)).filter(|scale| *scale != 0.0).unwrap_or(0.05) * stretch;
            self.edits.extend([
                Edit::number(angle, tidy(degrees, 1)),
                Edit::number(scale, tidy(size, 3).clamp(-2.0, 2.0)),
            ]);
        }
    }
}

impl Editor {
    pub fn new(is_open: bool) -> Self {
        Self { is_open, ..Self::default() }
    }

    pub fn selected_key(&self, values: &Values) -> Option<String> {
        self.selected.clone().filter(|key| self.is_open && values.get(key).is_some())
    }

    pub fn hint(&self, shot: &Shot) -> Option<&'static str> {
        self.is_open.then_some(match shot.values.family() {
            Family::Shape => {
                "Click to add a point, and drag to move it. Drag a blue dot to bend its side, or click it to split it.\n\
                 A adds a sprout to the selected point. The green dot is the reference point."
            }
            Family::Tree => "Drag a branch's tip to set its angle and scale.",
            Family::Ifs => "Drag a frame by its middle or by its corners.",
            Family::Pythagoras => "Drag the triangle's top to set its angle.",
            Family::LSystem => "Type the axiom and the rules in the panel.",
        })
    }

    /// `picture` is the response of the picture itself, for clicks that hit no handle.
    pub fn show(
        &mut self,
        ui: &Ui,
        picture: &Response,
        placing: Placing,
        shot: &Shot,
        values: &Values,
    ) -> Vec<Edit> {
        if shot.log_zoom > CLOSEST_ZOOM.ln() || shot.values.family() != values.family() {
            return Vec::new();
        }
        let view = shot.view.unanchored(&shot.pose(), shot.seed);
        let mut board = Board {
            ui,
            placing,
            units_per_px: view.height / f64::from(shot.size.y),
            view,
            edits: Vec::new(),
        };
        match values.family() {
            Family::Tree if shot.progress >= 1.0 => tree::branches(&mut board, shot),
            Family::Pythagoras if self.is_open => tree::apex(&mut board, values),
            Family::Shape if self.is_open => shape::show(&mut board, &mut self.selected, values, picture),
            Family::Ifs if self.is_open => ifs::show(&mut board, self, shot, values),
            _ => {}
        }
        board.edits
    }

    /// The edits for a key that means something else while something is selected.
    pub fn perform(&mut self, action: Action, is_large: bool, values: &Values) -> Option<Vec<Edit>> {
        let key = self.selected_key(values)?;
        let direction = match action {
            Action::Angle(direction) => DVec2::X * f64::from(direction),
            Action::Depth(direction) => DVec2::Y * f64::from(direction),
            Action::Delete => return self.selected.take().map(|key| vec![Edit::Remove(key)]),
            Action::Back => return self.selected.take().map(|_| Vec::new()),
            Action::AddSprout if key.starts_with("shape") => {
                let count = values.len(&format!("{key}.sprouts"));
                return Some(vec![Edit::Insert(format!("{key}.sprouts.{count}"), new_sprout(count))]);
            }
            _ => return None,
        };
        let (place, step) = match () {
            () if key.starts_with("shape") => (format!("{key}.at"), 1.0),
            () if key.starts_with("ifs.maps") => (format!("{key}.offset"), 0.01),
            () => (key, 0.01),
        };
        let moved = values.point(&place) + direction * step * if is_large { 10.0 } else { 1.0 };
        Some([0, 1].map(|axis| Edit::number(format!("{place}.{axis}"), tidy(moved[axis], 9))).into())
    }
}
