//! The tables that every family has.

use std::sync::Arc;

use super::kinds::{COLOR, SECONDS, SHARE, number, whole, wide};
use crate::color::Color;
use crate::scene::field::{Keyframe, choice, table};
use crate::scene::param::Kind::{self, Colors, List, Path, Switch, Text};

table! { Leaves {
    shape: LeafShape = LeafShape::KIND, "'none'", "What a leaf looks like";
    color: Vec<Color> = Colors, "[]", "Each leaf takes a colour along these; an empty list takes the tips' colour";
    size: f64 = wide(0.0, 100.0, 0.05, 0.0, 5.0), "1", "Length over that of the last twig, or of a step. On a living tree, over 10 cm";
    longest: Option<f64> = wide(0.0, 100.0, 0.01, 0.0, 1.0), "", "On a [tree], the greatest length over tree.length, so that a tree of few levels has no giant leaves";
    width: f64 = number(0.05, 1.0, 0.05), "0.5", "Width over length";
    count: u32 = whole(1.0, 1000.0, 40.0), "3", "Leaves on a twig";
    levels: u32 = whole(1.0, 32.0, 8.0), "1", "How many of the last generations bear them";
    spread: f64 = number(0.0, 180.0, 1.0), "50", "Degrees from the twig's direction";
    variety: f64 = SHARE, "0.4", "Variation of size and tilt";
    droop: f64 = SHARE, "0", "Turns them toward the ground";
    tilt: Option<f64> = number(0.0, 90.0, 1.0), "", "On a living tree, their mean angle from the horizontal, in degrees. Left out, they follow their twigs";
    tilt_spread: f64 = number(0.0, 45.0, 1.0), "18", "The standard deviation of that angle";
    shade: f64 = SHARE, "0.6", "Strength of light and shade in the crown";
    stalk: f64 = wide(0.0, 50.0, 0.1, 0.0, 5.0), "0", "How far from their twig they stand, over their length. It needs volume";
    strand: f64 = wide(0.0, 100.0, 0.25, 0.0, 20.0), "0", "They hang on strands this long, over the last twig. It needs volume";
    gloss: f64 = SHARE, "0.3", "How much they shine. It needs volume";
    flutter: Option<f64> = number(0.0, 2.0, 0.1), "", "How freely and quickly they flutter: 0.1 needles, 2 an aspen. Left out, as their shape suggests. It needs volume";
    pale: f64 = SHARE, "0.4", "How pale the backs are that a strong wind turns up. It needs volume";
    autumn: Vec<Color> = Colors, "['#a8501e', '#cf8a26', '#d9b43c']", "The colours to which season.time turns them";
    blossom: Vec<Color> = Colors, "[]", "Their colours in spring, if the tree blossoms";
    evergreen: bool = Switch, "false", "They stay green through the year";
    follow_zoom: bool = Switch, "false", "As you zoom in, each twig branches again and bears smaller leaves, without end";
}}

table! { Wind {
    strength: f64 = wide(0.0, 2.0, 0.05, 0.0, 1.0), "0", "0 still, 1 a gale of 19 m/s";
    direction: f64 = wide(-3600.0, 3600.0, 5.0, -180.0, 180.0), "0", "Where it blows to: 0 right, 180 left; with volume, 90 is away along -z";
    gustiness: f64 = SHARE, "0.5", "0 steady, 1 all gusts";
    speed: f64 = wide(0.0, 20.0, 0.05, 0.0, 3.0), "1", "Pace of the motion";
    phase: f64 = wide(-1e12, 1e12, 0.1, 0.0, 60.0), "0", "Seconds added to the wind's clock";
}}

table! { Growth {
    seconds: f64 = SECONDS, "0", "How long it takes; 0 is grown from the start";
    repeat: bool = Switch, "false", "Grow, hold, withdraw, and start again with the next seed";
    hold: f64 = SECONDS, "8", "Seconds for which a repeating figure stays grown";
}}

table! { Style {
    palette: Palette = Palette::KIND, "'none'", "Supplies the colours that the scene leaves out";
    background: Vec<Color> = Colors, "'white'", "A list is a sky, from top to bottom";
    ground: Color = COLOR, "'none'", "Ground under the figure; not drawn on a transparent background";
    hills: bool = Switch, "true", "With volume, the ground ends in woods and hills. Without them it fades into the sky";
    pot: Color = COLOR, "'none'", "With volume, the tree stands in a shallow pot of this colour";
    trunk: Color = COLOR, "'#5b3a1e'", "The depth gradient starts here";
    stops: Vec<Color> = Colors, "[]", "Passes through these, evenly spaced";
    tips: Color = COLOR, "'#3fa34d'", "And ends here";
    moss: f64 = SHARE, "0", "With volume, moss and lichen on old bark";
    line_width: f64 = wide(0.0, 1000.0, 0.25, 0.0, 8.0), "0", "Pixels at any zoom; above 0 it replaces the thickness";
}}

