//! `App`, which owns all of the viewer's state, divided by job. Logic that needs only one part is a method of that
//! part. Logic that spans several is a method of `App`, in the file for its subject, such as `frame` or `commands`.

use super::calendar::Calendar;
use super::chrome::Chrome;
use super::clock::Clock;
use super::document::Document;
use super::editing::Editing;
use super::input::Input;
use super::launch::Launch;
use super::mathematics::Mathematics;
use super::navigator::{Navigator, walker::Walker};
use super::notices::Notices;
use super::opening::opens_grown;
use super::output::Output;
use super::pacer::FramePacer;
use super::picture::Picture;
use super::stash::Stash;
use super::tools::Tools;
use super::tuning::Tuning;
use crate::error::Result;
use crate::motion::Moment;
use crate::render::Renderer;
use crate::scene::Scene;
use crate::scene::edit::Edit;

pub struct App {
    /// The open scene and its undo history.
    pub document: Document,
    /// Playback time.
    pub clock: Clock,
    /// The real date and time of day.
    pub calendar: Calendar,
    /// The user's camera.
    pub navigator: Navigator,
    /// Pulling, pruning and planting with the pointer.
    pub tools: Tools,
    /// The shape and IFS editor.
    pub editing: Editing,
    pub mathematics: Mathematics,
    pub notices: Notices,
    pub input: Input,
    /// The window, and the panels and sheets that are open in it.
    pub chrome: Chrome,
    pub picture: Picture,
    pub pacer: FramePacer,
    /// Exports, recordings and links.
    pub output: Output,
    pub(super) tuning: Tuning,
    pub(super) stash: Stash,
}

impl App {
    pub fn new(launch: Launch) -> Result<Self> {
        let (scene, calendar) = (&launch.scene, Calendar::new(launch.today));
        let is_grown = opens_grown(scene) || calendar.affects(scene.settings());
        let pictured = is_grown.then(|| Moment::usual(scene));
        let moment = launch.seconds.map(Moment::at).or(pictured).unwrap_or_default();
        let mut app = Self {
            picture: Picture::new(&calendar.staged(scene), moment, launch.size)?,
            clock: Clock::new(scene.settings(), moment),
            calendar,
            navigator: Navigator::default(),
            tools: Tools::default(),
            editing: Editing::default(),
            mathematics: Mathematics::default(),
            notices: Notices::default(),
            input: Input::new(),
            chrome: Chrome::new(&launch),
            pacer: FramePacer::new(launch.max_fps),
            output: Output::new(&launch),
            tuning: Tuning::new(),
            stash: Stash::default(),
            document: Document::new(launch.collection, launch.index, launch.scene),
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
        self.calendar.staged(self.tuning.easing.shown().unwrap_or(self.scene()))
    }

    pub fn is_easing(&self) -> bool {
        self.tuning.easing.is_moving()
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

    /// The edits that write the user's camera and the clock's wind and cloud overrides into the scene.
    pub(super) fn edits_as_shown(&self) -> Vec<Edit> {
        let numbers =
            self.clock.overrides(self.scene().settings()).into_iter().chain(self.navigator.numbers());
        let numbers = numbers.map(|(number, value)| Edit::number(number.key(), value));
        let walked = self.navigator.walker.iter().flat_map(Walker::edits);
        // A view that is only easing toward the automatic fit is not the user's choice, so it counts only in a
        // recording.
        let view =
            if self.output.is_recording() { self.navigator.view() } else { self.navigator.moved.clone() };
        view.iter().flat_map(|view| self.navigator.camera_edits(view)).chain(numbers).chain(walked).collect()
    }

    /// Whether the camera is in first-person mode.
    pub fn is_on_foot(&self) -> bool {
        self.picture
            .shot
            .stage
            .as_ref()
            .is_some_and(|stage| stage.standpoint.is_some() || self.navigator.walker.is_some())
    }

    /// Polls for events other than input: finished exports, the calendar, and changes to the open file. Returns whether
    /// there is something new to show.
    pub fn poll(&mut self) -> bool {
        let mut is_new = self.output.poll(&mut self.notices, self.chrome.is_closing);
        self.update_address();
        self.pacer.is_stale |= self.calendar.is_due(self.scene());
        let fault = self.document.fault.clone();
        if let Some((collection, index, scene)) = self.document.poll() {
            self.reload(collection, index, scene);
            is_new = true;
        }
        is_new || fault != self.document.fault
    }

    /// Finishes all exports, and stores any unsaved edits.
    pub fn close(&mut self, renderer: Option<&mut Renderer>) -> Result<()> {
        self.output.exports.stop(renderer);
        match self.document.keep_unsaved() {
            Ok(None) => {}
            Ok(Some(path)) => {
                self.notices.report(Ok(format!("Unsaved edits are in {}", path.display())));
            }
            Err(error) => {
                crate::error::say(&format!("{error}. This is the unsaved scene:\n{}", self.scene().text()));
            }
        }
        self.output.finish(&mut self.notices)
    }
}
