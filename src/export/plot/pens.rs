//! Chooses a few colours that stand for all the lines' own.

use std::collections::BTreeMap;

use glam::Vec3;

use super::segment::Segment;
use crate::color::{self, Color};

const ROUNDS: usize = 12;
/// No pen is lighter than this, or it would not show on white.
const LIGHTEST: f32 = 0.72;

fn lightness(color: Color) -> f32 {
    color.truncate().dot(Vec3::new(0.3, 0.59, 0.11))
}

/// The square of how unlike two colours are. Hue counts for more than shade, so that wood and leaves part first.
fn gap(one: Color, other: Color) -> f32 {
    let place = |color: Color| (color.truncate() + 0.03).normalize().extend(0.5 * lightness(color));
    place(one).distance_squared(place(other))
}

pub fn nearest(pens: &[Color], color: Color) -> usize {
    let gap = |index: &usize| gap(pens[*index], color);
    (0..pens.len()).min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(0)
}

/// By k-means, in which each colour weighs as much as its lines are long. The darkest comes first.
pub fn choose(segments: &[Segment], most: usize) -> Vec<Color> {
    let mut lengths = BTreeMap::<[u8; 4], f32>::new();
    for segment in segments {
        *lengths.entry(color::bytes(segment.color.with_w(1.0))).or_default() +=
            segment.ends[0].distance(segment.ends[1]) as f32;
    }
    let colors: Vec<(Color, f32)> =
        lengths.into_iter().map(|(bytes, length)| (color::from_bytes(bytes), length)).collect();
    let mut pens: Vec<Color> = Vec::new();
    while pens.len() < most.min(colors.len()) {
        // The root lets a rare colour, such as the trunk's among leaves, have a pen.
        let need = |(color, length): &&(Color, f32)| {
            length.powf(0.25) * pens.get(nearest(&pens, *color)).map_or(1.0, |pen| gap(*pen, *color))
        };
        pens.extend(colors.iter().max_by(|a, b| need(a).total_cmp(&need(b))).map(|(color, _)| *color));
    }
    for _ in 0..ROUNDS {
        let mut sums = vec![Color::ZERO; pens.len()];
        for (color, length) in &colors {
            sums[nearest(&pens, *color)] += *color * *length;
        }
        pens = sums.iter().filter(|sum| sum.w > 0.0).map(|sum| *sum / sum.w).collect();
    }
    pens.sort_by(|a, b| lightness(*a).total_cmp(&lightness(*b)));
    pens
}

/// White becomes black, and what is merely pale becomes darker.
pub fn visible(pen: Color) -> Color {
    let is_white = pen.truncate().min_element() > 0.85;
    (pen * if is_white { 0.0 } else { (LIGHTEST / lightness(pen)).min(1.0) }).with_w(1.0)
}
