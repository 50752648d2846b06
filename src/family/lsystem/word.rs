//! Composes words into a larger word, as a turtle would walk them. A word is what a symbol draws after a number of
//! rewrites, with its net effect on the turtle.
//!
//! Sizes are logarithms, as a curve of high order is larger than any f64. Headings are integers, as a rounding error in
//! a net turn would multiply with each order.

use glam::{DMat2, DVec2};

use crate::error::{Error, Result};
use crate::rules::plan::{Attachment, Child, Link, Recolor, Rule};

/// The rules with which a compilation starts.
const STEP_RULE: usize = 0;
const LEAVES_RULE: usize = 1;
const NOTHING: f64 = f64::NEG_INFINITY;

#[derive(Clone, Copy)]
pub struct Compass {
    units_per_degree: f64,
    /// Whether the turtle moves along its second heading only, in which case words are rotated by that heading.
    pub follows_second: bool,
    pub uses_both: bool,
}

impl Compass {
    /// Chooses units in which both a whole turn and `degrees`, even 360/7, are whole.
    pub fn for_angle(degrees: f64) -> Self {
        let is_whole = |units: &f64| (degrees * units - (degrees * units).round()).abs() < 1e-3;
        let units_per_degree = (1..=1000).map(|parts| f64::from(parts) * 1e9).find(is_whole).unwrap_or(1e12);
        Self { units_per_degree, follows_second: false, uses_both: false }
    }

    pub fn units(self, degrees: f64) -> i64 {
        self.wrap((degrees * self.units_per_degree).round() as i64)
    }

    pub fn between(self, headings: [i64; 2]) -> i64 {
        if self.uses_both { self.wrap(headings[1] - headings[0]) } else { 0 }
    }

    fn wrap(self, units: i64) -> i64 {
        units.rem_euclid((360.0 * self.units_per_degree) as i64)
    }

    fn rotation(self, units: i64) -> DMat2 {
        DMat2::from_angle((self.wrap(units) as f64 / self.units_per_degree).to_radians())
    }
}

/// The turtle's state, without its position.
#[derive(Clone, Copy, Debug, Default)]
pub struct State {
    pub headings: [i64; 2],
    pub is_swapped: bool,
    pub log_step: f64,
    pub log_width: f64,
    pub color: Recolor,
}

#[derive(Clone, Copy, Debug)]
pub struct Word {
    /// The index of the word's rule, or `None` if the word draws nothing.
    pub rule: Option<usize>,
    /// The logarithm of the word's size, in units of the turtle's first step.
    pub log_size: f64,
    /// The point at which the word leaves the turtle, over the word's size.
    exit: DVec2,
    /// The word's net change to the turtle's state.
    effect: State,
    /// The logarithm of the longest path drawn from the word's start, in units of the turtle's first step.
    log_span: f64,
    /// The length of the path to the exit, as a fraction of the longest path.
    exit_share: f64,
}

impl Word {
    const EMPTY: Self = Self {
        rule: None,
        log_size: NOTHING,
        exit: DVec2::ZERO,
        effect: State {
            headings: [0; 2],
            is_swapped: false,
            log_step: 0.0,
            log_width: 0.0,
            color: Recolor { is_absolute: false, index: 0 },
        },
        log_span: NOTHING,
        exit_share: 0.0,
    };
}

/// A word in its place in a string.
#[derive(Clone, Copy)]
struct Item {
    word: Word,
    heading: i64,
    state: State,
    is_branch: bool,
}

pub struct Writer {
    compass: Compass,
    start: State,
    pub state: State,
    items: Vec<Item>,
    /// For each open bracket: the state to restore, and where its items begin.
    brackets: Vec<(State, usize)>,
}

impl Writer {
    pub fn new(compass: Compass, state: State) -> Self {
        Self { compass, start: state, state, items: Vec::new(), brackets: Vec::new() }
    }

    pub fn turn(&mut self, heading: usize, units: i64) {
        let units = if self.state.is_swapped { -units } else { units };
        self.state.headings[heading] = self.compass.wrap(self.state.headings[heading] + units);
    }

    pub fn recolor(&mut self, change: Recolor) {
        self.state.color = self.state.color.then(change);
    }

    pub fn step(&mut self, heading: usize, draws: bool) {
        let (rule, log_span) = if draws { (Some(STEP_RULE), 0.0) } else { (None, NOTHING) };
        self.push(
            Word { rule, log_size: 0.0, exit: DVec2::Y, log_span, exit_share: 1.0, ..Word::EMPTY },
            heading,
        );
    }

    pub fn leaves(&mut self) {
        self.push(Word { rule: Some(LEAVES_RULE), log_size: 0.0, ..Word::EMPTY }, 0);
    }

