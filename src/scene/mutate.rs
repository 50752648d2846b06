//! Turns a scene into a near relative.

use rand::{Rng, RngExt};

use super::edit::{Edit, tidy};
use super::param::Param;
use super::values::Values;

/// Which parameters stray, and how far at most.
const STRAYS: &[(&str, f64)] = &[
    ("tree.branches.*.angle", 7.0),
    ("tree.branches.*.scale", 0.025),
    ("pythagoras.angle", 6.0),
    ("shape.points.*.sprouts.*.angle", 7.0),
    ("shape.points.*.sprouts.*.scale", 0.025),
    ("ifs.maps.*.matrix.*", 0.02),
    ("ifs.rects.*.*", 0.02),
    ("lsystem.angle", 3.0),
];

/// These stray only where they are in use, so that a geometric tree stays geometric.
const STRAYS_IF_SET: &[(&str, f64)] = &[
    ("tree.bend", 5.0),
    ("tree.crook", 5.0),
    ("tree.angle_jitter", 3.0),
    ("tree.pull", 0.04),
    ("tree.droop", 0.1),
];

pub fn relative(values: &Values, rng: &mut impl Rng) -> Vec<Edit> {
    let mut stray = |key: String| {
        let (param, value) = (Param::find(&key)?, values.optional(&key)?);
        let optional = if value == 0.0 { &[] } else { STRAYS_IF_SET };
        let (_, reach) = STRAYS.iter().chain(optional).find(|(pattern, _)| *pattern == param.key)?;
        let range = param.range()?;
        let strayed = tidy(value + rng.random_range(-reach..*reach), if *reach < 1.0 { 3 } else { 1 });
        Some(Edit::number(key, strayed.clamp(range.min, range.max)))
    };
    values.leaves_of(values.family().table()).into_iter().filter_map(&mut stray).collect()
}
