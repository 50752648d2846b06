//! Compiles `[lsystem]`. A plain grammar compiles straight to rules, at any order. Any other has its string rewritten
//! in full, and then interpreted by a turtle.

mod context;
mod flat;
mod modules;
mod organs;
mod plain;
pub mod rewrite;
pub mod table;
mod turtle;
mod vga;
mod word;

use crate::error::{Error, Result};
use crate::rules::plan::habit::Habit;
use crate::rules::plan::{Body, Form, Limbs, Plan, Primitive, Rule};
use crate::rules::recipe::Recipe;
use crate::rules::trace::Trace;
use crate::scene::grammar::Grammar;
use crate::scene::settings::{Bark, LSystem};

/// The size of a 3D figure in root sizes, which is about that of a tree.
const ROOT_SIZES: f64 = 4.0;

pub fn compile(lsystem: &LSystem, recipe: &Recipe) -> Result<Plan> {
    let seed = recipe.seed;
    let mut grammar = Grammar::read(lsystem).map_err(|fault| Error::new(fault.to_string()))?;
    if let Some(plain) = grammar.plain.take() {
        return plain::compile(lsystem, plain, &grammar.symbols, seed, recipe);
    }
    let string = rewrite::rewrite(&grammar, lsystem.order, seed)?;
    let trace = turtle::trace(&grammar, &string, lsystem, seed, recipe)?;
    drop(string);
    Ok(if trace.has_volume { in_space(trace, lsystem, recipe) } else { flat::plan(trace, lsystem, recipe) })
}

/// The plan of a 3D trace. Its one rule stands for the whole plant, and lends its look to each line.
fn in_space(trace: Trace, lsystem: &LSystem, recipe: &Recipe) -> Plan {
    let root_size = trace.size / ROOT_SIZES;
    let is_tree =
        recipe.is_grounded && trace.is_branched && ![Bark::Smooth, Bark::None].contains(&lsystem.bark);
    let habit = Habit {
        crown: [f64::INFINITY; 2],
        is_grounded: recipe.is_grounded,
        heart: trace.bounds[0].midpoint(trace.bounds[1]).y / root_size,
        bark: lsystem.bark,
        roots: if is_tree { 0.8 } else { 0.0 },
        ..Habit::default()
    };
    let mut foliage = recipe.foliage().filter(|_| !trace.leaf_sites.is_empty());
    if let Some(foliage) = &mut foliage {
        // The scene gives the foliage's lengths in steps, and the plan keeps them in root sizes.
        let unit = trace.leaf_sites[0].size / root_size;
        (foliage.size, foliage.strand) = (foliage.size * unit, foliage.strand * unit);
    }
    let primitives = vec![Primitive::Limb { length: 1.0, widths: [1.0; 2], flare: 0.0, is_trunk: true }];
    Plan {
        rules: vec![Rule { primitives, is_stem: true, ..Rule::default() }],
        depth: 0,
        root_size,
        gradient: recipe.gradient(),
        body: Body::Limbs(Limbs {
            form: Form::default(),
            pen_px: recipe.pen_px,
            foliage,
            habit: Some(habit),
            trace: Some(trace.into()),
        }),
    }
}
