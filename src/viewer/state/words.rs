//! Describes scene keys and their values in plain words, for the viewer's messages.

use crate::plant::dimensions::Dimensions;
use crate::scene::Scene;
use crate::scene::edit::tidy;
use crate::scene::param::{Param, index};
use crate::scene::value::Value;

/// A two-line message: plain words, and below them the raw scene keys.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Headline {
    pub words: String,
    pub keys: String,
}

impl From<String> for Headline {
    fn from(words: String) -> Self {
        Self { words, keys: String::new() }
    }
}

pub fn counted(count: f64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1.0 { "" } else { "s" })
}

/// A tree's size, such as "17 m tall, 18 m wide, trunk 95 cm, leaves 1400 m²". A tree under breast height has no trunk to
/// measure.
pub fn dimensions(size: Dimensions) -> String {
    // Two significant digits are as much as a tree can be measured to.
    let rounded = |value: f64| tidy(tidy(value, 1 - value.max(1.0).log10() as i32), 1);
    let scaled = |value: f64, (factor, small_unit): (f64, &str), unit: &str| {
        if value < 0.995 {
            format!("{} {small_unit}", rounded(value * factor))
        } else {
            format!("{} {unit}", rounded(value))
        }
    };
    let length = |metres: f64| scaled(metres, (100.0, "cm"), "m");
    let trunk = (size.trunk_diameter_m > 0.0).then(|| format!("trunk {}", length(size.trunk_diameter_m)));
    let parts = [
        Some(format!("{} tall", length(size.height_m))),
        Some(format!("{} wide", length(size.spread_m))),
        trunk,
        Some(format!("leaves {}", scaled(size.leaf_area_m2, (1e4, "cm²"), "m²"))),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

/// Capitalises the first letter.
pub fn sentence(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Turns `field-oak` into "Field oak".
pub fn title(name: &str) -> String {
    sentence(&name.replace(['-', '_'], " "))
}

/// Names a list item by its zero-based `index`, counting from 1 as people do.
pub fn item(noun: &str, index: usize) -> String {
    format!("{noun} {}", index + 1)
}

/// Turns `tree.branches.0.angle` into "branch 1 angle". The name of the figure's own table is dropped.
pub fn label(key: &str) -> String {
    let is_figure = |part: &&str| crate::scene::settings::Family::TABLES.contains(part);
    let word = |part: &str| match (index(part), part) {
        (Some(number), _) => (number + 1).to_string(),
        (_, "branches") => "branch".into(),
        (_, "leaves") => "leaf".into(),
        (_, "points" | "sprouts" | "maps" | "rects" | "cuts" | "walls" | "neighbours")
            if !key.ends_with(part) =>
        {
            part.trim_end_matches('s').into()
        }
        _ => part.replace('_', " "),
    };
    key.split('.').skip_while(is_figure).map(word).collect::<Vec<_>>().join(" ")
}

/// The value of a scene key, in words.
pub fn value(scene: &Scene, key: &str) -> String {
    match scene.values().get(key) {
        Some(Value::Switch(on)) => if *on { "on" } else { "off" }.into(),
        Some(Value::Number(number)) if number.is_finite() && number.abs() > 0.01 => {
            tidy(*number, 3).to_string()
        }
        Some(Value::List(count)) => count.to_string(),
        Some(value) => value.display(Param::find(key)),
        None => "not set".into(),
    }
}

pub fn of_key(scene: &Scene, key: &str) -> Headline {
    let help = Param::find(key).and_then(|param| param.help.split(". ").next()).unwrap_or_default();
    Headline {
        words: format!("{}: {}", title(&label(key)), value(scene, key)),
        keys: format!("{help}  ·  {key}"),
    }
}
