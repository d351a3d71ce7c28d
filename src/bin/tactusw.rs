//! `tactus` for Windows's shortcuts and "Open with": it never opens a console.

#![windows_subsystem = "windows"]

fn main() -> std::process::ExitCode {
    tactus::run()
}
