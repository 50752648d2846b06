//! Applies changes from the dials (the main on-screen controls) and the keyboard to the scene, and announces the
//! result.

use std::sync::Arc;

use glam::DVec2;
use rand::{Rng, RngExt};

use super::app::App;
use super::dials::{Dial, DialReader, day::LOW_SUN_DEGREES};
use super::quantity::{self, Quantity, tree::TipDrag};
use super::tuner::{self, Stop};
use super::words::{self, Headline};
use super::{depth, hands::Tool, scenes, volume};
use crate::almanac::today::{Now, Today};
use crate::almanac::without_keyframes;
use crate::motion::keyframes;
use crate::rules::plan::ENDLESS;
use crate::scene::edit::Edit;
use crate::scene::grammar::Grammar;
use crate::scene::settings::{Family, LeafShape, RandomMaps, Settings};
use crate::scene::{key, mutate};
use crate::shot::overrides::Overrides;

/// An automatic zoom into the crown aims this far above the viewport's centre, in viewport heights, where twigs are.
const CROWN_OFFSET: f64 = 0.15;

/// A flattened tree may hang below its foot by at most this fraction of its height. `PULLS` are the values of
/// `tree.pull` that are tried in turn to lift it.
const MAX_DROOP: f64 = 0.12;
const PULLS: [f64; 4] = [0.08, 0.16, 0.3, 0.5];

pub fn new_seed(rng: &mut impl Rng) -> Edit {
    Edit::number(key!(seed), rng.random_range(1..1_000_000).into())
}

/// Whether another seed gives a different figure, rather than only different gusts of wind.
fn depends_on_seed(settings: &Settings) -> bool {
    let is_leafy = settings.leaves.shape != LeafShape::None && settings.leaves.variety > 0.0;
    match settings.family() {
        _ if settings.forest.count > 0 => true,
        Family::Life(_) => true,
        Family::Pythagoras(_) => false,
        Family::Ifs(ifs) => ifs.random != RandomMaps::None,
        Family::Shape(shape) => {
            shape.points.iter().flat_map(|point| &point.sprouts).any(|sprout| sprout.probability < 1.0)
        }
        Family::Tree(tree) => {
            let strays = [
                tree.crook,
                tree.angle_jitter,
                tree.length_jitter,
                tree.absence,
                tree.roll_jitter,
                tree.gnarl,
            ];
            is_leafy || strays != [0.0; 6] || tree.branches.iter().any(|branch| branch.probability < 1.0)
        }
        Family::LSystem(lsystem) => {
            let strays = lsystem.angle_jitter + lsystem.length_jitter > 0.0;
            is_leafy || strays || Grammar::read(lsystem).is_ok_and(|grammar| grammar.is_random())
        }
    }
}

impl App {
    /// Calls `read` with a `DialReader`, which reads the dials of the scene at the current time.
    pub fn gauge<T>(&self, read: impl FnOnce(DialReader) -> T) -> T {
        let scene = self.staged();
        let mut settings = keyframes::apply(scene.settings(), self.clock.moment);
        let is_growing = self.clock.is_growing(&settings) && self.shot.settings.life.is_some();
        if let Settings { life: Some(life), season, .. } = Arc::make_mut(&mut settings) {
            life.age = if is_growing { self.shot.age } else { life.age };
            season.time = life.seasons.then_some(life.age + 0.5).or(season.time);
        }
        read(DialReader {
            scene: &scene,
            settings: &settings,
            latitude_degrees: self.calendar.today.latitude_degrees(),
            level_counter: &self.level_counter,
        })
    }

    pub fn reading(&self, dial: Dial) -> String {
        let today = self.calendar.today;
        match dial {
            Dial::Fractal if self.document.source().0.path.is_some() => self.document.name().into(),
            Dial::Fractal => words::title(self.document.name()),
            Dial::Hand => self.hands.tool.name().to_lowercase(),
            Dial::Hour if today.now.is_some() => {
                let clock = Now::At(today.moment()).written();
                format!("{}, by the clock", clock.rsplit('T').next().unwrap_or_default())
            }
            _ => self.gauge(|gauge| gauge.reading(dial)),
        }
    }

