//! `App`, which owns the viewer's state, and its per-frame update: advance time, animate the camera, choose a level of
//! detail and draw. Frames are drawn on demand, only while something changes.

use std::path::PathBuf;
use std::time::Duration;

use glam::{DVec2, UVec2};
use rand::{SeedableRng, rngs::Xoshiro256PlusPlus};

use super::calendar::Calendar;
use super::clock::Clock;
use super::saving::Saving;
use crate::almanac::today::Today;
use crate::formats::Collection;
use crate::platform::Instant;
use crate::render::Renderer;
use crate::render::detail::{Detail, Pacing};
use crate::render::gpu::adapters::AdapterChoice;
use crate::render::region::Region;
use crate::shot::Shot;
use crate::shot::director::Director;
use crate::shot::overrides::{LiveNumber, Overrides};
use crate::world::level::Level;
use crate::world::{World, builder::WorldBuilder};
use std::sync::Arc;

use super::depth::LevelCounter;
use super::dials::Dial;
use super::document::Document;
use super::easing::Easing;
use super::editing::Editing;
use super::exports::{Exports, FPS, RecordFormat, Recording};
use super::governor::{Governor, Load};
use super::hands::Hands;
use super::hands::picker::Picker;
use super::held::HeldKeys;
use super::mathematics::Mathematics;
use super::navigator::{Navigator, walker::Walker};
use super::notices::Notices;
use super::scenes::{self, Parked};
use super::tuner::Tuner;
use crate::error::{Error, Result};
use crate::motion::Moment;
use crate::scene::Scene;
use crate::scene::edit::Edit;

/// Upper limit on one frame's time step, so that animation does not jump after a stall.
const MAX_STEP_SECONDS: f64 = 0.25;

/// Time that a frame may spend simulating a living tree's growth; after that the tree is shown younger. Where drawing
/// takes longer, the budget follows the drawing time, up to `MAX_GROWTH_BUDGET`. The first frame does not wait.
const GROWTH_BUDGET: Duration = Duration::from_millis(70);
const MAX_GROWTH_BUDGET: Duration = Duration::from_millis(250);
/// Temporal antialiasing: the weight of the previous frame, used at the lowest detail while the view is steady.
const HISTORY_WEIGHT: f32 = 0.5;
/// Framerate cap for a scene that follows the real-time clock, once there has been no input for `IDLE_AFTER`.
const IDLE_FPS: f64 = 8.0;
const IDLE_AFTER: Duration = Duration::from_secs(20);

/// The viewer's start-up options.
pub struct Launch {
    pub collection: Collection,
    /// Index of the entry in `collection` that `scene` came from.
    pub index: usize,
    pub scene: Scene,
    pub size: UVec2,
    /// Whether `size` is in physical pixels. Otherwise it is in logical points, and shrinks to fit the screen.
    pub is_size_exact: bool,
    pub seconds: Option<f64>,
    pub choice: AdapterChoice,
    pub is_screensaver: bool,
    pub max_fps: Option<f64>,
    pub is_paused: bool,
    pub shows_panel: bool,
    pub hides_controls: bool,
    /// Whether to offer to restore the last run's unsaved edits.
    pub offers_edits: bool,
    /// Base URL of shared links. May be empty.
    pub site: String,
    /// Format of live recordings. `None` picks the best one available.
    pub record_format: Option<RecordFormat>,
    pub today: Today,
}

impl Launch {
    /// Options for an unpaused viewer of exactly `size` pixels, with defaults for the rest.
    pub fn plain(collection: Collection, index: usize, scene: Scene, size: UVec2) -> Self {
        Self {
            collection,
            index,
            scene,
            size,
            is_size_exact: true,
            seconds: None,
            choice: AdapterChoice::default(),
            is_screensaver: false,
            max_fps: None,
            is_paused: false,
            shows_panel: false,
            hides_controls: false,
            offers_edits: false,
            site: String::new(),
            record_format: None,
            today: Today::default(),
        }
    }
}

