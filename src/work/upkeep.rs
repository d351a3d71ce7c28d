//! What must be worked out from a track's audio once the user has changed it, and takes too long for an edit.

use rusqlite::params;

use super::own::Remeasured;
use super::{Own, Work};
use crate::analysis::{Blob, Damaged, Grid, TypicalBar};
use crate::library::{Catalog, GridError, Part, Store, Track, announce};
use crate::panics;

impl Remeasured {
    const KEY: &str = "remeasured";

    pub fn from_blob(blob: &Blob) -> Result<Self, Damaged> {
        blob.read(Self::KEY, TypicalBar::VERSION)
    }
}

impl Own {
    /// With the user's corrections and own beats, and the swing measured between them.
    pub fn whole_grid(&self, store: &Store, track: &Track) -> Result<Grid, GridError> {
        Ok(self.measured(store, track)?.grid(store, track, &|| true)?.unwrap_or_default())
    }

    /// With the swing and the bar pattern measured between its beats, if they are not the index's.
    pub fn measured(&self, store: &Store, track: &Track) -> Result<Self, GridError> {
        let Some(original) = track.original_id().filter(|_| self.awaits_measuring(track.uncorrected_pulse())) else {
            return Ok(self.clone());
        };
        let grid = self.grid(store, track, &|| true)?.unwrap_or_default();
        let typical_bar = track.excerpt()?.map(|signal| TypicalBar::along(&grid, &signal)).unwrap_or_default();
        let remeasured = Remeasured { typical_bar, count: self.recount(&grid) };
        let blob = Blob::sealed(&remeasured, Remeasured::KEY, TypicalBar::VERSION);
        // Only a cache: a read-only library measures it again.
        _ = store.change(Part::Cache, |transaction| {
            let values = params![original, self.remeasured_key as i64, blob.0];
            transaction.execute("INSERT OR REPLACE INTO typical_bars VALUES (?, ?, ?)", values)?;
            announce(transaction, original)
        });
        Ok(Self { remeasured: Some(remeasured), ..self.clone() })
    }
}

impl Work {
    /// Measures the swing again, and takes the fingerprint by which marks follow the sound. Whatever fails is logged,
    /// and tried again after the next scan.
    pub fn tend(&self, store: &Store, track: &Track) {
        let own = self.own(track);
        let tend = || {
            if own.has_marks() {
                store.keep_fingerprint(track)?;
            }
            own.measured(store, track).map(drop)
        };
        if track.is_online
            && let Ok(Err(error)) = panics::contain("measuring a corrected track", tend)
        {
            log::warn!("{error}");
        }
    }

    pub fn tend_all(&self, store: &Store, catalog: &Catalog) {
        for track in self.all_own().filter_map(|(original, _)| catalog.holder_of(original)) {
            self.tend(store, track);
        }
    }
}
