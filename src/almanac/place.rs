//! Where on Earth the user is: as they have said, or else by their time zone.

use crate::error::excerpt;
use crate::scene::syntax::parse_number;

/// Each line is a time zone's name, and the latitude and the longitude of its chief city.
const TIME_ZONES: &str = include_str!("../../assets/time-zones.txt");

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub latitude_degrees: f64,
    pub longitude_degrees: f64,
}

impl Place {
    /// `name` is as the variable `TZ` has it, which may also be a file's path.
    fn of_zone(name: &str) -> Option<Self> {
        let name = name.rsplit("zoneinfo/").next()?.trim_start_matches(':').trim_start_matches("posix/");
        let numbers = TIME_ZONES.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' '))?;
        let (latitude, longitude) = numbers.split_once(' ')?;
        Some(Self { latitude_degrees: latitude.parse().ok()?, longitude_degrees: longitude.parse().ok()? })
    }

    /// `None` for a time zone that names no place, such as UTC.
    pub fn of_local_zone() -> Option<Self> {
        static PLACE: std::sync::LazyLock<Option<Place>> = std::sync::LazyLock::new(|| {
            Place::of_zone(&std::env::var("TZ").or_else(|_| iana_time_zone::get_timezone()).ok()?)
        });
        *PLACE
    }
}

/// Reads `-33.9`, `33.9S`, `S 33.9`, `41.3°N` or `51°30′N`. `sides` are the letters of the positive and the negative side.
fn degrees(written: &str, sides: [char; 2], most: f64) -> Option<f64> {
    let upper = written.trim().to_uppercase().replace(',', ".");
    let side = sides.into_iter().find(|side| upper.starts_with(*side) || upper.ends_with(*side));
    let bare =
        side.map_or(&*upper, |side| upper.strip_prefix(side).or(upper.strip_suffix(side)).unwrap_or(&upper));
    let parts = bare.split(['°', 'º', '\'', '′', '’', '"', '″', ' ']).filter(|part| !part.is_empty());
    let parts: Vec<f64> = parts.map(parse_number).collect::<Option<_>>()?;
    let (whole, fractions) = parts.split_first()?;
    let is_valid = fractions.len() <= 2 && fractions.iter().all(|part| (0.0..60.0).contains(part));
    let magnitude = fractions
        .iter()
        .zip([60.0, 3600.0])
        .fold(whole.abs(), |sum, (part, per_degree)| sum + part / per_degree);
    let sign = match side {
        Some(_) if whole.is_sign_negative() => return None,
        Some(side) if side == sides[1] => -1.0,
        _ => whole.signum(),
    };
    (is_valid && magnitude <= most).then_some(sign * magnitude)
}

pub fn parse_latitude(text: &str) -> Result<f64, String> {
    degrees(text, ['N', 'S'], 90.0).ok_or_else(|| {
        format!("a latitude must be from -90 to 90, as in -33.9 or 33.9S, not \"{}\"", excerpt(text))
    })
}

pub fn parse_longitude(text: &str) -> Result<f64, String> {
    degrees(text, ['E', 'W'], 180.0).ok_or_else(|| {
        format!("a longitude must be from -180 to 180, as in -8.5 or 8.5W, not \"{}\"", excerpt(text))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn degrees_are_read_as_maps_and_people_write_them() {
        for (text, expected) in [
            ("33.9S", -33.9),
            ("41.3°N", 41.3),
            ("s 12", -12.0),
            ("-0°30'", -0.5),
            ("51° 30′ 36″ N", 51.51),
            ("48,5", 48.5),
        ] {
            assert!((parse_latitude(text).unwrap() - expected).abs() < 1e-9, "{text}");
        }
        assert_eq!(parse_longitude("8.5°W"), Ok(-8.5));
        for text in ["", "N", "91", "-33S", "12E", "10 70", "nan", "N10S"] {
            assert!(parse_latitude(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_zone_is_found_by_its_name_its_old_name_or_its_path() {
        let latitude = |name| Place::of_zone(name).map(|place| place.latitude_degrees);
        for name in ["Australia/Sydney", "Australia/NSW", ":/usr/share/zoneinfo/Australia/Sydney"] {
            assert_eq!(latitude(name), Some(-33.9), "{name}");
        }
        assert_eq!([latitude("UTC"), latitude("Australia"), latitude("")], [None; 3]);
    }
}
