//! What word processors and local habits do to TOML.

use std::borrow::Cow;

pub const DECIMAL_COMMA: &str = "a comma stands where a decimal point may be meant: write 0.5, not 0,5";

pub fn has_decimal_comma(line: &str) -> bool {
    line.as_bytes().windows(3).any(|w| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit())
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
