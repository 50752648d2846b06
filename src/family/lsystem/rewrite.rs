//! Derives an L-system's string by rewriting all its modules in parallel, once for each order.

use super::context::Neighbours;
use super::modules::Modules;
use crate::error::{Error, Result};
use crate::hash::{self, Purpose};
use crate::scene::grammar::expression::{Expression, Workspace};
use crate::scene::grammar::{Fault, Grammar, Letter, Origin, Rule, Successor};

pub const MAX_MODULES: usize = 8_000_000;
const MAX_ARGUMENTS: usize = 3 * MAX_MODULES;
/// The limit on rules tried, modules written and steps of arithmetic, over all orders. Reaching it takes a few seconds.
const MAX_WORK: usize = 400_000_000;

struct Rewriter<'a> {
    /// The rules of each symbol.
    rules: Vec<Vec<&'a Rule>>,
    neighbours: Option<Neighbours<'a>>,
    parameters: Vec<f64>,
    workspace: Workspace,
    work: usize,
}

fn failure(fault: &Fault, order: u32) -> Error {
    Error::new(format!("{fault}, at order {order}"))
}

/// Rewrites the axiom `order` times. Without context, a module that no rule fits stays for good. Such modules at the
/// string's ends are set aside, so that a shoot which grows only at its tip takes linear time.
pub fn rewrite(grammar: &Grammar, order: u32, seed: u64) -> Result<Modules> {
    let mut rules = vec![Vec::new(); grammar.symbols.len()];
    grammar.rules.iter().for_each(|rule| rules[rule.head.own.symbol as usize].push(rule));
    let mut rewriter = Rewriter {
        rules,
        neighbours: Neighbours::of(grammar),
        parameters: Vec::new(),
        workspace: Workspace::default(),
        work: 0,
    };
    rewriter.workspace.rng = Some(!seed);
    // A rule that does not fit now may fit next time.
    let is_chancy =
        grammar.rules.iter().any(|rule| rule.head.condition.as_ref().is_some_and(Expression::is_random));
    // `after` is kept back to front.
    let [mut before, mut string, mut next, mut after] = [(); 4].map(|()| Modules::default());
    rewriter.write(&grammar.axiom, &Origin::Axiom, &mut string).map_err(|fault| failure(&fault, 0))?;
    let mut is_final = false;
    for done in 0..order {
        let refusal = |cause: String| {
            Error::new(format!("at order {order} {cause}. The highest lsystem.order that fits is {done}"))
        };
        let may_settle =
            rewriter.neighbours.as_mut().map(|neighbours| neighbours.find(&string)).is_none() && !is_chancy;
        let (hash, start) = (hash::child(seed, done.into()), before.list.len());
        let (mut has_changed, mut settled) = (false, (0, 0));
        next.truncate(0);
        for index in 0..string.list.len() {
            let choice = hash::child(hash, (start + index) as u64);
            match rewriter.successor(&string, index, choice).map_err(|fault| failure(&fault, done + 1))? {
                Some(to) => {
                    rewriter
                        .write(&to.letters, &to.origin, &mut next)
                        .map_err(|fault| failure(&fault, done + 1))?;
                    (has_changed, settled) = (true, (index + 1, next.list.len()));
                }
                None if may_settle && !has_changed => before.copy(&string, index),
                None => next.copy(&string, index),
            }
            let parts = [&before, &next, &after];
            if parts.iter().map(|part| part.list.len()).sum::<usize>() > MAX_MODULES {
                return Err(refusal(format!(
                    "the string has more than {} million modules",
                    MAX_MODULES / 1_000_000
                )));
            }
            if parts.iter().map(|part| part.numbers.len()).sum::<usize>() > MAX_ARGUMENTS {
                return Err(refusal(format!(
                    "the string has more than {} million arguments",
                    MAX_ARGUMENTS / 1_000_000
                )));
            }
            if rewriter.work > MAX_WORK {
                return Err(refusal(format!(
                    "rewriting takes more than {} million steps",
                    MAX_WORK / 1_000_000
                )));
            }
        }
        if may_settle && has_changed {
            (settled.0..string.list.len()).rev().for_each(|index| after.copy(&string, index));
            next.truncate(settled.1);
        }
        std::mem::swap(&mut string, &mut next);
        if !has_changed && !is_chancy {
            is_final = true;
            break;
        }
    }
    if before.list.is_empty() {
        before = std::mem::take(&mut string);
    }
    (0..string.list.len()).for_each(|index| before.copy(&string, index));
    (0..after.list.len()).rev().for_each(|index| before.copy(&after, index));
    before.is_final = is_final;
    Ok(before)
}

impl<'a> Rewriter<'a> {
    /// The successor of the first rule that fits the module at `index`. That rule's parameters are left in
    /// `self.parameters`.
    #[inline]
    fn successor(
        &mut self,
        string: &Modules,
        index: usize,
        hash: u64,
    ) -> Result<Option<&'a Successor>, Fault> {
        self.work += 2;
        self.workspace.rng = Some(hash);
        for rule in &self.rules[string.list[index].symbol as usize] {
            let (head, own) = (&rule.head, string.arguments(index));
            self.work += 1 + head.left.len() + head.right.len();
            self.parameters.clear();
            if head.own.count != own.len() {
                continue;
            }
            match &self.neighbours {
                Some(neighbours) if !neighbours.fit(head, string, index, &mut self.parameters) => continue,
                Some(_) => {}
                None => self.parameters.extend(own),
            }
            if let Some(condition) = &head.condition {
                self.work += condition.steps();
                let value = condition.value(&self.parameters, &mut self.workspace);
                if value.map_err(|syntax_error| Fault { origin: rule.origin.clone(), syntax_error })? == 0.0 {
                    continue;
                }
            }
            self.work += rule.successors.len();
            let mut draw =
                hash::unit(hash, Purpose::LodRank) * rule.successors.iter().map(|to| to.weight).sum::<f64>();
            let chosen = rule.successors.iter().find(|to| {
                draw -= to.weight;
                draw < 0.0
            });
            return Ok(chosen.or(rule.successors.last()));
        }
        Ok(None)
    }

    #[inline]
    fn write(&mut self, letters: &[Letter], origin: &Origin, out: &mut Modules) -> Result<(), Fault> {
        for letter in letters {
            for argument in &letter.arguments {
                self.work += argument.steps();
                let value = argument.value(&self.parameters, &mut self.workspace);
                out.numbers
                    .push(value.map_err(|syntax_error| Fault { origin: origin.clone(), syntax_error })?);
            }
            out.end(letter.symbol);
        }
        self.work += letters.len();
        Ok(())
    }
}
