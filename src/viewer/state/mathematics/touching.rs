//! Moves a tree around the map of symmetric binary trees (branching angle against scale ratio), and sweeps it along the
//! self-contact curve, on which its two halves just touch.

use super::places::Place;
use crate::almanac::without_keyframes;
use crate::error::Result;
use crate::family::tree::symmetric::Symmetric;
use crate::motion::{Moment, keyframes};
use crate::render::gpu::device::Gpu;
use crate::rules::plan::ENDLESS;
use crate::scene::edit::{Edit, tidy, toml_number, toml_numbers, toml_table};
use crate::scene::settings::{Branch, Settings, Tree};
use crate::scene::{Scene, key};
use crate::viewer::state::app::App;
use crate::viewer::state::exports::RecordFormat;
use crate::viewer::state::quantity::Quantity;
use crate::viewer::state::quantity::tree::{scale_edits, scales};
use crate::viewer::state::save_dialog::options::{ExportOptions, Kind};

/// The range of angles in a sweep. Outside it the tree is little more than a line.
const MIN_DEGREES: f64 = 15.0;
const MAX_DEGREES: f64 = 160.0;
/// Duration of one sweep, there and back.
const SWEEP_SECONDS: f64 = 16.0;
/// The greatest `tree.thickness` in a sweep. Thicker limbs would hide the crown at wide angles.
const SWEEP_THICKNESS: f64 = 0.06;
const NOT_ON_THE_MAP: &str = "Only a flat branching tree is on the map, such as the fractal tree";

/// The scene after `edits`. If they set a ratio or break the symmetry, a tree that `tree.touching` holds on the curve
/// is released from it, with the ratio that it has at `moment`.
pub fn edited(scene: &Scene, edits: &[Edit], moment: Moment) -> Result<Scene> {
    let edited = scene.edited(edits)?;
    let is_held = |scene: &Scene| scene.settings().tree.as_ref().is_some_and(|tree| tree.touching);
    let has_edit = |holds: fn(&str) -> bool| edits.iter().any(|edit| holds(edit.key()));
    if !is_held(scene) || has_edit(|key| key == key!(tree.touching)) && is_held(&edited) {
        return Ok(edited);
    }
    let is_symmetric =
        keyframes::apply(edited.settings(), moment).tree.as_ref().and_then(Tree::symmetric).is_some();
    let sets_scale = has_edit(|key| {
        key == key!(tree.branches) || key.starts_with(key!(tree.branches)) && key.ends_with("scale")
    });
    if is_held(&edited) && is_symmetric && !sets_scale {
        return Ok(edited);
    }
    let mut all = release_edits(scene.settings(), moment);
    // The sweep's keyframe tracks are already removed, so edits that index them are invalid.
    all.extend(edits.iter().filter(|edit| !edit.key().starts_with(key!(animate))).cloned());
    scene.edited(&all)
}

/// The edits that release a tree from the curve and stop its sweep, keeping the angle and ratio that it has at
/// `moment`.
fn release_edits(settings: &std::sync::Arc<Settings>, moment: Moment) -> Vec<Edit> {
    let now = keyframes::apply(settings, moment);
    let Some(tree) = &now.tree else { return Vec::new() };
    let angle = |(index, branch): (usize, &Branch)| {
        Edit::number(key!(tree.branches[index].angle), tidy(branch.angle, 6))
    };
    let angles = tree.branches.iter().enumerate().map(angle);
    let edits = angles.chain(scale_edits(scales(tree).into_iter().map(|scale| tidy(scale, 9)).collect()));
    without_keyframes(settings, edits.chain([Edit::Remove(key!(tree.touching).into())]).collect())
}

/// The edits that make a flat tree the given symmetric tree, and remove all that would bend or perturb it.
fn symmetric_edits(settings: &Settings, Symmetric { angle_degrees, ratio }: Symmetric) -> Vec<Edit> {
    let branch = |side: f64| {
        toml_table([("angle", toml_number(side * angle_degrees + 0.0)), ("scale", toml_number(ratio))])
    };
    let departures = [
        key!(tree.touching),
        key!(tree.bend),
        key!(tree.crook),
        key!(tree.angle_jitter),
        key!(tree.length_jitter),
        key!(tree.absence),
        key!(tree.pull),
        key!(tree.droop),
    ];
    let branches = Edit::Set(key!(tree.branches).into(), [-1.0, 1.0].map(branch).into_iter().collect());
    without_keyframes(
        settings,
        [branches].into_iter().chain(departures.map(|key| Edit::Remove(key.into()))).collect(),
    )
}

impl App {
    /// The tree's position on the map, if it is symmetric.
    pub fn symmetric(&self) -> Option<Symmetric> {
        self.present_settings().tree.as_ref()?.symmetric()
    }

    pub fn has_map(&self) -> bool {
        self.scene().settings().tree.as_ref().is_some_and(|tree| !tree.volume)
    }

    pub fn is_sweeping(&self) -> bool {
        let settings = self.scene().settings();
        settings.tree.as_ref().is_some_and(|tree| tree.touching) && settings.is_animated(key!(tree.branches))
    }

    /// Makes the tree the symmetric one at this position on the map.
    pub fn go_to(&mut self, tree: Symmetric) {
        self.edit_and_show_whole(&symmetric_edits(self.scene().settings(), tree));
    }

