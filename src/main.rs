//! The `fractree` program.
// A double click opens no console. `platform` borrows that of a terminal.
#![windows_subsystem = "windows"]

fn main() -> std::process::ExitCode {
    // Outside a desktop session, Mesa's device chooser prints errors about Wayland that concern nobody.
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        #[expect(unsafe_code, reason = "no other thread has started yet")]
        unsafe {
            std::env::set_var("NODEVICE_SELECT", "1");
        }
    }
    // A software adapter allocates and frees megabytes each frame. Once glibc has seen a block this large
    // freed, it keeps such memory instead of returning it and faulting it in again.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(30 << 20)));
    fractree::run_command_line()
}
