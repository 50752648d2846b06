//! Changes a scene's TOML in place, so that comments and layout survive.

use glam::DVec2;
use toml_edit::{Array, DocumentMut, InlineTable, Item, TableLike, Value as Toml};

use super::flatten::unknown_key;
use super::grammar::printed;
use super::palettes;
use super::param::{Kind, Param, index};
use super::settings::key;
use super::syntax;
use super::value::join;
use crate::color::{self, Color};

#[derive(Clone, Debug)]
pub enum Edit {
    Set(String, Toml),
    /// Puts an item into a list, before the index that ends the key.
    Insert(String, Toml),
    Remove(String),
}

impl Edit {
    pub fn number(key: impl Into<String>, number: f64) -> Self {
        Self::Set(key.into(), toml_number(number))
    }

    pub fn text<'a>(key: impl Into<String>, text: impl Into<&'a str>) -> Self {
        Self::Set(key.into(), text.into().into())
    }

    pub fn color(key: impl Into<String>, value: Color) -> Self {
        Self::text(key, &*color::hex(value))
    }

    pub fn point(key: impl Into<String>, point: DVec2) -> Self {
        Self::Set(key.into(), toml_numbers(point.to_array()))
    }

    /// Reads the value of `--set`: TOML, or else a bare word.
    pub fn typed(key: &str, text: &str) -> Result<Self, String> {
        let text = syntax::straighten_quotes(text.trim());
        let kind = Param::find(key).map(|param| param.kind);
        let wants_text = matches!(kind, Some(Kind::Text)) || key.starts_with("lsystem.rules.");
        let value = match text.parse::<Toml>() {
            Ok(value) if !wants_text || value.is_str() || (kind.is_none() && value.is_array()) => value,
            _ if wants_text || (matches!(kind, Some(Kind::Rules)) && !text.starts_with('{')) => {
                text.as_ref().into()
            }
            _ if syntax::has_decimal_comma(&text) && !text.contains('(') => {
                return Err(syntax::DECIMAL_COMMA.into());
            }
            Err(error) if text.starts_with(['[', '{', '"', '\'']) => return Err(error.message().into()),
            // Forms such as `.5` and `−3` are not TOML, but their meaning is plain.
            _ => text.replace('−', "-").parse::<f64>().map_or_else(|_| text.as_ref().into(), Toml::from),
        };
        Ok(Self::Set(key.trim().into(), value))
    }

    pub fn key(&self) -> &str {
        let (Self::Set(key, _) | Self::Insert(key, _) | Self::Remove(key)) = self;
        key
    }

    pub(super) fn apply(&self, document: &mut DocumentMut, palette: &str) -> Result<(), String> {
        if let Self::Set(key, value) = self
            && key == key!(style.palette)
            && value.as_str() != Some("none")
        {
            for covered in palettes::KEYS {
                Self::Remove(covered.into()).apply(document, palette)?;
            }
        }
        let key = self.key();
        if matches!(self, Self::Set(..))
            && (key.starts_with(key!(style.background)) || key == key!(style.palette))
        {
            Self::Remove(key!(sky.physical).into()).apply(document, palette)?;
        }
        let parts: Vec<_> = match key.strip_prefix("lsystem.rules.") {
            Some(symbol) => vec!["lsystem", "rules", symbol.trim_matches('"')],
            None => key.split('.').collect(),
        };
        let mut holder = Holder::Table(document.as_table_mut());
        let mut path = String::new();
        for (position, part) in parts.iter().enumerate() {
            let parent = Param::find(&path);
            let is_free =
                parent.is_some_and(|param| matches!(param.kind, Kind::Rules | Kind::Colors | Kind::Path));
            let next = join(&path, part);
            if let (Self::Set(_, value), Holder::Table(table), "rules", 3) =
                (self, &mut holder, *part, parts.len())
                && let Some(printed) = table.get_mut(part).and_then(Item::as_value_mut)
                && let (Some(rules), Some(to)) = (printed.as_str(), value.as_str())
            {
                replace(printed, printed::with_rule(rules, parts[2], to).into());
                return Ok(());
            }
            if !is_free && Param::find(&next).is_none() {
                return Err(unknown_key(&path, parent.map_or("", |param| param.key), part));
            }
            if position + 1 == parts.len() {
                return holder.finish(self, part).ok_or_else(|| format!("{path} has no item {part}"));
            }
            if let (Self::Remove(_), Holder::Table(table), 0) = (self, &holder, position)
                && !table.contains_key(part)
            {
                return Ok(());
            }
            holder =
                holder.enter(&next, part, palette).ok_or_else(|| format!("{next} has no parts to set"))?;
            path = next;
        }
        Ok(())
    }
}

/// A whole number without a decimal point.
pub fn toml_number(number: f64) -> Toml {
    if number.fract() == 0.0 && number.abs() < 9.1e15 {
        (number as i64).into()
    } else {
        super::param::short(number).parse().ok().filter(Toml::is_float).unwrap_or_else(|| number.into())
    }
}

