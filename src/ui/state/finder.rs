//! The neighbours of the selection, from rankers that follow the library as it grows.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use egui::Context;

use super::{Listed, Selection, Snapshot};
use crate::inspect::Span;
use crate::library::{Catalog, GroovesMark, Store, StoreError, Track, TrackId};
use crate::methods::{Balance, DescribedGroove, Method};
use crate::ranking::{Among, Coverage, GrooveRanker, GrooveSeeds, Listing, Neighbours, Query, Ranker, Seed, Subject};
use crate::search::{Filter, Restriction};
use crate::ui::settings::Settings;
use crate::ui::worker::{Handle, Stale, Task, Watch};
use crate::work::{Own, Pulses, Work};

const NEIGHBOURS: usize = 25;
/// After loading a ranker, this many times as long is left to the indexer before the same one is loaded again.
const REST_FACTOR: u32 = 4;
/// The second pass may last for hours, and nobody waits for each of its tracks.
const GROOVES_REST_FACTOR: u32 = 12;
const LONGEST_REST: Duration = Duration::from_secs(60);

#[derive(Clone, PartialEq)]
struct RankerRequest {
    catalog: Handle<Catalog>,
    method: &'static Method,
}

#[derive(Clone, PartialEq)]
struct GroovesRequest {
    catalog: Handle<Catalog>,
    mark: GroovesMark,
}

#[derive(Clone, PartialEq)]
struct Request {
    ranker: Handle<Ranker>,
    /// None under the papers' methods, and until it has loaded.
    grooves: Option<Handle<GrooveRanker>>,
    lists_passages: bool,
    query: Query,
    balance: Balance,
    listing: Listing,
    restriction: Restriction,
    /// Of the restriction's search.
    filter: Filter,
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

fn wait<Value>(until: Option<Instant>, watch: &Watch<Value>) -> Result<(), Stale> {
    while until.is_some_and(|until| Instant::now() < until) {
        if watch.is_stale() {
            return Err(Stale);
        }
        thread::sleep(Duration::from_millis(20));
    }
    Ok(())
}

/// Answers requests, and keeps what the next is likely to need again, as it does when a slider moves.
struct Searcher {
    store: Store,
    seeds: Option<(Request, Vec<Seed>)>,
    /// Of the latest passage's track. One from outside would have to be heard again.
    home: Option<(Track, Vec<DescribedGroove>)>,
}

impl Searcher {
    fn seeds(&mut self, request: &Request, ranker: &Ranker) -> anyhow::Result<Vec<Seed>> {
        let Request { query, pulses, own, .. } = request;
        let is_same = |last: &Request| {
            (&last.ranker, &last.query, &last.pulses, &last.own) == (&request.ranker, query, pulses, own)
        };
        let kept = self.seeds.take().filter(|(last, _)| is_same(last));
        let seeds = kept.map_or_else(|| ranker.seeds(query, pulses), |(_, seeds)| Ok(seeds))?;
        Ok(self.seeds.insert((request.clone(), seeds)).1.clone())
    }

    fn at_home(
        &mut self,
        grooves: &GrooveRanker,
        seeds: GrooveSeeds,
        subject: &Subject,
        goes_on: &dyn Fn() -> bool,
    ) -> anyhow::Result<GrooveSeeds> {
        let Subject::Passage(track, span_s) = subject else { return Ok(seeds) };
        let home = match self.home.take().filter(|(known, _)| *known == **track) {
            Some(home) => home,
            None => (Track::clone(track), self.store.grooves_of(track, goes_on)?.ok_or(Stale)?),
        };
        Ok(grooves.at_home(seeds, track, span_s, &self.home.insert(home).1))
    }

