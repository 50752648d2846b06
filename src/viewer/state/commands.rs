//! Carries out the viewer's actions (`App::perform`), and validates and applies edits to the scene.

use glam::DVec2;
use winit::keyboard::ModifiersState;

use super::actions::Action;
use super::app::App;
use super::chrome::{FileDialog, Sheet};
use super::controls::{figure, land, numbers};
use super::easing::Easing;
use super::editing::Editing;
use super::exports::RecordFormat;
use super::mathematics::touching;
use super::tools::tool::Tool;
use crate::error::Result;
use crate::export::Still;
use crate::motion::Moment;
use crate::platform::ABILITIES;
use crate::render::Renderer;
use crate::scene::edit::Edit;
use crate::scene::{Scene, key};

/// The drag that one key press stands for, as a fraction of the viewport's height.
const KEY_DRAG: f64 = 0.04;
/// Natural logarithm of the zoom factor for one key press.
const ZOOM_STEP: f64 = 0.25;
const SCRUB_SECONDS: f64 = 0.25;
const DEFAULT_GROWTH_SECONDS: f64 = 4.0;
const WALKING: &str =
    "On foot: the arrows move, a drag looks about, and a click on the ground goes there. F goes back";
const WALKING_BY_TOUCH: &str =
    "On foot: a drag looks about, and a tap on the ground goes there. Walk again goes back";

impl App {
    pub fn perform(&mut self, action: Action, modifiers: ModifiersState, renderer: &mut Renderer) {
        self.pacer.is_stale = true;
        let scene = self.scene().clone();
        let action = match action {
            // Where there is no ratio to adjust, Shift+Up and Shift+Down act as plain arrow keys.
            Action::Turn(control, steps)
                if *control == numbers::RATIO
                    && modifiers.shift_key()
                    && (self.arrows_move() || scene.settings().life.is_some()) =>
            {
                Action::Depth(steps)
            }
            other => other,
        };
        if let Some(edits) = self.editing.perform(action, modifiers.shift_key(), &scene) {
            return self.edit(&edits);
        }
        let is_fine = modifiers.alt_key();
        if self.is_on_foot() && self.walk(action, modifiers.shift_key()) {
            return self.notices.tell(WALKING.into());
        }
        match action {
            Action::Walk if self.is_on_foot() => self.fit(),
            Action::Walk => self.start_walking(),
            Action::Depth(direction) => self.turn(&figure::DEPTH, direction, false),
            Action::Angle(steps) => self.turn(&numbers::ANGLE, steps, modifiers.shift_key() || is_fine),
            Action::Branches(count) => {
                self.apply(
                    &figure::BRANCHES,
                    self.read(|reader| figure::with_branches(reader, count.into())),
                );
            }
            Action::Type(control) => self.ask_value(control),
            Action::Swap => self.swap(),
            Action::MoreControls => self.chrome.shows_more ^= true,
            Action::Mathematics => self.toggle_mathematics(),
            Action::Sweep => self.toggle_sweep(),
            Action::RecordSweep => self.record_sweep(&renderer.canvas.gpu),
            Action::Turn(control, direction) => self.turn(control, direction, is_fine),
            Action::Company if self.editing.is_open => {
                self.notices.tell("Select a point to give it a sprout".into());
            }
            Action::Company => self.turn(&land::FOREST, 1, false),
            Action::Now => self.toggle_now(),
            Action::Infinite => self.toggle_infinite(),
            Action::Choose(direction) | Action::ChooseGroup(direction) => {
                self.input.focus.choose(&scene, direction, action == Action::ChooseGroup(direction));
                self.announce_focus();
            }
            Action::Change(direction) => self.change(direction, is_fine),
            Action::NewSeed => self.reseed(),
            Action::Mutate => self.mutate(),
            Action::Pause => self.clock.is_paused ^= true,
            Action::Grow => self.grow_again(),
            Action::Scrub(direction) => {
                self.clock.seek(self.clock.moment.seconds + f64::from(direction) * SCRUB_SECONDS);
            }
            Action::Speed(direction) => {
                self.clock.speed = (self.clock.speed * 2f64.powi(direction.into())).clamp(1.0 / 16.0, 16.0);
            }
            Action::Zoom(direction) => {
                self.navigator.zoom(f64::from(direction) * ZOOM_STEP, self.input.pointer);
            }
            Action::Orbit(x, y) => self.navigator.orbit(&self.picture.shot, self.key_drag(x, y)),
            Action::Pan(x, y) => self.navigator.pan(&self.picture.shot, self.key_drag(x, y)),
            Action::Tool(tool) => self.take_tool(tool),
            Action::Aim(step) => self.use_keys(Some(step), false),
            Action::Handle | Action::Top => self.use_keys(None, action == Action::Top),
            Action::Dive => self.navigator.toggle_dive(self.input.pointer),
            Action::Fit => self.fit(),
            Action::FullScreen => self.chrome.is_full_screen ^= true,
            Action::Controls => self.chrome.shows_dock ^= true,
            Action::Show(sheet) => self.chrome.toggle_sheet(sheet),
            Action::Panel => self.chrome.shows_panel ^= true,
            Action::Editor => self.open_editor(!self.editing.is_open),
            Action::NewShape => self.new_shape(),
            Action::Delete | Action::PasteLink => {}
            Action::Picture => self.export_still(
                "png",
                Still { size: self.chrome.window_px, ..Still::default() },
                &renderer.canvas.gpu,
            ),
            Action::Record => self.toggle_recording(None, renderer),
            Action::RecordFrames => self.toggle_recording(Some(RecordFormat::Png), renderer),
            Action::RecordFormat => self.output.next_format(&scene),
            Action::Open => self.chrome.file_dialog = Some(FileDialog::Open),
            Action::SaveAs => self.chrome.file_dialog = Some(FileDialog::Save),
            Action::Save => self.save(None),
            Action::Undo | Action::Redo => self.undo(action == Action::Undo),
            Action::Restore => self.restore_offer(),
            Action::Dismiss => self.stash.dismiss_offer(),
            Action::Upgrade => self.upgrade(),
            Action::KeepVersion => self.chrome.keeps_version = true,
            Action::Back => self.go_back(),
            Action::CopyLink => self.copy_link(),
            Action::Quit => self.chrome.is_closing = ABILITIES.has_system,
        }
        if let Some(words) = self.feedback(action) {
            self.notices.announce(words);
        }
    }

