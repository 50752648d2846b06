//! A file for each family of scenes, which compiles its table to a [`Plan`].

pub mod ifs;
pub mod lsystem;
mod pythagoras;
mod shape;
mod tree;

use super::plan::Plan;
use super::recipe::{Recipe, Table};
use crate::error::Result;

pub fn compile(recipe: &Recipe) -> Result<Plan> {
    Ok(match &recipe.table {
        Table::Tree(tree) => tree::compile(tree, recipe),
        Table::Pythagoras(pythagoras) => pythagoras::compile(pythagoras, recipe),
        Table::Shape(shape) => shape::compile(shape, recipe),
        Table::Ifs(ifs, seed) => ifs::compile(ifs, *seed, recipe)?,
        Table::LSystem(lsystem, seed) => lsystem::compile(lsystem, *seed, recipe)?,
    })
}
