//! Plays a pattern as a piece in the form verse, chorus, verse, bridge, verse.

use std::collections::HashMap;

use super::score::{Pattern, Steps, Take};
use crate::dsp::{SAMPLE_RATE_HZ, kernels, stats};
use crate::synth::{self, Kit, Sounds};

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Verse,
    Chorus,
    Bridge,
}

const FORM: [Part; 5] = [Part::Verse, Part::Chorus, Part::Verse, Part::Bridge, Part::Verse];
/// For each part, the roots of its four chords in scale steps.
const PROGRESSIONS: [[[i32; 4]; 3]; 2] =
    [[[0, 5, 3, 4], [3, 4, 2, 5], [1, 5, 1, 4]], [[0, 0, 3, 4], [5, 2, 6, 2], [3, 5, 3, 4]]];
const SCALES: [[i32; 7]; 2] = [[0, 2, 4, 5, 7, 9, 11], [0, 2, 3, 5, 7, 8, 10]];
const USUAL_PART_S: f32 = 10.0;
const TAIL_S: f32 = 1.6;
const LEVEL_RMS: f32 = 0.13;

/// How far the players stray from the page.
#[derive(Clone, Copy)]
pub struct Manner {
    pub seed: u64,
    /// The most by which a note is early or late.
    pub looseness_s: f32,
    /// The share of the tune's notes that get a grace note.
    pub ornaments: f32,
}

pub struct Band<'a> {
    pattern: &'a Pattern,
    sounds: &'a Sounds,
    kit: &'a Kit,
    manner: Manner,
    step_s: f32,
    /// Steps for each chord: a whole number of bars.
    chord_steps: usize,
    key: i32,
    random: fastrand::Rng,
    /// Each drum, and each note by its instrument, pitch and steps, is synthesised once.
    strikes: HashMap<&'a str, Vec<f32>>,
    notes: HashMap<(&'a str, i32, usize), Vec<f32>>,
    samples: Vec<f32>,
}

impl<'a> Band<'a> {
    pub fn new(pattern: &'a Pattern, take: &Take, sounds: &'a Sounds, manner: Manner) -> Self {
        let mut random = fastrand::Rng::with_seed(manner.seed);
        let (step_s, bar_steps) = (60.0 / take.bpm / pattern.steps_per_beat as f32, pattern.bass.len());
        let chord_steps = bar_steps * ((USUAL_PART_S / 4.0 / (bar_steps as f32 * step_s)).round() as usize).max(1);
        let (kit, key) = (&sounds.kits[&take.kit], random.i32(33..41));
        let (strikes, notes, samples) = Default::default();
        Self { pattern, sounds, kit, manner, step_s, chord_steps, key, random, strikes, notes, samples }
    }

    pub fn part_s(&self) -> f32 {
        (4 * self.chord_steps) as f32 * self.step_s
    }

    pub fn play(mut self) -> Vec<f32> {
        self.samples = vec![0.0; ((FORM.len() as f32 * self.part_s() + TAIL_S) * SAMPLE_RATE_HZ) as usize];
        let part_steps = 4 * self.chord_steps;
        for (index, part) in FORM.into_iter().enumerate() {
            self.play_part(part, index * part_steps);
        }
        let (end, kit) = (FORM.len() * part_steps, self.kit);
        ["kick", "crash"].into_iter().for_each(|drum| self.strike(drum, end, 0.9));
        let held = (1.2 / self.step_s) as usize;
        self.note(&kit.bass, 0, end, held, 0.9);
        self.chord(&kit.chords, 0, end, held, 0.9);

        synth::add_reverb(&mut self.samples, kit.reverb);
        let gain = LEVEL_RMS / stats::rms(&self.samples);
        let remaining = (0..self.samples.len()).rev().map(|left| (left as f32 / SAMPLE_RATE_HZ / 0.3).min(1.0));
        self.samples.iter().zip(remaining).map(|(sample, fade)| 0.95 * fade * (gain * sample).tanh()).collect()
    }

