use super::*;
use crate::testing::{melody, mixed};

const WALTZ: &str = "k...s...s...";
const FIVE: &str = "k.h.s.h.s.h.k.h.s.h.";
const SEVEN: &str = "k.h.s.h.k.h.s.h.k.h.s.h.s.h.";

/// A band whose chord changes with every bar, and the truth about it.
#[derive(Default)]
struct Take {
    samples: Vec<f32>,
    beats: Vec<Beat>,
}

impl Take {
    fn play(mut self, pattern: &str, bpm: f32, bars: usize) -> Self {
        let beats = pattern.len() as u8 / 4;
        for _ in 0..bars {
            let (start_s, bar_s) =
                (self.samples.len() as f64 / f64::from(SAMPLE_RATE_HZ), f32::from(beats) * 60.0 / bpm);
            let root_hz = [110.0, 87.3, 130.8, 98.0][self.times_s(true).len() % 4];
            let chord = [1.0, 2.0, 2.5, 3.0, 4.0].map(|ratio| tone(ratio * root_hz, bar_s));
            self.samples.extend(chord.iter().fold(drums(pattern, bpm, bar_s), |sum, note| mixed(&sum, note, 0.05)));
            self.beats.extend(
                (0..beats).map(|beat| Beat::certain(start_s + f64::from(beat) * 60.0 / f64::from(bpm), beat + 1)),
            );
        }
        self
    }

    fn then(mut self, samples: Vec<f32>) -> Self {
        self.samples.extend(samples);
        self
    }

    fn times_s(&self, only_downbeats: bool) -> Vec<f64> {
        self.beats.iter().filter(|beat| !only_downbeats || beat.position == 1).map(|beat| beat.time_s).collect()
    }

    fn found(&self) -> Grid {
        let measured = signal(self.samples.clone()).shared::<Readings>().pulse();
        grid_of(&self.samples, Wanted { measured, given: Pulse::default() })
    }
}

fn metres(grid: &Grid) -> Vec<String> {
    grid.stretches().iter().map(|stretch| format!("{} from {:.0}", stretch.metre, stretch.beats[0].time_s)).collect()
}

fn applause(seconds: f32) -> Vec<f32> {
    let (mut random, mut level) = (fastrand::Rng::with_seed(5), 0.0);
    let clap = |grain: f32| {
        level = 0.993 * level + if random.f32() < 0.002 { random.f32() / 2.0 } else { 0.0 };
        level * grain
    };
    noise(4, seconds).into_iter().map(clap).collect()
}

#[test]
fn the_bars_change_their_length_with_the_music() {
    let take =
        Take::default().play(ROCK, 120.0, 12).play(WALTZ, 120.0, 12).play(FIVE, 120.0, 12).play(SEVEN, 120.0, 10);
    let grid = take.found();
    assert_eq!(metres(&grid), ["4/4 from 0", "3/4 from 24", "5/4 from 42", "7/4 from 72"]);
    assert_eq!(grid.main_metre(), "7/4".parse().ok());
}

#[test]
fn one_short_bar_is_counted_and_a_moved_downbeat_keeps_it() {
    let grid = Take::default().play(ROCK, 120.0, 10).play(&ROCK[..8], 120.0, 1).play(ROCK, 120.0, 10).found();
    assert_eq!(metres(&grid), ["4/4 from 0", "2/4 from 20", "4/4 from 21"]);
    let moved = grid.with_downbeat_at(5.0);
    assert_eq!(metres(&moved), ["4/4 from 0", "2/4 from 21", "4/4 from 22"]);
    assert_eq!(moved.beats[..4].iter().map(|beat| beat.position).collect::<Vec<_>>(), [3, 4, 1, 2]);
}

#[test]
fn a_machines_beats_are_even_from_time_zero_and_through_a_break() {
    let take = Take::default().play(ROCK, 123.4, 12).play(&".".repeat(16), 123.4, 6).play(ROCK, 123.4, 12);
    let grid = take.found();
    assert_eq!((grid.pulse.bpm, grid.beats.len()), (Some(123.4), take.beats.len()));
    for (found, played) in grid.beats.iter().zip(&take.beats) {
        assert!((found.time_s - played.time_s).abs() < 0.01 && found.position == played.position, "{found:?}");
    }
    assert!(
        grid.beats[1..].array_windows().all(|[beat, next]| (next.time_s - beat.time_s - 60.0 / 123.4).abs() < 0.0011)
    );
}

#[test]
fn applause_has_no_beats() {
    let take = Take::default().then(applause(10.0)).play(ROCK, 112.0, 10).then(applause(25.0)).play(ROCK, 112.0, 10);
    let (found, played_s) = (take.found().beats, take.times_s(false));
    assert!(played_s.iter().all(|time_s| found.iter().any(|beat| (beat.time_s - time_s).abs() < 0.02)));
    // Where the clapping starts or stops just a beat from the music, that may pass for one more.
    let is_in_music = |beat: &Beat| played_s.iter().any(|time_s| (beat.time_s - time_s).abs() < 60.0 / 112.0 + 0.02);
    assert!(found.iter().all(is_in_music) && found.len() <= played_s.len() + 4, "{found:?}");
}

#[test]
fn a_band_is_sure_and_an_aimless_tune_beside_it_is_not() {
    let mut random = fastrand::Rng::with_seed(2);
    let aimless = (0..70).flat_map(|seed| melody(seed, 0.15 + 0.3 * random.f32())).collect();
    let grid = Take::default().play(ROCK, 120.0, 12).then(aimless).found();
    assert!(grid.beats_in(&(0.0..20.0)).iter().all(Beat::is_sure) && grid.beats_in(&(0.0..20.0)).len() >= 40);
    assert!(!grid.beats_in(&(30.0..60.0)).iter().any(Beat::is_sure));
}
