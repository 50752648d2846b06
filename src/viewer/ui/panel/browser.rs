//! The presets, and the entries of the open file, with thumbnails and a search.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};

use egui::{ColorImage, TextureHandle, Ui};

use crate::formats::Collection;
use crate::motion::Moment;
use crate::platform::Task;
use crate::render::Renderer;
use crate::render::gpu::adapters::Choice;
use crate::render::gpu::device::Gpu;
use crate::scene::presets;

const THUMBNAIL: [u32; 2] = [176, 120];
const SHOWN: egui::Vec2 = egui::vec2(88.0, 60.0);
/// Of a file's entries, so many are listed at once.
const MOST_ENTRIES: usize = 200;

#[derive(Default)]
pub struct Browser {
    search: String,
    thumbnails: Vec<TextureHandle>,
    /// Thumbnails arrive in order, from a thread that starts when the browser is first shown.
    painter: Option<(Receiver<ColorImage>, Task<()>)>,
}

impl Drop for Browser {
    fn drop(&mut self) {
        // A driver may crash if the process ends while a thread is inside it.
        if let Some((images, thread)) = self.painter.take() {
            drop(images);
            let _ = thread.join();
        }
    }
}

fn start_painter(choice: Choice, context: egui::Context) -> (Receiver<ColorImage>, Task<()>) {
    let (sender, images) = channel();
    let thread = Task::spawn(async move || {
        let (Ok(mut renderer), presets) = (Renderer::with(&choice), Collection::presets()) else { return };
        for index in 0..presets.entries.len() {
            let shot = presets
                .scene(index)
                .and_then(|scene| renderer.director.shot(&scene, Moment::usual(&scene), THUMBNAIL.into()));
            let Ok(shot) = shot else { return };
            let Ok(pixels) = renderer.pixels(&shot).await else { return };
            if sender
                .send(ColorImage::from_rgba_unmultiplied(THUMBNAIL.map(|side| side as usize), &pixels))
                .is_err()
            {
                return;
            }
            context.request_repaint();
        }
    });
    (images, thread)
}

impl Browser {
    /// `open` is the present scene's collection and index. Returns those of one that was clicked.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        open: (&Arc<Collection>, usize),
        gpu: &Gpu,
    ) -> Option<(Arc<Collection>, usize)> {
        let (images, thread) =
            self.painter.get_or_insert_with(|| start_painter(Choice::beside(gpu), ui.ctx().clone()));
        if !thread.is_finished() {
            ui.ctx().request_repaint_after(std::time::Duration::from_millis(100));
        }
        self.thumbnails.extend(
            images
                .try_iter()
                .map(|image| ui.ctx().load_texture("thumbnail", image, egui::TextureOptions::LINEAR)),
        );

        ui.add(egui::TextEdit::singleline(&mut self.search).hint_text("Search").desired_width(f32::INFINITY));
        let search = self.search.trim().to_lowercase();
        let mut chosen = None;
        if open.0.path.is_some() && open.0.entries.len() > 1 {
            ui.horizontal_wrapped(|ui| {
                let entries = open
                    .0
                    .entries
                    .iter()
                    .enumerate()
                    .filter(|(_, entry)| entry.name.to_lowercase().contains(&search));
                for (index, entry) in entries.take(MOST_ENTRIES) {
                    if ui.selectable_label(index == open.1, &entry.name).clicked() {
                        chosen = Some((open.0.clone(), index));
                    }
                }
            });
        }
        let matches = |(_, preset): &(usize, &presets::Preset)| {
            format!("{} {}", preset.name, preset.description()).to_lowercase().contains(&search)
        };
        egui::Grid::new("presets").spacing([4.0, 4.0]).max_col_width(SHOWN.x).show(ui, |ui| {
            for (place, (index, preset)) in presets::ALL.iter().enumerate().filter(matches).enumerate() {
                ui.vertical(|ui| {
                    let (area, response) = ui.allocate_exact_size(SHOWN, egui::Sense::CLICK);
                    if let Some(thumbnail) = self.thumbnails.get(index) {
                        egui::Image::new(thumbnail).corner_radius(4).paint_at(ui, area);
                    }
                    ui.add(egui::Label::new(egui::RichText::new(preset.name).size(11.0)).truncate());
                    if response.on_hover_text(preset.description()).clicked() {
                        chosen = Some((Arc::new(Collection::presets()), index));
                    }
                });
                if place % 3 == 2 {
                    ui.end_row();
                }
            }
        });
        chosen
    }
}
