//! The help sheet: lists the touch gestures, or the mouse controls and key bindings.

use egui::{Color32, RichText, Ui, Vec2, vec2};

use crate::viewer::state::actions::{Binding, GROUPS, Host};
use crate::viewer::ui::style::ACCENT;

pub const SIZE: Vec2 = vec2(1180.0, 660.0);
const COLUMN_POINTS: f32 = 370.0;
/// The width of the key names at the left of each column.
const KEYS_POINTS: f32 = 128.0;
const POINTER: &str = "Drag the sky to go round the tree, and a limb to pull it. The wheel or two fingers zoom. \
    The tree's name, under the picture, opens the gallery. A saved picture that is dropped on the window opens as it was.";
const TOUCH: [(&str, &str); 11] = [
    ("One finger", "Drag the sky to go round the tree, and a limb to pull it. A flat figure is panned."),
    ("Two fingers", "Pinch to zoom, and drag to pan. Whole figure brings the tree back."),
    ("The tree's name", "It opens the gallery."),
    ("Another", "It grows another tree of the same kind."),
    ("Fractal", "It leads to the fractal tree, and Back leads back."),
    ("An underlined number", "Tap it to type the exact value."),
    ("Prune", "Tap a limb to cut it off, or drag across the tree. Make it older to see how it grows back."),
    ("Plant, Wall", "Tap the ground for a neighbour or a wall. The tree grows away from their shade."),
    ("Walk", "Tap the ground to go there, and drag to look about."),
    ("Save", "It makes a picture, a wallpaper, a GIF, a model or a link."),
    ("More controls", "Where the controls do not all fit, swipe up on them."),
];

/// A section's title, and its rows of key or gesture name and help text.
type Group = (&'static str, Vec<(String, &'static str)>);

/// The sections to show: the key bindings that work on `host`, or only the gestures if `is_touch`.
fn groups(host: Host, is_touch: bool) -> Vec<Group> {
    if is_touch {
        return vec![("By touch", TOUCH.iter().map(|(name, help)| ((*name).into(), *help)).collect())];
    }
    let group = |(title, bindings): &(_, &'static [Binding])| {
        let rows = bindings.iter().map(|binding| (binding.label(host), binding.help));
        (*title, rows.filter(|(keys, _)| !keys.is_empty()).collect())
    };
    GROUPS.iter().map(group).collect()
}

pub fn show(ui: &mut Ui, is_touch: bool) {
    let groups = groups(Host::current(), is_touch);
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        super::scroll_by_keys(ui);
        if !is_touch {
            ui.label(RichText::new(POINTER).color(Color32::WHITE));
            ui.spacing_mut().item_spacing.y = 0.0;
        }
        let count = ((ui.available_width() / COLUMN_POINTS) as usize).clamp(1, groups.len().min(3));
        // Balance the columns by line count. A section's heading counts as two lines.
        let (lines, mut done) = (groups.iter().map(|(_, rows)| rows.len() + 2).sum::<usize>(), 0);
        ui.columns(count, |columns| {
            for (title, rows) in &groups {
                let ui = &mut columns[(done + rows.len() / 2) * count / lines];
                done += rows.len() + 2;
                ui.add_space(12.0);
                ui.label(RichText::new(*title).size(15.0).color(Color32::WHITE));
                ui.add_space(3.0);
                for (name, help) in rows {
                    ui.horizontal_top(|ui| {
                        ui.vertical(|ui| {
                            ui.set_width(KEYS_POINTS);
                            ui.label(RichText::new(name).color(ACCENT));
                        });
                        ui.add(egui::Label::new(*help).wrap());
                    });
                }
            }
        });
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_names_only_the_keys_that_work_there() {
        let names = |is_browser, is_apple, is_touch| {
            let rows = groups(Host { is_browser, is_apple }, is_touch).into_iter().flat_map(|group| group.1);
            rows.map(|row| row.0).collect::<Vec<_>>().join("; ")
        };
        for key in ["Ctrl+N", "Ctrl+R;", "F11", "; Q"] {
            assert!(
                names(false, false, false).contains(key) && !names(true, false, false).contains(key),
                "{key}"
            );
        }
        let mac = names(false, true, false);
        assert!(mac.contains("Cmd+F") && !mac.contains("F11") && !mac.contains("Ctrl"));
        assert!(!names(true, false, true).contains("Shift"));
    }
}
