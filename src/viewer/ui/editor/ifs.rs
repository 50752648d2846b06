//! Handles for a 2D iterated function system (IFS). Each affine map is drawn as the parallelogram to which it maps
//! the figure's bounding frame.

use glam::{DMat2, DVec2};

use super::board::{Board, HELPER, POINT, SELECTED};
use crate::family::ifs;
use crate::scene::edit::{Edit, tidy, toml_numbers};
use crate::scene::{
    key,
    settings::{Ifs, RandomMaps},
};
use crate::shot::Shot;
use crate::viewer::state::editing::Selection;

/// Shows each map's handles: its centre translates it, and the ends of its sides set its matrix. An entry of `rects`
/// has one corner handle instead, and stays axis-aligned. `frame` keeps the figure's bounds fixed during a drag.
pub fn show(
    board: &mut Board,
    selected: &mut Option<Selection>,
    frame: &mut Option<(DVec2, DVec2)>,
    shot: &Shot,
    table: &Ifs,
) {
    let Some(system) = shot
        .figure
        .fractal()
        .and_then(|fractal| fractal.plan.system())
        .filter(|system| !system.projection.is_spatial())
    else {
        return;
    };
    if table.random != RandomMaps::None {
        return;
    }
    let is_held = board.ui.input(|input| input.pointer.any_down());
    let (low, high) = *frame.insert(frame.filter(|_| is_held).unwrap_or(system.attractor.frame()));
    let size = (high - low).max(DVec2::splat(0.05 * (high - low).max_element().max(1e-9)));

    let keys = (0..table.maps.len()).map(Selection::Map).chain((0..table.rects.len()).map(Selection::Rect));
    for (key, map) in keys.zip(ifs::maps(table, 0).0) {
        let is_rect = matches!(key, Selection::Rect(_));
        let (low, size) = if is_rect { (DVec2::ZERO, DVec2::ONE) } else { (low, size) };
        let corner = map.linear() * low + map.transform.translation.truncate();
        let sides = [map.linear().x_axis * size.x, map.linear().y_axis * size.y];
        let color = if *selected == Some(key) { SELECTED } else { POINT };
        board.line(
            [DVec2::ZERO, sides[0], sides[0] + sides[1], sides[1], DVec2::ZERO].map(|side| corner + side),
            color,
        );

        let mut dragged = None;
        let ends = if is_rect { vec![sides[0] + sides[1]] } else { sides.to_vec() };
        for (index, end) in ends.into_iter().enumerate() {
            if let (_, Some(target)) = board.handle((&key, index), corner + end, 4.0, HELPER) {
                let mut sides = sides;
                sides[index] = target - corner;
                dragged = Some((
                    corner,
                    if is_rect { [sides[0].with_y(0.0), sides[0].with_x(0.0)] } else { sides },
                ));
            }
        }
        let to_middle = (sides[0] + sides[1]) / 2.0;
        let (response, target) = board.handle(key, corner + to_middle, 6.0, color);
        dragged = target.map(|target| (target - to_middle, sides)).or(dragged);
        if response.clicked() || dragged.is_some() {
            *selected = Some(key);
        }
        if let Some((corner, sides)) = dragged {
            let linear = DMat2::from_cols(sides[0] / size.x, sides[1] / size.y);
            let (offset, [a, c, b, d]) =
                (board.round(corner - linear * low), linear.to_cols_array().map(|number| tidy(number, 4)));
            if let Selection::Map(index) = key {
                let matrix = Edit::Set(key!(ifs.maps[index].matrix), toml_numbers([a, b, c, d]));
                board.edits.extend([matrix, Edit::point(key!(ifs.maps[index].offset), offset)]);
            } else {
                board.edits.push(Edit::Set(key.key(), toml_numbers([offset.x, offset.y, a, d])));
            }
        }
    }
}
