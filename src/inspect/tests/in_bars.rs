//! Rendered music whose beats, offsets and rubato are known.

use super::*;
use crate::analysis::{Beat, Grid, Metre, Pulse};
use crate::dsp::{SAMPLE_RATE_HZ, kernels};

pub fn structure(folder: &Folder, name: &str, samples: &[f32], beats_s: &[f64]) -> Structure {
    let beats = (0u8..).zip(beats_s).map(|(beat, &time_s)| Beat::certain(time_s, beat % 4 + 1)).collect();
    let pulse = Pulse::certain(Some(110.0), Some(Metre::FOUR_FOUR), Some(1.0));
    let grid = Grid { pulse, beats, ..Grid::default() };
    Structure::read(name, &clip(folder, name, samples), &|_| true).unwrap().unwrap().with_grid(grid.into())
}

fn strike(samples: &mut [f32], time_s: f64, sound: &[f32]) {
    kernels::add_scaled(&mut samples[(time_s * f64::from(SAMPLE_RATE_HZ)) as usize..], sound, 0.6);
}

/// 65 beats, whose length swells and shrinks by a quarter over so many of them.
pub fn rubato(beat_s: f64, period: f64) -> Vec<f64> {
    let length_s = |beat: u8| beat_s * (1.0 + 0.25 * (std::f64::consts::TAU * f64::from(beat) / period).sin());
    (0..=64).map(|beat| 0.3 + (0..beat).map(length_s).sum::<f64>()).collect()
}

/// A note on each beat, in semitones.
pub fn play(folder: &Folder, name: &str, beats_s: &[f64], notes: impl Iterator<Item = u8>) -> Structure {
    let mut samples = vec![0.0; ((beats_s[beats_s.len() - 1] + 0.3) * f64::from(SAMPLE_RATE_HZ)) as usize];
    for (semitone, &[start_s, end_s]) in notes.zip(beats_s.array_windows()) {
        strike(&mut samples, start_s, &tone(330.0 * (f32::from(semitone) / 12.0).exp2(), (end_s - start_s) as f32));
    }
    structure(folder, name, &samples, beats_s)
}

/// A tune of 32 notes, and then the same again so many semitones higher.
pub fn perform(folder: &Folder, name: &str, beats_s: &[f64], [first, second]: [u8; 2]) -> Structure {
    let note = |beat: u64| fastrand::Rng::with_seed(beat % 32).u8(..20) + if beat < 32 { first } else { second };
    play(folder, name, beats_s, (0..).map(note))
}

fn drawn(view: View, along: &Along, division: Division) -> Figure {
    view.of_track(along, &mut Given::new(Settings { division, ..Settings::default() }, 0, &mut Details::default()))
        .unwrap()
}

fn whole(track: &Structure, measure: Measure) -> Along<'_> {
    Along { track, measure, places: track.whole_in(measure) }
}

#[test]
fn timing_finds_known_offsets_to_within_5_ms_and_the_bar_pattern_finds_the_odd_bar() {
    const LATE_MS: [f64; 8] = [0.0, 22.0, -12.0, 8.0, 4.0, 30.0, 15.0, -20.0];
    let (folder, mut samples) = (Folder::new(), vec![0.0; 28 * 22_050]);
    let due_s = |eighth: usize| 0.5 + eighth as f64 * 30.0 / 110.0;
    let played_s = |eighth: usize| due_s(eighth) + LATE_MS[eighth % 8] / 1e3;
    for eighth in (0..=96).filter(|&eighth| eighth != 35) {
        strike(&mut samples, played_s(eighth), &drums(["k", "h", "s", "h"][eighth % 4], 60.0, 0.2));
    }
    // A beat tracker follows the strokes, and not the grid from which they stray.
    let track = structure(&folder, "a.wav", &samples, &(0..=96).step_by(2).map(played_s).collect::<Vec<_>>());
    let (onsets, along) = (FineOnsets::read(&track.clip, &|_| true).unwrap().unwrap(), whole(&track, Measure::Seconds));
    let points = drawn(View::Timing, &along, Division::Straight).points;
    let is_right = |(point, late_ms): (&Point, f64)| (point.at[1] - late_ms).abs() < 5.0 && point.spread.unwrap() < 3.0;
    assert!(points.len() == 8 && points.iter().zip(LATE_MS).all(is_right), "{points:?}");

    let pattern = along.bar_pattern(&onsets).unwrap();
    let stroke = |bar: f64| {
        (0..10).map(|step| pattern.value_at([2.45 + 0.015 * f64::from(step), bar]).unwrap()).fold(0.0, f32::max)
    };
    assert!(stroke(5.0) < 0.3 * stroke(4.0).min(stroke(6.0)));
}

