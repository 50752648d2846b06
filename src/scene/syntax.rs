//! What word processors, local habits and other notations do to TOML.

use std::borrow::Cow;
use std::collections::BTreeMap;

use toml_edit::{Key, Value};

use super::grammar::{arrows, expression::Expression};
use super::param::short;
use crate::error::excerpt;

pub const DECIMAL_COMMA: &str = "a comma stands where a decimal point may be meant: write 0.5, not 0,5";

/// Whether a comma stands between two digits anywhere but directly in a list, where it separates numbers.
pub fn has_decimal_comma(line: &str) -> bool {
    let mut brackets = Vec::new();
    line.as_bytes().windows(3).any(|three| {
        match three[0] {
            b'[' | b'{' => brackets.push(three[0]),
            b']' | b'}' => drop(brackets.pop()),
            _ => {}
        }
        is_comma_between_digits(three) && brackets.last() != Some(&b'[')
    })
}

fn is_comma_between_digits(three: &[u8]) -> bool {
    three[0].is_ascii_digit() && three[1] == b',' && three[2].is_ascii_digit()
}

/// Whether a list of plain numbers, such as `[0,5, 1,5]`, may be too long because of decimal commas.
fn may_list_decimal_commas(list: &str) -> bool {
    !list.contains('{') && !list.contains("[[") && list.as_bytes().windows(3).any(is_comma_between_digits)
}

/// The number that a fraction, a sum or an angle with its unit means.
pub fn meant_number(text: &str) -> Option<f64> {
    let text = text.trim().trim_matches(['"', '\'']).to_lowercase();
    let has_pi = text.contains("pi") || text.contains('π');
    let (bare, factor) = match ["°", "º", "degrees", "deg", "%", "rad"]
        .iter()
        .find_map(|unit| Some((text.strip_suffix(unit)?, *unit)))
    {
        Some((bare, "%")) => (bare, 0.01),
        Some((bare, "rad")) if !has_pi => (bare, 1f64.to_degrees()),
        Some((bare, _)) => (bare, 1.0),
        None => (&*text, 1.0),
    };
    // Whoever writes π means radians.
    let constants = BTreeMap::from(["pi", "π"].map(|name| (name.to_owned(), 180.0)));
    let number = Expression::value_of(bare, &constants).ok()? * factor;
    format!("{number:.11e}").parse().ok()
}

/// `text` with each fraction and each angle as a plain number, if it has any.
fn with_plain_numbers(text: &str) -> Option<String> {
    let word = |word: &str| {
        let bare = word.trim_end_matches([',', '=', '[', ']', '{', '}']).trim();
        let is_plain = bare.parse::<Value>().is_ok_and(|value| !value.is_str());
        meant_number(bare)
            .filter(|_| !is_plain)
            .map_or(word.into(), |number| word.replacen(bare, &short(number), 1))
    };
    let (key, value) = text.split_once('=')?;
    let plain: String = value.split_inclusive([',', '=', '[', ']', '{', '}']).map(word).collect();
    (plain != value).then(|| format!("{key}={plain}"))
}

