//! Compiles `[pythagoras]` to a plan with one rule for the trunk and one for all other squares.

pub mod table;

use glam::DMat2;

use crate::error::Result;
use crate::rules::plan::{Attachment, Body, Child, Plan, Primitive, Rule, Stroke, leg};
use crate::rules::recipe::Recipe;
use crate::scene::settings::Pythagoras;

#[expect(clippy::unnecessary_wraps, reason = "other families can fail")]
pub fn compile(tree: &Pythagoras, recipe: &Recipe) -> Result<Plan> {
    let angle = tree.angle.to_radians();
    let stroke = |color, width: f64, dashes| Stroke { color, width: width / tree.side, dashes };
    let rule = |height: f64, foot: f64, fill: Vec<_>| {
        let mut primitives = vec![Primitive::Square {
            height,
            foot,
            fill,
            stroke: stroke(tree.outline, tree.outline_width, tree.dashes),
        }];
        if tree.triangles {
            let fill = tree.triangle_fill.clone();
            let stroke = stroke(tree.triangle_outline, tree.triangle_outline_width, tree.triangle_dashes);
            primitives.push(Primitive::Gable { height, angle, fill, stroke });
        }
        let child = |is_left: bool| {
            let (corner, base) = leg(is_left, height, angle);
            let linear = DMat2::from_cols(base, base.perp());
            let middle = corner + base * if is_left { 0.5 } else { -0.5 };
            Child {
                attachment: Attachment::Leg { is_left, height, angle },
                ..Child::mapped(1, middle, linear, base.length())
            }
        };
        Rule { primitives, children: vec![child(true), child(false)], ..Rule::default() }
    };
    let trunk_fill = if tree.trunk_fill.is_empty() { &tree.fill } else { &tree.trunk_fill };
    let rules =
        vec![rule(tree.trunk_height, tree.trunk_foot, trunk_fill.clone()), rule(1.0, 1.0, tree.fill.clone())];
    Ok(Plan {
        rules,
        depth: tree.depth,
        root_size: tree.side,
        gradient: recipe.gradient(),
        body: Body::Squares,
    })
}