    /// Announces the parameter that has the keyboard focus, and its value.
    pub(super) fn announce_stop(&mut self) {
        let headline = match self.tuner.stop(self.scene()) {
            Stop::Key(key) => words::of_key(self.scene(), &key),
            Stop::Dial(dial) => Headline {
                words: format!("{}: {}", dial.name(self.scene().settings()), self.reading(dial)),
                ..self.gauge(|gauge| words::of_dial(gauge, dial))
            },
        };
        self.announce_with_keys(headline);
    }

    /// Announces a headline. Its raw scene keys help people who write scene files, but are left out on a touch screen.
    fn announce_with_keys(&mut self, Headline { words, keys }: Headline) {
        self.notices.announce(Headline { words, keys: if self.is_touch { String::new() } else { keys } });
    }

    pub fn slide(&mut self, dial: Dial, position: f64) {
        let edits = self.gauge(|gauge| gauge.slid(dial, position));
        self.tuner.show(Stop::Dial(dial));
        self.set_dial(dial, &edits);
    }

    /// Changes a dial by `steps`, or tells the user why it cannot change.
    pub fn turn(&mut self, dial: Dial, steps: i8, is_fine: bool) {
        let dial = if dial == Dial::Depth { Dial::depth_of(self.scene().settings()) } else { dial };
        let edits = match dial {
            Dial::Fractal => return self.step_entry(steps),
            Dial::Hand => {
                let index =
                    (self.hands.tool as usize + Tool::ALL.len()).saturating_add_signed(steps.signum().into());
                return self.take_tool(Tool::ALL[index % Tool::ALL.len()]);
            }
            Dial::Volume => return self.toggle_volume(),
            Dial::Depth => self.gauge(|gauge| depth::step(&self.shot, gauge.settings, gauge.levels(), steps)),
            _ => self.gauge(|gauge| gauge.stepped(dial, steps, is_fine)),
        };
        self.apply(dial, edits);
    }

    /// Applies a dial's edits and announces its new value, or tells the user why there are none.
    pub(super) fn apply(&mut self, dial: Dial, edits: Result<Vec<Edit>, String>) {
        match edits {
            Ok(edits) if edits.is_empty() => {
                self.notices.tell(format!("{} cannot change that way", dial.name(self.scene().settings())));
            }
            Ok(edits) => {
                let before = self.scene().settings().clone();
                self.set_dial(dial, &edits);
                self.show_dial(dial);
                if dial == Dial::Branches && before == *self.scene().settings() {
                    self.notices.tell("It has those branches already".into());
                }
                if dial == Dial::Depth {
                    self.tell_if_unseen();
                }
            }
            Err(reason) => self.notices.tell(reason),
        }
    }

    /// Opens the text field for a dial's value. `None` means the dial that has the keyboard focus.
    pub(super) fn ask_value(&mut self, dial: Option<Dial>) {
        let last_used = if let Stop::Dial(dial) = self.tuner.stop(self.scene()) { Some(dial) } else { None };
        self.typing = dial.or(last_used).filter(|dial| dial.takes_typing());
        if self.typing.is_none() {
            self.notices
                .tell("Change a number first, or choose one with Tab. All settings takes the others".into());
        }
    }

    /// Sets a dial to a typed value, or returns what is wrong with the text.
    pub fn type_value(&mut self, dial: Dial, text: &str) -> Result<(), String> {
        let whole = || {
            let number = quantity::parse(text).ok().filter(|number| *number >= 0.0 && number.fract() == 0.0);
            number.map(|number| number.min(1e9) as u32).ok_or("Type a whole number")
        };
        let is_endless =
            ["end", "inf", "∞"].iter().any(|start| text.trim().to_lowercase().starts_with(start));
        let edits = self.gauge(|gauge| match dial {
            Dial::Number(quantity) => quantity.of(gauge.settings)?.typed(text),
            Dial::Branches => gauge.branched(whole()? as usize),
            _ => depth::set(
                &self.shot,
                gauge.settings,
                gauge.levels(),
                if is_endless { ENDLESS } else { whole()? },
            ),
        })?;
        self.document.end_gesture();
        if !edits.is_empty() {
            self.apply(dial, Ok(edits));
        }
        Ok(())
    }

