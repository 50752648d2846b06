//! Asks for a file to open or save. It uses the system's native dialog, and falls back to a modal text field where
//! there is none.

use std::path::PathBuf;

use egui::text::{CCursor, CCursorRange};

use crate::formats::READABLE;
use crate::platform::{Picked, Task, window};
use crate::viewer::state::chrome::FileDialog;

pub struct Dialog {
    pub request: FileDialog,
    /// The native dialog's pending answer.
    native: Option<Task<Picked>>,
    /// Tells a cancelled native dialog from a missing one. Both give the same answer, but only a real dialog takes
    /// the focus from the window.
    has_lost_focus: bool,
    typed: String,
    /// The fallback text field has not been shown yet.
    is_new: bool,
}

pub enum Answer {
    Pending,
    Cancelled,
    Chosen(PathBuf),
}

impl Dialog {
    pub fn new(request: FileDialog, suggestion: &std::path::Path, parent: &winit::window::Window) -> Self {
        let native = match request {
            FileDialog::Open => window::pick_to_open(&READABLE, suggestion, parent),
            FileDialog::Save => window::pick_to_save(suggestion, parent),
        };
        let typed =
            if request == FileDialog::Save { suggestion.display().to_string() } else { String::new() };
        Self { request, native: Some(native), has_lost_focus: false, typed, is_new: true }
    }

    /// Whether the native dialog has yet to answer.
    pub fn is_waiting(&self) -> bool {
        self.native.is_some()
    }

    /// Polls the native dialog, or shows the fallback. Call this every frame until the answer is not `Pending`.
    pub fn show(&mut self, context: &egui::Context) -> Answer {
        self.has_lost_focus |= !context.input(|input| input.focused);
        match self.native.take_if(|native| native.is_finished()).and_then(Task::join) {
            Some(Picked::Path(path)) => return Answer::Chosen(path),
            Some(Picked::Later) => return Answer::Cancelled,
            Some(Picked::Nothing) if self.has_lost_focus => return Answer::Cancelled,
            _ if self.is_waiting() => return Answer::Pending,
            _ => {}
        }
        let modal = egui::Modal::new(egui::Id::unique("path")).show(context, |ui| {
            ui.set_width(420f32.min(context.content_rect().width() - 30.0).max(40.0));
            ui.label(if self.request == FileDialog::Open {
                "Path of the file to open"
            } else {
                "Path to save to: .toml, .frac, .ifs or .l"
            });
            let id = egui::Id::unique("path field");
            if std::mem::take(&mut self.is_new) {
                ui.memory_mut(|memory| memory.request_focus(id));
                select_file_name(context, id, &self.typed);
            }
            ui.add(egui::TextEdit::singleline(&mut self.typed).id(id).desired_width(f32::INFINITY));
            let path = PathBuf::from(self.typed.trim());
            let replaces = self.request == FileDialog::Save && path.exists();
            let is_entered = ui.input(|input| input.key_pressed(egui::Key::Enter)) && !replaces;
            if !ui.memory(|memory| memory.has_focus(id)) {
                ui.memory_mut(|memory| memory.request_focus(id));
            }
            ui.horizontal(|ui| {
                let verb = if self.request == FileDialog::Open {
                    "Open"
                } else if replaces {
                    "Replace that file"
                } else {
                    "Save"
                };
                match (ui.button(verb).clicked() || is_entered, ui.button("Cancel").clicked()) {
                    (true, _) => Answer::Chosen(path),
                    (_, true) => Answer::Cancelled,
                    _ => Answer::Pending,
                }
            })
            .inner
        });
        if modal.should_close() { Answer::Cancelled } else { modal.inner }
    }
}

/// Selects the file name in the text field that holds `path`, so that typing replaces it.
fn select_file_name(context: &egui::Context, field: egui::Id, path: &str) {
    let length = path.chars().count();
    let name_length = path.chars().rev().take_while(|letter| !std::path::is_separator(*letter)).count();
    let mut state = egui::text_edit::TextEditState::default();
    state
        .cursor
        .set_char_range(Some(CCursorRange::two(CCursor::new(length - name_length), CCursor::new(length))));
    state.store(context, field);
}
