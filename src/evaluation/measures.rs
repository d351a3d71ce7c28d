//! Retrieval measures. All are shares from 0 to 1.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use serde::{Serialize, Serializer};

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

pub struct Judge<'a> {
    items: &'a [Item<'a>],
    /// How many items each class has in each group, and under no group how many in all.
    sizes: HashMap<(&'a str, Option<&'a str>), usize>,
}

impl<'a> Judge<'a> {
    pub fn new(items: &'a [Item<'a>]) -> Self {
        let mut sizes = HashMap::new();
        for Item { class, group, .. } in items {
            [None].into_iter().chain(group.map(Some)).for_each(|group| *sizes.entry((*class, group)).or_default() += 1);
        }
        Self { items, sizes }
    }

    /// `ranking` lists the other items, nearest first. Any that it lacks count as never found.
    pub fn judge(&self, query: usize, ranking: &[usize]) -> Judgement {
        let (items, Item { class, group, .. }) = (self.items, &self.items[query]);
        let is_relevant = |other: usize| items[other].class == *class;
        let score = |hidden: Option<&str>| {
            let relevant = self.sizes[&(*class, None)] - hidden.map_or(1, |_| self.sizes[&(*class, *group)]);
            let is_visible = |other: usize| hidden.is_none() || items[other].group != hidden;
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
            filtered: score(*group),
            unfiltered: score(None),
            top: ranking.iter().copied().take(HUB_LIST_LENGTH).collect(),
        }
    }
}

/// A row of a confusion matrix. Only its filled cells are held, though all are written.
#[derive(Clone, Debug)]
pub struct Confusions {
    pub filled: BTreeMap<usize, usize>,
    classes: usize,
}

impl Confusions {
    pub fn cells(&self) -> impl Iterator<Item = usize> {
        (0..self.classes).map(|class| self.filled.get(&class).copied().unwrap_or(0))
    }
}

impl Serialize for Confusions {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_seq(self.cells())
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
    pub confusion: Vec<Confusions>,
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
        let mut confusion = vec![Confusions { filled: BTreeMap::new(), classes: names.len() }; names.len()];
        let (mut queries, mut chosen) = (vec![0; names.len()], vec![0; names.len()]);
        for (item, score) in &scores {
            queries[place(item)] += 1;
            if let Some(class) = score.nearest.map(|nearest| place(&items[nearest])) {
                *confusion[place(item)].filled.entry(class).or_default() += 1;
                chosen[class] += 1;
            }
        }
        let class_score = |(class, name): (usize, &&str)| {
            let right = confusion[class].filled.get(&class).copied().unwrap_or(0);
            let share_of = |total: usize| (total > 0).then(|| right as f32 / total as f32);
            let precision = share_of(chosen[class]);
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
        let judgements: Vec<_> = (0..4).map(|query| Judge::new(&items).judge(query, &rankings[query])).collect();

        let open = Retrieval::new(&items, judgements.iter().map(|judgement| &judgement.unfiltered));
        assert_eq!((open.queries, open.nearest_neighbour_accuracy), (3, 2.0 / 3.0));
        assert!((open.mean_average_precision - (5.0 / 6.0 + 1.0 + 7.0 / 12.0) / 3.0).abs() < 1e-6);
        assert_eq!(serde_json::to_string(&open.confusion).unwrap(), "[[2,1],[0,0]]");
        assert_eq!((open.classes[0].precision, open.classes[0].recall), (Some(1.0), Some(2.0 / 3.0)));
        assert_eq!((open.classes[1].precision, open.classes[1].recall), (Some(0.0), None));

        let filtered = Retrieval::new(&items, judgements.iter().map(|judgement| &judgement.filtered));
        assert!((filtered.mean_average_precision - (0.5 + 1.0 + 7.0 / 12.0) / 3.0).abs() < 1e-6);
        assert!((filtered.precision_at[&5] - (0.5 + 0.5 + 2.0 / 3.0) / 3.0).abs() < 1e-6);
    }
}
