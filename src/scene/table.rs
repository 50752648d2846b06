//! Every scene key, described once.
//!
//! File checks, `--set`, keyframes, the keyboard, the panel and the reference page all read this.

use super::param::Kind::{Choice, Color, Colors, Keyframe, List, Path, Rules, Switch, Table, Text};
use super::param::{Kind, MAX_DEPTH, Param, Range};

const fn p(key: &'static str, kind: Kind, default: &'static str, help: &'static str) -> Param {
    Param { key, kind, default, help }
}

const fn wide(min: f64, max: f64, step: f64, low: f64, high: f64) -> Kind {
    Kind::Number(Range { min, max, step, slider: (low, high) })
}

const fn number(min: f64, max: f64, step: f64) -> Kind {
    wide(min, max, step, min, max)
}

const fn count(min: f64, max: f64, high: f64) -> Range {
    Range { min, max, step: 1.0, slider: (min, high) }
}

const fn whole(min: f64, max: f64, high: f64) -> Kind {
    Kind::Whole(count(min, max, high))
}

const DEEPEST: f64 = MAX_DEPTH as f64;
const DEPTH: Kind = Kind::WholeOr(count(0.0, DEEPEST, 24.0), "infinite");
const POINTS: Kind = Kind::WholeOr(Range { step: 1e4, ..count(0.0, 1e10, 5e6) }, "auto");
const SHARE: Kind = number(0.0, 1.0, 0.05);
const ANGLE: Kind = wide(-3600.0, 3600.0, 1.0, -180.0, 180.0);
const SCALE: Kind = wide(0.0, 100.0, 0.01, 0.0, 1.0);
const LENGTH: Kind = wide(1e-9, 1e9, 5.0, 10.0, 400.0);
const STROKE: Kind = wide(0.0, 1e9, 0.25, 0.0, 20.0);
const PLACE: Kind = wide(-1e9, 1e9, 1.0, -300.0, 300.0);
const FACTOR: Kind = wide(-1e9, 1e9, 0.01, -1.0, 1.0);
const SECONDS: Kind = wide(0.0, 1e6, 0.5, 0.0, 20.0);
const PALETTES: &[&str] = &["none", "spring", "summer", "autumn", "winter", "dusk", "night", "ink"];
const LEAVES: &[&str] = &["none", "leaf", "round", "maple", "needle", "blossom"];

