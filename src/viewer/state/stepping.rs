//! Steps the value of any scene key, according to its parameter's kind.

use crate::color::Color;
use crate::scene::edit::{Edit, tidy};
use crate::scene::param::{Kind, Param};
use crate::scene::{key, value::Value, values::Values};

/// The depth that stepping down from an infinite depth leads to.
const FINITE_DEPTH: f64 = 20.0;

/// The edit that steps any parameter. A colour steps through hues, or with `is_fine` through lightness.
pub fn step(values: &Values, key: &str, direction: i8, is_fine: bool) -> Option<Edit> {
    let direction = f64::from(direction);
    Some(match (values.get(key)?, Param::find(key).map(|param| param.kind)) {
        (Value::Switch(on), _) => Edit::Set(key.into(), (!on).into()),
        (Value::Color(value), _) => {
            let [hue, saturation, lightness, _] = csscolorparser::Color::from(value.to_array()).to_hsla();
            let (hue, saturation, lightness) = if is_fine {
                (hue, saturation, lightness + 0.04 * direction as f32)
            } else {
                (hue + 10.0 * direction as f32, saturation.max(0.15), lightness.clamp(0.1, 0.9))
            };
            let alpha = if value.w == 0.0 { 1.0 } else { value.w };
            Edit::color(
                key,
                Color::from(csscolorparser::Color::from_hsla(hue, saturation, lightness, alpha).to_array()),
            )
        }
        (Value::Text(word), Some(Kind::Choice(words))) => {
            let index = words.iter().position(|known| known == word)? as f64;
            Edit::text(key, words[(index + direction).rem_euclid(words.len() as f64) as usize])
        }
        (Value::Number(number), Some(Kind::WholeOr(range, _))) if number.is_infinite() => {
            (direction < 0.0)
                .then(|| Edit::number(key, if range.step > 1.0 { range.slider.1 } else { FINITE_DEPTH }))?
        }
        (
            Value::Number(number),
            Some(kind @ (Kind::Number(range) | Kind::Whole(range) | Kind::WholeOr(range, _))),
        ) => {
            let range = if key.starts_with(key!(lsystem.constants)) { range.about(*number) } else { range };
            let step =
                if is_fine && matches!(kind, Kind::Number(_)) { range.step / 10.0 } else { range.step };
            Edit::number(key, tidy(number + direction * step, 9).clamp(range.min, range.max))
        }
        _ => return None,
    })
}

/// Whether a scene key takes any real number in its range, rather than only integers or words.
pub fn is_continuous(key: &str) -> bool {
    Param::find(key).is_some_and(|param| matches!(param.kind, Kind::Number(_)))
}
