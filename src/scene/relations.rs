//! Checks that involve more than one key.

use super::param::Param;
use super::turtle::{self, Dialect};
use super::values::{Family, Value, Values};
use crate::error::{did_you_mean, excerpt};

const MAX_SPROUTS: usize = 256;
const MAX_MAPS: usize = 1024;

/// The key at fault, and the cause.
type Outcome = Result<(), (String, String)>;

pub fn check(values: &Values) -> Outcome {
    match values.family() {
        Family::Shape => sprouts(values)?,
        Family::Ifs => maps(values)?,
        Family::LSystem => strings(values)?,
        Family::Tree | Family::Pythagoras => {}
    }
    values.items("animate").try_for_each(|track| keyframes(values, &track))
}

fn require(holds: bool, key: &str, cause: impl FnOnce() -> String) -> Outcome {
    if holds { Ok(()) } else { Err((key.to_owned(), cause())) }
}

fn sprouts(values: &Values) -> Outcome {
    let count: usize =
        values.items("shape.points").map(|point| values.len(&format!("{point}.sprouts"))).sum();
    require(count <= MAX_SPROUTS, "shape.points", || {
        format!("a shape may have {MAX_SPROUTS} sprouts in all; this has {count}")
    })
}

fn maps(values: &Values) -> Outcome {
    let count = values.len("ifs.maps") + values.len("ifs.rects");
    require((1..=MAX_MAPS).contains(&count) || values.text("ifs.random") != "none", "ifs", || {
        format!("[ifs] needs 1 to {MAX_MAPS} maps and rects together, or `random`; this has {count}")
    })?;
    for map in values.items("ifs.maps") {
        let key = format!("{map}.matrix");
        let count = values.len(&key);
        require(count == 4 || count == 9, &key, || format!("{key} must hold 4 or 9 numbers, not {count}"))?;
    }
    let unused =
        values.items("ifs.maps").filter(|map| values.optional(&format!("{map}.weight")) == Some(0.0));
    require(count == 0 || unused.count() < count, "ifs.maps", || "every map has weight 0".into())
}

fn strings(values: &Values) -> Outcome {
    let dialect = Dialect::of(values);
    let read = |key: String, text: &str| match turtle::read(text, dialect) {
        Ok(_) => Ok(()),
        Err(fault) => Err((key.clone(), format!("{key}, symbol {}: {}", fault.position + 1, fault.cause))),
    };
    read("lsystem.axiom".into(), values.text("lsystem.axiom"))?;
    for rule in values.productions().iter() {
        let key = format!("lsystem.rules.{}", rule.symbol);
        require(dialect.can_rewrite(rule.symbol), &key, || {
            format!("\"{}\" steers the turtle and cannot have a rule", rule.symbol)
        })?;
        read(key, &rule.to)?;
    }
    Ok(())
}

fn keyframes(values: &Values, track: &str) -> Outcome {
    let [key, times, frames] = ["key", "times", "values"].map(|name| format!("{track}.{name}"));
    let moments = values.numbers(&times);
    require(!moments.is_empty() && moments.len() == values.len(&frames), track, || {
        format!("{track} needs a key, and as many values as times")
    })?;
    require(moments.is_sorted_by(|a, b| a < b), &times, || format!("{times} must rise"))?;

    let target = values.text(&key);
    let param = Param::find(target).filter(|_| !target.starts_with("animate") && target != "version");
    let present = values.iter().find(|(known, _)| *known == target).map(|(_, value)| value);
    let is_camera = matches!(target, "camera.height" | "camera.center.0" | "camera.center.1");
    let range = param.and_then(Param::range).filter(|_| present.is_some() || is_camera);
    let is_color = matches!(present, Some(Value::Color(_)))
        || param.is_some_and(|param| matches!(param.kind, super::param::Kind::Colors) && present.is_some());
    require(range.is_some() || is_color, &key, || {
        let hint =
            did_you_mean(target, values.iter().map(|(known, _)| known).filter(|known| *known != target));
        format!(
            "\"{}\" is not a number or a colour of this scene, so it cannot be animated.{hint}",
            excerpt(target)
        )
    })?;
    values.items(&frames).try_for_each(|frame| {
        let fits = match (values.get(&frame), range) {
            (Some(Value::Number(number)), Some(range)) => (range.min..=range.max).contains(number),
            (Some(Value::Color(_)), None) => true,
            _ => false,
        };
        require(fits, &frame, || {
            let allowed = param.filter(|_| !is_color).map_or("a CSS colour".into(), Param::allowed);
            format!("each value for {target} must be {allowed}")
        })
    })
}
