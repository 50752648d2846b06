//! Checks a whole TOML document: its version, each key, its one figure, its grammar, and the relations between keys.

use super::flatten::flatten;
use super::grammar::{Grammar, Origin};
use super::node::{Fault, Node};
use super::relations;
use super::settings::{Family, LATEST_VERSION, Settings};
use super::values::Values;
use crate::error::listed;
use crate::family::life::table::{VERSION_2_KEYS, needs_version_2};

/// The first key of a `[life]` table that version 1 does not have.
fn later_life_key(life: Node<'_>) -> Option<(&'static str, Node<'_>)> {
    VERSION_2_KEYS.into_iter().find_map(|name| Some((name, life.child(name)?)))
}

pub fn check(root: &toml_edit::Table) -> Result<(Values, Settings), Fault> {
    let root = Node::Table(root);
    if let Some(node) = root.child("version")
        && let Some(version) = node.number().filter(|version| *version >= f64::from(LATEST_VERSION + 1))
    {
        return Err(node.fault(format!(
            "this scene has version {version}, from a later fractree; this one reads up to version {LATEST_VERSION}. \
             Update fractree to open it"
        )));
    }
    let values = flatten(root)?;
    let settings = values.settings();
    let figures: Vec<_> = settings.families().filter_map(|family| root.child(family.table())).collect();
    if figures.len() != 1 {
        let cause = format!(
            "a scene needs exactly one of {}; this has {}",
            listed(&Family::TABLES.iter().map(|table| format!("[{table}]")).collect::<Vec<_>>()),
            figures.len()
        );
        return Err(figures.last().unwrap_or(&root).fault(cause));
    }
    if let Some((name, node)) =
        later_life_key(figures[0]).filter(|_| settings.life.is_some() && settings.version < 2)
    {
        return Err(node.fault(needs_version_2(&format!("life.{name}"))));
    }
    if let Some(Err(fault)) = settings.lsystem.as_ref().map(Grammar::read) {
        let (path, quote) = match &fault.origin {
            Origin::Axiom => (vec!["axiom"], None),
            Origin::Head(head) | Origin::Successor(head) => (vec!["rules", head], None),
            Origin::Line(_, text) => (vec!["rules"], Some(text.clone())),
        };
        let node = path.iter().fold(figures[0], |node, name| node.child(name).unwrap_or(node));
        return Err(Fault { quote, ..node.fault(fault.to_string()) });
    }
    relations::check(&settings, &values).map_err(|(key, cause)| {
        let deepest = key.split('.').try_fold(root, |node, name| node.child(name).ok_or(node));
        deepest.unwrap_or_else(|parent| parent).fault(cause)
    })?;
    Ok((values, settings))
}
