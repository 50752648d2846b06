//! Turns what is known only point by point into outlines.

use std::collections::BTreeMap;
use std::fmt::Write;

use glam::{DVec2, IVec2, UVec2};
use rayon::prelude::*;

/// Values at the middles of a grid's cells, row by row from the bottom.
pub struct Field<T> {
    pub cells: UVec2,
    pub values: Vec<T>,
}

impl<T: Send> Field<T> {
    pub fn new(cells: UVec2, value: impl Fn(DVec2) -> T + Sync) -> Self {
        let at = |index: u32| value(UVec2::new(index % cells.x, index / cells.x).as_dvec2() + 0.5);
        Self { cells, values: (0..cells.element_product()).into_par_iter().map(at).collect() }
    }

    /// Path data for where `level` is above 0, by marching squares. `place` takes cells to the SVG's own space.
    pub fn outline(&self, level: impl Fn(&T) -> f32, place: impl Fn(DVec2) -> DVec2) -> String {
        const AROUND: [IVec2; 4] = [IVec2::ZERO, IVec2::X, IVec2::ONE, IVec2::Y];
        let size = self.cells.as_ivec2();
        // Outside, one ring repeats the edge, so that what touches that reaches it, and a second closes all.
        let value = |at: IVec2| {
            let inner = at.clamp(IVec2::ZERO, size - 1);
            let own = level(&self.values[(inner.y * size.x + inner.x) as usize]);
            if (at - inner).abs().max_element() > 1 { -1e9 } else { own }
        };
        // From each side that the outline crosses, known by the sum of its ends, to the next.
        let mut next = BTreeMap::new();
        for corner in (-2..=size.y).flat_map(|y| (-2..=size.x).map(move |x| IVec2::new(x, y))) {
            let (points, values) =
                (AROUND.map(|step| corner + step), AROUND.map(|step| value(corner + step)));
            let is_in = |index: usize| values[index % 4] > 0.0;
            let crossed = |index: usize| (points[index % 4] + points[(index + 1) % 4]).to_array();
            for exit in (0..4).filter(|index| is_in(*index) && !is_in(index + 1)) {
                let entry = (exit + 1..exit + 4).find(|index| is_in(index + 1)).unwrap_or(exit);
                let share = f64::from(values[exit] / (values[exit] - values[(exit + 1) % 4]));
                next.insert(
                    crossed(exit),
                    (crossed(entry), points[exit].as_dvec2().lerp(points[(exit + 1) % 4].as_dvec2(), share)),
                );
            }
        }
        let mut data = String::new();
        while let Some((_, (mut side, first))) = next.pop_first() {
            let mut points = vec![first];
            while let Some((further, point)) = next.remove(&side) {
                if let [.., before, last] = points[..]
                    && (last - before).perp_dot(point - before).abs() < 0.06
                {
                    points.pop();
                }
                points.push(point);
                side = further;
            }
            for (index, point) in
                points.iter().map(|point| place(*point + 0.5)).enumerate().filter(|_| points.len() > 2)
            {
                let _ = write!(data, "{}{:.1} {:.1}", if index == 0 { "M" } else { " " }, point.x, point.y);
            }
        }
        data
    }
}
