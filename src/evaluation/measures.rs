//! Retrieval measures. All are shares from 0 to 1.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

pub const PRECISION_RANKS: [usize; 4] = [5, 10, 20, 50];
const HUB_LIST_LENGTH: usize = 5;
const HUBS_NAMED: usize = 3;

pub struct Item<'a> {
    pub name: String,
    pub class: &'a str,
    pub group: Option<&'a str>,
}

/// How one query fared.
pub struct Score {
    nearest: Option<usize>,
    average_precision: f32,
    precisions: [f32; PRECISION_RANKS.len()],
}

/// A score is missing when there is no other track of the query's class to find.
pub struct Judgement {
    pub filtered: Option<Score>,
    pub unfiltered: Option<Score>,
    top: Vec<usize>,
}

/// `ranking` lists the other items, nearest first. Any that it lacks count as never found.
pub fn judge(items: &[Item], query: usize, ranking: &[usize]) -> Judgement {
    let is_relevant = |other: usize| items[other].class == items[query].class;
    let score = |is_visible: &dyn Fn(usize) -> bool| {
        let relevant =
            (0..items.len()).filter(|&other| other != query && is_visible(other) && is_relevant(other)).count();
        let visible: Vec<usize> = ranking.iter().copied().filter(|&other| is_visible(other)).collect();
        let ranks: Vec<usize> =
            (1..).zip(&visible).filter(|&(_, &other)| is_relevant(other)).map(|(rank, _)| rank).collect();
        let precision =
            |cut: usize| ranks.partition_point(|&rank| rank <= cut) as f32 / cut.min(visible.len()).max(1) as f32;
        (relevant > 0).then(|| Score {
            nearest: visible.first().copied(),
            average_precision: (1..).zip(&ranks).map(|(found, &rank)| found as f32 / rank as f32).sum::<f32>()
                / relevant as f32,
            precisions: PRECISION_RANKS.map(precision),
        })
    };
    Judgement {
        filtered: score(&|other| items[query].group.is_none() || items[other].group != items[query].group),
        unfiltered: score(&|_| true),
        top: ranking.iter().copied().take(HUB_LIST_LENGTH).collect(),
    }
}

/// Of nearest-neighbour classification.
#[derive(Debug, Serialize)]
pub struct ClassScore {
    pub class: String,
    pub queries: usize,
    /// None if the class was never chosen, or never asked for.
    pub precision: Option<f32>,
    pub recall: Option<f32>,
}

#[derive(Debug, Serialize)]
pub struct Retrieval {
    /// The tracks that had another of their class to find.
    pub queries: usize,
    pub nearest_neighbour_accuracy: f32,
    pub precision_at: BTreeMap<usize, f32>,
    pub mean_average_precision: f32,
    pub classes: Vec<ClassScore>,
    /// A row for each query class and a column for each class of its nearest neighbour, in the order of `classes`.
    pub confusion: Vec<Vec<usize>>,
}

