//! The neighbours of the selection, from a ranker that follows the library as it grows.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Context as _;
use egui::Context;

use super::Snapshot;
use crate::inspect::Span;
use crate::library::{Catalog, Store, Track, TrackId};
use crate::methods::{Balance, Method, Signal};
use crate::search::{Listing, Neighbours, Ranker, Seed};
use crate::ui::settings::Settings;
use crate::ui::worker::{Handle, Stale, Task};

const NEIGHBOURS: usize = 25;
/// After loading a ranker, this many times as long is left to the indexer before the same one is loaded again.
const REST_FACTOR: u32 = 4;

/// Which tracks may be neighbours.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Restriction {
    pub tempo_bpm: Option<RangeInclusive<f32>>,
    pub length_minutes: Option<RangeInclusive<f32>>,
    pub folder: Option<PathBuf>,
}

impl Restriction {
    pub fn allows(&self, track: &Track) -> bool {
        let holds = |range: &Option<RangeInclusive<f32>>, value: Option<f32>| {
            range.as_ref().is_none_or(|range| value.is_some_and(|value| range.contains(&value)))
        };
        holds(&self.tempo_bpm, track.bpm().map(f32::round))
            && holds(&self.length_minutes, track.duration_s().map(|seconds| seconds as f32 / 60.0))
            && self.folder.as_ref().is_none_or(|folder| track.path.starts_with(folder))
    }
}

#[derive(Clone, PartialEq)]
struct Edition {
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
    pub restriction: Restriction,
    /// Asks the list to scroll to the neighbour being heard.
    pub reveals_partner: bool,
    method: &'static Method,
    tracks: Vec<TrackId>,
    ranker: Task<Edition, Ranker>,
    neighbours: Task<Query, Neighbours>,
}

/// From the stored features if there are any, or else from the audio.
pub fn seed_of(ranker: &Ranker, track: &Track, groove_s: Option<Span>) -> anyhow::Result<Seed> {
    if let Some(stored) = ranker.seed(track)?.filter(|_| groove_s.is_none()) {
        return Ok(stored);
    }
    let clip = track.clip().context("it has not been read yet")?;
    let signal = Signal::passage(&clip, groove_s.unwrap_or(0.0..clip.duration_s()));
    Ok(ranker.seed_from(&signal.with_context(|| track.credit())?, Some(track.id)))
}

impl Finder {
    pub fn new(context: &Context, store: Store) -> Self {
        let mut rest: Option<(&Method, Instant)> = None;
        let ranker = Task::new(context, move |edition: &Edition, watch| {
            let catalog = edition.catalog.get()?;
            while rest.is_some_and(|(method, until)| method == edition.method && Instant::now() < until) {
                anyhow::ensure!(!watch.is_stale(), Stale);
                thread::sleep(Duration::from_millis(20));
            }
            let started = Instant::now();
            let ranker = Ranker::load(&store, catalog, edition.method)?;
            rest = Some((edition.method, Instant::now() + started.elapsed() * REST_FACTOR));
            Ok(ranker)
        });
        let mut known: Option<(Subject, Vec<Seed>)> = None;
        let neighbours = Task::new(context, move |query: &Query, _| {
            let Subject { ranker, tracks, groove_s } = &query.subject;
            let ranker = ranker.get()?;
            let seeds = match known.take().filter(|(subject, _)| *subject == query.subject) {
                Some((_, seeds)) => seeds,
                None => {
                    tracks.iter().map(|track| seed_of(&ranker, track, groove_s.clone())).collect::<Result<_, _>>()?
                }
            };
            let (_, seeds) = known.insert((query.subject.clone(), seeds));
            Ok(ranker.neighbours(seeds, query.balance, query.listing, |track| query.restriction.allows(track))?)
        });
        let (restriction, reveals_partner, tracks) = Default::default();
        Self { restriction, reveals_partner, method: Method::default(), tracks, ranker, neighbours }
    }

    pub fn update(&mut self, snapshot: &Snapshot, tracks: &[Track], groove_s: Option<Span>, settings: &Settings) {
        let method = settings.method.0;
        self.method = if method.shares_space_with(Method::default()) { Method::default() } else { method };
        if snapshot.is_loaded {
            let edition = Edition { catalog: Handle::of(&snapshot.catalog), method: self.method };
            self.ranker.want_unless(edition, |loading| loading.method == self.method);
        }
        let count = if groove_s.is_some() { 1 } else { tracks.len() };
        let tracks: Vec<Track> = tracks.iter().take(count).filter(|track| track.span_s.is_some()).cloned().collect();
        self.tracks = tracks.iter().map(|track| track.id).collect();
        let Some(ranker) = self.ranker().filter(|_| !tracks.is_empty()) else { return self.neighbours.clear() };
        self.neighbours.want(Query {
            subject: Subject { ranker: Handle::of(&ranker), tracks, groove_s },
            balance: settings.balance,
            listing: Listing { count: NEIGHBOURS, folds_copies: settings.folds_copies, has_caps: settings.has_caps },
            restriction: self.restriction.clone(),
        });
    }

    pub fn ranker(&self) -> Option<Arc<Ranker>> {
        self.ranker.latest_if(|edition| edition.method == self.method)
    }

    /// Those of the present selection, though perhaps by the sliders' last position.
    pub fn neighbours(&self) -> Option<Arc<Neighbours>> {
        self.neighbours.latest_if(|query| query.is_about(&self.tracks))
    }

    pub fn failure(&self) -> Option<&str> {
        self.ranker.failure().or(self.neighbours.failure())
    }
}
