//! What each action does.

use std::path::Path;
use std::sync::Arc;

use glam::DVec2;
use rand::RngExt;
use winit::keyboard::ModifiersState;

use super::actions::Action;
use super::almanac;
use super::app::{App, Request};
use super::editing::{self, Editing};
use super::navigator::{Navigator, camera_edits};
use super::{depth, tuner};
use crate::error::{Error, Result};
use crate::export::Still;
use crate::export::film::has_alpha;
use crate::formats::Collection;
use crate::motion::Moment;
use crate::paths::{folder_of, unused_name};
use crate::platform::ABILITIES;
use crate::render::Renderer;
use crate::scene::edit::Edit;
use crate::scene::settings::Palette;
use crate::scene::{Scene, key, mutate};
use crate::shot::director::Overrides;

const KEY_DRAG: f64 = 0.04;
const ZOOM_STEP: f64 = 0.25;
const SCRUB_SECONDS: f64 = 0.25;
const WALKING: &str =
    "On foot: the arrows move, a drag looks about, and a click on the ground goes there. F goes back";

impl App {
    pub fn perform(&mut self, action: Action, modifiers: ModifiersState, renderer: &mut Renderer) {
        self.is_stale = true;
        let scene = self.scene().clone();
        let (values, settings) = (scene.values(), scene.settings());
        if let Some(edits) = self.editing.perform(action, modifiers.shift_key(), &scene) {
            return self.edit(&edits);
        }
        let is_fine = modifiers.alt_key();
        if self.is_on_foot() && self.walk(action, modifiers.shift_key()) {
            return;
        }
        match action {
            Action::Walk if self.is_on_foot() => self.fit(),
            Action::Walk => self.set_off(),
            Action::NextYear => self.change_depth(depth::step(&self.shot, &scene, 1)),
            Action::Depth(direction) => self.change_depth(depth::step(&self.shot, &scene, direction)),
            Action::Angle(direction) => self.tune(&tuner::angle(
                &scene,
                f64::from(direction) * if modifiers.shift_key() { 0.1 } else { 1.0 },
            )),
            Action::Infinite => self.change_depth(depth::toggle_infinite(&settings.family())),
            Action::Choose(direction) => self.tuner.choose(&scene, direction, false),
            Action::ChooseGroup(direction) => self.tuner.choose(&scene, direction, true),
            Action::Change(direction) => {
                self.tune(tuner::step(values, &self.tuner.key(&scene), direction, is_fine).as_slice());
            }
            Action::Entry(direction) => self.step_entry(direction),
            Action::NewSeed => self.tune(&[new_seed()]),
            Action::Mutate => self.edit(&mutate::relative(&scene, &mut rand::rng())),
            Action::Palette => {
                let is_last = settings.style.palette == Palette::Ink;
                self.tune(
                    tuner::step(values, key!(style.palette), if is_last { 2 } else { 1 }, false).as_slice(),
                );
            }
            Action::Pause => self.clock.is_paused ^= true,
            Action::Grow => {
                if settings.growth.seconds == 0.0 {
                    self.tune(&[Edit::number(key!(growth.seconds), 4.0)]);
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
            Action::Volume => self.tune_or_tell(depth::toggle_volume(self.scene().settings())),
            Action::Hour(way) => self.tune_or_tell(almanac::step_hour(self.scene().settings(), way)),
            Action::Season(way) => self.tune_or_tell(almanac::step_season(self.scene().settings(), way)),
            Action::Tool(tool) => self.take_tool(tool),
            Action::NextTool => self.next_tool(),
            Action::Aim(step) => self.use_keys(Some(step), false, renderer),
            Action::Handle | Action::Top => self.use_keys(None, action == Action::Top, renderer),
            Action::Dive => self.navigator.toggle_dive(self.pointer),
            Action::Fit => self.fit(),
            Action::FullScreen => self.is_full_screen ^= true,
            Action::Panel => self.shows_panel ^= true,
            Action::Editor => self.open_editor(!self.editing.is_open),
            Action::NewShape => self.new_shape(),
            Action::AddSprout | Action::Delete | Action::PasteLink => {}
            Action::Picture => self.export_still(
                "png",
                Still { size: self.shot.size, ..Still::default() },
                &renderer.canvas.gpu,
            ),
            Action::Record => self.toggle_recording(renderer),
            Action::RecordFormat => {
                self.record_format = self.record_format.next();
                self.notices.tell(format!("R records {}", self.record_format.extension().to_uppercase()));
            }
            Action::Open => self.request = Some(Request::Open),
            Action::SaveAs => self.request = Some(Request::Save),
            Action::Save => self.save(None),
            Action::Undo | Action::Redo => {
                self.hands.clear();
                self.navigator.expect_change(&self.shot);
                if self.document.step(action == Action::Undo) {
                    self.start_scene(Moment::usual(self.scene()));
                }
            }
            Action::Restore => match self.offer.take() {
                Some(path) => self.open(&path),
                None => self
                    .notices
                    .tell("Nothing is on offer. The panel lists older edits under \"Unsaved edits\"".into()),
            },
            Action::Help => self.shows_help ^= true,
            Action::Back => self.go_back(),
            Action::CopyLink => self.copy_link(),
            Action::Quit => self.is_closing = ABILITIES.has_system,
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
            () if self.shows_help => self.shows_help = false,
            () if self.hands.is_dragging() => self.hands.let_go(),
            () if self.hands.choice.is_some() => self.hands.choice = None,
            () if self.exports.running() > 0 => self.exports.cancel(),
            () if self.offer.is_some() => self.offer = None,
            () if self.editing.is_open => self.open_editor(false),
            () => self.is_full_screen = false,
        }
    }

    pub(super) fn toggle_recording(&mut self, renderer: &mut Renderer) {
        if self.exports.recording.is_some() {
            return self.exports.stop(Some(renderer));
        }
        let has_alpha = has_alpha(self.scene());
        let started = self.exports.start(self.document.name(), self.record_format, self.shot.size, has_alpha);
        self.notices.check(started);
    }

    fn tune_or_tell(&mut self, edits: Result<Vec<Edit>, String>) {
        match edits {
            Ok(edits) => self.tune(&edits),
            Err(reason) => self.notices.tell(reason),
        }
    }

    /// The drag that moves the camera a step to the right and up.
    fn key_drag(&self, x: i8, y: i8) -> DVec2 {
        -DVec2::new(x.into(), y.into()) * KEY_DRAG * f64::from(self.shot.size.y)
    }

    /// Says so if that changes nothing that can be seen.
    fn change_depth(&mut self, edits: Result<Vec<Edit>, String>) {
        let reason = edits.map_or_else(Some, |edits| {
            self.tune(&edits);
            let overrides = Overrides { view: self.navigator.view(), ..Overrides::default() };
            depth::why_unseen(
                &self
                    .director
                    .shot_with(self.document.scene(), self.clock.moment, self.shot.size, &overrides)
                    .ok()?,
            )
        });
        if let Some(reason) = reason {
            self.notices.tell(reason);
        }
    }

    /// Edits, and shows the first key that changed.
    fn tune(&mut self, edits: &[Edit]) {
        edits.first().into_iter().for_each(|edit| self.tuner.show(edit.key()));
        self.edit(edits);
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
            self.director.shot(&scene, self.clock.moment, self.shot.size)?;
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
        self.document.change(scene);
        self.governor.relax();
        self.is_stale = true;
        Ok(())
    }

    pub fn open_editor(&mut self, is_open: bool) {
        self.editing = Editing { is_open, selected: None };
        self.shows_panel |= is_open;
        self.is_stale = true;
    }

    fn start_scene(&mut self, moment: Moment) {
        self.clock.restart(self.document.scene().settings(), moment);
        self.navigator = Navigator::default();
        self.hands.clear();
        self.editing.selected = None;
        self.governor = super::governor::Governor::new();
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
        let is_grown = scene.pictured().is_some() || self.clock.is_paused;
        let moment = if is_grown { Moment::usual(&scene) } else { Moment::default() };
        self.replace(collection, index, scene)?;
        self.start_scene(moment);
        Ok(())
    }

    /// A file with one scene leads on to the presets. Broken entries are reported and passed over.
    fn step_entry(&mut self, direction: i8) {
        let (collection, index) = self.document.source();
        let (collection, mut index) = match collection.entries.len() {
            1 => (Arc::new(Collection::presets()), if direction > 0 { usize::MAX } else { 0 }),
            _ => (collection.clone(), index),
        };
        let count = collection.entries.len();
        for _ in 0..count.min(200) {
            index = if direction > 0 { index.wrapping_add(1) } else { index + count - 1 } % count;
            match self.show_entry(collection.clone(), index) {
                Ok(()) => return,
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

    /// Grows the preset tree that is `steps` further on, from a new seed.
    pub fn next_in_screensaver(&mut self, steps: usize) {
        let presets = Collection::presets();
        let start = presets.choose(Some(self.document.name())).unwrap_or(0) + steps;
        let is_plain_tree = |scene: &Scene| {
            let settings = scene.settings();
            (settings.tree.is_some() || settings.life.is_some())
                && (settings.growth.seconds > 0.0 || settings.has_volume())
                && settings.camera.dive == 0.0
        };
        let edits = [
            new_seed(),
            Edit::Set(key!(growth.repeat).into(), true.into()),
            Edit::number(key!(growth.seconds), 9.0),
            Edit::number(key!(growth.hold), 14.0),
        ];
        let mut trees = (start..start + presets.entries.len()).map(|index| index % presets.entries.len());
        let next = trees.find_map(|index| {
            Some((index, presets.scene(index).ok().filter(is_plain_tree)?.edited(&edits).ok()?))
        });
        match next {
            Some((index, scene)) => {
                self.document = super::document::Document::new(presets, index, scene);
                self.start_scene(Moment::default());
            }
            None => self.notices.report(Err(Error::new("no preset is a tree that grows"))),
        }
    }
}

fn new_seed() -> Edit {
    Edit::number(key!(seed), rand::rng().random_range(1..1_000_000).into())
}
