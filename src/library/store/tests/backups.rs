use super::*;
use crate::testing::{index, song};

#[test]
fn a_backup_is_whole_and_replaces_only_an_earlier_one() {
    let (scratch, path) = stored(1);
    let (store, backup) = (Store::open(&path).unwrap(), scratch.path("it's a copy.db"));
    (0..2).for_each(|_| store.back_up(&backup).unwrap());
    assert_whole(&Store::open(&backup).unwrap());
    let song = scratch.write("song.mp3", "music");
    for (target, words) in [(&song, "something else"), (&path, "library itself"), (&scratch.path("no/such"), "no/such")]
    {
        assert!(store.back_up(target).unwrap_err().to_string().contains(words));
    }
    assert_eq!(fs::read(song).unwrap(), b"music");
}

/// One track, whose tempo is corrected to 61.
fn corrected() -> (Scratch, Store) {
    let scratch = Scratch::new();
    scratch.write_wav("music/a.wav", &song(1, "k.h.s.h.", 120.0, 6.0));
    let store = scratch.store();
    index(&store);
    correct_tempo(&store, 0, 61.0);
    (scratch, store)
}

fn tempi_at(path: &Path) -> Vec<f32> {
    tempi_bpm(&Store::open(path).unwrap())
}

#[test]
fn a_backup_replaces_no_working_library_and_no_good_backup_with_an_empty_one() {
    let (scratch, store) = corrected();
    let (backup, library) = (scratch.path("backup.db"), scratch.path("library.db"));
    store.back_up(&backup).unwrap();
    let refusal = |from: &Store, to: &Path| from.back_up(to).unwrap_err().to_string();
    let empty = Store::open(&scratch.path("empty.db")).unwrap();
    assert!(refusal(&empty, &backup).contains("has tracks") && refusal(&empty, &library).contains("in use"));
    empty.add_folder(&Folder::new(&scratch.path("music"), false).unwrap()).unwrap();
    index(&empty);
    drop(store);
    assert!(refusal(&empty, &backup).contains("has corrections") && refusal(&empty, &library).contains("in use"));
    assert_eq!([tempi_at(&backup), tempi_at(&library)], [[61.0]; 2]);
}

#[test]
fn after_a_crash_a_library_takes_up_its_own_log_and_a_backup_in_its_place_does_not() {
    let (scratch, store) = corrected();
    store.back_up(&scratch.path("backup.db")).unwrap();
    store.checkpoint();
    let plain_copy = fs::read(scratch.path("library.db")).unwrap();
    correct_tempo(&store, 0, 62.0);
    store.execute("PRAGMA wal_checkpoint(TRUNCATE)");
    correct_tempo(&store, 0, 63.0);
    let read = |name: &str| fs::read(scratch.path(name)).unwrap();
    for (name, bytes, bpm) in [
        ("own", read("library.db"), vec![63.0]),
        ("backup", read("backup.db"), vec![61.0]),
        ("plain", plain_copy, vec![61.0]),
        ("older", fs::read(fixture("library-2.db")).unwrap(), vec![127.0, 60.0]),
    ] {
        for ending in ["wal", "shm"] {
            scratch.write(format!("{name}/library.db-{ending}"), read(&format!("library.db-{ending}")));
        }
        assert_eq!(tempi_at(&scratch.write(format!("{name}/library.db"), bytes)), bpm, "{name}");
    }
}

#[test]
fn a_restore_keeps_what_it_replaces_and_stops_those_who_still_have_that_open() {
    let (scratch, store) = corrected();
    let (backup, library) = (scratch.path("backup.db"), scratch.path("library.db"));
    store.back_up(&backup).unwrap();
    let written = fs::read(&backup).unwrap();
    correct_tempo(&store, 0, 62.0);
    for unfit in
        [scratch.write("notes.db", "notes"), scratch.write("half.db", &written[..written.len() / 2]), library.clone()]
    {
        let message = restore(&library, &unfit).unwrap_err().to_string();
        assert!(message.contains(unfit.to_str().unwrap()) && tempi_bpm(&store) == [62.0], "{message}");
    }
    let replaced = restore(&library, &backup).unwrap().unwrap();
    assert_eq!([tempi_at(&library), tempi_at(&replaced)], [[61.0], [62.0]]);
    assert!(store.retry(None).is_err() && fs::read(&backup).unwrap() == written);

    drop(store);
    fs::write(&library, "ruined".repeat(999)).unwrap();
    restore(&library, &backup).unwrap();
    assert_eq!(tempi_at(&library), [61.0]);
}

#[test]
fn a_dated_copy_restores_the_work_and_costs_no_analysis_and_the_oldest_make_way() {
    let (scratch, store) = corrected();
    let library = scratch.path("library.db");
    (1..=9).for_each(|day| _ = scratch.write(format!("library-backups/work-2001-01-0{day}T120000Z.db"), ""));
    store.keep_dated_copy().unwrap();
    let mut copies: Vec<PathBuf> = dated_copies(&library).into_iter().map(|copy| copy.path).collect();
    copies.sort();
    assert!(copies.len() == 7 && copies[0].ends_with("work-2001-01-04T120000Z.db"), "{copies:?}");

    correct_tempo(&store, 0, 62.0);
    scratch.write_wav("music/later.wav", &song(2, "k.h.s.h.", 120.0, 6.0));
    store.want_passages(true).unwrap();
    index(&store);
    restore(&library, &copies[6]).unwrap();
    let store = Store::open(&library).unwrap();
    assert_eq!((tempi_bpm(&store), index(&store).total), (vec![61.0, 120.0], 0));
    assert_eq!((store.groove_list().unwrap().len(), store.wants_passages().unwrap()), (2, Some(true)));
}

#[test]
fn a_migration_leaves_a_copy_of_the_work_in_the_old_format() {
    for version in 1..format::NEWEST_VERSION {
        let (_scratch, path) = stored(version);
        (0..2).for_each(|_| assert_whole(&Store::open(&path).unwrap()));
        let [copy] = &dated_copies(&path)[..] else { panic!("there is not one copy") };
        assert_eq!(copy.occasion, Occasion::BeforeMigration);
        assert_eq!(format::version(&connect(&copy.path).unwrap()).unwrap(), version);
        correct_tempo(&Store::open(&path).unwrap(), 1, 99.0);
        restore(&path, &copy.path).unwrap();
        assert_whole(&Store::open(&path).unwrap());
    }
}
