//! The text fields for an L-system's axiom and rules. Invalid text stays in the fields, and is applied once the scene
//! accepts it.

use super::app::App;
use crate::formats::with_good_order;
use crate::scene::edit::Edit;
use crate::scene::grammar::{Grammar, source::Rules};
use crate::scene::{key, settings::LSystem};

#[derive(Default)]
pub struct TypedGrammar {
    pub axiom: String,
    pub rules: String,
    /// Why the scene refused the text, although it is a valid grammar.
    pub refusal: Option<String>,
    /// As of the last synchronisation: the scene's axiom, its rules, and the text that stands for those rules.
    known: (String, Rules, String),
    /// The L-system that was last tried, so that a refused one is not tried again on every frame.
    tried: Option<LSystem>,
}

impl TypedGrammar {
    /// Synchronises the text and the scene in both directions. The text follows an undo or a change of scene. The scene
    /// takes the text as soon as it can, including after a change to a constant or the order that had blocked it.
    pub fn synchronise(&mut self, app: &mut App) {
        let Some(current) = app.scene().settings().lsystem.clone() else { return };
        if self.known.0 != current.axiom || self.known.1 != current.rules {
            (self.axiom, self.rules) = (current.axiom.clone(), current.rules.printed(current.dialect));
            self.known = (current.axiom.clone(), current.rules.clone(), self.rules.clone());
        }
        let edits = self.edits();
        let typed = self.applied_to(&current);
        if edits.is_empty() || Grammar::read(&typed).is_err() {
            (self.refusal, self.tried) = (None, None);
        } else if self.tried.replace(typed.clone()) != Some(typed) {
            self.refusal = app.edit_grammar(edits, current.order).err();
            if let (None, Some(current)) = (&self.refusal, &app.scene().settings().lsystem) {
                self.known = (current.axiom.clone(), current.rules.clone(), self.rules.clone());
            }
        }
    }

    pub fn applied_to(&self, lsystem: &LSystem) -> LSystem {
        LSystem {
            axiom: self.axiom.clone(),
            rules: Rules::Printed(self.rules.as_str().into()),
            ..lsystem.clone()
        }
    }

    fn edits(&self) -> Vec<Edit> {
        let axiom = (self.axiom != self.known.0).then(|| Edit::text(key!(lsystem.axiom), &*self.axiom));
        let rules = (self.rules != self.known.2).then(|| Edit::text(key!(lsystem.rules), &*self.rules));
        axiom.into_iter().chain(rules).collect()
    }
}

impl App {
    /// Applies the grammar edits, lowering `order` if the figure would be too large. Returns the reason if they are
    /// still refused.
    fn edit_grammar(&mut self, mut edits: Vec<Edit>, order: u32) -> Result<(), String> {
        let Err(refusal) = self.try_edit(&edits) else { return Ok(()) };
        let fitted = self.scene().edited(&edits).and_then(|scene| with_good_order(&scene)).ok();
        let lower = fitted.and_then(|scene| Some(scene.settings().lsystem.as_ref()?.order));
        let lower = lower.filter(|lower| (1..order).contains(lower)).ok_or_else(|| refusal.to_string())?;
        edits.push(Edit::number(key!(lsystem.order), lower.into()));
        self.try_edit(&edits).map_err(|_| refusal.to_string())?;
        self.notices
            .tell(format!("These rules grow too much at order {order}, so they are drawn at order {lower}"));
        Ok(())
    }
}
