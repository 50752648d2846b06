//! Reads left sides and strings of modules.

use std::collections::{BTreeMap, HashMap};

use super::alphabet::{LEFT_EDGE, RIGHT_EDGE};
use super::expression::{Expression, Scope};
use super::printed::Piece;
use super::reader::{Reader, SyntaxError};
use super::rule::{Head, Letter, Pattern};
use crate::scene::turtle::{self, MAX_NESTING};

const MAX_ARGUMENTS: usize = 64;
const MAX_CONTEXT: usize = 64;

pub struct Parser<'a> {
    pub constants: &'a BTreeMap<String, f64>,
    /// `Fl` and `Fr` are modules.
    pub has_edges: bool,
    /// `~Name` is one module.
    pub has_surfaces: bool,
    /// Otherwise `(` and `)` are variables.
    pub has_arguments: bool,
    /// By their numbers.
    pub signs: Vec<char>,
    pub numbers: HashMap<char, u32>,
}

impl Parser<'_> {
    fn symbol(&mut self, reader: &mut Reader) -> Option<u32> {
        let sign = match reader.take()? {
            'F' if self.has_edges && reader.eat("l") => LEFT_EDGE,
            'F' if self.has_edges && reader.eat("r") => RIGHT_EDGE,
            '~' if self.has_surfaces => {
                reader.take();
                reader.take_while(|symbol| symbol.is_lowercase() || symbol.is_ascii_digit() || symbol == '_');
                '~'
            }
            sign => sign,
        };
        Some(*self.numbers.entry(sign).or_insert_with(|| {
            self.signs.push(sign);
            self.signs.len() as u32 - 1
        }))
    }

    /// What `item` reads between brackets and commas, if a bracket comes next.
    fn list<T>(
        &self,
        reader: &mut Reader,
        mut item: impl FnMut(&mut Reader) -> Result<T, SyntaxError>,
    ) -> Result<Vec<T>, SyntaxError> {
        let (opened, mut items) = (reader.column(), Vec::new());
        if !self.has_arguments || !reader.eat("(") {
            return Ok(items);
        }
        while reader.peek().is_some_and(|next| next != ')') && (items.is_empty() || reader.eat(",")) {
            if items.len() == MAX_ARGUMENTS {
                return reader.syntax_error(format!("a module may have {MAX_ARGUMENTS} arguments"));
            }
            items.push(item(reader)?);
        }
        reader.close(opened).map(|()| items)
    }

    pub fn letters(
        &mut self,
        reader: &mut Reader,
        parameters: &[String],
    ) -> Result<Vec<Letter>, SyntaxError> {
        let scope = Scope { parameters, constants: self.constants };
        let (mut letters, mut open) = (Vec::new(), Vec::new());
        loop {
            let column = reader.column();
            let Some(symbol) = self.symbol(reader) else { break };
            let sign = self.signs[symbol as usize];
            match sign {
                '[' if open.len() == MAX_NESTING => {
                    return SyntaxError::at(column, format!("brackets nest more than {MAX_NESTING} deep"));
                }
                '[' => open.push(column),
                ']' if open.pop().is_none() => return SyntaxError::at(column, "this ] has no ["),
                '(' if self.has_arguments => {
                    return SyntaxError::at(column, "this ( follows no symbol, as in F(2)");
                }
                ')' if self.has_arguments => return SyntaxError::at(column, "this ) has no ("),
                _ => {}
            }
            let arguments = match sign {
                '[' | ']' => Vec::new(),
                '@' if reader.peek() != Some('(') => match turtle::factor(reader) {
                    factor if !factor.is_finite() => {
                        return SyntaxError::at(column, "@ makes the step infinite");
                    }
                    0.0 => return SyntaxError::at(column, "@ needs a number above 0, as in @0.7"),
                    factor => vec![Expression::number(factor)],
                },
                _ => self.list(reader, |reader| Expression::read(reader, scope))?,
            };
            letters.push(Letter { symbol, arguments, column });
        }
        open.last().map_or(Ok(letters), |column| SyntaxError::at(*column, "this [ is never closed"))
    }

    /// Modules up to one of `ends`. The first may be one of those itself.
    fn patterns(
        &mut self,
        reader: &mut Reader,
        names: &mut Vec<String>,
        ends: &str,
    ) -> Result<Vec<Pattern>, SyntaxError> {
        let mut patterns = Vec::new();
        while patterns.is_empty() || reader.peek().is_some_and(|next| !ends.contains(next)) {
            let column = reader.column();
            let Some(symbol) = self.symbol(reader) else {
                return reader.syntax_error("a symbol is expected here");
            };
            if patterns.len() == MAX_CONTEXT {
                return SyntaxError::at(column, format!("a context may have {MAX_CONTEXT} modules"));
            }
            let own = self.list(reader, |reader| match (reader.column(), reader.name()) {
                (column, name) if name.is_empty() => SyntaxError::at(
                    column,
                    "a name is expected here. A value goes in a condition, as in A(t) : t = 0 -> F, and a weight \
                     after the arrow, as in F -> (0.5) FF",
                ),
                (column, name) if names.contains(&name) => SyntaxError::at(column, format!("{name} is named twice")),
                (_, name) => {
                    names.push(name);
                    Ok(())
                }
            })?;
            patterns.push(Pattern { symbol, count: own.len(), column });
        }
        Ok(patterns)
    }

    /// With the names of its parameters: those on the left, its own, and those on the right.
    pub fn head(&mut self, piece: &Piece) -> Result<(Head, Vec<String>), SyntaxError> {
        let (mut reader, mut names) = (Reader::new(&piece.text, piece.columns), Vec::new());
        let mut own = self.patterns(&mut reader, &mut names, "<>:")?;
        let (mut left, mut right) = (Vec::new(), Vec::new());
        if reader.eat("<") {
            left = std::mem::replace(&mut own, self.patterns(&mut reader, &mut names, ">:")?);
        }
        if reader.eat(">") {
            right = self.patterns(&mut reader, &mut names, ":")?;
        }
        let sign = |pattern: &Pattern| self.signs[pattern.symbol as usize];
        for context in [&mut left, &mut right] {
            context.truncate(if context.len() == 1 && sign(&context[0]) == '*' { 0 } else { MAX_CONTEXT });
        }
        if let Some(second) = own.get(1) {
            return SyntaxError::at(
                second.column,
                "a rule rewrites one symbol. Its neighbours are context, as in A < B > C",
            );
        }
        if "[]@".contains(sign(&own[0])) {
            return SyntaxError::at(
                own[0].column,
                format!("\"{}\" steers the turtle and cannot have a rule", sign(&own[0])),
            );
        }
        if let Some(bracket) = left.iter().find(|pattern| "[]".contains(sign(pattern))) {
            return SyntaxError::at(
                bracket.column,
                "a left context lies toward the root, and has no brackets",
            );
        }
        let mut condition = None;
        if reader.eat(":") && !reader.eat("*") && reader.peek().is_some() {
            condition =
                Some(Expression::read(&mut reader, Scope { parameters: &names, constants: self.constants })?);
        }
        if let Some(symbol) = reader.peek() {
            return reader.syntax_error(format!("an operator or the arrow is expected here, not {symbol}"));
        }
        Ok((Head { left, own: own[0], right, condition }, names))
    }

    /// The weight in brackets with which a successor may start.
    pub fn weight(&self, reader: &mut Reader) -> Result<Option<f64>, SyntaxError> {
        let (scope, column) = (Scope { parameters: &[], constants: self.constants }, reader.column());
        match &self.list(reader, |reader| Expression::read(reader, scope))?[..] {
            [] => Ok(None),
            [weight] if weight.constant()? >= 0.0 => weight.constant().map(Some),
            _ => SyntaxError::at(column, "a weight is one number, from 0 up"),
        }
    }
}
