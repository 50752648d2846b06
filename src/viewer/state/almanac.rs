//! The keys that step the hour and the season.

use crate::scene::edit::{Edit, tidy};
use crate::scene::key;
use crate::scene::settings::Settings;

/// The sun's azimuth and elevation through a day, from dawn to night.
const HOURS: [[f64; 2]; 9] = [
    [-140.0, -4.0],
    [-75.0, 6.0],
    [-70.0, 20.0],
    [-60.0, 40.0],
    [10.0, 62.0],
    [75.0, 32.0],
    [85.0, 10.0],
    [160.0, 3.0],
    [20.0, -30.0],
];
const SEASON_STEP: f64 = 0.05;

fn in_space(settings: &Settings, what: &str) -> Result<(), String> {
    if settings.has_volume() {
        Ok(())
    } else {
        Err(format!("Only a tree with volume has {what}. T gives a [tree] that"))
    }
}

pub fn step_hour(settings: &Settings, direction: i8) -> Result<Vec<Edit>, String> {
    in_space(settings, "hours")?;
    let light = &settings.light;
    let gap = |index: &usize| {
        (HOURS[*index][0] - light.azimuth).abs() + 3.0 * (HOURS[*index][1] - light.elevation).abs()
    };
    let nearest = (0..HOURS.len()).min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(0);
    let [azimuth, elevation] =
        HOURS[(nearest + HOURS.len()).saturating_add_signed(direction.into()) % HOURS.len()];
    Ok(vec![
        Edit::number(key!(light.elevation), elevation),
        Edit::number(key!(light.azimuth), azimuth),
        Edit::Set(key!(sky.natural).into(), true.into()),
    ])
}

pub fn step_season(settings: &Settings, direction: i8) -> Result<Vec<Edit>, String> {
    in_space(settings, "seasons")?;
    if settings.is_animated(key!(season.time)) {
        return Err("This scene's keyframes move the year. J and L go back and forward in it".into());
    }
    let time = settings.season.time.unwrap_or(0.5) + SEASON_STEP * f64::from(direction);
    Ok(vec![Edit::number(key!(season.time), tidy(time.rem_euclid(1.0), 3))])
}
