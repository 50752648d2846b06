//! The commands of a turtle whose symbols have no arguments, and how Fractint spells them.

use super::grammar::reader::{Reader, SyntaxError};

/// Brackets may nest this deep within one string.
pub const MAX_NESTING: usize = 10_000;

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

/// Whether Fractint lets a symbol in lower case have a rule.
pub fn can_rewrite(symbol: char) -> bool {
    !"+-|\\/!@c<>[]".contains(symbol) && !symbol.is_whitespace()
}

/// The commands of one of Fractint's strings, in lower case, with its brackets balanced.
pub fn read(mut reader: Reader) -> Result<Vec<Command>, SyntaxError> {
    let (mut commands, mut open, reader) = (Vec::new(), 0, &mut reader);
    while let (column, Some(symbol)) = (reader.column(), reader.take()) {
        commands.push(match symbol {
            '[' if open == MAX_NESTING => {
                return SyntaxError::at(column, format!("brackets nest more than {MAX_NESTING} deep"));
            }
            '[' => {
                open += 1;
                Command::Save
            }
            ']' if open == 0 => break,
            ']' => {
                open -= 1;
                Command::Restore
            }
            '@' => match factor(reader) {
                factor if !factor.is_finite() => return SyntaxError::at(column, "@ makes the step infinite"),
                factor => Command::Scale(factor),
            },
            '\\' => Command::Veer(number(reader).min(1e15) % 360.0),
            '/' => Command::Veer(-number(reader).min(1e15) % 360.0),
            'c' => Command::SetColor(number(reader) as u64 as u8),
            '<' => Command::AddColor(number(reader) as u64 as u8),
            '>' => Command::AddColor((number(reader) as u64 as u8).wrapping_neg()),
            _ => Command::Symbol(symbol),
        });
    }
    commands.extend(std::iter::repeat_n(Command::Restore, open));
    Ok(commands)
}

/// What follows `@`: a number, after `i` for its inverse and `q` for its root.
pub fn factor(reader: &mut Reader) -> f64 {
    let letters = reader.take_while(|letter| "iqIQ".contains(letter)).to_ascii_lowercase();
    let number = number(reader);
    let number = if letters.contains('q') { number.sqrt() } else { number };
    if letters.contains('i') { number.recip() } else { number }
}

/// Digits and dots. A second dot ends the value, and no digits at all are 0.
fn number(reader: &mut Reader) -> f64 {
    let digits = reader.take_while(|symbol| symbol.is_ascii_digit() || symbol == '.');
    let end = digits.match_indices('.').nth(1).map_or(digits.len(), |(index, _)| index);
    digits[..end].parse().unwrap_or(0.0)
}
