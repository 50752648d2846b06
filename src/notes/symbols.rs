//! Symbols that other programs act on and this one does not, and rules that can never apply.

use std::collections::{HashMap, HashSet};

use crate::error::listed;
use crate::rules::trace::Trace;
use crate::scene::grammar::alphabet::{Action, spelled};
use crate::scene::grammar::{Fault, Grammar, Origin, reader::SyntaxError};
use crate::scene::settings::{Dialect, LSystem};
use crate::scene::turtle::Command;

/// The symbols, and what is done about them elsewhere and here.
const FOREIGN: [(&str, &str); 14] = [
    ("<>\"", "other programs scale the step so. Here that is @, as in @0.7"),
    ("_", "L-Py sets the width so. Here that is !(w). For Houdini's shorter step, give F an argument"),
    ("?", "other programs change the width so. Here that is !(w)"),
    ("T", "Houdini bends the stem down so. Here that is lsystem.gravity"),
    ("JKM", "Houdini places a leaf or a flower so. Here that is L, with a leaves.shape"),
    ("H", "Houdini draws half a step so. Here that is F(0.5)"),
    (
        "#;",
        "other programs change the width, the angle or the colour so. Here the width is !(w), a turn +(a), and the colour '(c)",
    ),
    (",", "other programs change the colour so. Here that is '(c)"),
    (
        "~",
        "other programs turn at random or place a surface so. Here that is lsystem.angle_jitter, or L for a leaf",
    ),
    ("{}", "a polygon needs both { and }"),
    (".", "it adds a corner only between { and }"),
    (
        ":",
        "a condition stands before the arrow, as in A(t) : t > 0 -> F, and a weight after it, as in F -> (0.5) FF",
    ),
    ("=→", "each rule has a key or a line of its own"),
    ("G", "other programs draw or move with it. Write lsystem.draw = \"FG\" or lsystem.move = \"G\""),
];

fn at(origin: &Origin, column: usize, cause: String) -> String {
    Fault { origin: origin.clone(), syntax_error: SyntaxError { column, cause } }.to_string()
}

pub fn notes(lsystem: &LSystem, grammar: &Grammar, trace: Option<&Trace>) -> Vec<String> {
    if lsystem.dialect == Dialect::Fractint {
        return fractint(grammar).into_iter().collect();
    }
    let mut notes = Vec::new();
    if grammar.draws_capitals {
        let pens: Vec<String> = grammar
            .symbols
            .iter()
            .filter(|symbol| symbol.action == Action::Draw)
            .map(|symbol| spelled(symbol.sign))
            .collect();
        notes.push(format!(
            "the grammar has no F, so its capitals draw. Write lsystem.draw = \"{}\" to say so, or name fewer",
            crate::error::excerpt(&pens.concat())
        ));
    }
    for (signs, advice) in FOREIGN {
        let is_idle = |index: u32| {
            let symbol = &grammar.symbols[index as usize];
            // A G with a rule is what most programs draw with.
            symbol.action == Action::None
                && symbol.is_reached
                && signs.contains(symbol.sign)
                && (!symbol.is_matched || symbol.sign == 'G')
        };
        let idle: Vec<String> = (0..)
            .zip(&grammar.symbols)
            .filter(|(index, _)| is_idle(*index))
            .map(|(_, symbol)| spelled(symbol.sign))
            .collect();
        if let Some((letter, origin)) = grammar.letters().find(|(letter, _)| is_idle(letter.symbol)) {
            let verb = if idle.len() == 1 { "does" } else { "do" };
            notes.push(at(origin, letter.column, format!("{} {verb} nothing: {advice}", listed(&idle))));
        }
    }
    notes.extend(dead_rules(grammar, lsystem.dialect == Dialect::Lsys).into_iter().take(4));
    notes.extend(stranded(grammar));
    if let Some(trace) = trace {
        let widest = trace.lines.iter().map(|line| line.widths[0]).fold(0.0, f64::max);
        if lsystem.thickness == 0.0
            && trace.lines.len() > 20
            && !trace.is_hairline
            && widest > 0.25 * trace.size
        {
            notes.push(
                "!(w) gives widths in steps, and these are very wide. lsystem.thickness = 0.03 scales them"
                    .into(),
            );
        }
        let opening = grammar
            .letters()
            .find(|(letter, _)| grammar.symbols[letter.symbol as usize].action == Action::Begin);
        if let Some((letter, origin)) = opening.filter(|_| trace.has_open_polygon) {
            notes.push(at(
                origin,
                letter.column,
                "a { is never closed, so no line is drawn after it. Add a }".into(),
            ));
        }
    }
    notes
}

