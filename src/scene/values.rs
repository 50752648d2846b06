//! A checked scene as a flat map from dotted keys to values, with every default filled in.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DVec2;

use super::param::{Kind, Param, short};
use crate::color::{self, Color, Gradient};

/// One way to rewrite a symbol.
#[derive(Clone, Debug, PartialEq)]
pub struct Production {
    pub symbol: char,
    pub to: String,
    pub weight: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Number(f64),
    Switch(bool),
    Text(String),
    Color(Color),
    /// The length. The items have keys of their own.
    List(usize),
    Table,
    Path(Arc<[u32]>),
    Rules(Arc<[Production]>),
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
            (Self::Rules(rules), _) => rules
                .iter()
                .map(|rule| format!("{} -> {}", rule.symbol, rule.to))
                .collect::<Vec<_>>()
                .join("; "),
            (Self::List(_) | Self::Table, _) => String::new(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Tree,
    Pythagoras,
    Shape,
    Ifs,
    LSystem,
}

impl Family {
    pub const ALL: [Self; 5] = [Self::Tree, Self::Pythagoras, Self::Shape, Self::Ifs, Self::LSystem];

    pub fn table(self) -> &'static str {
        match self {
            Self::Tree => "tree",
            Self::Pythagoras => "pythagoras",
            Self::Shape => "shape",
            Self::Ifs => "ifs",
            Self::LSystem => "lsystem",
        }
    }

    /// The key that says how far the figure goes.
    pub fn depth_key(self) -> &'static str {
        match self {
            Self::Tree => "tree.depth",
            Self::Pythagoras => "pythagoras.depth",
            Self::Shape => "shape.depth",
            Self::Ifs => "ifs.round",
            Self::LSystem => "lsystem.order",
        }
    }
}

/// Getters give zero or nothing for a key that the scene does not have.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Values(BTreeMap<String, Value>);

impl Values {
    pub fn get(&self, key: &str) -> Option<&Value> {
        debug_assert!(Param::find(key).is_some() || key.contains(|c: char| c.is_ascii_digit()), "{key}");
        self.0.get(key)
    }

    pub fn insert(&mut self, key: &str, value: Value) {
        self.0.insert(key.to_owned(), value);
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.0.iter().map(|(key, value)| (key.as_str(), value))
    }

    pub fn family(&self) -> Family {
        Family::ALL.into_iter().find(|family| self.0.contains_key(family.table())).unwrap_or(Family::Tree)
    }

    pub fn optional(&self, key: &str) -> Option<f64> {
        match self.get(key) {
            Some(Value::Number(number)) => Some(*number),
            _ => None,
        }
    }

    pub fn number(&self, key: &str) -> f64 {
        self.optional(key).unwrap_or(0.0)
    }

    pub fn switch(&self, key: &str) -> bool {
        self.get(key) == Some(&Value::Switch(true))
    }

    pub fn text(&self, key: &str) -> &str {
        match self.get(key) {
            Some(Value::Text(text)) => text,
            _ => "",
        }
    }

    pub fn color(&self, key: &str) -> Color {
        self.colors(key).first().copied().unwrap_or_default()
    }

    pub fn colors(&self, key: &str) -> Vec<Color> {
        match self.get(key) {
            Some(Value::Color(color)) => vec![*color],
            _ => self.items(key).map(|item| self.color(&item)).collect(),
        }
    }

    /// The depth gradient.
    pub fn gradient(&self) -> Gradient {
        Gradient::new(&["style.trunk", "style.stops", "style.tips"].map(|key| self.colors(key)).concat())
    }

    pub fn len(&self, key: &str) -> usize {
        match self.get(key) {
            Some(Value::List(len)) => *len,
            _ => 0,
        }
    }

    /// The keys of a list's items.
    pub fn items(&self, key: &str) -> impl Iterator<Item = String> + use<> {
        let key = key.to_owned();
        (0..self.len(&key)).map(move |index| format!("{key}.{index}"))
    }

    pub fn numbers(&self, key: &str) -> Vec<f64> {
        self.items(key).map(|item| self.number(&item)).collect()
    }

    pub fn point(&self, key: &str) -> DVec2 {
        DVec2::new(self.number(&format!("{key}.0")), self.number(&format!("{key}.1")))
    }

    pub fn path(&self, key: &str) -> Arc<[u32]> {
        match self.get(key) {
            Some(Value::Path(path)) => path.clone(),
            _ => Arc::default(),
        }
    }

    pub fn productions(&self) -> Arc<[Production]> {
        match self.get("lsystem.rules") {
            Some(Value::Rules(rules)) => rules.clone(),
            _ => Arc::default(),
        }
    }

    /// The keys directly inside a table or list that have a value, in the order of the table.
    pub fn keys_inside(&self, parent: &str) -> Vec<String> {
        if matches!(self.0.get(parent), Some(Value::List(_))) {
            return self.items(parent).collect();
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

pub fn join(parent: &str, name: &str) -> String {
    if parent.is_empty() { name.to_owned() } else { format!("{parent}.{name}") }
}
