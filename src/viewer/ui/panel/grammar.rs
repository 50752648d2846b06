//! An L-system's axiom and rules as text, a rule on each line: `F -> F[+F]F`, or with a weight,
//! `F (2) -> FF`.

use std::ops::Range;

use egui::text::{LayoutJob, TextFormat};
use egui::{Color32, FontId, TextEdit, Ui};

use crate::scene::edit::{Edit, toml_number, toml_table};
use crate::scene::turtle::{self};
use crate::scene::{
    key,
    settings::{Dialect, LSystem},
    value::Production,
};
use crate::viewer::ui::overlay::ALARM;

/// The bytes at fault, and the cause.
type Fault = (Range<usize>, &'static str);

/// What is being typed. It outlives the scene's own text while that cannot be made from it.
#[derive(Default)]
pub struct Grammar {
    axiom: String,
    rules: String,
    is_typing: bool,
    /// Why the scene did not take the last text.
    pub refusal: Option<String>,
}

impl Grammar {
    pub fn show(&mut self, ui: &mut Ui, lsystem: &LSystem) -> Vec<Edit> {
        let dialect = lsystem.dialect;
        if !self.is_typing {
            *self = Self { axiom: lsystem.axiom.clone(), rules: spell(&lsystem.rules), ..Self::default() };
        }
        let mut edits = Vec::new();
        ui.label("Axiom");
        let axiom = field(ui, &mut self.axiom, 1, |text| check(text, 0, dialect).err());
        if axiom.changed() && check(&self.axiom, 0, dialect).is_ok() {
            edits.push(Edit::text(key!(lsystem.axiom), &*self.axiom));
        }
        ui.label("Rules").on_hover_text("One on each line: F -> F[+F]F\nWith a weight: F (2) -> FF");
        let rules = field(ui, &mut self.rules, 3, |text| parse(text, dialect).err());
        edits.extend(parse(&self.rules, dialect).ok().filter(|_| rules.changed()).map(|rules| edit(&rules)));
        if let Some(refusal) = &self.refusal {
            ui.colored_label(ALARM, refusal);
        }
        self.is_typing = axiom.has_focus() || rules.has_focus();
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

fn check(string: &str, offset: usize, dialect: Dialect) -> Result<(), Fault> {
    turtle::read(string, dialect).map(drop).map_err(|fault| {
        let (start, symbol) = string.char_indices().nth(fault.position).unwrap_or_default();
        (offset + start..offset + start + symbol.len_utf8(), fault.cause)
    })
}

fn spell(rules: &[Production]) -> String {
    let line = |rule: &Production| match rule.weight {
        1.0 => format!("{} -> {}", rule.symbol, rule.to),
        weight => format!("{} ({weight}) -> {}", rule.symbol, rule.to),
    };
    rules.iter().map(line).collect::<Vec<_>>().join("\n")
}

fn parse(text: &str, dialect: Dialect) -> Result<Vec<Production>, Fault> {
    let mut rules = Vec::new();
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        let whole = start..start + line.trim_end().len();
        start += line.len();
        let mut chars = line.trim_start().chars();
        let Some(symbol) = chars.next() else { continue };
        let arrow = ["->", "→", "="].into_iter().find_map(|arrow| chars.as_str().split_once(arrow));
        let (head, to) = arrow.ok_or((whole.clone(), "write a rule as F -> F+F"))?;
        let weight = match head.trim() {
            "" => Some(1.0),
            weight => {
                weight.strip_prefix('(').and_then(|weight| weight.strip_suffix(')')?.trim().parse().ok())
            }
        };
        let weight = weight.filter(|weight| (1e-9..=1e9).contains(weight));
        let weight = weight.ok_or((
            whole.clone(),
            "one symbol stands before the arrow, perhaps with a weight: F (2) -> FF",
        ))?;
        if !dialect.can_rewrite(symbol) {
            return Err((whole, "this symbol steers the turtle and cannot have a rule"));
        }
        check(to, start - to.len(), dialect)?;
        rules.push(Production { symbol, to: to.trim().into(), weight });
    }
    Ok(rules)
}

fn edit(rules: &[Production]) -> Edit {
    let mut table = toml_edit::InlineTable::new();
    for rule in rules {
        let choices: Vec<_> = rules.iter().filter(|other| other.symbol == rule.symbol).collect();
        let choice = |choice: &&Production| {
            toml_table([("to", choice.to.as_str().into()), ("weight", toml_number(choice.weight))])
        };
        let value =
            if choices.len() == 1 { rule.to.as_str().into() } else { choices.iter().map(choice).collect() };
        table.insert(rule.symbol.to_string(), value);
    }
    Edit::Set(key!(lsystem.rules).into(), table.into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Scene;

    #[test]
    fn weighted_rules_survive_being_shown_and_typed_back() {
        let scene = Scene::preset("bush").unwrap();
        let typed = parse(&spell(&scene.settings().lsystem.as_ref().unwrap().rules), Dialect::Book).unwrap();
        assert_eq!(scene.edited(&[edit(&typed)]).unwrap().values(), scene.values());
    }

    #[test]
    fn the_fault_is_marked_where_it_is() {
        let text = "X -> F[+X]\nF → F]F";
        let (marked, cause) = parse(text, Dialect::Book).unwrap_err();
        assert_eq!((marked, cause), (text.len() - 2..text.len() - 1, "this ] has no ["));
    }
}
