//! A flow layout, like a wrapping CSS flexbox: cells fill rows greedily, and each row's spare width is divided among
//! its cells.

use egui::{Rect, pos2, vec2};

pub const ROW_POINTS: f32 = 46.0;
const GAP_POINTS: f32 = 12.0;

#[derive(Clone, Copy)]
pub struct Item<T> {
    pub cell: T,
    /// The cell's minimum width.
    pub min_points: f32,
    /// The cell's weight in dividing the row's spare width, like `flex-grow`.
    pub stretch: f32,
    /// Forces a row break after this cell.
    pub ends_row: bool,
}

/// Returns each cell's rectangle, relative to the layout's top left, and the number of rows.
pub fn place<T: Copy>(items: &[Item<T>], width: f32) -> (Vec<(T, Rect)>, usize) {
    let needed =
        |row: &[Item<T>]| row.iter().map(|item| item.min_points + GAP_POINTS).sum::<f32>() - GAP_POINTS;
    let (mut rects, mut rows, mut rest) = (Vec::new(), 0, items);
    while !rest.is_empty() {
        let fits = |count: &usize| !rest[count - 2].ends_row && needed(&rest[..*count]) <= width;
        let row;
        (row, rest) = rest.split_at((2..=rest.len()).take_while(fits).last().unwrap_or(1));
        let per_stretch = (width - needed(row)) / row.iter().map(|item| item.stretch).sum::<f32>();
        let mut left = 0.0;
        for item in row {
            let size = vec2((item.min_points + item.stretch * per_stretch).max(0.0), ROW_POINTS - 4.0);
            rects.push((item.cell, Rect::from_min_size(pos2(left, rows as f32 * ROW_POINTS + 2.0), size)));
            left += size.x + GAP_POINTS;
        }
        rows += 1;
    }
    (rects, rows)
}
