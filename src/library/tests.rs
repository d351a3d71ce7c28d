use std::fs;

use super::*;
use crate::methods::Method;
use crate::testing::{Folder as Scratch, correct_tempo, fixture, index, listed_bpm, song, tempi_bpm};
use crate::work::{Edit, Work, lost_work};

mod hearing;

fn tune(seed: u64) -> Vec<f32> {
    song(seed, "k.h.s.h.", 120.0, 6.0)
}

fn titles(store: &Store) -> Vec<String> {
    store.catalog().unwrap().tracks().iter().map(|track| track.title().into()).collect()
}

fn online(store: &Store) -> Vec<bool> {
    store.catalog().unwrap().tracks().iter().map(|track| track.is_online).collect()
}

fn indexed(names: &[&str]) -> (Scratch, Store) {
    let scratch = Scratch::new();
    (0..).zip(names).for_each(|(seed, name)| _ = scratch.write_wav(format!("music/{name}"), &tune(seed)));
    let store = scratch.store();
    assert_eq!(index(&store).analysed, names.len());
    (scratch, store)
}

#[test]
fn an_unplugged_drive_keeps_its_analysis_until_the_user_forgets_it() {
    let (scratch, store) = indexed(&["a.wav", "b.WAV"]);
    assert_eq!(index(&store).total, 0);
    fs::rename(scratch.path("music"), scratch.path("away")).unwrap();
    index(&store);
    assert_eq!(online(&store), [false; 2]);
    fs::create_dir(scratch.path("music")).unwrap();
    index(&store);
    assert_eq!(online(&store), [false; 2]);
    fs::rename(scratch.path("away"), scratch.path("music")).unwrap();
    assert_eq!((index(&store).analysed, online(&store)), (0, vec![true; 2]));

    fs::remove_file(scratch.path("music/a.wav")).unwrap();
    index(&store);
    store.forget_offline().unwrap();
    assert_eq!(titles(&store), ["b"]);
}

#[test]
fn a_moved_and_retagged_file_is_recognised_and_keeps_its_corrected_tempo() {
    let (scratch, store) = indexed(&["a.wav"]);
    correct_tempo(&store, 0, 61.5);
    fs::remove_file(scratch.path("music/a.wav")).unwrap();
    scratch.write_tagged("music/album/1.wav", &tune(0), &[(b"INAM", "'; DROP TABLE tracks; --")]);
    assert_eq!(index(&store).analysed, 0);
    assert_eq!(titles(&store), ["'; DROP TABLE tracks; --"]);

    store.execute("UPDATE features SET version = 0; UPDATE tracks SET features_key = 0");
    assert_eq!(index(&store).analysed, 1);
    assert_eq!(listed_bpm(&store, 0), Some(61.5));
}

#[test]
fn forgetting_keeps_a_correction_for_the_audio_s_return_unless_told_to_discard_it() {
    for (discards, bpm) in [(false, 61.0), (true, 120.0)] {
        let (scratch, store) = indexed(&["a.wav", "b.wav", "c.wav"]);
        scratch.write_wav("music/copy of b.wav", &tune(1));
        index(&store);
        (0..2).for_each(|place| correct_tempo(&store, place, 61.0));
        ["a", "b", "c"].iter().for_each(|name| fs::remove_file(scratch.path(format!("music/{name}.wav"))).unwrap());
        index(&store);
        let lost = lost_work(&store, &store.catalog().unwrap(), &Work::read(&store).unwrap()).unwrap();
        assert_eq!(lost.iter().map(|lost| lost.name()).collect::<Vec<_>>(), ["a"]);

        if discards {
            store.apply(Edit::Discard(vec![lost[0].original])).unwrap();
        }
        store.forget_offline().unwrap();
        assert_eq!(titles(&store), ["copy of b"]);
        scratch.write_wav("music/back.wav", &tune(0));
        assert_eq!(index(&store).analysed, 1);
        assert_eq!(tempi_bpm(&store), [bpm, 61.0]);
    }
}

#[test]
fn a_file_that_needed_ffmpeg_is_tried_again_once_it_is_there() {
    let (scratch, store) = indexed(&["a.wav"]);
    scratch.write("music/b.wma", fs::read(fixture("steps.wma")).unwrap());
    index(&store);
    store.execute("UPDATE tracks SET problem = 'WMA needs ffmpeg', problem_kind = 'needs-ffmpeg' WHERE id > 1");
    assert_eq!(index(&store).total, usize::from(crate::audio::has_ffmpeg()));
    assert_eq!(store.problems().unwrap().is_empty(), crate::audio::has_ffmpeg());
}

