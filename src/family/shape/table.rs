//! The keys of `[shape]`.

use glam::DVec2;

use crate::color::Color;
use crate::scene::field::{choice, own_key, table};
use crate::scene::param::Kind::{Colors, List, Switch, Table};
use crate::scene::settings::family::{FamilyTable, Outcome, require};
use crate::scene::settings::kinds::{ANGLE, COLOR, DEEPEST, DEPTH, PLACE, SHARE, STROKE, whole, wide};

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

choice! { Segment { Line = "line", Arc = "arc" } }

impl FamilyTable for Shape {
    fn depth(&self) -> (&'static str, u32) {
        (own_key!(shape.depth), self.depth)
    }

    fn editor_hint(&self) -> &'static str {
        "Click to add a point, and drag to move it. Drag a blue dot to bend its side, or click it to split it.\n\
         A adds a sprout to the selected point. The green dot is the reference point."
    }

    fn check(&self) -> Outcome {
        const MAX_SPROUTS: usize = 256;
        let count: usize = self.points.iter().map(|point| point.sprouts.len()).sum();
        require(count <= MAX_SPROUTS, own_key!(shape.points), || {
            format!("a shape may have {MAX_SPROUTS} sprouts in all; this has {count}")
        })
    }
}
