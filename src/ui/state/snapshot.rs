//! The library as it was at one moment.

use std::sync::Arc;

use rayon::prelude::*;

use crate::library::{Catalog, Folder, GroovesMark, Problem, Store, StoreError, Track};
use crate::methods::Method;
use crate::search::{Filter, Searchable};
use crate::work::Pulses;

#[derive(Default)]
pub struct Snapshot {
    /// False until the store has been read once.
    pub is_loaded: bool,
    pub catalog: Arc<Catalog>,
    /// One for each track of the catalog.
    pub searchables: Vec<Searchable>,
    pub offline_count: usize,
    pub problems: Vec<Problem>,
    pub folders: Vec<Folder>,
    /// Whether the user has turned the second pass off.
    pub skips_second_pass: bool,
    pub grooves_mark: GroovesMark,
    features_mark: Option<i64>,
    requested: Vec<&'static Method>,
}

impl Snapshot {
    /// It shares the last one's catalog if no track or feature has changed, so that nothing is ranked again.
    pub(super) fn read(store: &Store, last: &Self) -> Result<Self, StoreError> {
        let (features_mark, catalog) = (store.features_mark()?, store.catalog()?);
        let is_unchanged =
            last.is_loaded && features_mark == last.features_mark && catalog.tracks() == last.catalog.tracks();
        let catalog = if is_unchanged { last.catalog.clone() } else { Arc::new(catalog) };
        Ok(Self {
            is_loaded: true,
            searchables: catalog.tracks().par_iter().with_min_len(1024).map(Searchable::new).collect(),
            offline_count: catalog.tracks().iter().filter(|track| !track.is_online).count(),
            catalog,
            skips_second_pass: store.wants_passages()? == Some(false),
            grooves_mark: store.grooves_mark()?,
            features_mark,
            problems: store.problems()?,
            folders: store.folders()?,
            requested: store.requested_methods()?,
        })
    }

    pub fn matching<'a>(
        &'a self,
        filter: &Filter,
        pulses: &Pulses,
    ) -> impl Iterator<Item = (&'a Track, &'a Searchable)> {
        let all = self.catalog.tracks().iter().zip(&self.searchables);
        all.filter(|(track, text)| filter.matches(text, pulses.of(track)))
    }

    pub fn has_method(&self, method: &Method) -> bool {
        method.is_analysed(&self.requested)
    }
}
