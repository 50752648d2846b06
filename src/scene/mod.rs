//! The scene document: its parameters, their checks, and edits that keep its comments.
//!
//! From the bottom up: `param`, `value` and `field` are the means to describe a key, and `settings` describes every key.
//! `grammar` reads an L-system's text. `flatten` checks a document key by key, `relations` checks keys against each
//! other and against the `presets`, and `check` runs both. `document` holds the result as a [`Scene`].

mod check;
mod document;
pub(crate) mod edit;
pub(crate) mod field;
mod flatten;
pub(crate) mod grammar;
pub(crate) mod mutate;
mod node;
mod palettes;
pub(crate) mod param;
pub(crate) mod presets;
mod relations;
pub(crate) mod settings;
pub(crate) mod syntax;
pub(crate) mod turtle;
pub(crate) mod value;
pub(crate) mod values;

pub use document::Scene;
pub(crate) use settings::key;
pub(crate) use syntax::DECIMAL_COMMA;
