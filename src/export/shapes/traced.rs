//! The shapes of a trace, flat or not, in the turtle's order.

use glam::{DQuat, DVec3};

use super::{Shape, ShapeKind};
use crate::color::{self, Color};
use crate::error::Result;
use crate::figure::trace::{Hold, Trace};
use crate::figure::volume::stance::stature;
use crate::frame::shot::Shot;
use crate::interrupt;

/// Its lines and its faces. `pen` is a width that replaces every line's own.
pub fn each_shape(
    shot: &Shot,
    trace: &Trace,
    pen: Option<f64>,
    shape: &mut Shape,
    mut take: impl FnMut(&Shape) -> Result<()>,
) -> Result<()> {
    let (plan, poses) = (&shot.figure.plan, trace.posed(&shot.wind, shot.focus, DQuat::IDENTITY, 0.0));
    let front = trace.front(if trace.has_volume { stature(shot.progress) } else { shot.progress } as f32);
    let mut give = |kind, hold: &Hold, width, color: Color, points: &mut dyn Iterator<Item = DVec3>| {
        interrupt::check()?;
        (shape.kind, shape.level, shape.width, shape.color) =
            (kind, hold.nesting.into(), width, color::bytes(color));
        shape.points.clear();
        shape.z.clear();
        for point in points.map(|point| poses[usize::from(hold.joint)].transform_point3(point) + 0.0) {
            shape.points.push([point.x, point.y]);
            shape.z.extend(trace.has_volume.then_some(point.z));
        }
        take(shape)
    };
    for line in trace.lines.iter().filter_map(|line| line.grown(front)) {
        let color = line.fills(plan.palette())[1].color(&plan.gradient);
        give(ShapeKind::Line, &line.hold, pen.unwrap_or(line.widths[0]), color, &mut line.ends.into_iter())?;
    }
    for face in trace.faces.iter().filter(|face| face.hold.way < front) {
        let mut corners = trace
            .corners_of(face)
            .iter()
            .map(|corner| corner.lerp(face.base, 1.0 - face.hold.unfolding(front)));
        give(ShapeKind::Polygon, &face.hold, 0.0, face.color, &mut corners)?;
    }
    Ok(())
}
