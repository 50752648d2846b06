//! Arithmetic and conditions, compiled to steps for a stack.

use std::collections::BTreeMap;

use super::reader::{Reader, SyntaxError};
use crate::error::{did_you_mean, excerpt};
use crate::hash::{self, Purpose};

/// Brackets, signs and powers may nest this deep.
pub const MAX_NESTING: usize = 64;

type Unary = fn(f64) -> f64;
type Binary = fn(f64, f64) -> f64;

const FUNCTIONS: [(&str, Unary); 17] = [
    ("ln", f64::ln),
    ("trunc", f64::trunc),
    ("sign", |number| if number == 0.0 { 0.0 } else { number.signum() }),
    ("sqrt", f64::sqrt),
    ("abs", f64::abs),
    ("floor", f64::floor),
    ("ceil", f64::ceil),
    ("round", f64::round),
    ("exp", f64::exp),
    ("log", f64::ln),
    ("log10", f64::log10),
    ("sin", |degrees| sin_cos(degrees).0),
    ("cos", |degrees| sin_cos(degrees).1),
    ("tan", |degrees| sin_cos(degrees).0 / sin_cos(degrees).1),
    ("asin", |sine| sine.asin().to_degrees()),
    ("acos", |cosine| cosine.acos().to_degrees()),
    ("atan", |slope| slope.atan().to_degrees()),
];

const FUNCTIONS_OF_TWO: [(&str, Action); 6] = [
    ("min", Action::Two(f64::min)),
    ("max", Action::Two(f64::max)),
    ("pow", Action::Two(f64::powf)),
    ("atan2", Action::Two(|y, x| y.atan2(x).to_degrees())),
    ("mod", Action::Divide(|a, b| a % b)),
    ("fmod", Action::Divide(|a, b| a % b)),
];

/// What programs call a number between two others, or from 0 to 1. cpfg's `ran(x)` is from 0 to x.
const RANDOM: [&str; 4] = ["rand", "random", "uniform", "ran"];

/// With how tightly each binds. Longer spellings come first.
const OPERATORS: [(&str, u8, Action); 19] = [
    ("||", 1, Action::SkipIf(true, 0)),
    ("|", 1, Action::SkipIf(true, 0)),
    ("&&", 2, Action::SkipIf(false, 0)),
    ("&", 2, Action::SkipIf(false, 0)),
    ("==", 3, Action::Two(|a, b| (a == b).into())),
    ("=", 3, Action::Two(|a, b| (a == b).into())),
    ("!=", 3, Action::Two(|a, b| (a != b).into())),
    ("≠", 3, Action::Two(|a, b| (a != b).into())),
    ("<=", 4, Action::Two(|a, b| (a <= b).into())),
    ("≤", 4, Action::Two(|a, b| (a <= b).into())),
    (">=", 4, Action::Two(|a, b| (a >= b).into())),
    ("≥", 4, Action::Two(|a, b| (a >= b).into())),
    ("<", 4, Action::Two(|a, b| (a < b).into())),
    (">", 4, Action::Two(|a, b| (a > b).into())),
    ("+", 5, Action::Two(|a, b| a + b)),
    ("-", 5, Action::Two(|a, b| a - b)),
    ("*", 6, Action::Two(|a, b| a * b)),
    ("/", 6, Action::Divide(|a, b| a / b)),
    ("%", 6, Action::Divide(|a, b| a % b)),
];

/// Exact at right angles, so that a figure on a grid stays on it.
pub fn sin_cos(degrees: f64) -> (f64, f64) {
    let degrees = degrees % 360.0;
    let (sin, cos) = degrees.to_radians().sin_cos();
    if degrees % 90.0 == 0.0 { (sin.round() + 0.0, cos.round() + 0.0) } else { (sin, cos) }
}

#[derive(Clone, Copy, Debug)]
enum Action {
    Number(f64),
    Parameter(usize),
    One(Unary),
    Two(Binary),
    Divide(Binary),
    /// A number between two others.
    Random,
    /// Where the left side of `&` or `|` has this truth, it decides, and so many steps are left out.
    SkipIf(bool, usize),
}

/// Each step has its column.
#[derive(Clone, Debug)]
pub struct Expression(Vec<(Action, usize)>);

