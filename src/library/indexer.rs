//! One run of the indexer: scan, then read what is new on several threads, committing file by file. The first pass
//! describes the middle of each track, and the second hears all of it.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::num::NonZero;
use std::path::PathBuf;
use std::time::{Duration, Instant};
use std::{panic, thread};

use xxhash_rust::xxh3::Xxh3;

use super::control::Tally;
use super::permit::Permit;
use super::scan::{self, Content, Found, Lookout};
use super::scope::Scope;
use super::store::{KnownFiles, Outcome, Reading};
use super::{Control, Store, StoreError, reader};
use crate::analysis::Extractor;
use crate::{audio, methods};

/// `jobs` defaults to the number of cores.
pub fn index(store: &Store, jobs: Option<NonZero<usize>>, control: &Control) -> Result<(), StoreError> {
    let second = if store.wants_passages()? == Some(true) { SecondPass::AtOnce } else { SecondPass::Never };
    Pass::scan(store, control, &mut ())?.read(store, jobs, second, control)
}

#[derive(Clone, Copy, PartialEq)]
pub enum SecondPass {
    Never,
    /// As each new file is read, so that it is decoded only once.
    AtOnce,
    /// When the first has nothing left, so that a new library ranks early.
    Afterwards,
}

/// A scan has been made, and its files wait in the [`Control`].
pub struct Pass {
    extractors: Vec<Extractor>,
    /// Stands for the extractors and their versions.
    features_key: u64,
    /// All that the scan found.
    files: Vec<Found>,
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
        let (due, mut files) = store.reconcile(found, known, features_key)?;
        files.extend_from_slice(&due);
        control.end_scan(due);
        Ok(Self { extractors, features_key, files })
    }

    pub fn read(
        mut self,
        store: &Store,
        jobs: Option<NonZero<usize>>,
        second: SecondPass,
        control: &Control,
    ) -> Result<(), StoreError> {
        let (permit, files) = (control.permit(), std::mem::take(&mut self.files));
        self.read_queue(store, jobs, Some(&permit).filter(|_| second == SecondPass::AtOnce), control)?;
        control.end_pass(store.follow_work()?);
        store.checkpoint();
        if second == SecondPass::Never || !permit.holds() {
            return Ok(());
        }
        let mut files: HashMap<PathBuf, Found> = files.into_iter().map(|file| (file.path.clone(), file)).collect();
        let unheard: Vec<Found> = store.unheard_files()?.iter().filter_map(|path| files.remove(path)).collect();
        drop(files);
        if !unheard.is_empty() {
            control.begin_second_pass(unheard);
            self.read_queue(store, jobs, Some(&permit), control)?;
            store.checkpoint();
        }
        Ok(())
    }

    fn read_queue(
        &self,
        store: &Store,
        jobs: Option<NonZero<usize>>,
        whole: Option<&Permit>,
        control: &Control,
    ) -> Result<(), StoreError> {
        let jobs = jobs.or(thread::available_parallelism().ok()).map_or(1, NonZero::get).min(control.progress().total);
        keep_freed_memory();
        let work = || {
            let store = store.reopen()?;
            yield_to_the_user();
            while let Some(file) = control.next_file() {
                let started = Instant::now();
                let tally = self.read_file(&file, whole, &store);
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
        })
    }

    fn read_file(&self, file: &Found, whole: Option<&Permit>, store: &Store) -> Result<Tally, StoreError> {
        let started = Instant::now();
        let outcomes = reader::read(file, &self.extractors, whole, store)?;
        log_outcomes(file, &outcomes, started.elapsed());
        let mut tally = Tally::default();
        for (_, outcome) in &outcomes {
            let Outcome::Track(track) = outcome else { continue };
            *if track.is_update { &mut tally.updated } else { &mut tally.analysed } += track.features.len().min(1);
            tally.heard += usize::from(track.whole.is_some());
        }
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
        let fault = match outcome {
            Outcome::Problem(fault) => Some(fault),
            Outcome::Track(track) => track.whole.as_ref().and_then(|whole| whole.hearing.fault.as_ref()),
        };
        if let Some(fault) = fault {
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
