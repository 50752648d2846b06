//! The viewer's actions and the table of keyboard shortcuts. Key handling, the help overlay and the test of the manual
//! all read this one table.

use super::chrome::Sheet;
use super::controls::{control::Control, day, figure, land, living, look, numbers};
use super::tools::tool::Tool;
use crate::platform::{ABILITIES, window};

/// A user command. A signed payload is a number of steps: -1 or 1 for one key press. In the help texts of `GROUPS`, a
/// "hand" is a `Tool`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Adds or removes a level of recursion, or a year of a living tree's age.
    Depth(i8),
    /// Steps a control's value up or down, as one turns a knob.
    Turn(&'static Control, i8),
    /// Toggles the forest around the tree. In the editor, adds a sprout to the selected point instead.
    Company,
    /// Starts or stops following the real date and time of day.
    Now,
    /// Opens or closes a page that covers the window: the gallery, the save page or the help.
    Show(Sheet),
    /// Hides or shows the dock, which is the bar of controls under the picture.
    Controls,
    /// Starts or stops recording numbered PNG files.
    RecordFrames,
    Angle(i8),
    /// Sets the number of branches that grow from each tip.
    Branches(u8),
    Infinite,
    /// Asks for the exact value of a control. `None` means the control that was last used.
    Type(Option<&'static Control>),
    /// Switches to the fractal tree preset, or back to the previous scene.
    Swap,
    /// Hides or shows the dock's controls under "More".
    MoreControls,
    Mathematics,
    /// Starts or stops animating a flat tree's angle, at the ratio at which its two halves just touch.
    Sweep,
    RecordSweep,
    /// Moves the keyboard focus to the next or previous control or setting.
    Choose(i8),
    ChooseGroup(i8),
    /// Steps the control or setting that has the keyboard focus.
    Change(i8),
    NewSeed,
    Mutate,
    Pause,
    /// Plays the growth animation from its start.
    Grow,
    Scrub(i8),
    Speed(i8),
    Zoom(i8),
    Orbit(i8, i8),
    Pan(i8, i8),
    /// Selects what the pointer does to a tree: pull, prune, plant or build a wall.
    Tool(Tool),
    /// Selects the next or previous limb or place on the ground as the tool's target.
    Aim(i8),
    /// Uses the tool on the target that `Aim` selected.
    Handle,
    /// Like `Handle`, but pruning cuts off the whole tree above the selected limb's base.
    Top,
    /// Starts or stops an automatic zoom toward the pointer.
    Dive,
    Fit,
    Walk,
    FullScreen,
    /// Opens or closes the "All settings" panel.
    Panel,
    Editor,
    NewShape,
    Delete,
    /// Saves a PNG at once.
    Picture,
    Record,
    RecordFormat,
    Open,
    /// Opens the last run's unsaved edits.
    Restore,
    /// Declines the offer to restore unsaved edits.
    Dismiss,
    /// Moves a scene with living trees to the newest version of the format.
    Upgrade,
    /// Declines that.
    KeepVersion,
    Save,
    SaveAs,
    CopyLink,
    /// Opens a pasted link. The text comes from egui, which reads the clipboard.
    PasteLink,
    Undo,
    Redo,
    /// Cancels or closes one thing that is active, such as a drag, an export or the editor.
    Back,
    Quit,
}

impl Action {
    /// The one action that stands for `count` repeats of a held key. The variants matched here have their steps
    /// multiplied, though a control such as the depth still moves by only one. Any other action is returned unchanged,
    /// to run once.
    pub fn times(self, count: u32) -> Self {
        let times = |steps: i8| steps.saturating_mul(count.min(i8::MAX as u32) as i8);
        match self {
            Self::Depth(steps) => Self::Depth(times(steps)),
            Self::Angle(steps) => Self::Angle(times(steps)),
            Self::Turn(control, steps) if control.is_number() => Self::Turn(control, times(steps)),
            Self::Change(steps) => Self::Change(times(steps)),
            Self::Scrub(steps) => Self::Scrub(times(steps)),
            Self::Zoom(steps) => Self::Zoom(times(steps)),
            Self::Orbit(x, y) => Self::Orbit(times(x), times(y)),
            Self::Pan(x, y) => Self::Pan(times(x), times(y)),
            other => other,
        }
    }
}

/// One line of the help overlay: key names with their actions, and a description.
pub struct Binding {
    pub keys: &'static [(&'static str, Action)],
    pub help: &'static str,
}

/// The platform that the viewer runs on, which decides which keys reach it and what they are called.
#[derive(Clone, Copy)]
pub struct Host {
    pub is_browser: bool,
    pub is_apple: bool,
}

impl Host {
    #[cfg(test)]
    pub const DESKTOP: Self = Self { is_browser: false, is_apple: false };

