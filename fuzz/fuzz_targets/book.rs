#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(scene) = fractree::Scene::from_bytes("fuzz.ls", bytes) {
        fractree::Scene::from_toml("again", &scene.to_toml()).expect("a scene's own TOML reads back");
        drop(scene.shapes(0.0));
    }
});
