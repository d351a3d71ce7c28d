//! Our own ranking fitted to the grooves that the second pass has found so far.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::pool::{Holding, Limits, Near, Pool};
use super::shortlist::Wanted;
use super::{Seed, sample};
use crate::analysis::Groove;
use crate::library::{Catalog, GrooveId, ListedGroove, Store, StoreError, Track, TrackId};
use crate::methods::{Balance, DescribedGroove, Method, Model};
use crate::units::{counted, grouped};

/// How many of a library's online tracks the second pass has heard.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Coverage {
    pub heard: usize,
    pub all: usize,
}

impl Coverage {
    /// None once it is all of them.
    pub fn in_words(self) -> Option<String> {
        (self.heard < self.all)
            .then(|| format!("{} of {} heard whole", grouped(self.heard), counted(self.all, "track")))
    }
}

/// The track that a passage is sought from, whether or not it is in the library.
pub(super) struct Home {
    pub track: Track,
    pub passage_s: Range<f64>,
    pub grooves: Vec<(Groove, Model)>,
}

/// A query's seeds as grooves are compared with them.
pub struct GrooveSeeds {
    pub(super) seeds: Vec<Seed>,
    pub(super) home: Option<Home>,
}

pub struct GrooveRanker {
    pub coverage: Coverage,
    catalog: Arc<Catalog>,
    /// For each member, the place in the catalog of its track. They rise, so a track's grooves are neighbours.
    places: Vec<u32>,
    pub(super) pool: Pool<GrooveId>,
    pub(super) limits: Limits,
}

/// None if it has not been heard.
fn listed_for(list: &[ListedGroove], track: TrackId) -> Option<Vec<GrooveId>> {
    let rest = &list[list.partition_point(|listed| listed.track < track)..];
    let own = &rest[..rest.iter().take_while(|listed| listed.track == track).count()];
    (!own.is_empty()).then(|| own.iter().filter_map(|listed| listed.id).collect())
}

/// One groove of each recording and then a second of each, from their middles on, so that no mix fills the sample.
fn in_turn(recordings: &[Vec<GrooveId>]) -> Vec<GrooveId> {
    let round = |round: usize| {
        let with_more = recordings.iter().filter(move |ids| round < ids.len());
        with_more.map(move |ids| ids[(ids.len() / 2 + round) % ids.len()])
    };
    (0..recordings.iter().map(Vec::len).max().unwrap_or(0)).flat_map(round).collect()
}

impl GrooveRanker {
    pub fn load(store: &Store, catalog: Arc<Catalog>) -> Result<Self, StoreError> {
        Self::load_within(Limits::default(), store, catalog)
    }

    /// Does now, and stores, the part of loading many grooves that is slow the first time.
    pub fn prepare(store: &Store, catalog: Arc<Catalog>) -> Result<(), StoreError> {
        if Limits::default().stores_sketches(store.groove_list()?.len()) {
            Self::load(store, catalog)?;
        }
        Ok(())
    }

    pub fn load_within(limits: Limits, store: &Store, catalog: Arc<Catalog>) -> Result<Self, StoreError> {
        let (list, mut coverage, mut holders) = (store.groove_list()?, Coverage::default(), HashMap::new());
        let (mut places, mut ids) = (Vec::with_capacity(list.len()), Vec::with_capacity(list.len()));
        for (place, track) in (0..).zip(catalog.tracks()) {
            let own = listed_for(&list, track.id);
            holders.extend(track.recording_id().filter(|_| own.is_some()).map(|recording| (recording, track.id)));
            coverage.all += usize::from(track.is_online);
            coverage.heard += usize::from(track.is_online && own.is_some());
            ids.extend(own.unwrap_or_default());
            places.resize(ids.len(), place);
        }
        let recordings = sample::candidates(store, &catalog, limits)?.into_iter();
        let heard: Vec<_> =
            recordings.filter_map(|id| listed_for(&list, *holders.get(&id)?)).take(limits.sample).collect();
        let (pool, are_described) =
            Pool::load(store, Method::default(), limits, Holding::Prefilter, &ids, in_turn(&heard))?;
        let places = places.into_iter().zip(are_described).filter_map(|(place, is)| is.then_some(place)).collect();
        Ok(Self { coverage, catalog, places, pool, limits })
    }

    pub fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    pub(super) fn track_of(&self, member: usize) -> &Track {
        &self.catalog.tracks()[self.places[member] as usize]
    }

    fn members_at(&self, place: u32) -> Range<usize> {
        self.places.partition_point(|&other| other < place)..self.places.partition_point(|&other| other <= place)
    }

    pub(super) fn members_of(&self, track: TrackId) -> Range<usize> {
        self.catalog.place_of(track).map_or(0..0, |place| self.members_at(place as u32))
    }

    /// How many grooves its track has.
    pub(super) fn company_of(&self, member: usize) -> usize {
        self.members_at(self.places[member]).len()
    }

    /// None if it is damaged or gone.
    pub(super) fn groove(&self, member: usize) -> Result<Option<Groove>, StoreError> {
        self.pool.store().groove(self.pool.id(member))
    }

    /// From those of our own ranking of tracks.
    pub fn seeds(&self, seeds: &[Seed]) -> Result<GrooveSeeds, StoreError> {
        let remodelled = |seed: &Seed| {
            let feature = seed.feature.read(&self.pool.store(), Method::default().extractor())?;
            let model = feature.and_then(|feature| self.pool.space.model(&feature, None).ok());
            Ok(model.map(|model| Seed { model, ..seed.clone() }))
        };
        let seeds = seeds.iter().map(remodelled).filter_map(Result::transpose).collect::<Result<_, StoreError>>()?;
        Ok(GrooveSeeds { seeds, home: None })
    }

    /// For a passage, whose own track has these grooves and so may have other places like it.
    pub fn at_home(
        &self,
        seeds: GrooveSeeds,
        track: &Track,
        passage_s: &Range<f64>,
        grooves: &[DescribedGroove],
    ) -> GrooveSeeds {
        let modelled = |DescribedGroove { groove, feature }: &DescribedGroove| {
            Some((groove.clone(), self.pool.space.model(&feature.to_blob().ok()?, None).ok()?))
        };
        let grooves = grooves.par_iter().filter_map(modelled).collect();
        GrooveSeeds { home: Some(Home { track: track.clone(), passage_s: passage_s.clone(), grooves }), ..seeds }
    }

    /// Of online tracks that `allows`, other than the seeds' own: all of a small library, or else a shortlist.
    pub(super) fn nearest(
        &self,
        GrooveSeeds { seeds, .. }: &GrooveSeeds,
        balance: Balance,
        [usual_count, least_count]: [usize; 2],
        allows: impl Fn(usize, &Track) -> bool + Sync,
    ) -> Result<Vec<Near>, StoreError> {
        if seeds.is_empty() {
            return Ok(Vec::new());
        }
        let own: BTreeSet<TrackId> = seeds.iter().filter_map(|seed| seed.track).collect();
        let is_allowed = &|&member: &usize| {
            let track = self.track_of(member);
            track.is_online && !own.contains(&track.id) && allows(member, track)
        };
        self.pool.nearest(seeds, balance, &Wanted { usual_count, least_count, is_allowed })
    }
}
