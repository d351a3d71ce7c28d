//! Finds the audio files in the user's folders, each once, without opening them.

use std::collections::HashSet;
use std::fs::{self, Metadata};
use std::hash::{Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::{Xxh3, xxh3_64_with_seed};

use super::cue::{self, Plan};
use super::scope::Scope;
use super::{Fault, Folder, Problem, ProblemKind, clutter};
use crate::audio;
use crate::paths::resolved;

const DEEPEST_LEVEL: usize = 100;

/// Changes whenever a file, or its CUE sheet, may have.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stamp(pub u64);

impl Stamp {
    fn of(metadata: &Metadata) -> Self {
        let mut hasher = Xxh3::new();
        (metadata.len(), metadata.modified().ok()).hash(&mut hasher);
        // Taggers may keep the size and the time of modification; they cannot keep this one.
        #[cfg(unix)]
        {
            use std::os::unix::fs::MetadataExt;
            (metadata.ctime(), metadata.ctime_nsec()).hash(&mut hasher);
        }
        Self(hasher.finish())
    }

    fn with(self, plan: &Plan) -> Self {
        Self(xxh3_64_with_seed(&plan.sheet_hash.to_le_bytes(), self.0 ^ u64::from(plan.is_sure)))
    }
}

#[derive(Clone, Debug)]
pub enum Content {
    /// With what the CUE sheets beside it say of it.
    Audio(Vec<Plan>),
    Problem(Fault),
}

#[derive(Clone, Debug)]
pub struct Found {
    pub path: PathBuf,
    pub stamp: Stamp,
    pub content: Content,
}

/// Is told of each place whose change could change what a scan finds, just before the scan looks there.
pub trait Lookout {
    fn folder(&mut self, _folder: &Path) {}
    /// A link or an empty folder, where a drive may come or go.
    fn doorway(&mut self, _path: &Path) {}
}

impl Lookout for () {}

struct Scan<'a> {
    files: Vec<Found>,
    /// Links to files, which count only if their targets are not found as well.
    links: Vec<Found>,
    passed: HashSet<PathBuf>,
    excluded: Vec<&'a Folder>,
    scope: &'a Scope,
    has_met_a_link: bool,
    lookout: &'a mut dyn Lookout,
}

pub fn scan(folders: &[Folder], lookout: &mut dyn Lookout) -> Vec<Found> {
    let mut scan = Scan::through(folders, &Scope::Everything, lookout);
    if !scan.links.is_empty() {
        let mut targets: HashSet<PathBuf> = scan.files.iter().map(|found| found.path.clone()).collect();
        let is_wanted = |target: &PathBuf| !scan.excluded.iter().any(|folder| folder.holds(target));
        let is_new =
            |link: &Found| resolved(&link.path).is_ok_and(|target| is_wanted(&target) && targets.insert(target));
        scan.files.extend(scan.links.drain(..).filter(is_new));
    }
    scan.files
}

/// What a whole [`scan`] would find in these folders, or None if links or exceptions leave that to a whole scan.
pub fn scan_within(folders: &[Folder], scope: &Scope, lookout: &mut dyn Lookout) -> Option<Vec<Found>> {
    let Scope::Trees(trees) = scope else { return None };
    let scan = Scan::through(folders, scope, lookout);
    let are_all_reached = trees.iter().all(|tree| scan.passed.contains(tree) || !tree.exists());
    (are_all_reached && !scan.has_met_a_link).then_some(scan.files)
}

impl<'a> Scan<'a> {
    fn through(folders: &'a [Folder], scope: &'a Scope, lookout: &'a mut dyn Lookout) -> Self {
        let (excluded, added): (Vec<_>, Vec<_>) = folders.iter().partition(|folder| folder.is_excluded);
        let (files, links, passed) = Default::default();
        let mut scan = Self { files, links, passed, excluded, scope, has_met_a_link: false, lookout };
        for folder in added.into_iter().filter(|folder| scope.touches(&folder.target)) {
            if *scope == Scope::Everything {
                scan.lookout.doorway(&folder.path);
            }
            if let Some(target) = scan.target_of(&folder.path) {
                scan.visit(&target, 0);
            }
        }
        scan
    }

