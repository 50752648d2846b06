//! One checked value of a scene.

use std::sync::Arc;

use super::grammar::source::Rules;
use crate::color::Color;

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

pub fn join(parent: &str, name: &str) -> String {
    if parent.is_empty() { name.to_owned() } else { format!("{parent}.{name}") }
}