/// A modal overlay that covers the whole window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sheet {
    Gallery,
    Saving,
    Help,
}

/// The purpose of a file dialog.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Request {
    Open,
    Save,
}

pub struct App {
    pub document: Document,
    pub clock: Clock,
    pub navigator: Navigator,
    pub hands: Hands,
    pub tuner: Tuner,
    pub held: HeldKeys,
    pub(super) easing: Easing,
    pub(super) level_counter: LevelCounter,
    pub mathematics: Mathematics,
    /// The dial (on-screen control) whose value is being typed.
    pub typing: Option<Dial>,
    pub(super) parked: Option<Parked>,
    pub notices: Notices,
    pub editing: Editing,
    /// A file dialog that the UI has yet to open.
    pub request: Option<Request>,
    /// File of unsaved edits from the last run, until the user restores or declines them.
    pub offer: Option<PathBuf>,
    /// Whether no part of the figure is in view.
    pub is_blank: bool,
    pub shows_panel: bool,
    pub shows_dock: bool,
    /// Whether the dock (the bar of controls) also shows those under "More".
    pub shows_more: bool,
    pub sheet: Option<Sheet>,
    pub saving: Saving,
    pub calendar: Calendar,
    /// For undoing a switch from 3D to flat exactly: the flattened scene's text, and the 3D scene that it came from.
    pub(super) flattened: Option<(String, Scene)>,
    /// Size of the whole window, including the area that the controls cover.
    pub window_px: UVec2,
    /// Size of the monitor that the window is on, if known.
    pub screen_px: Option<UVec2>,
    pub last_input: Instant,
    /// Whether the user is on a touch screen, so that messages should not mention keys.
    pub is_touch: bool,
    /// `[hour, sun elevation in degrees]`: the hour preserved across a change of season, and the elevation that it
    /// gave.
    pub(super) kept_hour: Option<[f64; 2]>,
    pub(super) rng: Xoshiro256PlusPlus,
    /// Whether the viewer is embedded in another page, with no keyboard shortcuts and no overlays.
    pub hides_controls: bool,
    pub site: String,
    /// The inputs from which the browser's URL was last built, to detect when it needs an update.
    pub(super) url_source: String,
    /// Text that the UI has yet to put on the clipboard.
    pub copied: Option<String>,
    /// Exponential moving average of the frame time. `None` while nothing moves.
    pub frame_seconds: Option<f64>,
    pub exports: Exports,
    pub record_format: Option<RecordFormat>,
    /// Chooses the level of detail that holds the framerate.
    pub governor: Governor,
    /// Turns a scene and a time into a `Shot`.
    pub director: Director,
    /// The scene and camera as they were last drawn.
    pub shot: Shot,
    worlds: WorldBuilder,
    /// The world that is on screen, if the figure has volume.
    pub world: Option<Arc<World>>,
    /// Pointer position in pixels from the centre of the viewport, with y up.
    pub pointer: DVec2,
    pub is_screensaver: bool,
    max_fps: Option<f64>,
    pub is_full_screen: bool,
    pub is_closing: bool,
    /// Dirty flag: the state has changed since the last frame was drawn.
    pub is_stale: bool,
    last_frame: Instant,
    /// Earliest time of the next autosave.
    pub(super) next_draft: Instant,
    was_moving: bool,
    /// Whether an export failed while the viewer was waiting to close.
    has_lost_file: bool,
}