    fn problem(&mut self, path: &Path, fault: Fault) {
        let stamp = Stamp(xxh3_64_with_seed(fault.reason.as_bytes(), 0));
        self.files.push(Found { path: path.into(), stamp, content: Content::Problem(fault) });
    }

    /// A folder that is merely not there is no problem.
    fn unreadable(&mut self, folder: &Path, error: &io::Error) {
        if error.kind() != io::ErrorKind::NotFound {
            self.problem(folder, Fault::new(ProblemKind::Unreadable, format!("the folder cannot be read: {error}")));
        }
    }

    fn target_of(&mut self, folder: &Path) -> Option<PathBuf> {
        resolved(folder).inspect_err(|error| self.unreadable(folder, error)).ok()
    }

    /// `folder` has no links in it, so each is visited once however it is reached.
    fn visit(&mut self, folder: &Path, level: usize) {
        if self.excluded.iter().any(|excluded| excluded.holds(folder)) || !self.passed.insert(folder.into()) {
            return;
        }
        if level > DEEPEST_LEVEL {
            let reason = format!("the folder lies deeper than the limit of {DEEPEST_LEVEL} levels");
            return self.problem(folder, Fault::new(ProblemKind::PastLimit, reason));
        }
        self.lookout.folder(folder);
        let mut entries: Vec<fs::DirEntry> = match fs::read_dir(folder) {
            Ok(entries) => entries.flatten().collect(),
            Err(error) => return self.unreadable(folder, &error),
        };
        if entries.is_empty() {
            self.lookout.doorway(folder);
        }
        if entries.iter().any(|entry| clutter::is_marker(&entry.file_name())) {
            return;
        }
        if !self.scope.holds(folder) {
            entries.retain(|entry| self.scope.touches(&entry.path()));
        }
        entries.sort_by_cached_key(fs::DirEntry::file_name);

        let (mut files, mut links, mut sheets) = (Vec::new(), HashSet::new(), Vec::new());
        for entry in entries {
            let (path, Ok(kind)) = (entry.path(), entry.file_type()) else { continue };
            if clutter::is_clutter(&path) || (kind.is_symlink() && self.follow(&path, folder, level, links.is_empty()))
            {
                continue;
            }
            if kind.is_dir() {
                self.visit(&path, level + 1);
            } else if cue::is_sheet(&path) && path.is_file() {
                sheets.push(path);
            } else if audio::has_audio_extension(&path) {
                links.extend(kind.is_symlink().then(|| path.clone()));
                match path.metadata() {
                    Ok(metadata) if metadata.is_file() => files.push((path, Stamp::of(&metadata))),
                    Err(error) if error.kind() != io::ErrorKind::NotFound => self.problem(&path, error.into()),
                    _ => {}
                }
            }
        }
        let (paths, mut problems): (Vec<&Path>, _) = (files.iter().map(|(path, _)| &**path).collect(), Vec::new());
        let plans = cue::plans_for(&paths, &sheets, &mut problems);
        problems.into_iter().for_each(|Problem { path, fault }| self.problem(&path, fault));
        for ((path, stamp), plans) in files.into_iter().zip(plans) {
            let found = Found { path, stamp: plans.iter().fold(stamp, Stamp::with), content: Content::Audio(plans) };
            if links.contains(&found.path) { self.links.push(found) } else { self.files.push(found) }
        }
    }

    /// Returns whether the link leads to a folder. Of a folder's links to songs, the first stands for all.
    fn follow(&mut self, link: &Path, folder: &Path, level: usize, is_first_song: bool) -> bool {
        self.has_met_a_link = true;
        let target = resolved(link).ok().filter(|target| target.is_dir());
        if target.is_some() || is_first_song || !audio::has_audio_extension(link) {
            self.lookout.doorway(link);
        }
        // A link to a parent would draw in everything beside the user's folder.
        if let Some(target) = target.as_ref().filter(|target| !folder.starts_with(target)) {
            self.visit(target, level + 1);
        }
        target.is_some()
    }
}
