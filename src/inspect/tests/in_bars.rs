//! Rendered music whose beats, offsets and rubato are known.

use super::*;
use crate::analysis::{Beat, Grid, Metre, Pulse};
use crate::dsp::{SAMPLE_RATE_HZ, kernels};

fn structure(folder: &Folder, name: &str, samples: &[f32], beats_s: &[f64]) -> Structure {
    let beats = (0u8..).zip(beats_s).map(|(beat, &time_s)| Beat::certain(time_s, beat % 4 + 1)).collect();
    let pulse = Pulse::certain(Some(110.0), Some(Metre::FOUR_FOUR), Some(1.0));
    let grid = Grid { pulse, beats, ..Grid::default() };
    Structure::read(name, &clip(folder, name, samples), &|_| true).unwrap().unwrap().with_grid(grid.into())
}

fn strike(samples: &mut [f32], time_s: f64, sound: &[f32]) {
    kernels::add_scaled(&mut samples[(time_s * f64::from(SAMPLE_RATE_HZ)) as usize..], sound, 0.6);
}

/// 65 beats, whose length swells and shrinks by a quarter over so many of them.
fn rubato(beat_s: f64, period: f64) -> Vec<f64> {
    let length_s = |beat: u8| beat_s * (1.0 + 0.25 * (std::f64::consts::TAU * f64::from(beat) / period).sin());
    (0..=64).map(|beat| 0.3 + (0..beat).map(length_s).sum::<f64>()).collect()
}

/// A tune of 32 notes, and then the same again so many semitones higher.
fn perform(folder: &Folder, name: &str, beats_s: &[f64], [first, second]: [u8; 2]) -> Structure {
    let mut samples = vec![0.0; ((beats_s[64] + 0.3) * f64::from(SAMPLE_RATE_HZ)) as usize];
    for (beat, &[start_s, end_s]) in (0..).zip(beats_s.array_windows()) {
        let semitone = fastrand::Rng::with_seed(beat % 32).u8(..20) + if beat < 32 { first } else { second };
        strike(&mut samples, start_s, &tone(330.0 * (f32::from(semitone) / 12.0).exp2(), (end_s - start_s) as f32));
    }
    structure(folder, name, &samples, beats_s)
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
    let points = along.timing(&onsets).unwrap().points;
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
fn two_performances_with_different_rubato_and_key_are_aligned_note_for_note() {
    let (folder, beats_s) = (Folder::new(), [rubato(0.5, 21.0), rubato(0.6, -13.0)]);
    let tracks = [perform(&folder, "a.wav", &beats_s[0], [0, 5]), perform(&folder, "b.wav", &beats_s[1], [2, 7])];
    let alignment = Alignment::new(tracks.each_ref());
    for (side, beat) in (0..2).flat_map(|side| (1..64).map(move |beat| (side, beat))) {
        let error_s = alignment.across_s(side, beats_s[side][beat]) - beats_s[1 - side][beat];
        assert!(error_s.abs() < 0.15, "{error_s} s at beat {beat}");
    }
    let tempi = &alignment.tempo_figure(tracks.each_ref(), Scale::clock(tracks[0].whole())).lines[0].points;
    assert!((tempi.iter().map(|point| point[1]).sum::<f64>() / tempi.len() as f64 - 85.0).abs() < 5.0);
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
