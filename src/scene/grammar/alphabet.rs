//! What each symbol of a grammar makes the turtle do.

use crate::scene::settings::{Dialect, LSystem};

/// `Fl` and `Fr`, as characters that no text has.
pub const LEFT_EDGE: char = '\u{10fffe}';
pub const RIGHT_EDGE: char = '\u{10ffff}';

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    None,
    Draw,
    /// A step of 1, whatever its arguments.
    Internode,
    Move,
    /// A move that adds no corner to a polygon.
    Glide,
    /// Each with its sign.
    Turn(f64),
    Pitch(f64),
    Roll(f64),
    About,
    Level,
    Scale,
    Width,
    Color,
    Save,
    Restore,
    Cut,
    Begin,
    Corner,
    Fill,
    Tropism,
    Leaf,
    /// A leaf whose arguments are not its size.
    Surface,
    Bud,
    Flower,
}

#[derive(Clone, Debug)]
pub struct Symbol {
    pub sign: char,
    pub action: Action,
    /// Context passes over it.
    pub is_ignored: bool,
    /// The axiom leads to it.
    pub is_reached: bool,
    /// It stands on some left side.
    pub is_matched: bool,
}

pub fn spelled(sign: char) -> String {
    match sign {
        LEFT_EDGE => "Fl".into(),
        RIGHT_EDGE => "Fr".into(),
        other => other.into(),
    }
}

/// `is_variable`: it has a rule without arguments, which in a scene of the book dialect keeps it from steering.
pub fn action(sign: char, lsystem: &LSystem, is_variable: bool, has_polygons: bool) -> Action {
    let is_lsys = lsystem.dialect == Dialect::Lsys;
    match sign {
        '[' => Action::Save,
        ']' => Action::Restore,
        '@' => Action::Scale,
        '+' => Action::Turn(1.0),
        '-' => Action::Turn(-1.0),
        '|' => Action::About,
        _ if lsystem.r#move.contains(sign) => Action::Move,
        _ if lsystem.draw.contains(sign) => Action::Draw,
        LEFT_EDGE | RIGHT_EDGE => Action::Draw,
        'f' => Action::Move,
        '!' => Action::Width,
        '\'' => Action::Color,
        _ if lsystem.leaf.contains(sign) => Action::Leaf,
        'A' if lsystem.plant => Action::Bud,
        'I' if lsystem.plant => Action::Internode,
        'K' if lsystem.plant => Action::Flower,
        'G' if has_polygons || is_lsys => Action::Glide,
        '~' if is_lsys => Action::Surface,
        _ if is_variable && !is_lsys => Action::None,
        '&' => Action::Pitch(1.0),
        '^' => Action::Pitch(-1.0),
        '\\' => Action::Roll(1.0),
        '/' => Action::Roll(-1.0),
        '$' => Action::Level,
        '%' => Action::Cut,
        '{' if has_polygons => Action::Begin,
        '}' if has_polygons => Action::Fill,
        '.' if has_polygons => Action::Corner,
        _ => Action::None,
    }
}
