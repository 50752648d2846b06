//! Hands a recipe to its family.

use crate::error::Result;
use crate::family::families;
use crate::rules::{plan::Plan, recipe::Recipe};
use crate::scene::settings::OwnedFamily;

macro_rules! dispatch {
    ($($name:ident: $table:ident = $help:literal;)*) => {
        pub fn plan(recipe: &Recipe) -> Result<Plan> {
            match &recipe.table {
                $(OwnedFamily::$table(table) => crate::family::$name::compile(table, recipe),)*
            }
        }
    };
}
families!(dispatch);