impl App {
    pub fn new(launch: Launch) -> Result<Self> {
        let Launch { scene, is_screensaver, .. } = launch;
        let calendar = Calendar::new(launch.today);
        let is_grown = scenes::opens_grown(&scene) || calendar.rules(scene.settings());
        let pictured = is_grown.then(|| Moment::usual(&scene));
        let moment = launch.seconds.map(Moment::at).or(pictured).unwrap_or_default();
        let mut director = Director::default();
        director.time_budget = Some(Duration::ZERO);
        let mut app = Self {
            shot: director.shot(&calendar.staged(&scene), moment, launch.size)?,
            director,
            worlds: WorldBuilder::default(),
            world: None,
            clock: Clock::new(scene.settings(), moment),
            document: Document::new(launch.collection, launch.index, scene),
            navigator: Navigator::default(),
            hands: Hands::default(),
            tuner: Tuner::default(),
            held: HeldKeys::default(),
            easing: Easing::default(),
            level_counter: LevelCounter::default(),
            mathematics: Mathematics::default(),
            typing: None,
            parked: None,
            shows_more: false,
            notices: Notices::default(),
            editing: Editing::default(),
            request: None,
            offer: None,
            is_blank: false,
            next_draft: Instant::now(),
            shows_panel: launch.shows_panel,
            shows_dock: true,
            sheet: None,
            saving: Saving::default(),
            calendar,
            flattened: None,
            window_px: launch.size,
            screen_px: None,
            last_input: Instant::now(),
            is_touch: crate::platform::window::is_handheld(),
            kept_hour: None,
            rng: Xoshiro256PlusPlus::from_rng(&mut rand::rng()),
            hides_controls: launch.hides_controls,
            site: launch.site,
            url_source: String::new(),
            copied: None,
            frame_seconds: None,
            exports: Exports::default(),
            record_format: launch.record_format,
            governor: Governor::new(),
            pointer: DVec2::ZERO,
            is_screensaver,
            max_fps: launch.max_fps,
            is_full_screen: is_screensaver,
            is_closing: false,
            is_stale: true,
            last_frame: Instant::now(),
            was_moving: false,
            has_lost_file: false,
        };
        app.clock.is_paused = launch.is_paused;
        if app.screensaver_seconds().is_some() {
            app.next_in_screensaver(0);
        }
        Ok(app)
    }

    pub fn scene(&self) -> &Scene {
        self.document.scene()
    }

    /// The scene with the real-time clock and the calendar applied.
    pub fn staged(&self) -> Scene {
        self.calendar.staged(self.scene())
    }

    /// Like `staged`, but with the in-between values of an edit that is still being eased.
    pub(super) fn eased(&self) -> Scene {
        self.calendar.staged(self.easing.shown().unwrap_or(self.scene()))
    }

    pub fn is_easing(&self) -> bool {
        self.easing.is_moving()
    }

    pub fn title(&self) -> String {
        format!("{}{} - fractree", self.document.name(), if self.document.is_modified() { "*" } else { "" })
    }

    /// The scene with the user's camera written into it. Its numbers are the exact ones, even while they are being
    /// eased.
    pub fn scene_as_shown(&self) -> Scene {
        self.with_view(self.staged())
    }

    pub(super) fn with_view(&self, scene: Scene) -> Scene {
        let edits = Some(self.edits_as_shown()).filter(|edits| !edits.is_empty());
        edits.and_then(|edits| scene.edited(&edits).ok()).unwrap_or(scene)
    }

    /// Whether scene time is frozen: behind the gallery, and on the frame that is about to be saved.
    fn is_frozen(&self) -> bool {
        self.sheet.is_some_and(|sheet| sheet != Sheet::Help) && self.exports.recording.is_none()
    }

    fn framerate_cap(&self) -> Option<f64> {
        let is_idle = self.calendar.rules(self.scene().settings()) && self.last_input.elapsed() > IDLE_AFTER;
        if is_idle { Some(self.max_fps.map_or(IDLE_FPS, |fps| fps.min(IDLE_FPS))) } else { self.max_fps }
    }

