mod changes;
mod network;

use super::*;
use crate::audio::Clip;
use crate::dsp::SAMPLE_RATE_HZ;
use crate::testing::{Folder, drums, noise, signal, tone};

const ROCK: &str = "k.h.s.h.k.k.s.h.";

fn tempi(samples: Vec<f32>) -> Vec<f32> {
    signal(samples).shared::<Readings>().tempi_bpm().to_vec()
}

fn grid_of(samples: &[f32], wanted: Wanted) -> Grid {
    let folder = Folder::new();
    let clip = Clip::new(folder.write_wav("a.wav", samples), 0.0..samples.len() as f64 / f64::from(SAMPLE_RATE_HZ));
    Grid::find(&clip, wanted, &|| true).unwrap().unwrap()
}

/// In 4/4, at this tempo or corrected to it.
fn grid(samples: &[f32], bpm: f32) -> Grid {
    let [measured, given] = [120.0, bpm].map(|bpm| Pulse::certain(Some(bpm), Some(Metre::FOUR_FOUR), None));
    grid_of(samples, Wanted { measured, given })
}

/// Whole bars at each tempo in turn, and the times of their beats.
fn bars_at(tempi_bpm: impl Iterator<Item = f32>) -> (Vec<f32>, Vec<f64>) {
    let (mut samples, mut times_s) = (Vec::new(), Vec::new());
    for bpm in tempi_bpm {
        let start_s = samples.len() as f64 / f64::from(SAMPLE_RATE_HZ);
        times_s.extend((0..4).map(|beat| start_s + f64::from(beat) * 60.0 / f64::from(bpm)));
        samples.extend(drums(ROCK, bpm, 240.0 / bpm));
    }
    (samples, times_s)
}

#[track_caller]
fn assert_on(grid: &Grid, times_s: &[f64]) {
    let is_found = |time_s: &&f64| grid.beats.iter().any(|beat| (beat.time_s - **time_s).abs() < 0.02);
    let found = times_s.iter().filter(is_found).count();
    assert!(
        found + 2 >= times_s.len() && grid.beats.len() <= found + 2,
        "{found} of {}, among {}",
        times_s.len(),
        grid.beats.len()
    );
}

#[test]
fn a_steady_tempo_is_found_to_a_tenth_with_its_half_on_offer() {
    for bpm in [96.3, 120.0, 137.7] {
        let found = tempi(drums("k.h.s.h.", bpm, 30.0));
        assert!((found[0] - bpm).abs() < 0.11, "{found:?} for {bpm}");
        assert!(found.iter().any(|other| (other - bpm / 2.0).abs() < 0.2), "{found:?} for {bpm}");
    }
}

#[test]
fn noise_a_drone_and_random_onsets_have_no_tempo() {
    let mut random = fastrand::Rng::with_seed(3);
    let onsets = (0..150).flat_map(|_| drums("s...", 30.0, 0.05 + random.f32().powi(2))).collect();
    for samples in [noise(1, 8.0), noise(2, 60.0), tone(110.0, 20.0), tone(220.0, 20.0), onsets] {
        assert_eq!(tempi(samples), [0.0; 0]);
    }
}

#[test]
fn beats_follow_a_tempo_that_drifts_or_jumps() {
    let speeding_up = bars_at((0..30u8).map(|bar| 100.0 + 1.3 * f32::from(bar)));
    let jumping = bars_at((0..40).map(|bar| if bar < 25 { 120.0 } else { 92.0 }));
    for (samples, times_s) in [speeding_up, jumping] {
        assert_on(&grid(&samples, 120.0), &times_s);
    }
}

#[test]
fn a_long_track_has_each_beat_once_across_its_windows_and_none_in_a_gap() {
    let (samples, times_s) = bars_at(std::iter::repeat_n(123.0, 180));
    assert_on(&grid(&samples, 123.0), &times_s);
    let song = drums(ROCK, 120.0, 20.0);
    let gapped = grid(&[song.clone(), vec![0.0; song.len()], song].concat(), 120.0);
    assert!(gapped.beats.len() > 70 && gapped.beats.iter().all(|beat| !(22.0..37.0).contains(&beat.time_s)));
}

