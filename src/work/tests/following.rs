use super::*;
use crate::testing::{mixed, noise};

/// "a" has a section, a tempo, a downbeat, a label and a place in a playlist.
fn worked() -> Library {
    let library = Library::of(&[("a", tune(1)), ("b", tune(2))]);
    library.apply(library.marking("a", section(4.0, 8.0)));
    library.apply(library.correcting("a", Correction::Level { bpm: Some(60.0), downbeat_s: Some(2.0) }));
    library.apply(library.listing("Evening", &["b", "a"]));
    library.apply(library.labelling("Tango", Verdict::Give, &["a"]));
    library
}

/// Quieter, with some noise, and so much later.
fn encoded(samples: &[f32], shift_s: f64) -> Vec<f32> {
    let shifted =
        [&vec![0.0; (22_050.0 * shift_s.max(0.0)) as usize], &samples[(22_050.0 * (-shift_s).max(0.0)) as usize..]]
            .concat();
    mixed(&shifted.iter().map(|sample| 0.6 * sample).collect::<Vec<_>>(), &noise(7, 60.0), 0.001)
}

#[track_caller]
fn assert_has_the_work(library: &Library, title: &str, shift_s: f64) {
    let Own { corrections, annotations, .. } = library.own(title);
    assert_eq!(library.labels(title), ["Tango"]);
    let span_s = &annotations.sections[0].span_s;
    let found_s = [corrections.downbeat_s.unwrap(), span_s.start, span_s.end];
    assert!(
        found_s.iter().zip([2.0, 4.0, 8.0]).all(|(found_s, time_s)| (found_s - time_s - shift_s).abs() < 0.005),
        "{found_s:?}"
    );
    assert_eq!(
        (corrections.pulse.bpm, library.listed(), library.lost().len()),
        (Some(60.0), vec!["b".into(), title.to_owned()], 0)
    );
}

#[test]
fn work_follows_one_new_encoding_after_another_in_place_or_elsewhere() {
    let library = worked();
    for (old, new, shift_s) in [("a", "a", 0.0), ("a", "a", 0.75), ("a", "renamed", -0.5), ("renamed", "again", 0.026)]
    {
        library.remove(old);
        library.scratch.write_wav(format!("music/{new}.wav"), &encoded(&tune(1), shift_s));
        assert_eq!(index(&library.store).followed.len(), 1, "{new} at {shift_s}");
        assert_has_the_work(&library, new, shift_s);
    }
}

#[test]
fn work_waits_for_an_encoding_that_comes_later_and_returns_with_the_first() {
    let library = worked();
    library.remove("a");
    index(&library.store);
    library.store.forget_offline().unwrap();
    library.scratch.write_wav("music/new.wav", &encoded(&tune(1), 1.0));
    index(&library.store);
    assert_has_the_work(&library, "new", 1.0);

    library.apply(library.marking("new", section(11.0, 13.0)));
    library.remove("new");
    library.scratch.write_wav("music/a.wav", &tune(1));
    index(&library.store);
    assert_has_the_work(&library, "a", 0.0);
    assert_eq!(library.own("a").annotations.sections[1].span_s, 10.0..12.0);
}

#[test]
fn work_follows_a_track_whose_index_in_its_cue_sheet_moves() {
    let library = Library::of(&[("album", [tune(1), tune(2)].concat())]);
    let divide_at = |time: &str| {
        let sheet = format!(
            "FILE \"album.wav\" WAVE\nTRACK 01 AUDIO\nTITLE One\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nTITLE Two\nINDEX 01 {time}\n"
        );
        library.scratch.write("music/album.cue", sheet);
        index(&library.store);
    };
    divide_at("00:24:00");
    ["One", "Two"].iter().for_each(|title| _ = library.apply(library.marking(title, section(4.0, 8.0))));
    divide_at("00:24:3");
    let starts_s = ["One", "Two"].map(|title| library.own(title).annotations.sections[0].span_s.start);
    assert_eq!(starts_s, [4.0, 3.96]);
}

#[test]
fn other_music_under_the_same_name_gets_nothing_until_the_user_gives_it() {
    let library = worked();
    library.scratch.write_wav("music/a.wav", &tune(3));
    assert!(index(&library.store).followed.is_empty());
    assert_eq!((library.own("a"), library.listed()), (Own::default(), vec!["b".into()]));
    let [lost] = &library.lost()[..] else { panic!("the work is not listed") };
    assert_eq!(
        (&*lost.name(), &*lost.in_words()),
        ("a.wav", "60 BPM, a downbeat, 1 section, labelled Tango, a place in \"Evening\"")
    );
    assert_eq!(lost.sheet().annotations.sections[0].span_s, 4.0..8.0);

    let discarded = library.apply(Edit::Discard(vec![lost.original]));
    assert!(library.lost().is_empty() && library.work().playlists()[0].entries.len() == 1);
    library.apply(Edit::Revert(discarded));
    library.apply(Edit::Give { lost: lost.original, to: library.track("a").into() });
    assert_has_the_work(&library, "a", 0.0);
}
