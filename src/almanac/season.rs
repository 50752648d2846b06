//! The time of year of a scene, also of one whose colours were written for a single season.

use crate::color::{self, Color};
use crate::scene::edit::{Edit, tidy};
use crate::scene::key;
use crate::scene::settings::{LeafShape, Settings};

/// Each season at its best, as a `season.time`.
pub const WINTER: f64 = 0.04;
pub const SPRING: f64 = 0.3;
pub const SUMMER: f64 = 0.49;
pub const AUTUMN: f64 = 0.765;

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
/// For a tree that was written in blossom or in its autumn colours.
const GREENS: [&str; 2] = ["#3f6424", "#5a7f2c"];

pub fn month(season: f64, is_south: bool) -> &'static str {
    MONTHS[((season + 0.5 * f64::from(is_south)).rem_euclid(1.0) * 12.0) as usize % 12]
}

/// The season of leaves that are not green, and the key that such colours belong under.
fn out_of_summer(settings: &Settings) -> Option<(f64, &'static str)> {
    let leaves = &settings.leaves;
    let mean = leaves.color.iter().sum::<Color>() / leaves.color.len().max(1) as f32;
    match leaves.shape {
        _ if mean.x <= mean.y || leaves.evergreen => None,
        LeafShape::None => None,
        LeafShape::Blossom => Some((SPRING, key!(leaves.blossom))),
        _ => Some((AUTUMN, key!(leaves.autumn))),
    }
}

/// From 0 up to 1: its `season.time`, or else what it looks like.
pub fn of(settings: &Settings) -> f64 {
    let looks = || {
        if settings.ground.snow > 0.4 { WINTER } else { out_of_summer(settings).map_or(SUMMER, |own| own.0) }
    };
    settings.season.time.map_or_else(looks, |time| time.rem_euclid(1.0))
}

/// They also take away all that would hold the scene in the season for which it was written.
pub fn edits(settings: &Settings, season: f64) -> Vec<Edit> {
    let mut edits = vec![Edit::number(key!(season.time), tidy(season.rem_euclid(1.0), 3))];
    let fixed = [
        (key!(ground.snow), settings.ground.snow > 0.0),
        (key!(ground.litter), settings.ground.litter > 0.0),
        (key!(season.strength), settings.season.strength < 1.0),
        (key!(season.falling), settings.season.falling > 0.0),
        (key!(life.seasons), settings.life.as_ref().is_some_and(|life| life.seasons)),
    ];
    edits.extend(fixed.into_iter().filter(|(_, is_set)| *is_set).map(|(key, _)| Edit::Remove(key.into())));
    if let Some((_, key)) = out_of_summer(settings).filter(|_| settings.season.time.is_none()) {
        edits.push(Edit::Set(key.into(), settings.leaves.color.iter().copied().map(color::hex).collect()));
        edits.push(Edit::Set(key!(leaves.color).into(), GREENS.into_iter().collect()));
    }
    edits
}
