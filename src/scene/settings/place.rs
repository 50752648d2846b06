//! The tables of the place in which a tree with volume stands.

use super::common::Leaves;
use super::kinds::{SHARE, number, whole, wide};
use crate::color::Color;
use crate::family::tree::table::Tree;
use crate::scene::field::table;
use crate::scene::param::Kind::{Colors, List, Switch, Table, Text};

table! { Light {
    azimuth: f64 = wide(-3600.0, 3600.0, 5.0, -180.0, 180.0), "-60", "Where the sun stands, measured as camera.turn is";
    elevation: f64 = number(-90.0, 90.0, 2.0), "40", "Degrees of the sun above the horizon. Once it has set, a moon shines from the other side";
}}

table! { Sky {
    natural: bool = Switch, "false", "style.background is the sky at noon, and the sun's height turns it to dusk and night";
    physical: bool = Switch, "false", "The atmosphere gives the sky its colours, in place of style.background. Setting a background or a palette turns it off";
    clouds: f64 = SHARE, "0", "How many there are. They drift with the wind, and their shadows cross the land";
    drift: [f64; 2] = List(2, 2), "[0, 0]", "How far the clouds have moved beyond where the wind has taken them. They repeat after 1", [wide(-1e12, 1e12, 0.01, 0.0, 1.0), "x, z"];
    overcast: f64 = SHARE, "0", "A sheet of high cloud, which at 1 leaves no sun and no shadows";
}}

table! { Ground {
    grass: f64 = number(0.0, 3.0, 0.1), "0", "Its height; 1 is a meadow's";
    litter: f64 = SHARE, "0", "Fallen leaves or petals";
    snow: f64 = SHARE, "0", "Snow on the ground, the limbs and the leaves";
    relief: f64 = number(0.0, 2.0, 0.1), "0", "How much the ground rolls. It needs a lens";
    haze: f64 = number(0.0, 3.0, 0.05), "0", "Pales all that is far off, at any height";
    mist: f64 = number(0.0, 5.0, 0.05), "0", "Mist that lies on the land, and shows the sun's shafts. At 1, half is lost in two tree sizes";
    mist_depth: f64 = wide(0.02, 10.0, 0.05, 0.05, 2.0), "0.3", "The height at which that has thinned to a third, over the tree's size";
    hedges: f64 = wide(0.0, 40.0, 0.5, 0.0, 12.0), "0", "The width of hedged fields, over the tree's size, and at least 2. One hedge runs by this tree, and a forest's trees stand in the hedges";
}}

table! { Season {
    time: Option<f64> = wide(-1000.0, 1000.0, 0.02, 0.0, 1.0), "", "In years: 0 is midwinter, 0.3 blossom, 0.5 summer and 0.8 leaf fall. Left out, the leaves are as written";
    strength: f64 = SHARE, "1", "How much the year changes: 0 is a lasting summer, as in the tropics. It also fades where years pass so quickly that they would flash";
    falling: f64 = SHARE, "0", "Leaves or petals that fall whatever the season";
}}

table! { Forest {
    count: u32 = whole(0.0, 100_000.0, 2000.0), "0", "More trees round this one";
    spacing: f64 = wide(0.2, 20.0, 0.05, 0.2, 3.0), "0.7", "The distance between neighbours, over this tree's size";
    glade: f64 = wide(0.0, 20.0, 0.1, 0.0, 4.0), "0.8", "The radius that is left free about this tree, over its size";
    clearings: f64 = number(0.0, 0.8, 0.05), "0.25", "The share of the ground without trees";
    variety: f64 = SHARE, "0.5", "How much they differ in age and size";
    undergrowth: f64 = SHARE, "0.5", "Young trees, ferns and fallen wood, where the crowns close";
    species: Vec<Species> = List(0, 7), "[]", "What grows there. With none, this tree does", [Table, "One species. A preset's name alone will do"];
}}

table! { Species {
    preset: String = Text, "''", "A preset that is a [tree], a [life], or an [lsystem] with volume. Left out, this scene's tree";
    share: f64 = wide(0.0, 1e6, 0.1, 0.0, 5.0), "1", "How common it is, beside the others";
    size: f64 = wide(1e-3, 1e3, 0.05, 0.2, 2.0), "1", "Multiplies its lengths";
    tree: Option<Tree> = Table, "", "Replaces that tree, with the keys of [tree]";
    leaves: Option<Leaves> = Table, "", "Replaces its leaves, with the keys of [leaves]";
    wood: Vec<Color> = Colors, "[]", "Replaces its gradient from trunk to tips";
}}
