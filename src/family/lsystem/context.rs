//! Matches the contexts of context-sensitive rules. Each module's neighbours along its axis are found for the whole
//! string in linear time.

use super::modules::Modules;
use crate::scene::grammar::alphabet::{Action, Symbol};
use crate::scene::grammar::{Grammar, Head, Pattern};

const NONE: u32 = u32::MAX;

pub struct Neighbours<'a> {
    symbols: &'a [Symbol],
    /// For each module, the nearest module toward the root.
    left: Vec<u32>,
    /// From each index on: `along` has the first module of the same axis, `next` the first module or bracket, and `end`
    /// the `]` that ends the branch. The last two are found only for contexts that have brackets.
    along: Vec<u32>,
    next: Vec<u32>,
    end: Vec<u32>,
    has_brackets: bool,
}

impl<'a> Neighbours<'a> {
    /// Empty tables for `grammar`, or `None` if none of its rules has a context.
    pub fn of(grammar: &'a Grammar) -> Option<Self> {
        let symbols = &grammar.symbols[..];
        let mut patterns =
            grammar.rules.iter().flat_map(|rule| rule.head.left.iter().chain(&rule.head.right));
        patterns.clone().next()?;
        let has_brackets = patterns
            .any(|pattern| matches!(symbols[pattern.symbol as usize].action, Action::Save | Action::Restore));
        let (left, along, next, end) = Default::default();
        Some(Self { symbols, left, along, next, end, has_brackets })
    }

    pub fn find(&mut self, string: &Modules) {
        let symbols =
            (0..string.list.len()).map(|index| (index, &self.symbols[string.list[index].symbol as usize]));
        let (mut outer, mut nearest) = (Vec::new(), NONE);
        self.left.clear();
        for (index, symbol) in symbols.clone() {
            self.left.push(nearest);
            match symbol.action {
                Action::Save => outer.push(nearest),
                Action::Restore => nearest = outer.pop().unwrap_or(NONE),
                _ if symbol.is_ignored => {}
                _ => nearest = index as u32,
            }
        }
        let count = string.list.len() + 1;
        for (list, is_needed) in
            [(&mut self.along, true), (&mut self.next, self.has_brackets), (&mut self.end, self.has_brackets)]
        {
            list.clear();
            list.resize(if is_needed { count } else { 0 }, NONE);
        }
        let (mut outer, mut along, mut next, mut end) = (Vec::new(), NONE, NONE, NONE);
        for (index, symbol) in symbols.rev() {
            let here = index as u32;
            match symbol.action {
                Action::Restore => {
                    outer.push((along, end));
                    (along, next, end) = (NONE, here, here);
                }
                Action::Save => ((along, end), next) = (outer.pop().unwrap_or((NONE, NONE)), here),
                _ if symbol.is_ignored => {}
                _ => (along, next) = (here, here),
            }
            self.along[index] = along;
            if self.has_brackets {
                (self.next[index], self.end[index]) = (next, end);
            }
        }
    }

    /// Whether a module has the context of `head`. If so, all that rule's parameters are added.
    #[inline]
    pub fn fit(&self, head: &Head, string: &Modules, index: usize, parameters: &mut Vec<f64>) -> bool {
        let fits = |pattern: &Pattern, at: usize| {
            string.list.get(at).is_some_and(|module| module.symbol == pattern.symbol)
                && string.arguments(at).len() == pattern.count
        };
        let mut at = index;
        for pattern in head.left.iter().rev() {
            at = self.left[at] as usize;
            if !fits(pattern, at) {
                return false;
            }
            parameters.extend(string.arguments(at).iter().rev());
        }
        parameters.reverse();
        parameters.extend(string.arguments(index));
        at = index;
        for pattern in &head.right {
            at = match self.symbols[pattern.symbol as usize].action {
                Action::Save => self.next[at + 1],
                Action::Restore => self.end[at + 1],
                _ => self.along[at + 1],
            } as usize;
            if !fits(pattern, at) {
                return false;
            }
            parameters.extend(string.arguments(at));
        }
        true
    }
}
