//! Alignment, and what is drawn from it.

use super::in_bars::{perform, play, rubato, structure};
use super::*;

#[test]
fn two_performances_with_different_rubato_and_key_are_aligned_note_for_note() {
    let (folder, beats_s) = (Folder::new(), [rubato(0.5, 21.0), rubato(0.6, -13.0)]);
    let tracks = [perform(&folder, "a.wav", &beats_s[0], [0, 5]), perform(&folder, "b.wav", &beats_s[1], [2, 7])];
    let alignment = Alignment::new(tracks.each_ref()).unwrap();
    for (side, beat) in (0..2).flat_map(|side| (1..64).map(move |beat| (side, beat))) {
        let error_s = alignment.across_s(side, beats_s[side][beat]).unwrap() - beats_s[1 - side][beat];
        assert!(error_s.abs() < 0.15, "{error_s} s at beat {beat}");
    }
    let tempi = &alignment.tempo_figure(tracks.each_ref(), Scale::clock(tracks[0].whole())).lines[0].points;
    let tempi: Vec<f64> = tempi.iter().map(|point| point[1]).filter(|percent| !percent.is_nan()).collect();
    assert!(tempi.len() > 120 && (tempi.iter().sum::<f64>() / tempi.len() as f64 - 85.0).abs() < 5.0);
}

/// Each letter is a tune of 32 beats.
fn form(folder: &Folder, letters: &str, beat_s: f64) -> Structure {
    let notes = letters.bytes().flat_map(|letter| {
        let mut random = fastrand::Rng::with_seed(letter.into());
        (0..32).map(move |_| random.u8(..20))
    });
    let beats_s: Vec<f64> = (0..=32 * letters.len()).map(|beat| 0.3 + beat as f64 * beat_s).collect();
    play(folder, &format!("{letters} {beat_s}.wav"), &beats_s, notes)
}

#[test]
fn a_skipped_repeat_an_added_one_and_an_excerpt_keep_their_tempo_and_their_places() {
    let folder = Folder::new();
    let first = form(&folder, "AABC", 0.5);
    for (letters, [of_b, of_c]) in [("ABC", [Some(1), Some(2)]), ("AABBC", [Some(2), Some(4)]), ("B", [Some(0), None])]
    {
        let other = form(&folder, letters, 0.625);
        let alignment = Alignment::new([&first, &other]).unwrap();
        for (own, tune) in [(2.0, of_b), (3.0, of_c)] {
            let found_s = alignment.across_s(0, 0.3 + 16.0 * (own + 0.5));
            let true_s = tune.map(|tune: u8| 0.3 + 20.0 * (f64::from(tune) + 0.5));
            let is_right = found_s.zip(true_s).map_or(found_s == true_s, |(a_s, b_s)| (a_s - b_s).abs() < 0.1);
            assert!(is_right, "{letters}: {found_s:?} for {true_s:?}");
        }
        let figure = alignment.tempo_figure([&first, &other], Scale::clock(first.whole()));
        assert!(figure.lines[0].pieces().flatten().all(|[_, percent]| (65.0..95.0).contains(percent)), "{letters}");
    }
}

#[test]
fn a_skipped_repeat_is_a_jump_even_where_the_first_strain_returns_just_before_the_repeat() {
    let folder = Folder::new();
    let tracks = ["AABABAC", "ABAC"].map(|letters| form(&folder, letters, 0.35));
    let alignment = Alignment::new(tracks.each_ref()).unwrap();
    let across_s = alignment.across_s(1, 5.0).unwrap();
    assert!([5.0, 16.2].iter().any(|time_s| (across_s - time_s).abs() < 0.1), "{across_s}");
}

#[test]
fn other_music_and_a_drum_loop_are_not_the_same_piece() {
    let folder = Folder::new();
    let drum_loop = structure(&folder, "loop.wav", &drums("k.h.s.h.", 120.0, 40.0), &[]);
    let first = form(&folder, "ABC", 0.5);
    for other in [form(&folder, "XYZ", 0.5), drum_loop] {
        assert!(matches!(Alignment::new([&first, &other]), Err(FigureError::OtherPiece(..))), "{}", other.name);
    }
}

#[test]
fn performances_have_their_tempi_at_the_bars_of_the_first_and_a_gap_where_one_lacks_them() {
    let folder = Folder::new();
    let [first, others @ ..] =
        [("ABC", 0.5), ("ABC", 0.4), ("AB", 0.6)].map(|(letters, beat_s)| form(&folder, letters, beat_s));
    let (along, details) =
        (Along { track: &first, measure: Measure::Seconds, places: first.whole() }, &mut Details::default());
    let figure = View::Performances
        .of_track(&along, &mut Given { others: &others, ..Given::new(Settings::default(), 0, details) });
    let figure = figure.unwrap();
    let at = |bar: f64| figure.lines.iter().map(move |line| line.nearest(bar).unwrap()[1]);
    assert!(at(5.0).zip([120.0, 150.0, 100.0]).all(|(bpm, played)| (bpm - played).abs() < 4.0), "{:?}", figure.lines);
    assert_eq!(at(21.0).map(f64::is_nan).collect::<Vec<_>>(), [false, false, true]);
    let table = String::from_utf8(to_csv(&figure)).unwrap();
    assert!(
        table.contains("performance,bar,start_s,end_s,bpm,loudness_db\nABC 0.5.wav,1,0.300,2.300,120.0,"),
        "{table}"
    );
}
