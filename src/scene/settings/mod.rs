//! Every scene key, described once.
//!
//! Each description gives a field of [`Settings`], which is what the engine reads, and a row of [`PARAMS`],
//! which file checks, `--set`, keyframes, the keyboard, the panel and the reference page read.

pub mod common;
pub mod family;
pub mod kinds;
mod place;

use std::sync::LazyLock;

use super::field::{Field, table};
use super::grammar::reader::is_name;
use super::param::Kind::{List, Table};
use super::param::{Param, index};
pub use common::*;
use family::FamilyTable;
use kinds::whole;
pub use place::*;

/// The newest version of the scene format.
pub const LATEST_VERSION: u32 = 2;

macro_rules! settings {
    ($($name:ident: $table:ident = $help:literal;)*) => {
        $(pub use crate::family::$name::table::*;)*

        table! { Settings {
            version: u32 = whole(1.0, LATEST_VERSION.into(), 2.0), "1", "Version of the scene format. It selects the model by which living trees grow";
            seed: u64 = whole(0.0, 9_007_199_254_740_991.0, 100.0), "0", "Chooses every random value";
            $($name: Option<$table> = Table, "", $help;)*
            leaves: Leaves = Table, "{}", "Foliage, for trees and L-systems";
            wind: Wind = Table, "{}", "Wind";
            growth: Growth = Table, "{}", "Growth";
            style: Style = Table, "{}", "Colours and lines";
            light: Light = Table, "{}", "The sun, for figures with volume";
            sky: Sky = Table, "{}", "The sky, for figures with volume";
            ground: Ground = Table, "{}", "What lies on style.ground, for figures with volume";
            season: Season = Table, "{}", "The year, for figures with volume";
            forest: Forest = Table, "{}", "Other trees, round one with volume";
            camera: Camera = Table, "{}", "The view. Left out, it fits the whole motion";
            animate: Vec<Track> = List(0, 256), "[]", "Keyframes", [Table, "One animated parameter"];
        }}

        /// The one figure table that a scene has.
        #[derive(Clone, Debug, PartialEq)]
        pub enum Family<'a> {
            $($table(&'a $table),)*
        }

        #[derive(Clone, Debug, PartialEq)]
        pub enum OwnedFamily {
            $($table($table),)*
        }

        impl<'a> Family<'a> {
            pub const TABLES: &'static [&'static str] = &[$(stringify!($name)),*];

            pub fn rules(&self) -> &'a dyn FamilyTable {
                match self {
                    $(Self::$table(table) => *table,)*
                }
            }

            pub fn owned(&self) -> OwnedFamily {
                match *self {
                    $(Self::$table(table) => OwnedFamily::$table(table.clone()),)*
                }
            }
        }

        impl Settings {
            /// Those of the figure tables that are present.
            pub fn families(&self) -> impl Iterator<Item = Family<'_>> {
                [$(self.$name.as_ref().map(Family::$table)),*].into_iter().flatten()
            }
        }
    };
}
crate::family::families!(settings);

/// A dotted key that the compiler has checked: `key!(wind.speed)`, or as a `String`,
/// `key!(tree.branches[index].angle)`.
macro_rules! key {
    ($($name:ident $([$index:expr])*).+) => {{
        $crate::scene::field::require_fields!($crate::scene::settings::Settings: $($name)+);
        $crate::scene::field::dotted!($($name $([$index])*).+)
    }};
}
pub(crate) use key;

pub static PARAMS: LazyLock<Vec<Param>> = LazyLock::new(|| {
    let mut rows = Vec::new();
    Settings::describe("", &mut rows);
    rows
});

impl Param {
    /// The entry for a concrete key such as `tree.branches.1.angle`.
    pub fn find(key: &str) -> Option<&'static Self> {
        let matches = |param: &&Self| {
            let mut parts = key.split('.');
            let is_named = param.key.starts_with(key!(lsystem.constants));
            let is_item = |part: &str| if is_named { is_name(part) } else { index(part).is_some() };
            let same = |pattern, part: &str| pattern == part || (pattern == "*" && is_item(part));
            param.key.split('.').all(|pattern| parts.next().is_some_and(|part| same(pattern, part)))
                && parts.next().is_none()
        };
        PARAMS.iter().find(matches)
    }

    /// The entries directly inside `parent`, which is a pattern, or empty for the top level.
    pub fn inside(parent: &str) -> impl Iterator<Item = &'static Self> {
        PARAMS.iter().filter(move |param| param.key.rsplit_once('.').map_or("", |split| split.0) == parent)
    }
}

impl Settings {
    pub fn family(&self) -> Family<'_> {
        self.families().next().expect("a checked scene has a figure")
    }

    pub fn has_volume(&self) -> bool {
        self.families().any(|family| family.rules().has_volume())
    }

    /// It is a living tree with a planting date.
    pub fn is_planted(&self) -> bool {
        self.life.as_ref().is_some_and(|life| !life.planted.is_empty())
    }

    /// A background that is animated, or that can be seen through, stays as it is painted.
    pub fn has_physical_sky(&self) -> bool {
        self.sky.physical
            && !self.is_animated(key!(style.background))
            && self.style.background.iter().all(|color| color.w >= 1.0)
    }

    pub fn is_animated(&self, key: &str) -> bool {
        self.animate.iter().any(|track| track.key.starts_with(key))
    }
}

impl Family<'_> {
    pub fn table(&self) -> &'static str {
        super::field::split(self.depth().0).0
    }

    /// The key that says how far the figure goes, and its value.
    pub fn depth(&self) -> (&'static str, u32) {
        self.rules().depth()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MARK: &str = "<!-- The rest of this page is made from src/scene/settings. -->\n";

    fn reference() -> String {
        let entry = |param: &Param| match param.kind {
            Table if param.key.ends_with('*') => String::new(),
            _ if [".*.tree.", ".*.leaves."].iter().any(|copy| param.key.contains(copy)) => String::new(),
            Table | List(..) if !param.key.contains('.') => {
                format!(
                    "\n### {}\n\n{}.\n\n| Key | Values | Default | Meaning |\n|---|---|---|---|\n",
                    param.key, param.help
                )
            }
            _ => {
                let default = if param.default.is_empty() {
                    String::new()
                } else {
                    format!("`{}`", param.default.replace('\'', "\""))
                };
                format!(
                    "| `{}` | {} | {default} | {} |\n",
                    param.key.replace("constants.*", "constants.NAME").replace('*', "N"),
                    param.allowed(),
                    param.help
                )
            }
        };
        "\n| Key | Values | Default | Meaning |\n|---|---|---|---|\n".to_owned()
            + &PARAMS.iter().map(entry).collect::<String>()
    }

    #[test]
    fn each_family_names_its_depth_under_its_own_table() {
        for table in Family::TABLES {
            let mut settings = Settings::default();
            settings.set(table, &crate::scene::value::Value::Table);
            let (key, _) = settings.family().depth();
            assert!(key.starts_with(&format!("{table}.")) && Param::find(key).is_some(), "{key}");
        }
    }

    #[test]
    fn the_manual_describes_exactly_this_table() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/scenes.md");
        let page = std::fs::read_to_string(path).unwrap().replace('\r', "");
        let (prose, tables) = page.split_once(MARK).unwrap();
        if std::env::var_os("FRACTREE_BLESS").is_some() {
            std::fs::write(path, [prose, MARK, &reference()].concat()).unwrap();
        }
        assert!(tables == reference(), "docs/scenes.md is out of date: run this test with FRACTREE_BLESS=1");
    }
}
