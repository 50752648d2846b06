//! The gallery sheet: searchable thumbnails of the presets, by group, and the entries of the open file.

use std::sync::Arc;

use egui::{Align2, Color32, ColorImage, FontId, Rect, RichText, TextureHandle, Ui, Vec2, pos2, vec2};

use crate::formats::Collection;
use crate::scene::presets::{self, Preset};
use crate::viewer::state::{search, words::title};
use crate::viewer::ui::style::{ACCENT, chip};

pub const SIZE: Vec2 = vec2(1120.0, 900.0);
/// A texture atlas of thumbnails, row by row in the order of `presets::ALL`. `scripts/gallery` generates it.
const ATLAS_WEBP: &[u8] = include_bytes!("../../../../assets/gallery.webp");
/// The size of one thumbnail in the atlas. Must match the geometry in `scripts/gallery`.
const PICTURE_PX: [usize; 2] = [192, 108];
/// The narrowest that a thumbnail is shown.
const MIN_WIDTH_POINTS: f32 = 104.0;
const MAX_COLUMNS: f32 = 7.0;
const GAP_POINTS: f32 = 6.0;
/// The most entries of the open file that are listed at once.
const MAX_ENTRIES: usize = 200;

/// Decodes the atlas.
fn pictures() -> Option<ColorImage> {
    let mut decoder = image_webp::WebPDecoder::new(std::io::Cursor::new(ATLAS_WEBP)).ok()?;
    let mut pixels = vec![0; decoder.output_buffer_size()?];
    decoder.read_image(&mut pixels).ok()?;
    let size = <[u32; 2]>::from(decoder.dimensions()).map(|side| side as usize);
    (!decoder.has_alpha()).then(|| ColorImage::from_rgb(size, &pixels))
}

/// The pixel rectangle of a preset's thumbnail, in an atlas that is `width_px` wide.
fn place(index: usize, width_px: usize) -> Rect {
    let (columns, size) = (width_px / PICTURE_PX[0], vec2(PICTURE_PX[0] as f32, PICTURE_PX[1] as f32));
    Rect::from_min_size((vec2((index % columns) as f32, (index / columns) as f32) * size).to_pos2(), size)
}

#[derive(Default)]
pub struct Gallery {
    search: String,
    texture: Option<TextureHandle>,
}

impl Gallery {
    /// Shows the gallery. `open` is the current scene's collection and index. Returns the collection and index of the
    /// scene that the user chose.
    pub fn show(&mut self, ui: &mut Ui, open: (&Arc<Collection>, usize)) -> Option<(Arc<Collection>, usize)> {
        if self.texture.is_none() {
            self.texture =
                pictures().map(|image| ui.ctx().load_texture("gallery", image, egui::TextureOptions::LINEAR));
        }
        let groups = || presets::ALL.chunk_by(|a, b| a.group == b.group);
        let mut wanted = None;
        ui.horizontal_wrapped(|ui| {
            for group in groups().map(|group| group[0].group) {
                wanted = ui
                    .add(chip(title(group), false).wrap_mode(egui::TextWrapMode::Extend))
                    .clicked()
                    .then_some(group)
                    .or(wanted);
            }
            self.search_field(ui);
        });
        let search = self.search.clone();
        let matches = |preset: &&Preset| is_found(preset, &search);
        let best = best_match(&search);
        let is_entered = ui.input(|input| input.key_pressed(egui::Key::Enter));
        let mut chosen = best.filter(|_| is_entered).map(|index| (Arc::new(Collection::presets()), index));
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            super::scroll_by_keys(ui);
            if open.0.path.is_some() && open.0.entries.len() > 1 {
                let entry = entries(ui, open, &search, is_entered && !search.trim().is_empty());
                chosen = entry.map(|index| (open.0.clone(), index)).or(chosen.take());
            }
            let columns =
                (ui.available_width() / (MIN_WIDTH_POINTS + GAP_POINTS)).floor().clamp(1.0, MAX_COLUMNS);
            let width = (ui.available_width() + GAP_POINTS) / columns - GAP_POINTS - 0.1;
            for group in groups()
                .map(|group| group.iter().filter(matches).collect::<Vec<_>>())
                .filter(|group| !group.is_empty())
            {
                let heading = ui.label(RichText::new(title(group[0].group)).size(15.0).color(Color32::WHITE));
                if wanted == Some(group[0].group) {
                    heading.scroll_to_me(Some(egui::Align::TOP));
                }
                for row in group.chunks(columns as usize) {
                    ui.horizontal(|ui| {
                        ui.spacing_mut().item_spacing.x = GAP_POINTS;
                        for preset in row {
                            let index = presets::ALL.element_offset(preset).unwrap_or(0);
                            let is_open = open.0.path.is_none() && open.0.entries[open.1].name == preset.name;
                            if self
                                .picture(ui, index, width, best.map_or(is_open, |best| best == index))
                                .on_hover_text(preset.description())
                                .clicked()
                            {
                                chosen = Some((Arc::new(Collection::presets()), index));
                            }
                        }
                    });
                }
            }
            if !presets::ALL.iter().any(|preset| matches(&preset)) {
                ui.label("No preset has those words.");
            }
        });
        chosen
    }

    pub fn clear_search(&mut self) {
        self.search.clear();
    }

    /// Shows the search field, which takes the focus as soon as any text is typed. Taking it sooner would raise a
    /// phone's keyboard.
    fn search_field(&mut self, ui: &mut Ui) {
        let id = egui::Id::unique("gallery search");
        let is_typed =
            ui.input(|input| input.events.iter().any(|event| matches!(event, egui::Event::Text(_))));
        if is_typed {
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        ui.add(
            egui::TextEdit::singleline(&mut self.search)
                .id(id)
                .hint_text("Search")
                .desired_width(90.0)
                .margin(5),
        );
    }

    /// Shows one preset's thumbnail and name. `is_marked` outlines it, for the open preset or the one that Enter
    /// would open.
    fn picture(&self, ui: &mut Ui, index: usize, width: f32, is_marked: bool) -> egui::Response {
        let size = vec2(width, width * PICTURE_PX[1] as f32 / PICTURE_PX[0] as f32);
        let (area, response) = ui.allocate_exact_size(size + vec2(0.0, 17.0), egui::Sense::CLICK);
        let picture = Rect::from_min_size(area.min, size);
        if let Some(texture) = &self.texture {
            let (px, atlas) = (place(index, texture.resolution()[0]).shrink(1.0), texture.resolution_vec2());
            let uv = Rect::from_min_max(
                pos2(px.min.x / atlas.x, px.min.y / atlas.y),
                pos2(px.max.x / atlas.x, px.max.y / atlas.y),
            );
            egui::Image::new(texture).uv(uv).corner_radius(5).paint_at(ui, picture);
        }
        if is_marked || response.hovered() {
            let stroke = if is_marked { (3.0, ACCENT) } else { (1.0, Color32::WHITE) };
            ui.painter().rect_stroke(picture, 5, stroke, egui::StrokeKind::Inside);
        }
        let name = title(presets::ALL[index].name);
        ui.painter_at(area).text(
            area.left_bottom(),
            Align2::LEFT_BOTTOM,
            name,
            FontId::proportional(12.5),
            Color32::from_gray(225),
        );
        response
    }
}

