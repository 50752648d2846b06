//! `[tree]`: a rule for the trunk, and one for each side that a branch can favour.

use glam::{DVec2, FloatExt};

use super::foliage::Foliage;
use super::node;
use super::plan::{Child, Form, Mark, Plan, Rule, Seat};
use crate::scene::values::Values;

pub fn compile(values: &Values) -> Plan {
    let number = |name: &str| values.number(&format!("tree.{name}"));
    let radians = |name: &str| number(name).to_radians() as f32;
    let pen_px = values.optional("style.line_width").filter(|width| *width > 0.0);
    let foliage = Foliage::new(values);
    let alternates = values.switch("tree.alternate");

    let rule = |is_trunk: bool, side: f64| {
        let length = if is_trunk { number("trunk") } else { 1.0 };
        let child = |key: String| {
            let number = |name: &str| values.number(&format!("{key}.{name}"));
            let (at, scale) = (number("at"), number("scale"));
            let (next, next_side) = if alternates && side > 0.0 { (2, -1.0) } else { (1, 1.0) };
            // The angle is between tangents, and a curved limb's frame lies along its chord.
            let bend = values.number("tree.bend");
            let degrees = side * (number("angle") + bend * (at - 0.5)) + next_side * bend / 2.0;
            let offset =
                DVec2::new(node::bow((side * bend).to_radians() as f32) * at * (1.0 - at), at) * length;
            Child {
                girth: scale.min(1.0).powf(values.number("tree.thinning")),
                chance: number("probability"),
                seat: Seat::Limb { at, length },
                ..Child::turned(next, offset, degrees, scale)
            }
        };
        let children: Vec<Child> = values.items("tree.branches").map(child).collect();
        let widest = children.iter().map(|child| child.scale * child.girth).fold(0.0, f64::max);
        let widths = match pen_px {
            Some(_) => [1.0; 2],
            None => [1.0, 1.0.lerp(widest, number("taper"))].map(|share| share * number("thickness")),
        };
        let flare = if is_trunk && pen_px.is_none() { number("flare") } else { 0.0 };
        let mut marks = vec![Mark::Limb { length, widths, flare, is_trunk }];
        marks.extend(foliage.as_ref().map(|_| Mark::Leaves { length }));
        Rule { marks, children, bend: radians("bend") * side as f32, is_supple: false }
    };
    let mut rules = vec![rule(true, 1.0), rule(false, 1.0)];
    rules.extend(alternates.then(|| rule(false, -1.0)));

    let whole_lengths = values.switch("tree.whole_lengths");
    let form = Form {
        min_length: number("min_length"),
        whole_lengths,
        taper: number("taper"),
        crook: radians("crook"),
        angle_jitter: radians("angle_jitter"),
        length_jitter: number("length_jitter") as f32,
        absence: number("absence"),
        pull: number("pull") as f32,
        droop: number("droop") as f32,
        is_round: ["taper", "flare", "bend", "crook", "pull", "droop"].iter().any(|name| number(name) != 0.0),
    };
    let length = if whole_lengths { number("length").floor().max(1.0) } else { number("length") };
    Plan { pen_px, form, foliage, ..Plan::new(values, rules, length) }
}
