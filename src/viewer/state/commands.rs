//! What each action does.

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

const KEY_DRAG: f64 = 0.04;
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
            // Where there is no ratio to tune, Shift+Up and Shift+Down are still arrows.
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
            Action::Walk => self.set_off(),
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
            Action::Dismiss => self.dismiss_offer(),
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
            self.notices.announce(format!("{deed}. {}", self.reading(Dial::Figure)));
        } else {
            self.ease_from(&before);
            self.announce_change(deed, &before);
        }
    }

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

    fn set_off(&mut self) {
        self.navigator.set_off(&self.shot);
        // Only with this hand does a click on the ground go there.
        self.hands.tool = Tool::Pull;
        let help = if self.is_touch { WALKING_BY_TOUCH } else { WALKING };
        self.notices
            .tell(if self.is_on_foot() { help } else { "A flat figure has no ground to walk on" }.into());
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
            () if self.exports.can_cancel() => self.exports.cancel(),
            () if self.sheet.is_some() => self.sheet = None,
            () if self.offer.is_some() => self.offer = None,
            () if self.editing.is_open => self.open_editor(false),
            () if self.mathematics.is_open => self.toggle_mathematics(),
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

    /// For a handle that is being dragged: the picture follows at once, and the view holds still.
    pub fn edit_by_hand(&mut self, edits: &[Edit]) {
        if !edits.is_empty() {
            self.navigator.steady(&self.shot);
            self.edit(edits);
            self.easing = Easing::default();
        }
    }

    /// An edit that leaves nothing to draw is refused like one out of range.
    pub fn try_edit(&mut self, edits: &[Edit]) -> Result<()> {
        if edits.is_empty() {
            return Ok(());
        }
        let scene = touching::edited(self.scene(), edits, self.clock.moment)?;
        // A gliding key cannot afford a trial shot for each frame. If it goes too far, the last good picture stays.
        if self.notices.fault.is_none() && !self.held.is_repeating() {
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
        let before = self.scene().clone();
        // Within one gesture, each frame costs about what the last one did.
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
        // A round or an order replaces all that was drawn, so it has nothing to grow out from.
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
