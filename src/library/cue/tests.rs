use crate::audio::testing::{flac_frame, vorbis_comments};
use crate::library::{ProblemKind, Store};
use crate::testing::{Folder, index, song};

fn tune(seconds: f32) -> Vec<f32> {
    song(seconds as u64, "k.h.s.h.", 120.0, seconds)
}

/// Each track is a title and a start in seconds.
fn sheet(files: &[(&str, &[(&str, u32)])]) -> String {
    let (mut text, mut numbers) = (String::from("REM DATE 1998\nPERFORMER \"The Band\"\n"), 1..);
    for (name, tracks) in files {
        text += &format!("FILE \"{name}\" WAVE\n");
        for ((title, start_s), number) in tracks.iter().zip(&mut numbers) {
            text += &format!("TRACK {number:02} AUDIO\nTITLE \"{title}\"\nINDEX 01 00:{start_s:02}:00\n");
        }
    }
    text
}

const TWO: &[(&str, u32)] = &[("Ebb", 0), ("Flow", 6)];

/// Each track's number, title and length.
fn listed(store: &Store) -> Vec<String> {
    index(store);
    let describe = |track: &crate::library::Track| {
        let number = track.tags.track.map(|number| format!("{number} ")).unwrap_or_default();
        format!("{number}{} {:.0}", track.title(), track.duration_s().unwrap())
    };
    store.catalog().unwrap().tracks().iter().map(describe).collect()
}

fn folder_with(audio: &[(&str, f32)], sheets: &[(&str, String)]) -> Folder {
    let folder = Folder::new();
    audio.iter().for_each(|(name, seconds)| _ = folder.write_wav(format!("music/{name}"), &tune(*seconds)));
    sheets.iter().for_each(|(name, text)| _ = folder.write(format!("music/{name}"), text));
    folder
}

/// Fourteen seconds, with one metadata block.
fn flac_with(kind: u8, block: &[u8]) -> Vec<u8> {
    let samples: Vec<i16> = tune(14.0).iter().map(|sample| (20_000.0 * sample) as i16).collect();
    let info = [&[16, 0, 16, 0, 0, 0, 0, 0, 0, 0][..], &(22_050 << 44 | 15u64 << 36).to_be_bytes(), &[0; 16]].concat();
    let header = (u32::from(0x80 | kind) << 24 | block.len() as u32).to_be_bytes();
    let frames = (0..).zip(samples.chunks(4096)).flat_map(|(number, block)| flac_frame(block, 22_050, 1, number));
    [&b"fLaC\0\0\0\x22"[..], &info, &header, block].concat().into_iter().chain(frames).collect()
}

#[test]
fn a_sheet_inside_a_flac_file_divides_it_unless_it_is_another_file_s() {
    let track = |start_s: u64, number: u8, indices: u8| {
        let index = [&[0; 8][..], &[1, 0, 0, 0]].concat().repeat(indices.into());
        [&(start_s * 22_050).to_be_bytes()[..], &[number], &[0; 26], &[indices], &index].concat()
    };
    let block = [vec![0; 395], vec![3], track(0, 1, 1), track(6, 2, 1), track(14, 170, 0)].concat();
    let comment = |tracks| vorbis_comments(&[&format!("CUESHEET={}", sheet(&[("CDImage.wav", tracks)]))]);
    for (flac, expected) in [
        (flac_with(4, &comment(TWO)), &["1 Ebb 6", "2 Flow 8"][..]),
        (flac_with(5, &block), &["1 Track 1 6", "2 Track 2 8"]),
        (flac_with(4, &comment(&[("Ebb", 0), ("Flow", 14)])), &["a 14"]),
    ] {
        let folder = Folder::new();
        folder.write("music/a.flac", flac);
        assert_eq!(listed(&folder.store()), expected);
    }
}

#[test]
fn a_sheet_finds_its_file_under_another_spelling_or_as_the_only_one() {
    for name in ["Mare\u{301}e.wav", "MARÉE.flac", "Maree.wav"] {
        let folder = folder_with(&[(name, 14.0), ("z.wav", 13.0)], &[("disc.cue", sheet(&[("Marée.wav", TWO)]))]);
        assert_eq!(listed(&folder.store()), ["1 Ebb 6", "2 Flow 8", "z 13"]);
    }
    for (seconds, expected) in [(14.0, &["1 Ebb 6", "2 Flow 8"][..]), (6.0, &["a 6"])] {
        let folder = folder_with(&[("a.wav", seconds)], &[("disc.cue", sheet(&[("CDImage.wav", TWO)]))]);
        assert_eq!(listed(&folder.store()), expected);
    }
    let folder = folder_with(&[], &[("disc.cue", sheet(&[("CDImage.wav", TWO)]))]);
    let store = folder.store();
    index(&store);
    assert_eq!(store.problems().unwrap()[0].fault.kind, ProblemKind::CueSheet);
}

#[test]
fn numbers_run_on_across_files_and_a_side_of_one_track_takes_its_title() {
    let text = sheet(&[("a.wav", TWO), ("b.wav", &[("Neap", 0)]), ("c.wav", &[("Spring", 0), ("Slack", 7)])]);
    let folder = folder_with(&[("a.wav", 14.0), ("b.wav", 7.0), ("c.wav", 13.0)], &[("album.cue", text)]);
    let store = folder.store();
    assert_eq!(listed(&store), ["1 Ebb 6", "2 Flow 8", "3 Neap 7", "4 Spring 7", "5 Slack 6"]);
    let catalog = store.catalog().unwrap();
    let tags = &catalog.find(&folder.path("music/c.wav#1")).unwrap().tags;
    assert_eq!((tags.track, tags.year, tags.album_artist.as_deref()), (Some(4), Some(1998), Some("The Band")));
}

#[test]
fn a_sheet_that_is_left_after_splitting_divides_nothing_and_is_no_problem() {
    for image in ["Ebb.ape", "Ebb.wav", "Flow.ape", "Flow.wav", "Image.wav"] {
        let folder = folder_with(&[("Ebb.wav", 6.0), ("Flow.wav", 13.0)], &[("album.cue", sheet(&[(image, TWO)]))]);
        let store = folder.store();
        assert_eq!((listed(&store), store.problems().unwrap()), (vec!["Ebb 6".into(), "Flow 13".into()], vec![]));
    }
}

#[test]
fn the_sheet_that_names_its_file_exactly_prevails() {
    let sheets = [("a.cue", sheet(&[("a.ape", &[("One", 0), ("Two", 7)])])), ("z.cue", sheet(&[("a.wav", TWO)]))];
    assert_eq!(listed(&folder_with(&[("a.wav", 14.0)], &sheets).store()), ["1 Ebb 6", "2 Flow 8"]);
}

#[test]
fn music_before_the_first_track_is_a_track_or_joins_it_and_silence_is_left_out() {
    for (lead_in, expected) in [
        (tune(7.0), &["0 Before Ebb 7", "1 Ebb 6", "2 Flow 8"][..]),
        (tune(2.0), &["1 Ebb 8", "2 Flow 8"]),
        (vec![0.0; 2 * 22_050], &["1 Ebb 6", "2 Flow 8"]),
    ] {
        let start_s = lead_in.len() as u32 / 22_050;
        let folder = folder_with(&[], &[("a.cue", sheet(&[("a.wav", &[("Ebb", start_s), ("Flow", start_s + 6)])]))]);
        folder.write_wav("music/a.wav", &[lead_in, tune(14.0)].concat());
        assert_eq!(listed(&folder.store()), expected);
    }
}