#[test]
fn a_new_version_or_a_request_extracts_that_feature_alone() {
    let (_scratch, store) = indexed(&["a.wav"]);
    store.execute(
        "UPDATE features SET version = 0 WHERE key = 'ssd'; UPDATE tracks SET features_key = 0;
         CREATE TRIGGER guard BEFORE DELETE ON features WHEN old.key != 'ssd' BEGIN SELECT raise(ABORT, 'kept'); END",
    );
    let recording = store.catalog().unwrap().tracks()[0].recording_id().unwrap();
    let has = |name| store.blob(recording, Method::named(name).unwrap().extractor()).unwrap().is_some();
    assert_eq!(["ssd", "pampalk-2004", "feel"].map(has), [false, false, true]);
    store.request_method(Method::named("pampalk-2004").unwrap()).unwrap();
    index(&store);
    assert_eq!(["ssd", "pampalk-2004", "feel"].map(has), [true; 3]);
}

#[test]
fn clutter_is_passed_over_and_an_excluded_folder_left_out() {
    let (scratch, store) = indexed(&["a.wav", "speech/b.wav"]);
    for name in ["cover.jpg", "rip.log", "._a.mp3", "tones/.nomedia", "tones/x.mp3", "talk/.notmusic", "talk/x.mp3"] {
        scratch.write(format!("music/{name}"), "not music");
    }
    store.add_folder(&Folder::new(&scratch.path("music/speech"), true).unwrap()).unwrap();
    index(&store);
    assert_eq!((titles(&store), store.problems().unwrap().len()), (vec!["a".into()], 0));
    store.forget_offline().unwrap();
    store.remove_folder(&scratch.path("music/speech")).unwrap();
    assert_eq!((index(&store).analysed, titles(&store).len()), (0, 2));
}

#[test]
fn bins_and_old_versions_are_passed_over_but_not_albums_named_like_them() {
    let (scratch, store) = indexed(&["Trash/a.wav", "Recycler/b.wav", "#1/c.wav", ".Trashed/d.wav"]);
    let bins =
        [".Trash-1000/files", ".local/share/Trash/files", "$Recycle.Bin", "#snapshot", "RECYCLER/S-1-5-21", "@Recycle"];
    bins.iter().for_each(|bin| _ = scratch.write(format!("music/drive/{bin}/x.wav"), "not music"));
    index(&store);
    assert_eq!((titles(&store).len(), store.problems().unwrap()), (4, vec![]));
}

#[cfg(unix)]
#[test]
fn a_folder_behind_a_link_comes_back_wherever_its_drive_is_and_keeps_its_exclusions() {
    let scratch = Scratch::new();
    scratch.write_wav("drive/a.wav", &tune(0));
    scratch.write_wav("drive/speech/b.wav", &tune(1));
    let (store, link) = (Store::open(&scratch.path("library.db")).unwrap(), scratch.path("link"));
    std::os::unix::fs::symlink(scratch.path("drive"), &link).unwrap();
    store.add_folder(&Folder::new(&link, false).unwrap()).unwrap();
    store.add_folder(&Folder::new(&scratch.path("drive/speech"), true).unwrap()).unwrap();
    index(&store);
    fs::rename(scratch.path("drive"), scratch.path("elsewhere")).unwrap();
    index(&store);
    assert_eq!(online(&store), [false]);

    fs::remove_file(&link).unwrap();
    std::os::unix::fs::symlink(scratch.path("elsewhere"), &link).unwrap();
    assert_eq!((index(&store).analysed, titles(&store), online(&store)), (0, vec!["a".into()], vec![true]));
    fs::remove_file(&link).unwrap();
    store.remove_folder(&link).unwrap();
    assert!(titles(&store).is_empty());
}

#[cfg(unix)]
#[test]
fn links_nested_folders_pipes_and_odd_names_give_each_track_once() {
    use std::os::unix::ffi::OsStrExt;
    use std::os::unix::fs::symlink;

    let (scratch, store) = indexed(&["inner/a.wav", "-=\"b\",\n.wav"]);
    // Apple's file systems refuse a name that is not UTF-8.
    let name: &[u8] = if cfg!(target_os = "macos") { b"elsewhere/cafe.wav" } else { b"elsewhere/caf\xe9.wav" };
    let not_utf_8 = scratch.write_wav(std::ffi::OsStr::from_bytes(name), &tune(5));
    scratch.write_wav("beside/unwanted.wav", &tune(6));
    for (target, link) in [("", "up"), ("music", "inner/loop"), ("elsewhere", "out"), ("music/inner/a.wav", "same.wav")]
    {
        symlink(scratch.path(target), scratch.path("music").join(link)).unwrap();
    }
    assert!(std::process::Command::new("mkfifo").arg(scratch.path("music/pipe.mp3")).status().unwrap().success());
    for again in ["music/inner", "music/inner/loop"] {
        store.add_folder(&Folder::new(&scratch.path(again), false).unwrap()).unwrap();
    }
    index(&store);
    let catalog = Store::open(&scratch.path("library.db")).unwrap().catalog().unwrap();
    let paths: Vec<_> = catalog.tracks().iter().map(|track| track.path.clone()).collect();
    assert_eq!(paths, [not_utf_8, scratch.path("music/-=\"b\",\n.wav"), scratch.path("music/inner/a.wav")]);
}

