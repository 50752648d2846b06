//! Applies changes from the controls and the keyboard to the scene, and announces the result.
//!
//! A figure with "volume" is one in 3D. To "announce" is to show a short-lived headline over the picture.

use std::sync::Arc;

use glam::DVec2;

use super::app::App;
use super::controls::control::{Change, Control, Edits, Effect, Step};
use super::controls::day::{self, LOW_SUN_DEGREES};
use super::controls::reader::Reader;
use super::controls::{self, describe, figure, numbers};
use super::focus::TabStop;
use super::quantity::tree::TipDrag;
use super::words::{self, Headline};
use super::{depth, stepping, volume};
use crate::almanac::today::{Now, Today};
use crate::almanac::without_keyframes;
use crate::motion::keyframes;
use crate::scene::edit::Edit;
use crate::scene::settings::Settings;
use crate::scene::{Scene, key};
use crate::shot::overrides::Overrides;

/// A dive (an automatic zoom) into the crown aims this far above the viewport's centre, in viewport heights, where
/// twigs are.
const CROWN_OFFSET: f64 = 0.15;

/// A flattened tree may hang below its foot by at most this fraction of its height. `PULLS` are the values of
/// `tree.pull` that are tried in turn to lift it.
const MAX_DROOP: f64 = 0.12;
const PULLS: [f64; 4] = [0.08, 0.16, 0.3, 0.5];

impl App {
    /// A reader of `scene` as it is written, without keyframes or the real-time clock.
    pub(super) fn reader_of<'a>(&'a self, scene: &'a Scene) -> Reader<'a> {
        Reader {
            scene,
            settings: scene.settings(),
            clock: None,
            latitude_degrees: self.calendar.today.latitude_degrees(),
            level_counter: &self.tuning.level_counter,
            document: &self.document,
            shot: &self.picture.shot,
            tool: self.tools.tool,
        }
    }

    /// Calls `read` with a reader of the displayed scene at the current time.
    pub fn read<T>(&self, read: impl FnOnce(Reader) -> T) -> T {
        let scene = self.staged();
        let mut settings = keyframes::apply(scene.settings(), self.clock.moment);
        let is_growing = self.clock.is_growing(&settings) && self.picture.shot.settings.life.is_some();
        if let Settings { life: Some(life), season, .. } = Arc::make_mut(&mut settings) {
            life.age = if is_growing { self.picture.shot.age } else { life.age };
            season.time = life.seasons.then_some(life.age + 0.5).or(season.time);
        }
        let clock = Some(self.calendar.today).filter(|today| today.now.is_some());
        read(Reader { settings: &settings, clock, ..self.reader_of(&scene) })
    }

    pub fn reading(&self, control: &Control) -> String {
        self.read(|reader| control.reading(reader))
    }

    /// Announces the parameter that has the keyboard focus, and its value.
    pub(super) fn announce_focus(&mut self) {
        let headline = match self.input.focus.stop(self.scene()) {
            TabStop::Key(key) => words::of_key(self.scene(), &key),
            TabStop::Control(control) => self.read(|reader| describe::control(reader, control)),
        };
        self.announce_with_keys(headline);
    }

    /// Announces a headline. Its raw scene keys help people who write scene files, but are left out on a touch screen.
    pub(super) fn announce_with_keys(&mut self, Headline { words, keys }: Headline) {
        self.notices
            .announce(Headline { words, keys: if self.input.is_touch { String::new() } else { keys } });
    }

    pub fn slide(&mut self, control: &'static Control, position: f64) {
        let edits = self.read(|reader| control.slid(reader, position));
        self.input.focus.show(TabStop::Control(control));
        self.set_control(control, &edits);
    }

    /// Changes a control by `steps`, or tells the user why it cannot change.
    pub fn turn(&mut self, control: &'static Control, steps: i8, is_fine: bool) {
        let control =
            if *control == figure::DEPTH { controls::depth_of(self.scene().settings()) } else { control };
        match self.read(|reader| control.stepped(reader, Step { count: steps, is_fine })) {
            Ok(Change::Edits(edits)) => self.apply(control, Ok(edits)),
            Ok(Change::Entry) => self.step_entry(steps),
            Ok(Change::Tool(tool)) => self.take_tool(tool),
            Ok(Change::Volume) => self.toggle_volume(),
            Err(reason) => self.notices.tell(reason),
        }
    }