#[test]
fn counted_in_beats_a_transposed_repeat_in_rubato_is_a_straight_stripe() {
    let (folder, beats_s) = (Folder::new(), rubato(0.5, 21.0));
    let track = perform(&folder, "a.wav", &beats_s, [0, 3]);
    let stripe = |transposes: bool, lag: f64| -> f32 {
        let settings = Settings {
            measure: Measure::Beats,
            features: Features::Harmony,
            enhances_paths: true,
            transposes,
            ..Settings::default()
        };
        let figure = matrix([&track; 2], settings, track.whole_in(Measure::Beats), track.whole_in(Measure::Beats));
        (9..24).map(|beat| figure.value_at([f64::from(beat) + 0.5, f64::from(beat) + 0.5 + lag]).unwrap()).sum()
    };
    assert!(stripe(true, 32.0) < 0.4 * stripe(true, 29.0).min(stripe(false, 32.0)));

    let curve = whole(&track, Measure::Bars).tempo_curve().unwrap();
    let is_its_tempo =
        |(point, [from_s, to_s]): (&[f64; 2], &[f64; 2])| (point[1] - 60.0 / (to_s - from_s)).abs() < 0.01;
    assert!(
        curve.lines[1].points.len() == 64
            && curve.lines[1].points.iter().zip(beats_s.array_windows()).all(is_its_tempo)
    );
}

#[test]
fn each_passage_has_its_own_swing_and_is_timed_against_the_grid_that_is_asked_for() {
    const RATIOS: [f64; 3] = [1.3, 1.6, 2.0];
    let (folder, mut samples) = (Folder::new(), vec![0.0; 26 * 22_050]);
    let beats_s: Vec<f64> = (0..=48).map(|beat| 0.5 + 0.5 * f64::from(beat)).collect();
    for (beat, &time_s) in beats_s[..48].iter().enumerate() {
        let ratio = RATIOS[beat / 16];
        strike(&mut samples, time_s, &drums("s", 60.0, 0.2));
        strike(&mut samples, time_s + 0.5 * ratio / (1.0 + ratio), &drums("s", 60.0, 0.15));
    }
    let track = structure(&folder, "a.wav", &samples, &beats_s);
    for (start_s, ratio) in [0.5, 8.5, 16.5].into_iter().zip(RATIOS) {
        let along = Along { track: &track, measure: Measure::Seconds, places: start_s..start_s + 7.9 };
        let share = ratio / (1.0 + ratio);
        for (division, due) in [(Division::Straight, 0.5), (Division::Triplet, 2.0 / 3.0), (Division::Mean, share)] {
            let figure = drawn(View::Timing, &along, division);
            let swing: f64 = figure.parameter(Figure::SWING).unwrap().parse().unwrap();
            let is_right = |point: &Point| (point.at[1] - 500.0 * (share - due)).abs() < 4.0;
            assert!((swing - ratio).abs() < 0.06 && figure.points.len() == 8, "{ratio}: {swing}, {:?}", figure.points);
            assert!(figure.points.iter().skip(1).step_by(2).all(is_right), "{ratio} {division:?}: {:?}", figure.points);
        }
    }
    let rows = drawn(View::Onsets, &whole(&track, Measure::Seconds), Division::Triplet).table.unwrap().rows;
    let [time_s, bar, beat, late_ms] = [0, 1, 2, 3].map(|column| rows[11][column].parse::<f64>().unwrap());
    assert_eq!((rows.len(), bar, beat), (96, 2.0, 2.667));
    assert!((time_s - 3.283).abs() < 0.008 && (late_ms + 51.0).abs() < 4.0, "{:?}", rows[11]);
}

#[test]
fn a_tap_snaps_to_the_onset_that_is_near_and_stays_where_there_is_none() {
    let folder = Folder::new();
    let clip = clip(&folder, "a.wav", &drums("s...", 60.0, 5.0));
    for (tap_s, meant_s) in [(1.07, 1.0), (2.94, 3.0), (3.6, 3.6)] {
        assert!((FineOnsets::snap(&clip, tap_s).unwrap() - meant_s).abs() < 0.008, "{tap_s}");
    }
}

#[test]
fn a_tone_shows_at_its_frequency_and_its_pitch_class() {
    let folder = Folder::new();
    let track = structure(&folder, "a.wav", &tone(880.0, 6.0), &[]);
    let (along, details) = (whole(&track, Measure::Bars), &mut Details::default());
    let strongest = |figure: Figure| {
        let column = figure.image.unwrap().values.column(10).to_vec();
        figure.y.read(figure.y.cell_centre(crate::dsp::stats::argmax(&column), column.len()))
    };
    assert_eq!(strongest(along.chromagram(50, details).unwrap()), "A");
    let hz: f32 = strongest(along.spectrogram(50, details).unwrap()).trim_end_matches(" Hz").parse().unwrap();
    assert!((hz - 880.0).abs() < 30.0 && along.tempo_curve().is_none());
}
