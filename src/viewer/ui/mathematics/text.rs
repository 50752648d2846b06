//! Lays out a formula as egui text, with `^{…}` as a superscript.

use egui::text::{LayoutJob, TextFormat};
use egui::{Align, Color32, FontId};

/// The font size of an exponent relative to that of its base.
const EXPONENT_SHARE: f32 = 0.68;

/// Lays out `text` at a font size of `points`. In `text`, `^{…}` is an exponent.
pub fn formula(text: &str, points: f32, color: Color32) -> LayoutJob {
    let mut job = LayoutJob::default();
    append(&mut job, text, points, color);
    job
}

/// Appends `text` to `job`, with the markup of [`formula`].
pub fn append(job: &mut LayoutJob, text: &str, points: f32, color: Color32) {
    let plain = TextFormat::simple(FontId::proportional(points), color);
    let raised = TextFormat {
        valign: Align::TOP,
        ..TextFormat::simple(FontId::proportional(EXPONENT_SHARE * points), color)
    };
    for (index, part) in text.split("^{").enumerate() {
        let (exponent, rest) = part.split_once('}').filter(|_| index > 0).unwrap_or(("", part));
        job.append(exponent, 0.0, raised.clone());
        job.append(rest, 0.0, plain.clone());
    }
}