#[test]
fn a_bad_file_is_a_problem_until_it_changes_or_is_retried() {
    let (scratch, store) = indexed(&["a.wav"]);
    scratch.write_wav("music/copying.wav", &tune(1)[..1000]);
    scratch.write_wav("music/hush.wav", &[0.0; 150_000]);
    scratch.write(format!("music/{}x.mp3", "d/".repeat(110)), "");
    index(&store);
    let faults = store.problems().unwrap().into_iter().map(|Problem { fault, .. }| (fault.kind, fault.reason));
    let (kinds, reasons): (Vec<_>, Vec<_>) = faults.unzip();
    assert_eq!(kinds, [ProblemKind::TooShort, ProblemKind::PastLimit, ProblemKind::Silent]);
    assert!(
        reasons.iter().zip(["too short", "100 levels", "silent"]).all(|(reason, word)| reason.contains(word)),
        "{reasons:?}"
    );
    assert_eq!((reasons.len(), index(&store).total), (3, 0));
    store.retry(Some(&scratch.path("music/hush.wav"))).unwrap();
    assert_eq!(index(&store).total, 1);
    scratch.write_wav("music/copying.wav", &tune(1));
    index(&store);
    assert_eq!(titles(&store), ["a", "copying"]);
}

#[test]
fn a_cue_sheet_in_any_encoding_divides_its_album() {
    let sheet = "TITLE \"Зимний альбом\"\nFILE \"album.ape\" WAVE\nTRACK 01 AUDIO\nTITLE \"Первая песня\"\nINDEX 01 00:00:00\n\
        TRACK 02 AUDIO\nTITLE \"Вторая песня\"\nINDEX 01 00:06:00\n";
    let utf_16 = format!("\u{feff}{sheet}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let scratch = Scratch::new();
    scratch.write_wav("music/album.wav", &[tune(1), tune(2)].concat());
    let store = scratch.store();
    index(&store);
    for bytes in [sheet.into(), utf_16, encoding_rs::WINDOWS_1251.encode(sheet).0.to_vec()] {
        scratch.write("music/album.cue", bytes);
        index(&store);
        assert_eq!(titles(&store), ["Первая песня", "Вторая песня"]);
    }
    let second = store.catalog().unwrap().find(&scratch.path("music/album.wav#2")).unwrap().clip().unwrap();
    let heard = crate::audio::read_mono(&second).unwrap();
    assert!(heard.len() == tune(2).len() && heard.iter().zip(tune(2)).all(|(a, b)| (a - b).abs() < 1e-3));

    scratch.write("music/album.cue", vec![b' '; 2 << 20]);
    index(&store);
    assert!(store.problems().unwrap()[0].fault.reason.contains("1 MiB"));
    assert_eq!(titles(&store), ["album"]);
}

#[test]
fn watched_folders_show_new_moved_and_removed_files() {
    let (scratch, store) = indexed(&["a.wav"]);
    let (sender, progress) = crossbeam_channel::unbounded();
    let _indexer = BackgroundIndexer::start(store.reopen().unwrap(), move || _ = sender.send(()));
    let wait_for = |wanted: &[&str], states: &[bool]| {
        while titles(&store) != wanted
            || online(&store) != states
            || store.catalog().unwrap().tracks().iter().any(|track| track.recording.is_none())
        {
            progress.recv().unwrap();
        }
    };
    scratch.write_wav("music/new/b.wav", &tune(1));
    wait_for(&["a", "b"], &[true, true]);
    fs::rename(scratch.path("music/new/b.wav"), scratch.path("music/c.wav")).unwrap();
    wait_for(&["a", "c"], &[true, true]);
    fs::remove_file(scratch.path("music/a.wav")).unwrap();
    wait_for(&["a", "c"], &[false, true]);

    scratch.write_wav("new/d.wav", &tune(2));
    fs::rename(scratch.path("music"), scratch.path("old")).unwrap();
    fs::rename(scratch.path("new"), scratch.path("music")).unwrap();
    wait_for(&["a", "c", "d"], &[false, false, true]);
    scratch.write_wav("music/e.wav", &tune(3));
    wait_for(&["a", "c", "d", "e"], &[false, false, true, true]);
    // A folder that only a partial scan has seen is watched too.
    scratch.write_wav("music/later/f.wav", &tune(4));
    wait_for(&["a", "c", "d", "e", "f"], &[false, false, true, true, true]);
    scratch.write_wav("music/later/g.wav", &tune(5));
    wait_for(&["a", "c", "d", "e", "f", "g"], &[false, false, true, true, true, true]);
}
