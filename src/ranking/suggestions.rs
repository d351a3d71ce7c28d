//! The tracks that are likeliest to deserve a label, from those that have it and those that were refused it.
//!
//! The examples choose the setting of the sliders under which they are most alike. A track then scores by its nearest
//! example and by all of them, less what it is nearer to a refused track than that. Other labels play no part, since a
//! track may deserve several.

use std::collections::HashSet;

use rayon::prelude::*;

use super::pull::Pull;
use super::{Hit, Ranker, Seed};
use crate::dsp::stats;
use crate::library::{StoreError, Track, TrackId};
use crate::methods::{Balance, Model};
use crate::work::{Label, Labels};

/// The first suits most labels. The others are for one that is about the groove, the sound or the tempo alone.
const BALANCES: [Balance; 4] = [
    Balance { sound: 0.5, same_tempo: 0.5 },
    Balance { sound: 0.0, same_tempo: 0.0 },
    Balance { sound: 0.9, same_tempo: 0.0 },
    Balance { sound: 0.3, same_tempo: 0.8 },
];
/// By how many standard deviations two examples must prefer another than the first. More of them need less.
const FIRST_BALANCE_LEAD: f32 = 2.0;
const NEAREST_EXAMPLE_SHARE: f32 = 0.7;
const REFUSAL_WEIGHT: f32 = 0.5;
/// Of the examples, and of the refusals. A large library is searched around the first few.
const MOST_COMPARED: usize = 24;
const MOST_SEARCHED: usize = 10;
/// A copy is at no distance, which is as near as this.
const HIGHEST_SCORE: f32 = 8.0;

impl Ranker {
    /// In standard deviations above a typical pair.
    fn score(&self, a: &Model, b: &Model, balance: Balance) -> f32 {
        (-self.space.distance(a, b, balance).log2()).min(HIGHEST_SCORE)
    }

    /// A random few of those with this answer, and the same for the same music.
    fn answered(&self, label: &Label, is_given: bool, labels: &Labels) -> Result<Vec<Seed>, StoreError> {
        let all = labels
            .all_answers()
            .filter(|(_, answers)| answers.iter().any(|answer| answer.is_given == is_given && answer.label == *label));
        let mut tracks: Vec<&Track> = all.filter_map(|(original, _)| self.catalog.holder_of(original)).collect();
        tracks.sort_by_cached_key(|track| track.recording.as_ref().map(|recording| recording.shuffle_key));
        let seeds = tracks.into_iter().filter_map(|track| self.seed(track).transpose()).take(MOST_COMPARED);
        seeds.map(|seed| Ok(Seed { pull: Pull::Either, ..seed? })).collect()
    }

    fn balance_for(&self, examples: &[Seed]) -> Balance {
        let fit = |balance: Balance| {
            let pairs =
                examples.iter().enumerate().flat_map(|(place, a)| examples[..place].iter().map(move |b| (a, b)));
            let scores: Vec<f32> = pairs.map(|(a, b)| self.score(&a.model, &b.model, balance)).collect();
            stats::mean(&scores) + f32::from(balance == BALANCES[0]) * FIRST_BALANCE_LEAD / (examples.len() - 1) as f32
        };
        let fitted = BALANCES.into_iter().filter(|_| examples.len() > 1).map(|balance| (fit(balance), balance));
        fitted.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(BALANCES[0], |(_, balance)| balance)
    }

    /// Online tracks that have no answer for it yet, each recording once and the likeliest first. The ranker is one of
    /// our own.
    pub fn suggestions(&self, label: &Label, labels: &Labels, count: usize) -> Result<Vec<TrackId>, StoreError> {
        let (examples, refused) = (self.answered(label, true, labels)?, self.answered(label, false, labels)?);
        if examples.is_empty() {
            return Ok(Vec::new());
        }
        let balance = self.balance_for(&examples);
        let is_open = |track: &Track| labels.answers(track.original_id()).iter().all(|answer| answer.label != *label);
        let hits = self.nearest(&examples[..examples.len().min(MOST_SEARCHED)], balance, count, is_open)?;
        let doubt = |Hit { track, model, .. }: &Hit<'_>| {
            let scores = |seeds: &[Seed]| seeds.iter().map(|seed| self.score(&seed.model, model, balance)).collect();
            let (own, others): (Vec<f32>, Vec<f32>) = (scores(&examples), scores(&refused));
            let highest = |scores: &[f32]| scores.iter().copied().fold(f32::MIN, f32::max);
            let score = NEAREST_EXAMPLE_SHARE * highest(&own) + (1.0 - NEAREST_EXAMPLE_SHARE) * stats::mean(&own);
            (REFUSAL_WEIGHT * (highest(&others).max(score) - score) - score, track.id, track.original_id())
        };
        let (mut doubts, mut seen): (Vec<_>, _) =
            (hits.par_iter().with_min_len(8).map(doubt).collect(), HashSet::new());
        stats::sort_by_number(&mut doubts, |&(doubt, ..)| doubt);
        Ok(doubts
            .into_iter()
            .filter(|&(_, _, original)| seen.insert(original))
            .map(|(_, id, _)| id)
            .take(count)
            .collect())
    }
}