table! { Camera {
    center: [Option<f64>; 3] = List(2, 3), "", "The point in the middle of the picture", [wide(-1e300, 1e300, 5.0, -500.0, 500.0), "x, y, and with volume z"];
    height: Option<f64> = wide(1e-300, 1e300, 10.0, 1.0, 2000.0), "", "Scene units from the picture's bottom to its top";
    anchor: Arc<[u32]> = Path, "[]", "The branch on which the view rides, by child indexes from the trunk";
    dive: f64 = wide(0.0, 100.0, 0.1, 0.0, 4.0), "0", "Doublings of the zoom a second, once growth has ended";
    dive_path: Arc<[u32]> = Path, "[0, 1]", "The child indexes that the dive follows from the anchor, over and over";
    dive_lag: f64 = SHARE, "0", "How far the dive looks back from its goal to the bough that bears it, which keeps a sparse crown in view";
    deepen: bool = Switch, "false", "As the view zooms in, a figure of limited depth gains levels, so that a dive never ends. The viewer's D sets it";
    turn: f64 = wide(-1e6, 1e6, 5.0, -180.0, 180.0), "0", "Degrees round the vertical: at 0 the camera is on +z, at 90 on +x. It needs volume, as do the keys below";
    tilt: f64 = number(-90.0, 90.0, 2.0), "0", "Degrees above the horizontal. The camera stays above any ground";
    lens: f64 = number(0.0, 120.0, 2.0), "30", "Degrees of view from bottom to top; 0 is orthographic";
    orbit: f64 = wide(-3600.0, 3600.0, 2.0, -60.0, 60.0), "0", "Degrees of turn a second. A loop rounds it to whole turns";
    drift: f64 = wide(-100.0, 100.0, 0.02, -0.5, 0.5), "0", "Tree sizes a second at which the camera moves over the ground, round a wide circle";
    eye: Option<[f64; 3]> = List(3, 3), "", "The eye stands there, or on the ground if that is higher, and looks at camera.center. Height, anchor, dive, turn and tilt are then unused", [wide(-1e7, 1e7, 20.0, -3000.0, 3000.0), "x, y, z"];
    blur: f64 = number(0.0, 3.0, 0.1), "0", "Depth of field: camera.center is sharp, and the horizon is blurred by so many hundredths of the picture's height. It takes up to eight times as long to draw";
}}

table! { Track {
    key: String = Text, "", "Its dotted key";
    times: Vec<f64> = List(1, 4096), "", "Seconds, rising", [SECONDS, "One moment"];
    values: Vec<Keyframe> = List(1, 4096), "", "One value for each moment", [Kind::Keyframe, "One value"];
    ease: Ease = Ease::KIND, "'smooth'", "The way from one value to the next";
    repeat: bool = Switch, "false", "Start again after the last moment";
}}

choice! {
    /// The numbers are those of `shaders/outlines.wgsl`.
    LeafShape {
        None = "none", Leaf = "leaf", Round = "round", Maple = "maple", Needle = "needle", Blossom = "blossom",
        Lobed = "lobed", Toothed = "toothed", Palmate = "palmate", Shoot = "shoot", Pinnate = "pinnate",
        Tuft = "tuft",
    }
}
choice! {
    /// The discriminants must match the constants in `shaders/volume/lib/bark.wgsl`.
    Bark { Smooth = "smooth", Furrowed = "furrowed", Plated = "plated", Birch = "birch", None = "none" }
}
choice! { Palette {
    None = "none", Spring = "spring", Summer = "summer", Autumn = "autumn", Winter = "winter", Dusk = "dusk",
    Night = "night", Ink = "ink",
}}
choice! { Ease { Smooth = "smooth", Linear = "linear", In = "in", Out = "out", Step = "step" } }

impl Style {
    /// The stops of the depth gradient.
    pub fn depth_colors(&self) -> Vec<Color> {
        [&[self.trunk], &self.stops[..], &[self.tips]].concat()
    }
}
