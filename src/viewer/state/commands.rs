//! What each action does.

use std::path::Path;
use std::sync::Arc;

use glam::DVec2;
use winit::keyboard::ModifiersState;

use super::actions::Action;
use super::app::{App, Request, Sheet};
use super::dials::{Dial, Gauge};
use super::editing::{self, Editing};
use super::exports::RecordFormat;
use super::navigator::{Navigator, camera_edits};
use super::words::Headline;
use crate::error::Result;
use crate::export::Still;
use crate::formats::Collection;
use crate::motion::Moment;
use crate::paths::{folder_of, unused_name};
use crate::platform::ABILITIES;
use crate::render::Renderer;
use crate::scene::edit::Edit;
use crate::scene::{Scene, key, presets};

const KEY_DRAG: f64 = 0.04;
const ZOOM_STEP: f64 = 0.25;
const SCRUB_SECONDS: f64 = 0.25;
const WALKING: &str =
    "On foot: the arrows move, a drag looks about, and a click on the ground goes there. F goes back";

impl App {
    pub fn perform(&mut self, action: Action, modifiers: ModifiersState, renderer: &mut Renderer) {
        self.is_stale = true;
        let scene = self.scene().clone();
        if let Some(edits) = self.editing.perform(action, modifiers.shift_key(), &scene) {
            return self.edit(&edits);
        }
        let is_fine = modifiers.alt_key();
        if self.is_on_foot() && self.walk(action, modifiers.shift_key()) {
            return self.notices.tell(WALKING.into());
        }
        match action {
            Action::Walk if self.is_on_foot() => self.fit(),
            Action::Walk => self.set_off(),
            Action::Depth(direction) => self.turn(Dial::Depth, direction, false),
            Action::Angle(direction) => self.turn(Dial::Angle, direction, modifiers.shift_key()),
            Action::Turn(dial, direction) => self.turn(dial, direction, is_fine),
            Action::Company if self.editing.is_open => {
                self.notices.tell("Select a point to give it a sprout".into());
            }
            Action::Company => self.turn(Dial::Company, 1, false),
            Action::Now => self.toggle_now(),
            Action::Infinite => self.toggle_infinite(),
            Action::Choose(direction) | Action::ChooseGroup(direction) => {
                self.tuner.choose(&scene, direction, action == Action::ChooseGroup(direction));
                self.announce_stop();
            }
            Action::Change(direction) => self.change(direction, is_fine),
            Action::NewSeed => self.reseed(),
            Action::Mutate => self.mutate(),
            Action::Pause => self.clock.is_paused ^= true,
            Action::Grow => {
                if scene.settings().growth.seconds == 0.0 {
                    self.edit(&[Edit::number(key!(growth.seconds), 4.0)]);
                }
                (self.clock.moment, self.clock.is_paused) = (Moment::default(), false);
            }
            Action::Scrub(direction) => {
                self.clock.seek(self.clock.moment.seconds + f64::from(direction) * SCRUB_SECONDS);
            }
            Action::Speed(direction) => {
                self.clock.speed = (self.clock.speed * 2f64.powi(direction.into())).clamp(1.0 / 16.0, 16.0);
            }
            Action::Zoom(direction) => self.navigator.zoom(f64::from(direction) * ZOOM_STEP, self.pointer),
            Action::Orbit(x, y) => self.navigator.orbit(&self.shot, self.key_drag(x, y)),
            Action::Pan(x, y) => self.navigator.pan(&self.shot, self.key_drag(x, y)),
            Action::Tool(tool) => self.take_tool(tool),
            Action::Aim(step) => self.use_keys(Some(step), false, renderer),
            Action::Handle | Action::Top => self.use_keys(None, action == Action::Top, renderer),
            Action::Dive => self.navigator.toggle_dive(self.pointer),
            Action::Fit => self.fit(),
            Action::FullScreen => self.is_full_screen ^= true,
            Action::Controls => self.shows_dock ^= true,
            Action::Show(sheet) => self.sheet = Some(sheet).filter(|_| self.sheet != Some(sheet)),
            Action::Panel => self.shows_panel ^= true,
            Action::Editor => self.open_editor(!self.editing.is_open),
            Action::NewShape => self.new_shape(),
            Action::Delete | Action::PasteLink => {}
            Action::Picture => self.export_still(
                "png",
                Still { size: self.window_px, ..Still::default() },
                &renderer.canvas.gpu,
            ),
            Action::Record => self.toggle_recording(None, renderer),
            Action::RecordFrames => self.toggle_recording(Some(RecordFormat::Png), renderer),
            Action::RecordFormat => self.record_format = Some(self.record_format().next()),
            Action::Open => self.request = Some(Request::Open),
            Action::SaveAs => self.request = Some(Request::Save),
            Action::Save => self.save(None),
            Action::Undo | Action::Redo => self.undo(action == Action::Undo),
            Action::Restore => match self.offer.take() {
                Some(path) => self.open(&path),
                None => self.notices.tell(
                    "Nothing is on offer. All settings lists older edits under \"Unsaved edits\"".into(),
                ),
            },
            Action::Back => self.go_back(),
            Action::CopyLink => self.copy_link(),
            Action::Quit => self.is_closing = ABILITIES.has_system,
        }
        if let Some(words) = self.what_was_done(action) {
            self.notices.announce(words);
        }
    }

