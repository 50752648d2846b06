//! Describes scene keys, their values and their changes in plain words, for the viewer's messages.

use super::depth::LevelCounter;
use super::dials::{Dial, DialReader};
use crate::scene::edit::tidy;
use crate::scene::param::{Param, index};
use crate::scene::value::Value;
use crate::scene::{Scene, key};

/// At most this many changed keys are named in one message.
const MAX_NAMED: usize = 3;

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

fn value(scene: &Scene, key: &str) -> String {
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

pub fn of_dial(gauge: DialReader, dial: Dial) -> Headline {
    let is_one_of_several =
        |key: &str| key.starts_with(key!(tree.branches)) || key.starts_with(key!(ifs.maps));
    let written = |key: String| match gauge.scene.values().get(&key) {
        Some(value @ (Value::Number(_) | Value::Text(_) | Value::Switch(_))) => {
            format!("{key} = {}", value.display(Param::find(&key)))
        }
        _ => key,
    };
    Headline {
        words: format!("{}: {}", dial.name(gauge.settings), gauge.reading(dial)),
        // A quantity such as the angle is made from several keys, and showing only one of them would mislead.
        keys: dial.key(gauge.scene).filter(|key| !is_one_of_several(key)).map(written).unwrap_or_default(),
    }
}

/// Describes the change between two scenes: by the dials (on-screen controls) whose values differ, or else by the keys.
pub fn of_change(before: &Scene, after: &Scene, latitude_degrees: f64) -> String {
    let level_counter = &LevelCounter::default();
    let [old, new] = [before, after].map(|scene| DialReader {
        scene,
        settings: scene.settings(),
        latitude_degrees,
        level_counter,
    });
    let keys = after
        .values()
        .iter()
        .chain(before.values().iter().filter(|(key, _)| after.values().get(key).is_none()));
    let mut keys: Vec<&str> =
        keys.map(|(key, _)| key).filter(|key| before.values().get(key) != after.values().get(key)).collect();
    let is_turned = |dial: &&Dial| {
        dial.key(after).is_some_and(|key| keys.iter().any(|changed| changed.starts_with(&key)))
            && old.reading(**dial) != new.reading(**dial)
    };
    let mut parts: Vec<String> =
        Dial::of(after.settings()).iter().filter(is_turned).map(|dial| of_dial(new, *dial).words).collect();
    for (key, noun) in
        [(key!(life.cuts), "cut"), (key!(life.walls), "wall"), (key!(life.neighbours), "neighbour")]
    {
        if let (true, count) = (keys.contains(&key), after.values().get(key)) {
            let count = if let Some(Value::List(count)) = count { *count } else { 0 };
            let counted = if count == 0 { format!("no {noun}s") } else { counted(count as f64, noun) };
            parts.push(format!("it has {counted}"));
        }
    }
    // Drop keys nested under another changed key: the items of a list that changed length add nothing, and a table has
    // no value of its own.
    let lists: Vec<String> = keys.iter().map(|key| format!("{key}.")).collect();
    keys.retain(|key| !lists.iter().any(|list| key.starts_with(list)));
    let more = keys.len().saturating_sub(MAX_NAMED);
    keys.truncate(MAX_NAMED);
    if parts.is_empty() {
        parts.extend(
            keys.iter()
                .map(|key| format!("{} from {} to {}", label(key), value(before, key), value(after, key))),
        );
        parts.extend((more > 0).then(|| format!("and {more} more")));
    }
    parts.join(", ")
}