    fn answer(&mut self, request: &Request, goes_on: &dyn Fn() -> bool) -> anyhow::Result<Neighbours> {
        let (ranker, Request { query, listing, restriction, filter, pulses, .. }) = (request.ranker.get()?, request);
        let (seeds, balance, allows) =
            (self.seeds(request, &ranker)?, query.balance(request.balance), restriction.judge(filter, pulses));
        let Some(grooves) = request.grooves.as_ref().map(Handle::get).transpose()? else {
            return Ok(ranker.neighbours(&seeds, None, balance, *listing, pulses, allows)?);
        };
        let groove_seeds = grooves.seeds(&seeds)?;
        Ok(if request.lists_passages {
            let among =
                Among { ranker: &grooves, seeds: &self.at_home(&grooves, groove_seeds, &query.subject, goes_on)? };
            ranker.passages(&seeds, among, balance, *listing, pulses, allows)?
        } else {
            ranker.neighbours(
                &seeds,
                Some(Among { ranker: &grooves, seeds: &groove_seeds }),
                balance,
                *listing,
                pulses,
                allows,
            )?
        })
    }
}

pub struct Finder {
    method: &'static Method,
    lists_passages: bool,
    tracks: Vec<TrackId>,
    ranker: Task<RankerRequest, Ranker>,
    grooves: Task<GroovesRequest, GrooveRanker>,
    neighbours: Task<Request, Neighbours>,
}

impl Finder {
    pub fn new(context: &Context, store: &Store) -> Result<Self, StoreError> {
        let (own_store, mut rest) = (store.reopen()?, None::<(&Method, Instant)>);
        let ranker = Task::new(context, "preparing the ranking", move |request: &RankerRequest, watch| {
            let catalog = request.catalog.get()?;
            wait(rest.filter(|(method, _)| *method == request.method).map(|(_, until)| until), watch)?;
            let started = Instant::now();
            let ranker = Ranker::load(&own_store, catalog, request.method)?;
            rest = Some((request.method, Instant::now() + started.elapsed() * REST_FACTOR));
            Ok(ranker)
        });
        let (own_store, mut rest) = (store.reopen()?, None);
        let grooves = Task::new(context, "preparing the passages", move |request: &GroovesRequest, watch| {
            wait(rest, watch)?;
            let started = Instant::now();
            let ranker = GrooveRanker::load(&own_store, request.catalog.get()?)?;
            rest = Some(Instant::now() + (started.elapsed() * GROOVES_REST_FACTOR).min(LONGEST_REST));
            Ok(ranker)
        });
        let mut searcher = Searcher { store: store.reopen()?, seeds: None, home: None };
        let neighbours = Task::new(context, "finding neighbours", move |request, watch| {
            searcher.answer(request, &|| !watch.is_stale())
        });
        Ok(Self { method: Method::default(), lists_passages: false, tracks: Vec::new(), ranker, grooves, neighbours })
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
        // The tracks come first, so that their list is as early as it can be.
        if self.ranker().is_some() && method.has_sliders() {
            let request = GroovesRequest { catalog: Handle::of(&snapshot.catalog), mark: snapshot.grooves_mark };
            self.grooves.want_unless(request, |_| true);
        }
        self.lists_passages = settings.lists_passages && method.has_sliders();
        let grooves = self
            .grooves
            .latest()
            .filter(|grooves| method.has_sliders() && (self.lists_passages || !grooves.is_empty()));
        let is_ready = |_: &Arc<Ranker>| grooves.is_some() || !self.lists_passages;
        let Some((ranker, query)) = self.ranker().filter(is_ready).zip(selection.query()) else {
            return self.neighbours.clear();
        };
        self.tracks = tracks_of(&query.subject);
        self.neighbours.want(Request {
            ranker: Handle::of(&ranker),
            grooves: grooves.as_ref().map(Handle::of),
            lists_passages: self.lists_passages,
            pulses: work.pulses.clone(),
            own: if let Subject::Passage(track, _) = &query.subject { Some(work.own(track)) } else { None },
            query,
            balance: settings.balance,
            listing: Listing { count: NEIGHBOURS, folds_copies: settings.folds_copies, has_caps: settings.has_caps },
            restriction: restriction.clone(),
            filter: Filter::parse(&restriction.search, &work.labels),
        });
    }

    pub fn ranker(&self) -> Option<Arc<Ranker>> {
        self.ranker.latest_if(|request| request.method == self.method)
    }

    /// Those of the present selection, though perhaps by the sliders' last position.
    pub fn neighbours(&self) -> Option<Arc<Neighbours>> {
        self.neighbours.latest_if(|done| {
            tracks_of(&done.query.subject) == self.tracks && done.lists_passages == self.lists_passages
        })
    }

    pub fn lists_passages(&self) -> bool {
        self.lists_passages
    }

    /// Of the passages that are searched.
    pub fn coverage(&self) -> Option<Coverage> {
        self.grooves.latest().map(|grooves| grooves.coverage)
    }

    pub fn listed(&self, catalog: &Catalog, selection: &Selection) -> Vec<Listed> {
        let list = self.neighbours();
        let rows = list.iter().flat_map(|list| &list.rows);
        rows.filter_map(|row| Some(Listed { track: selection.find(catalog, row.track)?.clone(), row: row.clone() }))
            .collect()
    }

    /// Each once, however many of its passages are listed.
    pub fn neighbour_tracks(&self, catalog: &Catalog) -> Vec<Track> {
        let (list, mut seen) = (self.neighbours(), BTreeSet::new());
        catalog.cloned(list.iter().flat_map(|list| &list.rows).map(|row| row.track).filter(|&id| seen.insert(id)))
    }

    /// The other's tempo over the selected track's: as their patterns match if they do, or else by their beats.
    pub fn tempo_ratio(&self, selected: &Track, other: &Track, other_s: Option<&Span>, pulses: &Pulses) -> Option<f32> {
        let list = self.neighbours().filter(|_| self.tracks.first() == Some(&selected.id));
        let row = list.iter().flat_map(|list| &list.rows).find(|row| row.is(other.id, other_s));
        let other_bpm = row.map_or_else(|| pulses.of(other), |row| row.pulse(other, pulses)).bpm;
        row.and_then(|row| row.reason.as_ref()?.speed_ratio).or_else(|| Some(other_bpm? / pulses.of(selected).bpm?))
    }

    pub fn failure(&self) -> Option<&str> {
        self.ranker.failure().or(self.grooves.failure().filter(|_| self.lists_passages)).or(self.neighbours.failure())
    }
}
