//! The panel's exports: pictures, plots, models and films.

use egui::{ComboBox, DragValue, Ui};
use glam::{DVec2, UVec2};

use super::buttons;
use crate::export::Still;
use crate::export::film::Film;
use crate::export::model::{Modelling, TRIANGLES};
use crate::export::plot::{PAPERS, Plotting};
use crate::platform::ABILITIES;
use crate::render::gpu::device::Gpu;
use crate::render::{MAX_SIDE, Renderer};
use crate::viewer::state::actions::Action;
use crate::viewer::state::app::App;
use crate::viewer::state::exports::{FPS, RecordFormat};

/// In a GIF of a forest in wind, where nearly every pixel changes in every frame.
const GIF_BYTES_PER_PIXEL: f64 = 0.55;
/// Few sites and messengers take a larger GIF.
const LARGE_GIF_MB: f64 = 25.0;

pub struct Export {
    size: UVec2,
    seconds: f64,
    is_loop: bool,
    plays_once: bool,
    plotting: Plotting,
    /// An index into the papers.
    paper: usize,
    is_landscape: bool,
    modelling: Modelling,
}

impl Default for Export {
    fn default() -> Self {
        let (plotting, modelling) = Default::default();
        let size = UVec2::new(1920, 1080) / if ABILITIES.has_threads { 1 } else { 2 };
        Self {
            size,
            seconds: 6.0,
            is_loop: true,
            plays_once: false,
            plotting,
            paper: 2,
            is_landscape: false,
            modelling,
        }
    }
}

impl Export {
    pub fn show(&mut self, app: &mut App, ui: &mut Ui, renderer: &Renderer) -> Option<Action> {
        let gpu = &renderer.canvas.gpu;
        ui.horizontal(|ui| {
            ui.label("Pixels");
            ui.add(DragValue::new(&mut self.size.x).range(1..=MAX_SIDE));
            ui.add(DragValue::new(&mut self.size.y).range(1..=MAX_SIDE));
            ui.add(
                DragValue::new(&mut self.modelling.triangles)
                    .range(TRIANGLES)
                    .speed(500)
                    .suffix(" triangles"),
            )
            .on_hover_text("The most in a GLB, which is a 3D model");
        });
        ui.label("This moment");
        ui.horizontal_wrapped(|ui| {
            for extension in Still::EXTENSIONS {
                if ui.button(extension.to_uppercase()).clicked() {
                    app.export_still(
                        extension,
                        Still { size: self.size, modelling: self.modelling, ..Still::default() },
                        gpu,
                    );
                }
            }
        });
        ui.separator();
        self.plot(app, ui, gpu);
        ui.separator();
        self.film(app, ui, gpu);
        let row = ui.horizontal(|ui| {
            let label = if app.exports.recording.is_some() { "Stop recording" } else { "Record what I do" };
            let action = buttons(ui, &[(label, Action::Record, true)]);
            ComboBox::from_id_salt("format")
                .selected_text(app.record_format.extension().to_uppercase())
                .show_ui(ui, |ui| {
                    for format in RecordFormat::offered() {
                        ui.selectable_value(
                            &mut app.record_format,
                            format,
                            format.extension().to_uppercase(),
                        );
                    }
                });
            action
        });
        row.inner
    }

    fn plot(&mut self, app: &mut App, ui: &mut Ui, gpu: &Gpu) {
        ui.horizontal(|ui| {
            let name = |index: usize| PAPERS[index].0.to_uppercase();
            ComboBox::from_id_salt("paper").width(70.0).show_index(ui, &mut self.paper, PAPERS.len(), name);
            ui.checkbox(&mut self.is_landscape, "landscape");
            ui.add(DragValue::new(&mut self.plotting.margin).range(0.0..=50.0).suffix(" mm"))
                .on_hover_text("Margin");
        });
        ui.horizontal(|ui| {
            ui.add(DragValue::new(&mut self.plotting.pens).range(1..=64).suffix(" pens"));
            ui.checkbox(&mut self.plotting.removes_hidden, "no hidden lines");
            if ui.button("Plot").on_hover_text("An SVG for a pen plotter").clicked() {
                let [short, long] = PAPERS[self.paper].1;
                let paper = if self.is_landscape { DVec2::new(long, short) } else { DVec2::new(short, long) };
                let plotting = Plotting { paper: Some(paper), ..self.plotting };
                let size = plotting.size().unwrap_or(self.size);
                app.export_still("svg", Still { size, plotting: Some(plotting), ..Still::default() }, gpu);
            }
        });
    }

    fn film(&mut self, app: &mut App, ui: &mut Ui, gpu: &Gpu) {
        ui.horizontal(|ui| {
            ui.label("A film of");
            ui.add(DragValue::new(&mut self.seconds).range(0.1..=600.0).speed(0.1).suffix(" s"));
            ui.checkbox(&mut self.is_loop, "that loops");
            ui.checkbox(&mut self.plays_once, "once")
                .on_hover_text("A GIF, APNG or WebP plays once, and stops");
        });
        ui.horizontal_wrapped(|ui| {
            for extension in RecordFormat::offered()
                .filter(|format| *format != RecordFormat::Png)
                .map(RecordFormat::extension)
                .chain(["glb"])
            {
                if ui.button(extension.to_uppercase()).clicked() {
                    let count = (self.seconds * FPS).round() as u64;
                    let film = Film {
                        size: self.size,
                        fps: FPS,
                        count,
                        frames: 0..count,
                        is_loop: self.is_loop,
                        blur: 1,
                    };
                    app.export_film(extension, film, self.modelling, self.plays_once, gpu);
                }
            }
            if app.exports.running() > 0 && ui.button("Cancel").clicked() {
                app.exports.cancel();
            }
        });
        let megabytes =
            self.size.as_dvec2().element_product() * self.seconds * FPS * GIF_BYTES_PER_PIXEL / 1e6;
        if megabytes > LARGE_GIF_MB {
            ui.colored_label(
                egui::Color32::KHAKI,
                format!("As a GIF this can reach {megabytes:.0} MB. Lower the pixels"),
            );
        }
    }
}
