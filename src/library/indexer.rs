//! One pass of the indexer: scan, then read what is new on several threads, committing file by file.

use std::hash::{Hash, Hasher};
use std::num::NonZero;
use std::time::{Duration, Instant};
use std::{panic, thread};

use xxhash_rust::xxh3::Xxh3;

use super::control::Tally;
use super::scan::{self, Content, Found, Lookout};
use super::scope::Scope;
use super::store::{KnownFiles, Outcome, Reading};
use super::{Control, Store, StoreError, reader};
use crate::analysis::Extractor;
use crate::{audio, methods};

/// `jobs` defaults to the number of cores.
pub fn index(store: &Store, jobs: Option<NonZero<usize>>, control: &Control) -> Result<(), StoreError> {
    Pass::scan(store, control, &mut ())?.read(store, jobs, control)
}

/// A scan has been made, and its files wait in the [`Control`].
pub struct Pass {
    extractors: Vec<Extractor>,
    /// Stands for the extractors and their versions.
    features_key: u64,
}

impl Pass {
    pub fn scan(store: &Store, control: &Control, lookout: &mut dyn Lookout) -> Result<Self, StoreError> {
        let folders = store.follow_folders()?;
        control.begin_scan();
        let found = scan::scan(&folders, lookout);
        let known = store.known_files(&Scope::Everything, audio::has_ffmpeg());
        known.and_then(|known| Self::of(found, known, store, control)).inspect_err(|_| control.end_scan(Vec::new()))
    }

    /// None if it takes a whole scan, as when a file has gone: it may be anywhere now.
    pub fn scan_within(
        scope: &Scope,
        store: &Store,
        control: &Control,
        lookout: &mut dyn Lookout,
    ) -> Result<Option<Self>, StoreError> {
        let Some(found) = scan::scan_within(&store.follow_folders()?, scope, lookout) else { return Ok(None) };
        let known = store.known_files(scope, audio::has_ffmpeg())?;
        if known.has_lost_any(&found) {
            return Ok(None);
        }
        control.begin_scan();
        Self::of(found, known, store, control).map(Some).inspect_err(|_| control.end_scan(Vec::new()))
    }

    fn of(found: Vec<Found>, known: KnownFiles, store: &Store, control: &Control) -> Result<Self, StoreError> {
        log::info!("a scan found {} files", found.len());
        let extractors = methods::extractors(&store.requested_methods()?);
        let mut hasher = Xxh3::new();
        extractors.iter().for_each(|extractor| (extractor.key, extractor.version).hash(&mut hasher));
        let features_key = hasher.finish();
        control.end_scan(store.reconcile(found, known, features_key)?);
        Ok(Self { extractors, features_key })
    }

    pub fn read(&self, store: &Store, jobs: Option<NonZero<usize>>, control: &Control) -> Result<(), StoreError> {
        let jobs = jobs.or(thread::available_parallelism().ok()).map_or(1, NonZero::get).min(control.progress().total);
        keep_freed_memory();
        let work = || {
            let store = store.reopen()?;
            yield_to_the_user();
            while let Some(file) = control.next_file() {
                let started = Instant::now();
                let tally = self.read_file(&file, &store);
                control.count_file(started.elapsed(), tally.as_ref().copied().unwrap_or_default(), jobs);
                tally?;
            }
            Ok(())
        };
        thread::scope(|scope| {
            let workers: Vec<_> =
                (0..jobs).map(|_| scope.spawn(|| work().inspect_err(|_| control.cut_short()))).collect();
            workers
                .into_iter()
                .try_for_each(|worker| worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload)))
        })?;
        control.end_pass(store.follow_work()?);
        store.checkpoint();
        Ok(())
    }

    fn read_file(&self, file: &Found, store: &Store) -> Result<Tally, StoreError> {
        let started = Instant::now();
        let outcomes = reader::read(file, &self.extractors, store)?;
        log_outcomes(file, &outcomes, started.elapsed());
        let count = |is_update: bool| {
            let counts = |outcome: &Outcome| matches!(outcome, Outcome::Track(track) if !track.features.is_empty() && track.is_update == is_update);
            outcomes.iter().filter(|(_, outcome)| counts(outcome)).count()
        };
        let tally = Tally { analysed: count(false), updated: count(true) };
        // A drive that was unplugged meanwhile has not made its files bad.
        if file.path.exists() || matches!(file.content, Content::Problem(_)) {
            store.save(&Reading { file, features_key: self.features_key, outcomes })?;
        }
        Ok(tally)
    }
}

fn log_outcomes(file: &Found, outcomes: &[(Option<u32>, Outcome)], time: Duration) {
    log::debug!("read {} in {} ms", file.path.display(), time.as_millis());
    for (_, outcome) in outcomes {
        if let Outcome::Problem(fault) = outcome {
            log::warn!("{}: {}", file.path.display(), fault.reason);
        }
    }
}

/// glibc returns freed memory to the system once it exceeds twice the largest block yet freed, and fetching it again
/// for each track would take a twelfth of the time. Freeing one large block, never touched, raises that limit.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(31 << 20)));
}

/// Lowers this thread's priority, so that playback and the window come first.
pub(super) fn yield_to_the_user() {
    #[cfg(target_os = "linux")]
    {
        _ = rustix::process::setpriority_process(None, 10);
    }
}