/// The names that an expression may use. A parameter hides a constant.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub parameters: &'a [String],
    pub constants: &'a BTreeMap<String, f64>,
}

/// Room to evaluate in.
#[derive(Default)]
pub struct Workspace {
    stack: Vec<f64>,
    /// The hash from which the next random number is drawn. `None` where a value must be constant.
    pub rng: Option<u64>,
}

impl Expression {
    pub fn read(reader: &mut Reader, scope: Scope) -> Result<Self, SyntaxError> {
        let mut parser = Parser { reader, scope, steps: Vec::new() };
        parser.chain(1, 0)?;
        Ok(Self(parser.steps))
    }

    pub fn number(number: f64) -> Self {
        Self(vec![(Action::Number(number), 0)])
    }

    /// The value of a whole text that has no parameters.
    pub fn value_of(text: &str, constants: &BTreeMap<String, f64>) -> Result<f64, SyntaxError> {
        let mut reader = Reader::new(text, 0);
        let expression = Self::read(&mut reader, Scope { parameters: &[], constants })?;
        if let Some(symbol) = reader.peek() {
            return reader.syntax_error(format!("an operator is expected here, not {symbol}"));
        }
        expression.constant()
    }

    /// The value of one that has no parameters, and draws no random number.
    pub fn constant(&self) -> Result<f64, SyntaxError> {
        self.value(&[], &mut Workspace::default())
    }

    pub fn is_random(&self) -> bool {
        self.0.iter().any(|(action, _)| matches!(action, Action::Random))
    }

    /// What it costs to evaluate.
    pub fn steps(&self) -> usize {
        self.0.len()
    }

    /// Always finite.
    #[inline]
    pub fn value(
        &self,
        parameters: &[f64],
        Workspace { stack, rng }: &mut Workspace,
    ) -> Result<f64, SyntaxError> {
        stack.clear();
        let (mut top, mut next) = (0.0, 0);
        while let Some(&(action, column)) = self.0.get(next) {
            next += 1;
            match action {
                Action::Number(number) => stack.push(std::mem::replace(&mut top, number)),
                Action::Parameter(index) => stack.push(std::mem::replace(&mut top, parameters[index])),
                Action::One(function) => top = function(top),
                Action::Divide(_) if top == 0.0 => return SyntaxError::at(column, "division by zero"),
                Action::Two(function) | Action::Divide(function) => {
                    top = function(stack.pop().unwrap_or_default(), top);
                }
                Action::Random => {
                    let Some(rng) = rng else {
                        return SyntaxError::at(
                            column,
                            "a random number can stand only in an argument or a condition",
                        );
                    };
                    *rng = hash::child(*rng, 0);
                    let low = stack.pop().unwrap_or_default();
                    top = low + (top - low) * hash::unit(*rng, Purpose::Length);
                }
                Action::SkipIf(truth, count) if (top != 0.0) == truth => next += count,
                Action::SkipIf(..) => top = stack.pop().unwrap_or_default(),
            }
            if !top.is_finite() {
                let cause = if top.is_nan() { "this has no real value" } else { "this is beyond any number" };
                return SyntaxError::at(column, cause);
            }
        }
        Ok(top)
    }
}

struct Parser<'a> {
    reader: &'a mut Reader,
    scope: Scope<'a>,
    steps: Vec<(Action, usize)>,
}

