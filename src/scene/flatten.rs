//! Checks each key of a TOML document against its row of the parameter table, fills in the defaults, and returns a flat
//! map of values.

use std::collections::HashMap;
use std::sync::LazyLock;

use toml_edit::TableLike;

use super::grammar::reader::is_name;
use super::grammar::source::{Production, Rules};
use super::node::{Fault, Node};
use super::param::{Kind, MAX_DEPTH, Param};
use super::settings::PARAMS;
use super::value::{Value, join};
use super::values::Values;
use super::{palettes, syntax};
use crate::error::{did_you_mean, excerpt};

const MAX_COLORS: usize = 256;

pub fn flatten(root: Node) -> Result<Values, Fault> {
    let palette = root.child("style").and_then(|style| style.child("palette")?.text()).unwrap_or("");
    let mut checker = Checker { values: Values::default(), palette: palette.to_lowercase() };
    checker.table("", "", root)?;
    Ok(checker.values)
}

struct Checker {
    values: Values,
    palette: String,
}

impl Checker {
    fn table(&mut self, key: &str, pattern: &str, node: Node) -> Result<(), Fault> {
        static DEFAULTS: LazyLock<HashMap<&str, toml_edit::Value>> =
            LazyLock::new(|| PARAMS.iter().filter_map(|p| Some((p.key, p.default.parse().ok()?))).collect());

        let Some(table) = node.table() else {
            return Err(node.fault(format!("{key} must be a table, not {}", node.describe())));
        };
        let params: Vec<_> = Param::inside(pattern).collect();
        if let Some((name, item)) = table.iter().find(|(name, _)| params.iter().all(|p| p.name() != *name)) {
            let mut fault = Node::Item(item).fault(unknown_key(key, pattern, name));
            fault.span = table.key(name).and_then(toml_edit::Key::span).or(fault.span);
            return Err(fault);
        }
        for param in params {
            let key = join(key, param.name());
            let from_palette = palettes::value(&self.palette, param.key).and_then(|text| text.parse().ok());
            let default = from_palette.as_ref().or(DEFAULTS.get(param.key)).map(Node::Value);
            if let Some(child) = node.child(param.name()).or(default) {
                self.item(&key, param, child)?;
            }
        }
        Ok(())
    }

    fn item<'a>(&mut self, key: &str, param: &Param, node: Node<'a>) -> Result<(), Fault> {
        let wrong = |node: Node| {
            let hint = match (param.kind, node.text()) {
                (Kind::Choice(words), Some(word)) => did_you_mean(word, words.iter().copied()),
                (Kind::WholeOr(_, only), Some(word)) => did_you_mean(word, [only]),
                (_, Some(word)) if param.range().is_some() => syntax::number_hint(word),
                _ => String::new(),
            };
            node.fault(format!("{key} must be {}, not {}.{hint}", param.allowed(), node.describe()))
        };
        // A matrix may be written as its rows.
        let rows = node.list().filter(|_| param.key.ends_with(".matrix")).and_then(|rows| {
            let square = |row: &Node<'a>| row.list().filter(|row| row.len() == rows.len());
            Some(rows.iter().map(square).collect::<Option<Vec<_>>>()?.concat())
        });
        let value = match (param.kind, rows.or_else(|| node.list())) {
            (Kind::Table, _) if node.text().is_some() && Param::find(&join(key, "preset")).is_some() => {
                let table = toml_edit::InlineTable::from_iter([("preset", node.text().unwrap_or_default())]);
                self.table(key, param.key, Node::Value(&table.into()))?;
                Value::Table
            }
            (Kind::Table, _) => {
                self.table(key, param.key, node)?;
                Value::Table
            }
            (Kind::List(min, max), Some(items)) if (min..=max).contains(&items.len()) => {
                for element in Param::inside(param.key) {
                    for (index, item) in items.iter().enumerate() {
                        self.item(&format!("{key}.{index}"), element, *item)?;
                    }
                }
                Value::List(items.len())
            }
            (Kind::Colors, Some(items)) if items.len() <= MAX_COLORS => {
                for (index, item) in items.iter().enumerate() {
                    self.values.insert(&format!("{key}.{index}"), item.color().ok_or_else(|| wrong(*item))?);
                }
                Value::List(items.len())
            }
            (Kind::Path, Some(items)) if items.len() <= MAX_DEPTH => {
                let index = |item: &Node| {
                    let whole = item.number().filter(|n| n.fract() == 0.0 && (0.0..1e9).contains(n));
                    whole.map(|index| index as u32).ok_or_else(|| wrong(*item))
                };
                Value::Path(items.iter().map(index).collect::<Result<_, _>>()?)
            }
            (Kind::Named, _) => {
                for (name, item) in node.table().ok_or_else(|| wrong(node))?.iter() {
                    let Some(inner) = Param::find(&join(key, name)).filter(|_| is_name(name)) else {
                        let cause =
                            format!("\"{}\" is no name: use letters, and then digits or _", excerpt(name));
                        return Err(Node::Item(item).fault(cause));
                    };
                    self.item(&join(key, name), inner, Node::Item(item))?;
                }
                Value::Table
            }
            (Kind::Rules, _) => Value::Rules(match node.text() {
                Some(text) => Rules::Printed(text.into()),
                None => Rules::Table(productions(node.table().ok_or_else(|| wrong(node))?)?.into()),
            }),
            (kind, _) => scalar(kind, node).ok_or_else(|| wrong(node))?,
        };
        self.values.insert(key, value);
        Ok(())
    }
}

