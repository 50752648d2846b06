//! The keys of `[tree]`.

use crate::scene::field::{choice, own_key, table};
use crate::scene::param::Kind::{List, Switch, Table};
use crate::scene::settings::common::Bark;
use crate::scene::settings::family::FamilyTable;
use crate::scene::settings::kinds::{ANGLE, DEPTH, LENGTH, SCALE, SHARE, number, wide};

table! { Tree {
    depth: u32 = DEPTH, "10", "Generations after the trunk";
    length: f64 = LENGTH, "200", "Length of the trunk";
    thickness: f64 = wide(0.0, 10.0, 0.005, 0.0, 0.5), "0.1", "Each branch's width over its length";
    branches: Vec<Branch> = List(1, 64), "[{ angle = -45, scale = 0.67 }, { angle = 45, scale = 0.67 }]", "What grows from each branch", [Table, "One child"];
    touching: bool = Switch, "false", "In a symmetric tree of two branches, replaces their scales with the one at which the two halves just touch, whatever the angle";
    min_length: f64 = wide(0.0, 1e9, 0.5, 0.0, 30.0), "0", "A shorter branch is left out, with all that would grow from it";
    whole_lengths: bool = Switch, "false", "Cut each length down to a whole number";
    taper: f64 = SHARE, "0", "At 1 a limb narrows to the width of its largest child";
    thinning: f64 = number(0.0, 2.0, 0.05), "0", "Makes twigs more slender than limbs";
    flare: f64 = number(0.0, 3.0, 0.05), "0", "Extra width at the foot of the trunk";
    trunk: f64 = number(0.05, 5.0, 0.05), "1", "Stretches the trunk alone";
    bend: f64 = number(-120.0, 120.0, 1.0), "0", "Degrees through which every limb curves";
    crook: f64 = number(0.0, 120.0, 1.0), "0", "Degrees of random curve";
    angle_jitter: f64 = number(0.0, 180.0, 1.0), "0", "Degrees by which an angle may stray";
    length_jitter: f64 = number(0.0, 0.9, 0.02), "0", "Share by which a length may stray";
    absence: f64 = number(0.0, 1.0, 0.01), "0", "Chance that a branch is missing, from the third generation on";
    alternate: bool = Switch, "false", "Swap left and right at each generation";
    pull: f64 = number(-1.0, 1.0, 0.02), "0", "Turns limbs toward the sky, or the ground if negative";
    droop: f64 = number(0.0, 2.0, 0.05), "0", "Turns the outer twigs toward the ground";
    volume: bool = Switch, "false", "Grow in three dimensions, under a sun and a sky. The keys below need it";
    roll_jitter: f64 = number(0.0, 180.0, 1.0), "0", "Degrees by which a roll may stray";
    outward: f64 = number(-1.0, 2.0, 0.02), "0", "Turns limbs away from the crown's heart, which rounds and fills it";
    flatten: f64 = number(0.0, 2.0, 0.02), "0", "Turns boughs toward the level, and lays their sprays flat";
    upright: f64 = SHARE, "0", "Keeps the stem straight and upright";
    gnarl: f64 = number(0.0, 1.5, 0.02), "0", "Makes each limb snake";
    crown_width: f64 = wide(0.0, 1e6, 0.1, 0.0, 12.0), "0", "Boughs are shortened to stay within a dome about this wide, over tree.length; 0 is any width";
    crown_height: f64 = wide(0.0, 1e6, 0.1, 0.0, 12.0), "0", "The height of that dome's top; 0 is any height";
    hollow: f64 = SHARE, "0", "Limbs that cannot reach this share of the way out to the dome, or up to the ceiling, are shed, as shaded ones are";
    ceiling: f64 = wide(0.0, 1e6, 0.05, 0.0, 6.0), "0", "Height at which limbs level out, over tree.length; 0 is none";
    clearance: f64 = wide(0.0, 1e6, 0.02, 0.0, 3.0), "0", "Height under which boughs turn up or are shed, over tree.length";
    bark: Bark = Bark::KIND, "'smooth'", "The surface of the trunk and the boughs";
    roots: f64 = number(0.0, 3.0, 0.05), "0", "How far the trunk spreads into roots";
}}

table! { Branch {
    angle: f64 = ANGLE, "0", "Turn from the parent's direction";
    scale: f64 = SCALE, "0.67", "Length over the parent's";
    at: f64 = SHARE, "1", "Where it starts on the parent: 0 base, 1 tip";
    probability: f64 = SHARE, "1", "Chance that this child grows";
    roll: f64 = ANGLE, "0", "Turn about the parent, before the angle. It needs tree.volume";
    girth: f64 = number(0.02, 2.0, 0.02), "1", "Multiplies its width";
    on: Bearer = Bearer::KIND, "'all'", "What bears it. The stem is the trunk, and the first child of each piece of stem";
}}

choice! { Bearer { All = "all", Trunk = "trunk", Stem = "stem", Boughs = "boughs" } }

impl FamilyTable for Tree {
    fn depth(&self) -> (&'static str, u32) {
        (own_key!(tree.depth), self.depth)
    }

    fn is_plant(&self) -> bool {
        true
    }

    fn has_volume(&self) -> bool {
        self.volume
    }

    fn editor_hint(&self) -> &'static str {
        "Drag a branch's tip to set its angle and scale."
    }
}
