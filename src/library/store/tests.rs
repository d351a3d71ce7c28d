use std::fs;
use std::sync::Arc;

use rusqlite::OpenFlags;

use super::*;
use crate::library::{Folder, ProblemKind};
use crate::methods::{METHODS, Method};
use crate::ranking::Ranker;
use crate::testing::{Folder as Scratch, correct_tempo, fixture, listed_bpm, tempi_bpm};

mod backups;

fn stored(version: usize) -> (Scratch, PathBuf) {
    let scratch = Scratch::new();
    let path = scratch.write("library.db", fs::read(fixture(&format!("library-{version}.db"))).unwrap());
    (scratch, path)
}

/// Each fixture has two tracks, one of them offline and corrected, a problem, a folder and every method.
fn assert_whole(store: &Store) {
    let catalog = Arc::new(store.catalog().unwrap());
    let state: Vec<_> = catalog.tracks().iter().map(|track| (track.title(), track.is_online)).collect();
    assert_eq!(state, [("Driving rock, room kit".into(), true), ("Waltz, room kit".into(), false)]);
    assert_eq!(tempi_bpm(store), [127.0, 60.0]);
    assert_eq!(catalog.tracks()[1].measured_tempi_bpm()[0].round(), 100.0);
    let problems = store.problems().unwrap();
    assert_eq!(
        (problems.len(), problems[0].fault.kind, &*problems[0].fault.reason),
        (1, ProblemKind::NotAudio, "the file is empty")
    );
    assert_eq!((store.folders().unwrap().len(), store.requested_methods().unwrap().len()), (1, 2));
    for method in &METHODS {
        assert_eq!(Ranker::load(store, catalog.clone(), method).unwrap().members().len(), 2, "{method:?}");
    }
}

#[test]
fn a_library_of_every_format_opens_whole_with_the_tables_of_a_new_one() {
    let tables = |store: &Store| {
        store.query("SELECT sql FROM sqlite_schema ORDER BY name", [], |row| row.get::<_, Option<String>>(0)).unwrap()
    };
    for version in 1..=format::NEWEST_VERSION {
        let (scratch, path) = stored(version);
        assert_eq!(format::version(&connect(&path).unwrap()).unwrap(), version);
        (0..2).for_each(|_| assert_whole(&Store::open(&path).unwrap()));
        assert_eq!(tables(&Store::open(&path).unwrap()), tables(&Store::open(&scratch.path("new.db")).unwrap()));
    }
}

#[test]
fn a_read_only_library_of_an_older_format_is_read_whole_and_left_as_it_is() {
    let (_scratch, path) = stored(1);
    let connection = Connection::open_with_flags(&path, OpenFlags::SQLITE_OPEN_READ_ONLY).unwrap();
    let store = Store::from_connection(&path, Ok(connection), Journal::WriteAhead).unwrap().reopen().unwrap();
    assert_whole(&store);
    let message = store.retry(None).unwrap_err().to_string();
    assert!(message.contains("library.db is read-only"), "{message}");
    let copy = store.connection.stand_in().unwrap().path().to_owned();
    drop(store);
    assert!(!copy.exists() && fs::read(path).unwrap() == fs::read(fixture("library-1.db")).unwrap());
}

#[test]
fn a_migration_that_fails_part_of_the_way_changes_nothing() {
    let (_scratch, path) = stored(1);
    let old = connect(&path).unwrap();
    old.execute_batch("CREATE TRIGGER fail BEFORE UPDATE ON tracks BEGIN SELECT raise(ABORT, 'failed'); END").unwrap();
    assert!(Store::open(&path).is_err());
    assert_eq!(format::version(&old).unwrap(), 1);
    old.execute_batch("DROP TRIGGER fail").unwrap();
    assert_whole(&Store::open(&path).unwrap());
}