fn scalar(kind: Kind, node: Node) -> Option<Value> {
    match kind {
        Kind::WholeOr(_, word) if node.text().is_some_and(|text| text.eq_ignore_ascii_case(word)) => {
            Some(Value::Number(f64::INFINITY))
        }
        Kind::Number(range) | Kind::Whole(range) | Kind::WholeOr(range, _) => {
            let number = node.number().filter(|number| (range.min..=range.max).contains(number))?;
            (matches!(kind, Kind::Number(_)) || number.fract() == 0.0).then_some(Value::Number(number))
        }
        Kind::Switch => node.value()?.as_bool().map(Value::Switch),
        Kind::Choice(words) => {
            let text = node.text()?;
            words.iter().find(|word| word.eq_ignore_ascii_case(text)).map(|word| Value::Text((*word).into()))
        }
        Kind::Text => {
            let date = node.value().and_then(toml_edit::Value::as_datetime).map(ToString::to_string);
            node.text().map(str::to_owned).or(date).map(Value::Text)
        }
        Kind::Color | Kind::Colors => node.color(),
        Kind::Keyframe => node.number().map(Value::Number).or_else(|| node.color()),
        Kind::List(..) | Kind::Table | Kind::Named | Kind::Path | Kind::Rules => None,
    }
}

/// The message for a key that `pattern`'s table does not have.
pub fn unknown_key(parent: &str, pattern: &str, name: &str) -> String {
    let mut hint = did_you_mean(name, Param::inside(pattern).map(Param::name));
    if hint.is_empty() {
        let elsewhere = PARAMS.iter().find(|param| param.name() == name && !param.key.contains('*'));
        hint = elsewhere.map_or_else(
            || {
                format!(
                    " Known here: {}.",
                    Param::inside(pattern).map(Param::name).collect::<Vec<_>>().join(", ")
                )
            },
            |param| format!(" Did you mean \"{}\"?", param.key),
        );
    }
    format!("unknown key \"{}\".{hint}", join(parent, &excerpt(name)))
}

fn productions(table: &dyn TableLike) -> Result<Vec<Production>, Fault> {
    let mut productions = Vec::new();
    for (name, item) in table.iter() {
        let node = Node::Item(item);
        for choice in node.list().unwrap_or(vec![node]) {
            let known = choice
                .table()
                .is_none_or(|table| table.iter().all(|(key, _)| key == "to" || key == "weight"));
            let to = choice.text().or_else(|| choice.child("to")?.text());
            let weight = choice.child("weight").map_or(Some(1.0), Node::number);
            let (true, Some(to), Some(weight @ 1e-9..=1e9)) = (known, to, weight) else {
                return Err(choice.fault(format!(
                    "the rule for {} must be a string, or a list of {{ to = \"...\", weight = 1 }} \
                     with weights from 1e-9 to 1e9",
                    excerpt(name)
                )));
            };
            productions.push(Production {
                head: name.into(),
                to: to.into(),
                weight: node.list().map(|_| weight),
            });
        }
    }
    Ok(productions)
}
