//! The table of each family of figures.

use std::collections::BTreeMap;

use glam::DVec2;

use super::kinds::{
    ANGLE, COLOR, DEEPEST, DEPTH, FACTOR, LENGTH, PLACE, POINTS, SCALE, SHARE, STROKE, number, whole, wide,
};
use crate::color::Color;
use crate::scene::field::{choice, table};
use crate::scene::grammar::printed::Rules;
use crate::scene::param::Kind::{self, Colors, List, Named, Switch, Table, Text};

table! { Tree {
    depth: u32 = DEPTH, "10", "Generations after the trunk";
    length: f64 = LENGTH, "200", "Length of the trunk";
    thickness: f64 = wide(0.0, 10.0, 0.005, 0.0, 0.5), "0.1", "Each branch's width over its length";
    branches: Vec<Branch> = List(1, 64), "[{ angle = -45, scale = 0.67 }, { angle = 45, scale = 0.67 }]", "What grows from each branch", [Table, "One child"];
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

table! { Pythagoras {
    depth: u32 = DEPTH, "10", "Generations after the first square";
    side: f64 = LENGTH, "100", "Side of the first square";
    angle: f64 = wide(0.0001, 89.9999, 1.0, 1.0, 89.0), "45", "Angle at each triangle's left corner";
    fill: Vec<Color> = Colors, "[]", "Squares' fill. A list alternates by level; an empty one takes the depth gradient";
    outline: Color = COLOR, "'none'", "Squares' outline";
    outline_width: f64 = STROKE, "2", "Its width on the first square; it shrinks with the squares";
    dashes: u32 = whole(0.0, 100.0, 12.0), "0", "Dashes along each side; 0 is a solid line";
    triangles: bool = Switch, "false", "Draw the triangles";
    triangle_fill: Vec<Color> = Colors, "[]", "Triangles' fill, as for squares";
    triangle_outline: Color = COLOR, "'none'", "Triangles' outline";
    triangle_outline_width: f64 = STROKE, "2", "Its width on the first triangle";
    triangle_dashes: u32 = whole(0.0, 100.0, 12.0), "0", "Dashes along each side of a triangle";
    trunk_height: f64 = number(0.1, 10.0, 0.05), "1", "Height of the trunk over its side";
    trunk_foot: f64 = number(0.1, 10.0, 0.05), "1", "Width of the trunk's foot over its side";
    trunk_fill: Vec<Color> = Colors, "[]", "The trunk's own fill; an empty list follows the other squares";
}}

table! { Shape {
    depth: u32 = DEPTH, "6", "Generations after the outline itself";
    reference: DVec2 = List(2, 2), "[0, 0]", "The point by which a copy is attached", [PLACE, "x, y"];
    fill: Color = COLOR, "'#5b3a1e'", "Fill of the first outline";
    line: Color = COLOR, "'none'", "Line of the first outline";
    line_width: f64 = STROKE, "1", "Width of that line; it shrinks with each copy";
    points: Vec<Point> = List(0, 512), "[]", "The outline's corners, in order", [Table, "One corner"];
}}

table! { Point {
    at: DVec2 = List(2, 2), "[0, 0]", "Where it is", [PLACE, "x, y"];
    segment: Segment = Segment::KIND, "'line'", "How the outline reaches this corner";
    radius: f64 = PLACE, "0", "Radius of the arc, at least half its chord. Positive is clockwise; 0 is a line";
    sprouts: Vec<Sprout> = List(0, 256), "[]", "The copies that grow here", [Table, "One sprout"];
}}

table! { Sprout {
    scale: f64 = wide(-100.0, 100.0, 0.01, 0.0, 1.0), "0.6", "Size over the parent's";
    angle: f64 = ANGLE, "0", "Turn from the parent";
    flip: bool = Switch, "false", "Mirror this copy left to right";
    fill: Vec<Color> = Colors, "[]", "Its fill. A list alternates by level; an empty one takes the depth gradient";
    line: Color = COLOR, "'none'", "Its line";
    probability: f64 = SHARE, "1", "Chance that it grows";
    end: bool = Switch, "false", "Nothing grows from it";
    first_level: u32 = whole(0.0, DEEPEST, 16.0), "0", "First level at which it grows";
    last_level: u32 = whole(0.0, DEEPEST, 16.0), "0", "Last level at which it grows; 0 is no end";
}}

table! { Ifs {
    maps: Vec<AffineMap> = List(0, 1024), "[]", "Affine maps", [Table, "One map"];
    rects: Vec<[f64; 4]> = List(0, 1024), "[]", "Copies of the unit square, as more maps", [List(4, 4), "One copy"], [FACTOR, "x, y, width, height"];
    random: RandomMaps = RandomMaps::KIND, "'none'", "Draw the maps from the seed instead";
    random_count: u32 = whole(2.0, 16.0, 8.0), "4", "How many random maps";
    points: f64 = POINTS, "'auto'", "Steps of the chaos game";
    shading: Shading = Shading::KIND, "'density'", "By the logarithm of the hits, or fully lit by one hit";
    color: Coloring = Coloring::KIND, "'gradient'", "Take the gradient by density, or by the last map used";
    mode: Mode = Mode::KIND, "'chaos'", "The chaos game, or the pieces of one round of the construction";
    round: u32 = whole(0.0, DEEPEST, 12.0), "4", "The round shown in that mode, and written to JSON";
    turn: f64 = ANGLE, "0", "Turns a three-dimensional system about y";
    tilt: f64 = ANGLE, "0", "Tips it about x";
}}

table! { AffineMap {
    matrix: Vec<f64> = List(4, 9), "[0.5, 0, 0, 0.5]", "By rows: 4 numbers, or 9 in three dimensions", [FACTOR, "One coefficient"];
    offset: [f64; 3] = List(2, 3), "[0, 0]", "Added after the matrix", [FACTOR, "x, y, z"];
    weight: Option<f64> = wide(0.0, 1e9, 0.01, 0.0, 1.0), "", "How often it is chosen. Left out, it follows the map's area";
}}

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

choice! { Bearer { All = "all", Trunk = "trunk", Stem = "stem", Boughs = "boughs" } }
choice! {
    /// The numbers are those of `shaders/bark.wgsl`.
    Bark { Smooth = "smooth", Furrowed = "furrowed", Plated = "plated", Birch = "birch", None = "none" }
}
choice! { Segment { Line = "line", Arc = "arc" } }
choice! { RandomMaps { None = "none", Rects = "rects", Maps = "maps" } }
choice! { Shading { Density = "density", Solid = "solid" } }
choice! { Coloring { Gradient = "gradient", Map = "map" } }
choice! { Mode { Chaos = "chaos", Rounds = "rounds" } }
choice! {
    /// The symbols of *The Algorithmic Beauty of Plants*, or those of Fractint's `.l` files: no letter case,
    /// two headings, numbered colours. Those of `.ls` files are the book's, and always steer.
    Dialect { Book = "book", Fractint = "fractint", Lsys = "lsys" }
}
