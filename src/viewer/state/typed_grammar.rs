//! An L-system's axiom and rules while they are typed. The text stays as it is until the scene can take it.

use super::app::App;
use crate::formats::with_good_order;
use crate::scene::edit::Edit;
use crate::scene::grammar::{Grammar, source::Rules};
use crate::scene::{key, settings::LSystem};

#[derive(Default)]
pub struct TypedGrammar {
    pub axiom: String,
    pub rules: String,
    /// Why the scene did not take the text, although that is a sound grammar.
    pub refusal: Option<String>,
    /// The scene's axiom and rules, and the text that stands for those rules.
    known: (String, Rules, String),
    /// The last text that was tried, with the rest of the L-system as it was then.
    tried: Option<LSystem>,
}

impl TypedGrammar {
    /// Brings the text and the scene together. The text follows an undo or another scene, and the scene follows the text
    /// as soon as it can, also where only a constant or the order was in the way.
    pub fn synchronise(&mut self, app: &mut App) {
        let Some(own) = app.scene().settings().lsystem.clone() else { return };
        if self.known.0 != own.axiom || self.known.1 != own.rules {
            (self.axiom, self.rules) = (own.axiom.clone(), own.rules.printed(own.dialect));
            self.known = (own.axiom.clone(), own.rules.clone(), self.rules.clone());
        }
        let edits = self.edits();
        let typed = self.applied_to(&own);
        if edits.is_empty() || Grammar::read(&typed).is_err() {
            (self.refusal, self.tried) = (None, None);
        } else if self.tried.replace(typed.clone()) != Some(typed) {
            self.refusal = app.edit_grammar(edits, own.order).err();
            if let (None, Some(own)) = (&self.refusal, &app.scene().settings().lsystem) {
                self.known = (own.axiom.clone(), own.rules.clone(), self.rules.clone());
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
    /// Where the new grammar is too large at its `order`, it gets a lower one. Otherwise it returns the reason.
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
