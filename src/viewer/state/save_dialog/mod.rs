//! State of the save dialog: the kind of export, its options, and a sampled frame for estimating the file's size.

pub mod estimate;
pub mod options;

use crate::platform::block_on;
use crate::render::Renderer;
use crate::shot::Shot;
use estimate::Sample;
use glam::UVec2;
use options::{ExportOptions, Kind};

#[derive(Default)]
pub struct SaveDialog {
    pub kind: Kind,
    /// The options for each kind of export. Created when the dialog first opens, as their defaults probe for ffmpeg.
    all_options: std::cell::OnceCell<[ExportOptions; Kind::ALL.len()]>,
    /// Measurements of the displayed frame.
    pub sample: Option<Sample>,
    /// While a frame's GPU readback is pending: its size in pixels, and its counts of branch segments and leaves.
    awaited: Option<(UVec2, [f64; 2])>,
}

impl SaveDialog {
    pub fn options(&self) -> &ExportOptions {
        &self.all_options.get_or_init(|| Kind::ALL.map(ExportOptions::new))[self.kind as usize]
    }

    pub fn set_options(&mut self, options: ExportOptions) {
        if let Some(all_options) = self.all_options.get_mut() {
            all_options[self.kind as usize] = options;
        }
    }

    /// Draws the frame that `renderer` last prepared, and requests a readback of its pixels.
    pub fn sample(&mut self, renderer: &mut Renderer, shot: &Shot) {
        self.forget_sample(renderer);
        renderer.request(shot);
        self.awaited = Some((shot.size, estimate::shapes(shot)));
    }

    pub fn forget_sample(&mut self, renderer: &mut Renderer) {
        if self.awaited.take().is_some() {
            renderer.take_requests();
        }
    }

    pub fn is_awaited(&self) -> bool {
        self.awaited.is_some()
    }

    /// Measures the sampled frame if its readback has finished. Returns whether there is or will be something new to
    /// show.
    pub fn collect(&mut self, renderer: &mut Renderer) -> bool {
        let was_awaited = self.is_awaited();
        if let Some((size, shapes)) = self.awaited.take_if(|_| renderer.can_receive()) {
            let mut pixels = Vec::new();
            let is_there = block_on(renderer.receive(&mut pixels)).is_ok() && !pixels.is_empty();
            self.sample = is_there.then(|| Sample::of(&pixels, size, shapes));
        }
        was_awaited
    }
}
