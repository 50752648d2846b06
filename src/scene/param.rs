//! What the table says about one parameter.

/// The largest numeric `depth` or `order`, and the longest anchor.
pub const MAX_DEPTH: usize = 100_000;

#[derive(Clone, Copy, Debug)]
pub struct Range {
    pub min: f64,
    pub max: f64,
    /// What one key press adds.
    pub step: f64,
    /// The part of the range that a slider spans.
    pub slider: (f64, f64),
}

impl Range {
    /// With a step and a slider that suit a number of which nothing else is known.
    pub fn about(self, number: f64) -> Self {
        let unit = 10f64.powf(if number == 0.0 { 0.0 } else { number.abs().log10().floor() });
        let reach = if number.abs() < 1.0 { 10.0 * unit } else { (2.0 * number.abs() / unit).ceil() * unit };
        let step = if number.abs() < 1.0 { unit / 10.0 } else { (unit / 10.0).min(1.0) };
        Self { step, slider: (if number > 0.0 { 0.0 } else { -reach }, reach), ..self }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Number(Range),
    Whole(Range),
    /// A whole number, or one word, which is stored as infinity.
    WholeOr(Range, &'static str),
    Switch,
    Choice(&'static [&'static str]),
    Text,
    Color,
    /// One colour, or a list of them.
    Colors,
    /// A list of so many items at least and at most. The items are described under `key.*`.
    List(usize, usize),
    Table,
    /// A table of any names. The items are described under `key.*`.
    Named,
    /// Child indexes.
    Path,
    /// An L-system's rules.
    Rules,
    /// A number or a colour, whichever the animated parameter is.
    Keyframe,
}

#[derive(Debug)]
pub struct Param {
    /// Dotted, with `*` for a list index.
    pub key: &'static str,
    pub kind: Kind,
    /// TOML text. Empty: the key has no value unless it is given.
    pub default: &'static str,
    pub help: &'static str,
}

impl Param {
    pub fn name(&self) -> &'static str {
        self.key.rsplit('.').next().unwrap_or(self.key)
    }

    pub fn range(&self) -> Option<Range> {
        match self.kind {
            Kind::Number(range) | Kind::Whole(range) | Kind::WholeOr(range, _) => Some(range),
            _ => None,
        }
    }

    /// The values allowed, worded to follow "must be".
    pub fn allowed(&self) -> String {
        let span = |range: Range| format!("from {} to {}", short(range.min), short(range.max));
        match self.kind {
            Kind::Number(range) => format!("a number {}", span(range)),
            Kind::Whole(range) => format!("a whole number {}", span(range)),
            Kind::WholeOr(range, word) => format!("a whole number {}, or \"{word}\"", span(range)),
            Kind::Switch => "true or false".into(),
            Kind::Choice(words) => format!("one of \"{}\"", words.join("\", \"")),
            Kind::Text => "text in quotes".into(),
            Kind::Color => "a CSS colour".into(),
            Kind::Colors => "a CSS colour or a list of them".into(),
            Kind::List(min, max) if min == max => format!("a list of {min}"),
            Kind::List(min, max) => format!("a list of {min} to {max}"),
            Kind::Table => "a table".into(),
            Kind::Path => format!("a list of at most {MAX_DEPTH} child indexes"),
            Kind::Rules => "a table from left sides to strings, or one string of printed rules".into(),
            Kind::Named => "a table from names to numbers".into(),
            Kind::Keyframe => "a number or a CSS colour".into(),
        }
    }
}

/// A list index as it is written in a key.
pub fn index(part: &str) -> Option<usize> {
    part.parse().ok().filter(|index: &usize| index.to_string() == part)
}

/// A number in the shorter of its plain and its exponent form.
pub fn short(number: f64) -> String {
    if number != 0.0 && !(1e-5..1e9).contains(&number.abs()) {
        let (plain, exponent) = (format!("{number}"), format!("{number:e}"));
        if exponent.len() < plain.len() {
            return exponent;
        }
    }
    format!("{}", number + 0.0)
}
