//! What the Compare view works out: how every method judges a pair, and the distances within a selection.

use std::sync::Arc;

use egui::Context;
use ndarray::Array2;

use super::drawn::Drawn;
use super::{Compared, Curves, Pane, Performances, Snapshot, StructureReader};
use crate::inspect;
use crate::library::{Store, StoreError, Track};
use crate::methods::{Balance, METHODS, Method};
use crate::ranking::{Ranker, Reason};
use crate::ui::worker::{Handle, Stale, Task};
use crate::ui::zoom::Zoom;
use crate::work::Pulses;

pub const MOST_IN_MATRIX: usize = 50;

/// Where the second track of a pair stands among the first one's neighbours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Standing {
    Ranked {
        distance: f32,
        rank: usize,
        of: usize,
    },
    /// Further than the shortlist of a large library reaches.
    Beyond {
        distance: f32,
        rank: usize,
    },
    TurnedOff,
}

#[derive(Clone, Default)]
pub struct Verdicts {
    /// In the order of the methods, as far as they are ready.
    pub standings: Vec<Standing>,
    pub reason: Option<Reason>,
}

#[derive(Clone, PartialEq)]
struct Pair {
    snapshot: Handle<Snapshot>,
    tracks: [Compared; 2],
    pulses: Pulses,
}

#[derive(Clone, PartialEq)]
struct Group {
    ranker: Handle<Ranker>,
    method: &'static Method,
    tracks: Vec<Track>,
    balance: Balance,
}

pub struct Comparison {
    pub other: StructureReader,
    pub pane: Pane,
    pub curves: Curves,
    pub performances: Performances,
    pub group_zoom: Zoom,
    /// What is typed in a track picker.
    pub search: String,
    verdicts: Task<Pair, Verdicts>,
    matrix: Task<Group, Drawn>,
}

fn judge(ranker: &Ranker, method: &Method, pair: &Pair, verdicts: &mut Verdicts) -> anyhow::Result<()> {
    let [own, other] = pair
        .tracks
        .each_ref()
        .map(|Compared { track, passage_s }| ranker.listed_seed(track, passage_s.as_ref(), &pair.pulses));
    let (own, other, balance) = (own?, other?, method.balance);
    let distance = ranker.space.distance(&own.model, &other.model, balance);
    verdicts.reason = verdicts.reason.take().or_else(|| ranker.reason(&own, &other));
    let rivals = ranker.nearest(&[own], balance, 0, |track| Some(track.id) != other.track)?;
    let nearer = rivals.iter().take_while(|hit| hit.distance < distance).count();
    verdicts.standings.push(match ranker.is_exhaustive() {
        true => Standing::Ranked { distance, rank: nearer + 1, of: rivals.len() + 1 },
        false if nearer < rivals.len() / 2 => {
            Standing::Ranked { distance, rank: nearer + 1, of: ranker.members().len() - 1 }
        }
        false => Standing::Beyond { distance, rank: rivals.len() / 2 },
    });
    Ok(())
}

fn distances(Group { ranker, method, tracks, balance }: &Group) -> anyhow::Result<inspect::Figure> {
    let ranker = ranker.get()?;
    let seeds: Vec<_> = tracks.iter().map(|track| ranker.seed_for(track, None)).collect::<Result<_, _>>()?;
    let distance = |a: usize, b: usize| ranker.space.distance(&seeds[a].model, &seeds[b].model, *balance);
    let is_alone = |track: &Track| tracks.iter().filter(|other| other.title() == track.title()).count() == 1;
    let name = |track: &Track| if is_alone(track) { track.title().into() } else { track.credit() };
    let names: Vec<String> = tracks.iter().map(name).collect();
    let figure =
        inspect::distance_matrix(&names, Array2::from_shape_fn((seeds.len(), seeds.len()), |(a, b)| distance(a, b)))
            .with("method", method.name);
    Ok(match method.has_sliders() {
        true => figure.with("sliders", format!("sound {:.2}, same tempo {:.2}", balance.sound, balance.same_tempo)),
        false => figure,
    })
}

impl Comparison {
    pub fn new(context: &Context, store: &Store) -> Result<Self, StoreError> {
        let (own_store, painter) = (store.reopen()?, context.clone());
        let verdicts = Task::new(context, "comparing the pair", move |pair: &Pair, watch| {
            let (snapshot, mut verdicts, mut loaded) = (pair.snapshot.get()?, Verdicts::default(), None::<Ranker>);
            for method in &METHODS {
                anyhow::ensure!(!watch.is_stale(), Stale);
                if !snapshot.has_method(method) {
                    verdicts.standings.push(Standing::TurnedOff);
                    continue;
                }
                let known = loaded.take().filter(|ranker| ranker.method.shares_space_with(method));
                let ranker = known.map_or_else(|| Ranker::load(&own_store, snapshot.catalog.clone(), method), Ok)?;
                judge(loaded.insert(ranker), method, pair, &mut verdicts)?;
                watch.publish(verdicts.clone());
            }
            Ok(verdicts)
        });
        Ok(Self {
            other: StructureReader::new(context),
            pane: Pane::new(context),
            curves: Curves::new(context, store.reopen()?),
            performances: Performances::new(context),
            group_zoom: Zoom::default(),
            search: String::new(),
            verdicts,
            matrix: Task::new(context, "comparing the tracks", move |group, _| {
                Ok(Drawn::new(&painter, distances(group)?))
            }),
        })
    }

    /// While the indexer is busy a pair is judged once, not again with every new track.
    pub fn verdicts(
        &mut self,
        snapshot: &Arc<Snapshot>,
        tracks: [Compared; 2],
        pulses: &Pulses,
        is_indexing: bool,
    ) -> Result<Arc<Verdicts>, String> {
        self.verdicts.collect();
        let is_same = |pair: &Pair| pair.tracks == tracks && pair.pulses == *pulses;
        if !is_indexing || self.verdicts.latest_if(is_same).is_none() {
            self.verdicts.want_unless(
                Pair { snapshot: Handle::of(snapshot), tracks: tracks.clone(), pulses: pulses.clone() },
                is_same,
            );
        }
        self.verdicts
            .failure()
            .map_or_else(|| Ok(self.verdicts.latest_if(is_same).unwrap_or_default()), |reason| Err(reason.into()))
    }

    pub fn matrix(
        &mut self,
        ranker: &Arc<Ranker>,
        method: &'static Method,
        tracks: &[Track],
        balance: Balance,
    ) -> Result<Option<Arc<Drawn>>, String> {
        if self.matrix.latest_if(|done| done.tracks == tracks).is_none() {
            self.group_zoom.reset();
        }
        self.matrix.want(Group { ranker: Handle::of(ranker), method, tracks: tracks.to_vec(), balance });
        self.matrix
            .failure()
            .map_or_else(|| Ok(self.matrix.latest_if(|done| done.tracks == tracks)), |reason| Err(reason.into()))
    }
}