    /// The edits that write the user's camera and the clock's wind and cloud overrides into the scene.
    pub(super) fn edits_as_shown(&self) -> Vec<Edit> {
        let numbers =
            self.clock.overrides(self.scene().settings()).into_iter().chain(self.navigator.numbers());
        let numbers = numbers.map(|(number, value)| Edit::number(number.key(), value));
        let walked = self.navigator.walker.iter().flat_map(Walker::edits);
        // A view that is only easing toward the automatic fit is not the user's choice, so it counts only in a
        // recording.
        let view = if self.exports.recording.is_some() {
            self.navigator.view()
        } else {
            self.navigator.moved.clone()
        };
        view.iter().flat_map(|view| self.navigator.camera_edits(view)).chain(numbers).chain(walked).collect()
    }

    /// Whether the camera is in first-person mode.
    pub fn is_on_foot(&self) -> bool {
        self.shot
            .stage
            .as_ref()
            .is_some_and(|stage| stage.standpoint.is_some() || self.navigator.walker.is_some())
    }

    pub fn is_moving(&self) -> bool {
        (self.clock.is_moving(self.staged().settings()) && !self.is_frozen())
            || self.shot.is_behind
            || self.navigator.is_moving()
            || self.hands.is_moving()
            || self.easing.is_moving()
            || self.held.is_any_down()
            || self.exports.recording.is_some()
    }

    /// When the next frame is due, given the display's `refresh` period. `None` if nothing needs drawing.
    pub fn next_frame(&self, refresh: Duration) -> Option<Instant> {
        let refresh = refresh.max(Duration::from_secs_f64(self.framerate_cap().map_or(0.0, f64::recip)));
        let interval =
            if self.exports.recording.is_some() { Duration::from_secs_f64(1.0 / FPS) } else { refresh };
        (self.is_stale || self.was_moving || self.is_moving()).then(|| self.last_frame + interval)
    }

