//! The neighbours of the selection, from a ranker that follows the library as it grows.

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use egui::Context;

use super::{Selection, Snapshot};
use crate::library::{Catalog, Store, Track, TrackId};
use crate::methods::{Balance, Method};
use crate::ranking::{Listing, Neighbours, Query, Ranker, Seed, Subject};
use crate::search::Restriction;
use crate::ui::settings::Settings;
use crate::ui::worker::{Handle, Stale, Task};
use crate::work::{Own, Pulses, Work};

const NEIGHBOURS: usize = 25;
/// After loading a ranker, this many times as long is left to the indexer before the same one is loaded again.
const REST_FACTOR: u32 = 4;

#[derive(Clone, PartialEq)]
struct RankerRequest {
    catalog: Handle<Catalog>,
    method: &'static Method,
}

#[derive(Clone, PartialEq)]
struct Request {
    ranker: Handle<Ranker>,
    query: Query,
    balance: Balance,
    listing: Listing,
    restriction: Restriction,
    pulses: Pulses,
    /// Of a passage's track, whose own beats may set the passage's pulse and not the track's.
    own: Option<Arc<Own>>,
}

/// Its tracks, of which a rhythm has none.
fn tracks_of(subject: &Subject) -> Vec<TrackId> {
    match subject {
        Subject::Tracks(tracks) => tracks.iter().map(|track| track.id).collect(),
        Subject::Passage(track, _) => vec![track.id],
        Subject::Rhythm(_) => Vec::new(),
    }
}

pub struct Finder {
    method: &'static Method,
    tracks: Vec<TrackId>,
    ranker: Task<RankerRequest, Ranker>,
    neighbours: Task<Request, Neighbours>,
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
        let mut known: Option<(Request, Vec<Seed>)> = None;
        let neighbours = Task::new(context, "finding neighbours", move |request: &Request, _| {
            let (ranker, Request { query, balance, listing, restriction, .. }) = (request.ranker.get()?, request);
            let pulses = &request.pulses;
            let has_same_seeds = |last: &Request| {
                (&last.ranker, &last.query, &last.pulses, &last.own) == (&request.ranker, query, pulses, &request.own)
            };
            let kept = known.take().filter(|(last, _)| has_same_seeds(last));
            let seeds = kept.map_or_else(|| ranker.seeds(query, pulses), |(_, seeds)| Ok(seeds))?;
            let (_, seeds) = known.insert((request.clone(), seeds));
            Ok(ranker.neighbours(seeds, query.balance(*balance), *listing, pulses, restriction.judge(pulses))?)
        });
        Self { method: Method::default(), tracks: Vec::new(), ranker, neighbours }
    }

    pub fn update(
        &mut self,
        snapshot: &Snapshot,
        work: &Work,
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
        let Some((ranker, query)) = self.ranker().zip(selection.query()) else { return self.neighbours.clear() };
        self.tracks = tracks_of(&query.subject);
        self.neighbours.want(Request {
            ranker: Handle::of(&ranker),
            pulses: work.pulses.clone(),
            own: if let Subject::Passage(track, _) = &query.subject { Some(work.own(track)) } else { None },
            query,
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
        self.neighbours.latest_if(|request| tracks_of(&request.query.subject) == self.tracks)
    }

    pub fn neighbour_tracks(&self, catalog: &Catalog) -> Vec<Track> {
        let list = self.neighbours();
        catalog.cloned(list.iter().flat_map(|list| &list.rows).map(|row| row.track))
    }

    /// The other's tempo over the selected track's: as their patterns match if they do, or else by their beats.
    pub fn tempo_ratio(&self, selected: &Track, other: &Track, pulses: &Pulses) -> Option<f32> {
        let matched = || self.neighbours()?.rows.iter().find(|row| row.track == other.id)?.reason.as_ref()?.speed_ratio;
        matched()
            .filter(|_| self.tracks.first() == Some(&selected.id))
            .or_else(|| Some(pulses.of(other).bpm? / pulses.of(selected).bpm?))
    }

    pub fn failure(&self) -> Option<&str> {
        self.ranker.failure().or(self.neighbours.failure())
    }
}
