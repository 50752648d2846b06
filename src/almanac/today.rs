//! What the clock and the calendar do to a scene. All that draws or saves gets the result, which names no date, so a
//! frame stays a pure function of its scene.

use chrono::{Datelike, Local, NaiveDate, NaiveDateTime, TimeDelta, TimeZone, Timelike};

use super::place::Place;
use super::sun::{self, Day, USUAL_LATITUDE_DEGREES};
use super::{season, without_keyframes};
use crate::error::{Result, excerpt};
use crate::family::life::table::{OLDEST, planting_day};
use crate::motion::smoothstep;
use crate::scene::edit::{Edit, tidy};
use crate::scene::{Scene, key, settings::Settings};

const DAYS_A_YEAR: f64 = 365.24;
const SECONDS_A_DAY: f64 = 86_400.0;
const DEGREES_AN_HOUR: f64 = 15.0;
/// Seasons begin to show at the first latitude, and have their full strength from the second.
const SEASONAL_DEGREES: (f32, f32) = (18.0, 45.0);
/// On the day of its planting, a tree is a seedling from the first minute.
const YOUNGEST: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Now {
    Running,
    At(NaiveDateTime),
}

impl Now {
    /// An empty text is the running clock, and a date alone its noon.
    pub fn parse(text: &str) -> Result<Self, String> {
        let moment = || {
            let toml_edit::Datetime { date, time, offset: None } = text.trim().parse().ok()? else {
                return None;
            };
            let (date, (hour, minute)) = (date?, time.map_or((12, 0), |time| (time.hour, time.minute)));
            NaiveDate::from_ymd_opt(date.year.into(), date.month.into(), date.day.into())?.and_hms_opt(
                hour.into(),
                minute.into(),
                0,
            )
        };
        match moment() {
            _ if text.is_empty() => Ok(Self::Running),
            Some(moment) => Ok(Self::At(moment)),
            None => Err(format!("write a local time as 2026-10-20T17:30, not \"{}\"", excerpt(text))),
        }
    }

    /// As `parse` reads it.
    pub fn written(self) -> String {
        match self {
            Self::Running => String::new(),
            Self::At(moment) => format!("{}T{:02}:{:02}", moment.date(), moment.hour(), moment.minute()),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Today {
    /// With it, the sun and the season are the clock's.
    pub now: Option<Now>,
    /// The place, as far as the user has given it, in degrees north and east.
    pub latitude: Option<f64>,
    pub longitude: Option<f64>,
}

/// How far the local clock is ahead of UTC when it shows `moment`. A time that it skips counts as the day before.
fn utc_offset_hours(moment: NaiveDateTime) -> f64 {
    let offset = |moment| Local.offset_from_local_datetime(&moment).earliest();
    let offset = offset(moment).or_else(|| offset(moment - TimeDelta::days(1)));
    offset.map_or(0.0, |offset| f64::from(offset.local_minus_utc()) / 3600.0)
}

/// The longitude at which the local winter time is the sun's.
fn zone_meridian_degrees(year: i32) -> f64 {
    let halves = [1, 7].map(|month| NaiveDate::from_ymd_opt(year, month, 15).map(NaiveDateTime::from));
    DEGREES_AN_HOUR * halves.into_iter().flatten().map(utc_offset_hours).reduce(f64::min).unwrap_or(0.0)
}

impl Today {
    /// Only a scene that follows the clock takes it from the time zone, so any other looks the same everywhere.
    pub fn latitude_degrees(self) -> f64 {
        let of_zone = || self.now.and(Place::of_local_zone()).map(|place| place.latitude_degrees);
        self.latitude.or_else(of_zone).unwrap_or(USUAL_LATITUDE_DEGREES)
    }

    /// Local, to the minute.
    pub fn moment(self) -> NaiveDateTime {
        if let Some(Now::At(moment)) = self.now {
            return moment;
        }
        let moment = Local::now().naive_local();
        moment.date().and_hms_opt(moment.hour(), moment.minute(), 0).unwrap_or(moment)
    }

    /// Those of the sun and the season.
    pub fn sky_edits(self, settings: &Settings) -> Vec<Edit> {
        if self.now.is_none() || !settings.has_volume() {
            return Vec::new();
        }
        let moment = self.moment();
        let share_of_day = f64::from(moment.num_seconds_from_midnight()) / SECONDS_A_DAY;
        let time_of_year = (f64::from(moment.ordinal0()) + share_of_day) / DAYS_A_YEAR;
        let latitude = self.latitude_degrees();
        let longitude =
            self.longitude.or_else(|| Place::of_local_zone().map(|place| place.longitude_degrees));
        let longitude = longitude.unwrap_or_else(|| zone_meridian_degrees(moment.year()));
        let season = time_of_year + 0.5 * f64::from(latitude < 0.0);
        let utc_hour = 24.0 * share_of_day - utc_offset_hours(moment);
        let hour = utc_hour + longitude / DEGREES_AN_HOUR + sun::equation_of_time_hours(time_of_year);
        let light = Day::new(latitude, season).light(hour);
        let mut edits = [sun::edits(settings, &light), season::edits(settings, season)].concat();
        let strength = smoothstep(SEASONAL_DEGREES.0, SEASONAL_DEGREES.1, latitude.abs() as f32);
        edits.extend((strength < 1.0).then(|| Edit::number(key!(season.strength), tidy(strength.into(), 2))));
        without_keyframes(settings, edits)
    }

    /// Those that give a planted tree its age.
    pub fn age_edits(self, settings: &Settings) -> Vec<Edit> {
        let planted = settings.life.as_ref().and_then(|life| planting_day(&life.planted));
        let Some(planted) = planted else { return Vec::new() };
        let days = (self.moment() - NaiveDateTime::from(planted)).num_seconds() as f64 / SECONDS_A_DAY;
        let age = if days < 0.0 { 0.0 } else { tidy(days.clamp(YOUNGEST, OLDEST), 2) };
        vec![Edit::number(key!(life.age), age), Edit::Remove(key!(life.planted).into())]
    }

    /// The scene as it is at this moment.
    pub fn stage(self, scene: &Scene) -> Result<Scene> {
        let edits = [self.sky_edits(scene.settings()), self.age_edits(scene.settings())].concat();
        if edits.is_empty() { Ok(scene.clone()) } else { scene.edited(&edits) }
    }

    /// Why the clock changes nothing, if it is followed and does not.
    pub fn note(self, settings: &Settings) -> Option<String> {
        (self.now.is_some() && !settings.has_volume())
            .then(|| "the clock has no effect: a flat figure has no sun and no seasons".into())
    }
}