    /// Advances time and draws a frame, if one is due or `size` has changed.
    pub fn draw(&mut self, renderer: &mut Renderer, size: UVec2) {
        if self.exports.recording.as_ref().is_some_and(Recording::is_full) {
            self.notices.report(Ok("The recording stops here, as a browser can hold no more".into()));
            self.toggle_recording(None, renderer);
        }
        if self.exports.recording.as_ref().is_some_and(|recording| recording.is_waiting(renderer)) {
            return;
        }
        let is_recording = self.exports.recording.is_some();
        let size = self.exports.recording.as_ref().map_or(size, |recording| recording.size);
        let is_due = self.next_frame(Duration::ZERO).is_some_and(|due| due <= Instant::now());
        if !is_due && size == renderer.canvas.size() {
            return;
        }
        let took = std::mem::replace(&mut self.last_frame, Instant::now()).elapsed().as_secs_f64();
        // A recording pauses while a living tree's simulation catches up, so that the video does not show it regrowing.
        let is_film_waiting = is_recording && self.shot.is_behind;
        let elapsed = match () {
            () if is_film_waiting => 0.0,
            () if is_recording => 1.0 / FPS,
            () if self.was_moving => took.min(MAX_STEP_SECONDS),
            () => 1.0 / 60.0,
        };
        if !is_film_waiting {
            self.repeat_held_keys(renderer);
        }
        let (settings, played) =
            (self.staged().settings().clone(), if self.is_frozen() { 0.0 } else { elapsed });
        self.clock.advance(&settings, played, self.editing.is_open || self.mathematics.calms_wind());
        if self.easing.is_moving() {
            self.easing.advance(self.document.scene(), elapsed, self.clock.moment);
            self.navigator.expect_change(&self.shot);
            self.is_stale = true;
        }
        self.hands.advance(elapsed as f32);
        if self.screensaver_seconds().is_some_and(|seconds| self.clock.moment.seconds >= seconds) {
            self.next_in_screensaver(1);
        }
        let is_changed = std::mem::take(&mut self.is_stale);
        let time_budget = Duration::from_secs_f64(took / 2.0 * f64::from(self.shot.is_behind));
        let is_first = renderer.canvas.size() == UVec2::ONE;
        let time_budget =
            if is_first { Duration::ZERO } else { time_budget.clamp(GROWTH_BUDGET, MAX_GROWTH_BUDGET) };
        self.director.time_budget = Some(time_budget);
        let picker = self.world.as_deref().map(Picker::new);
        self.navigator.walk_on(&self.shot, elapsed, || picker.iter().flat_map(Picker::colliders).collect());
        if let Some(reason) = self.navigator.advance(&self.shot, elapsed) {
            self.notices.tell(reason.into());
        }
        self.update_shot(size);

        let is_recording = is_recording && !self.shot.is_behind;
        let is_at_rest = !self.is_moving() && !is_changed;
        let (gpu, is_interactive) = (&renderer.canvas.gpu, !is_at_rest && !is_recording);
        let detail = if is_interactive && self.shot.stage.is_some() {
            let best = if gpu.is_low_end() { Level::Medium } else { Level::High };
            let levels = gpu.level.map_or([Level::Low, best], |level| [level; 2]);
            self.governor.detail_3d(renderer.exact(), levels, gpu.is_low_end())
        } else {
            self.governor.detail(renderer.exact(), !is_interactive)
        };
        let is_steady = !is_changed
            && !self.shot.is_behind
            && self.shot.progress >= 1.0
            && !self.navigator.is_moving()
            && !self.hands.is_moving()
            && self.was_moving;
        let pacing = Pacing {
            history_weight: if is_interactive && is_steady && detail.level == Level::Low {
                HISTORY_WEIGHT
            } else {
                0.0
            },
            allows_fallback: !is_recording && self.sheet != Some(Sheet::Saving),
        };
        // Dropping the last world first lets the builder free the meshes that only it holds.
        (self.world, renderer.frame.visible) = (None, None);
        self.world = self.worlds.build(&self.shot, detail.lod(false));
        renderer.frame.compose(
            &self.shot,
            self.world.clone(),
            Region::whole(size),
            Detail { pacing, ..detail },
        );
        self.is_blank = self.shot.progress >= 1.0 && renderer.frame.is_blank() && !self.is_sketching();
        let seconds = if self.was_moving
            && !self.shot.is_behind
            && self.framerate_cap().is_none_or(|fps| took > 1.2 / fps)
        {
            took
        } else {
            0.0
        };
        self.governor.observe(detail, Load::of(&renderer.frame, is_interactive), seconds);
        self.frame_seconds =
            self.was_moving.then(|| self.frame_seconds.map_or(took, |before| before + 0.1 * (took - before)));
        // A frame of reduced detail is drawn once more, at higher quality, when motion stops.
        let is_unfinished =
            self.governor.is_lowered || self.shot.stage.is_some() || self.sheet == Some(Sheet::Saving);
        self.was_moving = self.is_moving() || (is_unfinished && !is_at_rest);

        self.submit(renderer, is_recording, is_at_rest);
        self.navigator.ease_to_fit(&self.shot, elapsed);
        self.is_stale |= renderer.frame.visible.is_some() && renderer.canvas.has_used_fallback();
    }

    /// Draws the frame that `Renderer::walk` prepared, and reads it back if the recording or the save dialog needs it.
    fn submit(&mut self, renderer: &mut Renderer, is_recording: bool, is_at_rest: bool) {
        let scene = is_recording.then(|| self.with_view(self.eased()));
        match self.exports.recording.as_mut().zip(scene) {
            Some((recording, scene)) => {
                // After a device loss, the window opens another device and the recording continues.
                if let Err(error) = recording.capture(renderer, scene, self.clock.moment, &self.shot)
                    && renderer.canvas.gpu.check().is_ok()
                {
                    self.notices.report(Err(error));
                    renderer.take_requests();
                    self.exports.stop(None);
                }
            }
            None if is_at_rest && self.sheet == Some(Sheet::Saving) => {
                self.saving.sample(renderer, &self.shot);
            }
            None => renderer.draw(),
        }
    }