/// The cause of a fault at a line, with the line as it should be written where that is plain.
pub fn explain(text: &str, line: usize, cause: &str, is_syntax: bool) -> String {
    let before: Vec<&str> =
        text.lines().take(line).map(|line| line.split(" #").next().unwrap_or("").trim()).collect();
    let Some((code, before)) = before.split_last() else { return cause.into() };
    let is_header = |line: &str| line.starts_with('[') && line.ends_with(']') && !line.contains(['=', ',']);
    let start = before.iter().rposition(|line| is_header(line));
    let table = start.map_or("", |start| before[start].trim_matches(['[', ']', ' ']));
    let quoted = |text: &str| Value::from(text.trim().trim_matches(['"', '\u{a0}']));
    let (key, value) = code.split_once('=').map_or(("", ""), |(key, value)| (key.trim(), value.trim()));
    let is_rule = table == "lsystem.rules";
    // `X: "FF"`, as in YAML and JSON.
    let colon = code.find(':').filter(|_| is_rule && !code.contains('=')).map(|start| (start, start + 1));
    let arrow = arrows::loose_arrow(code)
        .filter(|(start, _)| !code[..*start].contains('"') && table.starts_with("lsystem"))
        .or(colon);
    let twin =
        before[start.unwrap_or(0)..].iter().find_map(|line| line.strip_prefix(key)?.trim().strip_prefix('='));
    let written =
        |cause: &str, line: String| format!("{cause}. Write: {}", line.replace(char::is_control, " "));
    match (arrow, twin, with_plain_numbers(code)) {
        _ if code.len() > 500 => cause.into(),
        (Some((start, end)), ..) if is_syntax => {
            let head = &code[Some(arrows::label(code)).filter(|label| *label <= start).unwrap_or(0)..start];
            let head = Key::new(head.trim().trim_matches('"'));
            let place = if is_rule { "" } else { ", under [lsystem.rules]" };
            written(
                &format!("a rule is a key and a string{place}"),
                format!("{head} = {}", quoted(code[end..].trim_end_matches(','))),
            )
        }
        (_, Some(twin), _) if is_rule && cause.contains("duplicate") => written(
            "a symbol has one key, which may list several rules with their weights",
            format!(
                "{key} = [{{ to = {}, weight = 1 }}, {{ to = {}, weight = 1 }}]",
                quoted(twin),
                quoted(value)
            ),
        ),
        _ if is_syntax
            && !value.is_empty()
            && (is_rule || ["axiom", "draw", "ignore", "move"].contains(&key))
            && !value.starts_with("[{") =>
        {
            let head = key.parse::<Key>().unwrap_or_else(|_| Key::new(key));
            written("a string of symbols stands in quotes", format!("{head} = {}", quoted(value)))
        }
        (.., Some(plain)) if is_syntax => {
            written("a value is a plain number, and an angle is in degrees", plain)
        }
        (.., Some(plain)) if cause.contains("number") => written(cause.trim_end_matches('.'), plain),
        _ if (is_syntax && has_decimal_comma(value))
            || (cause.contains("not a list of") && may_list_decimal_commas(value)) =>
        {
            format!("{cause} ({DECIMAL_COMMA})")
        }
        _ if is_syntax && has_decimal_comma(code) => format!("{cause} ({DECIMAL_COMMA})"),
        _ => cause.into(),
    }
}

/// How a word that is no number should be written, if it means one.
pub fn number_hint(word: &str) -> String {
    meant_number(word)
        .map_or_else(String::new, |number| format!(" Write {} as {}.", excerpt(word), short(number)))
}

#[derive(Clone, Copy)]
enum Inside {
    Code,
    Comment,
    Plain(char),
    Curly(char),
}

/// Replaces typographic quotes, minus signs and spaces, except inside comments and plain strings.
pub fn straighten_quotes(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let straight = |c| match c {
        '“' | '”' | '„' | '«' | '»' => '"',
        '‘' | '’' | '‚' => '\'',
        '\u{a0}' | '\u{202f}' => ' ',
        '−' | '–' => '-',
        other => other,
    };
    let mut inside = Inside::Code;
    let convert = |c: char| {
        let plain = straight(c);
        let (next, out) = match inside {
            _ if c == '\n' => (Inside::Code, c),
            Inside::Code if c == '#' => (Inside::Comment, c),
            Inside::Code if c == '"' || c == '\'' => (Inside::Plain(c), c),
            Inside::Code if plain == '"' || plain == '\'' => (Inside::Curly(plain), plain),
            Inside::Code => (inside, plain),
            Inside::Plain(quote) | Inside::Curly(quote) if plain == quote => (Inside::Code, plain),
            _ => (inside, c),
        };
        inside = next;
        out
    };
    text.chars().map(convert).collect::<String>().into()
}

/// A finite number, with a typographic minus sign allowed.
pub fn parse_number(word: &str) -> Option<f64> {
    word.trim().replace(['−', '–'], "-").parse().ok().filter(|number: &f64| number.is_finite())
}
