//! Files of annotations for one track, or a folder of them for many.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};

use crate::annotations::{self, Annotations, BadFile, Format, Import};
use crate::library::Track;
use crate::paths::comparable;
use crate::units::{counted, listed};

/// ASAP's files have this after the name of their performance.
const SUFFIX: &str = "_annotations";
/// Beats that are this near the tempo of a track with no metre are its beats, though all are called downbeats.
const SAME_TEMPO_SHARE: f64 = 0.2;

/// Annotations for a track, from a file or from another performance.
#[derive(Clone, Debug)]
pub struct Gift {
    pub track: Track,
    pub import: Import,
}

impl Gift {
    pub fn of(track: &Track, annotations: Annotations) -> Self {
        Self { track: track.clone(), import: Import { annotations, passed_over: Vec::new() } }
    }

    /// A file that has nothing but downbeats leaves the other beats to the tracker.
    pub fn read(track: &Track, file: &Path) -> Result<Self, BadFile> {
        let mut import = annotations::read(file, track.duration_s().unwrap_or(0.0))?;
        let (pulse, count) = (track.uncorrected_pulse(), import.annotations.count());
        let beat_s = pulse.beat_s().zip(count.and_then(|count| count.applied_to(pulse).beat_s()));
        let are_its_beats = pulse.metre.is_none()
            && beat_s.is_some_and(|(own_s, read_s)| f64::from(read_s / own_s - 1.0).abs() < SAME_TEMPO_SHARE);
        let beats = &mut import.annotations.beats;
        if beats.len() > 1 && beats.iter().all(|beat| beat.position == Some(1) && !beat.is_moved) && !are_its_beats {
            beats.iter_mut().for_each(|beat| beat.is_anchor = true);
        }
        Ok(Self { track: track.clone(), import })
    }
}

/// A folder's files of annotations, paired with tracks by their names.
#[derive(Default)]
pub struct Pairing {
    pub gifts: Vec<Gift>,
    /// A sentence for each file that gave nothing, or not all that it has.
    pub remarks: Vec<String>,
    /// The addresses of the tracks that no file was found for.
    pub left_out: Vec<PathBuf>,
}

fn files_in(folder: &Path, files: &mut Vec<PathBuf>, remarks: &mut Vec<String>) -> io::Result<()> {
    for entry in folder.read_dir()? {
        let (entry, path) = entry.map(|entry| (entry.file_type(), entry.path()))?;
        if path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b".")) {
            continue;
        }
        if entry?.is_dir() {
            let unread = files_in(&path, files, remarks).err();
            remarks.extend(unread.map(|error| format!("cannot read {}: {error}", path.display())));
        } else if Format::of(&path).is_some() {
            files.push(path);
        }
    }
    Ok(())
}

fn folded(name: impl AsRef<OsStr>) -> String {
    comparable(&name.as_ref().to_string_lossy())
}

impl Track {
    /// What its annotations are called, without an extension.
    pub fn stem(&self) -> OsString {
        crate::library::address_of(self.path.file_stem().unwrap_or_default().as_ref(), self.cue_number).into()
    }
}

/// The tracks of a file's name. Among several, those whose folders are called most like the file's.
fn tracks_for<'a>(file: &Path, by_name: &HashMap<String, Vec<&'a Track>>) -> Vec<&'a Track> {
    let stems =
        std::iter::successors(file.file_stem(), |&stem| Path::new(stem).file_stem().filter(|&less| less != stem));
    let named = |stem: String| by_name.get(&stem).or_else(|| by_name.get(stem.strip_suffix(SUFFIX)?));
    let Some(tracks) = stems.take(2).map(folded).find_map(named) else { return Vec::new() };
    let shared_folders = |track: &Track| {
        let (own, others) = (track.path.iter().rev().skip(1), file.iter().rev().skip(1));
        own.zip(others).take_while(|&(own, other)| folded(own) == folded(other)).count()
    };
    let most = tracks.iter().map(|track| shared_folders(track)).max();
    tracks.iter().copied().filter(|track| Some(shared_folders(track)) == most).collect()
}

impl Pairing {
    /// With those in its subfolders. A track takes each kind from the first of its files that has it.
    pub fn new<'a>(tracks: impl Iterator<Item = &'a Track>, folder: &Path) -> io::Result<Self> {
        let (mut pairing, mut files, mut by_name) = (Self::default(), Vec::new(), HashMap::<_, Vec<_>>::new());
        files_in(folder, &mut files, &mut pairing.remarks)?;
        files.sort();
        let tracks: Vec<&Track> = tracks.filter(|track| track.recording.is_some()).collect();
        tracks.iter().for_each(|&track| by_name.entry(folded(track.stem())).or_default().push(track));
        let (mut gifts, mut paired) = (BTreeMap::new(), HashSet::new());
        for file in files {
            let (named, name) = (tracks_for(&file, &by_name), file.display());
            let is_one = |pair: &[&Track]| {
                pair[0].folder() == pair[1].folder() || pair[0].original_id() == pair[1].original_id()
            };
            if named.is_empty() || !named.windows(2).all(is_one) {
                let whose =
                    if named.is_empty() { "no track has".into() } else { format!("{} tracks have", named.len()) };
                pairing.remarks.push(format!("cannot pair {name}: {whose} its name"));
                continue;
            }
            paired.extend(named.iter().map(|track| track.id));
            // Copies of one recording share their work.
            let mut originals = HashSet::new();
            for track in named.into_iter().filter(|track| originals.insert(track.original_id())) {
                match Gift::read(track, &file) {
                    Ok(new) => {
                        let none = || Gift::of(track, Annotations::default());
                        let unused = gifts.entry(track.original_id()).or_insert_with(none).join(new.import);
                        pairing.remarks.extend(unused.map(|unused| format!("{name}: passed over {unused}")));
                    }
                    Err(error) => pairing.remarks.push(error.to_string()),
                }
            }
        }
        let is_given = |track: &Track| paired.contains(&track.id) || gifts.contains_key(&track.original_id());
        pairing.left_out = tracks.into_iter().filter(|track| !is_given(track)).map(Track::address).collect();
        Ok(Self { gifts: gifts.into_values().collect(), ..pairing })
    }
}

impl Gift {
    /// Adds the kinds that it lacks. Returns words for all that is passed over.
    fn join(&mut self, Import { annotations: mut new, passed_over }: Import) -> Option<String> {
        let own = std::mem::take(&mut self.import.annotations);
        let doubled =
            new.replaced_by(&own).in_brief().map(|words| format!("its {words}, since an earlier file has that kind"));
        new.edit(annotations::Edit::Replace(own));
        self.import.annotations = new;
        listed(passed_over.into_iter().chain(doubled))
    }

    /// What some of them give, and what they replace of what `own` has for each.
    pub(super) fn in_words(gifts: &[Self], own: &[Annotations], verb: &str) -> String {
        if let ([gift], [own]) = (gifts, own) {
            return format!("{verb} {}", gift.import.in_words(own));
        }
        let replaces = |(gift, own): &(&Self, &Annotations)| !own.replaced_by(&gift.import.annotations).is_empty();
        let replaced = match gifts.iter().zip(own).filter(replaces).count() {
            0 => String::new(),
            count => format!(", in place of your own for {count}"),
        };
        format!("{verb} annotations for {}{replaced}", counted(gifts.len(), "track"))
    }
}
