//! Fractint's `.l`: an angle, an axiom and rules.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::fractint::{Block, Fault};
use crate::error::{Error, Result, excerpt};
use crate::figure::count::Count;
use crate::figure::fractal::Fractal;
use crate::flat::pose::Pose;
use crate::rules::recipe::Recipe;
use crate::scene::Scene;
use crate::scene::edit::{Edit, tidy, toml_number};
use crate::scene::grammar::{Grammar, alphabet::Action, arrows, reader::Reader};
use crate::scene::syntax::meant_number;
use crate::scene::syntax::parse_number;
use crate::scene::turtle::{self, Command};
use crate::scene::{
    key,
    settings::{Dialect, LSystem, Settings},
};

/// The keys that the format holds. The order is noted in a comment.
pub const KEPT: [&str; 6] = [
    key!(lsystem.axiom),
    key!(lsystem.rules),
    key!(lsystem.angle),
    key!(lsystem.heading),
    key!(lsystem.dialect),
    key!(lsystem.draw),
];

/// An entry as a TOML scene of order 0.
pub fn read(block: &Block) -> Result<String, Fault> {
    let (mut turns, mut axiom) = (None, None);
    let mut rules = BTreeMap::<char, String>::new();
    let mut has_begun_strings = false;
    for (line, words) in block.lines().filter(|(_, words)| !words.is_empty()) {
        let words = words.to_lowercase();
        let keyword =
            |word: &str| words.strip_prefix(word).map(|rest| rest.trim_start_matches([' ', '\t', '=']));
        let string = |text: &str| {
            let text: String = text.split_whitespace().collect();
            turtle::read(Reader::new(&text, 0))
                .map(|_| text)
                .map_err(|syntax_error| (line, syntax_error.cause))
        };
        let mut chars = words.chars();
        let (symbol, rest) = (chars.next().unwrap_or(' '), chars.as_str());
        if let Some(number) = keyword("angle") {
            let cause = || {
                if number.contains(',') {
                    crate::scene::DECIMAL_COMMA.into()
                } else if let Some(meant) = meant_number(number) {
                    let turns = if number.contains(['°', 'º', 'd']) || number.starts_with("360") {
                        360.0 / meant
                    } else {
                        meant
                    };
                    format!(
                        "Angle is the number of turns in a circle, as a plain number. Write: Angle {}",
                        tidy(turns, 6)
                    )
                } else {
                    format!("Angle needs a number, not \"{}\"", excerpt(number))
                }
            };
            turns = Some((line, parse_number(number).ok_or_else(|| (line, cause()))?));
        } else if let Some(text) = keyword("axiom") {
            axiom = Some(string(text)?);
            has_begun_strings = true;
        } else if let Some(text) = rest.trim_start().strip_prefix('=') {
            if !turtle::can_rewrite(symbol) {
                return Err((line, format!("\"{symbol}\" steers the turtle and cannot have a rule")));
            }
            rules.entry(symbol).or_default().push_str(&string(text)?);
            has_begun_strings = true;
        } else if let Some((start, end)) =
            arrows::arrow(&words).filter(|(start, _)| words[..*start].trim().chars().count() == 1)
        {
            let rule = format!("{}={}", words[..start].trim(), words[end..].trim()).to_uppercase();
            return Err((
                line,
                format!("a rule has = in this format, and no arrow. Write: {}", excerpt(&rule)),
            ));
        } else if line > block.line {
            let hint = if has_begun_strings && !words.contains('=') {
                ". It looks like the rest of the line above, wrapped onto a second line: join the two"
            } else {
                ""
            };
            return Err((
                line,
                format!("\"{}\" is not Angle, Axiom or a rule such as X=F+F{hint}", excerpt(&words)),
            ));
        }
    }
    let axiom = axiom.ok_or((block.line, "it has no Axiom".to_owned()))?;
    let uses = |symbols: &[char]| rules.values().chain([&axiom]).any(|text| text.contains(symbols));
    let angle = match turns {
        Some((_, turns @ 0.1..)) => 360.0 / turns,
        _ if !uses(&['+', '-', '|']) => 90.0,
        Some((line, turns)) => {
            return Err((line, format!("Angle is the number of turns in a circle, and cannot be {turns}")));
        }
        None => return Err((block.line, "it turns with + or -, but has no Angle".into())),
    };

    let quoted = |text: &str| toml_edit::Value::from(text);
    let mut toml = format!(
        "version = 1\n\n[lsystem]\ndialect = \"fractint\"\nheading = 0\nangle = {}\norder = 0\naxiom = {}\n\n[lsystem.rules]\n",
        toml_number(angle),
        quoted(&axiom)
    );
    for (symbol, text) in &rules {
        let _ = writeln!(toml, "{} = {}", toml_edit::Key::new(symbol.to_string()), quoted(text));
    }
    let (trunk, tips) = if uses(&['[']) { ("#c08a4e", "#7be06a") } else { ("white", "white") };
    Ok(format!("{toml}\n[style]\nbackground = \"black\"\ntrunk = \"{trunk}\"\ntips = \"{tips}\"\n"))
}

