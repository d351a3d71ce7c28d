//! How well tempi, metres, swing and beats agree with annotations. The user's corrections are left out of all of them.

use std::path::Path;

use serde::Serialize;

use super::labels::{Division, Label, MetreLabel};
use super::{Labelled, Remark};
use crate::analysis::{Beat, Metre, Pulse};
use crate::annotations::{self, BadFile, Format};
use crate::library::{Store, StoreError, Track};

const TEMPO_TOLERANCE: f32 = 0.04;
const BEAT_TOLERANCE_S: f64 = 0.07;

#[derive(Debug, Serialize)]
pub struct TempoAccuracy {
    pub tracks: usize,
    /// Within 4 % of the label.
    pub acc1: f32,
    /// Or of its double, triple, half or third.
    pub acc2: f32,
}

#[derive(Debug, Serialize)]
pub struct ClassAccuracy {
    pub tracks: usize,
    pub accuracy: f32,
    /// The mean of each labelled class's own accuracy.
    pub balanced: f32,
}

#[derive(Debug, Serialize)]
pub struct BeatAccuracy {
    pub tracks: usize,
    /// The mean over the tracks of the F-measure within 70 ms.
    pub f_measure: f32,
}

#[derive(Debug, Serialize)]
pub struct PulseAccuracy {
    pub tempo: Option<TempoAccuracy>,
    pub metre: Option<ClassAccuracy>,
    pub swing: Option<ClassAccuracy>,
    pub beats: Option<BeatAccuracy>,
    pub downbeats: Option<BeatAccuracy>,
}

impl PulseAccuracy {
    pub fn is_empty(&self) -> bool {
        self.tempo.is_none() && self.metre.is_none() && self.swing.is_none() && self.beats.is_none()
    }
}

fn mean(values: impl Iterator<Item = f32>) -> f32 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + f64::from(value), count + 1.0));
    (sum / count) as f32
}

impl ClassAccuracy {
    /// Of each track's class, and whether it was found.
    fn new<Class: PartialEq>(outcomes: Vec<(Class, bool)>) -> Option<Self> {
        let is_first = |place: &usize| outcomes[..*place].iter().all(|(class, _)| *class != outcomes[*place].0);
        let accuracy_of = |place: usize| {
            mean(outcomes.iter().filter(|(class, _)| *class == outcomes[place].0).map(|&(_, is_right)| is_right.into()))
        };
        (!outcomes.is_empty()).then(|| Self {
            tracks: outcomes.len(),
            accuracy: mean(outcomes.iter().map(|&(_, is_right)| is_right.into())),
            balanced: mean((0..outcomes.len()).filter(is_first).map(accuracy_of)),
        })
    }
}

impl BeatAccuracy {
    fn new(f_measures: Vec<f32>) -> Option<Self> {
        (!f_measures.is_empty()).then(|| Self { tracks: f_measures.len(), f_measure: mean(f_measures.into_iter()) })
    }
}

/// Both are in rising order, and a found time counts for one annotated time at most.
fn f_measure(annotated_s: &[f64], found_s: &[f64]) -> f32 {
    let mut rest = found_s.iter().peekable();
    let is_hit = |&&time_s: &&f64| {
        while rest.next_if(|&&found_s| found_s < time_s - BEAT_TOLERANCE_S).is_some() {}
        rest.next_if(|&&found_s| found_s <= time_s + BEAT_TOLERANCE_S).is_some()
    };
    2.0 * annotated_s.iter().filter(is_hit).count() as f32 / (annotated_s.len() + found_s.len()) as f32
}

struct BeatScores {
    beats: f32,
    /// None if no bars are annotated.
    downbeats: Option<f32>,
}

