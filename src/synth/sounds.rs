//! The instruments in `assets/sounds.toml`, by additive synthesis, and a room for them.

use std::collections::BTreeMap;
use std::f32::consts::TAU;

use serde::Deserialize;

use crate::dsp::{SAMPLE_RATE_HZ, kernels};

const RELEASE_S: f32 = 0.09;
const VIBRATO_HZ: f32 = 5.2;
const BEND_DECAY: f32 = 38.0;

#[derive(Deserialize)]
pub struct Sounds {
    pub drums: BTreeMap<String, Drum>,
    pub tones: BTreeMap<String, Tone>,
    pub kits: BTreeMap<String, Kit>,
}

impl Sounds {
    pub fn built_in() -> Self {
        toml::from_str(include_str!("../../assets/sounds.toml")).expect("the sounds are built in")
    }
}

#[derive(Deserialize)]
pub struct Kit {
    pub title: String,
    pub swaps: BTreeMap<String, String>,
    pub bass: String,
    pub chords: String,
    pub tunes: [String; 3],
    pub reverb: f32,
}

#[derive(Deserialize)]
struct Partial {
    ratio: f32,
    level: f32,
    decay: f32,
}

#[derive(Deserialize)]
struct Noise {
    centre_hz: f32,
    q: f32,
    level: f32,
    decay: f32,
}

#[derive(Deserialize)]
pub struct Drum {
    hz: f32,
    bend: f32,
    partials: Vec<Partial>,
    noise: Noise,
}

#[derive(Deserialize)]
pub struct Tone {
    attack_s: f32,
    #[serde(default)]
    vibrato: f32,
    partials: Vec<Partial>,
}

fn times_s(seconds: f32) -> impl Iterator<Item = f32> {
    (0..(seconds * SAMPLE_RATE_HZ) as usize).map(|sample| sample as f32 / SAMPLE_RATE_HZ)
}

/// `cycles` counts those of the fundamental so far.
fn ring(partials: &[Partial], hz: f32, cycles: f32, time_s: f32) -> f32 {
    let audible = partials.iter().filter(|partial| partial.ratio * hz < 0.47 * SAMPLE_RATE_HZ);
    audible
        .map(|partial| {
            partial.level * (TAU * (partial.ratio * cycles).fract()).sin() * kernels::exp(-partial.decay * time_s)
        })
        .sum()
}

impl Drum {
    pub fn strike(&self, random: &mut fastrand::Rng) -> Vec<f32> {
        let Noise { centre_hz, q, level, decay } = self.noise;
        // A band-pass biquad with unit gain at its centre.
        let (sine, cosine) = (TAU * centre_hz / SAMPLE_RATE_HZ).sin_cos();
        let (alpha, mut state) = (sine / (2.0 * q), [0.0; 2]);
        let slowest = self.partials.iter().map(|partial| partial.decay).fold(decay, f32::min);
        let sample = |time_s: f32| {
            let inner = (2.0 * random.f32() - 1.0 + 2.0 * cosine * state[0] - (1.0 - alpha) * state[1]) / (1.0 + alpha);
            let noise = alpha * (inner - state[1]) * level * kernels::exp(-decay * time_s);
            state = [inner, state[0]];
            let cycles = self.hz * (time_s + self.bend * (1.0 - kernels::exp(-BEND_DECAY * time_s)) / BEND_DECAY);
            noise + ring(&self.partials, self.hz, cycles, time_s)
        };
        times_s(7.0 / slowest).map(sample).collect()
    }
}

impl Tone {
    pub fn play(&self, midi_note: i32, held_s: f32) -> Vec<f32> {
        let hz = 440.0 * ((midi_note - 69) as f32 / 12.0).exp2();
        let sample = |time_s: f32| {
            let waver = self.vibrato * (3.0 * time_s).min(1.0) * (TAU * VIBRATO_HZ * time_s).sin() / (TAU * VIBRATO_HZ);
            let envelope = (time_s / self.attack_s).min(1.0) * (1.0 - (time_s - held_s).max(0.0) / RELEASE_S).powi(2);
            envelope * ring(&self.partials, hz, hz * (time_s + waver), time_s)
        };
        times_s(held_s + RELEASE_S).map(sample).collect()
    }
}

/// Schroeder's reverberator: damped combs side by side, then two all-pass filters.
pub fn add_reverb(samples: &mut [f32], level: f32) {
    let mut wet = vec![0.0; samples.len()];
    for delay in [601, 673, 751, 839, 907, 1013] {
        let (mut line, mut damped, mut bass) = (vec![0.0; delay], 0.0, 0.0);
        for ((wet, dry), place) in wet.iter_mut().zip(&*samples).zip((0..delay).cycle()) {
            // The tiny offset keeps the tail out of the slow subnormal numbers.
            bass += 0.06 * (dry + 1e-12 - bass);
            damped += 0.6 * (line[place] - damped);
            *wet += std::mem::replace(&mut line[place], dry - bass + 0.8 * damped + 1e-12) / 3.0;
        }
    }
    for delay in [113, 277] {
        let mut line = vec![0.0; delay];
        for (wet, place) in wet.iter_mut().zip((0..delay).cycle()) {
            let inner = *wet + 0.6 * line[place];
            *wet = std::mem::replace(&mut line[place], inner) - 0.6 * inner;
        }
    }
    kernels::add_scaled(samples, &wet, level);
}