#[rustfmt::skip]
pub static PARAMS: &[Param] = &[
    p("version", whole(1.0, 1.0, 1.0), "1", "Version of the scene format"),
    p("seed", whole(0.0, 9_007_199_254_740_991.0, 100.0), "0", "Chooses every random value"),

    p("tree", Table, "", "A branching tree"),
    p("tree.depth", DEPTH, "10", "Generations after the trunk"),
    p("tree.length", LENGTH, "200", "Length of the trunk"),
    p("tree.thickness", wide(0.0, 10.0, 0.005, 0.0, 0.5), "0.1", "Each branch's width over its length"),
    p("tree.branches", List(1, 64), "[{ angle = -45, scale = 0.67 }, { angle = 45, scale = 0.67 }]", "What grows from each branch"),
    p("tree.branches.*", Table, "", "One child"),
    p("tree.branches.*.angle", ANGLE, "0", "Turn from the parent's direction"),
    p("tree.branches.*.scale", SCALE, "0.67", "Length over the parent's"),
    p("tree.branches.*.at", SHARE, "1", "Where it starts on the parent: 0 base, 1 tip"),
    p("tree.branches.*.probability", SHARE, "1", "Chance that this child grows"),
    p("tree.min_length", wide(0.0, 1e9, 0.5, 0.0, 30.0), "0", "A shorter branch is left out, with all that would grow from it"),
    p("tree.whole_lengths", Switch, "false", "Cut each length down to a whole number"),
    p("tree.taper", SHARE, "0", "At 1 a limb narrows to the width of its largest child"),
    p("tree.thinning", number(0.0, 2.0, 0.05), "0", "Makes twigs more slender than limbs"),
    p("tree.flare", number(0.0, 3.0, 0.05), "0", "Extra width at the foot of the trunk"),
    p("tree.trunk", number(0.05, 5.0, 0.05), "1", "Stretches the trunk alone"),
    p("tree.bend", number(-120.0, 120.0, 1.0), "0", "Degrees through which every limb curves"),
    p("tree.crook", number(0.0, 120.0, 1.0), "0", "Degrees of random curve"),
    p("tree.angle_jitter", number(0.0, 180.0, 1.0), "0", "Degrees by which an angle may stray"),
    p("tree.length_jitter", number(0.0, 0.9, 0.02), "0", "Share by which a length may stray"),
    p("tree.absence", number(0.0, 1.0, 0.01), "0", "Chance that a branch is missing, from the third generation on"),
    p("tree.alternate", Switch, "false", "Swap left and right at each generation"),
    p("tree.pull", number(-1.0, 1.0, 0.02), "0", "Turns limbs toward the sky, or the ground if negative"),
    p("tree.droop", number(0.0, 2.0, 0.05), "0", "Turns the outer twigs toward the ground"),

    p("pythagoras", Table, "", "A Pythagoras tree"),
    p("pythagoras.depth", DEPTH, "10", "Generations after the first square"),
    p("pythagoras.side", LENGTH, "100", "Side of the first square"),
    p("pythagoras.angle", wide(0.0001, 89.9999, 1.0, 1.0, 89.0), "45", "Angle at each triangle's left corner"),
    p("pythagoras.fill", Colors, "[]", "Squares' fill. A list alternates by level; an empty one takes the depth gradient"),
    p("pythagoras.outline", Color, "'none'", "Squares' outline"),
    p("pythagoras.outline_width", STROKE, "2", "Its width on the first square; it shrinks with the squares"),
    p("pythagoras.dashes", whole(0.0, 100.0, 12.0), "0", "Dashes along each side; 0 is a solid line"),
    p("pythagoras.triangles", Switch, "false", "Draw the triangles"),
    p("pythagoras.triangle_fill", Colors, "[]", "Triangles' fill, as for squares"),
    p("pythagoras.triangle_outline", Color, "'none'", "Triangles' outline"),
    p("pythagoras.triangle_outline_width", STROKE, "2", "Its width on the first triangle"),
    p("pythagoras.triangle_dashes", whole(0.0, 100.0, 12.0), "0", "Dashes along each side of a triangle"),
    p("pythagoras.trunk_height", number(0.1, 10.0, 0.05), "1", "Height of the trunk over its side"),
    p("pythagoras.trunk_foot", number(0.1, 10.0, 0.05), "1", "Width of the trunk's foot over its side"),
    p("pythagoras.trunk_fill", Colors, "[]", "The trunk's own fill; an empty list follows the other squares"),

    p("shape", Table, "", "An outline that sprouts copies of itself"),
    p("shape.depth", DEPTH, "6", "Generations after the outline itself"),
    p("shape.reference", List(2, 2), "[0, 0]", "The point by which a copy is attached"),
    p("shape.reference.*", PLACE, "", "x, y"),
    p("shape.fill", Color, "'#5b3a1e'", "Fill of the first outline"),
    p("shape.line", Color, "'none'", "Line of the first outline"),
    p("shape.line_width", STROKE, "1", "Width of that line; it shrinks with each copy"),
    p("shape.points", List(0, 512), "[]", "The outline's corners, in order"),
    p("shape.points.*", Table, "", "One corner"),
    p("shape.points.*.at", List(2, 2), "[0, 0]", "Where it is"),
    p("shape.points.*.at.*", PLACE, "", "x, y"),
    p("shape.points.*.segment", Choice(&["line", "arc"]), "'line'", "How the outline reaches this corner"),
    p("shape.points.*.radius", PLACE, "0", "Radius of the arc, at least half its chord. Positive is clockwise; 0 is a line"),
    p("shape.points.*.sprouts", List(0, 256), "[]", "The copies that grow here"),
    p("shape.points.*.sprouts.*", Table, "", "One sprout"),
    p("shape.points.*.sprouts.*.scale", wide(-100.0, 100.0, 0.01, 0.0, 1.0), "0.6", "Size over the parent's"),
    p("shape.points.*.sprouts.*.angle", ANGLE, "0", "Turn from the parent"),
    p("shape.points.*.sprouts.*.flip", Switch, "false", "Mirror this copy left to right"),
    p("shape.points.*.sprouts.*.fill", Colors, "[]", "Its fill. A list alternates by level; an empty one takes the depth gradient"),
    p("shape.points.*.sprouts.*.line", Color, "'none'", "Its line"),
    p("shape.points.*.sprouts.*.probability", SHARE, "1", "Chance that it grows"),
    p("shape.points.*.sprouts.*.end", Switch, "false", "Nothing grows from it"),
    p("shape.points.*.sprouts.*.first_level", whole(0.0, DEEPEST, 16.0), "0", "First level at which it grows"),
    p("shape.points.*.sprouts.*.last_level", whole(0.0, DEEPEST, 16.0), "0", "Last level at which it grows; 0 is no end"),

    p("ifs", Table, "", "An iterated function system"),
    p("ifs.maps", List(0, 1024), "[]", "Affine maps"),
    p("ifs.maps.*", Table, "", "One map"),
    p("ifs.maps.*.matrix", List(4, 9), "[0.5, 0, 0, 0.5]", "By rows: 4 numbers, or 9 in three dimensions"),
    p("ifs.maps.*.matrix.*", FACTOR, "", "One coefficient"),
    p("ifs.maps.*.offset", List(2, 3), "[0, 0]", "Added after the matrix"),
    p("ifs.maps.*.offset.*", FACTOR, "", "x, y, z"),
    p("ifs.maps.*.weight", wide(0.0, 1e9, 0.01, 0.0, 1.0), "", "How often it is chosen. Left out, it follows the map's area"),
    p("ifs.rects", List(0, 1024), "[]", "Copies of the unit square, as more maps"),
    p("ifs.rects.*", List(4, 4), "", "One copy"),
    p("ifs.rects.*.*", FACTOR, "", "x, y, width, height"),
    p("ifs.random", Choice(&["none", "rects", "maps"]), "'none'", "Draw the maps from the seed instead"),
    p("ifs.random_count", whole(2.0, 16.0, 8.0), "4", "How many random maps"),
    p("ifs.points", POINTS, "'auto'", "Steps of the chaos game"),
    p("ifs.shading", Choice(&["density", "solid"]), "'density'", "By the logarithm of the hits, or fully lit by one hit"),
    p("ifs.color", Choice(&["gradient", "map"]), "'gradient'", "Take the gradient by density, or by the last map used"),
    p("ifs.mode", Choice(&["chaos", "rounds"]), "'chaos'", "The chaos game, or the pieces of one round of the construction"),
    p("ifs.round", whole(0.0, DEEPEST, 12.0), "4", "The round shown in that mode, and written to SVG and JSON"),
    p("ifs.turn", ANGLE, "0", "Turns a three-dimensional system about y"),
    p("ifs.tilt", ANGLE, "0", "Tips it about x"),

    p("lsystem", Table, "", "A Lindenmayer system"),
    p("lsystem.axiom", Text, "'F'", "The string at order 0"),
    p("lsystem.rules", Rules, "{}", "What each symbol becomes: a string, or a list of `{ to, weight }` to choose from"),
    p("lsystem.order", whole(0.0, DEEPEST, 16.0), "4", "Rewrites"),
    p("lsystem.angle", ANGLE, "90", "The turn of + and -"),
    p("lsystem.heading", ANGLE, "90", "The turtle's first direction: 0 right, 90 up"),
    p("lsystem.dialect", Choice(&["book", "fractint"]), "'book'", "Which set of turtle symbols applies"),
    p("lsystem.draw", Text, "'F'", "The symbols that draw a step (book dialect)"),
    p("lsystem.leaf", Text, "'L'", "The symbols that bear leaves (book dialect)"),
    p("lsystem.thickness", wide(0.0, 1.0, 0.001, 0.0, 0.05), "0", "First line width over the figure's size; 0 is one pixel"),
    p("lsystem.taper", SHARE, "0", "Narrows lines toward their tips"),
    p("lsystem.width_ratio", wide(0.01, 10.0, 0.01, 0.1, 1.0), "0.7", "What ! multiplies the width by (book dialect)"),
    p("lsystem.colors", Colors, "[]", "The colours that ' steps through; an empty list takes the depth gradient"),

    p("leaves", Table, "{}", "Foliage, for trees and L-systems"),
    p("leaves.shape", Choice(LEAVES), "'none'", "What a leaf looks like"),
    p("leaves.color", Colors, "[]", "Each leaf takes a colour along these; an empty list takes the tips' colour"),
    p("leaves.size", wide(0.0, 100.0, 0.05, 0.0, 5.0), "1", "Length over that of the last twig, or of a step"),
    p("leaves.width", number(0.05, 1.0, 0.05), "0.5", "Width over length"),
    p("leaves.count", whole(1.0, 32.0, 12.0), "3", "Leaves on a twig"),
    p("leaves.levels", whole(1.0, 32.0, 8.0), "1", "How many of the last generations bear them"),
    p("leaves.spread", number(0.0, 180.0, 1.0), "50", "Degrees from the twig's direction"),
    p("leaves.variety", SHARE, "0.4", "Variation of size and tilt"),
    p("leaves.droop", SHARE, "0", "Turns them toward the ground"),
    p("leaves.shade", SHARE, "0.6", "Strength of light and shade in the crown"),

    p("wind", Table, "{}", "Wind"),
    p("wind.strength", wide(0.0, 2.0, 0.05, 0.0, 1.0), "0", "0 still, 1 a gale"),
    p("wind.direction", wide(-3600.0, 3600.0, 5.0, -180.0, 180.0), "0", "Where it blows to: 0 right, 180 left"),
    p("wind.gustiness", SHARE, "0.5", "0 steady, 1 all gusts"),
    p("wind.speed", wide(0.0, 20.0, 0.05, 0.0, 3.0), "1", "Pace of the motion"),
    p("wind.phase", wide(-1e12, 1e12, 0.1, 0.0, 60.0), "0", "Seconds added to the wind's clock"),

    p("growth", Table, "{}", "Growth"),
    p("growth.seconds", SECONDS, "0", "How long it takes; 0 is grown from the start"),
    p("growth.repeat", Switch, "false", "Grow, hold, withdraw, and start again with the next seed"),
    p("growth.hold", SECONDS, "8", "Seconds for which a repeating figure stays grown"),

    p("style", Table, "{}", "Colours and lines"),
    p("style.palette", Choice(PALETTES), "'none'", "Supplies the colours that the scene leaves out"),
    p("style.background", Colors, "'white'", "A list is a sky, from top to bottom"),
    p("style.ground", Color, "'none'", "Ground under the figure; not drawn on a transparent background"),
    p("style.trunk", Color, "'#5b3a1e'", "The depth gradient starts here"),
    p("style.stops", Colors, "[]", "Passes through these, evenly spaced"),
    p("style.tips", Color, "'#3fa34d'", "And ends here"),
    p("style.line_width", wide(0.0, 1000.0, 0.25, 0.0, 8.0), "0", "Pixels at any zoom; above 0 it replaces the thickness"),

    p("camera", Table, "{}", "The view. Left out, it fits the whole motion"),
    p("camera.center", List(2, 2), "", "The point in the middle of the picture"),
    p("camera.center.*", wide(-1e300, 1e300, 5.0, -500.0, 500.0), "", "x, y"),
    p("camera.height", wide(1e-300, 1e300, 10.0, 1.0, 2000.0), "", "Scene units from the picture's bottom to its top"),
    p("camera.anchor", Path, "[]", "The branch on which the view rides, by child indexes from the trunk"),
    p("camera.dive", wide(0.0, 100.0, 0.1, 0.0, 4.0), "0", "Doublings of the zoom a second, once growth has ended"),
    p("camera.dive_path", Path, "[0, 1]", "The child indexes that the dive follows from the anchor, over and over"),

    p("animate", List(0, 256), "[]", "Keyframes"),
    p("animate.*", Table, "", "One animated parameter"),
    p("animate.*.key", Text, "", "Its dotted key"),
    p("animate.*.times", List(1, 4096), "", "Seconds, rising"),
    p("animate.*.times.*", SECONDS, "", "One moment"),
    p("animate.*.values", List(1, 4096), "", "One value for each moment"),
    p("animate.*.values.*", Keyframe, "", "One value"),
    p("animate.*.ease", Choice(&["smooth", "linear", "in", "out", "step"]), "'smooth'", "The way from one value to the next"),
    p("animate.*.repeat", Switch, "false", "Start again after the last moment"),
];

