//! Handles for a function system: each map as the image of the figure's frame.

use glam::{DMat2, DVec2};

use super::{Board, Editor, HELPER, POINT, SELECTED};
use crate::figure::ifs;
use crate::frame::stage::Shot;
use crate::scene::edit::{Edit, tidy, toml_numbers};
use crate::scene::values::Values;

pub fn show(board: &mut Board, editor: &mut Editor, shot: &Shot, values: &Values) {
    let Some(system) = shot.figure.plan.system.as_ref().filter(|system| system.turn.is_none()) else {
        return;
    };
    if values.text("ifs.random") != "none" {
        return;
    }
    let is_held = board.ui.input(|input| input.pointer.any_down());
    let (low, high) = *editor.frame.insert(editor.frame.filter(|_| is_held).unwrap_or(system.survey.frame()));
    let size = (high - low).max(DVec2::splat(0.05 * (high - low).max_element().max(1e-9)));

    let keys = values.items("ifs.maps").chain(values.items("ifs.rects"));
    for (key, map) in keys.zip(ifs::maps(values, 0).0) {
        let is_rect = key.starts_with("ifs.rects");
        let (low, size) = if is_rect { (DVec2::ZERO, DVec2::ONE) } else { (low, size) };
        let corner = map.linear() * low + map.transform.translation.truncate();
        let sides = [map.linear().x_axis * size.x, map.linear().y_axis * size.y];
        let color = if editor.selected.as_ref() == Some(&key) { SELECTED } else { POINT };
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
        let (response, target) = board.handle(&key, corner + to_middle, 6.0, color);
        dragged = target.map(|target| (target - to_middle, sides)).or(dragged);
        if response.clicked() || dragged.is_some() {
            editor.selected = Some(key.clone());
        }
        if let Some((corner, sides)) = dragged {
            let linear = DMat2::from_cols(sides[0] / size.x, sides[1] / size.y);
            let (offset, [a, c, b, d]) =
                (board.round(corner - linear * low), linear.to_cols_array().map(|number| tidy(number, 4)));
            if is_rect {
                board.edits.push(Edit::Set(key, toml_numbers([offset.x, offset.y, a, d])));
            } else {
                let matrix = Edit::Set(format!("{key}.matrix"), toml_numbers([a, b, c, d]));
                board.edits.extend([matrix, Edit::point(format!("{key}.offset"), offset)]);
            }
        }
    }
}
