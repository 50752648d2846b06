#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut lines = text.lines();
    let Ok(mut scene) = fractree::Scene::preset(lines.next().unwrap_or("")) else { return };
    for (key, value) in lines.filter_map(|line| line.split_once('=')) {
        if scene.set(key, value).is_ok() {
            fractree::Scene::from_toml("again", &scene.to_toml()).expect("an edited scene reads back");
        }
    }
});
