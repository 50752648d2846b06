//! An L-system's text, read: its symbols, its axiom and its rules.

pub mod alphabet;
pub mod arrows;
mod comments;
pub mod expression;
mod fault;
mod parse;
pub mod printed;
pub mod reader;
mod rule;
pub mod source;

use std::collections::HashMap;

use super::settings::{Dialect, LSystem};
use super::turtle::{self, Command};
use alphabet::{Action, Symbol};
use comments::Comments;
pub use fault::{Fault, Origin};
use parse::Parser;
use printed::Written;
use reader::{Reader, SyntaxError};
pub use rule::{Head, Letter, Pattern, Rule, Successor};

/// A grammar in which each symbol has a fate of its own, so that the string need never be built.
#[derive(Clone, Debug, Default)]
pub struct Plain {
    pub axiom: Vec<Command>,
    /// With their weights.
    pub rules: Vec<(char, Vec<Command>, f64)>,
}

/// A parsed L-system. In the Fractint dialect, it has only `plain`.
#[derive(Clone, Debug, Default)]
pub struct Grammar {
    pub symbols: Vec<Symbol>,
    pub axiom: Vec<Letter>,
    pub rules: Vec<Rule>,
    /// Nothing else would draw, so the capitals do.
    pub draws_capitals: bool,
    /// `None` if the string must be rewritten.
    pub plain: Option<Plain>,
}

impl Grammar {
    /// Whether any turn has no argument of its own, and so takes `lsystem.angle`.
    pub fn uses_angle(&self) -> bool {
        let turns = |letter: &Letter| {
            matches!(
                self.symbols[letter.symbol as usize].action,
                Action::Turn(_) | Action::Pitch(_) | Action::Roll(_)
            )
        };
        self.plain.is_some() || self.letters().any(|(letter, _)| turns(letter) && letter.arguments.is_empty())
    }

    /// Whether the seed has a say in what it becomes.
    pub fn is_random(&self) -> bool {
        let conditions = self.rules.iter().filter_map(|rule| rule.head.condition.as_ref());
        self.rules.iter().any(|rule| rule.successors.len() > 1)
            || self
                .letters()
                .flat_map(|(letter, _)| &letter.arguments)
                .chain(conditions)
                .any(expression::Expression::is_random)
    }

    pub fn read(lsystem: &LSystem) -> Result<Self, Fault> {
        let comments = Comments::new(lsystem);
        let (axiom, written) =
            (comments.blank(&lsystem.axiom), lsystem.rules.written(lsystem.dialect, &comments)?);
        if lsystem.dialect == Dialect::Fractint {
            return Ok(Self { plain: Some(fractint(&axiom, &written)?), ..Self::default() });
        }
        let is_lsys = lsystem.dialect == Dialect::Lsys;
        let heads = || written.iter().map(|rule| rule.head.text.split(':').next().unwrap_or_default().trim());
        let mut parser = Parser {
            constants: &lsystem.constants,
            has_edges: is_lsys || heads().any(|head| head.contains("Fl") || head.contains("Fr")),
            has_surfaces: is_lsys,
            has_arguments: !heads().any(|head| ["(", ")"].contains(&head)),
            signs: Vec::new(),
            numbers: HashMap::new(),
        };
        let axiom = parser.letters(&mut Reader::new(&axiom, 0), &[]);
        let mut grammar = Self {
            axiom: axiom.map_err(|syntax_error| Fault { origin: Origin::Axiom, syntax_error })?,
            ..Self::default()
        };
        let mut weighted = HashMap::<String, usize>::new();
        for rule in &written {
            let origin = rule.head.origin.clone();
            let (head, names) = parser
                .head(&rule.head)
                .map_err(|syntax_error| Fault { origin: origin.clone(), syntax_error })?;
            let mut reader = Reader::new(&rule.to.text, rule.to.columns);
            let fault = |syntax_error| Fault { origin: rule.to.origin.clone(), syntax_error };
            let weight = parser.weight(&mut reader).map_err(fault)?.or(rule.weight);
            let mut letters = parser.letters(&mut reader, &names).map_err(fault)?;
            if rule.to.text.trim() == "ε" && heads().all(|head| head != "ε") {
                letters.clear();
            }
            let new = grammar.rules.len();
            let index = weight
                .map_or(new, |_| *weighted.entry(rule.head.text.split_whitespace().collect()).or_insert(new));
            grammar.rules.extend((index == new).then(|| Rule { head, origin, successors: Vec::new() }));
            let successor =
                Successor { letters, weight: weight.unwrap_or(1.0), origin: rule.to.origin.clone() };
            grammar.rules[index].successors.push(successor);
        }
        grammar.define(&parser.signs, lsystem);
        grammar.plain = grammar.simplified(lsystem);
        Ok(grammar)
    }