    /// For the actions that do not say so themselves.
    fn what_was_done(&self, action: Action) -> Option<String> {
        Some(match action {
            Action::Pause => if self.clock.is_paused { "Paused" } else { "Playing" }.into(),
            Action::Grow => "Growing again".into(),
            Action::Scrub(_) => format!("{:.2} seconds from the start", self.clock.moment.seconds),
            Action::Speed(_) => format!("{} times the usual speed", self.clock.speed),
            Action::Fit => "The whole figure".into(),
            Action::Dive => {
                if self.navigator.is_diving() { "Diving in. D stops" } else { "The dive has stopped" }.into()
            }
            Action::RecordFormat => format!("R records {}", self.record_format().name()),
            _ => return None,
        })
    }

    fn undo(&mut self, is_undo: bool) {
        let (before, [verb, deed]) =
            (self.scene().clone(), if is_undo { ["undo", "Undone"] } else { ["redo", "Redone"] });
        if !self.document.can_step(is_undo) {
            return self.notices.tell(format!("There is nothing to {verb}"));
        }
        self.hands.clear();
        self.navigator.expect_change(&self.shot);
        if self.document.step(is_undo) {
            self.start_scene(Moment::usual(self.scene()));
            self.notices.announce(format!("{deed}. {}", self.reading(Dial::Figure)));
        } else {
            self.announce_change(deed, &before);
        }
    }

    fn fit(&mut self) {
        let keys = [
            key!(camera.center),
            key!(camera.height),
            key!(camera.anchor),
            key!(camera.dive),
            key!(camera.eye),
        ];
        self.edit(&keys.map(|key| Edit::Remove(key.into())));
        self.navigator.release(&self.shot);
    }

    fn set_off(&mut self) {
        self.navigator.set_off(&self.shot);
        self.notices
            .tell(if self.is_on_foot() { WALKING } else { "A flat figure has no ground to walk on" }.into());
    }

    /// On foot the arrows move. Returns whether the action was one of theirs.
    fn walk(&mut self, action: Action, is_sideways: bool) -> bool {
        match action {
            Action::Depth(way) => self.navigator.step(&self.shot, DVec2::Y * f64::from(way)),
            Action::Angle(way) if is_sideways => self.navigator.step(&self.shot, DVec2::X * f64::from(way)),
            Action::Angle(way) => {
                self.navigator.orbit(&self.shot, 2.0 * self.key_drag(way, 0));
                true
            }
            _ => false,
        }
    }

