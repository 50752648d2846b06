//! The boundaries of fields: a square grid warped by sine waves, along whose lines hedges and their trees stand. Lengths
//! are in sizes of the scene's main tree, which stands at the origin.

use glam::Vec2;

/// Direction of the hedge through the origin: the grid's x axis, as a unit vector on the ground.
const BEARING: Vec2 = Vec2::new(0.85, -0.527);

/// A square grid of fields, whose boundary lines wander as sine waves. One line runs through the origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fields {
    /// Width of one field.
    pub side: f32,
}

impl Fields {
    /// Ground position at distance `along` on grid line number `line`. Lines run parallel to `BEARING`, or
    /// perpendicular to it if `is_across`. The perpendicular ones are offset by half a field.
    pub fn point(self, is_across: bool, line: f32, along: f32) -> Vec2 {
        // Each line has its own phase. The second sine is the first's value at `along` = 0, so lines start on the grid.
        let wander = 0.07 * self.side * ((2.3 * along / self.side + 1.7 * line).sin() - (1.7 * line).sin());
        let local = Vec2::new(along, (line + 0.5 * f32::from(is_across)) * self.side + wander);
        BEARING.rotate(if is_across { Vec2::new(local.y, local.x) } else { local })
    }

    /// Approximately the nearest point to `position` that lies on a hedge.
    pub fn nearest(self, position: Vec2) -> Vec2 {
        let local = (BEARING * Vec2::new(1.0, -1.0)).rotate(position);
        let parallel = self.point(false, (local.y / self.side).round(), local.x);
        let across = self.point(true, (local.x / self.side).floor(), local.y);
        if parallel.distance(position) < across.distance(position) { parallel } else { across }
    }
}
