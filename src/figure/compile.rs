//! Hands a recipe to its family's `compile` function, which returns either a plan of rules or a plant source.

use crate::error::{Error, Result};
use crate::family::families;
use crate::plant::source::PlantSource;
use crate::rules::{plan::Plan, recipe::Recipe};
use crate::scene::settings::OwnedFamily;

pub enum Compiled {
    Rules(Box<Plan>),
    Plant(Box<dyn PlantSource>),
}

impl From<Plan> for Compiled {
    fn from(plan: Plan) -> Self {
        Self::Rules(plan.into())
    }
}

impl<P: PlantSource> From<P> for Compiled {
    fn from(source: P) -> Self {
        Self::Plant(Box::new(source))
    }
}

macro_rules! dispatch {
    ($($name:ident: $table:ident = $help:literal;)*) => {
        pub fn family(recipe: &Recipe) -> Result<Compiled> {
            match &recipe.table {
                $(OwnedFamily::$table(table) => crate::family::$name::compile(table, recipe).map(Compiled::from),)*
            }
        }
    };
}
families!(dispatch);

pub fn plan(recipe: &Recipe) -> Result<Plan> {
    match family(recipe)? {
        Compiled::Rules(plan) => Ok(*plan),
        Compiled::Plant(_) => Err(Error::new("this plant does not repeat by rules")),
    }
}