    /// Escape ends the first of these that there is.
    fn go_back(&mut self) {
        match () {
            () if self.sheet.is_some_and(|sheet| sheet != Sheet::Saving) => self.sheet = None,
            () if self.hands.is_dragging() => self.hands.let_go(),
            () if self.hands.choice.is_some() => self.hands.choice = None,
            () if self.exports.running() > 0 => self.exports.cancel(),
            () if self.sheet.is_some() => self.sheet = None,
            () if self.offer.is_some() => self.offer = None,
            () if self.editing.is_open => self.open_editor(false),
            () => self.is_full_screen = false,
        }
    }

    /// The drag that moves the camera a step to the right and up.
    fn key_drag(&self, x: i8, y: i8) -> DVec2 {
        -DVec2::new(x.into(), y.into()) * KEY_DRAG * f64::from(self.shot.size.y)
    }

    pub fn edit(&mut self, edits: &[Edit]) {
        let outcome = self.try_edit(edits);
        self.notices.check(outcome);
    }

    /// An edit that leaves nothing to draw is refused like one out of range.
    pub fn try_edit(&mut self, edits: &[Edit]) -> Result<()> {
        if edits.is_empty() {
            return Ok(());
        }
        let scene = self.scene().edited(edits)?;
        if self.notices.fault.is_none() {
            self.director.shot(&self.calendar.staged(&scene), self.clock.moment, self.shot.size)?;
        }
        if edits.iter().any(|edit| edit.key().starts_with(key!(camera))) {
            // Another lens or blur leaves a walker where they stand.
            let stays = edits.iter().all(|edit| [key!(camera.lens), key!(camera.blur)].contains(&edit.key()));
            let mut walker = std::mem::take(&mut self.navigator).walker.filter(|_| stays);
            if let Some(walker) = &mut walker
                && edits[0].key() == key!(camera.lens)
            {
                walker.lens_degrees = None;
            }
            self.navigator.walker = walker;
        } else {
            self.navigator.expect_change(&self.shot);
        }
        self.adopt(scene);
        Ok(())
    }

    pub(super) fn adopt(&mut self, scene: Scene) {
        self.document.change(scene);
        self.governor.relax();
        self.is_stale = true;
    }

    pub fn open_editor(&mut self, is_open: bool) {
        self.editing = Editing { is_open, selected: None };
        self.shows_panel |= is_open;
        self.is_stale = true;
    }

    pub(super) fn start_scene(&mut self, moment: Moment) {
        self.clock.restart(self.document.scene().settings(), moment);
        self.navigator = Navigator::default();
        self.hands.clear();
        (self.editing.selected, self.tuner.chosen) = (None, None);
        self.governor = self.governor.fresh();
        self.is_stale = true;
    }

    fn replace(&mut self, collection: Arc<Collection>, index: usize, scene: Scene) -> Result<()> {
        if let Some(kept) = self.document.replace(collection, index, scene)? {
            self.notices
                .report(Ok(format!("Ctrl+Z brings your edits back. They are also in {}", kept.display())));
        }
        Ok(())
    }

    pub fn show_entry(&mut self, collection: Arc<Collection>, index: usize) -> Result<()> {
        let scene = collection.scene(index)?;
        self.show_scene(collection, index, scene)
    }

    /// As it is picked from the gallery, where another species takes the place of the last.
    pub fn pick_entry(&mut self, collection: Arc<Collection>, index: usize) -> Result<()> {
        let (mut scene, (source, own)) = (collection.scene(index)?, self.document.source());
        if let (Ok(first), None) = (source.scene(own), &collection.path) {
            let latitude_degrees = self.calendar.today.latitude_degrees;
            let gauge = Gauge { scene: self.scene(), settings: self.scene().settings(), latitude_degrees };
            scene = gauge.carried(&first, scene);
        }
        self.show_scene(collection, index, scene)
    }

