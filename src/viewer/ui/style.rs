//! The interface's colours, and its look.

use egui::{Color32, FontDefinitions, FontFamily};

pub const ALARM: Color32 = Color32::from_rgb(255, 130, 115);
pub const ACCENT: Color32 = Color32::from_rgb(160, 220, 120);
pub const QUIET: Color32 = Color32::from_gray(190);
pub const FILL: Color32 = Color32::from_rgb(27, 31, 30);
pub const CHOSEN: Color32 = Color32::from_rgb(70, 118, 66);
/// A window under this width is laid out as for a phone.
pub const NARROW_POINTS: f32 = 640.0;
/// A finger can hit a button of this height.
pub const BUTTON_POINTS: f32 = 34.0;

/// The code's font has the arrows that the text's lacks.
fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    let code = fonts.families.get(&FontFamily::Monospace).cloned().unwrap_or_default();
    fonts.families.entry(FontFamily::Proportional).or_default().extend(code.into_iter().take(1));
    fonts
}

pub fn set(context: &egui::Context) {
    context.set_fonts(fonts());
    context.set_theme(egui::Theme::Dark);
    context.options_mut(|options| {
        options.zoom_with_keyboard = false;
        // A press is timed by the frames that see it, so a slow frame would swallow a click.
        options.input_options.max_click_duration = f64::INFINITY;
    });
    context.global_style_mut(|style| {
        style.visuals.panel_fill = FILL;
        style.visuals.selection.bg_fill = CHOSEN;
        style.visuals.selection.stroke.color = Color32::WHITE;
        style.visuals.slider_trailing_fill = true;
        style.visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(205);
        style.visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(230);
        style.visuals.widgets.inactive.weak_bg_fill = Color32::from_rgb(52, 58, 56);
        // A blinking cursor would keep a still window drawing.
        style.visuals.text_cursor.blink = false;
        style.spacing.indent = 10.0;
        style.spacing.slider_width = 100.0;
        style.spacing.item_spacing.x = 6.0;
        style.interaction.selectable_labels = false;
    });
}

/// A button that shows whether it is the chosen one.
pub fn chip(label: impl Into<egui::RichText>, is_chosen: bool) -> egui::Button<'static> {
    egui::Button::new(label.into()).selected(is_chosen).corner_radius(6).truncate()
}
