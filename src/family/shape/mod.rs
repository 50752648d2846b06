//! Compiles `[shape]` to a plan with one rule for the first outline and one for each sprout.

pub mod table;

use glam::DVec2;

use crate::error::Result;
use crate::rules::plan::outline::Outline;
use crate::rules::plan::{Body, Child, ENDLESS, Plan, Primitive, Rule, Stroke};
use crate::rules::recipe::Recipe;
use crate::scene::settings::{Shape, Sprout};

#[expect(clippy::unnecessary_wraps, reason = "other families can fail")]
pub fn compile(shape: &Shape, recipe: &Recipe) -> Result<Plan> {
    // The unit of the rules is the outline's reach, so that sizes compare with those of a trunk.
    let reach = shape.points.iter().map(|point| point.at.distance(shape.reference)).fold(0.0, f64::max);
    let size = if reach > 0.0 { reach } else { 1.0 };
    let outline = Outline::new(&shape.points, shape.reference, size);

    let sprouts: Vec<(DVec2, &Sprout)> = (shape.points.iter().zip(&outline.corners))
        .flat_map(|(point, corner)| point.sprouts.iter().map(|sprout| (corner.at, sprout)))
        .collect();
    let children = |is_flipped: bool| {
        let child = |(index, (at, sprout)): (usize, &(DVec2, &Sprout))| {
            let at = if is_flipped { at.with_x(-at.x) } else { *at };
            Child {
                chance: sprout.probability,
                levels: (sprout.first_level, if sprout.last_level > 0 { sprout.last_level } else { ENDLESS }),
                ..Child::turned(index + 1, at, sprout.angle, sprout.scale)
            }
        };
        sprouts.iter().enumerate().map(child).collect()
    };
    let rule = |sprout: &Sprout| {
        let stroke = Stroke { color: sprout.line, width: shape.line_width / size, dashes: 0 };
        Rule {
            primitives: vec![Primitive::Outline {
                is_flipped: sprout.flip,
                fill: sprout.fill.clone(),
                stroke,
            }],
            children: if sprout.end { Vec::new() } else { children(sprout.flip) },
            ..Rule::default()
        }
    };
    let first = Sprout { fill: vec![shape.fill], line: shape.line, ..Sprout::default() };
    let rules = std::iter::once(&first).chain(sprouts.iter().map(|(_, sprout)| *sprout)).map(rule).collect();
    Ok(Plan {
        rules,
        depth: shape.depth,
        root_size: size,
        gradient: recipe.gradient(),
        body: Body::Outlines(outline),
    })
}
