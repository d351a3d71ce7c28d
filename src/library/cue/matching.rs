//! Which files a sheet describes. Albums are often compressed, renamed or split after their sheet was written.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use unicode_normalization::UnicodeNormalization;
use xxhash_rust::xxh3::xxh3_64;

use super::Plan;
use super::sheet::{self, CueError, CueFile, LARGEST_SHEET_BYTES};
use crate::audio;
use crate::library::problem::{Fault, Problem};

/// From the least sure to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    OnlyAudio,
    NamedLikeTheSheet,
    SameLetters,
    SameStem,
    SameName,
}

pub fn is_sheet(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("cue"))
}

/// A name in which case, and the way that accents are encoded, do not count.
struct Name {
    whole: String,
    stem: String,
    /// The stem's letters and digits, without their accents.
    letters: String,
}

fn letters(text: &str) -> String {
    text.nfkd().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

impl Name {
    fn of(path: &Path) -> Self {
        let folded = |part: Option<&OsStr>| part.unwrap_or_default().to_string_lossy().to_lowercase().nfc().collect();
        let stem: String = folded(path.file_stem());
        Self { whole: folded(path.file_name()), letters: letters(&stem), stem }
    }
}

/// What the sheets of one folder say of each of its audio files, the surest first.
pub fn plans_for(files: &[&Path], sheets: &[PathBuf], problems: &mut Vec<Problem>) -> Vec<Vec<Plan>> {
    let mut plans: Vec<Vec<(Likeness, Plan)>> = files.iter().map(|_| Vec::new()).collect();
    let names: Vec<Name> = files.iter().filter(|_| !sheets.is_empty()).map(|file| Name::of(file)).collect();
    for sheet in sheets {
        if let Err(fault) = assign(sheet, &names, &mut plans) {
            problems.push(Problem { path: sheet.clone(), fault });
        }
    }
    let in_order = |mut plans: Vec<(Likeness, Plan)>| {
        plans.sort_by_key(|(likeness, _)| std::cmp::Reverse(*likeness));
        plans.into_iter().map(|(_, plan)| plan).collect()
    };
    plans.into_iter().map(in_order).collect()
}

fn assign(sheet: &Path, names: &[Name], plans: &mut [Vec<(Likeness, Plan)>]) -> Result<(), Fault> {
    if sheet.metadata()?.len() > LARGEST_SHEET_BYTES {
        return Err(CueError::TooLarge.into());
    }
    let bytes = fs::read(sheet)?;
    let (described, own, mut missing) = (sheet::parse(&audio::decode_text(&bytes))?, Name::of(sheet), None);
    let is_for_one_file = described.len() == 1;
    for CueFile { name, tracks } in described {
        let named = Name::of(name.as_ref());
        let is_image = is_for_one_file && tracks.len() > 1;
        let likeness = |file: &Name| match () {
            () if file.whole == named.whole => Some(Likeness::SameName),
            () if file.stem == named.stem => Some(Likeness::SameStem),
            () if file.letters == named.letters && !file.letters.is_empty() => Some(Likeness::SameLetters),
            () if is_for_one_file && [&file.stem, &file.whole].contains(&&own.stem) => {
                Some(Likeness::NamedLikeTheSheet)
            }
            () => (is_image && names.len() == 1).then_some(Likeness::OnlyAudio),
        };
        let may_be_split = names.len() >= tracks.len();
        let Some(best) = names.iter().filter_map(likeness).max() else {
            missing = missing.or((tracks.len() > 1 && !may_be_split).then_some(name));
            continue;
        };
        // Any other split track is too short for the sheet, but a last one can be longer than all before it.
        let titles: Vec<String> =
            tracks.iter().map(|track| letters(track.tags.title.as_deref().unwrap_or(""))).collect();
        let has_own_file = |title: &String| !title.is_empty() && names.iter().any(|file| file.letters.contains(title));
        let is_split = tracks.len() > 1 && may_be_split && titles.iter().all(has_own_file);
        let is_last_track = |file: &Name| {
            let holds_last = |file: &&Name| titles.last().is_some_and(|title| file.letters.contains(title));
            is_split && holds_last(&file) && names.iter().filter(holds_last).count() == 1
        };
        for (file, plans) in names.iter().zip(&mut *plans) {
            if likeness(file) == Some(best) && !is_last_track(file) {
                let is_sure = best == Likeness::SameName && !may_be_split;
                plans.push((best, Plan { tracks: tracks.clone(), is_sure, sheet_hash: xxh3_64(&bytes) }));
            }
        }
    }
    missing.map_or(Ok(()), |name| Err(CueError::AudioMissing(name).into()))
}
