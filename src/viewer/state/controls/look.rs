//! The controls for the look of a flat figure: its leaves and its palette.

use super::control::{Change, Control, Custom, Step};
use super::land::{is_outdoors, scenery_tier};
use super::reader::Reader;
use super::widget::{Tier, Widget};
use crate::scene::edit::Edit;
use crate::scene::key;
use crate::scene::settings::{LeafShape, Palette};
use crate::viewer::state::stepping;

pub const LEAVES: Control = Control::custom(
    "leaves",
    |settings| (settings.tree.is_some() && !settings.has_volume()).then_some(Tier::Wide),
    Widget::Stepper,
    Custom {
        name: |_| "Leaves",
        key: |_| Some(key!(leaves.shape)),
        reading: |reader| match reader.settings.leaves.shape {
            LeafShape::Leaf => "plain".into(),
            shape => <&str>::from(shape).into(),
        },
        step: |reader, step| Ok(Change::Edits(step_choice(reader, key!(leaves.shape), step.direction()))),
        slider: None,
        typed: None,
    },
);

pub const COLOURS: Control = Control::custom(
    "colours",
    |settings| (!is_outdoors(settings)).then(|| scenery_tier(settings)),
    Widget::Stepper,
    Custom {
        name: |_| "Colours",
        key: |_| Some(key!(style.palette)),
        reading: |reader| match reader.settings.style.palette {
            Palette::None => "its own".into(),
            palette => <&str>::from(palette).into(),
        },
        step: |reader, step| Ok(Change::Edits(step_palette(reader, step))),
        slider: None,
        typed: None,
    },
);

/// The edit that moves `count` words along the list that `key` chooses from.
fn step_choice(reader: Reader, key: &str, count: i8) -> Vec<Edit> {
    stepping::step(reader.scene.values(), key, count, false).into_iter().collect()
}

fn step_palette(reader: Reader, step: Step) -> Vec<Edit> {
    // Wrapping around skips the palette "none", which would leave the figure without its colours.
    let is_at_end =
        reader.settings.style.palette == if step.count > 0 { Palette::Ink } else { Palette::Spring };
    let mut edits =
        step_choice(reader, key!(style.palette), step.direction() * if is_at_end { 2 } else { 1 });
    // A Pythagoras tree's explicit fill colours would override any palette.
    let fills = [key!(pythagoras.fill), key!(pythagoras.triangle_fill), key!(pythagoras.trunk_fill)];
    edits.extend(fills.map(|fill| Edit::Remove(fill.into())));
    edits
}