fn is_found(preset: &Preset, search: &str) -> bool {
    search::matches(search, &format!("{} {} {}", preset.name, preset.group, preset.description()))
}

/// The index of the preset that Enter opens: the one with the shortest name that matches `search`, or else the first
/// that matches by group or description.
fn best_match(search: &str) -> Option<usize> {
    let found = presets::ALL
        .iter()
        .enumerate()
        .filter(|(_, item)| !search.trim().is_empty() && is_found(item, search));
    let rank =
        |preset: &Preset| if search::matches(search, preset.name) { preset.name.len() } else { usize::MAX };
    found.min_by_key(|(_, preset)| rank(preset)).map(|(index, _)| index)
}

/// Lists the open file's entries that match `search`. Returns the one that was clicked, or with `takes_first` the
/// first match.
fn entries(
    ui: &mut Ui,
    (collection, open): (&Arc<Collection>, usize),
    search: &str,
    takes_first: bool,
) -> Option<usize> {
    ui.label(RichText::new("In this file").size(15.0).color(Color32::WHITE));
    let search = search.trim().to_lowercase();
    let entries = collection
        .entries
        .iter()
        .enumerate()
        .filter(|(_, entry)| entry.name.to_lowercase().contains(&search));
    let first = entries.clone().next().filter(|_| takes_first);
    let listed = |ui: &mut Ui| {
        let clicked = entries
            .take(MAX_ENTRIES)
            .filter(|(index, entry)| ui.selectable_label(*index == open, &entry.name).clicked());
        clicked.last()
    };
    ui.horizontal_wrapped(listed).inner.or(first).map(|(index, _)| index)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::motion::Moment;
    use crate::render::Renderer;
    use crate::scene::Scene;

    #[test]
    fn the_last_picture_of_each_group_is_of_its_preset() {
        let (all, mut renderer) = (pictures().unwrap(), Renderer::new().unwrap());
        renderer.canvas.gpu.level = Some(crate::world::level::Level::Low);
        for preset in presets::ALL.chunk_by(|a, b| a.group == b.group).filter_map(<[Preset]>::last) {
            let scene = Scene::preset(preset.name).unwrap();
            let drawn = renderer.render(&scene, Moment::usual(&scene).seconds, 192, 108).unwrap().pixels;
            let distance = |index: usize| {
                let stored = all.region(&place(index, all.width()), None);
                stored.as_raw().iter().zip(&drawn).map(|(a, b)| u32::from(a.abs_diff(*b))).sum::<u32>()
            };
            let nearest = (0..presets::ALL.len()).min_by_key(|index| distance(*index)).unwrap();
            assert_eq!(presets::ALL[nearest].name, preset.name);
        }
    }

    #[test]
    fn enter_opens_what_people_mean() {
        for (search, name) in [("fractal", "fractal-tree"), ("Pythagoras", "pythagoras"), ("beech", "beech")]
        {
            assert_eq!(presets::ALL[best_match(search).unwrap()].name, name);
        }
        assert_eq!([best_match(" "), best_match("zzz")], [None; 2]);
    }
}