    /// Every module that is written, with where.
    pub fn letters(&self) -> impl Iterator<Item = (&Letter, &Origin)> {
        let successors = self.rules.iter().flat_map(|rule| &rule.successors);
        let inner = successors.flat_map(|to| to.letters.iter().map(|letter| (letter, &to.origin)));
        self.axiom.iter().map(|letter| (letter, &Origin::Axiom)).chain(inner)
    }

    /// Whether the axiom leads to a symbol for whose action `holds`.
    pub fn does(&self, holds: impl Fn(Action) -> bool) -> bool {
        self.symbols.iter().any(|symbol| symbol.is_reached && holds(symbol.action))
    }

    pub fn leaves_the_plane(&self) -> bool {
        self.does(|action| matches!(action, Action::Pitch(_) | Action::Roll(_) | Action::Level))
    }

    fn define(&mut self, signs: &[char], lsystem: &LSystem) {
        let mut own = vec![Vec::new(); signs.len()];
        self.rules.iter().for_each(|rule| own[rule.head.own.symbol as usize].push(rule));
        let is_variable = |index: usize| own[index].iter().any(|rule| rule.head.own.count == 0);
        let is_free = |wanted: char| {
            let index = signs.iter().position(|sign| *sign == wanted);
            index.is_some_and(|index| {
                alphabet::action(wanted, lsystem, is_variable(index), true) != Action::None
            })
        };
        let has_polygons = is_free('{') && is_free('}');
        let ignored: Vec<char> = lsystem.ignore.chars().map(reader::plain).collect();
        let symbol = |(index, sign): (usize, &char)| Symbol {
            sign: *sign,
            action: alphabet::action(*sign, lsystem, is_variable(index), has_polygons),
            is_ignored: ignored.contains(sign)
                || (*sign >= alphabet::LEFT_EDGE && lsystem.ignore.contains(&alphabet::spelled(*sign))),
            is_reached: false,
            is_matched: !own[index].is_empty(),
        };
        let mut symbols: Vec<Symbol> = signs.iter().enumerate().map(symbol).collect();
        for pattern in self.rules.iter().flat_map(|rule| rule.head.left.iter().chain(&rule.head.right)) {
            symbols[pattern.symbol as usize].is_matched = true;
        }
        let mut open: Vec<&Letter> = self.axiom.iter().collect();
        while let Some(letter) = open.pop() {
            let symbol = &mut symbols[letter.symbol as usize];
            if symbol.sign == 't' && letter.arguments.len() == 4 && !symbol.is_matched {
                symbol.action = Action::Tropism;
            }
            if !std::mem::replace(&mut symbol.is_reached, true) {
                open.extend(
                    own[letter.symbol as usize]
                        .iter()
                        .flat_map(|rule| &rule.successors)
                        .flat_map(|to| &to.letters),
                );
            }
        }
        self.symbols = symbols;
        let shows = |action| {
            matches!(
                action,
                Action::Draw
                    | Action::Internode
                    | Action::Fill
                    | Action::Surface
                    | Action::Bud
                    | Action::Flower
            )
        };
        let is_capital = |symbol: &Symbol| {
            symbol.sign.is_uppercase() && symbol.action == Action::None && symbol.is_reached
        };
        // Leaves on no wood are a figure too, where the turtle moves between them.
        let scatters =
            self.does(|action| action == Action::Leaf) && self.does(|action| action == Action::Move);
        self.draws_capitals =
            lsystem.draw == "F" && !self.does(shows) && !scatters && self.symbols.iter().any(is_capital);
        for symbol in &mut self.symbols {
            if self.draws_capitals && (is_capital(symbol) || (symbol.sign == 'L' && symbol.is_matched)) {
                symbol.action = Action::Draw;
            }
        }
    }

