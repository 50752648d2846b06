//! The UI's colours, fonts and egui style.

use egui::{Color32, FontDefinitions, FontFamily};

/// Error text.
pub const ERROR_TEXT: Color32 = Color32::from_rgb(255, 130, 115);
pub const ACCENT: Color32 = Color32::from_rgb(160, 220, 120);
/// Secondary text.
pub const SECONDARY_TEXT: Color32 = Color32::from_gray(190);
/// The background of panels.
pub const FILL: Color32 = Color32::from_rgb(27, 31, 30);
/// The background of a selected widget.
pub const SELECTED_FILL: Color32 = Color32::from_rgb(70, 118, 66);
/// A window narrower than this gets the phone layout.
pub const NARROW_POINTS: f32 = 640.0;
/// A button height that is large enough for touch.
pub const BUTTON_POINTS: f32 = 34.0;

/// Adds the monospace font as a fallback for the proportional one, which lacks arrows.
fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    let mono = fonts.families.get(&FontFamily::Monospace).cloned().unwrap_or_default();
    fonts.families.entry(FontFamily::Proportional).or_default().extend(mono.into_iter().take(1));
    fonts
}

pub fn set(context: &egui::Context) {
    context.set_fonts(fonts());
    context.set_theme(egui::Theme::Dark);
    context.options_mut(|options| {
        options.zoom_with_keyboard = false;
        // egui times a press by the frames that see it, so with a limit, a slow frame would swallow a click.
        options.input_options.max_click_duration = f64::INFINITY;
    });
    context.global_style_mut(|style| {
        style.visuals.panel_fill = FILL;
        style.visuals.selection.bg_fill = SELECTED_FILL;
        style.visuals.selection.stroke.color = Color32::WHITE;
        style.visuals.slider_trailing_fill = true;
        style.visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(205);
        style.visuals.widgets.inactive.fg_stroke.color = Color32::from_gray(230);
        style.visuals.widgets.inactive.weak_bg_fill = Color32::from_rgb(52, 58, 56);
        // A blinking cursor would keep an idle window redrawing.
        style.visuals.text_cursor.blink = false;
        style.spacing.indent = 10.0;
        style.spacing.slider_width = 100.0;
        style.spacing.item_spacing.x = 6.0;
        style.interaction.selectable_labels = false;
    });
}

/// A rounded button that is highlighted while `is_chosen`.
pub fn chip(label: impl Into<egui::RichText>, is_chosen: bool) -> egui::Button<'static> {
    egui::Button::new(label.into()).selected(is_chosen).corner_radius(6).truncate()
}
