//! One pass of the indexer: scan, then analyse what is new on several threads, committing file by file.

use std::collections::VecDeque;
use std::hash::{Hash, Hasher};
use std::num::NonZero;
use std::panic;
use std::path::PathBuf;
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex};
use xxhash_rust::xxh3::{Xxh3, xxh3_128_with_seed};

use super::scan::{self, Content, Found};
use super::store::{Analysis, Outcome, Reading};
use super::{Fault, ProblemKind, Store, StoreError};
use crate::analysis::{Extractor, Signal};
use crate::audio::{self, AudioHash, Clip, Survey, Tags};
use crate::methods::{self};
use crate::panics::{self, Panicked};

#[derive(Clone, Debug, Default)]
pub struct Progress {
    pub is_scanning: bool,
    pub is_paused: bool,
    /// Files that needed reading in this pass, and how many of them are done.
    pub total: usize,
    pub done: usize,
    /// Tracks that had features extracted, as against being recognised.
    pub analysed: usize,
    /// Working time for each file so far, pauses apart.
    pace: Option<Duration>,
}

impl Progress {
    pub fn is_busy(&self) -> bool {
        self.is_scanning || self.done < self.total
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.pace.map(|pace| pace * (self.total - self.done) as u32)
    }
}

#[derive(Default)]
struct State {
    progress: Progress,
    queue: VecDeque<Found>,
    working_time: Duration,
    linked_folders: Vec<PathBuf>,
}

/// Steers a pass from other threads, and reports on it.
pub struct Control {
    state: Mutex<State>,
    resumed: Condvar,
    on_progress: Box<dyn Fn(&Progress) + Send + Sync>,
}

impl Control {
    pub fn new(on_progress: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { state: Mutex::default(), resumed: Condvar::new(), on_progress: Box::new(on_progress) }
    }

    pub fn progress(&self) -> Progress {
        self.state.lock().progress.clone()
    }

    pub fn set_paused(&self, is_paused: bool) {
        self.update(|state| state.progress.is_paused = is_paused);
    }

    /// Ends the pass once the files in hand are done.
    pub fn cut_short(&self) {
        self.update(|state| state.progress.total -= std::mem::take(&mut state.queue).len());
    }

    /// Moves a file to the head of the queue.
    pub fn hurry(&self, path: &std::path::Path) {
        let queue = &mut self.state.lock().queue;
        if let Some(file) =
            queue.iter().position(|file| file.path.as_os_str() == path).and_then(|place| queue.remove(place))
        {
            queue.push_front(file);
        }
    }

    pub(super) fn linked_folders(&self) -> Vec<PathBuf> {
        self.state.lock().linked_folders.clone()
    }

    fn update(&self, change: impl FnOnce(&mut State)) {
        let mut state = self.state.lock();
        change(&mut state);
        let progress = state.progress.clone();
        drop(state);
        self.resumed.notify_all();
        (self.on_progress)(&progress);
    }

    fn next_file(&self) -> Option<Found> {
        let mut state = self.state.lock();
        self.resumed.wait_while(&mut state, |state| state.progress.is_paused && !state.queue.is_empty());
        state.queue.pop_front()
    }
}