    /// Feedback text for the actions that do not announce their own result.
    fn feedback(&self, action: Action) -> Option<String> {
        Some(match action {
            Action::Pause => if self.clock.is_paused { "Paused" } else { "Playing" }.into(),
            Action::Grow => "Growing again".into(),
            Action::Scrub(_) => format!("{:.2} seconds from the start", self.clock.moment.seconds),
            Action::Speed(_) => format!("{} times the usual speed", self.clock.speed),
            Action::Fit => "The whole figure".into(),
            Action::Dive => {
                if self.navigator.is_diving() { "Diving in" } else { "The dive has stopped" }.into()
            }
            Action::RecordFormat => format!("R records {}", self.output.format_for(self.scene()).name()),
            _ => return None,
        })
    }

    /// Plays the growth animation from its start. A scene that has none is given one.
    fn grow_again(&mut self) {
        if self.scene().settings().growth.seconds == 0.0 {
            self.edit(&[Edit::number(key!(growth.seconds), DEFAULT_GROWTH_SECONDS)]);
        }
        (self.clock.moment, self.clock.is_paused) = (Moment::default(), false);
    }

    fn undo(&mut self, is_undo: bool) {
        let (before, [verb, done]) =
            (self.scene().clone(), if is_undo { ["undo", "Undone"] } else { ["redo", "Redone"] });
        if !self.document.can_step(is_undo) {
            return self.notices.tell(format!("There is nothing to {verb}"));
        }
        self.tools.clear();
        self.navigator.expect_change(&self.picture.shot);
        if self.document.step(is_undo) {
            self.start_scene(Moment::usual(self.scene()));
            self.notices.announce(format!("{done}. {}", self.reading(&figure::PRESET)));
        } else {
            self.tuning.ease(&before, self.document.scene(), self.clock.moment);
            self.announce_change(done, &before);
        }
    }

    /// Removes the scene's camera position and the user's, so that the view fits the whole figure.
    fn fit(&mut self) {
        let keys = [
            key!(camera.center),
            key!(camera.height),
            key!(camera.anchor),
            key!(camera.dive),
            key!(camera.deepen),
            key!(camera.eye),
        ];
        self.edit(&keys.map(|key| Edit::Remove(key.into())));
        self.navigator.release(&self.picture.shot);
    }

