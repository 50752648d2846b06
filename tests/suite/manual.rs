//! The manual's examples run.

use fractree::Scene;

use crate::support::{Folder, preset_names, project};

fn pages() -> Vec<(String, String)> {
    let docs = std::fs::read_dir(project("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs
        .filter(|path| path.is_file() && path.extension().is_some_and(|extension| extension == "md"))
        .chain([project("README.md")]);
    pages.map(|path| (path.display().to_string(), std::fs::read_to_string(path).unwrap())).collect()
}

#[test]
fn every_scene_in_the_manual_draws() {
    let mut count = 0;
    for (name, text) in pages() {
        for block in text.split("```toml\n").skip(1) {
            let scene = Scene::from_toml(&name, block.split("```").next().unwrap()).unwrap();
            let pixels = crate::support::render(&scene, 9.0, 64, 64);
            assert!(pixels.chunks(4).any(|pixel| pixel != &pixels[..4]), "{name}");
            count += 1;
        }
    }
    assert!(count >= 8);
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    for (name, text) in pages() {
        for link in text.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            assert!(
                link.starts_with("http") || std::path::Path::new(&name).with_file_name(link).exists(),
                "{name}: {link}"
            );
        }
    }
}

#[test]
fn the_gallery_and_the_program_have_every_preset_file() {
    let gallery = std::fs::read_to_string(project("docs/gallery.md")).unwrap();
    let files = std::fs::read_dir(project("presets"))
        .unwrap()
        .filter(|entry| entry.as_ref().unwrap().path().is_file());
    assert_eq!(preset_names().len(), files.count());
    assert!(preset_names().iter().all(|name| gallery.contains(&format!("`{name}`"))));
}

#[test]
fn help_leads_with_examples_and_the_other_aids_are_there() {
    let text = |line: &str| String::from_utf8(Folder::new().run(line)).unwrap();
    assert!(text("--help").starts_with("Examples:"));
    assert!(text("man").contains("OPTIONS OF RECORD") && text("completions bash").contains("--strokes-only"));
    assert!(["adapter", "back end", "limits", "libx264"].iter().all(|word| text("doctor").contains(word)));
    assert!(text("bench classic --frames 2 --json").contains("\"adapter\""));
}
