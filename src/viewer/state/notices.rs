//! Messages for the user: short-lived notices, a headline that says what the last action did, and lasting warnings.

use std::sync::Arc;
use std::time::Duration;

use super::words::Headline;
use crate::error::Result;
use crate::platform::Instant;
use crate::scene::settings::Settings;

const NOTICE_TIME: Duration = Duration::from_secs(6);
const HEADLINE_TIME: Duration = Duration::from_secs(4);

pub struct Notice {
    pub text: String,
    pub is_error: bool,
    /// Whether this reports a file operation or an error. Other notices are feedback on input, and the next input
    /// clears them.
    is_outcome: bool,
    pub until: Instant,
}

#[derive(Default)]
pub struct Notices {
    /// Why the scene cannot be drawn.
    pub fault: Option<String>,
    /// Warnings about why the scene may not look as intended.
    pub notes: Vec<String>,
    /// The settings that `notes` describe.
    noted: Arc<Settings>,
    recent: Vec<Notice>,
    /// What the last action did, and when that message expires.
    headline: Option<(Headline, Instant)>,
}

impl Notices {
    /// Sets the headline, and clears the feedback on earlier input.
    pub fn announce(&mut self, headline: impl Into<Headline>) {
        self.recent.retain(|notice| notice.is_outcome);
        self.headline = Some((headline.into(), Instant::now() + HEADLINE_TIME));
    }

    pub fn headline(&self) -> Option<&(Headline, Instant)> {
        self.headline.as_ref().filter(|(_, until)| *until > Instant::now())
    }

    /// Shows feedback on input, in place of any earlier feedback.
    pub fn tell(&mut self, text: String) {
        self.recent.retain(|notice| notice.is_outcome);
        self.add(text, None);
    }

    /// Shows a result or an error, and also prints it, so that it outlasts the window.
    pub fn report(&mut self, outcome: Result<String>) {
        let is_error = outcome.is_err();
        let text = outcome.unwrap_or_else(|error| error.to_string());
        if self.current().last().is_none_or(|last| last.text != text) {
            crate::error::say(&text);
        }
        self.add(text, Some(is_error));
    }

    /// Shows a result without printing it.
    pub fn report_quietly(&mut self, text: String) {
        self.add(text, Some(false));
    }

    /// Whether `notes` need recomputing for `settings`. Also records `settings` as the ones that they describe.
    pub fn is_due(&mut self, settings: &Arc<Settings>) -> bool {
        !Arc::ptr_eq(&std::mem::replace(&mut self.noted, settings.clone()), settings)
    }

    /// Replaces the notes, and prints the new ones.
    pub fn note(&mut self, notes: Vec<String>) {
        for note in notes.iter().filter(|note| !self.notes.contains(note)) {
            crate::error::say(&format!("note: {note}"));
        }
        self.notes = notes;
    }

    pub fn check(&mut self, outcome: Result<()>) {
        if let Err(error) = outcome {
            self.report(Err(error));
        }
    }

    /// The notices that have not expired, oldest first.
    pub fn current(&self) -> impl Iterator<Item = &Notice> {
        self.recent.iter().filter(|notice| notice.until > Instant::now())
    }

    fn add(&mut self, text: String, has_failed: Option<bool>) {
        let (is_error, is_outcome) = (has_failed == Some(true), has_failed.is_some());
        self.recent.retain(|known| known.text != text);
        self.recent.drain(..self.recent.len().saturating_sub(2));
        self.recent.push(Notice { text, is_error, is_outcome, until: Instant::now() + NOTICE_TIME });
    }
}