/// `jobs` defaults to the number of cores.
pub fn index(store: &Store, jobs: Option<NonZero<usize>>, control: &Control) -> Result<(), StoreError> {
    let requested = store.requested_methods()?;
    let extractors = methods::extractors(|method| requested.contains(&method));
    let mut hasher = Xxh3::new();
    extractors.iter().for_each(|extractor| (extractor.key, extractor.version).hash(&mut hasher));
    let features_key = hasher.finish();

    let folders = store.folders()?;
    control.update(|state| {
        state.progress = Progress { is_scanning: true, is_paused: state.progress.is_paused, ..Progress::default() }
    });
    let scan = scan::scan(&folders);
    let found = scan.files.len();
    let (queue, reconciled) = store
        .reconcile(scan.files, features_key, audio::has_ffmpeg().then_some(ProblemKind::NeedsFfmpeg))
        .map_or_else(|error| (Vec::new(), Err(error)), |files| (files, Ok(())));
    log::info!("a scan found {found} files, of which {} need reading", queue.len());
    let jobs = jobs.or(thread::available_parallelism().ok()).map_or(1, NonZero::get).min(queue.len());
    control.update(|state| {
        (state.progress.is_scanning, state.progress.total, state.working_time) = (false, queue.len(), Duration::ZERO);
        (state.queue, state.linked_folders) = (queue.into(), scan.linked_folders);
    });
    reconciled?;

    keep_freed_memory();
    let work = |store: Store| {
        yield_to_the_user();
        while let Some(file) = control.next_file() {
            let started = Instant::now();
            let saved = read(&file, &extractors, &store).and_then(|outcomes| {
                let is_new = |outcome: &Outcome| matches!(outcome, Outcome::Track(track) if !track.features.is_empty());
                let analysed = outcomes.iter().filter(|(_, outcome)| is_new(outcome)).count();
                log_outcomes(&file, &outcomes, started.elapsed());
                // A drive that was unplugged meanwhile has not made its files bad.
                if file.path.exists() || matches!(file.content, Content::Problem(_)) {
                    store.save(&Reading { file: &file, features_key, outcomes })?;
                }
                Ok(analysed)
            });
            control.update(|State { progress, working_time, .. }| {
                *working_time += started.elapsed();
                progress.done += 1;
                progress.analysed += saved.as_ref().unwrap_or(&0);
                progress.pace = (progress.done >= 2 * jobs).then(|| *working_time / (progress.done * jobs) as u32);
            });
            saved.inspect_err(|_| control.cut_short())?;
        }
        Ok(())
    };
    let stores: Vec<Store> =
        (0..jobs).map(|_| store.reopen()).collect::<Result<_, _>>().inspect_err(|_| control.cut_short())?;
    thread::scope(|scope| {
        let workers: Vec<_> = stores.into_iter().map(|store| scope.spawn(|| work(store))).collect();
        workers.into_iter().try_for_each(|worker| worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload)))
    })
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
fn yield_to_the_user() {
    #[cfg(target_os = "linux")]
    {
        _ = rustix::process::nice(10);
    }
}

fn read(file: &Found, extractors: &[Extractor], store: &Store) -> Result<Vec<(Option<u32>, Outcome)>, StoreError> {
    let survey = match &file.content {
        Content::Problem(fault) => Err(fault.clone()),
        _ => audio::survey(&file.path).map_err(Fault::from),
    };
    let Survey { duration_s, hash, tags } = match survey {
        Ok(survey) => survey,
        Err(fault) => return Ok(vec![(None, Outcome::Problem(fault))]),
    };
    let Content::Album(tracks) = &file.content else {
        return Ok(vec![(None, analyse(Clip::new(&file.path, 0.0..duration_s), tags, hash, extractors, store)?)]);
    };
    let ends_s = tracks.iter().skip(1).map(|track| track.start_s).chain([duration_s]);
    let outcomes = (1..).zip(tracks).zip(ends_s).map(|((number, track), end_s)| {
        let clip = Clip::new(&file.path, 0.0..duration_s).part(track.start_s..end_s);
        let span = [clip.span_s.start, clip.span_s.end].map(f64::to_le_bytes);
        let hash = AudioHash(hash.0 ^ xxh3_128_with_seed(span.as_flattened(), 0));
        let outcome = match analyse(clip, cue_tags(&track.tags, &tags, number), hash, extractors, store)? {
            Outcome::Problem(Fault { kind, reason }) => {
                Outcome::Problem(Fault::new(kind, format!("track {number} of its CUE sheet: {reason}")))
            }
            track => track,
        };
        Ok((Some(number), outcome))
    });
    outcomes.collect()
}

/// The sheet's tags, with the file's own where it has none.
fn cue_tags(from_sheet: &Tags, from_file: &Tags, number: u32) -> Tags {
    let (Tags { title, artist, album, genre }, file) = (from_sheet.clone().cleaned(), from_file.clone());
    let title = title.or_else(|| Some(format!("Track {number}")));
    Tags { title, artist: artist.or(file.artist), album: album.or(file.album), genre: genre.or(file.genre) }
}

fn analyse(
    clip: Clip,
    tags: Tags,
    audio: AudioHash,
    extractors: &[Extractor],
    store: &Store,
) -> Result<Outcome, StoreError> {
    let lacking = store.lacking(audio, extractors)?;
    let extract = || {
        if lacking.is_empty() {
            return Ok(Vec::new());
        }
        let signal = Signal::excerpt(&clip)?;
        Ok(lacking.iter().map(|&extractor| (extractor, (extractor.extract)(&signal))).collect())
    };
    let features = panics::contain(format_args!("analysing {}", clip.path.display()), extract);
    Ok(match features.unwrap_or_else(|Panicked| Err(Fault::new(ProblemKind::AnalysisFailed, "its analysis failed"))) {
        Ok(features) => Outcome::Track(Analysis { span_s: clip.span_s, tags, audio, features }),
        Err(fault) => Outcome::Problem(fault),
    })
}