/// The scene at the highest order at which its lines can still be told apart.
pub fn with_good_order(scene: &Scene) -> Result<Scene> {
    const HIGHEST: u32 = 24;
    const MAX_LINES: f64 = 30_000.0;
    /// In a picture 720 pixels high: the shortest typical line, and the most line for each pixel.
    const SHORTEST_PX: f64 = 4.0;
    const DENSEST: f64 = 0.16;
    let mut best = None;
    let mut settings = Settings::clone(scene.settings());
    for order in 0..=HIGHEST {
        settings.lsystem.get_or_insert_default().order = order;
        let Ok(figure) = Fractal::compile(&Recipe::new(&settings, 0)) else { break };
        let Count::Exactly(lines @ 1.0..) = figure.count(0, 0) else { continue };
        let whole = figure.summary(&Pose::at_rest(&figure.plan, &figure.tiers).root(0));
        let length_px = whole.ink.wood / whole.extent * 360.0;
        let is_crowded = lines > MAX_LINES
            || (lines > 500.0 && length_px / lines < SHORTEST_PX)
            || length_px > DENSEST * 720.0 * 720.0;
        match best {
            Some((_, known)) if is_crowded && known > 30.0 => break,
            Some((since, known)) if known == lines && order > since + 4 => break,
            Some((_, known)) if known == lines => {}
            _ => best = Some((order, lines)),
        }
    }
    let (order, _) =
        best.ok_or_else(|| Error::new("it draws nothing at any order: no F or D is ever reached"))?;
    scene.edited(&[Edit::number(key!(lsystem.order), order.into())])
}

pub fn write(lsystem: &LSystem, name: &str) -> Result<String, String> {
    let grammar = Grammar::read(lsystem).map_err(|fault| fault.to_string())?;
    let plain =
        grammar.plain.as_ref().ok_or("it has arguments, context, polygons, cuts, forces or volume")?;
    let dialect = if lsystem.dialect == Dialect::Fractint { Dialect::Fractint } else { Dialect::Book };
    let mut symbols: Vec<char> = plain.rules.iter().map(|rule| rule.0).collect();
    symbols.sort_unstable();
    if symbols.windows(2).any(|pair| pair[0] == pair[1]) {
        return Err("it has random rules".into());
    }
    if symbols.iter().any(|symbol| "+-|!'".contains(*symbol) && (dialect == Dialect::Book || *symbol != '\''))
    {
        return Err("it has a rule for a symbol that steers the turtle".into());
    }
    let mut speller = Speller::new(lsystem, &grammar, dialect)?;
    let mut text = format!("{name} {{ ; order {}\n  Angle {}\n", lsystem.order, speller.turns.unwrap_or(4.0));
    let axiom = speller.spell(&plain.axiom)?;
    let _ = writeln!(text, "  Axiom {}{axiom}", speller.opening);
    for (symbol, commands, _) in &plain.rules {
        let _ = writeln!(text, "  {}={}", speller.letter(*symbol)?, speller.spell(commands)?);
    }
    if speller.has_several_pens() {
        let _ = writeln!(text, "  {}=", speller.pen());
        for symbol in speller.draws.clone().chars().filter(|symbol| !symbols.contains(symbol)) {
            let _ = writeln!(
                text,
                "  {}={}",
                speller.letter(symbol)?,
                speller.spell(&[Command::Symbol(symbol)])?
            );
        }
    }
    Ok(text + "}\n")
}

/// Writes strings with Fractint's symbols.
struct Speller {
    dialect: Dialect,
    degrees: f64,
    /// Turns in a circle. `None`: the angle is no whole part of one, so the second heading is used.
    turns: Option<f64>,
    /// Turns the turtle to the scene's heading.
    opening: String,
    draws: String,
    moves: String,
    /// The symbols that have been given a letter, in order.
    renamed: Vec<char>,
}

impl Speller {
    const FREE: &str = "ABEHJKLNOPRSTUVWXYZ_#$%&*^~:?";

