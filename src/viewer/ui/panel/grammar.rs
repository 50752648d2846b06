//! An L-system's axiom and rules as text, a rule on each line, as a book prints them.

use std::ops::Range;

use egui::text::{LayoutJob, TextFormat};
use egui::{Color32, FontId, TextEdit, Ui};

use crate::scene::edit::Edit;
use crate::scene::grammar::{self, Origin, source::Rules};
use crate::scene::{key, settings::LSystem};
use crate::viewer::ui::style::ALARM;

/// The bytes at fault, and the cause.
type Fault = (Range<usize>, String);

const HELP: &str =
    "One on each line: F -> F[+F]F\nWith a weight: F -> (0.3) FF\nIn full: A(s) < B(t) > C : t > s -> B(t+1)";

/// What is being typed. It outlives the scene's own text while that cannot be made from it.
#[derive(Default)]
pub struct Grammar {
    axiom: String,
    rules: String,
    /// The scene's own, from which those two started.
    source: (String, Rules),
    /// Why the scene did not take the last text.
    pub refusal: Option<String>,
}

impl Grammar {
    pub fn show(&mut self, ui: &mut Ui, lsystem: &LSystem) -> Vec<Edit> {
        if self.source.0 != lsystem.axiom {
            (self.axiom, self.refusal) = (lsystem.axiom.clone(), None);
        }
        if self.source.1 != lsystem.rules {
            (self.rules, self.refusal) = (lsystem.rules.printed(lsystem.dialect), None);
        }
        self.source = (lsystem.axiom.clone(), lsystem.rules.clone());
        let mut edits = Vec::new();
        ui.label("Axiom");
        let of_axiom = |text: &str| fault(text, &LSystem { axiom: text.into(), ..lsystem.clone() });
        if field(ui, &mut self.axiom, 1, of_axiom).changed() && of_axiom(&self.axiom).is_none() {
            edits.push(Edit::text(key!(lsystem.axiom), &*self.axiom));
            self.source.0.clone_from(&self.axiom);
        }
        ui.label("Rules").on_hover_text(HELP);
        let of_rules =
            |text: &str| fault(text, &LSystem { rules: Rules::Printed(text.into()), ..lsystem.clone() });
        if field(ui, &mut self.rules, 3, of_rules).changed() && of_rules(&self.rules).is_none() {
            edits.push(Edit::text(key!(lsystem.rules), &*self.rules));
            self.source.1 = Rules::Printed(self.rules.as_str().into());
        }
        if let Some(refusal) = &self.refusal {
            ui.colored_label(ALARM, refusal);
        }
        edits
    }
}

/// A text field that marks its fault in place, and explains it underneath.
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
            TextFormat { color: Color32::BLACK, background: ALARM, ..plain.clone() },
        );
        job.append(&text[marked.end..], 0.0, plain);
        (job.wrap.max_width, job.wrap.break_anywhere) = (width, true);
        ui.fonts_mut(|fonts| fonts.layout_job(job))
    };
    let field = TextEdit::multiline(text).id_salt(rows).desired_rows(rows).desired_width(f32::INFINITY);
    let response = ui.add(field.layouter(&mut layouter));
    if let Some((_, cause)) = fault(text) {
        ui.colored_label(ALARM, cause);
    }
    response
}

/// `text` is that part of `lsystem` which may be at fault.
fn fault(text: &str, lsystem: &LSystem) -> Option<Fault> {
    let fault = grammar::Grammar::read(lsystem).err()?;
    let line = if let Origin::Line(index, _) = fault.origin { index } else { 0 };
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    // What is missing at a line's end is marked on its last symbol.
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
    use crate::scene::{Scene, presets};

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
            assert_eq!(fault(text, &lsystem).unwrap().0, start..start + 1);
        }
    }
}