    /// Applies the drag of a branch tip, without easing, as the tip has to stay under the pointer. With `is_alone`, the
    /// other branches do not change.
    pub fn drag_tip(&mut self, drag: TipDrag, is_alone: bool) {
        let edits = self.gauge(|gauge| {
            let tree = gauge.settings.tree.as_ref().filter(|tree| drag.index < tree.branches.len())?;
            Some(if is_alone { drag.alone(tree) } else { drag.together(tree, &gauge.settings.style) })
        });
        self.edit_by_hand(&without_keyframes(self.scene().settings(), edits.unwrap_or_default()));
        let [angle, ratio] =
            [Quantity::Angle, Quantity::Ratio].map(|quantity| self.reading(Dial::Number(quantity)));
        self.notices.announce(format!("Angle: {angle}, ratio: {ratio}"));
    }

    /// Focuses and announces a dial, even if this scene's dock does not show it.
    fn show_dial(&mut self, dial: Dial) {
        self.tuner.show(Stop::Dial(dial));
        self.announce_stop();
    }

    fn set_dial(&mut self, dial: Dial, edits: &[Edit]) {
        if matches!(dial, Dial::Hour | Dial::Season) && self.calendar.today.now.is_some() {
            // Stop following the real-time clock. Of hour and season, the one that is not changed keeps the clock's
            // value.
            let kept = self.calendar.today.sky_edits(self.scene().settings());
            // Keep the same latitude, which may have been guessed from the time zone.
            (self.calendar.today.latitude, self.calendar.today.now) =
                (Some(self.calendar.today.latitude_degrees()), None);
            self.edit(&kept);
        }
        if dial == Dial::Wind {
            self.mathematics.is_calm = false;
        }
        let hour = self.hour_to_keep().filter(|_| dial == Dial::Season);
        let settings = self.scene().settings();
        self.edit(&if dial == Dial::Depth {
            edits.into()
        } else {
            without_keyframes(settings, edits.into())
        });
        if let Some(hour) = hour {
            let elevation = self.gauge(|gauge| gauge.day().light(hour).elevation);
            self.edit(&[Edit::number(key!(light.elevation), elevation)]);
            self.kept_hour = Some([hour, elevation]);
        }
        if dial == Dial::Age && self.clock.is_growing(self.scene().settings()) {
            self.clock.skip_growth(self.document.scene().settings());
        }
    }

    /// The hour to preserve when the season changes. `None` at a named time, such as sunset, which keeps the sun's
    /// elevation instead.
    fn hour_to_keep(&self) -> Option<f64> {
        let settings = self.scene().settings();
        // An afternoon that became a sunset on the way through winter is an afternoon again in spring.
        let kept = self.kept_hour.filter(|[_, elevation]| *elevation == settings.light.elevation);
        let current = |gauge: DialReader| {
            (gauge.settings.light.elevation >= LOW_SUN_DEGREES)
                .then(|| gauge.day().hour(&gauge.settings.light))
        };
        let hour = kept.map(|[hour, _]| hour).or_else(|| self.gauge(current));
        hour.filter(|_| !settings.is_animated(key!(light.elevation)))
    }

    /// Steps the parameter that has the keyboard focus.
    pub(super) fn change(&mut self, steps: i8, is_fine: bool) {
        match self.tuner.stop(self.scene()) {
            Stop::Dial(dial) => self.turn(dial, steps, is_fine),
            Stop::Key(key) => {
                let edit = tuner::step(self.scene().values(), &key, steps, is_fine);
                self.edit(edit.as_slice());
                self.announce_stop();
            }
        }
    }

