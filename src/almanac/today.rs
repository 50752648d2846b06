//! What the clock and the calendar do to a scene. All that draws or saves gets the result, which names no date, so a
//! frame stays a pure function of its scene.

use chrono::{Datelike, Local, NaiveDate, NaiveDateTime, TimeZone, Timelike};

use super::sun::{self, Day, USUAL_LATITUDE_DEGREES};
use super::{season, without_keyframes};
use crate::error::{Result, excerpt};
use crate::family::life::table::{OLDEST, planting_day};
use crate::scene::edit::{Edit, tidy};
use crate::scene::{Scene, key, settings::Settings};

const DAYS_A_YEAR: f64 = 365.24;
const SECONDS_A_DAY: f64 = 86_400.0;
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

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Today {
    /// With it, the sun and the season are the clock's.
    pub now: Option<Now>,
    pub latitude_degrees: f64,
}

impl Default for Today {
    fn default() -> Self {
        Self { now: None, latitude_degrees: USUAL_LATITUDE_DEGREES }
    }
}

/// How far the local clock is then ahead of its winter time.
fn summer_time_hours(moment: NaiveDateTime) -> f64 {
    let offset = |moment: NaiveDateTime| Local.offset_from_utc_datetime(&moment).local_minus_utc();
    let halves =
        [1, 7].map(|month| NaiveDate::from_ymd_opt(moment.year(), month, 1).map(NaiveDateTime::from));
    let winter = halves.into_iter().flatten().map(offset).min().unwrap_or(0);
    f64::from(offset(moment) - winter) / 3600.0
}

impl Today {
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
        let season = time_of_year + 0.5 * f64::from(self.latitude_degrees < 0.0);
        let hour =
            24.0 * share_of_day - summer_time_hours(moment) + sun::equation_of_time_hours(time_of_year);
        let light = Day::new(self.latitude_degrees, season).light(hour);
        without_keyframes(settings, [sun::edits(settings, &light), season::edits(settings, season)].concat())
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
