//! Where the sun stands at an hour of the day. Hours are the sun's own: it is highest at 12.

use std::f64::consts::TAU;

use crate::scene::edit::{Edit, tidy};
use crate::scene::key;
use crate::scene::settings::{Light, Settings};

pub const USUAL_LATITUDE_DEGREES: f64 = 48.0;
const TILT_DEGREES: f64 = 23.44;
/// The spring equinox and the sun's nearest day, as shares of the year.
const EQUINOX: f64 = 0.2155;
const PERIHELION: f64 = 0.007;
/// How far the sun runs ahead of its mean place, at most.
const LEAD_RADIANS: f64 = 0.0334;
/// At `camera.turn` 0 the view faces this bearing in the north, so that noon comes from the left and the sun sets ahead.
const FACING_DEGREES: f64 = 290.0;

/// The sun's path on one day. The south is the north in a mirror, half a year on.
#[derive(Clone, Copy, Debug)]
pub struct Day {
    latitude: f64,
    declination: f64,
    is_south: bool,
}

/// The sun's place along its yearly path, in radians from the spring equinox.
fn longitude(time_of_year: f64) -> f64 {
    let lead = |time: f64| LEAD_RADIANS * (TAU * (time - PERIHELION)).sin();
    TAU * (time_of_year - EQUINOX) + lead(time_of_year) - lead(EQUINOX)
}

/// How far a sundial is ahead of an even clock, for a share of the calendar's year.
pub fn equation_of_time_hours(time_of_year: f64) -> f64 {
    let by_tilt = (TILT_DEGREES.to_radians() / 2.0).tan().powi(2) * (2.0 * longitude(time_of_year)).sin();
    (by_tilt - LEAD_RADIANS * (TAU * (time_of_year - PERIHELION)).sin()) * 24.0 / TAU
}

impl Day {
    /// `season` is a `season.time`, whose 0 is in winter on either side of the equator.
    pub fn new(latitude_degrees: f64, season: f64) -> Self {
        let is_south = latitude_degrees < 0.0;
        let sine = if is_south { -longitude(season + 0.5).sin() } else { longitude(season).sin() };
        let declination = (TILT_DEGREES.to_radians().sin() * sine).asin();
        Self { latitude: latitude_degrees.abs().min(89.9).to_radians(), declination, is_south }
    }

    pub fn light(self, hour: f64) -> Light {
        let (turned, (sine, cosine)) = (TAU * (hour / 24.0 - 0.5), self.latitude.sin_cos());
        let (to_pole, across) = self.declination.sin_cos();
        let up = sine * to_pole + cosine * across * turned.cos();
        let (north, east) = (cosine * to_pole - sine * across * turned.cos(), -across * turned.sin());
        let azimuth = (FACING_DEGREES - east.atan2(north).to_degrees()).rem_euclid(360.0) - 180.0;
        Light {
            azimuth: tidy(if self.is_south { -azimuth } else { azimuth }, 2),
            elevation: tidy(up.clamp(-1.0, 1.0).asin().to_degrees(), 2),
        }
    }

    /// The hours from noon at which the sun has that height, or comes nearest to it.
    pub fn hours_from_noon(self, elevation_degrees: f64) -> f64 {
        let above = elevation_degrees.to_radians().sin() - self.latitude.sin() * self.declination.sin();
        (above / self.latitude.cos() / self.declination.cos()).clamp(-1.0, 1.0).acos() * 24.0 / TAU
    }

    /// The hour at which the sun is as high as `light`, and on the same side of noon.
    pub fn hour(self, light: &Light) -> f64 {
        let azimuth = if self.is_south { -light.azimuth } else { light.azimuth };
        let is_morning = (FACING_DEGREES - 180.0 - azimuth).rem_euclid(360.0) < 180.0;
        12.0 + self.hours_from_noon(light.elevation) * if is_morning { -1.0 } else { 1.0 }
    }
}

/// With a sky that follows the sun.
pub fn edits(settings: &Settings, light: &Light) -> Vec<Edit> {
    let numbers = [
        Edit::number(key!(light.elevation), light.elevation),
        Edit::number(key!(light.azimuth), light.azimuth),
    ];
    let natural = (!settings.has_physical_sky()).then(|| Edit::Set(key!(sky.natural).into(), true.into()));
    numbers.into_iter().chain(natural).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn noon_and_the_length_of_the_day_are_the_almanacs() {
        // London on 21 June, 22 September and 21 December, and Sydney on the first and the last of those.
        for (latitude, day, noon, daylight) in [
            (51.5, 171.5, 61.9, 16.63),
            (51.5, 264.5, 38.7, 12.22),
            (51.5, 354.5, 15.1, 7.83),
            (-33.9, 171.5 + 182.6, 32.7, 9.9),
            (-33.9, 354.5 + 182.6, 79.5, 14.42),
        ] {
            let path = Day::new(latitude, day / 365.24);
            // The air lifts the sun's rim into view while its middle is still so far down.
            let found = [path.light(12.0).elevation, 2.0 * path.hours_from_noon(-0.833)];
            assert!((found[0] - noon).abs() < 0.4 && (found[1] - daylight).abs() < 0.06, "{day}: {found:?}");
        }
        for (day, minutes) in [(41.5, -14.2), (306.5, 16.4)] {
            assert!((60.0 * equation_of_time_hours(day / 365.24) - minutes).abs() < 0.7, "{day}");
        }
    }

    #[test]
    fn an_hour_is_read_back_from_its_sun() {
        for (latitude, season) in [(48.0, 0.5), (48.0, 0.0), (-35.0, 0.3), (5.0, 0.5), (80.0, 0.45)] {
            let day = Day::new(latitude, season);
            for hour in [1.0, 6.5, 11.0, 13.0, 18.25, 23.0] {
                assert!((day.hour(&day.light(hour)) - hour).abs() < 0.02, "{latitude}, {season}, {hour}");
            }
        }
    }
}
