//! The command line. Results go to standard output, and progress and messages to standard error.

mod annotations;
mod arguments;
mod backup;
mod beats;
#[cfg(windows)]
mod console;
mod eval;
mod exit;
mod export;
mod features;
mod index;
mod input;
mod labels;
mod list;
mod location;
mod matrix;
mod methods;
mod mix;
mod options;
mod output;
mod playlist;
mod playlists;
mod plot;
mod problems;
mod progress;
mod restore;
mod similar;
mod window;

use std::fs;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::Context as _;
use clap::error::ErrorKind;
use clap::{CommandFactory as _, Parser as _};

use crate::{library, logging, ui, whole_file};
use arguments::{Arguments, Command};
use location::Location;
use options::WrongUsage;
use output::say;

/// Exits with status 2 on wrong usage.
pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    let opens_window = arguments.command.is_none() && ui::has_display();
    logging::start(arguments.verbose, opens_window.then(|| library::data_folder().join(logging::FILE_NAME)).as_deref());
    // A mistyped command would otherwise pass for a path.
    if let Some(word) = arguments.paths.iter().find(|path| !path.exists() && path.components().count() == 1) {
        reject(&WrongUsage(format!("'{}' is neither a command nor a folder nor a file", word.display())));
    }
    let _exit = exit::Guard::new();
    let own = arguments.library.unwrap_or_else(|| library::data_folder().join("library.db"));
    let location = Location { own, is_demo: arguments.demo };
    let out = &mut io::BufWriter::new(io::stdout());
    let result = match arguments.command {
        None => window::run(&arguments.paths, &location, out),
        Some(Command::Index(options)) => index::run(&options, &location),
        Some(Command::List(options)) => list::run(&options, &location, out),
        Some(Command::Problems(format)) => problems::run(&format, &location, out),
        Some(Command::Methods(format)) => methods::run(&format, out),
        Some(Command::Similar(options)) => similar::run(&options, &location, out),
        Some(Command::Playlist(options)) => playlist::run(&options, &location, out),
        Some(Command::Playlists(options)) => playlists::run(&options, &location, out),
        Some(Command::Labels(options)) => labels::run(&options, &location, out),
        Some(Command::Mix(options)) => mix::run(&options, &location),
        Some(Command::Matrix(options)) => matrix::run(&options, &location, out),
        Some(Command::Features(options)) => features::run(&options, &location, out),
        Some(Command::Beats(options)) => beats::run(&options, &location, out),
        Some(Command::Plot(options)) => plot::run(&options, &location),
        Some(Command::Annotations(options)) => annotations::run(&options, &location, out),
        Some(Command::Export(options)) => export::run(&options, &location),
        Some(Command::Eval(options)) => eval::run(&options, &location, out),
        Some(Command::Backup(options)) => backup::run(&options, &location),
        Some(Command::Restore(options)) => restore::run(&options, &location),
        Some(Command::Man { out }) => {
            write_man_pages(&out).with_context(|| format!("cannot write to {}", out.display()))
        }
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "tactus", &mut script);
            out.write_all(&script).map_err(Into::into)
        }
    };
    match result.and_then(|()| Ok(out.flush()?)) {
        Err(error) if !is_closed_pipe(&error) => {
            if let Some(usage) = error.downcast_ref() {
                reject(usage);
            }
            log::error!("{error:#}");
            say(&format!("tactus: {error:#}"));
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn write_man_pages(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let pages = whole_file::Scratch::within(folder)?;
    clap_mangen::generate_to(Arguments::command(), pages.folder())?;
    pages.deliver(&[])
}

fn reject(usage: &WrongUsage) -> ! {
    Arguments::command().error(ErrorKind::ValueValidation, usage).exit()
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    const PIPE_NOT_CONNECTED: i32 = 233;
    error.downcast_ref::<io::Error>().is_some_and(|error| {
        error.kind() == io::ErrorKind::BrokenPipe || (cfg!(windows) && error.raw_os_error() == Some(PIPE_NOT_CONNECTED))
    })
}
