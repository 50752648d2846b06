//! State of the shape and IFS editor: whether it is open, what is selected, and what keys do to the selection.

use glam::DVec2;

use super::actions::Action;
use crate::scene::edit::{Edit, tidy, toml_table};
use crate::scene::settings::Settings;
use crate::scene::{Scene, key};

pub const NEW_SHAPE: &str = "version = 1

[shape]
depth = 8
reference = [0, 0]
fill = \"#5b3a1e\"
points = []

[wind]
strength = 0.3

[style]
background = [\"#cfe3f1\", \"#fbf6e6\"]
";

/// A default sprout (a child copy of the shape) for a point that has `index` already. The first few fan out to both
/// sides.
pub fn new_sprout(index: usize) -> toml_edit::Value {
    toml_table([("scale", 0.65.into()), ("angle", [25, -30, 0, 60, -60][index % 5].into())])
}

/// A shape's point, an IFS map or an IFS rectangle, by its index in the scene's list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Selection {
    Point(usize),
    Map(usize),
    Rect(usize),
}

impl Selection {
    pub fn key(self) -> String {
        match self {
            Self::Point(index) => key!(shape.points[index]),
            Self::Map(index) => key!(ifs.maps[index]),
            Self::Rect(index) => key!(ifs.rects[index]),
        }
    }

    /// The selected item's position, or `None` if the scene does not have the item.
    pub fn place(self, settings: &Settings) -> Option<DVec2> {
        Some(match self {
            Self::Point(index) => settings.shape.as_ref()?.points.get(index)?.at,
            Self::Map(index) => DVec2::from_slice(&settings.ifs.as_ref()?.maps.get(index)?.offset),
            Self::Rect(index) => DVec2::from_slice(settings.ifs.as_ref()?.rects.get(index)?),
        })
    }
}

#[derive(Default)]
pub struct Editing {
    pub is_open: bool,
    pub selected: Option<Selection>,
}

impl Editing {
    pub fn selection(&self, scene: &Scene) -> Option<Selection> {
        self.selected.filter(|selected| self.is_open && selected.place(scene.settings()).is_some())
    }

    /// The edits for an action that applies to the selection, or `None` if the action keeps its usual meaning. `Angle`
    /// and `Depth` are the arrow keys, which move it, ten times as far with `is_large`. `Company` adds a sprout, and
    /// `Back` deselects.
    pub fn perform(&mut self, action: Action, is_large: bool, scene: &Scene) -> Option<Vec<Edit>> {
        let (selection, settings) = (self.selection(scene)?, scene.settings());
        let direction = match (action, selection) {
            (Action::Angle(direction), _) => DVec2::X * f64::from(direction),
            (Action::Depth(direction), _) => DVec2::Y * f64::from(direction),
            (Action::Delete, _) => return self.selected.take().map(|_| vec![Edit::Remove(selection.key())]),
            (Action::Back, _) => return self.selected.take().map(|_| Vec::new()),
            (Action::Company, Selection::Point(index)) => {
                let count = settings.shape.as_ref()?.points[index].sprouts.len();
                return Some(vec![Edit::Insert(key!(shape.points[index].sprouts[count]), new_sprout(count))]);
            }
            _ => return None,
        };
        let (place, step) = match selection {
            Selection::Point(index) => (key!(shape.points[index].at), 1.0),
            Selection::Map(index) => (key!(ifs.maps[index].offset), 0.01),
            Selection::Rect(_) => (selection.key(), 0.01),
        };
        let moved = selection.place(settings)? + direction * step * if is_large { 10.0 } else { 1.0 };
        Some([0, 1].map(|axis| Edit::number(format!("{place}.{axis}"), tidy(moved[axis], 9))).into())
    }
}