impl Retrieval {
    pub fn new<'a>(items: &[Item], scores: impl Iterator<Item = &'a Option<Score>>) -> Self {
        let scores: Vec<(&Item, &Score)> =
            items.iter().zip(scores).filter_map(|(item, score)| Some((item, score.as_ref()?))).collect();
        let mean = |value: &dyn Fn(&Item, &Score) -> f32| {
            // From positive zero: an empty `sum` is negative zero, and would print with a sign.
            let total = scores.iter().fold(0.0, |total, (item, score)| total + f64::from(value(item, score)));
            (total / scores.len().max(1) as f64) as f32
        };
        let names: Vec<&str> = items.iter().map(|item| item.class).collect::<BTreeSet<_>>().into_iter().collect();
        let place = |item: &Item| names.partition_point(|&name| name < item.class);
        let (mut confusion, mut queries) = (vec![vec![0; names.len()]; names.len()], vec![0; names.len()]);
        for (item, score) in &scores {
            queries[place(item)] += 1;
            score.nearest.into_iter().for_each(|nearest| confusion[place(item)][place(&items[nearest])] += 1);
        }
        let class_score = |(class, name): (usize, &&str)| {
            let share_of = |total: usize| (total > 0).then(|| confusion[class][class] as f32 / total as f32);
            let precision = share_of(confusion.iter().map(|row| row[class]).sum());
            ClassScore { class: (*name).into(), queries: queries[class], precision, recall: share_of(queries[class]) }
        };
        Self {
            queries: scores.len(),
            nearest_neighbour_accuracy: mean(&|item, score| {
                score.nearest.is_some_and(|nearest| items[nearest].class == item.class).into()
            }),
            precision_at: (0..)
                .zip(PRECISION_RANKS)
                .map(|(cut, rank)| (rank, mean(&|_, score| score.precisions[cut])))
                .collect(),
            mean_average_precision: mean(&|_, score| score.average_precision),
            classes: names.iter().enumerate().map(class_score).collect(),
            confusion,
        }
    }
}

#[derive(Debug, Serialize)]
pub struct Hub {
    pub path: String,
    pub share_of_lists: f32,
}

/// How evenly the tracks turn up in each other's top five, without the artist filter.
#[derive(Debug, Serialize)]
pub struct Hubness {
    pub hubs: Vec<Hub>,
    pub never_retrieved_share: f32,
    pub never_retrieved: Vec<String>,
}

impl Hubness {
    pub fn new(items: &[Item], judgements: &[Judgement]) -> Self {
        let mut counts = vec![0usize; items.len()];
        judgements.iter().flat_map(|judgement| &judgement.top).for_each(|&item| counts[item] += 1);
        let mut ranked: Vec<usize> = (0..items.len()).filter(|&item| !judgements[item].top.is_empty()).collect();
        ranked.sort_by_key(|&item| std::cmp::Reverse(counts[item]));
        let share = |count: usize| count as f32 / ranked.len().max(1) as f32;
        let hub = |&item: &usize| Hub { path: items[item].name.clone(), share_of_lists: share(counts[item]) };
        let never: Vec<String> =
            ranked.iter().filter(|&&item| counts[item] == 0).map(|&item| items[item].name.clone()).collect();
        Self {
            hubs: ranked.iter().take(HUBS_NAMED).map(hub).collect(),
            never_retrieved_share: share(never.len()),
            never_retrieved: never,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_worked_example() {
        let items = [("a", Some("x")), ("a", Some("x")), ("a", None), ("b", None)];
        let items = items.map(|(class, group)| Item { name: class.into(), class, group });
        let rankings = [[1, 3, 2], [0, 2, 3], [3, 0, 1], [0, 1, 2]];
        let judgements: Vec<_> = (0..4).map(|query| judge(&items, query, &rankings[query])).collect();

        let open = Retrieval::new(&items, judgements.iter().map(|judgement| &judgement.unfiltered));
        assert_eq!((open.queries, open.nearest_neighbour_accuracy), (3, 2.0 / 3.0));
        assert!((open.mean_average_precision - (5.0 / 6.0 + 1.0 + 7.0 / 12.0) / 3.0).abs() < 1e-6);
        assert_eq!(open.confusion, [[2, 1], [0, 0]]);
        assert_eq!((open.classes[0].precision, open.classes[0].recall), (Some(1.0), Some(2.0 / 3.0)));
        assert_eq!((open.classes[1].precision, open.classes[1].recall), (Some(0.0), None));

        let filtered = Retrieval::new(&items, judgements.iter().map(|judgement| &judgement.filtered));
        assert!((filtered.mean_average_precision - (0.5 + 1.0 + 7.0 / 12.0) / 3.0).abs() < 1e-6);
        assert!((filtered.precision_at[&5] - (0.5 + 0.5 + 2.0 / 3.0) / 3.0).abs() < 1e-6);
    }
}
