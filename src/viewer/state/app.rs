//! The viewer's state, and one frame of it.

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
use crate::render::gpu::adapters::Choice;
use crate::render::region::Region;
use crate::render::volume::level::Level;
use crate::shot::Shot;
use crate::shot::director::{Director, Overrides};

use super::depth::LevelCounter;
use super::dials::Dial;
use super::document::Document;
use super::easing::Easing;
use super::editing::Editing;
use super::exports::{Exports, FPS, RecordFormat, Recording};
use super::governor::{Governor, Load};
use super::hands::Hands;
use super::hands::sight::Sight;
use super::held::HeldKeys;
use super::mathematics::Mathematics;
use super::navigator::{Navigator, walker::Walker};
use super::notices::Notices;
use super::scenes::{self, Parked};
use super::tuner::Tuner;
use crate::error::{Error, Result};
use crate::motion::Moment;
use crate::scene::edit::Edit;
use crate::scene::{Scene, key};

/// After a longer wait than this, time goes on as if there had been none.
const LONGEST_STEP_SECONDS: f64 = 0.25;

/// A frame waits so long for a living tree's years, and then shows it younger. Where drawing takes longer than that,
/// it waits as long as that takes, up to the second. The first frame does not wait.
const PATIENCE: Duration = Duration::from_millis(70);
const MOST_PATIENCE: Duration = Duration::from_millis(250);
/// At low detail, a steady view keeps this share of its last frame, which smooths its edges.
const MEMORY: f32 = 0.5;
/// A scene that follows the clock is drawn at this rate once it has been left alone for so long.
const IDLE: (f64, Duration) = (8.0, Duration::from_secs(20));

/// How the viewer starts.
pub struct Launch {
    pub collection: Collection,
    /// Of the entry in `collection` from which `scene` came.
    pub index: usize,
    pub scene: Scene,
    pub size: UVec2,
    /// Otherwise `size` is in points, and shrinks to fit the screen.
    pub is_size_exact: bool,
    pub seconds: Option<f64>,
    pub choice: Choice,
    pub is_screensaver: bool,
    pub max_fps: Option<f64>,
    pub is_paused: bool,
    pub shows_panel: bool,
    pub hides_controls: bool,
    /// Whether the last run's unsaved edits are to be offered.
    pub offers_edits: bool,
    /// Where links lead, or nothing.
    pub site: String,
    /// Without one, R makes the best that it can.
    pub record_format: Option<RecordFormat>,
    pub today: Today,
}

