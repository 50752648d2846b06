//! Turns a scene into a near relative.

use rand::{Rng, RngExt};

use super::document::Scene;
use super::edit::{Edit, tidy};
use super::param::Param;
use super::settings::key;

/// These stray only where they are in use, so that a geometric tree stays geometric.
const STRAYS_IF_SET: &[(&str, f64)] = &[
    (key!(tree.bend), 5.0),
    (key!(tree.crook), 5.0),
    (key!(tree.angle_jitter), 3.0),
    (key!(tree.pull), 0.04),
    (key!(tree.droop), 0.1),
];

/// A grammar's constants stray by up to this share.
const CONSTANT_SHARE: f64 = 0.04;

pub fn relative(scene: &Scene, rng: &mut impl Rng) -> Vec<Edit> {
    let values = scene.values();
    // Which parameters stray, and how far at most.
    let strays = [
        (key!(tree.branches["*"].angle), 7.0),
        (key!(tree.branches["*"].scale), 0.025),
        (key!(life.angle).into(), 6.0),
        (key!(life.rise).into(), 6.0),
        (key!(life.sides).into(), 0.04),
        (key!(life.crook).into(), 0.05),
        (key!(pythagoras.angle).into(), 6.0),
        (key!(shape.points["*"].sprouts["*"].angle), 7.0),
        (key!(shape.points["*"].sprouts["*"].scale), 0.025),
        (key!(ifs.maps["*"].matrix["*"]), 0.02),
        (key!(ifs.rects["*"]["*"]), 0.02),
        (key!(lsystem.angle).into(), 3.0),
    ];
    let mut stray = |key: String| {
        let (param, value) = (Param::find(&key)?, values.number(&key)?);
        let optional = if value == 0.0 { &[] } else { STRAYS_IF_SET };
        let is_constant = key.starts_with(key!(lsystem.constants)) && value != 0.0;
        let (_, reach) = strays
            .iter()
            .map(|(pattern, reach)| (pattern.as_str(), *reach))
            .chain(optional.iter().copied())
            .chain(is_constant.then_some((param.key, CONSTANT_SHARE * value.abs())))
            .find(|(pattern, _)| *pattern == param.key)?;
        let range = param.range()?;
        let strayed = tidy(
            value + reach * rng.random_range(0.3..1.0) * if rng.random() { 1.0 } else { -1.0 },
            if reach < 1.0 { 3 } else { 1 },
        );
        Some(Edit::number(key, strayed.clamp(range.min, range.max)))
    };
    values.leaves_of(scene.settings().family().table()).into_iter().filter_map(&mut stray).collect()
}
