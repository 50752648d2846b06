//! Every key, described once. The bindings, the help overlay and the manual's test all read this.

use super::hands::Tool;

/// A number is a direction: -1 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Depth(i8),
    /// As a step in depth is, but on foot too.
    NextYear,
    Angle(i8),
    Infinite,
    Choose(i8),
    ChooseGroup(i8),
    Change(i8),
    Entry(i8),
    NewSeed,
    Mutate,
    Palette,
    Pause,
    Grow,
    Scrub(i8),
    Speed(i8),
    Zoom(i8),
    Orbit(i8, i8),
    Pan(i8, i8),
    Volume,
    Hour(i8),
    Season(i8),
    Tool(Tool),
    NextTool,
    Aim(i8),
    Handle,
    Top,
    Dive,
    Fit,
    Walk,
    FullScreen,
    Panel,
    Editor,
    NewShape,
    AddSprout,
    Delete,
    Picture,
    Record,
    RecordFormat,
    Open,
    Restore,
    Save,
    SaveAs,
    CopyLink,
    /// The text comes from egui, which reads the clipboard.
    PasteLink,
    Undo,
    Redo,
    Help,
    Back,
    Quit,
}

impl Action {
    /// Whether holding the key does it again and again.
    pub fn repeats(self) -> bool {
        use Action::{
            Angle, Change, Choose, Depth, Entry, Hour, Orbit, Pan, Redo, Scrub, Season, Undo, Zoom,
        };
        matches!(
            self,
            Depth(_)
                | Angle(_)
                | Choose(_)
                | Change(_)
                | Entry(_)
                | Scrub(_)
                | Zoom(_)
                | Hour(_)
                | Season(_)
                | Orbit(..)
                | Pan(..)
                | Undo
                | Redo
        )
    }
}

/// One line of help: keys by name, with what each does.
pub struct Binding {
    pub keys: &'static [(&'static str, Action)],
    pub help: &'static str,
}

impl Binding {
    pub fn label(&self) -> String {
        let label = self.keys.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
        if crate::platform::window::has_command_key() { label.replace("Ctrl", "Cmd") } else { label }
    }
}

const fn bind(keys: &'static [(&'static str, Action)], help: &'static str) -> Binding {
    Binding { keys, help }
}

#[rustfmt::skip]
pub static BINDINGS: &[Binding] = &[
    bind(&[("Up", Action::Depth(1)), ("Down", Action::Depth(-1))], "age, depth, order or round"),
    bind(&[("Left", Action::Angle(-1)), ("Right", Action::Angle(1))], "branch angle (Shift: finely)"),
    bind(&[("I", Action::Infinite)], "infinite depth, on or off"),
    bind(&[("T", Action::Volume)], "three dimensions, on or off"),
    bind(&[("Tab", Action::Choose(1)), ("Shift+Tab", Action::Choose(-1))], "choose a parameter"),
    bind(&[("[", Action::ChooseGroup(-1)), ("]", Action::ChooseGroup(1))], "choose a group of them"),
    bind(&[("-", Action::Change(-1)), ("+", Action::Change(1))], "change it (Alt: finely)"),
    bind(&[("PageUp", Action::Entry(-1)), ("PageDown", Action::Entry(1))], "previous, next preset or entry"),
    bind(&[("N", Action::NewSeed)], "new seed"),
    bind(&[("M", Action::Mutate)], "mutate into a near relative"),
    bind(&[("C", Action::Palette)], "next palette"),
    bind(&[("K", Action::Hour(1)), ("Shift+K", Action::Hour(-1))], "a later, an earlier hour"),
    bind(&[("Y", Action::Season(1)), ("Shift+Y", Action::Season(-1))], "later, earlier in the year"),
    bind(&[("B", Action::NextTool)], "next hand: pull, prune, plant, wall"),
    bind(&[("W", Action::Aim(1)), ("Shift+W", Action::Aim(-1))], "choose a limb or a place for it"),
    bind(&[("Enter", Action::Handle), ("Shift+Enter", Action::Top)], "use it there; top the tree there"),
    bind(&[("Space", Action::Pause)], "pause"),
    bind(&[("G", Action::Grow)], "grow again"),
    bind(&[("J", Action::Scrub(-1)), ("L", Action::Scrub(1))], "back, forward in time"),
    bind(&[("U", Action::Speed(-1)), ("O", Action::Speed(1))], "slower, faster"),
    bind(&[("Z", Action::Zoom(1)), ("X", Action::Zoom(-1))], "zoom in, out (or the wheel)"),
    bind(&[("Ctrl+Left", Action::Orbit(-1, 0)), ("Ctrl+Right", Action::Orbit(1, 0))], "go round the tree (or drag)"),
    bind(&[("Ctrl+Up", Action::Orbit(0, 1)), ("Ctrl+Down", Action::Orbit(0, -1))], "look from higher, lower"),
    bind(&[("Ctrl+Shift+Left", Action::Pan(-1, 0)), ("Ctrl+Shift+Right", Action::Pan(1, 0))], "pan (or drag with Shift)"),
    bind(&[("Ctrl+Shift+Up", Action::Pan(0, 1)), ("Ctrl+Shift+Down", Action::Pan(0, -1))], "pan up, down"),
    bind(&[("D", Action::Dive)], "dive in at the pointer"),
    bind(&[("F", Action::Fit)], "fit the view"),
    bind(&[("Shift+F", Action::Walk)], "walk: arrows move, a drag looks, a click goes there"),
    bind(&[("F11", Action::FullScreen)], "full screen"),
    bind(&[("P", Action::Panel)], "control panel"),
    bind(&[("E", Action::Editor)], "editor"),
    bind(&[("Ctrl+N", Action::NewShape)], "draw a new shape"),
    bind(&[("A", Action::AddSprout)], "editor: add a sprout"),
    bind(&[("Delete", Action::Delete)], "editor: delete the selection"),
    bind(&[("S", Action::Picture)], "save a picture"),
    bind(&[("R", Action::Record)], "start, stop recording"),
    bind(&[("V", Action::RecordFormat)], "next recording format"),
    bind(&[("Ctrl+O", Action::Open)], "open a file"),
    bind(&[("Ctrl+R", Action::Restore)], "restore the last run's unsaved edits"),
    bind(&[("Ctrl+S", Action::Save), ("Ctrl+Shift+S", Action::SaveAs)], "save the scene, save it as"),
    bind(&[("Ctrl+C", Action::CopyLink), ("Ctrl+V", Action::PasteLink)], "copy a link, open one"),
    bind(&[("Ctrl+Z", Action::Undo), ("Ctrl+Shift+Z", Action::Redo)], "undo, redo"),
    bind(&[("F1", Action::Help), ("H", Action::Help)], "help"),
    bind(&[("Escape", Action::Back)], "cancel exports; close help, the editor or full screen"),
    bind(&[("Q", Action::Quit)], "quit"),
];