    fn simplified(&self, lsystem: &LSystem) -> Option<Plain> {
        let is_new = |action| {
            matches!(action, Action::Cut | Action::Begin | Action::Surface | Action::Bud | Action::Flower)
        };
        let is_forced = [lsystem.gravity, lsystem.angle_jitter, lsystem.length_jitter] != [0.0; 3]
            || lsystem.tropism != [0.0; 3];
        if is_forced || lsystem.volume || self.leaves_the_plane() || self.does(is_new) {
            return None;
        }
        let command =
            |letter: &Letter| match (self.symbols[letter.symbol as usize].sign, &letter.arguments[..]) {
                ('[', _) => Some(Command::Save),
                (']', _) => Some(Command::Restore),
                ('@', [factor]) => factor.constant().ok().filter(|factor| *factor > 0.0).map(Command::Scale),
                (sign, arguments) => arguments.is_empty().then_some(Command::Symbol(sign)),
            };
        let commands = |letters: &[Letter]| letters.iter().map(command).collect::<Option<Vec<_>>>();
        let (mut rules, mut is_ruled) = (Vec::new(), vec![false; self.symbols.len()]);
        for Rule { head, successors, .. } in &self.rules {
            if head.own.count + head.left.len() + head.right.len() > 0 || head.condition.is_some() {
                return None;
            }
            if !std::mem::replace(&mut is_ruled[head.own.symbol as usize], true) {
                for to in successors {
                    rules.push((
                        self.symbols[head.own.symbol as usize].sign,
                        commands(&to.letters)?,
                        to.weight,
                    ));
                }
            }
        }
        Some(Plain { axiom: commands(&self.axiom)?, rules })
    }
}

fn fractint(axiom: &str, written: &[Written]) -> Result<Plain, Fault> {
    let axiom = turtle::read(Reader::new(&axiom.to_ascii_lowercase(), 0));
    let mut plain = Plain {
        axiom: axiom.map_err(|syntax_error| Fault { origin: Origin::Axiom, syntax_error })?,
        rules: Vec::new(),
    };
    for Written { head, to, weight } in written {
        let mut reader = Reader::new(&head.text.to_ascii_lowercase(), head.columns);
        let column = reader.column();
        let symbol = match (reader.take(), reader.peek()) {
            (Some(symbol), None) if turtle::can_rewrite(symbol) => Ok(symbol),
            (Some(symbol), None) => {
                SyntaxError::at(column, format!("\"{symbol}\" steers the turtle and cannot have a rule"))
            }
            _ => SyntaxError::at(
                column,
                "a rule rewrites one symbol. Parameters and context need dialect = \"book\"",
            ),
        };
        let symbol = symbol.map_err(|syntax_error| Fault { origin: head.origin.clone(), syntax_error })?;
        let printed =
            to.text.trim_start().strip_prefix('(').filter(|_| matches!(to.origin, Origin::Line(..)));
        let printed = printed.and_then(|rest| {
            rest.split_once(')')?.0.trim().parse().ok().filter(|weight| (0.0..=1e9).contains(weight))
        });
        let mut reader = Reader::new(&to.text.to_ascii_lowercase(), to.columns);
        if printed.is_some() {
            reader.take_while(|symbol| symbol != ')');
            reader.take();
        }
        let commands =
            turtle::read(reader).map_err(|syntax_error| Fault { origin: to.origin.clone(), syntax_error })?;
        plain.rules.push((symbol, commands, printed.or(*weight).unwrap_or(1.0)));
    }
    Ok(plain)
}

impl LSystem {
    /// Whether it leaves the plane, or is told to.
    pub fn is_spatial(&self) -> bool {
        // Most grammars can be told without being read.
        let may_roll = |text: &str| text.contains(['&', '^', '∧', '\\', '/', '$']);
        self.dialect != Dialect::Fractint
            && (self.volume
                || self.tropism[2] != 0.0
                || ((may_roll(&self.axiom) || self.rules.any(may_roll))
                    && Grammar::read(self).is_ok_and(|grammar| grammar.leaves_the_plane())))
    }
}
