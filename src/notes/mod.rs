//! Notes: why a valid scene may not show what its author meant. Each names the cause and what to write instead.

mod idle;
mod motion;
mod standpoint;
mod symbols;
mod unseen;

use crate::rules::plan::Plan;
use crate::scene::Scene;
use crate::scene::grammar::Grammar;
use crate::shot::Shot;

/// `shot` is one of `scene`, at any moment.
pub fn of(scene: &Scene, shot: &Shot) -> Vec<String> {
    let lsystem = scene.settings().lsystem.as_ref();
    let grammar = lsystem.and_then(|lsystem| Grammar::read(lsystem).ok());
    let mut notes = scene.remarks().to_vec();
    notes.extend(motion::notes(scene.settings()));
    notes.extend(standpoint::note(shot));
    notes.extend(unseen::note(shot));
    let plan = shot.figure.fractal().map(|fractal| &fractal.plan);
    if let Some((lsystem, grammar)) = lsystem.zip(grammar.as_ref()) {
        notes.extend(symbols::notes(lsystem, grammar, plan.and_then(Plan::trace)));
    }
    notes.extend(idle::notes(scene, grammar.as_ref(), plan));
    notes
}

pub use unseen::out_of_view;
