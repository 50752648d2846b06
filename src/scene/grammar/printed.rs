//! Parts each rule into its left side and its successor.

use std::sync::Arc;

use super::arrows::{any_arrow, arrow, equals, label, loose_arrow};
use super::comments::Comments;
use super::fault::{Fault, Origin};
use super::reader::SyntaxError;
use super::source::{Production, Rules};
use crate::error::excerpt;
use crate::scene::settings::Dialect;

/// A part of a rule's text, after so many columns.
#[derive(Clone, Debug)]
pub struct Piece {
    /// Without its comments.
    pub text: String,
    pub columns: usize,
    pub origin: Origin,
}

pub struct Written {
    pub head: Piece,
    pub to: Piece,
    pub weight: Option<f64>,
}

impl Rules {
    /// A line for each.
    pub fn printed(&self, dialect: Dialect) -> String {
        let productions = match self {
            Self::Printed(text) => return text.trim_end().into(),
            Self::Table(productions) => productions,
        };
        let line = |rule: &Production| {
            let to = rule.to[repeated(rule, dialect)..].trim().replace('\n', " ");
            let weight = rule.weight.map(|weight| format!("({weight}) ")).unwrap_or_default();
            format!("{} -> {weight}{to}", rule.head)
        };
        productions.iter().map(line).collect::<Vec<_>>().join("\n")
    }

    /// Whether `holds` of any text in them.
    pub fn any(&self, holds: impl Fn(&str) -> bool) -> bool {
        match self {
            Self::Printed(text) => holds(text),
            Self::Table(productions) => productions.iter().any(|rule| holds(&rule.to)),
        }
    }

    pub fn written(&self, dialect: Dialect, comments: &Comments) -> Result<Vec<Written>, Fault> {
        match self {
            Self::Table(productions) => {
                Ok(productions.iter().map(|rule| of_table(rule, dialect, comments)).collect())
            }
            Self::Printed(text) => {
                let (code, mut all) = (comments.blank_lines(text), Vec::<Written>::new());
                // In Fractint, and where `>` has a rule, `F=>F` has a successor that starts with it.
                let has_fat_arrows = dialect != Dialect::Fractint
                    && !code.lines().any(|line| line.trim_start().starts_with('>'));
                for (index, (line, code)) in text.lines().zip(code.lines()).enumerate() {
                    if !code.trim().is_empty() {
                        let (origin, last) =
                            (Origin::Line(index, line.into()), all.last().map(|last| &last.head));
                        let rule = of_line(code, &origin, last, dialect, has_fat_arrows);
                        all.push(rule.map_err(|syntax_error| Fault { origin, syntax_error })?);
                    }
                }
                Ok(all)
            }
        }
    }
}

fn of_table(rule: &Production, dialect: Dialect, comments: &Comments) -> Written {
    let (skipped, to) = rule.to.split_at(repeated(rule, dialect));
    let head: Arc<str> = rule.head.as_str().into();
    Written {
        head: Piece { text: rule.head.clone(), columns: 0, origin: Origin::Head(head.clone()) },
        to: Piece {
            text: comments.blank(to),
            columns: skipped.chars().count(),
            origin: Origin::Successor(head),
        },
        weight: rule.weight,
    }
}

/// The bytes in which a value says its key and an arrow again, as in `F = "F -> FF"`.
fn repeated(rule: &Production, dialect: Dialect) -> usize {
    let is_head = |(start, _): &(usize, usize)| {
        let before: String = rule.to[..*start].split_whitespace().collect();
        before.is_empty() || before == rule.head.split_whitespace().collect::<String>()
    };
    arrow(&rule.to).filter(|found| dialect != Dialect::Fractint && is_head(found)).map_or(0, |(_, end)| end)
}

fn of_line(
    line: &str,
    origin: &Origin,
    last: Option<&Piece>,
    dialect: Dialect,
    has_fat_arrows: bool,
) -> Result<Written, SyntaxError> {
    let piece = |start: usize, end: usize| Piece {
        text: line[start..end].into(),
        columns: line[..start].chars().count(),
        origin: origin.clone(),
    };
    let first = label(line);
    let column = 1 + line.chars().take_while(|symbol| symbol.is_whitespace()).count();
    let rule = &line[first..];
    let found = if has_fat_arrows { loose_arrow(rule) } else { arrow(rule) };
    let Some((start, end)) =
        found.or_else(|| equals(rule).filter(|(start, _)| !rule[..*start].trim().is_empty()))
    else {
        let (word, rest) = line.trim().split_once([':', ' ']).unwrap_or_default();
        let hint = match (word.trim(), rest.trim().split_once(char::is_whitespace)) {
            ("#define", Some((name, value))) => {
                format!("write {name} = {} under [lsystem.constants]", value.trim())
            }
            ("#ignore", _) => format!("write ignore = '{}' under [lsystem]", rest.trim_matches([':', ' '])),
            ("ω" | "w" | "START" | "axiom" | "Axiom", _) => {
                format!("write axiom = '{}' under [lsystem]", rest.trim_matches([':', ' ']))
            }
            (symbol, _) if symbol.chars().count() == 1 && line.contains(':') => {
                format!("write {symbol} -> {}", rest.trim_matches([':', ' ', '"', '\'']))
            }
            _ => "write a rule as F -> F+F".into(),
        };
        return SyntaxError::at(column, format!("this line has no arrow: {}", excerpt(&hint)));
    };
    let (head, to) = (piece(first, first + start), piece(first + end, line.len()));
    let is_second = |(start, end): &(usize, usize)| {
        dialect != Dialect::Fractint
            && (&to.text[*start..*end] != "->" || to.text[..*start].contains([',', ';']))
    };
    if let Some((start, _)) = arrow(&to.text).filter(is_second) {
        let column = to.columns + to.text[..start].chars().count() + 1;
        return SyntaxError::at(column, "this is a second arrow: put each rule on a line of its own");
    }
    let head = match last {
        _ if !head.text.trim().is_empty() => head,
        Some(last) if to.text.trim_start().starts_with('(') => last.clone(),
        // The rule for `-`, without a space.
        _ if line[first + start..first + end].chars().count() == 3 => {
            piece(first, first + start + line[first + start..].chars().next().map_or(0, char::len_utf8))
        }
        _ => {
            return SyntaxError::at(
                column,
                "a symbol must stand before the arrow, or a weight after it: -> (0.5) FF",
            );
        }
    };
    Ok(Written { head, to, weight: None })
}

/// Printed rules in which `head` has this one successor.
pub fn with_rule(rules: &str, head: &str, to: &str) -> String {
    let (mut is_same, mut new) = (false, Some(format!("{head} -> {to}\n")));
    let mut text = String::new();
    for line in rules.lines() {
        let own = &line[label(line)..];
        let own: String = own[..any_arrow(own).map_or(0, |(start, _)| start)].split_whitespace().collect();
        let is_more = is_same && own.is_empty() && (line.trim().is_empty() || any_arrow(line).is_some());
        is_same = own == head.split_whitespace().collect::<String>() || is_more;
        text += &if is_same { new.take().unwrap_or_default() } else { [line, "\n"].concat() };
    }
    text + &new.unwrap_or_default()
}