/// A track whose beats cannot be found scores nothing.
fn score_beats(label: &Label, track: Option<&Track>, file: &Path, store: &Store) -> Result<BeatScores, BadFile> {
    let annotated = annotations::read_as(Format::Beats, file, f64::INFINITY)?.annotations.beats;
    let beats_s: Vec<f64> = annotated.iter().map(|beat| beat.time_s).collect();
    let downbeats_s: Vec<f64> =
        annotated.iter().filter(|beat| beat.position == Some(1)).map(|beat| beat.time_s).collect();
    let beats_of = |track: Track| store.measured_grid(&track).ok();
    let found = track.cloned().or_else(|| Track::outside(&label.path).ok()).and_then(beats_of).unwrap_or_default();
    let times_s = |is_wanted: fn(&&Beat) -> bool| -> Vec<f64> {
        found.beats.iter().filter(is_wanted).map(|beat| beat.time_s).collect()
    };
    Ok(BeatScores {
        beats: f_measure(&beats_s, &times_s(|_| true)),
        downbeats: (!downbeats_s.is_empty()).then(|| f_measure(&downbeats_s, &times_s(|beat| beat.position == 1))),
    })
}

impl Labelled<'_> {
    fn pulses(&self) -> impl Iterator<Item = (&Label, Pulse)> {
        self.rows.iter().map(|(label, track)| (label, track.map(Track::measured_pulse).unwrap_or_default()))
    }

    fn tempo_accuracy(&self) -> Option<TempoAccuracy> {
        let ratios: Vec<f32> =
            self.pulses().filter_map(|(label, pulse)| Some(pulse.bpm.unwrap_or(0.0) / label.bpm?)).collect();
        let share = |factors: &[f32]| {
            let is_right = |ratio: &f32| factors.iter().any(|factor| (ratio / factor - 1.0).abs() <= TEMPO_TOLERANCE);
            mean(ratios.iter().map(|ratio| is_right(ratio).into()))
        };
        let (acc1, acc2) = (share(&[1.0]), share(&[1.0, 2.0, 3.0, 1.0 / 2.0, 1.0 / 3.0]));
        (!ratios.is_empty()).then_some(TempoAccuracy { tracks: ratios.len(), acc1, acc2 })
    }

    /// Adds a remark for each file of beats that cannot be used.
    pub fn pulse_accuracy(&mut self, store: &Store) -> Result<PulseAccuracy, StoreError> {
        let annotated: Vec<_> =
            self.rows.iter().filter_map(|(label, track)| Some((label, *track, label.beats_file()?))).collect();
        let scores =
            store.map_each(&annotated, |store, (label, track, file)| Ok(score_beats(label, *track, file, store)))?;
        let (mut beats, mut downbeats) = (Vec::new(), Vec::new());
        for (outcome, (label, _, file)) in scores.into_iter().zip(&annotated) {
            match outcome {
                Ok(scores) => {
                    beats.push(scores.beats);
                    downbeats.extend(scores.downbeats);
                }
                Err(BadFile { fault, .. }) => self.remarks.push(Remark {
                    line: label.line,
                    path: file.display().to_string(),
                    reason: format!("is left out: {fault}"),
                }),
            }
        }
        let is_right = |label: MetreLabel, metre: Metre| match label {
            MetreLabel::Named(named) => named == metre,
            MetreLabel::Triple => metre.is_triple(),
            MetreLabel::Duple => !metre.is_triple(),
        };
        let metres = self.pulses().filter_map(|(label, pulse)| {
            label.metre.map(|label| (label, pulse.metre.is_some_and(|metre| is_right(label, metre))))
        });
        let divisions = self.pulses().filter_map(|(label, pulse)| {
            label.division.map(|division| (division, pulse.is_swung() == (division == Division::Swung)))
        });
        Ok(PulseAccuracy {
            tempo: self.tempo_accuracy(),
            metre: ClassAccuracy::new(metres.collect()),
            swing: ClassAccuracy::new(divisions.collect()),
            beats: BeatAccuracy::new(beats),
            downbeats: BeatAccuracy::new(downbeats),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn worked_examples() {
        assert_eq!(f_measure(&[1.0, 2.0, 2.05, 3.0], &[0.5, 1.06, 2.02, 3.08]), 0.5);
        assert_eq!(f_measure(&[1.0], &[]), 0.0);
        let classes = ClassAccuracy::new(vec![('a', true), ('b', false), ('a', true), ('a', true)]).unwrap();
        assert_eq!((classes.accuracy, classes.balanced), (0.75, 0.5));
    }
}
