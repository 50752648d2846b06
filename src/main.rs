//! The `fractree` program.

fn main() -> std::process::ExitCode {
    // Outside a desktop session, Mesa's device chooser prints errors about Wayland that concern nobody.
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        #[expect(unsafe_code, reason = "no other thread has started yet")]
        unsafe {
            std::env::set_var("NODEVICE_SELECT", "1");
        }
    }
    fractree::run_command_line()
}