impl Parser<'_> {
    /// Terms with operators between them that bind at least so tightly.
    fn chain(&mut self, least: u8, nesting: usize) -> Result<(), SyntaxError> {
        self.term(nesting)?;
        while let Some(&(word, binding, action)) =
            OPERATORS.iter().find(|(word, ..)| self.reader.starts_with(word)).filter(|found| found.1 >= least)
        {
            let (column, before) = (self.reader.column(), self.steps.len());
            self.reader.eat(word);
            if let Action::SkipIf(truth, _) = action {
                self.steps.push((action, column));
                self.chain(binding + 1, nesting)?;
                self.steps[before].0 = Action::SkipIf(truth, self.steps.len() - before - 1);
                self.steps.push((Action::One(|value| (value != 0.0).into()), column));
            } else {
                self.chain(binding + 1, nesting)?;
                self.steps.push((action, column));
            }
        }
        Ok(())
    }

    /// A sign binds less tightly than a power, so -2^2 is -4.
    fn term(&mut self, nesting: usize) -> Result<(), SyntaxError> {
        if nesting > MAX_NESTING {
            return self.reader.syntax_error(format!("this expression nests more than {MAX_NESTING} deep"));
        }
        let signs: [(&str, Unary); 3] =
            [("-", |value| -value), ("+", |value| value), ("!", |value| (value == 0.0).into())];
        let column = self.reader.column();
        if let Some((_, function)) = signs.into_iter().find(|(sign, _)| self.reader.eat(sign)) {
            self.term(nesting + 1)?;
            self.steps.push((Action::One(function), column));
            return Ok(());
        }
        self.atom(nesting)?;
        let column = self.reader.column();
        if self.reader.eat("^") || self.reader.eat("**") {
            self.term(nesting + 1)?;
            self.steps.push((Action::Two(f64::powf), column));
        }
        Ok(())
    }

    fn atom(&mut self, nesting: usize) -> Result<(), SyntaxError> {
        let column = self.reader.column();
        if self.reader.eat("(") {
            self.chain(1, nesting + 1)?;
            return self.reader.close(column);
        }
        let name = self.reader.name();
        if !name.is_empty() && self.reader.peek() == Some('(') {
            return self.call(&name, column, nesting);
        }
        let Scope { parameters, constants } = self.scope;
        let action = if name.is_empty() {
            Action::Number(self.number()?)
        } else if let Some(index) = parameters.iter().position(|known| *known == name) {
            Action::Parameter(index)
        } else if let Some(number) = constants.get(&name) {
            Action::Number(*number)
        } else {
            let hint = did_you_mean(&name, parameters.iter().chain(constants.keys()).map(String::as_str));
            return SyntaxError::at(
                column,
                format!(
                    "unknown name \"{}\": it is neither a parameter nor a constant.{hint}",
                    excerpt(&name)
                ),
            );
        };
        self.steps.push((action, column));
        Ok(())
    }

    fn number(&mut self) -> Result<f64, SyntaxError> {
        let (start, reader) = (self.reader.position, &mut *self.reader);
        let mut digits = reader.take_while(|symbol| symbol.is_ascii_digit() || symbol == '.');
        if let Some(mark) = ["e-", "E-", "e+", "E+", "e", "E"].iter().find(|mark| reader.eat(mark)) {
            digits = digits + mark + &reader.take_while(|symbol| symbol.is_ascii_digit());
        }
        digits.parse().ok().filter(|number: &f64| number.is_finite()).map_or_else(
            || {
                reader.position = start;
                reader.syntax_error(if digits.is_empty() {
                    "a number, a name or ( is expected here".into()
                } else {
                    format!("\"{}\" is not a number", excerpt(&digits))
                })
            },
            Ok,
        )
    }

    fn call(&mut self, name: &str, column: usize, nesting: usize) -> Result<(), SyntaxError> {
        let of_one = FUNCTIONS.iter().map(|(known, function)| (*known, Action::One(*function), 1));
        let of_two = FUNCTIONS_OF_TWO.iter().map(|(known, action)| (*known, *action, 2));
        let all = of_one.chain(of_two).chain(RANDOM.map(|known| (known, Action::Random, 2)));
        let Some((_, action, wanted)) = all.clone().find(|(known, ..)| *known == name) else {
            let hint = did_you_mean(name, all.map(|(known, ..)| known));
            return SyntaxError::at(column, format!("unknown function \"{}\".{hint}", excerpt(name)));
        };
        let (opened, mut count) = (self.reader.column(), 0);
        self.reader.take();
        while self.reader.peek() != Some(')') && (count == 0 || self.reader.eat(",")) {
            self.chain(1, nesting + 1)?;
            count += 1;
        }
        self.reader.close(opened)?;
        let missing: &[f64] = match (action, count) {
            (Action::Random, 0) => &[0.0, 1.0],
            (Action::Random, 1) if name == "ran" => &[0.0],
            _ => &[],
        };
        self.steps.extend(missing.iter().map(|number| (Action::Number(*number), column)));
        if count + missing.len() != wanted {
            let wanted = if wanted == 1 { "1 argument" } else { "2 arguments" };
            return SyntaxError::at(column, format!("{name} takes {wanted}, not {count}"));
        }
        self.steps.push((action, column));
        Ok(())
    }
}
