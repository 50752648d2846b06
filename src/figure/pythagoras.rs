//! `[pythagoras]`: a rule for the trunk and one for every other square.

use glam::{DMat2, DVec2};

use super::plan::{Child, Mark, Plan, Rule, Seat, Stroke};
use crate::scene::values::Values;

pub fn compile(values: &Values) -> Plan {
    let key = |name: &str| format!("pythagoras.{name}");
    let side = values.number("pythagoras.side");
    let angle = values.number("pythagoras.angle").to_radians();
    let stroke = |prefix: &str| Stroke {
        color: values.color(&key(&format!("{prefix}outline"))),
        width: values.number(&key(&format!("{prefix}outline_width"))) / side,
        dashes: values.number(&key(&format!("{prefix}dashes"))) as u32,
    };
    let rule = |height: f64, foot: f64, fill: Vec<_>| {
        let mut marks = vec![Mark::Square { height, foot, fill, stroke: stroke("") }];
        if values.switch("pythagoras.triangles") {
            let fill = values.colors("pythagoras.triangle_fill");
            marks.push(Mark::Gable { height, angle, fill, stroke: stroke("triangle_") });
        }
        let child = |is_left: bool| {
            let (corner, base) = leg(is_left, height, angle);
            let linear = DMat2::from_cols(base, base.perp());
            let middle = corner + base * if is_left { 0.5 } else { -0.5 };
            Child {
                seat: Seat::Leg { is_left, height, angle },
                ..Child::mapped(1, middle, linear, base.length())
            }
        };
        Rule { marks, children: vec![child(true), child(false)], ..Rule::default() }
    };
    let fill = values.colors("pythagoras.fill");
    let trunk_fill = Some(values.colors("pythagoras.trunk_fill")).filter(|own| !own.is_empty());
    let (height, foot) = (values.number("pythagoras.trunk_height"), values.number("pythagoras.trunk_foot"));
    let rules = vec![rule(height, foot, trunk_fill.unwrap_or_else(|| fill.clone())), rule(1.0, 1.0, fill)];
    Plan::new(values, rules, side)
}

/// The corner that a leg shares with its square, and the leg as a vector from left to right.
pub fn leg(is_left: bool, height: f64, angle: f64) -> (DVec2, DVec2) {
    let (sin, cos) = angle.sin_cos();
    if is_left {
        (DVec2::new(-0.5, height), DVec2::new(cos, sin) * cos)
    } else {
        (DVec2::new(0.5, height), DVec2::new(sin, -cos) * sin)
    }
}

/// The most by which wind changes a triangle's angle. It vanishes where a leg would.
pub fn angle_play(angle: f64) -> f64 {
    0.1 * (2.0 * angle).sin()
}