    fn new(lsystem: &LSystem, grammar: &Grammar, dialect: Dialect) -> Result<Self, String> {
        let (degrees, heading) = (lsystem.angle, lsystem.heading.rem_euclid(360.0));
        let whole = |number: f64| {
            Some(number.round())
                .filter(|whole| (whole - number).abs() < 1e-9 && *whole >= 0.0 && *whole < 1e4)
        };
        let turns = whole(360.0 / degrees)
            .filter(|turns| *turns >= 1.0 && (dialect == Dialect::Fractint || turns % 2.0 == 0.0));
        let steps = whole(heading / degrees).filter(|_| turns.is_some());
        let veer = if heading == 0.0 { String::new() } else { format!("\\{heading}") };
        let opening = match (steps, dialect) {
            (Some(steps), Dialect::Book | Dialect::Lsys) => "+".repeat(steps as usize),
            (Some(steps), Dialect::Fractint) => "+".repeat(steps as usize) + &veer,
            (None, Dialect::Book | Dialect::Lsys) => veer,
            (None, Dialect::Fractint) => {
                return Err("its angle must divide a circle, and its heading be so many turns".into());
            }
        };
        let doing = |actions: [Action; 2]| -> String {
            grammar
                .symbols
                .iter()
                .filter(|symbol| actions.contains(&symbol.action))
                .map(|symbol| symbol.sign)
                .collect()
        };
        let (draws, moves) = (doing([Action::Draw, Action::Internode]), doing([Action::Move, Action::Glide]));
        if moves.chars().count() > 1 {
            return Err("it has several symbols that move without drawing".into());
        }
        Ok(Self { dialect, degrees, turns: steps.and(turns), opening, draws, moves, renamed: Vec::new() })
    }

    fn pen(&self) -> char {
        if self.turns.is_some() { 'F' } else { 'D' }
    }

    /// Fractint has one symbol that draws. Several become that one, erased at each rewrite, and a letter.
    fn has_several_pens(&self) -> bool {
        self.draws.chars().count() > 1
    }

    fn letter(&mut self, symbol: char) -> Result<char, String> {
        match symbol {
            _ if self.dialect == Dialect::Fractint => Ok(symbol.to_ascii_uppercase()).and_then(plain),
            _ if self.draws.contains(symbol) && !self.has_several_pens() => Ok(self.pen()),
            _ if self.moves.contains(symbol) => Ok(if self.turns.is_some() { 'G' } else { 'M' }),
            _ => {
                if !self.renamed.contains(&symbol) {
                    self.renamed.push(symbol);
                }
                let index = self.renamed.iter().position(|known| *known == symbol).unwrap_or(0);
                Self::FREE.chars().nth(index).ok_or_else(|| "it has too many different symbols".into())
            }
        }
    }

    fn spell(&mut self, commands: &[Command]) -> Result<String, String> {
        let is_own = self.dialect == Dialect::Fractint;
        let veer = |degrees: f64| format!("\\{}", degrees.rem_euclid(360.0));
        let mut out = String::new();
        for command in commands {
            let spelt = match *command {
                Command::Symbol(symbol) if is_own => self.letter(symbol)?.into(),
                Command::Veer(degrees) if degrees < 0.0 => format!("/{}", -degrees),
                Command::Veer(degrees) => veer(degrees),
                Command::SetColor(index) => format!("C{index}"),
                Command::AddColor(index) if index > 127 => format!(">{}", index.wrapping_neg()),
                Command::AddColor(index) => format!("<{index}"),
                Command::Save => "[".into(),
                Command::Restore => "]".into(),
                Command::Scale(factor) => format!("@{factor}"),
                Command::Symbol(turn @ ('+' | '-' | '|')) if self.turns.is_some() => turn.into(),
                Command::Symbol('+') => veer(self.degrees),
                Command::Symbol('-') => veer(-self.degrees),
                Command::Symbol('|') => veer(180.0),
                Command::Symbol('!' | '\'') => continue,
                Command::Symbol(symbol) if self.has_several_pens() && self.draws.contains(symbol) => {
                    format!("{}{}", self.pen(), self.letter(symbol)?)
                }
                Command::Symbol(symbol) => self.letter(symbol)?.into(),
            };
            out.push_str(&spelt);
        }
        Ok(out)
    }
}

fn plain(symbol: char) -> Result<char, String> {
    if ";{}=".contains(symbol) {
        Err(format!("the symbol {symbol} has another meaning there"))
    } else {
        Ok(symbol)
    }
}
