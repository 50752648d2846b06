//! Describes a control's value, and the change between two scenes, for the viewer's messages.

use super::control::Control;
use super::reader::Reader;
use crate::scene::key;
use crate::scene::param::Param;
use crate::scene::value::Value;
use crate::viewer::state::words::{Headline, counted, label, value};

/// At most this many changed keys are named in one message.
const MAX_NAMED: usize = 3;

/// A control's name and value, with the scene key that it sets.
pub fn control(reader: Reader, control: &Control) -> Headline {
    let is_one_of_several =
        |key: &str| key.starts_with(key!(tree.branches)) || key.starts_with(key!(ifs.maps));
    let written = |key: String| match reader.scene.values().get(&key) {
        Some(value @ (Value::Number(_) | Value::Text(_) | Value::Switch(_))) => {
            format!("{key} = {}", value.display(Param::find(&key)))
        }
        _ => key,
    };
    // A quantity such as the angle is made from several keys, and showing only one of them would mislead.
    let key = control.key(reader.scene.settings()).filter(|key| !is_one_of_several(key));
    Headline { words: named_value(reader, control), keys: key.map(written).unwrap_or_default() }
}

fn named_value(reader: Reader, control: &Control) -> String {
    format!("{}: {}", control.name(reader.scene.settings()), control.reading(reader))
}

/// Describes the change between two scenes: by the controls whose values differ, or else by the keys.
pub fn change(old: Reader, new: Reader) -> String {
    let (before, after) = (old.scene, new.scene);
    let keys = after
        .values()
        .iter()
        .chain(before.values().iter().filter(|(key, _)| after.values().get(key).is_none()));
    let mut keys: Vec<&str> =
        keys.map(|(key, _)| key).filter(|key| before.values().get(key) != after.values().get(key)).collect();
    let is_changed = |control: &&Control| {
        control.key(after.settings()).is_some_and(|key| keys.iter().any(|changed| changed.starts_with(&key)))
            && control.reading(old) != control.reading(new)
    };
    let changed = super::of(after.settings()).into_iter().filter(is_changed);
    let mut parts: Vec<String> = changed.map(|control| named_value(new, control)).collect();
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
