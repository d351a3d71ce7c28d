//! The dated copies of the user's work that are kept beside a library. Each is a small library of its own, with the
//! tracks that have work and without their analysis.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use rusqlite::Connection;

use super::error::Cause;
use super::{StoreError, format, paths, state};
use crate::whole_file::Draft;

const MOST_DAILY_COPIES: usize = 7;
const DATE_LENGTH: usize = "2026-01-31".len();

/// A file that Tactus has kept by itself, and that can be restored.
#[derive(Clone, Debug, PartialEq)]
pub struct DatedCopy {
    pub path: PathBuf,
    pub written: SystemTime,
    pub occasion: Occasion,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Occasion {
    Daily,
    BeforeMigration,
    /// The whole library that a restore has replaced.
    BeforeRestore,
}

impl Occasion {
    const ALL: [Self; 3] = [Self::Daily, Self::BeforeMigration, Self::BeforeRestore];

    /// What its files' paths have before their dates.
    fn prefix(self, library: &Path) -> PathBuf {
        let mut name = library.file_stem().unwrap_or_default().to_owned();
        name.push(if self == Self::BeforeRestore { "-replaced-" } else { "-backups" });
        match self {
            Self::Daily => library.with_file_name(name).join("work-"),
            Self::BeforeMigration => library.with_file_name(name).join("before-upgrade-"),
            Self::BeforeRestore => library.with_file_name(name),
        }
    }

    /// One that no file has yet.
    pub(super) fn fresh_path(self, library: &Path) -> PathBuf {
        let mut time = SystemTime::now();
        loop {
            let mut path = self.prefix(library).into_os_string();
            path.push(format!("{}.db", stamp(time)));
            if !Path::new(&path).exists() {
                return path.into();
            }
            time += std::time::Duration::from_secs(1);
        }
    }

    /// The oldest first.
    fn paths(self, library: &Path) -> Vec<PathBuf> {
        let prefix = self.prefix(&std::path::absolute(library).unwrap_or_else(|_| library.into()));
        let is_one = |path: &PathBuf| {
            let rest = paths::to_bytes(path).strip_prefix(paths::to_bytes(&prefix));
            rest.is_some_and(|rest| rest.first().is_some_and(u8::is_ascii_digit) && rest.ends_with(b"Z.db"))
        };
        let entries = prefix.with_file_name("").read_dir().into_iter().flatten().flatten();
        let mut found: Vec<PathBuf> = entries.map(|entry| entry.path()).filter(is_one).collect();
        found.sort();
        found
    }
}

/// Such as `2026-01-31T175900Z`, since Windows allows no colon in a name.
fn stamp(time: SystemTime) -> String {
    humantime::format_rfc3339_seconds(time).to_string().replace(':', "")
}

/// The newest first.
pub fn dated_copies(library: &Path) -> Vec<DatedCopy> {
    let of = |occasion: Occasion| {
        let copy =
            move |path: PathBuf| Some(DatedCopy { written: path.metadata().ok()?.modified().ok()?, path, occasion });
        occasion.paths(library).into_iter().filter_map(copy)
    };
    let mut copies: Vec<DatedCopy> = Occasion::ALL.into_iter().flat_map(of).collect();
    copies.sort_by_key(|copy| std::cmp::Reverse(copy.written));
    copies
}

/// Which rows of a table a copy has. None if it has none.
fn condition(table: &str) -> Option<&'static str> {
    match table {
        "digests" | "sketches" | "grids" | "draw" | "changes" | "state" | "sqlite_sequence" => None,
        "hearings" | "grooves" | "groove_sketches" | "family_numbers" => None,
        "recordings" => Some("id IN copied"),
        "features" => Some("recording_id IN copied AND key = 'overview'"),
        "tracks" | "summaries" | "fingerprints" | "typical_bars" => Some("recording_id IN copied"),
        _ => Some("true"),
    }
}

fn fill_attached(library: &Connection, version: usize) -> Result<(), Cause> {
    let transaction = library.unchecked_transaction()?;
    // Another process may have migrated the library just now, and kept its own copy.
    if format::version(&transaction)? != version {
        return Ok(());
    }
    let worked = format::worked_recordings(version);
    transaction.execute_batch(&format!("PRAGMA defer_foreign_keys = ON; CREATE TABLE copy.copied AS {worked}"))?;
    let mut names =
        transaction.prepare("SELECT name FROM copy.sqlite_schema WHERE type = 'table' AND name != 'copied'")?;
    let tables: Vec<String> = names.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?;
    drop(names);
    for (table, condition) in tables.iter().filter_map(|table| Some((table, condition(table)?))) {
        transaction.execute(&format!("INSERT INTO copy.{table} SELECT * FROM main.{table} WHERE {condition}"), [])?;
    }
    // So that a scan analyses them again.
    transaction.execute_batch("UPDATE copy.tracks SET features_key = 0; DROP TABLE copy.copied")?;
    Ok(transaction.commit()?)
}

fn copy_work(library: &Connection, version: usize, path: &Path) -> Result<(), Cause> {
    let folder = path.with_file_name("");
    fs::create_dir(&folder).or_else(|error| if folder.is_dir() { Ok(()) } else { Err(error) })?;
    let draft = Draft::new(path)?;
    let file = paths::for_sqlite(draft.path());
    let mut copy = Connection::open(&file)?;
    // The draft is put on the disk as a whole.
    copy.execute_batch("PRAGMA synchronous = OFF")?;
    format::migrate(&mut copy, version)?;
    if version >= format::FIRST_WITH_STATE {
        state::mark_as_backup(&copy, &draft.target())?;
    }
    drop(copy);
    library.execute("ATTACH CAST(? AS TEXT) AS copy", [paths::to_bytes(&file)])?;
    let filled = fill_attached(library, version);
    library.execute("DETACH copy", [])?;
    filled?;
    if format::version(library)? == version {
        draft.finish()?;
    }
    Ok(())
}

/// In the old format, which the release that wrote it can still open.
pub(super) fn keep_before_migration(library: &Connection, path: &Path, version: usize) -> Result<(), Cause> {
    match copy_work(library, version, &Occasion::BeforeMigration.fresh_path(path)) {
        Err(Cause::Io(error)) if error.kind() == std::io::ErrorKind::PermissionDenied => Err(Cause::ReadOnly),
        outcome => outcome.map_err(|cause| Cause::NotCopied(cause.into())),
    }
}

/// Writes today's copy, over the one called `last_name` if that is today's, and returns its path.
pub(super) fn keep_daily(library: &Connection, path: &Path, last_name: Option<String>) -> Result<PathBuf, StoreError> {
    let (fresh, today) = (Occasion::Daily.fresh_path(path), stamp(SystemTime::now()));
    let same_day = last_name.filter(|name| name.contains(&today[..DATE_LENGTH]));
    let copy = same_day.map(|name| fresh.with_file_name(name)).unwrap_or(fresh);
    copy_work(library, format::NEWEST_VERSION, &copy).map_err(|cause| StoreError { path: copy.clone(), cause })?;
    for old in Occasion::Daily.paths(path).iter().rev().skip(MOST_DAILY_COPIES) {
        _ = fs::remove_file(old);
    }
    Ok(copy)
}
