//! Text fields for an L-system's axiom and rules, in textbook notation with one rule on each line. Syntax errors are
//! highlighted in place.
//!
//! A *fault* is a syntax error, which this file finds and marks in its field. A *refusal* is the scene's reason for
//! rejecting a grammar that does parse, such as one that grows too large. It is shown under both fields.

use std::ops::Range;

use egui::text::{LayoutJob, TextFormat};
use egui::{Color32, FontId, TextEdit, Ui};

use crate::scene::grammar::{self, Origin, source::Rules};
use crate::scene::settings::LSystem;
use crate::viewer::state::typed_grammar::TypedGrammar;
use crate::viewer::ui::style::ERROR_TEXT;

/// A syntax error: its byte range in the text, and its message.
type Fault = (Range<usize>, String);

const HELP: &str =
    "One on each line: F -> F[+F]F\nWith a weight: F -> (0.3) FF\nIn full: A(s) < B(t) > C : t > s -> B(t+1)";

pub fn show(ui: &mut Ui, typed: &mut TypedGrammar, lsystem: &LSystem) {
    ui.label("Axiom");
    let with_typed = typed.applied_to(lsystem);
    let axiom = field(ui, &mut typed.axiom, 1, |text| {
        fault(text, &LSystem { axiom: text.into(), ..with_typed.clone() }, true)
    });
    ui.label("Rules").on_hover_text(HELP);
    let rules = field(ui, &mut typed.rules, 3, |text| {
        fault(text, &LSystem { rules: Rules::Printed(text.into()), ..with_typed.clone() }, false)
    });
    if axiom.changed() || rules.changed() {
        ui.ctx().request_repaint();
    }
    if let Some(refusal) = &typed.refusal {
        ui.colored_label(ERROR_TEXT, refusal);
    }
}

/// Shows a text field that highlights the error which `fault` finds, with the message underneath.
fn field(
    ui: &mut Ui,
    text: &mut String,
    rows: usize,
    fault: impl Fn(&str) -> Option<Fault>,
) -> egui::Response {
    let mut layouter = |ui: &Ui, text: &dyn egui::TextBuffer, width: f32| {
        let text = text.as_str();
        let marked = fault(text).map_or(0..0, |fault| fault.0);
        let plain = TextFormat::simple(FontId::monospace(12.5), Color32::from_gray(225));
        let mut job = LayoutJob::default();
        job.append(&text[..marked.start], 0.0, plain.clone());
        job.append(
            &text[marked.clone()],
            0.0,
            TextFormat { color: Color32::BLACK, background: ERROR_TEXT, ..plain.clone() },
        );
        job.append(&text[marked.end..], 0.0, plain);
        (job.wrap.max_width, job.wrap.break_anywhere) = (width, true);
        ui.fonts_mut(|fonts| fonts.layout_job(job))
    };
    let field = TextEdit::multiline(text).id_salt(rows).desired_rows(rows).desired_width(f32::INFINITY);
    let response = ui.add(field.layouter(&mut layouter));
    if let Some((_, cause)) = fault(text) {
        ui.colored_label(ERROR_TEXT, cause);
    }
    response
}

/// Locates a syntax error in `text`, which is the axiom of `lsystem` if `is_axiom`, and otherwise its rules. An error
/// in the other part is not returned.
fn fault(text: &str, lsystem: &LSystem, is_axiom: bool) -> Option<Fault> {
    let fault = grammar::Grammar::read(lsystem).err()?;
    if matches!(fault.origin, Origin::Axiom) != is_axiom {
        return None;
    }
    let line = if let Origin::Line(index, _) = fault.origin { index } else { 0 };
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    // An error at the end of a line, where something is missing, is marked on the line's last symbol.
    let symbols = text[start..]
        .char_indices()
        .take(fault.syntax_error.column)
        .filter(|(_, symbol)| !symbol.is_whitespace());
    let (offset, length) = symbols.last().map_or((0, 0), |(offset, symbol)| (offset, symbol.len_utf8()));
    Some((start + offset..start + offset + length, fault.syntax_error.cause))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Scene, edit::Edit, key, presets};

    #[test]
    fn rules_draw_the_same_after_being_shown_and_typed_back() {
        let scenes = presets::ALL.iter().map(|preset| Scene::preset(preset.name).unwrap());
        for mut scene in scenes.filter(|scene| scene.settings().lsystem.is_some()) {
            scene.set("lsystem.order", "4").unwrap();
            let lsystem = scene.settings().lsystem.as_ref().unwrap();
            let typed =
                scene.edited(&[Edit::text(key!(lsystem.rules), &*lsystem.rules.printed(lsystem.dialect))]);
            assert!(typed.unwrap().shapes(99.0).unwrap() == scene.shapes(99.0).unwrap(), "{}", scene.name());
        }
    }

    #[test]
    fn the_fault_is_marked_where_it_is() {
        for (text, marked) in
            [("X -> F[+X]\nF → F]F", "]F"), ("X -> F\n\nA(s) → F(s*t)A(s)", "t)A(s)"), ("A -> F(1+", "+")]
        {
            let lsystem = LSystem { rules: Rules::Printed(text.into()), ..LSystem::default() };
            let start = text.len() - marked.len();
            assert_eq!(fault(text, &lsystem, false).unwrap().0, start..start + 1);
        }
    }
}
