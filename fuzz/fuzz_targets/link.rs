#![no_main]

libfuzzer_sys::fuzz_target!(|fragment: &str| {
    // A link is read, and never fetched.
    drop(fractree::Scene::open(format!("http://localhost/#{fragment}")));
});
