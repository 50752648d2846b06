//! Reads an L-system's strings into turtle commands.

use std::iter::Peekable;

use super::settings::Dialect;

/// Brackets may nest this deep within one string.
const MAX_NESTING: usize = 10_000;

impl Dialect {
    pub fn fold(self, symbol: char) -> char {
        if self == Self::Fractint { symbol.to_ascii_lowercase() } else { symbol }
    }

    pub fn can_rewrite(self, symbol: char) -> bool {
        let reserved = if self == Self::Fractint { "+-|\\/!@c<>[]" } else { "[]@" };
        !reserved.contains(self.fold(symbol)) && !symbol.is_whitespace()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Command {
    /// Rewritten if it has a rule and rewrites remain; otherwise it does what the dialect says.
    Symbol(char),
    /// Turns the second heading by so many degrees.
    Veer(f64),
    Scale(f64),
    SetColor(u8),
    AddColor(u8),
    Save,
    Restore,
}

#[derive(Debug)]
pub struct Fault {
    /// In characters from the string's start.
    pub position: usize,
    pub cause: &'static str,
}

/// The commands of one string, with its brackets balanced.
pub fn read(text: &str, dialect: Dialect) -> Result<Vec<Command>, Fault> {
    // A minus sign or a dash is what arrives when a rule is copied from a typeset page.
    let plain = |c| if "−–".contains(c) { '-' } else { dialect.fold(c) };
    let mut chars = text.chars().map(plain).enumerate().filter(|(_, c)| !c.is_whitespace()).peekable();
    let mut commands = Vec::new();
    let mut open = Vec::new();
    let strict = dialect == Dialect::Book;
    while let Some((position, symbol)) = chars.next() {
        let fault = |cause| Err(Fault { position, cause });
        commands.push(match symbol {
            '[' if open.len() == MAX_NESTING => return fault("brackets nest more than 10000 deep"),
            '[' => {
                open.push(position);
                Command::Save
            }
            ']' if open.pop().is_some() => Command::Restore,
            ']' if strict => return fault("this ] has no ["),
            ']' => break,
            '@' => match factor(&mut chars, dialect) {
                factor if !factor.is_finite() => return fault("@ makes the step infinite"),
                0.0 if strict => return fault("@ needs a number above 0, as in @0.7"),
                factor => Command::Scale(factor),
            },
            _ if strict => Command::Symbol(symbol),
            '\\' => Command::Veer(number(&mut chars).min(1e15) % 360.0),
            '/' => Command::Veer(-number(&mut chars).min(1e15) % 360.0),
            'c' => Command::SetColor(number(&mut chars) as u64 as u8),
            '<' => Command::AddColor(number(&mut chars) as u64 as u8),
            '>' => Command::AddColor((number(&mut chars) as u64 as u8).wrapping_neg()),
            _ => Command::Symbol(symbol),
        });
    }
    match open.last() {
        Some(&position) if strict => Err(Fault { position, cause: "this [ is never closed" }),
        _ => {
            commands.extend(open.iter().map(|_| Command::Restore));
            Ok(commands)
        }
    }
}

fn factor(chars: &mut Peekable<impl Iterator<Item = (usize, char)>>, dialect: Dialect) -> f64 {
    let (mut invert, mut root) = (false, false);
    while let Some((_, letter)) = chars.next_if(|(_, c)| "iqIQ".contains(dialect.fold(*c))) {
        *(if letter.eq_ignore_ascii_case(&'i') { &mut invert } else { &mut root }) = true;
    }
    let number = number(chars);
    let number = if root { number.sqrt() } else { number };
    if invert { number.recip() } else { number }
}

/// Digits and dots. A second dot ends the value, and no digits at all are 0.
fn number(chars: &mut Peekable<impl Iterator<Item = (usize, char)>>) -> f64 {
    let digits: String = std::iter::from_fn(|| chars.next_if(|(_, c)| c.is_ascii_digit() || *c == '.'))
        .map(|(_, c)| c)
        .collect();
    let end = digits.match_indices('.').nth(1).map_or(digits.len(), |(index, _)| index);
    digits[..end].parse().unwrap_or(0.0)
}