#[test]
fn the_grid_follows_a_halved_or_doubled_tempo_and_a_moved_downbeat() {
    let samples = drums(ROCK, 120.0, 20.0);
    assert_eq!(
        [60.0, 80.0, 105.0, 120.0, 180.0, 240.0].map(|bpm| (grid(&samples, bpm).beats.len() + 2) / 5),
        [4, 5, 7, 8, 12, 16]
    );
    for time_s in [8.0, 8.5, 8.75, 9.5] {
        let moved = grid(&samples, 120.0).with_downbeat_at(time_s);
        let downbeats = moved.beats.iter().filter(|beat| beat.position == 1);
        assert!(downbeats.clone().count() >= 9);
        assert!(downbeats.map(|beat| (beat.time_s - time_s) / 2.0).all(|bars| (bars - bars.round()).abs() < 0.02));
    }
}

#[test]
fn the_bar_pattern_shows_where_each_register_strikes() {
    let cells = grid(&drums(ROCK, 120.0, 20.0), 120.0).with_downbeat_at(8.0).bar.cells(16);
    let mut steps: Vec<usize> = (0..16).collect();
    steps.sort_by(|&a, &b| cells[b][0].total_cmp(&cells[a][0]));
    assert!(steps[..3].iter().all(|&step| ROCK.as_bytes()[step] == b'k'), "{cells:?}");
    assert!(
        cells.iter().skip(1).step_by(2).flatten().all(|&strength| strength < 0.2) && cells[2][2] > cells[2][0],
        "{cells:?}"
    );
}

#[test]
fn a_tag_chooses_among_the_tempi_on_offer_and_no_others() {
    let measured = Pulse::certain(Some(87.1), Some(Metre::SIX_EIGHT), Some(2.0));
    let listed = |tag_bpm| Wanted::by_tag(measured, &[87.1, 174.2, 261.3], tag_bpm).pulse();
    assert_eq!([None, Some(87), Some(120)].map(listed), [measured; 3]);
    assert_eq!(listed(Some(172)), Pulse::certain(Some(174.2), Some(Metre::SIX_EIGHT), None));
    assert_eq!(listed(Some(260)), Pulse::certain(Some(261.3), Some(Metre::THREE_FOUR), None));
}

#[test]
fn what_is_in_doubt_is_not_stated_until_the_user_says_it() {
    let confidence = Confidence { beats: 0.4, metre: 0.2, swing: 0.2 };
    let unsure = Pulse { confidence, ..Pulse::certain(Some(92.0), Some(Metre::THREE_FOUR), Some(1.8)) };
    assert_eq!((unsure.stated().metre, unsure.stated().swing, unsure.swings()), (None, None, None));
    assert_eq!(
        [unsure.bpm_in_figures(), unsure.in_words()].map(Option::unwrap),
        ["92?", "92 BPM · unsure of the beat"]
    );
    let corrected = Pulse::certain(Some(92.0), Some(Metre::THREE_FOUR), None).or(unsure);
    assert_eq!([corrected.bpm_in_figures(), corrected.in_words()].map(Option::unwrap), ["92", "92 BPM · 3/4"]);
}

#[test]
fn a_quick_waltz_is_counted_in_its_beats_and_a_jig_in_its_threes() {
    let heard = |samples| signal(samples).shared::<Readings>().pulse().in_words();
    assert_eq!(heard(drums("k...s...s...", 180.0, 30.0)).unwrap(), "180 BPM · 3/4");
    assert_eq!(heard(drums("k.h.h.s.h.h.", 165.0, 30.0)).unwrap(), "110 BPM · 6/8");
}
