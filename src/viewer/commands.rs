//! What each action does.

use std::path::Path;
use std::sync::Arc;

use glam::{DVec2, UVec2};
use rand::RngExt;
use winit::keyboard::ModifiersState;

use super::actions::Action;
use super::app::App;
use super::dialog::{Dialog, Purpose};
use super::navigator::{Navigator, camera_edits};
use super::{editor, tuner};
use crate::error::{Error, Result};
use crate::export::film::{Film, has_alpha};
use crate::export::renderer::Renderer;
use crate::export::{Still, sink};
use crate::formats::Collection;
use crate::gpu::device::{Choice, Gpu};
use crate::motion::Moment;
use crate::scene::edit::Edit;
use crate::scene::values::Family;
use crate::scene::{Scene, mutate};

const ZOOM_STEP: f64 = 0.25;
const SCRUB_SECONDS: f64 = 0.25;

impl App {
    pub fn perform(&mut self, action: Action, modifiers: ModifiersState, renderer: &mut Renderer) {
        self.is_stale = true;
        let values = self.scene().values().clone();
        if let Some(edits) = self.editor.perform(action, modifiers.shift_key(), &values) {
            return self.edit(&edits);
        }
        let is_fine = modifiers.alt_key();
        match action {
            Action::Depth(direction) => self.tune(&tuner::depth(&values, direction)),
            Action::Angle(direction) => self.tune(&tuner::angle(
                &values,
                f64::from(direction) * if modifiers.shift_key() { 0.1 } else { 1.0 },
            )),
            Action::Infinite => self.tune(&[tuner::toggle_infinite(&values)]),
            Action::Choose(direction) => self.tuner.choose(&values, direction, false),
            Action::ChooseGroup(direction) => self.tuner.choose(&values, direction, true),
            Action::Change(direction) => {
                self.tune(tuner::step(&values, &self.tuner.key(&values), direction, is_fine).as_slice());
            }
            Action::Entry(direction) => self.step_entry(direction),
            Action::NewSeed => self.tune(&[new_seed()]),
            Action::Mutate => self.edit(&mutate::relative(&values, &mut rand::rng())),
            Action::Palette => {
                let is_last = values.text("style.palette") == "ink";
                self.tune(
                    tuner::step(&values, "style.palette", if is_last { 2 } else { 1 }, false).as_slice(),
                );
            }
            Action::Pause => self.clock.is_paused ^= true,
            Action::Grow => {
                if values.number("growth.seconds") == 0.0 {
                    self.tune(&[Edit::number("growth.seconds", 4.0)]);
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
            Action::Dive => self.navigator.toggle_dive(self.pointer),
            Action::Fit => {
                self.edit(
                    &["center", "height", "anchor", "dive"]
                        .map(|name| Edit::Remove(format!("camera.{name}"))),
                );
                self.navigator.release(&self.shot);
            }
            Action::FullScreen => self.is_full_screen ^= true,
            Action::Panel => self.panel.is_open ^= true,
            Action::Editor => self.open_editor(!self.editor.is_open),
            Action::NewShape => self.new_shape(),
            Action::AddSprout | Action::Delete => {}
            Action::Picture => self.export_still("png", self.shot.size, &renderer.canvas.gpu),
            Action::Record if self.exports.recording.is_some() => self.exports.stop(Some(renderer)),
            Action::Record => {
                let started = self.exports.start(
                    self.document.name(),
                    self.record_format,
                    self.shot.size,
                    has_alpha(self.document.scene()),
                );
                self.overlay.check(started);
            }
            Action::RecordFormat => {
                self.record_format = self.record_format.next();
                self.overlay.tell(format!("R records {}", self.record_format.extension().to_uppercase()));
            }
            Action::Open => self.dialog = Some(Dialog::new(Purpose::Open, &self.document.save_path())),
            Action::SaveAs => self.dialog = Some(Dialog::new(Purpose::Save, &self.document.save_path())),
            Action::Save => self.save(None),
            Action::Undo | Action::Redo => {
                self.navigator.expect_change(&self.shot);
                if self.document.step(action == Action::Undo) {
                    self.start_scene(Moment::usual(self.scene()));
                }
            }
            Action::Help => self.overlay.shows_help ^= true,
            Action::Back if self.overlay.shows_help => self.overlay.shows_help = false,
            Action::Back if self.editor.is_open => self.open_editor(false),
            Action::Back => self.is_full_screen = false,
            Action::Quit => self.is_closing = true,
        }
    }

    /// Edits, and shows the first key that changed.
    fn tune(&mut self, edits: &[Edit]) {
        edits.first().into_iter().for_each(|edit| self.tuner.show(edit.key()));
        self.edit(edits);
    }

    pub fn edit(&mut self, edits: &[Edit]) {
        let outcome = self.try_edit(edits);
        self.overlay.check(outcome);
    }

    /// An edit that leaves nothing to draw is refused like one out of range.
    pub fn try_edit(&mut self, edits: &[Edit]) -> Result<()> {
        if edits.is_empty() {
            return Ok(());
        }
        let scene = self.scene().edited(edits)?;
        if self.overlay.fault.is_none() {
            self.stage.shot(&scene, self.clock.moment, self.shot.size)?;
        }
        if edits.iter().any(|edit| edit.key().starts_with("camera")) {
            self.navigator = Navigator::default();
        } else {
            self.navigator.expect_change(&self.shot);
        }
        self.document.change(scene);
        self.governor.relax();
        self.is_stale = true;
        Ok(())
    }

    pub fn open_editor(&mut self, is_open: bool) {
        self.editor = editor::Editor::new(is_open);
        self.panel.is_open |= is_open;
        self.is_stale = true;
    }

    fn start_scene(&mut self, moment: Moment) {
        self.clock.restart(self.document.scene().values(), moment);
        self.navigator = Navigator::default();
        self.editor = editor::Editor::new(self.editor.is_open);
        self.governor = super::governor::Governor::new();
        self.is_stale = true;
    }

    fn replace(&mut self, collection: Arc<Collection>, index: usize, scene: Scene) -> Result<()> {
        if let Some(kept) = self.document.replace(collection, index, scene)? {
            self.overlay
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
                Err(error) => self.overlay.report(Err(error)),
            }
        }
    }

    pub fn open(&mut self, path: &Path) {
        let opened = Collection::open(path).and_then(|collection| {
            let index = collection.choose(None)?;
            self.show_entry(collection.into(), index)
        });
        self.overlay.check(opened);
    }

    /// The open file has changed on disk. Time and view go on as they were.
    pub fn reload(&mut self, collection: Collection, index: usize, scene: Scene) {
        self.navigator.expect_change(&self.shot);
        let replaced = self.replace(collection.into(), index, scene);
        self.overlay.check(replaced);
        self.is_stale = true;
    }

    fn new_shape(&mut self) {
        let opened = Collection::from_bytes("shape.toml", editor::NEW_SHAPE.as_bytes());
        let shown = opened.and_then(|collection| self.show_entry(collection.into(), 0));
        self.overlay.check(shown);
        self.open_editor(true);
        self.navigator.is_steadied = true;
        self.navigator.moved = Some(crate::frame::camera::View {
            anchor: Arc::default(),
            center: DVec2::new(0.0, 220.0),
            height: 600.0,
        });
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
        let path = path.map_or_else(|| self.document.save_path(), Path::to_owned);
        let saved = self.document.save(&path);
        self.overlay.report(saved);
    }

    pub fn export_still(&mut self, extension: &str, size: UVec2, gpu: &Gpu) {
        let (scene, moment, gpu) = (self.scene_as_shown(), self.clock.moment, gpu.clone());
        let still = Still { size, dpi: None, strokes_only: false };
        self.exports.spawn(self.document.name(), extension, move |path| {
            still.write(&scene, moment, path, &mut Some(Renderer::on(&gpu)), &Choice::default())
        });
    }

    pub fn export_film(&mut self, extension: &str, film: Film, gpu: &Gpu) {
        let (scene, gpu) = (self.scene_as_shown(), gpu.clone());
        self.exports.spawn(self.document.name(), extension, move |path| {
            film.record(&mut Renderer::on(&gpu), &scene, sink::open(path, &film.clip(&scene))?, || {})
        });
    }

    /// Grows the preset tree that is `steps` further on, from a new seed.
    pub fn next_in_screensaver(&mut self, steps: usize) {
        let presets = Collection::presets();
        let start = presets.choose(Some(self.document.name())).unwrap_or(0) + steps;
        let is_plain_tree = |scene: &Scene| {
            let values = scene.values();
            values.family() == Family::Tree
                && values.number("growth.seconds") > 0.0
                && values.number("camera.dive") == 0.0
        };
        let edits = [
            new_seed(),
            Edit::Set("growth.repeat".into(), true.into()),
            Edit::number("growth.seconds", 9.0),
            Edit::number("growth.hold", 14.0),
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
            None => self.overlay.report(Err(Error::new("no preset is a tree that grows"))),
        }
    }
}

fn new_seed() -> Edit {
    Edit::number("seed", rand::rng().random_range(1..1_000_000).into())
}
