//! A read-only view of a TOML item that hides whether it was written inline or as a block, and the faults found in one.

use std::ops::Range;
use std::sync::Arc;

use toml_edit::{Item, TableLike};

use super::value::Value;
use crate::color;
use crate::error::excerpt;

/// What is wrong, and at which bytes of the text.
#[derive(Debug)]
pub struct Fault {
    pub span: Option<Range<usize>>,
    pub cause: String,
    /// The line at fault, where the bytes hold several.
    pub quote: Option<Arc<str>>,
}

/// A table, a list or a single value of a document.
#[derive(Clone, Copy)]
pub enum Node<'a> {
    Item(&'a Item),
    Value(&'a toml_edit::Value),
    Table(&'a toml_edit::Table),
}

impl<'a> Node<'a> {
    pub fn value(self) -> Option<&'a toml_edit::Value> {
        match self {
            Self::Item(item) => item.as_value(),
            Self::Value(value) => Some(value),
            Self::Table(_) => None,
        }
    }

    pub fn table(self) -> Option<&'a dyn TableLike> {
        match self {
            Self::Item(item) => item.as_table_like(),
            Self::Value(value) => value.as_inline_table().map(|table| table as _),
            Self::Table(table) => Some(table),
        }
    }

    pub fn list(self) -> Option<Vec<Self>> {
        match self {
            Self::Item(Item::ArrayOfTables(tables)) => Some(tables.iter().map(Self::Table).collect()),
            _ => Some(self.value()?.as_array()?.iter().map(Self::Value).collect()),
        }
    }

    pub fn number(self) -> Option<f64> {
        let value = self.value()?;
        value.as_float().or(value.as_integer().map(|whole| whole as f64)).filter(|number| number.is_finite())
    }

    pub fn text(self) -> Option<&'a str> {
        self.value()?.as_str()
    }

    pub fn color(self) -> Option<Value> {
        color::parse(self.text()?).map(Value::Color)
    }

    pub fn child(self, name: &str) -> Option<Self> {
        match self.table() {
            Some(table) => table.get(name).map(Self::Item),
            None => self.list()?.get(name.parse::<usize>().ok()?).copied(),
        }
    }

    pub fn fault(self, cause: String) -> Fault {
        let span = match self {
            Self::Item(item) => item.span(),
            Self::Value(value) => value.span(),
            Self::Table(table) => table.span(),
        };
        Fault { span, cause, quote: None }
    }

    pub fn describe(self) -> String {
        use toml_edit::Value as Toml;
        match (self.list(), self.value()) {
            (Some(list), _) => format!("a list of {}", list.len()),
            (_, Some(Toml::String(text))) => format!("\"{}\"", excerpt(text.value())),
            (_, Some(Toml::Integer(number))) => number.value().to_string(),
            (_, Some(Toml::Float(number))) => super::param::short(*number.value()),
            (_, Some(Toml::Boolean(on))) => on.value().to_string(),
            (_, Some(Toml::Datetime(_))) => "a date".into(),
            _ => "a table".into(),
        }
    }
}
