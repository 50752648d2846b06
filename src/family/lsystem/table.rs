//! The keys of `[lsystem]`.

use std::collections::BTreeMap;

use crate::color::Color;
use crate::scene::field::{choice, own_key, table};
use crate::scene::grammar::source::Rules;
use crate::scene::param::Kind::{self, Colors, List, Named, Switch, Text};
use crate::scene::settings::common::Bark;
use crate::scene::settings::family::FamilyTable;
use crate::scene::settings::kinds::{ANGLE, DEEPEST, FACTOR, SHARE, number, whole, wide};

table! { LSystem {
    axiom: String = Text, "'F'", "The string at order 0";
    rules: Rules = Kind::Rules, "{}", "What each left side becomes: a string, or a list of `{ to, weight }` to choose from. See [L-systems](lsystems.md)";
    constants: BTreeMap<String, f64> = Named, "{}", "Numbers that the rules use by name", [FACTOR, "One constant"];
    order: u32 = whole(0.0, DEEPEST, 16.0), "4", "Rewrites";
    angle: f64 = ANGLE, "90", "The turn of + and -";
    heading: f64 = ANGLE, "90", "The turtle's first direction: 0 right, 90 up";
    dialect: Dialect = Dialect::KIND, "'book'", "Which set of turtle symbols applies";
    draw: String = Text, "'F'", "The symbols that draw a step. The Fractint dialect has no use for this, `move`, `leaf`, `ignore` or the keys after `colors`";
    r#move: String = Text, "''", "The symbols beside f that step without drawing";
    leaf: String = Text, "'L'", "The symbols that bear leaves";
    ignore: String = Text, "''", "The symbols that context passes over";
    thickness: f64 = wide(0.0, 1.0, 0.001, 0.0, 0.05), "0", "First line width over the figure's size. 0 is one pixel, or with volume or `!(w)` a width that suits";
    taper: f64 = SHARE, "0", "Narrows lines toward their tips";
    width_ratio: f64 = wide(0.01, 10.0, 0.01, 0.1, 1.0), "0.7", "What ! multiplies the width by";
    colors: Vec<Color> = Colors, "[]", "The colours that ' steps through; an empty list takes the depth gradient";
    tropism: [f64; 3] = List(2, 3), "[0, 0, 0]", "After each step the turtle turns this way, as strongly as this is long", [wide(-100.0, 100.0, 0.02, -1.0, 1.0), "x, y, z"];
    gravity: f64 = number(-10.0, 10.0, 0.1), "0", "Radians by which a level limb as long as the figure sags, however many steps it has";
    angle_jitter: f64 = number(0.0, 180.0, 1.0), "0", "Degrees by which each turn, pitch and roll may stray";
    length_jitter: f64 = number(0.0, 0.9, 0.02), "0", "Share by which each step may stray";
    plant: bool = Switch, "false", "A, I and K are a bud, an internode and a flower";
    volume: bool = Switch, "false", "Give it volume even if it neither pitches nor rolls";
    bark: Bark = Bark::KIND, "'smooth'", "With volume, the surface of thick lines";
}}

choice! {
    /// The symbols of *The Algorithmic Beauty of Plants*, or those of Fractint's `.l` files: no letter case,
    /// two headings, numbered colours. Those of `.ls` files are the book's, and always steer.
    Dialect { Book = "book", Fractint = "fractint", Lsys = "lsys" }
}

impl FamilyTable for LSystem {
    fn depth(&self) -> (&'static str, u32) {
        (own_key!(lsystem.order), self.order)
    }

    fn is_plant(&self) -> bool {
        true
    }

    fn is_seeded(&self) -> bool {
        true
    }

    fn has_volume(&self) -> bool {
        self.is_spatial()
    }

    fn editor_hint(&self) -> &'static str {
        "Type the axiom and the rules at the side."
    }
}