/// A module that does nothing, and that its symbol's rules pass over, though they apply elsewhere.
fn stranded(grammar: &Grammar) -> Option<String> {
    let heads = || grammar.rules.iter().map(|rule| &rule.head);
    // It may be there as another rule's context.
    if heads().any(|head| !head.left.is_empty() || !head.right.is_empty()) {
        return None;
    }
    let taken: HashSet<(u32, usize)> = heads().map(|head| (head.own.symbol, head.own.count)).collect();
    let kinds = || grammar.letters().map(|(letter, _)| (letter.symbol, letter.arguments.len()));
    let counts: HashMap<u32, usize> = kinds().filter(|kind| taken.contains(kind)).collect();
    grammar.letters().find_map(|(letter, origin)| {
        let (symbol, has, count) = (&grammar.symbols[letter.symbol as usize], letter.arguments.len(), counts.get(&letter.symbol)?);
        let name = spelled(symbol.sign);
        (symbol.action == Action::None && !taken.contains(&(letter.symbol, has))).then(|| {
            at(origin, letter.column, format!("a wrong number of arguments: {name} has {has} here, and its rule takes {count}, so it grows no further"))
        })
    })
}

/// Files of the program lsys often keep a rule for a symbol that they do not use.
fn dead_rules(grammar: &Grammar, may_be_spare: bool) -> Vec<String> {
    let written: HashSet<(u32, usize)> =
        grammar.letters().map(|(letter, _)| (letter.symbol, letter.arguments.len())).collect();
    let (mut notes, mut settled) = (Vec::new(), HashSet::new());
    for rule in grammar.rules.iter().take(500) {
        let (head, own) = (&rule.head, rule.head.own);
        let (symbol, kind) = (&grammar.symbols[own.symbol as usize], (own.symbol, own.count));
        let name = spelled(symbol.sign);
        if !symbol.is_reached {
            notes.extend((!may_be_spare).then(|| {
                at(
                    &rule.origin,
                    own.column,
                    format!("this rule never applies, as lsystem.axiom leads to no {name}"),
                )
            }));
        } else if let Some((letter, origin)) =
            grammar.letters().find(|(letter, _)| letter.symbol == own.symbol && !written.contains(&kind))
        {
            let (has, count) = (letter.arguments.len(), own.count);
            notes.push(at(origin, letter.column, format!("a wrong number of arguments: {name} has {has} here, and its rule takes {count}, so that never applies")));
        } else if settled.contains(&kind) {
            let cause = "this rule never applies, as an earlier one always does. To choose at random, give each a weight: F -> (0.5) FF";
            notes.push(at(&rule.origin, own.column, cause.into()));
        } else if head.left.is_empty() && head.right.is_empty() && head.condition.is_none() {
            settled.insert(kind);
        }
    }
    notes
}

fn fractint(grammar: &Grammar) -> Option<String> {
    let plain = grammar.plain.as_ref()?;
    let is_idle = |sign: &char| {
        let mut commands = plain.axiom.iter().chain(plain.rules.iter().flat_map(|rule| &rule.1));
        plain.rules.iter().all(|rule| rule.0 != *sign)
            && commands.any(|command| *command == Command::Symbol(*sign))
    };
    let idle: Vec<String> = "(&^{".chars().filter(is_idle).map(String::from).collect();
    (!idle.is_empty()).then(|| {
        format!(
            "Fractint has no use for {}. Arguments, pitch and polygons need lsystem.dialect = \"book\"",
            listed(&idle)
        )
    })
}