    /// Applies a control's edits and announces its new value, or tells the user why there are none.
    pub(super) fn apply(&mut self, control: &'static Control, edits: Edits) {
        match edits {
            Ok(edits) if edits.is_empty() => {
                self.notices
                    .tell(format!("{} cannot change that way", control.name(self.scene().settings())));
            }
            Ok(edits) => {
                let before = self.scene().settings().clone();
                self.set_control(control, &edits);
                self.show_control(control);
                for effect in control.effects {
                    match *effect {
                        Effect::SaysIfUnchanged(message) if before == *self.scene().settings() => {
                            self.notices.tell(message.into());
                        }
                        Effect::ExplainsUnseenLevel => self.tell_if_unseen(),
                        _ => {}
                    }
                }
            }
            Err(reason) => self.notices.tell(reason),
        }
    }

    /// Opens the text field for a control's value. `None` means the control that has the keyboard focus.
    pub(super) fn ask_value(&mut self, control: Option<&'static Control>) {
        let last_used = if let TabStop::Control(control) = self.input.focus.stop(self.scene()) {
            Some(control)
        } else {
            None
        };
        self.input.typing = control.or(last_used).filter(|control| control.takes_typing());
        if self.input.typing.is_none() {
            self.notices
                .tell("Change a number first, or choose one with Tab. All settings takes the others".into());
        }
    }

    /// Sets a control to a typed value, or returns what is wrong with the text.
    pub fn type_value(&mut self, control: &'static Control, text: &str) -> Result<(), String> {
        let edits = self.read(|reader| control.typed(reader, text))?;
        self.document.end_gesture();
        if !edits.is_empty() {
            self.apply(control, Ok(edits));
        }
        Ok(())
    }

    /// Applies the drag of a branch tip, without easing, as the tip has to stay under the pointer. With `is_alone`, the
    /// other branches do not change.
    pub fn drag_tip(&mut self, drag: TipDrag, is_alone: bool) {
        let edits = self.read(|reader| {
            let tree = reader.settings.tree.as_ref().filter(|tree| drag.index < tree.branches.len())?;
            Some(if is_alone { drag.alone(tree) } else { drag.together(tree, &reader.settings.style) })
        });
        self.edit_by_hand(&without_keyframes(self.scene().settings(), edits.unwrap_or_default()));
        let [angle, ratio] = [&numbers::ANGLE, &numbers::RATIO].map(|control| self.reading(control));
        self.notices.announce(format!("Angle: {angle}, ratio: {ratio}"));
    }

    /// Focuses and announces a control, even if this scene's dock does not show it.
    fn show_control(&mut self, control: &'static Control) {
        self.input.focus.show(TabStop::Control(control));
        self.announce_focus();
    }

    /// Applies a control's edits, with its side effects on the scene and the clocks.
    fn set_control(&mut self, control: &Control, edits: &[Edit]) {
        if control.has(Effect::LeavesClock) && self.calendar.today.now.is_some() {
            // Stop following the real-time clock. Of hour and season, the one that is not changed keeps the clock's
            // value.
            let kept = self.calendar.today.sky_edits(self.scene().settings());
            // Keep the same latitude, which may have been guessed from the time zone.
            (self.calendar.today.latitude, self.calendar.today.now) =
                (Some(self.calendar.today.latitude_degrees()), None);
            self.edit(&kept);
        }
        if control.has(Effect::EndsCalm) {
            self.mathematics.is_calm = false;
        }
        let hour = self.hour_to_keep().filter(|_| control.has(Effect::KeepsHour));
        let settings = self.scene().settings();
        self.edit(&if control.has(Effect::KeepsKeyframes) {
            edits.into()
        } else {
            without_keyframes(settings, edits.into())
        });
        if let Some(hour) = hour {
            let elevation = self.read(|reader| reader.day().light(hour).elevation);
            self.edit(&[Edit::number(key!(light.elevation), elevation)]);
            self.tuning.kept_hour = Some([hour, elevation]);
        }
        if control.has(Effect::EndsGrowth) && self.clock.is_growing(self.scene().settings()) {
            self.clock.skip_growth(self.document.scene().settings());
        }
    }