    fn play_part(&mut self, part: Part, first_step: usize) {
        let (pattern, kit) = (self.pattern, self.kit);
        // Seeded by the part, so that the verse returns with its own tune.
        let mut composer = fastrand::Rng::with_seed(self.manner.seed * 3 + part as u64);
        let mut tune_degree = 18 + 2 * part as i32 % 4;
        if part == Part::Chorus {
            self.strike("crash", first_step, 1.0);
        }
        for step in 0..4 * self.chord_steps {
            let (at, root) = (
                first_step + step,
                PROGRESSIONS[usize::from(pattern.is_minor)][part as usize][step / self.chord_steps],
            );
            self.play_drums(part, step, at);
            if let Some(stroke) = pattern.bass.at(step).filter(|_| part != Part::Bridge) {
                self.note(&kit.bass, root + stroke.degree, at, stroke.steps, stroke.level);
            }
            if let Some(stroke) = pattern.chords.at(step) {
                self.chord(&kit.chords, root, at, stroke.steps, stroke.level);
            }
            if part != Part::Verse && step % self.chord_steps == 0 {
                self.chord("strings", root, at, self.chord_steps, 0.7);
            }
            if let Some(stroke) = pattern.tune.at(step) {
                tune_degree = (tune_degree + [-2, -1, -1, 1, 1, 2][composer.usize(..6)]).clamp(16, 25);
                // Long notes and those on a beat belong to the chord.
                if stroke.steps > 2 || step % pattern.steps_per_beat == 0 {
                    tune_degree += [0, -1, 0, 1, 0, -1, 1][(tune_degree - root).rem_euclid(7) as usize];
                }
                let instrument = &kit.tunes[part as usize];
                if self.random.f32() < self.manner.ornaments {
                    self.note(instrument, tune_degree + 1, at.saturating_sub(1), 1, 0.6);
                }
                self.note(instrument, tune_degree, at, stroke.steps, 1.0);
            }
        }
    }

    fn play_drums(&mut self, part: Part, step: usize, at: usize) {
        let pattern = self.pattern;
        let extra = pattern.chorus_drums.iter().filter(|_| part == Part::Chorus);
        for (drum, steps) in pattern.drums.iter().chain(extra) {
            let level = match part {
                Part::Bridge if drum == "kick" => 0.3,
                Part::Bridge => 0.5,
                _ => 1.0,
            };
            if let Some(stroke) = Steps::at(steps, step) {
                self.strike(drum, at, level * stroke.level);
            }
        }
        if 4 * self.chord_steps - step <= pattern.steps_per_beat {
            self.strike("tom", at, 0.7);
        }
    }

    /// Where a step sounds, in samples.
    fn place(&mut self, step: usize) -> usize {
        let swung = step as f32 + if step % 2 == 1 { self.pattern.swing } else { 0.0 };
        ((swung * self.step_s + self.manner.looseness_s * (self.random.f32() + self.random.f32())) * SAMPLE_RATE_HZ)
            as usize
    }

    fn strike(&mut self, drum: &'a str, step: usize, level: f32) {
        let (place, level) = (self.place(step), level * (0.9 + 0.2 * self.random.f32()));
        let drum = self.kit.swaps.get(drum).map_or(drum, String::as_str);
        let sound = self.strikes.entry(drum).or_insert_with(|| self.sounds.drums[drum].strike(&mut self.random));
        kernels::add_scaled(&mut self.samples[place..], sound, level);
    }

    /// `degree` counts scale steps from the key note in the bass.
    fn note(&mut self, tone: &'a str, degree: i32, step: usize, steps: usize, level: f32) {
        let pitch = self.key + 12 * (degree / 7) + SCALES[usize::from(self.pattern.is_minor)][(degree % 7) as usize];
        let (place, held_s) = (self.place(step), 0.9 * steps as f32 * self.step_s);
        let sound =
            self.notes.entry((tone, pitch, steps)).or_insert_with(|| self.sounds.tones[tone].play(pitch, held_s));
        kernels::add_scaled(&mut self.samples[place..], sound, level);
    }

    /// Every chord is voiced within one octave, so that its notes move little from one to the next.
    fn chord(&mut self, tone: &'a str, root: i32, step: usize, steps: usize, level: f32) {
        [0, 2, 4].into_iter().for_each(|third| self.note(tone, 11 + (root + third + 3) % 7, step, steps, level));
    }
}
