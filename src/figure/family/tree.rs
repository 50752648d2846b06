//! `[tree]`: a rule for the trunk, and one for each side that a branch can favour.

use glam::{DVec2, FloatExt};

use crate::figure::plan::{Attachment, Body, Child, Form, Limbs, Mark, Plan, Rule};
use crate::figure::pose::node;
use crate::figure::recipe::Recipe;
use crate::scene::settings::{Branch, Tree};

pub fn compile(tree: &Tree, recipe: &Recipe) -> Plan {
    let radians = |degrees: f64| degrees.to_radians() as f32;
    let (pen_px, foliage, alternates) = (recipe.pen_px, recipe.foliage(), tree.alternate);

    let rule = |is_trunk: bool, side: f64| {
        let length = if is_trunk { tree.trunk } else { 1.0 };
        let child = |&Branch { angle, scale, at, probability }: &Branch| {
            let (next, next_side) = if alternates && side > 0.0 { (2, -1.0) } else { (1, 1.0) };
            // The angle is between tangents, and a curved limb's frame lies along its chord.
            let bend = tree.bend;
            let degrees = side * (angle + bend * (at - 0.5)) + next_side * bend / 2.0;
            let offset =
                DVec2::new(node::bow((side * bend).to_radians() as f32) * at * (1.0 - at), at) * length;
            Child {
                girth: scale.min(1.0).powf(tree.thinning),
                chance: probability,
                attachment: Attachment::Limb { at, length },
                ..Child::turned(next, offset, degrees, scale)
            }
        };
        let children: Vec<Child> = tree.branches.iter().map(child).collect();
        let widest = children.iter().map(|child| child.scale * child.girth).fold(0.0, f64::max);
        let widths = match pen_px {
            Some(_) => [1.0; 2],
            None => [1.0, 1.0.lerp(widest, tree.taper)].map(|share| share * tree.thickness),
        };
        let flare = if is_trunk && pen_px.is_none() { tree.flare } else { 0.0 };
        let mut marks = vec![Mark::Limb { length, widths, flare, is_trunk }];
        marks.extend(foliage.as_ref().map(|_| Mark::Leaves { length }));
        Rule { marks, children, bend: radians(tree.bend) * side as f32, is_supple: false }
    };
    let mut rules = vec![rule(true, 1.0), rule(false, 1.0)];
    rules.extend(alternates.then(|| rule(false, -1.0)));

    let whole_lengths = tree.whole_lengths;
    let form = Form {
        min_length: tree.min_length,
        whole_lengths,

        crook: radians(tree.crook),
        angle_jitter: radians(tree.angle_jitter),
        length_jitter: tree.length_jitter as f32,
        absence: tree.absence,
        pull: tree.pull as f32,
        droop: tree.droop as f32,
        is_round: [tree.taper, tree.flare, tree.bend, tree.crook, tree.pull, tree.droop] != [0.0; 6],
    };
    let length = if whole_lengths { tree.length.floor().max(1.0) } else { tree.length };
    let body = Body::Limbs(Limbs { form, pen_px, foliage });
    Plan { rules, depth: tree.depth, root_size: length, gradient: recipe.gradient(), body }
}
