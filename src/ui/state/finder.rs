//! The neighbours of the selection, from a ranker that follows the library as it grows.

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use egui::Context;

use super::{Selection, Snapshot};
use crate::inspect::Span;
use crate::library::{Catalog, Store, Track, TrackId};
use crate::methods::{Balance, Method};
use crate::search::{Listing, Neighbours, Ranker, Restriction, Seed};
use crate::ui::settings::Settings;
use crate::ui::worker::{Handle, Stale, Task};

const NEIGHBOURS: usize = 25;
/// After loading a ranker, this many times as long is left to the indexer before the same one is loaded again.
const REST_FACTOR: u32 = 4;

#[derive(Clone, PartialEq)]
struct RankerRequest {
    catalog: Handle<Catalog>,
    method: &'static Method,
}

/// What neighbours are sought for.
#[derive(Clone, PartialEq)]
struct Subject {
    ranker: Handle<Ranker>,
    tracks: Vec<Track>,
    groove_s: Option<Span>,
}

#[derive(Clone, PartialEq)]
struct Query {
    subject: Subject,
    balance: Balance,
    listing: Listing,
    restriction: Restriction,
}

impl Query {
    fn is_about(&self, tracks: &[TrackId]) -> bool {
        self.subject.tracks.iter().map(|track| &track.id).eq(tracks)
    }
}

pub struct Finder {
    method: &'static Method,
    tracks: Vec<TrackId>,
    ranker: Task<RankerRequest, Ranker>,
    neighbours: Task<Query, Neighbours>,
}

impl Finder {
    pub fn new(context: &Context, store: Store) -> Self {
        let mut rest: Option<(&Method, Instant)> = None;
        let ranker = Task::new(context, "preparing the ranking", move |request: &RankerRequest, watch| {
            let catalog = request.catalog.get()?;
            while rest.is_some_and(|(method, until)| method == request.method && Instant::now() < until) {
                anyhow::ensure!(!watch.is_stale(), Stale);
                thread::sleep(Duration::from_millis(20));
            }
            let started = Instant::now();
            let ranker = Ranker::load(&store, catalog, request.method)?;
            rest = Some((request.method, Instant::now() + started.elapsed() * REST_FACTOR));
            Ok(ranker)
        });
        let mut known: Option<(Subject, Vec<Seed>)> = None;
        let neighbours = Task::new(context, "finding neighbours", move |query: &Query, _| {
            let Subject { ranker, tracks, groove_s } = &query.subject;
            let ranker = ranker.get()?;
            let seeds = match known.take().filter(|(subject, _)| *subject == query.subject) {
                Some((_, seeds)) => seeds,
                None => {
                    tracks.iter().map(|track| ranker.seed_for(track, groove_s.clone())).collect::<Result<_, _>>()?
                }
            };
            let (_, seeds) = known.insert((query.subject.clone(), seeds));
            Ok(ranker.neighbours(seeds, query.balance, query.listing, |track| query.restriction.allows(track))?)
        });
        Self { method: Method::default(), tracks: Vec::new(), ranker, neighbours }
    }

    pub fn update(
        &mut self,
        snapshot: &Snapshot,
        selection: &Selection,
        restriction: &Restriction,
        settings: &Settings,
    ) {
        let method = settings.method.0;
        self.method = if method.shares_space_with(Method::default()) { Method::default() } else { method };
        if snapshot.is_loaded {
            let request = RankerRequest { catalog: Handle::of(&snapshot.catalog), method: self.method };
            self.ranker.want_unless(request, |loading| loading.method == self.method);
        }
        let (tracks, groove_s) = (selection.tracks(), selection.groove_s.clone());
        let count = if groove_s.is_some() { 1 } else { tracks.len() };
        let tracks: Vec<Track> = tracks.iter().take(count).filter(|track| track.span_s.is_some()).cloned().collect();
        self.tracks = tracks.iter().map(|track| track.id).collect();
        let Some(ranker) = self.ranker().filter(|_| !tracks.is_empty()) else { return self.neighbours.clear() };
        self.neighbours.want(Query {
            subject: Subject { ranker: Handle::of(&ranker), tracks, groove_s },
            balance: settings.balance,
            listing: Listing { count: NEIGHBOURS, folds_copies: settings.folds_copies, has_caps: settings.has_caps },
            restriction: restriction.clone(),
        });
    }

    pub fn ranker(&self) -> Option<Arc<Ranker>> {
        self.ranker.latest_if(|request| request.method == self.method)
    }

    /// Those of the present selection, though perhaps by the sliders' last position.
    pub fn neighbours(&self) -> Option<Arc<Neighbours>> {
        self.neighbours.latest_if(|query| query.is_about(&self.tracks))
    }

    pub fn neighbour_tracks(&self, catalog: &Catalog) -> Vec<Track> {
        let list = self.neighbours();
        list.iter().flat_map(|list| &list.rows).filter_map(|row| catalog.get(row.track).cloned()).collect()
    }

    /// The other's tempo over the selected track's: as their patterns match if they do, or else by their beats.
    pub fn tempo_ratio(&self, selected: &Track, other: &Track) -> Option<f32> {
        let matched = || self.neighbours()?.rows.iter().find(|row| row.track == other.id)?.reason.as_ref()?.speed_ratio;
        matched().or_else(|| Some(other.bpm()? / selected.bpm()?))
    }

    pub fn failure(&self) -> Option<&str> {
        self.ranker.failure().or(self.neighbours.failure())
    }
}
