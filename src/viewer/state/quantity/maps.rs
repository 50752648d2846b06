//! The adjustable quantities of an iterated function system (IFS): the rotation and scale of each affine map, and of
//! all maps together. A map's scale is its largest singular value.

use glam::DMat2;

use super::{Number, Quantity, RATIO, Unit, mean, spanning, with_mean};
use crate::rules::system::map::stretch;
use crate::scene::edit::{Edit, tidy, toml_numbers, toml_table};
use crate::scene::key;
use crate::scene::param::Range;
use crate::scene::settings::{Ifs, RandomMaps};

const TURN: Range = Range { slider: (-180.0, 180.0), ..spanning(-3600.0, 3600.0, 1.0) };
const SCALE: Range = Range { slider: (0.0, 1.0), ..RATIO };
/// Matrix coefficients are rounded to this many decimals.
const DECIMALS: i32 = 7;

/// The linear parts of the maps, followed by those of the rectangles. Empty if any map is 3D or the maps are random.
fn matrices(ifs: &Ifs) -> Vec<DMat2> {
    let maps =
        ifs.maps.iter().map(|map| Some(DMat2::from_cols_array(map.matrix[..].try_into().ok()?).transpose()));
    let rects = ifs
        .rects
        .iter()
        .map(|[_, _, width, height]| Some(DMat2::from_diagonal(glam::dvec2(*width, *height))));
    maps.chain(rects).collect::<Option<_>>().filter(|_| ifs.random == RandomMaps::None).unwrap_or_default()
}

/// The clockwise rotation in a matrix's polar decomposition. A matrix that reflects is taken to flip the y axis first.
fn turn_degrees(matrix: DMat2) -> f64 {
    let [a, c, b, d] = matrix.to_cols_array();
    let mirror = if matrix.determinant() < 0.0 { -1.0 } else { 1.0 };
    tidy((mirror * b - c).atan2(a + mirror * d).to_degrees(), 4)
}

fn rotated(matrix: DMat2, clockwise_degrees: f64) -> DMat2 {
    DMat2::from_angle(-clockwise_degrees.to_radians()) * matrix
}

/// The edits that write the `changed` matrices. A rectangle cannot rotate, so if one must, all rectangles become maps.
fn edits(ifs: &Ifs, changed: impl Iterator<Item = (usize, DMat2)>) -> Vec<Edit> {
    let by_rows = |matrix: DMat2| {
        toml_numbers(matrix.transpose().to_cols_array().map(|number| tidy(number, DECIMALS) + 0.0))
    };
    let (changed, first_rect) = (changed.collect::<Vec<_>>(), ifs.maps.len());
    let turns_a_rect = changed
        .iter()
        .any(|(index, matrix)| *index >= first_rect && (matrix.x_axis.y, matrix.y_axis.x) != (0.0, 0.0));
    let mut edits = Vec::new();
    if turns_a_rect {
        for (index, [x, y, width, height]) in (first_rect..).zip(&ifs.rects) {
            let map =
                [("matrix", toml_numbers([*width, 0.0, 0.0, *height])), ("offset", toml_numbers([*x, *y]))];
            edits.push(Edit::Insert(key!(ifs.maps[index]), toml_table(map)));
        }
        edits.push(Edit::Remove(key!(ifs.rects).into()));
    }
    for (index, matrix) in changed {
        edits.push(match index.checked_sub(first_rect).filter(|_| !turns_a_rect) {
            Some(rect) => {
                let sides = [matrix.x_axis.x, matrix.y_axis.y].map(|side| tidy(side, DECIMALS));
                Edit::Set(
                    key!(ifs.rects[rect]),
                    toml_numbers(ifs.rects[rect][..2].iter().copied().chain(sides)),
                )
            }
            None => Edit::Set(key!(ifs.maps[index].matrix), by_rows(matrix)),
        });
    }
    edits
}

pub fn number(quantity: Quantity, ifs: &Ifs) -> Option<Number<'_>> {
    // A matrix of nine numbers is 3D, and then the angle turns the whole figure instead.
    if quantity == Quantity::Angle && ifs.maps.iter().any(|map| map.matrix.len() == 9) {
        return Some(Number::plain("Turn", key!(ifs.turn), ifs.turn, Unit::Degrees, TURN));
    }
    let all = matrices(ifs);
    // The largest map decides most of the figure's look, so its angle stands for all of them.
    let largest =
        all.iter().copied().rev().max_by(|a, b| tidy(stretch(*a), 4).total_cmp(&tidy(stretch(*b), 4)))?;
    Some(match quantity {
        Quantity::Angle => {
            Number::new("Twist", turn_degrees(largest), Unit::DegreesAside, TURN, move |degrees| {
                edits(
                    ifs,
                    all.iter().map(|matrix| rotated(*matrix, degrees - turn_degrees(largest))).enumerate(),
                )
            })
        }
        Quantity::Ratio => {
            let scales: Vec<f64> = all.iter().copied().map(stretch).collect();
            // Every map must remain a contraction, or the points would diverge.
            let ratio = mean(scales.iter().copied());
            let range = Range { max: tidy(0.99 * ratio / stretch(largest).max(RATIO.min), 4), ..SCALE };
            Number::new("Ratio", tidy(ratio, 5), Unit::Plain, range, move |ratio| {
                let factors =
                    with_mean(&scales, ratio).into_iter().zip(&scales).map(|(new, old)| new / old.max(1e-12));
                edits(ifs, all.iter().zip(factors).map(|(matrix, factor)| *matrix * factor).enumerate())
            })
        }
        Quantity::MapAngle(index) => {
            let (name, matrix) = (format!("Map {} angle", index + 1), *all.get(index)?);
            Number::new(&name, turn_degrees(matrix), Unit::DegreesAside, TURN, move |degrees| {
                edits(ifs, [(index, rotated(matrix, degrees - turn_degrees(matrix)))].into_iter())
            })
        }
        Quantity::MapScale(index) => {
            let (name, matrix) = (format!("Map {} scale", index + 1), *all.get(index)?);
            let unit = if stretch(matrix) > 0.0 { matrix * stretch(matrix).recip() } else { DMat2::IDENTITY };
            let range = Range { max: 0.99, ..SCALE };
            Number::new(&name, tidy(stretch(matrix), 5), Unit::Plain, range, move |scale| {
                edits(ifs, [(index, unit * scale)].into_iter())
            })
        }
        _ => return None,
    })
}
