//! The lighting, beside the path tracer Mitsuba.

use crate::support::{Folder, PROGRAM, project};

#[test]
fn the_light_of_a_crown_is_a_path_tracers() {
    let script = project("benches/light.py");
    Folder::new().tool("python", &format!("-B {} {PROGRAM} --small", script.display()));
}
