//! Compiles a plain grammar by memoisation, to one rule for each symbol and order. The rewritten string is never built.
//!
//! What a symbol becomes after a number of rewrites is a [`Word`]: a rule, and its net effect on the turtle. A word is
//! made once from the words one order below it.

use std::collections::HashMap;

use glam::DVec2;

use super::vga;
use super::word::{Compass, State, Word, Writer};
use crate::error::{Error, Result};
use crate::hash::{self, Purpose};
use crate::rules::plan::{Attachment, Body, Child, Link, Plan, Primitive, Recolor, Rule, Steps};
use crate::rules::recipe::Recipe;
use crate::scene::grammar::Plain;
use crate::scene::grammar::alphabet::{Action, Symbol};
use crate::scene::settings::{Dialect, LSystem};
use crate::scene::turtle::Command;

/// The most symbols that are read to make all the words.
const MAX_WORK: usize = 1_500_000;
/// With random rules, a symbol has at most this many different expansions at each order.
const MAX_VARIANTS: usize = 64;

/// The key by which words are memoised: all on which a word depends.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    symbol: char,
    order: u32,
    is_swapped: bool,
    /// The angle from the turtle's first heading to its second, if it moves along both.
    between: i64,
    variant: u64,
}

struct Grammar {
    dialect: Dialect,
    axiom: Vec<Command>,
    /// The choices for each symbol, with their weights.
    choices: HashMap<char, Vec<(Vec<Command>, f64)>>,
    actions: HashMap<char, Action>,
    compass: Compass,
    turn: i64,
    about_turn: i64,
    log_width_ratio: f64,
    variants: u64,
}

/// A string that is being read.
struct Reading<'a> {
    key: Key,
    hash: u64,
    commands: &'a [Command],
    position: usize,
    writer: Writer,
}

pub fn compile(
    lsystem: &LSystem,
    plain: Plain,
    symbols: &[Symbol],
    seed: u64,
    recipe: &Recipe,
) -> Result<Plan> {
    let grammar = Grammar::new(lsystem, plain, symbols);
    let foliage = recipe.foliage();
    let leaves = foliage.iter().map(|_| Primitive::Leaves { length: 0.0 }).collect();
    let mut rules =
        Vec::from([vec![Primitive::Step], leaves].map(|primitives| Rule { primitives, ..Rule::default() }));
    let whole = grammar.expand(lsystem.order, seed, &mut rules, foliage.is_some())?;

    let is_fractint = grammar.dialect == Dialect::Fractint;
    let recolor = Recolor { is_absolute: true, index: if is_fractint { 15 } else { 0 } };
    let link = Link { span: 1.0, to_exit: Some(0.0), stride: 1.0, recolor, ..Link::default() };
    let heading = lsystem.heading - 90.0;
    let first = |rule| Child {
        attachment: Attachment::Turtle(link),
        ..Child::turned(rule, DVec2::ZERO, heading, 1.0)
    };
    rules.push(Rule { children: whole.rule.into_iter().map(first).collect(), ..Rule::default() });
    // Words were made children first; a plan has them parents first.
    rules.reverse();
    let last = rules.len() as u32 - 1;
    rules.iter_mut().flat_map(|rule| &mut rule.children).for_each(|child| child.rule = last - child.rule);
    if grammar.commands().any(|command| command == Command::Save) {
        mark_supple(&mut rules);
    }

    let is_colored =
        grammar.commands().any(|command| matches!(command, Command::SetColor(_) | Command::AddColor(_)));

    let root_size = if whole.rule.is_some() { whole.log_size.exp().clamp(1e-100, 1e100) } else { 1.0 };
    let body = Body::Steps(Steps {
        girth: lsystem.thickness,
        taper: lsystem.taper,
        pen_px: recipe.pen_px.or((lsystem.thickness == 0.0).then_some(1.0)),
        palette: if lsystem.colors.is_empty() && is_colored {
            vga::palette()
        } else {
            lsystem.colors.clone()
        },
        foliage,
        trace: None,
    });
    Ok(Plan { rules, depth: lsystem.order, root_size, gradient: recipe.gradient(), body })
}

/// Lets the wind bend the few largest rules. Bending is paid for on every frame, so it stops at
/// rules that are small, deeply nested or much used.
fn mark_supple(rules: &mut [Rule]) {
    #[derive(Clone, Copy)]
    struct Use {
        scale: f64,
        nesting: u32,
        count: f64,
        is_free: bool,
    }
    let mut uses = vec![Use { scale: 0.0, nesting: 0, count: 0.0, is_free: true }; rules.len()];
    uses[0] = Use { scale: 1.0, count: 1.0, ..uses[0] };
    for (index, rule) in rules.iter_mut().enumerate() {
        let own = uses[index];
        rule.is_flexible = own.is_free
            && own.scale > 0.1
            && own.nesting < 24
            && (1.0..400.0).contains(&(own.count * rule.children.len() as f64));
        for child in rule.children.iter().filter(|_| own.count > 0.0) {
            let inner = &mut uses[child.rule as usize];
            inner.scale = inner.scale.max(own.scale * child.scale);
            inner.nesting = inner.nesting.max(own.nesting + 1);
            inner.count += own.count;
            inner.is_free &= rule.is_flexible;
        }
    }
}