    /// Switches between flat and 3D. Switching back straight after flattening restores the 3D scene exactly.
    fn toggle_volume(&mut self) {
        let before = self.scene().clone();
        match (
            self.flattened.take().filter(|(flat, _)| flat == before.text()),
            volume::toggle(before.settings()),
        ) {
            (Some((_, spatial)), _) => self.adopt(spatial),
            (None, Ok(edits)) => {
                self.edit(&edits);
                for pull in PULLS
                    .into_iter()
                    .filter(|_| before.settings().has_volume() && before.settings().tree.is_some())
                {
                    let shot = self.director.shot(self.document.scene(), self.clock.moment, self.shot.size);
                    if shot.is_ok_and(|shot| shot.bounds.low.y < -MAX_DROOP * shot.bounds.high.y) {
                        self.edit(&[Edit::number(key!(tree.pull), pull)]);
                    }
                }
                self.flattened = before.settings().has_volume().then(|| (self.scene().to_toml(), before));
            }
            (None, Err(reason)) => return self.notices.tell(reason),
        }
        self.show_dial(Dial::Volume);
    }

    pub(super) fn toggle_infinite(&mut self) {
        let settings = self.scene().settings();
        if settings.leaves.follow_zoom
            && self.shot.is_endless()
            && settings.tree.as_ref().is_some_and(|tree| tree.min_length > 0.0)
        {
            self.clock.skip_growth(self.document.scene().settings());
            self.navigator.toggle_dive(DVec2::Y * CROWN_OFFSET * f64::from(self.shot.size.y));
            return self.notices.tell("This tree is endless already, as a dive into it shows".into());
        }
        let edits = self.gauge(|gauge| depth::toggle_endless(&self.shot, gauge.settings, gauge.levels()));
        self.apply(Dial::Depth, edits);
    }

    fn tell_if_unseen(&mut self) {
        let overrides = Overrides { view: self.navigator.view(), ..Overrides::default() };
        let shot =
            self.director.shot_with(self.document.scene(), self.clock.moment, self.shot.size, &overrides);
        if let Some(reason) = shot.ok().as_ref().and_then(depth::why_unseen) {
            self.notices.tell(reason);
        }
    }

    pub(super) fn reseed(&mut self) {
        if !depends_on_seed(self.scene().settings()) {
            return self.notices.tell(
                "Nothing in this figure is left to chance. Mutate, under All settings, makes a near relative"
                    .into(),
            );
        }
        // The user's pruning cuts were made for the previous tree and would disfigure this one, so remove them.
        let cuts = self.scene().settings().life.as_ref().map_or(0, |life| life.cuts.len());
        let user_cuts = (scenes::preset_cuts(self.document.name())..cuts).rev();
        let mut edits: Vec<Edit> = user_cuts.map(|index| Edit::Remove(key!(life.cuts[index]))).collect();
        edits.push(new_seed(&mut self.rng));
        self.edit(&edits);
        let keys = format!("{} = {}", key!(seed), self.scene().settings().seed);
        self.announce_with_keys(Headline { words: "Another of its kind, from a new seed".into(), keys });
    }

    pub(super) fn mutate(&mut self) {
        let before = self.scene().clone();
        match mutate::relative(&before, &mut self.rng) {
            edits if edits.is_empty() => self.reseed(),
            edits => {
                self.edit(&without_keyframes(before.settings(), edits));
                self.announce_change("A near relative", &before);
            }
        }
    }

    pub(super) fn announce_change(&mut self, verb: &str, before: &crate::scene::Scene) {
        let change = words::of_change(before, self.scene(), self.calendar.today.latitude_degrees());
        self.notices.announce(format!("{verb}. {}", words::sentence(&change)));
    }

    /// Starts or stops following the real-time clock.
    pub(super) fn toggle_now(&mut self) {
        let today = Today { now: self.calendar.today.now.xor(Some(Now::Running)), ..self.calendar.today };
        if let Some(reason) = today.note(self.scene().settings()) {
            return self.notices.tell(words::sentence(&reason));
        }
        self.calendar.today = today;
        self.show_dial(Dial::Hour);
    }
}
