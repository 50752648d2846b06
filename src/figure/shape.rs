//! `[shape]`: a rule for the first outline and one for each sprout.

use glam::DVec2;

use super::outline::Outline;
use super::plan::{Child, ENDLESS, Mark, Plan, Rule, Stroke};
use crate::scene::values::Values;

pub fn compile(values: &Values) -> Plan {
    let reference = values.point("shape.reference");
    let points = values.items("shape.points").map(|point| values.point(&format!("{point}.at")) - reference);
    // The unit of the rules is the outline's reach, so that sizes compare with those of a trunk.
    let size =
        Some(points.map(DVec2::length).fold(0.0, f64::max)).filter(|reach| *reach > 0.0).unwrap_or(1.0);
    let outline = Outline::new(values, reference, size);

    let sprouts: Vec<(DVec2, String)> = (values.items("shape.points").zip(&outline.corners))
        .flat_map(|(point, corner)| values.items(&format!("{point}.sprouts")).map(|key| (corner.at, key)))
        .collect();
    let children = |is_flipped: bool| {
        let child = |(index, (at, key)): (usize, &(DVec2, String))| {
            let number = |name: &str| values.number(&format!("{key}.{name}"));
            let last = Some(number("last_level") as u32).filter(|last| *last > 0).unwrap_or(ENDLESS);
            let at = if is_flipped { at.with_x(-at.x) } else { *at };
            Child {
                chance: number("probability"),
                levels: (number("first_level") as u32, last),
                ..Child::turned(index + 1, at, number("angle"), number("scale"))
            }
        };
        sprouts.iter().enumerate().map(child).collect()
    };
    let rule = |key: &str| {
        let is = |name: &str| key != "shape" && values.switch(&format!("{key}.{name}"));
        let color = values.color(&format!("{key}.line"));
        let stroke = Stroke { color, width: values.number("shape.line_width") / size, dashes: 0 };
        Rule {
            marks: vec![Mark::Outline {
                is_flipped: is("flip"),
                fill: values.colors(&format!("{key}.fill")),
                stroke,
            }],
            children: if is("end") { Vec::new() } else { children(is("flip")) },
            ..Rule::default()
        }
    };
    let rules =
        std::iter::once("shape").chain(sprouts.iter().map(|(_, key)| key.as_str())).map(rule).collect();
    Plan { outline, ..Plan::new(values, rules, size) }
}
