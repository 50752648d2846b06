//! Rules as a scene has them: a table from left sides to successors, or lines as a book prints them.

use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub enum Rules {
    Table(Arc<[Production]>),
    Printed(Arc<str>),
}

/// One way to rewrite what fits a left side.
#[derive(Clone, Debug, PartialEq)]
pub struct Production {
    pub head: String,
    pub to: String,
    /// The weight of a rule that is one item of a list.
    pub weight: Option<f64>,
}

impl Default for Rules {
    fn default() -> Self {
        Self::Table(Arc::default())
    }
}