    /// The hour to preserve when the season changes. `None` at a named time, such as sunset, which keeps the sun's
    /// elevation instead.
    fn hour_to_keep(&self) -> Option<f64> {
        let settings = self.scene().settings();
        // An afternoon that became a sunset on the way through winter is an afternoon again in spring.
        let kept = self.tuning.kept_hour.filter(|[_, elevation]| *elevation == settings.light.elevation);
        let current = |reader: Reader| {
            (reader.settings.light.elevation >= LOW_SUN_DEGREES)
                .then(|| reader.day().hour(&reader.settings.light))
        };
        let hour = kept.map(|[hour, _]| hour).or_else(|| self.read(current));
        hour.filter(|_| !settings.is_animated(key!(light.elevation)))
    }

    /// Steps the parameter that has the keyboard focus.
    pub(super) fn change(&mut self, steps: i8, is_fine: bool) {
        match self.input.focus.stop(self.scene()) {
            TabStop::Control(control) => self.turn(control, steps, is_fine),
            TabStop::Key(key) => {
                let edit = stepping::step(self.scene().values(), &key, steps, is_fine);
                self.edit(edit.as_slice());
                self.announce_focus();
            }
        }
    }

    /// Switches between flat and 3D. Switching back straight after flattening restores the 3D scene exactly.
    fn toggle_volume(&mut self) {
        let before = self.scene().clone();
        match (
            self.tuning.flattened.take().filter(|(flat, _)| flat == before.text()),
            volume::toggle(before.settings()),
        ) {
            (Some((_, spatial)), _) => self.adopt(spatial),
            (None, Ok(edits)) => {
                self.edit(&edits);
                for pull in PULLS
                    .into_iter()
                    .filter(|_| before.settings().has_volume() && before.settings().tree.is_some())
                {
                    let shot = self.picture.director.shot(
                        self.document.scene(),
                        self.clock.moment,
                        self.picture.shot.size,
                    );
                    if shot.is_ok_and(|shot| shot.bounds.low.y < -MAX_DROOP * shot.bounds.high.y) {
                        self.edit(&[Edit::number(key!(tree.pull), pull)]);
                    }
                }
                self.tuning.flattened =
                    before.settings().has_volume().then(|| (self.scene().to_toml(), before));
            }
            (None, Err(reason)) => return self.notices.tell(reason),
        }
        self.show_control(&figure::VOLUME);
    }

    pub(super) fn toggle_infinite(&mut self) {
        let settings = self.scene().settings();
        if settings.leaves.follow_zoom
            && self.picture.shot.is_endless()
            && settings.tree.as_ref().is_some_and(|tree| tree.min_length > 0.0)
        {
            self.clock.skip_growth(self.document.scene().settings());
            self.navigator.toggle_dive(DVec2::Y * CROWN_OFFSET * f64::from(self.picture.shot.size.y));
            return self.notices.tell("This tree is endless already, as a dive into it shows".into());
        }
        let edits =
            self.read(|reader| depth::toggle_endless(&self.picture.shot, reader.settings, reader.levels()));
        self.apply(&figure::DEPTH, edits);
    }

    fn tell_if_unseen(&mut self) {
        let overrides = Overrides { view: self.navigator.view(), ..Overrides::default() };
        let shot = self.picture.director.shot_with(
            self.document.scene(),
            self.clock.moment,
            self.picture.shot.size,
            &overrides,
        );
        if let Some(reason) = shot.ok().as_ref().and_then(depth::why_unseen) {
            self.notices.tell(reason);
        }
    }

    pub(super) fn announce_change(&mut self, verb: &str, before: &Scene) {
        let change = describe::change(self.reader_of(before), self.reader_of(self.scene()));
        self.notices.announce(format!("{verb}. {}", words::sentence(&change)));
    }

    /// Starts or stops following the real-time clock.
    pub(super) fn toggle_now(&mut self) {
        let today = Today { now: self.calendar.today.now.xor(Some(Now::Running)), ..self.calendar.today };
        if let Some(reason) = today.note(self.scene().settings()) {
            return self.notices.tell(words::sentence(&reason));
        }
        self.calendar.today = today;
        self.show_control(&day::HOUR);
    }
}
