//! Signals with known answers, and other things that many tests need.

use std::f32::consts::TAU;
use std::path::{Path, PathBuf};

use proptest::test_runner::{Config, RngSeed};

use crate::analysis::Signal;
use crate::dsp::SAMPLE_RATE_HZ;
use crate::library::{self, Control, Progress, Store};
use crate::paths::resolved;
use crate::work::{Correction, Edit, Work};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn sampled(seconds: f32, mut at: impl FnMut(f64) -> f32) -> Vec<f32> {
    (0..(seconds * SAMPLE_RATE_HZ) as usize).map(|n| at(n as f64 / f64::from(SAMPLE_RATE_HZ))).collect()
}

fn sine(hz: f32, time_s: f64) -> f32 {
    (TAU * (f64::from(hz) * time_s).fract() as f32).sin()
}

pub fn tone(hz: f32, seconds: f32) -> Vec<f32> {
    sampled(seconds, |time_s| 0.5 * sine(hz, time_s))
}

pub fn tremolo(hz: f32, rate_hz: f32, seconds: f32) -> Vec<f32> {
    sampled(seconds, |time_s| (0.3 + 0.2 * sine(rate_hz, time_s)) * sine(hz, time_s))
}

pub fn noise(seed: u64, seconds: f32) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    sampled(seconds, |_| random.f32() - 0.5)
}

/// A drum pattern with four letters to the beat: `k`ick, `s`nare, `h`at, or `.` for a rest.
pub fn drums(pattern: &str, bpm: f32, seconds: f32) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(1);
    let (step_s, mut last_noise) = (15.0 / f64::from(bpm), 0.0);
    sampled(seconds, |time_s| {
        let (age_s, noise) = (time_s % step_s, random.f32() - 0.5);
        let bright = noise - std::mem::replace(&mut last_noise, noise);
        let decay = |per_second: f32| (-per_second * age_s as f32).exp();
        match pattern.as_bytes()[(time_s / step_s) as usize % pattern.len()] {
            b'k' => 0.7 * sine(60.0, age_s) * decay(30.0) + 0.1 * noise * decay(200.0),
            b's' => (0.6 * noise + 0.2 * sine(200.0, age_s)) * decay(35.0),
            b'h' => 0.15 * bright * decay(80.0),
            _ => 0.0,
        }
    })
}

/// Random notes, four a second, that never repeat.
pub fn melody(seed: u64, seconds: f32) -> Vec<f32> {
    sampled(seconds, |time_s| {
        let semitone = fastrand::Rng::with_seed(seed << 32 | (time_s * 4.0) as u64).u8(..30);
        let (hz, age_s) = (165.0 * (f32::from(semitone) / 12.0).exp2(), time_s % 0.25);
        (0.3 * sine(hz, age_s) + 0.15 * sine(2.0 * hz, age_s) + 0.1 * sine(3.0 * hz, age_s))
            * (1.0 - 4.0 * age_s as f32)
    })
}

pub fn mixed(base: &[f32], added: &[f32], gain: f32) -> Vec<f32> {
    base.iter().zip(added).map(|(base, added)| base + gain * added).collect()
}

pub fn signal(samples: Vec<f32>) -> Signal {
    Signal::new(samples).unwrap()
}

pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

/// Drums under a tune of its own, so that no two seeds are copies.
pub fn song(seed: u64, pattern: &str, bpm: f32, seconds: f32) -> Vec<f32> {
    let legato = sampled(seconds, |time_s| {
        let beat = (time_s * f64::from(bpm) / 60.0) as u64;
        let semitone = fastrand::Rng::with_seed(seed << 32 | beat).u8(..30);
        (1..=4u8)
            .map(|partial| {
                sine(f32::from(partial) * 165.0 * (f32::from(semitone) / 12.0).exp2(), time_s) / f32::from(partial)
            })
            .sum()
    });
    mixed(&drums(pattern, bpm, seconds), &legato, 0.1)
}

pub fn index(store: &Store) -> Progress {
    let control = Control::new(|_| ());
    library::index(store, None, &control).unwrap();
    control.progress()
}

/// As every list shows them, rounded.
pub fn tempi_bpm(store: &Store) -> Vec<f32> {
    let work = Work::read(store).unwrap();
    store.catalog().unwrap().tracks().iter().map(|track| work.pulses.of(track).bpm.unwrap().round()).collect()
}

pub fn listed_bpm(store: &Store, place: usize) -> Option<f32> {
    Work::read(store).unwrap().pulses.of(&store.catalog().unwrap().tracks()[place]).bpm
}

pub fn correct_tempo(store: &Store, place: usize, bpm: f32) {
    let track = store.catalog().unwrap().tracks()[place].clone();
    store.apply(Edit::Correct(track.into(), Correction::Tempo(Some(bpm)))).unwrap();
}

/// The log of the whole test run.
pub struct Log(PathBuf);

impl Log {
    pub fn start() -> Self {
        let path = std::env::current_exe().unwrap().with_extension("log");
        static STARTED: std::sync::Once = std::sync::Once::new();
        STARTED.call_once(|| {
            _ = std::fs::remove_file(&path);
            crate::logging::start(false, Some(&path));
        });
        Self(path)
    }

    pub fn has_line_with(&self, words: &[&str]) -> bool {
        std::fs::read_to_string(&self.0).unwrap().lines().any(|line| words.iter().all(|word| line.contains(word)))
    }
}

/// A temporary folder.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        resolved(self.0.path()).unwrap().join(name).components().collect()
    }

    pub fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, bytes).unwrap();
        path
    }

    pub fn write_wav(&self, name: impl AsRef<Path>, samples: &[f32]) -> PathBuf {
        self.write_tagged(name, samples, &[])
    }

    pub fn write_tagged(&self, name: impl AsRef<Path>, samples: &[f32], tags: &[(&[u8; 4], &str)]) -> PathBuf {
        self.write(name, crate::audio::encode_wav(samples, SAMPLE_RATE_HZ as u32, tags))
    }

    /// A library of this folder's `music`, which is not indexed yet.
    pub fn store(&self) -> Store {
        std::fs::create_dir_all(self.path("music")).unwrap();
        let store = Store::open(&self.path("library.db")).unwrap();
        store.add_folder(&library::Folder::new(&self.path("music"), false).unwrap()).unwrap();
        store
    }
}

pub fn unit_sine(cycles_per_sample: f32, length: usize) -> Vec<f32> {
    (0..length).map(|n| (std::f32::consts::TAU * cycles_per_sample * n as f32).sin()).collect()
}
