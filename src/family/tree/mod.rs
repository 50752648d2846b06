//! Compiles `[tree]` to a plan. The trunk has one rule, and the boughs and the stem have one for each side that they
//! can favour.

pub mod symmetric;
pub mod table;

use glam::{DQuat, DVec2, FloatExt};

use crate::error::Result;
use crate::rules::curve;
use crate::rules::plan::habit::Habit;
use crate::rules::plan::{Attachment, Body, Child, Form, Limbs, Plan, Primitive, Rule};
use crate::rules::recipe::Recipe;
use crate::scene::settings::{Bearer, Branch, Tree};

/// The dimension of the twigs that a zoom puts out, in the plane and in space. With more, a dive would end in
/// a wall of leaves.
const ZOOMED_DIMENSIONS: [f64; 2] = [1.9, 2.5];

/// Shrinks all children but the largest, past the tree's own twigs, to this dimension.
fn open_up(children: &mut [Child], absence: f64, dimension: f64) {
    let mass = |child: &Child| child.chance * (1.0 - absence) * child.scale.powf(dimension);
    let Some(largest) =
        (0..children.len()).max_by(|a, b| mass(&children[*a]).total_cmp(&mass(&children[*b])))
    else {
        return;
    };
    let (own, all) = (mass(&children[largest]), children.iter().map(mass).sum::<f64>());
    let share = ((1.0 - own).max(0.05) / (all - own)).powf(dimension.recip()).min(1.0);
    for (_, child) in children.iter_mut().enumerate().filter(|(index, _)| *index != largest) {
        child.zoomed_share = share;
    }
}

#[expect(clippy::unnecessary_wraps, reason = "other families can fail")]
pub fn compile(tree: &Tree, recipe: &Recipe) -> Result<Plan> {
    let tree = &*tree.resolved();
    let radians = |degrees: f64| degrees.to_radians() as f32;
    let (pen_px, foliage, alternates) = (recipe.pen_px, recipe.foliage(), tree.alternate);

    let has_stem = tree.volume || tree.branches.iter().any(|branch| branch.on != Bearer::All);
    let sides = 1 + usize::from(alternates);
    let rule = |kind: Bearer, side: f64| {
        let (is_trunk, is_stem) = (kind == Bearer::Trunk, kind != Bearer::Boughs);
        let length = if is_trunk { tree.trunk } else { 1.0 };
        let bears = |branch: &Branch| {
            [Bearer::All, kind].contains(&branch.on) || (is_trunk && branch.on == Bearer::Stem)
        };
        let leader = tree.branches.iter().position(bears).filter(|_| has_stem && is_stem);
        let child = |(index, branch): (usize, &Branch)| {
            let Branch { angle, scale, at, .. } = *branch;
            let (next, next_side) = if alternates && side > 0.0 { (2, -1.0) } else { (1, 1.0) };
            let next = next + if leader == Some(index) { sides } else { 0 };
            // The angle is between tangents, and a curved limb's frame lies along its chord.
            let bend = tree.bend;
            let degrees = side * (angle + bend * (at - 0.5)) + next_side * bend / 2.0;
            let offset =
                DVec2::new(curve::bow((side * bend).to_radians() as f32) * at * (1.0 - at), at) * length;
            Child {
                girth: scale.min(1.0).powf(tree.thinning) * branch.girth,
                frame: DQuat::from_rotation_y(branch.roll.to_radians())
                    * DQuat::from_rotation_z((side * angle).to_radians()),
                chance: if bears(branch) { branch.probability } else { 0.0 },
                attachment: Attachment::Limb { at, length },
                ..Child::turned(next, offset, degrees, scale)
            }
        };
        let mut children: Vec<Child> = tree.branches.iter().enumerate().map(child).collect();
        if recipe.opens_to_zoom {
            open_up(
                &mut children,
                if tree.volume { 0.0 } else { tree.absence },
                ZOOMED_DIMENSIONS[usize::from(tree.volume)],
            );
        }
        let borne = children.iter().zip(&tree.branches).filter(|(_, branch)| bears(branch));
        let widest = borne.map(|(child, _)| child).map(|child| child.scale * child.girth).fold(0.0, f64::max);
        let widths = match pen_px {
            Some(_) => [1.0; 2],
            None => [1.0, 1.0.lerp(widest, tree.taper)].map(|share| share * tree.thickness),
        };
        let flare = if is_trunk && pen_px.is_none() { tree.flare } else { 0.0 };
        let mut primitives = vec![Primitive::Limb { length, widths, flare, is_trunk }];
        primitives.extend(foliage.as_ref().map(|_| Primitive::Leaves { length }));
        Rule { primitives, children, bend: radians(tree.bend) * side as f32, is_flexible: false, is_stem }
    };
    let mut rules = vec![rule(Bearer::Trunk, 1.0)];
    for kind in [Bearer::Boughs].into_iter().chain(has_stem.then_some(Bearer::Stem)) {
        rules.extend([1.0, -1.0][..sides].iter().map(|side| rule(kind, *side)));
    }

    let whole_lengths = tree.whole_lengths;
    let form = Form {
        min_length: tree.min_length,
        whole_lengths,
        opens_to_zoom: recipe.opens_to_zoom,
        crook: radians(tree.crook),
        angle_jitter: radians(tree.angle_jitter),
        length_jitter: tree.length_jitter as f32,
        absence: tree.absence,
        pull: tree.pull as f32,
        droop: tree.droop as f32,
        is_round: [tree.taper, tree.flare, tree.bend, tree.crook, tree.pull, tree.droop] != [0.0; 6],
    };
    let length = if whole_lengths { tree.length.floor().max(1.0) } else { tree.length };
    let habit = tree.volume.then(|| Habit {
        roll_jitter: tree.roll_jitter.to_radians(),
        outward: tree.outward,
        flatten: tree.flatten,
        upright: tree.upright,
        gnarl: tree.gnarl,
        crown: [tree.crown_width / 2.0, tree.crown_height]
            .map(|size| if size > 0.0 { size } else { f64::INFINITY }),
        hollow: tree.hollow,
        ceiling: tree.ceiling,
        clearance: tree.clearance,
        is_grounded: recipe.is_grounded || tree.clearance > 0.0,
        heart: tree.trunk + 0.5,
        bark: tree.bark,
        roots: tree.roots,
    });
    let body = Body::Limbs(Limbs { form, pen_px, foliage, habit, trace: None });
    Ok(Plan { rules, depth: tree.depth, root_size: length, gradient: recipe.gradient(), body })
}