    /// Whether a shape is being drawn in the editor and has too few points to be visible.
    fn is_sketching(&self) -> bool {
        self.editing.is_open
            && self.scene().settings().shape.as_ref().is_some_and(|shape| shape.points.len() < 3)
    }

    /// Rebuilds `shot` from the scene and the user's overrides. If the scene cannot be drawn, the last good shot stays.
    pub(super) fn update_shot(&mut self, size: UVec2) {
        let scene = &self.eased();
        let moment = match self.sheet {
            Some(Sheet::Saving) if self.is_frozen() => self.saving.order().moment(scene, self.clock.moment),
            _ => self.clock.moment,
        };
        let mut overrides = Overrides {
            view: self.navigator.view(),
            standpoint: self.navigator.walker.as_ref().map(Walker::standpoint),
            numbers: self.clock.overrides(scene.settings()),
            deepens: self.navigator.deepens,
            playback_speed: self.clock.pace(),
            ungrown_fraction: self.easing.ungrown_fraction(),
            ..self.hands.overrides()
        };
        overrides.numbers.extend(self.navigator.numbers());
        if self.sheet == Some(Sheet::Saving) && self.is_frozen() {
            overrides.numbers.extend(self.age_of_loop());
        }
        if self.editing.is_open {
            overrides.numbers.push((LiveNumber::GrowthSeconds, 0.0));
        }
        let mut shot = self.director.shot_with(scene, moment, size, &overrides);
        if shot.is_err() && overrides.view.take().is_some() {
            // The branch that the camera was anchored to is gone, so retry with the scene's own view.
            shot = self.director.shot_with(scene, moment, size, &overrides);
            if shot.is_ok() {
                self.navigator = Navigator::default();
            }
        }
        self.notices.fault = shot.as_ref().err().map(ToString::to_string);
        match shot {
            Ok(shot) => {
                self.shot = shot;
                let is_settled = !self.shot.is_behind && !self.hands.is_felling() && !self.easing.is_moving();
                if is_settled && self.notices.is_due(scene.settings()) {
                    let notes = crate::notes::of(scene, &self.shot).into_iter();
                    let notes = notes.chain(self.calendar.today.note(scene.settings()));
                    self.notices.note(notes.filter(|_| !self.is_sketching()).collect());
                }
            }
            Err(_) => self.shot.size = size,
        }
    }

    /// Polls for events other than input: finished exports, the calendar, and changes to the open file. Returns whether
    /// there is something new to show.
    pub fn poll(&mut self) -> bool {
        let outcomes = self.exports.outcomes(false);
        let mut is_new = !outcomes.is_empty() || self.exports.running() > 0;
        for outcome in outcomes {
            self.has_lost_file |= self.is_closing && outcome.is_err();
            self.notices.report(outcome);
        }
        self.update_address();
        self.is_stale |= self.calendar.is_due(self.scene());
        let fault = self.document.fault.clone();
        if let Some((collection, index, scene)) = self.document.poll() {
            self.reload(collection, index, scene);
            is_new = true;
        }
        is_new || fault != self.document.fault
    }

    /// Finishes all exports, and stores any unsaved edits.
    pub fn close(&mut self, renderer: Option<&mut Renderer>) -> Result<()> {
        self.exports.stop(renderer);
        match self.document.keep_unsaved() {
            Ok(None) => {}
            Ok(Some(path)) => {
                self.notices.report(Ok(format!("Unsaved edits are in {}", path.display())));
            }
            Err(error) => {
                crate::error::say(&format!("{error}. This is the unsaved scene:\n{}", self.scene().text()));
            }
        }
        let mut outcome = if std::mem::take(&mut self.has_lost_file) {
            Err(Error::new("a file could not be finished"))
        } else {
            Ok(())
        };
        for ended in self.exports.outcomes(true) {
            outcome = outcome.and(ended.map(|message| self.notices.report(Ok(message))));
        }
        outcome
    }
}
