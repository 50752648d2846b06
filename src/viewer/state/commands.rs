//! Carries out the viewer's actions (`App::perform`), and validates and applies edits to the scene.

use glam::DVec2;
use winit::keyboard::ModifiersState;

use super::actions::Action;
use super::app::{App, Request, Sheet};
use super::dials::Dial;
use super::easing::Easing;
use super::editing::Editing;
use super::exports::RecordFormat;
use super::hands::Tool;
use super::mathematics::touching;
use super::quantity::Quantity;
use crate::error::Result;
use crate::export::Still;
use crate::motion::Moment;
use crate::platform::ABILITIES;
use crate::render::Renderer;
use crate::rules::plan::ENDLESS;
use crate::scene::edit::Edit;
use crate::scene::{Scene, key};

/// The drag that one key press stands for, as a fraction of the viewport's height.
const KEY_DRAG: f64 = 0.04;
/// Natural logarithm of the zoom factor for one key press.
const ZOOM_STEP: f64 = 0.25;
const SCRUB_SECONDS: f64 = 0.25;
const WALKING: &str =
    "On foot: the arrows move, a drag looks about, and a click on the ground goes there. F goes back";
const WALKING_BY_TOUCH: &str =
    "On foot: a drag looks about, and a tap on the ground goes there. Walk again goes back";

impl App {
    pub fn perform(&mut self, action: Action, modifiers: ModifiersState, renderer: &mut Renderer) {
        self.is_stale = true;
        let scene = self.scene().clone();
        let action = match action {
            // Where there is no ratio to adjust, Shift+Up and Shift+Down act as plain arrow keys.
            Action::Turn(Dial::Number(Quantity::Ratio), steps)
                if modifiers.shift_key() && (self.arrows_move() || scene.settings().life.is_some()) =>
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
            Action::Depth(direction) => self.turn(Dial::Depth, direction, false),
            Action::Angle(steps) => self.turn(Dial::ANGLE, steps, modifiers.shift_key() || is_fine),
            Action::Branches(count) => {
                self.apply(Dial::Branches, self.gauge(|gauge| gauge.branched(count.into())));
            }
            Action::Type(dial) => self.ask_value(dial),
            Action::Swap => self.swap(),
            Action::MoreControls => self.shows_more ^= true,
            Action::Mathematics => self.toggle_mathematics(),
            Action::Sweep => self.toggle_sweep(),
            Action::RecordSweep => self.record_sweep(&renderer.canvas.gpu),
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
            Action::Aim(step) => self.use_keys(Some(step), false),
            Action::Handle | Action::Top => self.use_keys(None, action == Action::Top),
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
            Action::Dismiss => self.dismiss_offer(),
            Action::Back => self.go_back(),
            Action::CopyLink => self.copy_link(),
            Action::Quit => self.is_closing = ABILITIES.has_system,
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
            self.notices.announce(format!("{deed}. {}", self.reading(Dial::Fractal)));
        } else {
            self.ease_from(&before);
            self.announce_change(deed, &before);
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
        self.navigator.release(&self.shot);
    }

    fn start_walking(&mut self) {
        self.navigator.start_walking(&self.shot);
        // A click on the ground moves the first-person camera only while this tool is selected.
        self.hands.tool = Tool::Pull;
        let help = if self.is_touch { WALKING_BY_TOUCH } else { WALKING };
        self.notices
            .tell(if self.is_on_foot() { help } else { "A flat figure has no ground to walk on" }.into());
    }

    /// Handles the arrow keys in first-person mode. Returns whether the action was consumed.
    fn walk(&mut self, action: Action, is_sideways: bool) -> bool {
        match action {
            Action::Depth(steps) => self.navigator.step(&self.shot, DVec2::Y * f64::from(steps)),
            Action::Angle(steps) if is_sideways => {
                self.navigator.step(&self.shot, DVec2::X * f64::from(steps))
            }
            Action::Angle(steps) => {
                self.navigator.orbit(&self.shot, 2.0 * self.key_drag(steps, 0));
                true
            }
            _ => false,
        }
    }

    /// Handles Escape: closes or cancels the first of these things that is active.
    fn go_back(&mut self) {
        match () {
            () if self.sheet.is_some_and(|sheet| sheet != Sheet::Saving) => self.sheet = None,
            () if self.hands.is_dragging() => self.hands.let_go(),
            () if self.hands.choice.is_some() => self.hands.choice = None,
            () if self.exports.can_cancel() => self.exports.cancel(),
            () if self.sheet.is_some() => self.sheet = None,
            () if self.offer.is_some() => self.offer = None,
            () if self.editing.is_open => self.open_editor(false),
            () if self.mathematics.is_open => self.toggle_mathematics(),
            () => self.is_full_screen = false,
        }
    }

    /// The pointer drag, in pixels, that moves the camera `x` steps to the right and `y` steps up.
    fn key_drag(&self, x: i8, y: i8) -> DVec2 {
        -DVec2::new(x.into(), y.into()) * KEY_DRAG * f64::from(self.shot.size.y)
    }

    pub fn edit(&mut self, edits: &[Edit]) {
        let outcome = self.try_edit(edits);
        self.notices.check(outcome);
    }

    /// Applies edits from a dragged handle: the figure follows without easing, and the camera holds still.
    pub fn edit_by_hand(&mut self, edits: &[Edit]) {
        if !edits.is_empty() {
            self.navigator.steady(&self.shot);
            self.edit(edits);
            self.easing = Easing::default();
        }
    }

    /// Applies edits to the scene. An edit that leaves nothing to draw is refused, like one that is out of range.
    pub fn try_edit(&mut self, edits: &[Edit]) -> Result<()> {
        if edits.is_empty() {
            return Ok(());
        }
        let scene = touching::edited(self.scene(), edits, self.clock.moment)?;
        // A repeating key cannot afford a trial shot on every frame. If it goes too far, the last good frame stays.
        if self.notices.fault.is_none() && !self.held.is_repeating() {
            self.director.shot(&self.calendar.staged(&scene), self.clock.moment, self.shot.size)?;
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
            self.navigator.expect_change(&self.shot);
        }
        self.adopt(scene);
        Ok(())
    }

    /// Makes `scene` the document's scene, and eases the display toward it.
    pub(super) fn adopt(&mut self, scene: Scene) {
        let before = self.scene().clone();
        // Within one gesture, each frame costs about the same as the last, so the chosen detail stays valid.
        if !self.document.is_in_gesture() {
            self.governor.relax();
        }
        self.document.change(scene);
        self.ease_from(&before);
        self.is_stale = true;
    }

    fn ease_from(&mut self, before: &Scene) {
        let (old, new) = (before.settings(), self.document.scene().settings());
        let shortest = |scene: &Scene| scene.values().number(key!(tree.min_length));
        let has_other_end =
            old.family().depth() != new.family().depth() || shortest(before) != shortest(self.scene());
        // An IFS round or an L-system order replaces the whole figure, so there is no new level to animate growing out.
        let sprouts = has_other_end && new.ifs.is_none() && new.lsystem.is_none();
        let levels = sprouts.then(|| [old, new].map(|settings| self.level_counter.levels(settings)));
        let gained = levels
            .filter(|levels| !levels.contains(&ENDLESS))
            .map_or(0.0, |[old, new]| f64::from(new) - f64::from(old));
        self.easing.begin(before, self.document.scene(), gained, self.clock.moment);
    }

    pub fn open_editor(&mut self, is_open: bool) {
        self.editing = Editing { is_open, selected: None };
        self.shows_panel |= is_open;
        self.is_stale = true;
    }
}
