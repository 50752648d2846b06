//! The keys of `[pythagoras]`.

use crate::color::Color;
use crate::scene::field::{own_key, table};
use crate::scene::param::Kind::{Colors, Switch};
use crate::scene::settings::family::FamilyTable;
use crate::scene::settings::kinds::{COLOR, DEPTH, LENGTH, STROKE, number, whole, wide};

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

impl FamilyTable for Pythagoras {
    fn depth(&self) -> (&'static str, u32) {
        (own_key!(pythagoras.depth), self.depth)
    }

    fn editor_hint(&self) -> &'static str {
        "Drag the triangle's top to set its angle."
    }
}
