//! From a ranker to its families.

use std::collections::HashMap;

use rayon::prelude::*;

use super::medoids::medoids;
use super::{Family, numbers};
use crate::dsp::{stack_rows, stats};
use crate::library::{StoreError, Track, TrackId};
use crate::methods::Balance;
use crate::ranking::{Hit, Ranker};
use crate::work::Pulses;

const SAMPLE_SIZE: usize = 384;
const MOST_FAMILIES: usize = 16;
/// Past a typical pair's distance, being further says nothing of which family suits.
const FURTHEST: f32 = 1.0;

#[derive(Debug, Default, PartialEq)]
pub struct Families {
    /// In the order of their numbers.
    pub all: Vec<Family>,
    /// The place among them of each track's own.
    pub places: HashMap<TrackId, usize>,
}

impl Families {
    /// The ranker is one of our own.
    pub fn new(ranker: &Ranker, pulses: &Pulses) -> Result<Self, StoreError> {
        let has_pulse = |track: &Track| track.typical_bar().is_some_and(|typical| typical.pattern.beats() > 0);
        let (sample, feel) = (ranker.hits(&ranker.sample(SAMPLE_SIZE, has_pulse))?, Balance::default());
        let distance = |a: &Hit, b: &Hit| ranker.space.distance(&a.model, &b.model, feel).min(FURTHEST);
        let halves: Vec<Vec<f32>> = sample
            .par_iter()
            .enumerate()
            .map(|(place, a)| sample[..=place].iter().map(|b| distance(a, b)).collect())
            .collect();
        let row = |a: usize| (0..sample.len()).map(|b| halves[a.max(b)][a.min(b)]).collect::<Vec<f32>>();
        let count = ((2.0 * sample.len() as f32).sqrt() as usize).min(MOST_FAMILIES).min(sample.len().div_ceil(2));
        let centres = medoids(&stack_rows((0..sample.len()).map(row)), count);

        let distances: Vec<Vec<f32>> =
            centres.iter().map(|&centre| ranker.quick_distances(&sample[centre].model, feel)).collect();
        let mut members: Vec<Vec<(f32, &Track)>> = vec![Vec::new(); centres.len()];
        for (member, track) in ranker.members().enumerate().filter(|(_, track)| has_pulse(track)) {
            let nearest = distances.iter().map(|all| all[member]).enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
            if let Some((family, distance)) = nearest {
                members[family].push((distance, track));
            }
        }
        members.retain(|members| !members.is_empty());
        members.sort_by_key(|members| std::cmp::Reverse(members.len()));
        let typical_first = |mut members: Vec<(f32, _)>| {
            stats::sort_by_number(&mut members, |member| member.0);
            members.into_iter().map(|(_, track)| track).collect()
        };
        let members: Vec<Vec<&Track>> = members.into_iter().map(typical_first).collect();
        let numbered = numbers::kept(&ranker.store(), &members)?.into_iter().zip(&members);
        let mut all: Vec<Family> =
            numbered.filter_map(|(number, members)| Family::new(number, members, pulses)).collect();
        all.sort_by_key(|family| family.number);
        let places =
            all.iter().enumerate().flat_map(|(place, family)| family.members.iter().map(move |&id| (id, place)));
        Ok(Self { places: places.collect(), all })
    }
}