    fn start_walking(&mut self) {
        self.navigator.start_walking(&self.picture.shot);
        // A click on the ground moves the first-person camera only while this tool is selected.
        self.tools.tool = Tool::Pull;
        let help = if self.input.is_touch { WALKING_BY_TOUCH } else { WALKING };
        self.notices
            .tell(if self.is_on_foot() { help } else { "A flat figure has no ground to walk on" }.into());
    }

    /// Handles the arrow keys in first-person mode. Returns whether the action was consumed.
    fn walk(&mut self, action: Action, is_sideways: bool) -> bool {
        match action {
            Action::Depth(steps) => self.navigator.step(&self.picture.shot, DVec2::Y * f64::from(steps)),
            Action::Angle(steps) if is_sideways => {
                self.navigator.step(&self.picture.shot, DVec2::X * f64::from(steps))
            }
            Action::Angle(steps) => {
                self.navigator.orbit(&self.picture.shot, 2.0 * self.key_drag(steps, 0));
                true
            }
            _ => false,
        }
    }

    /// Handles Escape: closes or cancels the first of these things that is active.
    fn go_back(&mut self) {
        match () {
            () if self.chrome.sheet.is_some_and(|sheet| sheet != Sheet::Save) => self.chrome.sheet = None,
            () if self.tools.is_dragging() => self.tools.let_go(),
            () if self.tools.choice.is_some() => self.tools.choice = None,
            () if self.output.exports.can_cancel() => self.output.exports.cancel(),
            () if self.chrome.sheet.is_some() => self.chrome.sheet = None,
            () if self.stash.offer.is_some() => self.stash.offer = None,
            () if self.editing.is_open => self.open_editor(false),
            () if self.mathematics.is_open => self.toggle_mathematics(),
            () => self.chrome.is_full_screen = false,
        }
    }

    /// The pointer drag, in pixels, that moves the camera `x` steps to the right and `y` steps up.
    fn key_drag(&self, x: i8, y: i8) -> DVec2 {
        -DVec2::new(x.into(), y.into()) * KEY_DRAG * f64::from(self.picture.shot.size.y)
    }

    pub fn edit(&mut self, edits: &[Edit]) {
        let outcome = self.try_edit(edits);
        self.notices.check(outcome);
    }

    /// Applies edits from a dragged handle: the figure follows without easing, and the camera holds still.
    pub fn edit_by_hand(&mut self, edits: &[Edit]) {
        if !edits.is_empty() {
            self.navigator.steady(&self.picture.shot);
            self.edit(edits);
            self.tuning.easing = Easing::default();
        }
    }

    /// Applies edits to the scene. An edit that leaves nothing to draw is refused, like one that is out of range.
    pub fn try_edit(&mut self, edits: &[Edit]) -> Result<()> {
        if edits.is_empty() {
            return Ok(());
        }
        let scene = touching::edited(self.scene(), edits, self.clock.moment)?;
        // A repeating key cannot afford a trial shot on every frame. If it goes too far, the last good frame stays.
        if self.notices.fault.is_none() && !self.input.held.is_repeating() {
            self.picture.director.shot(
                &self.calendar.staged(&scene),
                self.clock.moment,
                self.picture.shot.size,
            )?;
        }
        if edits.iter().any(|edit| edit.key().starts_with(key!(camera))) {
            // A camera edit resets the user's view, except that a new lens or blur keeps the first-person position.
            let stays = edits.iter().all(|edit| [key!(camera.lens), key!(camera.blur)].contains(&edit.key()));
            let mut walker = std::mem::take(&mut self.navigator).walker.filter(|_| stays);
            if let Some(walker) = &mut walker
                && edits[0].key() == key!(camera.lens)
            {
                walker.lens_degrees = None;
            }
            self.navigator.walker = walker;
        } else {
            self.navigator.expect_change(&self.picture.shot);
        }
        self.adopt(scene);
        Ok(())
    }

    /// Makes `scene` the document's scene, and eases the display toward it.
    pub(super) fn adopt(&mut self, scene: Scene) {
        let before = self.scene().clone();
        // Within one gesture, each frame costs about the same as the last, so the chosen detail stays valid.
        if !self.document.is_in_gesture() {
            self.pacer.governor.relax();
        }
        self.document.change(scene);
        self.tuning.ease(&before, self.document.scene(), self.clock.moment);
        self.pacer.is_stale = true;
    }

    pub fn open_editor(&mut self, is_open: bool) {
        self.editing = Editing { is_open, selected: None };
        self.chrome.shows_panel |= is_open;
        self.pacer.is_stale = true;
    }
}
