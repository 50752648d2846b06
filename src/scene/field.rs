//! How one description of a parameter gives both its row in the table and its field in a struct.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DVec2;

use super::grammar::source::Rules;
use super::param::{Kind, Param, index};
use super::value::Value;
use crate::color::Color;

/// The type of a field of the settings.
pub trait Field: Default {
    /// Takes the value of the key `path`, which is relative to this field. Checks have passed before, so a
    /// value that does not fit is one for a part that is not there, and is left out.
    fn set(&mut self, path: &str, value: &Value);

    /// Adds the rows of the keys inside `key`, if this is a table or a list of tables.
    fn describe(_key: &str, _rows: &mut Vec<Param>) {}
}

/// A field that leads to a table. It lets `key!` name the keys inside.
pub trait Inside {
    type Table;
    fn inside(&self) -> Option<&Self::Table>;
}

/// The first part of a dotted key, and the rest.
pub fn split(path: &str) -> (&str, &str) {
    path.split_once('.').unwrap_or((path, ""))
}

/// Adds the row of one key, and those of its items and their items. Returns the innermost key.
pub fn add_rows(
    parent: &str,
    name: &str,
    (kind, default, help): (Kind, &'static str, &'static str),
    items: &[(Kind, &'static str)],
    rows: &mut Vec<Param>,
) -> String {
    let mut key = super::value::join(parent, name.trim_start_matches("r#"));
    rows.push(Param { key: key.clone().leak(), kind, default, help });
    for &(kind, help) in items {
        key += ".*";
        rows.push(Param { key: key.clone().leak(), kind, default: "", help });
    }
    key
}

/// Declares a table of the scene: `name: type = kind, default, help`, then `[kind, help]` for its items.
macro_rules! table {
    ($(#[$meta:meta])* $table:ident {
        $($name:ident: $type:ty = $kind:expr, $default:literal, $help:literal $(, [$item:expr, $about:literal])*;)*
    }) => {
        $(#[$meta])*
        #[derive(Clone, Debug, Default, PartialEq)]
        pub struct $table {
            $(#[doc = $help] pub $name: $type,)*
        }

        impl $crate::scene::field::Field for $table {
            fn set(&mut self, path: &str, value: &$crate::scene::value::Value) {
                match $crate::scene::field::split(path) {
                    $((name, rest) if name == stringify!($name).trim_start_matches("r#") => $crate::scene::field::Field::set(&mut self.$name, rest, value),)*
                    _ => {}
                }
            }

            fn describe(key: &str, rows: &mut Vec<$crate::scene::param::Param>) {
                $(let inner = $crate::scene::field::add_rows(
                    key, stringify!($name), ($kind, $default, $help), &[$(($item, $about)),*], rows,
                );
                <$type as $crate::scene::field::Field>::describe(&inner, rows);)*
            }
        }

        impl $crate::scene::field::Inside for $table {
            type Table = Self;

            fn inside(&self) -> Option<&Self> {
                Some(self)
            }
        }
    };
}

/// Declares a parameter that is one of a few words.
macro_rules! choice {
    ($(#[$meta:meta])* $choice:ident { $first:ident = $first_word:literal $(, $name:ident = $word:literal)* $(,)? }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        pub enum $choice {
            #[default]
            $first,
            $($name,)*
        }

        impl $choice {
            pub const WORDS: &[&str] = &[$first_word $(, $word)*];
            pub const KIND: $crate::scene::param::Kind = $crate::scene::param::Kind::Choice(Self::WORDS);
        }

        impl From<$choice> for &'static str {
            fn from(choice: $choice) -> Self {
                $choice::WORDS[choice as usize]
            }
        }

        impl $crate::scene::field::Field for $choice {
            fn set(&mut self, _: &str, value: &$crate::scene::value::Value) {
                if let $crate::scene::value::Value::Text(word) = value {
                    *self = match word.as_str() {
                        $($word => Self::$name,)*
                        _ => Self::$first,
                    };
                }
            }
        }
    };
}

/// Compiles only if `$table` has a field of the first name, that field's table has one of the next, and so on.
macro_rules! require_fields {
    ($table:ty: $($name:ident)*) => {
        let _ = |table: &$table| {
            Some(table)$(.and_then($crate::scene::field::Inside::inside).map(|table| &table.$name))*.is_some()
        };
    };
}

/// Spells a dotted key: as a `&'static str`, or as a `String` if it has indexes.
macro_rules! dotted {
    ($first:ident $(.$name:ident)*) => {
        concat!(stringify!($first) $(, ".", stringify!($name))*)
    };
    ($($name:ident $([$index:expr])*).+) => {
        [$(stringify!($name).to_owned() $(, $index.to_string())*),+].join(".")
    };
}

/// A key of a family's own table, for use in that table's methods: `own_key!(tree.depth)`. The compiler checks all that
/// follows the table's name against `Self`, so that a table need not know the settings that hold it.
macro_rules! own_key {
    ($table:ident $(.$name:ident $([$index:expr])*)*) => {{
        $crate::scene::field::require_fields!(Self: $($name)*);
        $crate::scene::field::dotted!($table $(.$name $([$index])*)*)
    }};
}

pub(crate) use {choice, dotted, own_key, require_fields, table};

macro_rules! scalar {
    ($($type:ty: $variant:ident($inner:ident) => $read:expr;)*) => {
        $(impl Field for $type {
            fn set(&mut self, _: &str, value: &Value) {
                if let Value::$variant($inner) = value {
                    *self = $read;
                }
            }
        })*
    };
}

scalar! {
    f64: Number(number) => *number;
    // Casts saturate, so an infinite depth is the largest there is.
    u32: Number(number) => *number as u32;
    u64: Number(number) => *number as u64;
    bool: Switch(on) => *on;
    String: Text(text) => text.clone();
    Color: Color(color) => *color;
    Arc<[u32]>: Path(path) => path.clone();
    Rules: Rules(rules) => rules.clone();
}

/// The value of a keyframe.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Keyframe(pub Option<Value>);

impl Field for Keyframe {
    fn set(&mut self, _: &str, value: &Value) {
        self.0 = Some(value.clone());
    }
}

fn set_item<T: Field>(items: &mut [T], path: &str, value: &Value) {
    let (first, rest) = split(path);
    if let Some(item) = index(first).and_then(|index| items.get_mut(index)) {
        item.set(rest, value);
    }
}

impl<T: Field> Field for Vec<T> {
    fn set(&mut self, path: &str, value: &Value) {
        match (path, value) {
            ("", Value::List(len)) => self.resize_with(*len, T::default),
            // One colour stands for a list of one.
            ("", _) => {
                *self = vec![T::default()];
                self[0].set("", value);
            }
            _ => set_item(self, path, value),
        }
    }

    fn describe(key: &str, rows: &mut Vec<Param>) {
        T::describe(key, rows);
    }
}

impl<T: Field, const N: usize> Field for [T; N]
where
    Self: Default,
{
    fn set(&mut self, path: &str, value: &Value) {
        set_item(self, path, value);
    }
}

impl Field for BTreeMap<String, f64> {
    fn set(&mut self, path: &str, value: &Value) {
        if let Value::Number(number) = value {
            self.insert(path.into(), *number);
        }
    }
}

impl Field for DVec2 {
    fn set(&mut self, path: &str, value: &Value) {
        set_item(self.as_mut(), path, value);
    }
}

impl<T: Field> Field for Option<T> {
    fn set(&mut self, path: &str, value: &Value) {
        self.get_or_insert_default().set(path, value);
    }

    fn describe(key: &str, rows: &mut Vec<Param>) {
        T::describe(key, rows);
    }
}

impl<T: Inside> Inside for Option<T> {
    type Table = T::Table;

    fn inside(&self) -> Option<&T::Table> {
        self.as_ref()?.inside()
    }
}

impl<T: Inside> Inside for Vec<T> {
    type Table = T::Table;

    fn inside(&self) -> Option<&T::Table> {
        self.first()?.inside()
    }
}
