//! What is wrong in a grammar, and where.

use std::fmt;
use std::sync::Arc;

use super::reader::SyntaxError;
use crate::error::excerpt;

/// Where a text stands in the scene.
#[derive(Clone, Debug, PartialEq)]
pub enum Origin {
    Axiom,
    /// The key and the value of a rule in a table, each known by the key.
    Head(Arc<str>),
    Successor(Arc<str>),
    /// A line of printed rules: its index, and its text.
    Line(usize, Arc<str>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub origin: Origin,
    pub syntax_error: SyntaxError,
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.origin {
            Origin::Axiom => write!(out, "lsystem.axiom"),
            Origin::Head(head) => write!(out, "the left side of the rule \"{}\"", excerpt(head)),
            Origin::Successor(head) => write!(out, "lsystem.rules.{}", excerpt(head)),
            Origin::Line(_, text) => write!(out, "the rule \"{}\"", excerpt(text)),
        }?;
        write!(out, ", column {}: {}", self.syntax_error.column, self.syntax_error.cause)
    }
}
