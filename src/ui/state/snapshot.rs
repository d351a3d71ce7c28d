//! The library as it was at one moment.

use std::sync::Arc;

use crate::library::{Catalog, Folder, Problem, Store, StoreError, Track};
use crate::methods::{Indexed, Method};
use crate::search::Searchable;

#[derive(Default)]
pub struct Snapshot {
    /// False until the store has been read once.
    pub is_loaded: bool,
    pub catalog: Arc<Catalog>,
    /// One for each track of the catalog.
    pub searchables: Vec<Searchable>,
    pub offline_count: usize,
    /// The offline tracks whose forgetting could cost the user's own work.
    pub edited_offline: Vec<Track>,
    pub problems: Vec<Problem>,
    pub folders: Vec<Folder>,
    requested: Vec<&'static Method>,
}

impl Snapshot {
    pub(super) fn read(store: &Store) -> Result<Self, StoreError> {
        let catalog = store.catalog()?;
        Ok(Self {
            is_loaded: true,
            searchables: catalog.tracks().iter().map(Searchable::new).collect(),
            offline_count: catalog.tracks().iter().filter(|track| !track.is_online).count(),
            edited_offline: catalog.edited_offline_tracks().into_iter().cloned().collect(),
            catalog: Arc::new(catalog),
            problems: store.problems()?,
            folders: store.folders()?,
            requested: store.requested_methods()?,
        })
    }

    pub fn has_method(&self, method: &Method) -> bool {
        method.indexed == Indexed::ByDefault || self.requested.contains(&method)
    }
}
