//! Tactus is a music library explorer that finds, draws and plays tracks with the same rhythmic feel.
//!
//! Programs use it through its command line and JSON; the only public Rust item is [`run`].

mod analysis;
mod annotations;
mod audio;
#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod bench;
mod chart;
mod cli;
mod demo;
mod dsp;
mod evaluation;
mod families;
mod inspect;
mod library;
mod listening;
mod logging;
mod map;
mod methods;
mod panics;
mod paths;
mod playlists;
mod ranking;
mod search;
mod small_file;
mod span;
mod stalls;
mod synth;
#[cfg(test)]
mod testing;
mod ui;
mod units;
mod whole_file;
mod work;

/// Runs the command named by the process's arguments, or opens the window if there is none.
pub fn run() -> std::process::ExitCode {
    panics::install_hook();
    cli::run()
}
