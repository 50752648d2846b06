//! The parts of a rule, once it is read.

use super::expression::Expression;
use super::fault::Origin;

/// A module of an axiom or a successor.
#[derive(Clone, Debug)]
pub struct Letter {
    /// An index into the symbols.
    pub symbol: u32,
    pub arguments: Vec<Expression>,
    pub column: usize,
}

/// A module of a left side, with so many parameters.
#[derive(Clone, Copy, Debug)]
pub struct Pattern {
    pub symbol: u32,
    pub count: usize,
    pub column: usize,
}

#[derive(Clone, Debug)]
pub struct Head {
    pub left: Vec<Pattern>,
    pub own: Pattern,
    pub right: Vec<Pattern>,
    pub condition: Option<Expression>,
}

#[derive(Clone, Debug)]
pub struct Successor {
    pub letters: Vec<Letter>,
    pub weight: f64,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub head: Head,
    pub origin: Origin,
    /// One is chosen by weight.
    pub successors: Vec<Successor>,
}
