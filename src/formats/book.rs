//! `.ls`, the notation of the program lsys, which follows *The Algorithmic Beauty of Plants*.

use std::collections::BTreeMap;
use std::fmt::Write;

use toml_edit::{Key, Value};

use crate::error::{Error, Result, excerpt};
use crate::figure::fractal::Fractal;
use crate::rules::recipe::Recipe;
use crate::scene::edit::{Edit, toml_number};
use crate::scene::grammar::reader::is_name;
use crate::scene::grammar::{Grammar, Origin, alphabet::Action, expression::Expression};
use crate::scene::grammar::{arrows, source::Rules};
use crate::scene::param::MAX_DEPTH;
use crate::scene::settings::{Dialect, LSystem};
use crate::scene::{Scene, key};

/// These set up the turtle, and are constants only where a rule uses them.
const SETTINGS: [&str; 4] = ["maxgen", "delta", "plant", "width"];

const LOOK: &str = r##"
[leaves]
shape = "SHAPE"
color = ["#2f6b2a", "#5f9a35", "#a9c653"]
count = 1
size = 1.3
variety = 0.25

[style]
background = ["#dfeaf2", "#f8f6ee"]
trunk = "#4f3a22"
tips = "#3f7a30"
"##;

/// Each line that is not empty, with its number: without comments, and with continued lines joined to it.
fn lines(name: &str, text: &str) -> Result<Vec<(usize, String)>> {
    let (mut bare, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once("/*") {
        bare += before;
        let line = 1 + bare.matches('\n').count() * usize::from(!after.contains("*/"));
        let (comment, after) =
            after.split_once("*/").ok_or_else(|| Error::at_line(name, line, "this /* is never closed"))?;
        bare.extend(comment.matches('\n').chain([" "]));
        rest = after;
    }
    bare += rest;
    let (mut lines, mut continues) = (Vec::<(usize, String)>::new(), false);
    for (number, line) in (1..).zip(bare.lines().map(str::trim_end)) {
        let own = line.strip_suffix('\\').unwrap_or(line);
        match lines.last_mut() {
            Some((_, last)) if continues => *last += own.trim_start(),
            _ => lines.push((number, own.replace('\t', " "))),
        }
        continues = line.ends_with('\\');
    }
    lines.retain(|(_, line)| !line.trim().is_empty());
    Ok(lines)
}

pub fn read(name: &str, text: &str) -> Result<Scene> {
    let (mut constants, mut ignore) = (BTreeMap::new(), String::new());
    let (mut axiom, mut rules) = (None, Vec::new());
    for (number, line) in lines(name, text)? {
        let fault = |cause: String| Error::at_line(name, number, format!("{cause}\n    {}", excerpt(&line)));
        let label = arrows::label(&line);
        if let Some(directive) = line
            .trim_start()
            .strip_prefix('#')
            .filter(|_| arrows::arrow(&line).is_none() || line.contains("#ignore"))
        {
            let directive = directive.trim_start();
            if let Some(symbols) = directive.strip_prefix("ignore") {
                ignore.extend(symbols.trim_start().trim_start_matches(':').split_whitespace());
                continue;
            }
            let definition =
                directive.strip_prefix("define").and_then(|rest| rest.trim_start().split_once(' '));
            let Some((constant, value)) = definition.filter(|(constant, _)| is_name(constant)) else {
                return Err(fault("a line with # is `#define name value` or `#ignore symbols`".into()));
            };
            let columns = line.chars().count() - value.chars().count();
            let number = Expression::value_of(value, &constants).map_err(|syntax_error| {
                fault(format!(
                    "column {}: {}{}",
                    columns + syntax_error.column,
                    syntax_error.cause,
                    crate::scene::syntax::number_hint(value)
                ))
            })?;
            if constant == "maxgen" && !(0.0..=MAX_DEPTH as f64).contains(&number) {
                return Err(fault(format!("maxgen must be from 0 to {MAX_DEPTH}")));
            }
            constants.insert(constant.to_owned(), number);
        } else if line[..label].trim_matches([' ', ':']).eq_ignore_ascii_case("start") {
            axiom = Some((number, line[..label].chars().count(), line[label..].to_owned()));
        } else {
            rules.push((number, line));
        }
    }
    let (axiom_line, indent, axiom) =
        axiom.ok_or_else(|| Error::new(format!("{name} has no axiom: add a line such as START : F")))?;
    let printed: String = rules.iter().flat_map(|(_, line)| [line, "\n"]).collect();
    let stage = |name: &str| constants.get(name).copied();
    let lsystem = LSystem {
        axiom,
        rules: Rules::Printed(printed.as_str().into()),
        constants: constants.clone(),
        dialect: Dialect::Lsys,
        order: stage("maxgen").unwrap_or(0.0) as u32,
        angle: stage("delta").unwrap_or(90.0),
        draw: "F".into(),
        leaf: if stage("plant").is_some_and(|plant| plant != 0.0) { "L" } else { "" }.into(),
        ignore,
        ..LSystem::default()
    };
    let grammar = Grammar::read(&lsystem).map_err(|fault| match fault.origin {
        Origin::Line(index, _) => Error::at_line(name, rules[index].0, fault),
        _ => Error::at_line(
            name,
            axiom_line,
            format!("the axiom, column {}: {}", indent + fault.syntax_error.column, fault.syntax_error.cause),
        ),
    })?;
    let scene = Scene::generated(&toml(&lsystem, &printed, &grammar)).map_err(|error| error.within(name))?;
    // A surface has no size of its own, so it takes one that shows.
    let has_surfaces = grammar.does(|action| action == Action::Surface);
    let figure = has_surfaces.then(|| Fractal::compile(&Recipe::new(scene.settings(), 0)).ok()).flatten();
    let size = figure.and_then(|figure| Some((0.07 * figure.plan.trace()?.size).round().clamp(1.0, 100.0)));
    Ok(scene.edited(size.map(|size| Edit::number(key!(leaves.size), size)).as_slice())?.renamed(name))
}

fn toml(lsystem: &LSystem, printed: &str, grammar: &Grammar) -> String {
    let mut text = format!(
        "version = 1\n\n[lsystem]\ndialect = \"lsys\"\norder = {}\nangle = {}\naxiom = {}\nleaf = {}\nplant = {}\nignore = {}\nrules = {}\n",
        lsystem.order,
        toml_number(lsystem.angle % 3600.0),
        Value::from(lsystem.axiom.trim()),
        Value::from(&lsystem.leaf),
        !lsystem.leaf.is_empty(),
        Value::from(&lsystem.ignore),
        Value::from(printed),
    );
    let is_wanted = |name: &&String| {
        !SETTINGS.contains(&name.as_str()) || printed.contains(*name) || lsystem.axiom.contains(*name)
    };
    for (index, name) in lsystem.constants.keys().filter(is_wanted).enumerate() {
        let header = if index == 0 { "\n[lsystem.constants]\n" } else { "" };
        let _ = writeln!(text, "{header}{} = {}", Key::new(name), toml_number(lsystem.constants[name]));
    }
    let has_leaves = grammar.does(|action| matches!(action, Action::Leaf | Action::Surface));
    let look = LOOK.replace("SHAPE", if has_leaves { "leaf" } else { "none" });
    let look = if has_leaves { look } else { look.replace("count = 1\nsize = 1.3\n", "") };
    // Seen straight on, a lattice hides behind its own front.
    let is_lattice = grammar.leaves_the_plane() && !grammar.does(|action| action == Action::Save);
    text + &look + if is_lattice { "\n[camera]\nturn = 25\ntilt = 20\n" } else { "" }
}