    fn show_scene(&mut self, collection: Arc<Collection>, index: usize, scene: Scene) -> Result<()> {
        let is_grown = scene.pictured().is_some() || self.clock.is_paused;
        let moment = if is_grown { Moment::usual(&scene) } else { Moment::default() };
        self.replace(collection, index, scene)?;
        self.start_scene(moment);
        let about = presets::find(self.document.name()).filter(|preset| preset.text == self.scene().text());
        let keys = about.map(|preset| preset.description().to_owned()).unwrap_or_default();
        self.notices.announce(Headline { words: self.reading(Dial::Figure), keys });
        Ok(())
    }

    /// A file with one scene leads on to the presets. Broken entries are reported and passed over.
    pub(super) fn step_entry(&mut self, direction: i8) {
        let (collection, index) = self.document.source();
        let (collection, mut index) = match collection.entries.len() {
            1 => (Arc::new(Collection::presets()), if direction > 0 { usize::MAX } else { 0 }),
            _ => (collection.clone(), index),
        };
        let count = collection.entries.len();
        for _ in 0..count.min(200) {
            index = if direction > 0 { index.wrapping_add(1) } else { index + count - 1 } % count;
            match self.show_entry(collection.clone(), index) {
                Ok(()) => return self.tuner.show(super::tuner::Stop::Dial(Dial::Figure)),
                Err(error) => self.notices.report(Err(error)),
            }
        }
    }

    pub fn open(&mut self, path: &Path) {
        let opened = Collection::open(path).and_then(|collection| {
            let index = collection.choose(None)?;
            self.show_entry(collection.into(), index)
        });
        self.notices.check(opened);
    }

    /// The open file has changed on disk. Time and view go on as they were.
    pub fn reload(&mut self, collection: Collection, index: usize, scene: Scene) {
        self.hands.clear();
        self.navigator.expect_change(&self.shot);
        let replaced = self.replace(collection.into(), index, scene);
        self.notices.check(replaced);
        self.is_stale = true;
    }

    fn new_shape(&mut self) {
        let opened = Collection::from_bytes("shape.toml", editing::NEW_SHAPE.as_bytes());
        let shown = opened.and_then(|collection| self.show_entry(collection.into(), 0));
        self.notices.check(shown);
        self.notices.announce("A new shape".to_owned());
        self.open_editor(true);
        self.navigator.is_steadied = true;
        self.navigator.moved = Some(crate::shot::camera::View {
            anchor: Arc::default(),
            center: DVec2::new(0.0, 220.0),
            z: 0.0,
            height: 600.0,
        });
    }

    /// A name without the extension of a scene gets `.toml`. Nobody has agreed to replace a file of that name.
    pub fn save_as(&mut self, path: &Path) {
        if crate::formats::WRITABLE.contains(&crate::formats::extension(path).as_str()) {
            return self.save(Some(path));
        }
        let named = path.with_added_extension("toml");
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        self.save(Some(&if named.exists() { unused_name(folder_of(path), &name, "toml") } else { named }));
    }

    /// Saves the scene with the place that the user has moved to.
    pub fn save(&mut self, path: Option<&Path>) {
        let target = path.map_or_else(
            || self.document.path().map_or("toml".into(), crate::formats::extension),
            crate::formats::extension,
        );
        // Saving a .frac in place matters more than the camera, which it cannot hold.
        if let Some(view) =
            self.navigator.moved.clone().filter(|_| !self.navigator.is_steadied && target != "frac")
        {
            self.edit(&camera_edits(&view));
        }
        if let Some(walker) = self.navigator.walker {
            self.edit(&walker.edits());
        }
        let turn = self.navigator.take_turn();
        if !turn.is_empty() {
            self.edit(&turn);
        }
        let path = path.map_or_else(|| self.document.save_path(), Path::to_owned);
        let saved = self.document.save(&path);
        self.notices.report(saved);
    }
}