pub fn toml_numbers(numbers: impl IntoIterator<Item = f64>) -> Toml {
    numbers.into_iter().map(toml_number).collect::<Array>().into()
}

pub fn toml_table<'a>(fields: impl IntoIterator<Item = (&'a str, Toml)>) -> Toml {
    fields.into_iter().collect::<InlineTable>().into()
}

/// Rounds away the noise of repeated steps and of dragging.
pub fn tidy(number: f64, decimals: i32) -> f64 {
    let unit = 10f64.powi(decimals);
    if number.abs() < 1e9 { (number * unit).round() / unit } else { number }
}

enum Holder<'a> {
    Table(&'a mut dyn TableLike),
    List(&'a mut Array),
    Tables(&'a mut toml_edit::ArrayOfTables),
}

impl<'a> Holder<'a> {
    fn of(value: &'a mut Toml) -> Option<Self> {
        match value {
            Toml::Array(list) => Some(Self::List(list)),
            Toml::InlineTable(table) => Some(Self::Table(table)),
            _ => None,
        }
    }

    /// Steps into `name`, first writing out its default if the file does not have it.
    fn enter(self, key: &str, name: &str, palette: &str) -> Option<Self> {
        let table = match self {
            Self::List(list) => {
                let item = list.get_mut(index(name)?)?;
                // A species that was only a name becomes a table.
                if let Some(preset) = item.as_str().filter(|_| Param::find(&join(key, "preset")).is_some()) {
                    replace(item, toml_table([("preset", preset.into())]));
                }
                return Self::of(item);
            }
            Self::Tables(tables) => return Some(Self::Table(tables.get_mut(index(name)?)?)),
            Self::Table(table) => table,
        };
        let param = Param::find(key)?;
        if !table.contains_key(name) {
            let default = palettes::value(palette, key).unwrap_or(param.default).parse::<Toml>();
            let item = match param.kind {
                Kind::Table | Kind::Named => toml_edit::table(),
                Kind::List(len, _) if default.is_err() => toml_numbers(vec![0.0; len]).into(),
                _ => default.ok()?.into(),
            };
            table.insert(name, item);
        }
        match table.get_mut(name)? {
            Item::Table(table) => Some(Self::Table(table)),
            Item::ArrayOfTables(tables) => Some(Self::Tables(tables)),
            Item::Value(value) => {
                if let (Kind::Colors, Some(color)) = (param.kind, value.as_str()) {
                    replace(value, Array::from_iter([color]).into());
                }
                if let Some(rows) =
                    value.as_array().filter(|rows| name == "matrix" && rows.iter().all(Toml::is_array))
                {
                    let numbers: Array = rows.iter().filter_map(Toml::as_array).flatten().cloned().collect();
                    replace(value, numbers.into());
                }
                Self::of(value)
            }
            Item::None => None,
        }
    }

    fn finish(self, edit: &Edit, name: &str) -> Option<()> {
        let block = |value: &Toml| value.as_inline_table().cloned().map(InlineTable::into_table);
        match (self, edit) {
            (Self::Table(table), Edit::Remove(_)) => drop(table.remove(name)),
            (Self::Table(table), Edit::Set(_, value) | Edit::Insert(_, value)) => {
                if let Some(old) = table.get_mut(name).and_then(Item::as_value_mut) {
                    replace(old, value.clone());
                } else {
                    table.remove(name);
                    table.insert(name, Item::Value(value.clone()));
                }
            }
            (Self::List(list), Edit::Set(_, value)) => replace(list.get_mut(index(name)?)?, value.clone()),
            (Self::List(list), Edit::Insert(_, value)) => {
                let at = index(name).filter(|at| *at <= list.len())?;
                let indent =
                    list.iter().last().and_then(|last| last.decor().prefix()?.as_str()?.rsplit_once('\n'));
                let prefix =
                    indent.map_or(if at == 0 { "" } else { " " }.into(), |(_, indent)| format!("\n{indent}"));
                list.insert_formatted(at, value.clone().decorated(prefix, ""));
            }
            (Self::List(list), Edit::Remove(_)) => {
                drop(list.remove(index(name).filter(|at| *at < list.len())?));
            }
            (Self::Tables(tables), Edit::Set(_, value)) => *tables.get_mut(index(name)?)? = block(value)?,
            (Self::Tables(tables), Edit::Insert(_, value)) => {
                let mut all: Vec<_> = tables.iter().cloned().collect();
                all.insert(index(name).filter(|at| *at <= all.len())?, block(value)?);
                *tables = all.into_iter().collect();
            }
            (Self::Tables(tables), Edit::Remove(_)) => {
                tables.remove(index(name).filter(|at| *at < tables.len())?);
            }
        }
        Some(())
    }
}

/// Keeps the spaces and the comment around the old value.
fn replace(old: &mut Toml, mut new: Toml) {
    *new.decor_mut() = old.decor().clone();
    *old = new;
}
