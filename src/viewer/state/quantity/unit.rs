//! Formats a quantity with its unit for display, and parses typed numbers.

use crate::scene::edit::tidy;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Plain,
    Degrees,
    Pixels,
    /// Degrees, shown with "right" if positive and "left" if negative.
    DegreesAside,
    /// A fraction, shown as a percentage with "right" if positive and "left" if negative.
    ShareAside,
}

impl Unit {
    /// The factor from a stored value to the displayed one.
    pub fn factor(self) -> f64 {
        if self == Self::ShareAside { 100.0 } else { 1.0 }
    }

    pub fn format(self, value: f64) -> String {
        let aside = |amount: f64, sign: &str| match tidy(amount, 1) {
            0.0 => "none".to_owned(),
            amount => format!("{}{sign} {}", amount.abs(), if amount > 0.0 { "right" } else { "left" }),
        };
        // Adding 0.0 turns a negative zero into a positive one.
        match self {
            Self::Plain => (tidy(value, if value.abs() < 0.01 { 6 } else { 3 }) + 0.0).to_string(),
            Self::Degrees => format!("{}°", tidy(value, 1) + 0.0),
            Self::Pixels => format!("{} px", tidy(value, 2)),
            Self::DegreesAside => aside(value, "°"),
            Self::ShareAside => aside(value * self.factor(), "%"),
        }
    }
}

/// Parses a number as people type it: with a unit or a side, with a decimal comma, or as a fraction.
pub fn parse(text: &str) -> Result<f64, String> {
    let lower = text.trim().to_lowercase().replace(',', ".").replace('−', "-");
    let sign = if lower.ends_with("left") { -1.0 } else { 1.0 };
    let words = ["left", "right", "degrees", "levels", "level", "px", "°", "%"];
    let bare = words.iter().fold(&*lower, |rest, word| rest.trim_end_matches(word).trim_end());
    let (above, below) = bare.split_once('/').unwrap_or((bare, "1"));
    let quotient = above.trim().parse::<f64>().ok().zip(below.trim().parse::<f64>().ok());
    quotient
        .map(|(above, below)| sign * above / below)
        .filter(|number| number.is_finite())
        .ok_or_else(|| "Type a number, such as 60, 0.618 or 2/3".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_as_people_type_them() {
        for (text, number) in
            [(" 0,5 ", 0.5), ("60°", 60.0), ("3 / 4", 0.75), (".25", 0.25), ("−7", -7.0), ("12° left", -12.0)]
        {
            assert_eq!(parse(text), Ok(number), "{text}");
        }
        assert!(["", "big", "1/0", "nan", "1.2.3"].iter().all(|text| parse(text).is_err()));
    }
}