impl Launch {
    /// A playing viewer of exactly this size, with no option set.
    pub fn plain(collection: Collection, index: usize, scene: Scene, size: UVec2) -> Self {
        Self {
            collection,
            index,
            scene,
            size,
            is_size_exact: true,
            seconds: None,
            choice: Choice::default(),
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

/// What can lie over the whole window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sheet {
    Gallery,
    Saving,
    Help,
}

/// Why a file is asked for.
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
    /// The dial whose value is being typed.
    pub typing: Option<Dial>,
    pub(super) parked: Option<Parked>,
    pub notices: Notices,
    pub editing: Editing,
    /// A file that is still to be asked for.
    pub request: Option<Request>,
    /// Unsaved edits from the last run, until they are taken or declined.
    pub offer: Option<PathBuf>,
    /// No part of the figure is in the picture.
    pub is_blank: bool,
    pub shows_panel: bool,
    pub shows_dock: bool,
    /// The dock has the controls that are under More.
    pub shows_more: bool,
    pub sheet: Option<Sheet>,
    pub saving: Saving,
    pub calendar: Calendar,
    /// The text of a tree that T has flattened, and the scene that it was before.
    pub(super) flattened: Option<(String, Scene)>,
    /// All of the window, with what the controls take of it, and all of its screen.
    pub window_px: UVec2,
    pub screen_px: Option<UVec2>,
    pub last_input: Instant,
    /// The user works with a finger, so nothing is to be said of keys.
    pub is_touch: bool,
    /// The hour that a change of season has kept, and the sun's elevation that it gave.
    pub(super) kept_hour: Option<[f64; 2]>,
    pub(super) dice: Xoshiro256PlusPlus,
    /// It is embedded in another page: there are no keys, and nothing lies over the picture.
    pub hides_controls: bool,
    pub site: String,
    /// All that a browser's address was last made from.
    pub(super) addressed: String,
    /// What is to go to the clipboard.
    pub copied: Option<String>,
    /// Smoothed. `None` while nothing moves.
    pub frame_seconds: Option<f64>,
    pub exports: Exports,
    pub record_format: Option<RecordFormat>,
    pub governor: Governor,
    pub director: Director,
    /// What was last drawn.
    pub shot: Shot,
    /// In pixels from the middle of the picture, with y up.
    pub pointer: DVec2,
    pub is_screensaver: bool,
    max_fps: Option<f64>,
    pub is_full_screen: bool,
    pub is_closing: bool,
    /// The picture no longer shows the state.
    pub is_stale: bool,
    last_frame: Instant,
    pub(super) next_draft: Instant,
    was_moving: bool,
    /// An export failed while the viewer was waiting to close.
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
        director.patience = Some(Duration::ZERO);
        let mut app = Self {
            shot: director.shot(&calendar.staged(&scene), moment, launch.size)?,
            director,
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
            dice: Xoshiro256PlusPlus::from_rng(&mut rand::rng()),
            hides_controls: launch.hides_controls,
            site: launch.site,
            addressed: String::new(),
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
        if app.turn_seconds().is_some() {
            app.next_in_screensaver(0);
        }
        Ok(app)
    }

    pub fn scene(&self) -> &Scene {
        self.document.scene()
    }

    /// The scene as the clock and the calendar have it.
    pub fn staged(&self) -> Scene {
        self.calendar.staged(self.scene())
    }

    /// The same, with the numbers that are still on their way to an edit.
    pub(super) fn eased(&self) -> Scene {
        self.calendar.staged(self.easing.shown().unwrap_or(self.scene()))
    }

    pub fn is_easing(&self) -> bool {
        self.easing.is_moving()
    }

    pub fn title(&self) -> String {
        format!("{}{} - fractree", self.document.name(), if self.document.is_modified() { "*" } else { "" })
    }

    /// The scene as it is seen, with the user's view in it. Its numbers are the exact ones, even while they are eased.
    pub fn scene_as_shown(&self) -> Scene {
        self.with_view(self.staged())
    }

    pub(super) fn with_view(&self, scene: Scene) -> Scene {
        let edits = Some(self.edits_as_shown()).filter(|edits| !edits.is_empty());
        edits.and_then(|edits| scene.edited(&edits).ok()).unwrap_or(scene)
    }

    /// Time stands still behind the gallery, and in the frame that is about to be saved.
    fn is_held(&self) -> bool {
        self.sheet.is_some_and(|sheet| sheet != Sheet::Help) && self.exports.recording.is_none()
    }

    fn most_fps(&self) -> Option<f64> {
        let is_idle = self.calendar.rules(self.scene().settings()) && self.last_input.elapsed() > IDLE.1;
        if is_idle { Some(self.max_fps.map_or(IDLE.0, |fps| fps.min(IDLE.0))) } else { self.max_fps }
    }

    pub(super) fn edits_as_shown(&self) -> Vec<Edit> {
        let numbers =
            self.clock.overrides(self.scene().settings()).into_iter().chain(self.navigator.numbers());
        let numbers = numbers.map(|(key, number)| Edit::number(key, number));
        let walked = self.navigator.walker.iter().flat_map(Walker::edits);
        // A view that is only on its way to the fit is no choice of the user's, unless it is being filmed.
        let view = if self.exports.recording.is_some() {
            self.navigator.view()
        } else {
            self.navigator.moved.clone()
        };
        view.iter().flat_map(|view| self.navigator.camera_edits(view)).chain(numbers).chain(walked).collect()
    }

    pub fn is_on_foot(&self) -> bool {
        self.shot
            .stage
            .as_ref()
            .is_some_and(|stage| stage.standpoint.is_some() || self.navigator.walker.is_some())
    }

    pub fn is_moving(&self) -> bool {
        (self.clock.is_moving(self.staged().settings()) && !self.is_held())
            || self.shot.is_behind
            || self.navigator.is_moving()
            || self.hands.is_moving()
            || self.easing.is_moving()
            || self.held.is_any_down()
            || self.exports.recording.is_some()
    }

    /// When the picture is next to be drawn, if ever.
    pub fn next_frame(&self, refresh: Duration) -> Option<Instant> {
        let refresh = refresh.max(Duration::from_secs_f64(self.most_fps().map_or(0.0, f64::recip)));
        let interval =
            if self.exports.recording.is_some() { Duration::from_secs_f64(1.0 / FPS) } else { refresh };
        (self.is_stale || self.was_moving || self.is_moving()).then(|| self.last_frame + interval)
    }

    /// Moves time on and draws the picture, if it has changed.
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
        // A recording stands still while a living tree is grown again, so the film has none of that.
        let is_film_waiting = is_recording && self.shot.is_behind;
        let elapsed = match () {
            () if is_film_waiting => 0.0,
            () if is_recording => 1.0 / FPS,
            () if self.was_moving => took.min(LONGEST_STEP_SECONDS),
            () => 1.0 / 60.0,
        };
        if !is_film_waiting {
            self.repeat_held_keys(renderer);
        }
        let (settings, played) =
            (self.staged().settings().clone(), if self.is_held() { 0.0 } else { elapsed });
        self.clock.advance(&settings, played, self.editing.is_open || self.mathematics.calms_wind());
        if self.easing.is_moving() {
            self.easing.advance(self.document.scene(), elapsed, self.clock.moment);
            self.navigator.expect_change(&self.shot);
            self.is_stale = true;
        }
        self.hands.advance(elapsed as f32);
        if self.turn_seconds().is_some_and(|seconds| self.clock.moment.seconds >= seconds) {
            self.next_in_screensaver(1);
        }
        let is_changed = std::mem::take(&mut self.is_stale);
        let patience = Duration::from_secs_f64(took / 2.0 * f64::from(self.shot.is_behind));
        let is_first = renderer.canvas.size() == UVec2::ONE;
        let patience = if is_first { Duration::ZERO } else { patience.clamp(PATIENCE, MOST_PATIENCE) };
        self.director.patience = Some(patience);
        if is_changed && !self.shot.is_behind {
            self.update_shot(size);
        }
        let sight = Sight::new(&self.shot, renderer);
        self.navigator.walk_on(&self.shot, elapsed, || sight.iter().flat_map(Sight::posts).collect());
        if let Some(reason) = self.navigator.advance(&self.shot, elapsed) {
            self.notices.tell(reason.into());
        }
        self.update_shot(size);

        let is_recording = is_recording && !self.shot.is_behind;
        let is_at_rest = !self.is_moving() && !is_changed;
        let (gpu, is_hurried) = (&renderer.canvas.gpu, !is_at_rest && !is_recording);
        let detail = if is_hurried && self.shot.stage.is_some() {
            let best = if gpu.is_modest() { Level::Medium } else { Level::High };
            let levels = gpu.level.map_or([Level::Low, best], |level| [level; 2]);
            self.governor.detail_in_space(renderer.exact(), levels, gpu.is_modest())
        } else {
            self.governor.detail(renderer.exact(), !is_hurried)
        };
        renderer.walk(&self.shot, Region::whole(size), detail);
        renderer.frame.is_hurried = !is_recording && self.sheet != Some(Sheet::Saving);
        let is_steady = !is_changed
            && !self.shot.is_behind
            && self.shot.progress >= 1.0
            && !self.navigator.is_moving()
            && !self.hands.is_moving()
            && self.was_moving;
        if is_hurried && is_steady && detail.level == Level::Low {
            renderer.frame.memory = MEMORY;
        }
        self.is_blank = self.shot.progress >= 1.0 && renderer.frame.is_blank() && !self.is_sketching();
        let seconds = if self.was_moving
            && !self.shot.is_behind
            && self.most_fps().is_none_or(|fps| took > 1.2 / fps)
        {
            took
        } else {
            0.0
        };
        self.governor.observe(detail, Load::of(&renderer.frame, is_hurried), seconds);
        self.frame_seconds =
            self.was_moving.then(|| self.frame_seconds.map_or(took, |before| before + 0.1 * (took - before)));
        // A lowered picture is drawn once more when it comes to rest.
        let is_unfinished =
            self.governor.is_lowered || self.shot.stage.is_some() || self.sheet == Some(Sheet::Saving);
        self.was_moving = self.is_moving() || (is_unfinished && !is_at_rest);

        self.submit(renderer, is_recording, is_at_rest);
        self.is_stale |= renderer.frame.scenery.is_some() && renderer.canvas.has_made_do();
    }