    pub fn current() -> Self {
        // `has_system` (folders, ffmpeg, quitting) is true on every desktop and false only in a browser.
        Self { is_browser: !ABILITIES.has_system, is_apple: window::has_command_key() }
    }

    /// Whether a key reaches the viewer on this platform and has a use there.
    fn has_key(self, name: &str) -> bool {
        const NOT_IN_BROWSER: [&str; 6] = ["Ctrl+N", "Ctrl+R", "Ctrl+F", "F11", "Q", "Shift+R"];
        !((self.is_browser && NOT_IN_BROWSER.contains(&name)) || (self.is_apple && name == "F11"))
    }
}

impl Binding {
    /// The key names as the help shows them. Empty if none of the keys works on `host`.
    pub fn label(&self, host: Host) -> String {
        let names = self.keys.iter().map(|(name, _)| *name).filter(|name| host.has_key(name));
        let spelt = |name| match name {
            "," => "Comma",
            "." => "Period",
            name => name,
        };
        let label = match &names.map(spelt).collect::<Vec<_>>()[..] {
            [first, _, .., last] => format!("{first} to {last}"),
            names => names.join(", "),
        };
        if host.is_apple { label.replace("Ctrl", "Cmd") } else { label }
    }
}

const fn bind(keys: &'static [(&'static str, Action)], help: &'static str) -> Binding {
    Binding { keys, help }
}

pub fn bindings() -> impl Iterator<Item = &'static Binding> {
    GROUPS.iter().flat_map(|(_, bindings)| *bindings)
}

