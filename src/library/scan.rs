//! Finds the audio files in the user's folders, each once, without opening them.

use std::collections::HashSet;
use std::fs::{self, Metadata};
use std::hash::{Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::{Xxh3, xxh3_64_with_seed};

use super::cue::{self, CueError, CueFile, CueTrack};
use super::{Fault, Folder, ProblemKind};
use crate::audio;

const DEEPEST_LEVEL: usize = 100;
/// Other players' ways of saying that a folder holds no music.
const MARKERS: [&str; 2] = [".nomedia", ".notmusic"];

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
}

#[derive(Debug)]
pub enum Content {
    Audio,
    Album(Vec<CueTrack>),
    Problem(Fault),
}

#[derive(Debug)]
pub struct Found {
    pub path: PathBuf,
    pub stamp: Stamp,
    pub content: Content,
}

#[derive(Default)]
pub struct Scan {
    pub files: Vec<Found>,
    /// Folders that were reached through a link, and so need watching too.
    pub linked_folders: Vec<PathBuf>,
    /// Links to files, which count only if their targets are not found as well.
    links: Vec<Found>,
    passed: HashSet<PathBuf>,
}

pub fn is_cue(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("cue"))
}

pub fn is_marker(path: &Path) -> bool {
    MARKERS.iter().any(|marker| path.ends_with(marker))
}

/// macOS's `._` companions, and the bins and thumbnail folders of systems and network drives.
fn is_clutter(name: &str) -> bool {
    name.starts_with("._")
        || name.starts_with(".Trash")
        || ["$RECYCLE.BIN", "@eaDir", ".AppleDouble", ".git"].contains(&name)
}

pub fn scan(folders: &[Folder]) -> Scan {
    let excluded: Vec<&Path> = folders.iter().filter(|folder| folder.is_excluded).map(|folder| &*folder.path).collect();
    let mut scan = Scan::default();
    for folder in folders.iter().filter(|folder| !folder.is_excluded) {
        scan.visit(&folder.path.canonicalize().unwrap_or_else(|_| folder.path.clone()), 0, &excluded);
    }
    if !scan.links.is_empty() {
        let mut targets: HashSet<PathBuf> = scan.files.iter().map(|found| found.path.clone()).collect();
        let is_new = |link: &Found| link.path.canonicalize().is_ok_and(|target| targets.insert(target));
        scan.files.extend(scan.links.drain(..).filter(is_new));
    }
    scan
}

impl Scan {
    fn problem(&mut self, path: &Path, fault: Fault) {
        let stamp = Stamp(xxh3_64_with_seed(fault.reason.as_bytes(), 0));
        self.files.push(Found { path: path.into(), stamp, content: Content::Problem(fault) });
    }

    /// `folder` has no links in it, so each is visited once however it is reached.
    fn visit(&mut self, folder: &Path, level: usize, excluded: &[&Path]) {
        if excluded.iter().any(|excluded| folder.starts_with(excluded)) || !self.passed.insert(folder.into()) {
            return;
        }
        if level > DEEPEST_LEVEL {
            let reason = format!("the folder lies deeper than the limit of {DEEPEST_LEVEL} levels");
            return self.problem(folder, Fault::new(ProblemKind::PastLimit, reason));
        }
        let mut entries: Vec<fs::DirEntry> = match fs::read_dir(folder) {
            Ok(entries) => entries.flatten().collect(),
            Err(error) if error.kind() == io::ErrorKind::NotFound => return,
            Err(error) => {
                return self.problem(
                    folder,
                    Fault::new(ProblemKind::Unreadable, format!("the folder cannot be read: {error}")),
                );
            }
        };
        if entries.iter().any(|entry| is_marker(entry.file_name().as_ref())) {
            return;
        }
        entries.retain(|entry| !is_clutter(&entry.file_name().to_string_lossy()));
        entries.sort_by_cached_key(fs::DirEntry::file_name);

        let (mut files, mut links, mut sheets) = (Vec::new(), HashSet::new(), Vec::new());
        for entry in entries {
            let (path, Ok(kind)) = (entry.path(), entry.file_type()) else { continue };
            if kind.is_dir() {
                self.visit(&path, level + 1, excluded);
            } else if let Some(target) =
                kind.is_symlink().then(|| path.canonicalize().ok()).flatten().filter(|target| target.is_dir())
            {
                // A link to a parent would draw in everything beside the user's folder.
                if !folder.starts_with(&target) {
                    self.visit(&target, level + 1, excluded);
                    self.linked_folders.push(target);
                }
            } else if is_cue(&path) && path.is_file() {
                sheets.push(path);
            } else if audio::has_audio_extension(&path) {
                match path.metadata() {
                    Ok(metadata) if metadata.is_file() => {
                        links.extend(kind.is_symlink().then(|| path.clone()));
                        files.push(Found { path, stamp: Stamp::of(&metadata), content: Content::Audio });
                    }
                    Err(error) if error.kind() != io::ErrorKind::NotFound => self.problem(&path, error.into()),
                    _ => {}
                }
            }
        }
        for sheet in sheets {
            if let Err(fault) = apply_sheet(&sheet, &mut files) {
                self.problem(&sheet, fault);
            }
        }
        for found in files {
            if links.contains(&found.path) { self.links.push(found) } else { self.files.push(found) }
        }
    }
}

/// Divides the files that a sheet names. One that it leaves whole keeps its own tags.
fn apply_sheet(sheet: &Path, files: &mut [Found]) -> Result<(), Fault> {
    if sheet.metadata()?.len() > cue::LARGEST_SHEET_BYTES {
        return Err(CueError::TooLarge.into());
    }
    let bytes = fs::read(sheet)?;
    let described = cue::parse(&audio::decode_text(&bytes))?;
    let is_only_file = described.len() == 1;
    for CueFile { name, tracks } in described.into_iter().filter(|file| file.tracks.len() > 1) {
        // Albums are often compressed or renamed after their sheet was written.
        let lower = |name: Option<&std::ffi::OsStr>| name.unwrap_or_default().to_string_lossy().to_lowercase();
        let (named, own_stem) = (Path::new(&name), lower(sheet.file_stem()));
        let closeness = |path: &Path| {
            let (name, stem) = (lower(path.file_name()), lower(path.file_stem()));
            let is_namesake = is_only_file && (stem == own_stem || name == own_stem);
            [name == lower(named.file_name()), stem == lower(named.file_stem()), is_namesake]
        };
        let best = files.iter().map(|found| closeness(&found.path)).max().filter(|best| best.contains(&true));
        let best = best.ok_or_else(|| CueError::AudioMissing(name.clone()))?;
        for found in
            files.iter_mut().filter(|found| matches!(found.content, Content::Audio) && closeness(&found.path) == best)
        {
            found.stamp = Stamp(xxh3_64_with_seed(&bytes, found.stamp.0));
            found.content = Content::Album(tracks.clone());
        }
    }
    Ok(())
}
