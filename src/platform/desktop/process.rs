//! The start of the process, its signals, its heap and its messages.

use std::io::Write;
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

/// Nobody can read what is printed, as after a double click on Windows.
static IS_MUTE: AtomicBool = AtomicBool::new(false);

pub fn launch(command_line: fn() -> ExitCode) -> ExitCode {
    #[cfg(windows)]
    IS_MUTE.store(!attach_console(), Ordering::Relaxed);
    command_line()
}

/// The program has no console of its own, and borrows that of the terminal that started it. Returns whether
/// messages now go anywhere.
#[cfg(windows)]
fn attach_console() -> bool {
    use std::os::windows::io::AsRawHandle;
    use windows_sys::Win32::System::Console::{ATTACH_PARENT_PROCESS, AttachConsole};
    #[expect(unsafe_code, reason = "it takes no pointer, and leaves redirected streams as they are")]
    unsafe {
        AttachConsole(ATTACH_PARENT_PROCESS);
    }
    !std::io::stderr().as_raw_handle().is_null()
}

pub fn on_signal(handler: fn()) {
    // If no handler can be set, the signal ends the process, as it would have anyway.
    let _ = ctrlc::set_handler(handler);
}

/// Hands freed heap pages back to the system. glibc keeps them in an arena for each thread that has run, so without this
/// a window would grow with every export.
pub fn release_free_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        #[expect(unsafe_code, reason = "it takes no pointer, and may be called from any thread")]
        unsafe extern "C" {
            safe fn malloc_trim(pad_bytes: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}

/// If stderr is closed there is nobody to tell.
pub fn print_error(text: &str) {
    let _ = writeln!(std::io::stderr(), "{text}");
}

/// Says why the program ends.
pub fn report_failure(cause: &str) {
    print_error(&format!("fractree: {cause}"));
    if IS_MUTE.load(Ordering::Relaxed) {
        let dialog = rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error);
        dialog.set_title("fractree").set_description(cause).show();
    }
}
