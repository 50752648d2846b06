//! Finds the arrow and the label of a printed rule.

use super::reader::{is_name, plain};

/// The bytes of the first arrow.
pub fn arrow(line: &str) -> Option<(usize, usize)> {
    line.char_indices().find_map(|(start, first)| {
        let mut rest = line[start..].char_indices().map(|(at, symbol)| (start + at, plain(symbol))).skip(1);
        match (plain(first), rest.next(), rest.next()) {
            ('→' | '⟶' | '⇒', ..) => Some((start, start + first.len_utf8())),
            ('-', Some((at, '>')), _) | ('-', Some((_, '-')), Some((at, '>'))) => Some((start, at + 1)),
            _ => None,
        }
    })
}

/// The bytes of the first arrow, or else of a `=>`, `::=` or `:=`.
pub fn loose_arrow(line: &str) -> Option<(usize, usize)> {
    let span = |mark: &&str| line.find(mark).map(|start| (start, start + mark.len()));
    // Other programs scale the step with `>` and `<`, as in `F=>F<F`.
    let is_arrow = |(_, end): &(usize, usize)| !line[*end..].contains('<');
    arrow(line).or_else(|| ["==>", "=>", "::=", ":="].iter().filter_map(span).find(is_arrow))
}

/// The bytes of the `=` in `F=FF`.
pub fn equals(line: &str) -> Option<(usize, usize)> {
    let (head, _) = line.split_once('=').filter(|(head, _)| !head.contains([':', '#']))?;
    Some((head.len(), head.len() + 1))
}

/// The bytes of whatever parts a left side from its successor.
pub fn any_arrow(line: &str) -> Option<(usize, usize)> {
    loose_arrow(line).or_else(|| equals(line))
}

/// The bytes of a label such as `p1 :`, which no left side looks like.
pub fn label(line: &str) -> usize {
    let is_label = |word: &str| is_name(word) && word.chars().count() > 1 && !["Fl", "Fr"].contains(&word);
    line.split_once(':').filter(|(word, _)| is_label(word.trim())).map_or(0, |(word, _)| word.len() + 1)
}