    /// Draws the frame that has been walked, and gives it to the recording or the save sheet if they want it.
    fn submit(&mut self, renderer: &mut Renderer, is_recording: bool, is_at_rest: bool) {
        let scene = is_recording.then(|| self.with_view(self.eased()));
        match self.exports.recording.as_mut().zip(scene) {
            Some((recording, scene)) => {
                // After a failure of the device, the window finds another and the recording goes on.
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

    /// A shape is being drawn, and has too few points to show.
    fn is_sketching(&self) -> bool {
        self.editing.is_open
            && self.scene().settings().shape.as_ref().is_some_and(|shape| shape.points.len() < 3)
    }

    /// If the scene cannot be drawn, the last good shot stays.
    pub(super) fn update_shot(&mut self, size: UVec2) {
        let scene = &self.eased();
        let moment = match self.sheet {
            Some(Sheet::Saving) if self.is_held() => self.saving.order().moment(scene, self.clock.moment),
            _ => self.clock.moment,
        };
        let mut overrides = Overrides {
            view: self.navigator.view(),
            standpoint: self.navigator.walker.as_ref().map(Walker::standpoint),
            numbers: self.clock.overrides(scene.settings()),
            deepens: self.navigator.deepens,
            playback_speed: self.clock.pace(),
            unborn: self.easing.unborn(),
            ..self.hands.overrides()
        };
        overrides.numbers.extend(self.navigator.numbers());
        if self.sheet == Some(Sheet::Saving) && self.is_held() {
            overrides.numbers.extend(self.age_of_loop());
        }
        if self.editing.is_open {
            overrides.numbers.push((key!(growth.seconds), 0.0));
        }
        let mut shot = self.director.shot_with(scene, moment, size, &overrides);
        if shot.is_err() && overrides.view.take().is_some() {
            // The branch that the view rode on is gone.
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

    /// Looks for what happens without input. Returns whether there is something new to show.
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

    /// Finishes every file, and keeps what is unsaved.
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
