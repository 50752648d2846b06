//! The controls for which figure is shown and for its structure: the preset, the depth, the number of branches, and
//! flat or 3D ("volume"). A control's `Tier` is its priority for space in the dock, the bar under the picture.

use super::control::{Change, Control, Custom, Edits, Effect};
use super::rates;
use super::reader::Reader;
use super::widget::{Tier, Widget, Width};
use crate::rules::plan::ENDLESS;
use crate::scene::key;
use crate::scene::settings::{Dialect, Family, Settings};
use crate::viewer::state::{depth, quantity, words};

/// The branch counts that the digit keys and the dock offer.
pub const BRANCH_COUNTS: std::ops::RangeInclusive<u8> = 2..=6;

/// Which preset or file entry is shown.
pub const PRESET: Control = Control {
    width: Width { narrow_points: 136.0, ..Width::new(190.0, 0.5) },
    repeats_per_second: Some(rates::SWITCHING),
    ..Control::custom(
        "preset",
        |_| Some(Tier::Always),
        Widget::Gallery,
        Custom {
            name: |_| "Tree",
            key: |_| None,
            reading: |Reader { document, .. }| {
                if document.path().is_some() { document.name().into() } else { words::title(document.name()) }
            },
            step: |_, _| Ok(Change::Entry),
            slider: None,
            typed: None,
        },
    )
};

/// Recursion depth: a tree's levels, an IFS's rounds or an L-system's order.
pub const DEPTH: Control = Control {
    width: Width::new(152.0, 0.5),
    repeats_per_second: Some(rates::SWITCHING),
    effects: &[Effect::KeepsKeyframes, Effect::ExplainsUnseenLevel],
    ..Control::custom(
        "depth",
        |settings| settings.life.is_none().then_some(Tier::Always),
        Widget::Levels,
        Custom {
            name: |settings| depth::name(&settings.family()),
            key: |settings| Some(depth_key(settings)),
            reading: |reader| depth::reading(&reader.settings.family(), reader.levels()),
            step: |reader, step| {
                depth::step(reader.shot, reader.settings, reader.levels(), step.count).map(Change::Edits)
            },
            slider: None,
            typed: Some(typed_depth),
        },
    )
};

/// The number of branches that grow from each tip.
pub const BRANCHES: Control = Control {
    width: Width::new(160.0, 0.5),
    repeats_per_second: Some(rates::SWITCHING),
    effects: &[Effect::SaysIfUnchanged("It has those branches already")],
    ..Control::custom(
        "branches",
        |settings| settings.tree.is_some().then_some(Tier::Always),
        Widget::BranchCounts,
        Custom {
            name: |_| "Branches",
            key: |_| Some(key!(tree.branches)),
            reading: |reader| branch_count(reader).to_string(),
            step: |reader, step| {
                let count = branch_count(reader).saturating_add_signed(step.direction().into());
                with_branches(reader, count).map(Change::Edits)
            },
            slider: None,
            typed: Some(|reader, text| with_branches(reader, whole_number(text)? as usize)),
        },
    )
};

/// Flat or 3D.
pub const VOLUME: Control = Control {
    width: Width::new(90.0, 0.3),
    ..Control::custom(
        "volume",
        volume_tier,
        Widget::Switch { labels: ["Flat", "3D"], is_on: Settings::has_volume },
        Custom {
            name: |_| "Shape",
            key: |settings| {
                Some(if settings.lsystem.is_some() { key!(lsystem.volume) } else { key!(tree.volume) })
            },
            reading: |reader| if reader.settings.has_volume() { "3D" } else { "flat" }.into(),
            step: |_, _| Ok(Change::Volume),
            slider: None,
            typed: None,
        },
    )
};

fn volume_tier(settings: &Settings) -> Option<Tier> {
    match settings.family() {
        Family::Tree(_) => Some(Tier::Wide),
        Family::LSystem(lsystem) if !settings.has_volume() && lsystem.dialect != Dialect::Fractint => {
            Some(Tier::Always)
        }
        _ => None,
    }
}

/// Refuses a change that needs a figure in 3D. `what` names the thing that a flat figure lacks.
pub fn require_volume(settings: &Settings, what: &str) -> Result<(), String> {
    if settings.has_volume() {
        return Ok(());
    }
    let advice = if volume_tier(settings).is_some() { ". T makes this one 3D" } else { "" };
    Err(format!("Only a tree in 3D has {what}{advice}"))
}

/// The key that ends the figure's recursion.
fn depth_key(settings: &Settings) -> &'static str {
    match settings.family() {
        Family::Tree(tree) if tree.min_length > 0.0 && tree.depth == ENDLESS => key!(tree.min_length),
        family => family.depth().0,
    }
}

fn whole_number(text: &str) -> Result<u32, String> {
    let number = quantity::parse(text).ok().filter(|number| *number >= 0.0 && number.fract() == 0.0);
    number.map(|number| number.min(1e9) as u32).ok_or_else(|| "Type a whole number".into())
}

fn typed_depth(reader: Reader, text: &str) -> Edits {
    let is_endless = ["end", "inf", "∞"].iter().any(|start| text.trim().to_lowercase().starts_with(start));
    let levels = if is_endless { ENDLESS } else { whole_number(text)? };
    depth::set(reader.shot, reader.settings, reader.levels(), levels)
}

fn branch_count(reader: Reader) -> usize {
    reader.settings.tree.as_ref().map_or(0, |tree| tree.branches.len())
}

/// The edit that gives a tree `count` branches from each tip.
pub fn with_branches(reader: Reader, count: usize) -> Edits {
    let tree = reader.settings.tree.as_ref();
    let tree = tree.ok_or("Only a branching tree has a number of branches. Home leads to one")?;
    if !u8::try_from(count).is_ok_and(|count| BRANCH_COUNTS.contains(&count)) {
        return Err(format!("A fan has from {} to {} branches", BRANCH_COUNTS.start(), BRANCH_COUNTS.end()));
    }
    Ok(vec![quantity::tree::fanned(tree, count)])
}
