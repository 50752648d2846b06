//! One checked value of a scene.

use std::sync::Arc;

use super::grammar::source::Rules;
use super::param::{Kind, Param, short};
use super::settings::Dialect;
use crate::color::{self, Color};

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
    Rules(Rules),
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

pub fn join(parent: &str, name: &str) -> String {
    if parent.is_empty() { name.to_owned() } else { format!("{parent}.{name}") }
}
