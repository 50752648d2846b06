//! The adjustable quantities of the families that have only a few: L-systems, shapes, Pythagoras trees and living
//! trees.

use super::tree::Fan;
use super::{Number, Quantity, RATIO, Unit, mean, spanning, with_mean};
use crate::scene::edit::{Edit, tidy};
use crate::scene::grammar::Grammar;
use crate::scene::key;
use crate::scene::param::{Param, Range};
use crate::scene::settings::{LSystem, Life, Pythagoras, Shape};

const ANY_ANGLE: Range = Range { slider: (0.0, 180.0), ..spanning(-3600.0, 3600.0, 1.0) };

pub fn of_grammar(quantity: Quantity, lsystem: &LSystem) -> Option<Number<'static>> {
    match quantity {
        Quantity::Angle if Grammar::read(lsystem).is_ok_and(|grammar| grammar.uses_angle()) => {
            Some(Number::plain("Angle", key!(lsystem.angle), lsystem.angle, Unit::Degrees, ANY_ANGLE))
        }
        Quantity::Constant(index) => {
            let (name, value) = lsystem.constants.iter().nth(index)?;
            let key = format!("{}.{name}", key!(lsystem.constants));
            let range = Param::find(&key)?.range()?.about(*value);
            Some(Number::new(name, *value, Unit::Plain, range, move |value| vec![Edit::number(&key, value)]))
        }
        _ => None,
    }
}

pub fn of_shape(quantity: Quantity, shape: &Shape) -> Option<Number<'static>> {
    let sprouts = || {
        let points = shape.points.iter().enumerate();
        points.flat_map(|(point, vertex)| {
            vertex.sprouts.iter().enumerate().map(move |(index, sprout)| (point, index, sprout))
        })
    };
    let keys: Vec<String> =
        sprouts().map(|(point, index, _)| key!(shape.points[point].sprouts[index])).collect();
    let edits = move |name: &str, numbers: Vec<f64>| {
        keys.iter().zip(numbers).map(|(key, number)| Edit::number(format!("{key}.{name}"), number)).collect()
    };
    sprouts().next()?;
    match quantity {
        Quantity::Angle => {
            let fan = Fan::new(sprouts().map(|(.., sprout)| sprout.angle).collect(), false);
            let range = Range { min: 0.0, ..ANY_ANGLE };
            Some(Number::new("Angle", fan.angle(), Unit::Degrees, range, move |degrees| {
                edits("angle", fan.with_angle(degrees))
            }))
        }
        Quantity::Ratio => {
            let scales: Vec<f64> = sprouts().map(|(.., sprout)| sprout.scale).collect();
            let ratio = tidy(mean(scales.iter().map(|scale| scale.abs())), 6);
            Some(Number::new("Ratio", ratio, Unit::Plain, RATIO, move |ratio| {
                edits("scale", with_mean(&scales, ratio))
            }))
        }
        _ => None,
    }
}

pub fn of_pythagoras(quantity: Quantity, pythagoras: &Pythagoras) -> Option<Number<'static>> {
    let range = spanning(1.0, 89.0, 1.0);
    (quantity == Quantity::Angle)
        .then(|| Number::plain("Angle", key!(pythagoras.angle), pythagoras.angle, Unit::Degrees, range))
}

pub fn of_life(quantity: Quantity, life: &Life) -> Option<Number<'static>> {
    let mut angle = Number::of_key("Angle", key!(life.angle), life.angle, Unit::Degrees).ok()?;
    angle.range.step = 1.0;
    (quantity == Quantity::Angle).then_some(angle)
}
