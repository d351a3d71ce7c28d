//! The log: on standard error with `--verbose`, and in a file of bounded size for the window.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use log::{Level, LevelFilter, Metadata, Record};
use parking_lot::Mutex;

use crate::units::plain;

pub const FILE_NAME: &str = "tactus.log";
const LARGEST_FILE_BYTES: u64 = 1 << 20;
const LONGEST_MESSAGE_CHARS: usize = 2000;

/// A full file becomes the `.old` one, so the two together stay within twice the limit.
struct BoundedFile {
    path: PathBuf,
    limit_bytes: u64,
}

impl BoundedFile {
    /// The file is opened for each line, so that several windows can share it.
    fn append(&self, line: &str) -> io::Result<()> {
        if self.path.metadata().is_ok_and(|file| file.len() + line.len() as u64 > self.limit_bytes) {
            fs::rename(&self.path, self.path.with_added_extension("old"))?;
        }
        fs::create_dir_all(self.path.parent().unwrap_or(&self.path))?;
        File::options().create(true).append(true).open(&self.path)?.write_all(line.as_bytes())
    }
}

struct Logger {
    is_verbose: bool,
    file: Option<Mutex<BoundedFile>>,
}

impl log::Log for Logger {
    fn enabled(&self, metadata: &Metadata) -> bool {
        // Decoders warn of every odd packet, so other crates are heard one or two levels less.
        let most = match (metadata.target().starts_with(env!("CARGO_CRATE_NAME")), self.is_verbose) {
            (true, true) => Level::Debug,
            (true, false) => Level::Info,
            (false, true) => Level::Warn,
            (false, false) => Level::Error,
        };
        metadata.level() <= most
    }

    fn log(&self, record: &Record) {
        if !self.enabled(record.metadata()) {
            return;
        }
        let message: String = record.args().to_string().chars().take(LONGEST_MESSAGE_CHARS).collect();
        let time = humantime::format_rfc3339_millis(SystemTime::now());
        let line = format!("{time} {:5} {}: {}\n", record.level(), record.target(), plain(&message));
        // A log that cannot be written has nowhere to say so.
        if self.is_verbose {
            _ = io::stderr().write_all(line.as_bytes());
        }
        if let Some(file) = &self.file {
            _ = file.lock().append(&line);
        }
    }

    fn flush(&self) {}
}

/// With neither a file nor `is_verbose`, nothing is logged. Only a process's first call counts.
pub fn start(is_verbose: bool, file: Option<&Path>) {
    let file = file.map(|path| Mutex::new(BoundedFile { path: path.into(), limit_bytes: LARGEST_FILE_BYTES }));
    if (is_verbose || file.is_some()) && log::set_boxed_logger(Box::new(Logger { is_verbose, file })).is_ok() {
        log::set_max_level(if is_verbose { LevelFilter::Debug } else { LevelFilter::Info });
        log::info!("Tactus {} on {} {}", env!("CARGO_PKG_VERSION"), std::env::consts::OS, std::env::consts::ARCH);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Folder;

    #[test]
    fn the_file_keeps_the_newest_lines_within_its_limit() {
        let folder = Folder::new();
        let file = BoundedFile { path: folder.path("data/tactus.log"), limit_bytes: 20 };
        (100..107).for_each(|number| file.append(&format!("line {number}\n")).unwrap());
        let [old, new] = ["data/tactus.log.old", "data/tactus.log"].map(|name| fs::read_to_string(folder.path(name)));
        assert_eq!([old.unwrap(), new.unwrap()], ["line 104\nline 105\n", "line 106\n"]);
    }
}
