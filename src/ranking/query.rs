//! What neighbours are sought for, and its seeds: tracks and passages whether or not the library has analysed them,
//! and rhythms.

use std::ops::Range;
use std::path::PathBuf;

use rayon::prelude::*;

use super::pull::Pull;
use super::seed::Source;
use super::{CountedRhythm, Ranker, Seed};
use crate::analysis::{Pulse, Readings, Signal, Unsuitable};
use crate::library::{StoreError, Track, TrackId};
use crate::methods::Balance;
use crate::work::Pulses;

/// A rhythm with no tempo is tried at each of these, whose reaches overlap.
const TRIED_BPM: [f32; 2] = [88.0, 138.0];
const RHYTHM_S: f64 = 16.0;

#[derive(Clone, Debug, PartialEq)]
pub enum Subject {
    Tracks(Vec<Track>),
    Passage(Box<Track>, Range<f64>),
    Rhythm(CountedRhythm),
}

impl Subject {
    pub fn first_track(&self) -> Option<&Track> {
        match self {
            Self::Tracks(tracks) => tracks.first(),
            Self::Passage(track, _) => Some(track),
            Self::Rhythm(_) => None,
        }
    }
}

/// "More like this" or "Less like this".
#[derive(Clone, Debug, PartialEq)]
pub struct Feedback {
    pub track: Track,
    pub is_liked: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Query {
    pub subject: Subject,
    pub feedback: Vec<Feedback>,
}

impl Query {
    pub fn of(subject: Subject) -> Self {
        Self { subject, feedback: Vec::new() }
    }

    /// A rhythm has no sound of its own to compare, and perhaps no tempo.
    pub fn balance(&self, wanted: Balance) -> Balance {
        match &self.subject {
            Subject::Rhythm(counted) => {
                Balance { sound: 0.0, same_tempo: counted.rhythm.bpm.map_or(0.0, |_| wanted.same_tempo) }
            }
            Subject::Tracks(_) | Subject::Passage(..) => wanted,
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum QueryError {
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error("{} has not been read yet", .0.display())]
    NotRead(PathBuf),
    #[error("{}: {cause}", address.display())]
    Unsuitable { address: PathBuf, cause: Unsuitable },
}

impl Ranker {
    pub fn seeds(&self, query: &Query, pulses: &Pulses) -> Result<Vec<Seed>, QueryError> {
        let mut seeds = match &query.subject {
            Subject::Tracks(tracks) => {
                tracks.iter().map(|track| self.listed_seed(track, None, pulses)).collect::<Result<_, _>>()?
            }
            Subject::Passage(track, span_s) => vec![self.listed_seed(track, Some(span_s), pulses)?],
            Subject::Rhythm(rhythm) => self.seeds_of_rhythm(rhythm),
        };
        for Feedback { track, is_liked } in &query.feedback {
            seeds.push(Seed {
                pull: if *is_liked { Pull::Liked } else { Pull::Disliked },
                ..self.seed_for(track, None)?
            });
        }
        Ok(seeds)
    }

    /// With the pulse that lists would show.
    pub fn listed_seed(
        &self,
        track: &Track,
        passage_s: Option<&Range<f64>>,
        pulses: &Pulses,
    ) -> Result<Seed, QueryError> {
        let seed = self.seed_for(track, passage_s.cloned())?;
        let pulse = match passage_s {
            Some(span_s) => pulses.of_passage(track, span_s, seed.pulse),
            None if track.recording.is_some() => pulses.of(track),
            None => seed.pulse,
        };
        Ok(Seed { pulse, ..seed })
    }

    /// Of no track.
    fn seed_of(&self, signal: &Signal, pulse: Pulse, pull: Pull) -> Seed {
        let feature = (self.method.extractor().extract)(signal);
        let model = self.space.model(&feature, None).expect("a fresh feature is whole");
        Seed { model, feature: Source::Fresh(feature.into()), track: None, pulse, pull }
    }

    /// The rhythm is played, and heard like any music.
    fn seeds_of_rhythm(&self, CountedRhythm { rhythm, pulse }: &CountedRhythm) -> Vec<Seed> {
        let seed = |&bpm: &f32| self.seed_of(&Signal::padded(rhythm.perform(bpm, RHYTHM_S)), *pulse, Pull::Either);
        rhythm.bpm.as_ref().map_or(&TRIED_BPM[..], std::slice::from_ref).par_iter().map(seed).collect()
    }

    /// From the stored features if they will do, or else from the audio.
    pub fn seed_for(&self, track: &Track, passage_s: Option<Range<f64>>) -> Result<Seed, QueryError> {
        if let Some(stored) = self.seed(track)?.filter(|_| passage_s.is_none()) {
            return Ok(stored);
        }
        let clip = track.clip().ok_or_else(|| QueryError::NotRead(track.address()))?;
        let signal = Signal::passage(&clip, passage_s.unwrap_or(0.0..clip.duration_s()));
        let signal = signal.map_err(|cause| QueryError::Unsuitable { address: track.address(), cause })?;
        let seed = self.seed_of(&signal, signal.shared::<Readings>().pulse(), Pull::Together);
        Ok(Seed { track: Some(track.id).filter(|&id| id != TrackId::OUTSIDE), ..seed })
    }
}
