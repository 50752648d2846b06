//! A checked scene as a flat map from dotted keys to values, with every default filled in.
//!
//! It is for code that treats all keys alike, such as the panel. Code that means one key reads `Settings`.

use std::collections::BTreeMap;

use super::field::Field;
use super::param::{Kind, Param, short};
use super::settings::{Dialect, Settings};
use super::value::{Value, join};
use crate::color::{self, Color};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Values(BTreeMap<String, Value>);

impl Values {
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.0.get(key)
    }

    pub fn insert(&mut self, key: &str, value: Value) {
        self.0.insert(key.to_owned(), value);
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.0.iter().map(|(key, value)| (key.as_str(), value))
    }

    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        // A list's own key sorts before those of its items, so it has its length when they come.
        self.iter().for_each(|(key, value)| settings.set(key, value));
        settings
    }

    pub fn number(&self, key: &str) -> Option<f64> {
        match self.get(key) {
            Some(Value::Number(number)) => Some(*number),
            _ => None,
        }
    }

    /// One colour, or a list of them.
    pub fn colors(&self, key: &str) -> Vec<Color> {
        match self.get(key) {
            Some(Value::Color(color)) => vec![*color],
            _ => self.items(key).iter().flat_map(|item| self.colors(item)).collect(),
        }
    }

    /// The keys of a list's items.
    pub fn items(&self, key: &str) -> Vec<String> {
        match self.get(key) {
            Some(Value::List(len)) => (0..*len).map(|index| format!("{key}.{index}")).collect(),
            _ => Vec::new(),
        }
    }

    /// The keys directly inside a table or list that have a value, in the order of the table.
    pub fn keys_inside(&self, parent: &str) -> Vec<String> {
        if matches!(self.0.get(parent), Some(Value::List(_))) {
            return self.items(parent);
        }
        if Param::find(parent).is_some_and(|param| matches!(param.kind, Kind::Named)) {
            return self.0.keys().filter(|key| key.starts_with(&format!("{parent}."))).cloned().collect();
        }
        let pattern = Param::find(parent).map_or("", |param| param.key);
        Param::inside(pattern)
            .map(|param| join(parent, param.name()))
            .filter(|key| self.0.contains_key(key))
            .collect()
    }

    /// Every single value under `parent`, in the order of the table.
    pub fn leaves_of(&self, parent: &str) -> Vec<String> {
        let expand = |key: String| match self.0.get(&key) {
            Some(Value::Table | Value::List(_)) => self.leaves_of(&key),
            _ => vec![key],
        };
        self.keys_inside(parent).into_iter().flat_map(expand).collect()
    }
}

impl Value {
    /// The value as a person would write it after `--set key=`.
    pub fn display(&self, param: Option<&Param>) -> String {
        match (self, param.map(|param| param.kind)) {
            (Self::Number(number), Some(Kind::WholeOr(_, word))) if number.is_infinite() => word.into(),
            (Self::Number(number), _) => short(*number),
            (Self::Switch(on), _) => on.to_string(),
            (Self::Text(text), _) => text.clone(),
            (Self::Color(value), _) => color::hex(*value),
            (Self::Path(path), _) => format!("{path:?}"),
            (Self::Rules(rules), _) => rules.printed(Dialect::Book).replace('\n', "; "),
            (Self::List(_) | Self::Table, _) => String::new(),
        }
    }
}