/// All keyboard shortcuts, under their headings in the help overlay.
#[rustfmt::skip]
pub static GROUPS: &[(&str, &[Binding])] = &[
    ("A fractal's numbers", &[
        bind(&[("Home", Action::Swap), ("0", Action::Swap)], "to the fractal tree, and back"),
        bind(&[("Left", Action::Angle(-1)), ("Right", Action::Angle(1))], "angle (Shift: finely)"),
        bind(&[("Shift+Up", Action::Turn(&numbers::RATIO, 1)), ("Shift+Down", Action::Turn(&numbers::RATIO, -1))], "ratio (Alt: finely)"),
        bind(&[("Up", Action::Depth(1)), ("Down", Action::Depth(-1))], "more, fewer levels"),
        bind(&[("I", Action::Infinite)], "endless levels, on or off"),
        bind(&[("2", Action::Branches(2)), ("3", Action::Branches(3)), ("4", Action::Branches(4)), ("5", Action::Branches(5)), ("6", Action::Branches(6))], "branches from each tip"),
        bind(&[("Shift+J", Action::Turn(&numbers::LEAN, -1)), ("Shift+L", Action::Turn(&numbers::LEAN, 1))], "lean left, right"),
        bind(&[("Shift+U", Action::Turn(&numbers::BALANCE, -1)), ("Shift+O", Action::Turn(&numbers::BALANCE, 1))], "balance: longer on the left, right"),
        bind(&[("Shift+C", Action::Turn(&numbers::CURL, -1)), ("Shift+V", Action::Turn(&numbers::CURL, 1))], "curl left, right"),
        bind(&[("Shift+Z", Action::Turn(&numbers::RANDOMNESS, -1)), ("Shift+X", Action::Turn(&numbers::RANDOMNESS, 1))], "less, more randomness"),
        bind(&[("Shift+I", Action::Turn(&numbers::THICKNESS, -1)), ("Shift+T", Action::Turn(&numbers::THICKNESS, 1))], "thinner, thicker"),
        bind(&[("Shift+A", Action::Turn(&numbers::TWIST, -1)), ("Shift+D", Action::Turn(&numbers::TWIST, 1))], "twist, in 3D"),
        bind(&[("Shift+E", Action::Type(None))], "type the exact number"),
        bind(&[("Shift+M", Action::Mathematics)], "its mathematics, and the map"),
        bind(&[("Shift+H", Action::Sweep)], "sweep the angle, halves just touching"),
    ]),
    ("The tree and its day", &[
        bind(&[("PageUp", Action::Turn(&figure::PRESET, -1)), ("PageDown", Action::Turn(&figure::PRESET, 1))], "previous, next tree"),
        bind(&[("Up", Action::Depth(1)), ("Down", Action::Depth(-1))], "a living tree: older, younger"),
        bind(&[("K", Action::Turn(&day::HOUR, 1)), ("Shift+K", Action::Turn(&day::HOUR, -1))], "later, earlier in the day"),
        bind(&[("Y", Action::Turn(&day::SEASON, 1)), ("Shift+Y", Action::Turn(&day::SEASON, -1))], "later, earlier in the year"),
        bind(&[(",", Action::Turn(&land::WIND, -1)), (".", Action::Turn(&land::WIND, 1))], "less, more wind"),
        bind(&[("A", Action::Company)], "alone, or in a wood"),
        bind(&[("B", Action::Turn(&living::TOOL, 1))], "next hand: pull, prune, plant, wall"),
        bind(&[("Shift+N", Action::Now)], "follow the clock and the calendar"),
        bind(&[("Shift+G", Action::Show(Sheet::Gallery))], "the gallery"),
    ]),
    ("Saving", &[
        bind(&[("Shift+S", Action::Show(Sheet::Save))], "wallpaper, clip, GIF, model and more"),
        bind(&[("S", Action::Picture)], "a picture, at once"),
        bind(&[("R", Action::Record)], "start, stop recording a video"),
        bind(&[("Shift+R", Action::RecordFrames)], "the same as numbered pictures"),
        bind(&[("V", Action::RecordFormat)], "another format for R"),
        bind(&[("Ctrl+S", Action::Save), ("Ctrl+Shift+S", Action::SaveAs)], "save the scene, save it as"),
        bind(&[("Ctrl+O", Action::Open)], "open a file"),
        bind(&[("Ctrl+C", Action::CopyLink), ("Ctrl+V", Action::PasteLink)], "copy a link, open one"),
        bind(&[("Ctrl+R", Action::Restore)], "restore the last run's unsaved edits"),
    ]),
    ("Its form", &[
        bind(&[("N", Action::NewSeed)], "another of its kind"),
        bind(&[("M", Action::Mutate)], "a near relative"),
        bind(&[("C", Action::Turn(&look::COLOURS, 1))], "other colours"),
        bind(&[("T", Action::Turn(&figure::VOLUME, 1))], "flat or 3D"),
        bind(&[("Tab", Action::Choose(1)), ("Shift+Tab", Action::Choose(-1))], "choose any control or setting"),
        bind(&[("[", Action::ChooseGroup(-1)), ("]", Action::ChooseGroup(1))], "jump by a group of them"),
        bind(&[("-", Action::Change(-1)), ("+", Action::Change(1))], "change it (Alt: finely)"),
        bind(&[("Ctrl+Z", Action::Undo), ("Ctrl+Shift+Z", Action::Redo)], "undo, redo"),
    ]),
    ("Looking", &[
        bind(&[("Z", Action::Zoom(1)), ("X", Action::Zoom(-1))], "zoom in, out (or the wheel)"),
        bind(&[("D", Action::Dive)], "dive in at the pointer"),
        bind(&[("F", Action::Fit)], "back to the whole tree"),
        bind(&[("Shift+F", Action::Walk)], "walk: arrows move, a click goes there"),
        bind(&[("Ctrl+Left", Action::Orbit(-1, 0)), ("Ctrl+Right", Action::Orbit(1, 0))], "go round the tree (or drag)"),
        bind(&[("Ctrl+Up", Action::Orbit(0, 1)), ("Ctrl+Down", Action::Orbit(0, -1))], "look from higher, lower"),
        bind(&[("Ctrl+Shift+Left", Action::Pan(-1, 0)), ("Ctrl+Shift+Right", Action::Pan(1, 0))], "pan (or drag with Shift)"),
        bind(&[("Ctrl+Shift+Up", Action::Pan(0, 1)), ("Ctrl+Shift+Down", Action::Pan(0, -1))], "pan up, down"),
    ]),
    ("Playing", &[
        bind(&[("Space", Action::Pause)], "pause"),
        bind(&[("G", Action::Grow)], "grow again"),
        bind(&[("J", Action::Scrub(-1)), ("L", Action::Scrub(1))], "back, forward a moment"),
        bind(&[("U", Action::Speed(-1)), ("O", Action::Speed(1))], "slower, faster"),
    ]),
    ("Hands and editor", &[
        bind(&[("W", Action::Aim(1)), ("Shift+W", Action::Aim(-1))], "choose a limb or a place for the hand"),
        bind(&[("Enter", Action::Handle), ("Shift+Enter", Action::Top)], "use it there; cut off all above"),
        bind(&[("E", Action::Editor)], "editor: drag the figure into shape"),
        bind(&[("Ctrl+N", Action::NewShape)], "draw a new shape"),
        bind(&[("A", Action::Company)], "add a sprout to the selected point"),
        bind(&[("Delete", Action::Delete)], "delete the selection"),
    ]),
    ("The window", &[
        bind(&[("P", Action::Panel)], "all settings"),
        bind(&[("Shift+P", Action::Controls)], "hide, show the controls"),
        bind(&[("F11", Action::FullScreen), ("Ctrl+F", Action::FullScreen)], "full screen"),
        bind(&[("F1", Action::Show(Sheet::Help)), ("H", Action::Show(Sheet::Help))], "help"),
        bind(&[("Escape", Action::Back)], "cancel, or close what is open"),
        bind(&[("Q", Action::Quit)], "quit"),
    ]),
];
