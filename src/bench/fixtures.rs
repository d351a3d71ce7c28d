//! What every measurement uses: an indexed library, and a stopwatch.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use crate::dsp::stats;
use crate::library::{self, Catalog, Control, Folder, Store};

pub const SIZES: [usize; 2] = [10_000, 100_000];

pub struct Library {
    pub path: PathBuf,
    pub store: Store,
    pub catalog: Arc<Catalog>,
}

impl Library {
    /// Indexes whatever is new in `music`.
    pub fn of(path: PathBuf, music: &Path) -> anyhow::Result<Self> {
        let store = Store::open(&path)?;
        store.add_folder(&Folder::new(music, false)?)?;
        library::index(&store, None, &Control::new(|_| ()))?;
        Ok(Self { catalog: Arc::new(store.catalog()?), store, path })
    }
}

pub fn milliseconds<T>(work: impl FnOnce() -> T) -> (T, f32) {
    let started = Instant::now();
    let result = std::hint::black_box(work());
    (result, 1e3 * started.elapsed().as_secs_f32())
}

pub fn spread(mut times_ms: Vec<f32>) -> String {
    let [median, slow] = [0.5, 0.95].map(|share| stats::quantile(&mut times_ms, share));
    format!("median {median:.1} ms, 95th percentile {slow:.1} ms")
}
