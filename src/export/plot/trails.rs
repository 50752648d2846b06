//! Joins lines that meet into as few paths as there can be, and puts those in an order that saves travel.

use std::collections::HashMap;

use glam::{DVec2, I64Vec2};
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// Ends that are about this near are one point.
const NEAR_PX: f64 = 0.02;

#[derive(Default)]
struct Graph {
    points: Vec<DVec2>,
    numbers: HashMap<I64Vec2, usize>,
    /// For each point: each line from it, with its other end.
    ways: Vec<Vec<(usize, usize)>>,
    lines: usize,
}

impl Graph {
    fn point(&mut self, point: DVec2) -> usize {
        let cells = [(0.0, 0.0), (0.5, 0.5), (0.5, -0.5), (-0.5, 0.5), (-0.5, -0.5)]
            .map(|shift| (point / NEAR_PX + DVec2::from(shift)).floor().as_i64vec2());
        cells.iter().find_map(|cell| self.numbers.get(cell)).copied().unwrap_or_else(|| {
            self.numbers.insert(cells[0], self.points.len());
            self.points.push(point);
            self.ways.push(Vec::new());
            self.points.len() - 1
        })
    }

    fn connect(&mut self, from: usize, to: usize) {
        self.ways[from].push((self.lines, to));
        self.ways[to].push((self.lines, from));
        self.lines += 1;
    }
}

/// Each has at least two points.
pub fn join(lines: impl Iterator<Item = [DVec2; 2]>) -> Vec<Vec<DVec2>> {
    let mut graph = Graph::default();
    for [from, to] in lines {
        let (from, to) = (graph.point(from), graph.point(to));
        if from != to {
            graph.connect(from, to);
        }
    }
    // With every odd point tied to one more, there is a round through all lines. Where it passes that one, the
    // pen is lifted.
    let lifted = graph.points.len();
    graph.ways.push(Vec::new());
    for point in 0..lifted {
        if graph.ways[point].len() % 2 == 1 {
            graph.connect(point, lifted);
        }
    }
    let (mut is_drawn, mut trails) = (vec![false; graph.lines], Vec::new());
    for start in (0..=lifted).rev() {
        let (mut stack, mut round) = (vec![start], Vec::new());
        while let Some(&here) = stack.last() {
            match graph.ways[here].pop() {
                Some((line, next)) => {
                    stack.extend((!std::mem::replace(&mut is_drawn[line], true)).then_some(next));
                }
                None => round.extend(stack.pop()),
            }
        }
        let parts = round.split(|point| *point == lifted).filter(|part| part.len() > 1);
        trails.extend(parts.map(|part| straightened(part.iter().map(|point| graph.points[*point]))));
    }
    nearest_first(trails)
}

/// From where the pen is lifted, it goes to the nearest end of any trail that is left.
fn nearest_first(mut trails: Vec<Vec<DVec2>>) -> Vec<Vec<DVec2>> {
    let end = |trail: &[DVec2], index: usize, is_last: bool| {
        GeomWithData::new(trail[if is_last { trail.len() - 1 } else { 0 }].to_array(), (index, is_last))
    };
    let ends = trails
        .iter()
        .enumerate()
        .flat_map(|(index, trail)| [false, true].map(|is_last| end(trail, index, is_last)));
    let (mut left, mut pen, mut ordered) = (RTree::bulk_load(ends.collect()), [0.0; 2], Vec::new());
    while let Some(nearest) = left.pop_nearest_neighbor(&pen) {
        let (index, is_last) = nearest.data;
        let mut trail = std::mem::take(&mut trails[index]);
        let other = end(&trail, index, !is_last);
        left.remove(&other);
        pen = *other.geom();
        if is_last {
            trail.reverse();
        }
        ordered.push(trail);
    }
    ordered
}

/// Without the points that lie on the way between their neighbours.
fn straightened(points: impl Iterator<Item = DVec2>) -> Vec<DVec2> {
    let mut kept: Vec<DVec2> = Vec::new();
    for point in points {
        if let [.., before, last] = kept[..]
            && (last - before).angle_to(point - last).abs() < 1e-7
        {
            kept.pop();
        }
        kept.push(point);
    }
    kept
}