    pub fn write(&mut self, word: &Word) {
        self.push(*word, self.compass.follows_second.into());
        let (state, effect) = (self.state, word.effect);
        self.state = State {
            headings: [0, 1].map(|which| self.compass.wrap(state.headings[which] + effect.headings[which])),
            is_swapped: state.is_swapped ^ effect.is_swapped,
            log_step: state.log_step + effect.log_step,
            log_width: (state.log_width + effect.log_width).clamp(-60.0, 60.0),
            color: state.color.then(effect.color),
        };
    }

    fn push(&mut self, word: Word, heading: usize) {
        if word.rule.is_some() || word.exit != DVec2::ZERO {
            self.items.push(Item {
                word,
                heading: self.state.headings[heading],
                state: self.state,
                is_branch: false,
            });
        }
    }

    pub fn open(&mut self) {
        self.brackets.push((self.state, self.items.len()));
    }

    /// Makes what a bracket holds a word of its own, so that the wind can turn it as one.
    pub fn close(&mut self, rules: &mut Vec<Rule>) -> Result<()> {
        let Some((state, first)) = self.brackets.pop() else { return Ok(()) };
        self.state = state;
        let items = self.items.split_off(first);
        if items.iter().any(|item| item.word.rule.is_some()) {
            let heading = items[0].heading;
            let word = Word { exit: DVec2::ZERO, exit_share: 0.0, ..self.join(&items, heading, rules)? };
            self.items.push(Item { word, heading, state: State::default(), is_branch: true });
        }
        Ok(())
    }

    pub fn finish(&self, rules: &mut Vec<Rule>) -> Result<Word> {
        let effect = State {
            headings: [0, 1]
                .map(|which| self.compass.wrap(self.state.headings[which] - self.start.headings[which])),
            is_swapped: self.state.is_swapped ^ self.start.is_swapped,
            ..self.state
        };
        Ok(Word { effect, ..self.join(&self.items, 0, rules)? })
    }

    /// One word of `items`, in a frame turned to `heading`.
    fn join(&self, items: &[Item], heading: i64, rules: &mut Vec<Rule>) -> Result<Word> {
        if !items.iter().all(|item| item.state.log_step + item.word.log_size < 1e12) {
            return Err(Error::new("the step grows beyond any number at this order. Lower lsystem.order"));
        }
        let largest = |of: fn(&Word) -> f64| {
            items.iter().map(|item| item.state.log_step + of(&item.word)).fold(NOTHING, f64::max)
        };
        let (log_unit, log_way) = (largest(|word| word.log_size), largest(|word| word.log_span));
        let share = |log: f64, of: f64| if log == NOTHING { 0.0 } else { (log - of).exp() };

        // The first pass measures in the largest item, the second in the whole.
        let (mut position, mut way, mut size, mut span) = (DVec2::ZERO, 0.0, 1f64, 1f64);
        let mut placed = Vec::new();
        for item in items {
            let (word, turn) = (item.word, self.compass.rotation(item.heading - heading));
            let scale = share(item.state.log_step + word.log_size, log_unit);
            let length = share(item.state.log_step + word.log_span, log_way);
            size = size.max(position.length() + scale);
            span = span.max(way + length);
            placed.extend(word.rule.map(|rule| (item, rule, position, turn, scale, way, length)));
            position += turn * word.exit * scale;
            way += length * word.exit_share;
        }
        let mut furthest = 0.0f64;
        let mut children = Vec::with_capacity(placed.len());
        for (item, rule, offset, turn, scale, start, length) in placed.into_iter().rev() {
            let end = start + length * item.word.exit_share;
            let link = Link {
                start: (start / span) as f32,
                span: (length / span) as f32,
                beyond: if item.is_branch { 0.0 } else { ((furthest - end).max(0.0) / span) as f32 },
                to_exit: (!item.is_branch).then_some(((way - end) / span) as f32),
                stride: item.word.exit.length() as f32,
                recolor: item.state.color,
            };
            furthest = furthest.max(start + length);
            let scale = scale / size;
            let girth = item.state.log_width.exp() / scale.max(1e-200);
            children.push(Child {
                girth,
                attachment: Attachment::Turtle(link),
                ..Child::mapped(rule, offset / size, turn * scale, scale)
            });
        }
        children.reverse();

        let is_plain = |item: &Item| {
            !item.is_branch
                && item.heading == heading
                && item.state.log_width == 0.0
                && item.state.color == Recolor::default()
        };
        let rule = match items {
            _ if children.is_empty() => None,
            [only] if is_plain(only) => only.word.rule,
            _ => {
                rules.push(Rule { children, ..Rule::default() });
                Some(rules.len() - 1)
            }
        };
        // A closed loop must close exactly, or its gap would grow with each order.
        let exit = if position.length() < 1e-12 * size { DVec2::ZERO } else { position / size };
        Ok(Word {
            rule,
            log_size: log_unit + size.ln(),
            exit,
            log_span: log_way + span.ln(),
            exit_share: way / span,
            ..Word::EMPTY
        })
    }
}
