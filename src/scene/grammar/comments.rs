//! Finds the comments in rules that were pasted from elsewhere.
//!
//! `//` is also two rolls of the turtle, and `#` and `;` are symbols in other programs. So what follows them is a
//! comment only if it reads as words: letters that mean nothing in this grammar.

use std::collections::HashSet;

use super::arrows::{any_arrow, label};
use super::source::Rules;
use crate::scene::settings::LSystem;

/// Letters that the turtle knows without being told.
const TURTLE_LETTERS: &str = "FfGLlr";

pub struct Comments {
    /// The letters that draw, move or stand on a left side.
    known: HashSet<char>,
}

impl Comments {
    pub fn new(lsystem: &LSystem) -> Self {
        let heads: Vec<&str> = match &lsystem.rules {
            Rules::Table(productions) => productions.iter().map(|rule| rule.head.as_str()).collect(),
            Rules::Printed(text) => {
                text.lines().filter(|line| !is_all_comment(line)).filter_map(head).collect()
            }
        };
        let named = [TURTLE_LETTERS, &lsystem.draw, &lsystem.r#move, &lsystem.leaf, &lsystem.ignore];
        let symbols = heads.iter().map(|head| head.split(':').next().unwrap_or_default()).chain(named);
        Self { known: symbols.flat_map(outside_parentheses).collect() }
    }

    /// `text` with a space for each character of a comment, so that lines and columns stay as they are.
    pub fn blank(&self, text: &str) -> String {
        let text = blank_blocks(text);
        let code = |line: &'_ str| line[..self.start(line).unwrap_or(line.len())].to_owned();
        text.split('\n').map(code).collect::<Vec<_>>().join("\n")
    }

    /// Like [`Self::blank`], for printed rules. There a rule can be commented out too.
    pub fn blank_lines(&self, text: &str) -> String {
        let text = self.blank(text);
        text.split('\n')
            .map(|line| if is_all_comment(line) { "" } else { line })
            .collect::<Vec<_>>()
            .join("\n")
    }

    /// The byte at which the comment that ends a line starts.
    fn start(&self, line: &str) -> Option<usize> {
        if is_directive(line) {
            return None;
        }
        let markers = markers(line);
        let ends = markers.iter().skip(1).copied().chain([line.len()]);
        markers
            .iter()
            .copied()
            .zip(ends)
            .find(|(start, end)| self.is_prose(&line[*start..*end]))
            .map(|found| found.0)
    }

    fn is_prose(&self, text: &str) -> bool {
        let bare: String = outside_parentheses(text).collect();
        // `~Name` is a surface.
        let words = bare.split(|symbol: char| !symbol.is_alphabetic() && symbol != '~');
        let words = words.filter(|word| word.chars().count() >= 3 && !word.contains('~'));
        let idle: HashSet<char> =
            words.flat_map(str::chars).filter(|letter| !self.known.contains(letter)).collect();
        idle.len() >= 2
    }
}

fn head(line: &str) -> Option<&str> {
    let rule = &line[label(line)..];
    any_arrow(rule).map(|(start, _)| &rule[..start])
}

fn outside_parentheses(text: &str) -> impl Iterator<Item = char> {
    let mut depth = 0u32;
    text.chars().map(move |symbol| {
        depth = (depth + u32::from(symbol == '(')).saturating_sub(u32::from(symbol == ')'));
        if depth > 0 { ' ' } else { symbol }
    })
}

/// The bytes at which a `//`, `#` or `;` starts that has a space on one side.
fn markers(line: &str) -> Vec<usize> {
    let is_marker = |(start, symbol): &(usize, char)| {
        let (before, rest) = line.split_at(*start);
        let is_first = match symbol {
            '/' => rest.starts_with("//") && !before.ends_with('/'),
            '#' | ';' => !before.ends_with(*symbol),
            _ => false,
        };
        is_first
            && (before.chars().next_back().is_none_or(char::is_whitespace)
                || rest.trim_start_matches(*symbol).starts_with(char::is_whitespace))
    };
    line.char_indices().filter(is_marker).map(|(start, _)| start).collect()
}

/// These get advice of their own.
fn is_directive(line: &str) -> bool {
    ["#define", "#ignore"].iter().any(|word| line.trim_start().starts_with(word))
}

/// Whether it starts with a marker, and is not the rule for that symbol.
fn is_all_comment(line: &str) -> bool {
    let rest = match line.trim_start() {
        slashes if slashes.starts_with("//") => &slashes[2..],
        other => {
            return other
                .strip_prefix(['#', ';'])
                .is_some_and(|rest| !is_directive(line) && !continues_head(rest));
        }
    };
    !rest.trim_start().starts_with('<')
}

fn continues_head(rest: &str) -> bool {
    let rest = rest.trim_start();
    rest.starts_with(['<', '>', '(', ':']) || any_arrow(rest).is_some_and(|(start, _)| start == 0)
}

/// Blanks each `/* */`, which may span lines.
fn blank_blocks(mut text: &str) -> String {
    let mut blanked = String::with_capacity(text.len());
    while let Some((code, length)) =
        text.split_once("/*").and_then(|(code, rest)| Some((code, rest.find("*/")? + "/**/".len())))
    {
        blanked += code;
        blanked.extend(
            text[code.len()..][..length].chars().map(|symbol| if symbol == '\n' { symbol } else { ' ' }),
        );
        text = &text[code.len() + length..];
    }
    blanked + text
}