impl Grammar {
    fn new(lsystem: &LSystem, plain: Plain, symbols: &[Symbol]) -> Self {
        let dialect = lsystem.dialect;
        let mut choices = HashMap::<char, Vec<_>>::new();
        for (symbol, commands, weight) in plain.rules {
            choices.entry(symbol).or_default().push((commands, weight));
        }
        let degrees = lsystem.angle;
        let compass = Compass::for_angle(degrees);
        let half_turn = match dialect {
            Dialect::Fractint if degrees.abs() > 1e-6 => -(180.0 / degrees + 1e-9).floor() * degrees,
            _ => 180.0,
        };
        let work = choices.values().flatten().map(|choice| choice.0.len()).sum::<usize>();
        let affordable = 200_000 / (work * lsystem.order as usize).max(1);
        let is_random = choices.values().any(|choices| choices.len() > 1);
        let mut grammar = Self {
            dialect,
            axiom: plain.axiom,
            choices,
            actions: symbols.iter().map(|symbol| (symbol.sign, symbol.action)).collect(),
            turn: compass.units(degrees),
            about_turn: compass.units(half_turn),
            compass,
            log_width_ratio: lsystem.width_ratio.ln(),
            variants: if is_random { affordable.clamp(2, MAX_VARIANTS) as u64 } else { 1 },
        };
        let uses = |symbols: [char; 2]| {
            grammar.commands().any(|command| symbols.map(Command::Symbol).contains(&command))
        };
        let (uses_first, uses_second) = (uses(['f', 'g']), dialect == Dialect::Fractint && uses(['d', 'm']));
        grammar.compass.follows_second = uses_second && !uses_first;
        grammar.compass.uses_both = uses_second && uses_first;
        grammar
    }

    fn commands(&self) -> impl Iterator<Item = Command> + '_ {
        self.axiom.iter().chain(self.choices.values().flatten().flat_map(|choice| &choice.0)).copied()
    }

    /// The word of the whole axiom. An explicit stack keeps order 100,000 off the call stack.
    fn expand(&self, order: u32, seed: u64, rules: &mut Vec<Rule>, has_leaves: bool) -> Result<Word> {
        let key = Key { symbol: ' ', order: order + 1, is_swapped: false, between: 0, variant: 0 };
        let mut stack = Vec::new();
        let mut reading = self.begin(key, hash::child(seed, 0), &self.axiom);
        let mut words = HashMap::<Key, Word>::new();
        for _ in 0..MAX_WORK {
            let Some(command) = reading.commands.get(reading.position) else {
                let word = reading.writer.finish(rules)?;
                let Some(outer) = stack.pop() else { return Ok(word) };
                words.insert(reading.key, word);
                reading = outer;
                continue;
            };
            match *command {
                Command::Symbol(symbol) if reading.key.order > 1 && self.choices.contains_key(&symbol) => {
                    let state = reading.writer.state;
                    let key = Key {
                        symbol,
                        order: reading.key.order - 1,
                        is_swapped: state.is_swapped,
                        between: self.compass.between(state.headings),
                        variant: hash::child(reading.hash, reading.position as u64) % self.variants,
                    };
                    let Some(word) = words.get(&key) else {
                        let hash = [symbol.into(), key.order.into(), key.variant]
                            .into_iter()
                            .fold(seed, hash::child);
                        stack.push(std::mem::replace(
                            &mut reading,
                            self.begin(key, hash, self.choose(symbol, hash)),
                        ));
                        continue;
                    };
                    reading.writer.write(word);
                }
                Command::Symbol(symbol) => self.act(symbol, &mut reading.writer, has_leaves),
                Command::Veer(degrees) => reading.writer.turn(1, self.compass.units(degrees)),
                Command::Scale(factor) => reading.writer.state.log_step += factor.ln(),
                Command::SetColor(index) => reading.writer.recolor(Recolor { is_absolute: true, index }),
                Command::AddColor(index) => reading.writer.recolor(Recolor { is_absolute: false, index }),
                Command::Save => reading.writer.open(),
                Command::Restore => reading.writer.close(rules)?,
            }
            reading.position += 1;
        }
        Err(Error::new(format!(
            "this system has too many different parts at order {order}: more than {MAX_WORK} symbols would \
             have to be read. Lower lsystem.order"
        )))
    }

    fn begin<'a>(&self, key: Key, hash: u64, commands: &'a [Command]) -> Reading<'a> {
        let state = State { headings: [0, key.between], is_swapped: key.is_swapped, ..State::default() };
        Reading { key, hash, commands, position: 0, writer: Writer::new(self.compass, state) }
    }

    fn choose(&self, symbol: char, hash: u64) -> &[Command] {
        let choices = &self.choices[&symbol];
        let mut draw =
            hash::unit(hash, Purpose::LodRank) * choices.iter().map(|choice| choice.1).sum::<f64>();
        let chosen = choices.iter().find(|choice| {
            draw -= choice.1;
            draw < 0.0
        });
        chosen.or(choices.last()).map_or(&[], |choice| &choice.0)
    }

    /// What a symbol does when it is not rewritten.
    fn act(&self, symbol: char, writer: &mut Writer, has_leaves: bool) {
        match (self.dialect, symbol) {
            (_, '+') => writer.turn(0, self.turn),
            (_, '-') => writer.turn(0, -self.turn),
            (_, '|') => {
                writer.turn(0, if writer.state.is_swapped { -self.about_turn } else { self.about_turn });
            }
            (Dialect::Fractint, 'f' | 'g') => writer.step(0, symbol == 'f'),
            (Dialect::Fractint, 'd' | 'm') => writer.step(1, symbol == 'd'),
            (Dialect::Fractint, '!') => writer.state.is_swapped ^= true,
            _ => match self.actions.get(&symbol) {
                Some(Action::Draw | Action::Internode) => writer.step(0, true),
                Some(Action::Move | Action::Glide) => writer.step(0, false),
                Some(Action::Width) => writer.state.log_width += self.log_width_ratio,
                Some(Action::Color) => writer.recolor(Recolor { is_absolute: false, index: 1 }),
                Some(Action::Leaf) if has_leaves => writer.leaves(),
                _ => {}
            },
        }
    }
}