#[cfg(test)]
mod tests {
    use super::*;

    const MARK: &str = "<!-- The rest of this page is made from src/scene/table.rs. -->\n";

    fn reference() -> String {
        let entry = |param: &Param| match param.kind {
            Table if param.key.contains('*') => String::new(),
            Table | List(..) if !param.key.contains('.') => {
                format!(
                    "\n### {}\n\n{}.\n\n| Key | Values | Default | Meaning |\n|---|---|---|---|\n",
                    param.key, param.help
                )
            }
            _ => {
                let default = if param.default.is_empty() {
                    String::new()
                } else {
                    format!("`{}`", param.default.replace('\'', "\""))
                };
                format!(
                    "| `{}` | {} | {default} | {} |\n",
                    param.key.replace('*', "N"),
                    param.allowed(),
                    param.help
                )
            }
        };
        "\n| Key | Values | Default | Meaning |\n|---|---|---|---|\n".to_owned()
            + &PARAMS.iter().map(entry).collect::<String>()
    }

    #[test]
    fn the_manual_describes_exactly_this_table() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/scenes.md");
        let page = std::fs::read_to_string(path).unwrap().replace('\r', "");
        let (prose, tables) = page.split_once(MARK).unwrap();
        if std::env::var_os("FRACTREE_BLESS").is_some() {
            std::fs::write(path, [prose, MARK, &reference()].concat()).unwrap();
        }
        assert!(tables == reference(), "docs/scenes.md is out of date: run this test with FRACTREE_BLESS=1");
    }
}
