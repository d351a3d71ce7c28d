//! Labels matched to a library's tracks, and each of them as a query against the others.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use rayon::prelude::*;
use serde::Serialize;
use unicode_normalization::UnicodeNormalization;

use super::labels::Label;
use super::measures::{Hubness, Item, Judge, Retrieval};
use super::spellings::Spellings;
use crate::dsp::stats;
use crate::library::{Catalog, StoreError, Track};
use crate::methods::{Balance, Model};
use crate::ranking::Ranker;

/// A row that could not be used as it stands.
#[derive(Debug, Serialize)]
pub struct Remark {
    pub line: Option<u64>,
    pub path: String,
    pub reason: String,
}

#[derive(Debug, Serialize)]
pub struct Evaluation {
    pub method: &'static str,
    /// How many of the labelled tracks the method describes.
    pub described: usize,
    pub with_artist_filter: Retrieval,
    pub without_artist_filter: Retrieval,
    pub hubness: Hubness,
}

pub struct Labelled<'a> {
    pub(super) rows: Vec<(Label, Option<&'a Track>)>,
    pub remarks: Vec<Remark>,
}

impl<'a> Labelled<'a> {
    pub fn new(labels: Vec<Label>, catalog: &'a Catalog) -> Self {
        // macOS stores an accent apart from its letter, and spreadsheets join the two.
        let composed = |path: &PathBuf| path.to_string_lossy().nfc().collect::<String>();
        let by_composed: HashMap<String, &Track> =
            catalog.tracks().iter().map(|track| (composed(&track.address()), track)).collect();
        let (mut rows, mut remarks, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        let (mut classes, mut groups) = (Spellings::default(), Spellings::default());
        for mut label in labels {
            let with_slashes = PathBuf::from(label.path.to_string_lossy().replace('\\', "/"));
            let track = Catalog::spellings(&label.path)
                .chain(Catalog::spellings(&with_slashes))
                .find_map(|path| catalog.at(&path).or_else(|| by_composed.get(&composed(&path)).copied()));
            let is_repeat = track.is_some_and(|track| !seen.insert(track.id));
            let reason = match track {
                None => Some("matches no track in the library, and counts as a miss"),
                Some(_) if is_repeat => Some("repeats an earlier row, and is left out"),
                Some(_) if label.oddity.is_some() => label.oddity,
                Some(_) if label.is_empty() => Some("has no class, and is left out"),
                Some(_) => None,
            };
            let mut reasons = Vec::from_iter(reason.map(String::from));
            for (column, name, spellings) in
                [("class", &mut label.class, &mut classes), ("group", &mut label.group, &mut groups)]
            {
                if let Some(name) = name
                    && let Some(own) = spellings.unify(name)
                {
                    reasons.push(format!("has the {column} \"{own}\", which is taken for \"{name}\" here and below"));
                }
            }
            let remark = |reason| Remark { line: label.line, path: label.path.display().to_string(), reason };
            remarks.extend(reasons.into_iter().map(remark));
            rows.extend((!is_repeat).then_some((label, track)));
        }
        Self { rows, remarks }
    }

    pub fn matched(&self) -> usize {
        self.rows.iter().filter(|(_, track)| track.is_some()).count()
    }

    pub fn class_count(&self) -> usize {
        self.rows.iter().filter_map(|(label, _)| label.class.as_ref()).collect::<HashSet<_>>().len()
    }

    pub fn evaluate(&self, ranker: &Ranker, balance: Balance) -> Result<Evaluation, StoreError> {
        let models: HashMap<_, Model> = ranker.all_hits()?.into_iter().map(|hit| (hit.track.id, hit.model)).collect();
        let classed = self.rows.iter().filter_map(|(label, track)| {
            let item = Item {
                name: label.path.display().to_string(),
                class: label.class.as_deref()?,
                group: label.group.as_deref(),
            };
            Some((item, track.and_then(|track| models.get(&track.id))))
        });
        let (items, models): (Vec<Item>, Vec<Option<&Model>>) = classed.unzip();
        let described: Vec<(usize, &Model)> =
            (0..).zip(&models).filter_map(|(item, &model)| Some((item, model?))).collect();
        let judge = Judge::new(&items);
        let ranking = |query: usize| {
            let Some(own) = models[query] else { return judge.judge(query, &[]) };
            let others = described.iter().filter(|(other, _)| *other != query);
            let mut others: Vec<(f32, usize)> =
                others.map(|&(other, model)| (ranker.space.distance(own, model, balance), other)).collect();
            stats::sort_by_number(&mut others, |other| other.0);
            judge.judge(query, &others.into_iter().map(|(_, other)| other).collect::<Vec<_>>())
        };
        let judgements: Vec<_> = (0..items.len()).into_par_iter().map(ranking).collect();
        Ok(Evaluation {
            method: ranker.method.name,
            described: described.len(),
            with_artist_filter: Retrieval::new(&items, judgements.iter().map(|judgement| &judgement.filtered)),
            without_artist_filter: Retrieval::new(&items, judgements.iter().map(|judgement| &judgement.unfiltered)),
            hubness: Hubness::new(&items, &judgements),
        })
    }
}
