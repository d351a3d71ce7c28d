//! The command line. Results go to standard output, and progress and messages to standard error.

mod arguments;
mod eval;
mod features;
mod index;
mod input;
mod list;
mod matrix;
mod output;
mod playlist;
mod plot;
mod similar;
mod window;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::ensure;
use clap::CommandFactory;

use crate::demo::Demo;
use crate::library::{self, Catalog, Store};
use crate::methods::{Indexed, Method};
use crate::search::Ranker;
pub use arguments::Arguments;
use arguments::Command;
use output::say;

/// The library that the arguments name.
struct Location {
    own: PathBuf,
    is_demo: bool,
}

struct Library {
    store: Store,
    catalog: Arc<Catalog>,
}

impl Location {
    fn store(&self) -> anyhow::Result<Store> {
        if !self.is_demo {
            return Ok(Store::open(&self.own)?);
        }
        let demo = Demo::within(&library::data_folder());
        let store = demo.store()?;
        demo.render()?;
        index::with_progress_bar(&store, None)?;
        Ok(store)
    }

    fn open(&self) -> anyhow::Result<Library> {
        let store = self.store()?;
        Ok(Library { catalog: Arc::new(store.catalog()?), store })
    }
}

impl Library {
    fn ranker(&self, method: &'static Method) -> anyhow::Result<Ranker> {
        let ranker = Ranker::load(&self.store, self.catalog.clone(), method)?;
        let name = method.name;
        let is_off = method.indexed == Indexed::OnRequest && !self.store.requested_methods()?.contains(&method);
        ensure!(!is_off, "{name} is analysed only on request: run `tactus index --with {name}` first");
        if ranker.members().len() == 0 {
            say("No track has been analysed yet. Run `tactus index FOLDER` first.");
        }
        Ok(ranker)
    }
}

pub fn run(arguments: Arguments) -> ExitCode {
    let own = arguments.library.unwrap_or_else(|| library::data_folder().join("library.db"));
    let location = Location { own, is_demo: arguments.demo };
    let out = &mut io::BufWriter::new(io::stdout());
    let result = match arguments.command {
        None => window::run(&arguments.folders, &location, out),
        Some(Command::Index(options)) => index::run(&options, &location),
        Some(Command::List(format)) => list::tracks(&format, &location, out),
        Some(Command::Problems(format)) => list::problems(&format, &location, out),
        Some(Command::Methods(format)) => list::methods(&format, out),
        Some(Command::Similar(options)) => similar::run(&options, &location, out),
        Some(Command::Playlist(options)) => playlist::run(&options, &location, out),
        Some(Command::Matrix(options)) => matrix::run(&options, &location, out),
        Some(Command::Features(options)) => features::run(&options, &location, out),
        Some(Command::Plot(options)) => plot::run(&options, &location),
        Some(Command::Eval(options)) => eval::run(&options, &location, out),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "tactus", &mut script);
            out.write_all(&script).map_err(Into::into)
        }
    };
    match result.and_then(|()| Ok(out.flush()?)) {
        Err(error) if !is_closed_pipe(&error) => {
            say(&format!("tactus: {error:#}"));
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