#[test]
fn the_problems_of_format_1_get_their_kinds_from_their_words() {
    let kinds = [
        ("cannot be read: Permission denied (os error 13)", ProblemKind::Unreadable),
        ("no audio was found in the file", ProblemKind::NotAudio),
        ("the audio is damaged: it made the decoder fail", ProblemKind::Damaged),
        ("WMA needs ffmpeg: install it, then retry", ProblemKind::NeedsFfmpeg),
        ("200 channels are outside the limits of 1 to 32", ProblemKind::PastLimit),
        ("track 3 of its CUE sheet: too short: a track needs 5 s of sound", ProblemKind::TooShort),
        ("the audio is silent", ProblemKind::Silent),
        ("the CUE sheet is larger than the limit of 1 MiB", ProblemKind::CueSheet),
        ("line 4 of the CUE sheet has no time in the form mm:ss:ff", ProblemKind::CueSheet),
        ("its analysis failed", ProblemKind::AnalysisFailed),
    ];
    for (reason, kind) in kinds {
        let (_scratch, path) = stored(1);
        connect(&path).unwrap().execute("UPDATE tracks SET problem = ? WHERE problem IS NOT NULL", [reason]).unwrap();
        assert_eq!(Store::open(&path).unwrap().problems().unwrap()[0].fault.kind, kind, "{reason}");
    }
}

#[test]
fn a_summary_that_cannot_be_read_costs_neither_the_analysis_nor_the_correction() {
    let (_scratch, path) = stored(format::NEWEST_VERSION);
    let store = Store::open(&path).unwrap();
    store.execute("UPDATE summaries SET version = 99 WHERE recording_id = 1; UPDATE summaries SET data = x'00' WHERE recording_id = 2");
    assert_whole(&store);
    store.execute("DELETE FROM features WHERE key = 'overview'");
    let catalog = Arc::new(store.catalog().unwrap());
    assert_eq!(listed_bpm(&store, 1), Some(60.0));
    assert_eq!(Ranker::load(&store, catalog, Method::default()).unwrap().members().len(), 2);
}

#[test]
fn a_newer_damaged_or_foreign_library_is_refused_and_untouched() {
    let (scratch, path) = stored(format::NEWEST_VERSION);
    let good = fs::read(path).unwrap();
    let changed = |place: std::ops::Range<usize>, byte| {
        let mut bytes = good.clone();
        bytes[place].fill(byte);
        bytes
    };
    for (bytes, words) in [
        (changed(63..64, 99), "newer release"),
        (changed(68..72, 1), "other program"),
        (changed(16_384..60_000, 0xab), "damaged"),
        (b"shopping list, and a long one".repeat(40), "damaged"),
    ] {
        let path = scratch.write("other.db", &bytes);
        let message = Store::open(&path).err().unwrap().to_string();
        assert!(message.contains(words) && message.contains("other.db"), "{message}");
        assert_eq!(fs::read(&path).unwrap(), bytes);
    }
}

#[test]
fn a_full_disk_and_a_read_only_library_say_so() {
    let (_scratch, path) = stored(format::NEWEST_VERSION);
    let store = Store::open(&path).unwrap();
    let folder = Folder { path: "x".repeat(1 << 20).into(), target: "x".into(), is_excluded: false };
    for (state, words) in [("PRAGMA max_page_count = 1", "disk is full"), ("PRAGMA query_only = 1", "read-only")] {
        store.execute(state);
        assert!(store.add_folder(&folder).unwrap_err().to_string().contains(words));
        assert_whole(&store);
    }
}

#[test]
fn a_read_only_library_is_read_with_the_changes_in_its_log() {
    let (scratch, path) = stored(format::NEWEST_VERSION);
    let store = Store::open(&path).unwrap();
    correct_tempo(&store, 0, 77.0);
    let [copy, _] = ["", "-wal"].map(|ending| {
        scratch.write(format!("copy.db{ending}"), fs::read(scratch.path(format!("library.db{ending}"))).unwrap())
    });
    let refusal = Err(Cause::Unsettled(std::io::ErrorKind::ReadOnlyFilesystem.into()));
    assert_eq!(listed_bpm(&Store::from_connection(&copy, refusal, Journal::WriteAhead).unwrap(), 0), Some(77.0));
    assert!(fs::read(copy).unwrap() == fs::read(path).unwrap() && journal::lies_beside(&scratch.path("copy.db")));
}

#[test]
fn a_library_on_a_network_drive_keeps_no_log_and_gets_one_back_at_home() {
    let (scratch, path) = stored(1);
    let store = Store::from_connection(&path, connect(&path), Journal::Rollback).unwrap();
    store.reopen().unwrap().retry(None).unwrap();
    assert_whole(&store);
    let is_other = |entry: &fs::DirEntry| entry.file_name() != "library-backups";
    assert_eq!(scratch.path("").read_dir().unwrap().flatten().filter(is_other).count(), 1);
    drop(store);
    assert_eq!(Store::open(&path).unwrap().connection.with(connection::journal_of).unwrap(), Journal::WriteAhead);
}
