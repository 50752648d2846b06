//! Puts cells into as few rows as hold them, and shares out what is left of each.

use egui::{Rect, pos2, vec2};

pub const ROW_POINTS: f32 = 46.0;
const GAP_POINTS: f32 = 12.0;

#[derive(Clone, Copy)]
pub struct Item<T> {
    pub cell: T,
    pub least_points: f32,
    /// Its share of what is left.
    pub stretch: f32,
    pub ends_row: bool,
}

/// Each cell's place from the top left, and the number of rows.
pub fn place<T: Copy>(items: &[Item<T>], width: f32) -> (Vec<(T, Rect)>, usize) {
    let needed =
        |row: &[Item<T>]| row.iter().map(|item| item.least_points + GAP_POINTS).sum::<f32>() - GAP_POINTS;
    let (mut places, mut rows, mut rest) = (Vec::new(), 0, items);
    while !rest.is_empty() {
        let fits = |count: &usize| !rest[count - 2].ends_row && needed(&rest[..*count]) <= width;
        let row;
        (row, rest) = rest.split_at((2..=rest.len()).take_while(fits).last().unwrap_or(1));
        let per_stretch = (width - needed(row)) / row.iter().map(|item| item.stretch).sum::<f32>();
        let mut left = 0.0;
        for item in row {
            let size = vec2((item.least_points + item.stretch * per_stretch).max(0.0), ROW_POINTS - 4.0);
            places.push((item.cell, Rect::from_min_size(pos2(left, rows as f32 * ROW_POINTS + 2.0), size)));
            left += size.x + GAP_POINTS;
        }
        rows += 1;
    }
    (places, rows)
}
