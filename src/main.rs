//! The `fractree` program.

fn main() -> std::process::ExitCode {
    fractree::run_command_line()
}