    /// Applies `edits` and resets the camera, as a close-up of one tree would show an arbitrary part of another.
    fn edit_and_show_whole(&mut self, edits: &[Edit]) {
        if self.navigator.moved.is_some() || self.navigator.is_diving() {
            self.navigator.release(&self.picture.shot);
        }
        self.edit(edits);
    }

    /// Switches to a well-known tree, with the depth and thickness that suit it, and with unrounded lengths.
    pub fn visit(&mut self, place: &Place) {
        let Some(tree) = self.scene().settings().tree.clone() else { return };
        let mut edits = symmetric_edits(self.scene().settings(), place.tree);
        edits.extend([key!(tree.whole_lengths), key!(tree.min_length)].map(|key| Edit::Remove(key.into())));
        let is_endless = tree.depth == ENDLESS && tree.min_length == 0.0;
        edits.extend((!is_endless).then(|| Edit::number(key!(tree.depth), place.levels.into())));
        if self.scene().settings().style.line_width == 0.0 {
            edits.push(Edit::number(key!(tree.thickness), place.thickness));
        }
        self.edit_and_show_whole(&edits);
        let Symmetric { angle_degrees, ratio } = place.tree;
        self.notices.announce(format!("{}: angle {angle_degrees}°, ratio {ratio:.3}", place.name));
    }

    pub(in crate::viewer::state) fn toggle_sweep(&mut self) {
        if self.is_sweeping() {
            self.edit(&release_edits(self.scene().settings(), self.clock.moment));
            self.notices.announce("The sweep has stopped".to_owned());
        } else if self.start_sweep() {
            self.notices.announce("Sweeping the angle, with the two halves just touching".to_owned());
        }
    }

    /// The edits that start a sweep (two keyframed angles and `tree.touching`), and the angle in degrees to start from.
    fn sweep_edits(&mut self) -> Option<(Vec<Edit>, f64)> {
        let settings = self.present_settings();
        let Some(angle) = Quantity::Angle.of(&settings).ok().filter(|_| self.has_map()) else {
            self.notices.tell(NOT_ON_THE_MAP.into());
            return None;
        };
        let angle_degrees = angle.value.clamp(MIN_DEGREES, MAX_DEGREES);
        let mut edits = symmetric_edits(self.scene().settings(), Symmetric::touching(angle_degrees));
        let kept_tracks = settings.animate.len()
            - edits.iter().filter(|edit| edit.key().starts_with(key!(animate))).count();
        edits.push(Edit::Set(key!(tree.touching).into(), true.into()));
        let is_stout = settings.style.line_width == 0.0
            && settings.tree.iter().any(|tree| tree.thickness > SWEEP_THICKNESS);
        edits.extend(is_stout.then(|| Edit::number(key!(tree.thickness), SWEEP_THICKNESS)));
        for (index, side) in [-1.0, 1.0].into_iter().enumerate() {
            let track = toml_table([
                ("key", key!(tree.branches[index].angle).into()),
                ("times", toml_numbers([0.0, SWEEP_SECONDS / 2.0, SWEEP_SECONDS])),
                ("values", toml_numbers([MIN_DEGREES, MAX_DEGREES, MIN_DEGREES].map(|angle| side * angle))),
                ("repeat", true.into()),
            ]);
            edits.push(Edit::Insert(key!(animate[kept_tracks + index]), track));
        }
        Some((edits, angle_degrees))
    }

    /// Starts a sweep from the current angle. Returns whether that was possible.
    fn start_sweep(&mut self) -> bool {
        let Some((edits, angle_degrees)) = self.sweep_edits() else { return false };
        // Inverting the keyframes' smoothstep gives the time at which the sweep has this angle.
        let fraction = (angle_degrees - MIN_DEGREES) / (MAX_DEGREES - MIN_DEGREES);
        let within = (0.5 - ((1.0 - 2.0 * fraction).asin() / 3.0).sin()) * SWEEP_SECONDS / 2.0;
        let earliest = self.clock.moment.seconds.max(self.scene().settings().growth.seconds);
        self.clock.jump_to(within + ((earliest - within) / SWEEP_SECONDS).ceil() * SWEEP_SECONDS);
        self.clock.is_paused = false;
        self.edit_and_show_whole(&edits);
        self.is_sweeping()
    }

    /// Exports one sweep of the whole tree, there and back, as a looping video. The tree in the window is unchanged.
    pub(in crate::viewer::state) fn record_sweep(&mut self, gpu: &Gpu) {
        let edits =
            if self.is_sweeping() { Some(Vec::new()) } else { self.sweep_edits().map(|(edits, _)| edits) };
        let Some(mut edits) = edits else { return };
        let calming = self.clock.overrides(self.scene().settings());
        edits.extend(calming.into_iter().map(|(number, value)| Edit::number(number.key(), value)));
        let kind = if RecordFormat::has_video() { Kind::Clip } else { Kind::Gif };
        let options = ExportOptions { seconds: SWEEP_SECONDS, ..ExportOptions::new(kind) };
        match (
            self.scene().edited(&edits),
            options.film(options.size(self.chrome.window_px, self.chrome.screen_px)),
        ) {
            (Ok(scene), Some(film)) => self.export_film(scene, &options, film, gpu),
            (outcome, _) => self.notices.check(outcome.map(drop)),
        }
    }
}
