//! Each track's whole grid and its sections, as a file of each kind.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::Path;

use anyhow::Context;

use crate::annotations::{Format, Sheet};
use crate::cli::input::Input;
use crate::cli::location::Library;
use crate::cli::output::say;
use crate::cli::progress;
use crate::library::{Store, Track};
use crate::work::Work;

/// Each is a column of the table, and a folder beside it.
pub const KINDS: [&str; 2] = ["beats", "sections"];
const FORMATS: [Format; 2] = [Format::Beats, Format::Lab];
/// With a number and an extension, this fits the 255 bytes that a name may have.
const MOST_STEM_BYTES: usize = 235;

/// One of each kind, as the table has them. None where the track has nothing of that kind.
pub type Names = [Option<String>; 2];

/// The files that the table of an earlier export names. No others in those folders are that export's.
pub fn named_in(table: &Path) -> HashSet<String> {
    let Ok(mut table) = csv::Reader::from_path(table) else { return HashSet::new() };
    let headings = table.headers().cloned().unwrap_or_default();
    let is_own =
        |&(kind, name): &(&str, &str)| KINDS.contains(&kind) && Path::new(name).parent() == Some(kind.as_ref());
    let names = |row: csv::StringRecord| -> Vec<String> {
        headings.iter().zip(&row).filter(is_own).map(|(_, name)| name.into()).collect()
    };
    table.records().flatten().flat_map(names).collect()
}

fn names_of(stem: &str) -> [String; 2] {
    [0, 1].map(|kind| format!("{}/{stem}.{}", KINDS[kind], FORMATS[kind].extension()))
}

/// The user's sections, or else the guessed ones.
fn marks(store: &Store, work: &Work, track: &Track) -> anyhow::Result<Sheet> {
    let (own, input) = (work.own(track), Input { track: track.clone() });
    let sheet = own.sheet(track);
    if !track.is_online {
        return Ok(own.whole_grid(store, track).iter().fold(sheet, |sheet, grid| sheet.with_whole(grid)));
    }
    let grid = own.whole_grid(store, track).with_context(|| input.name())?;
    let mut sheet = sheet.with_whole(&grid);
    if sheet.annotations.sections.is_empty() {
        sheet.annotations.sections = input.structure()?.with_grid(grid.into()).sections;
    }
    Ok(sheet)
}

/// Into `folder`, under the tracks' own names where those are free. A track that cannot be read is left out.
pub fn write(folder: &Path, library: &Library, is_free: impl Fn(&str) -> bool) -> anyhow::Result<Vec<Names>> {
    KINDS.iter().try_for_each(|kind| fs::create_dir(folder.join(kind)))?;
    let (mut taken, mut last_numbers) = (HashSet::new(), HashMap::new());
    let name = |track: &Track| {
        let mut stem = track.stem().to_string_lossy().into_owned();
        stem.truncate(stem.floor_char_boundary(MOST_STEM_BYTES));
        let number = last_numbers.entry(stem.to_lowercase()).or_insert(0);
        loop {
            *number += 1;
            let names = if *number == 1 { names_of(&stem) } else { names_of(&format!("{stem} ({number})")) };
            if taken.insert(names[0].to_lowercase()) && names.iter().all(|name| is_free(name)) {
                return (track.clone(), names);
            }
        }
    };
    let (named, work): (Vec<_>, _) = (library.catalog.tracks().iter().map(name).collect(), &library.work);
    progress::for_each(&library.store, "Finding beats and sections", &named, |store, (track, names)| {
        let Some(found) = track.recording.as_ref().map(|_| marks(store, work, track)) else {
            return Ok(Names::default());
        };
        let found = found.inspect_err(|error| say(&format!("No beats or sections for {error:#}"))).unwrap_or_default();
        let [beats, sections] = [0, 1].map(|kind| {
            let text = Some(found.text(FORMATS[kind])).filter(|text| !text.is_empty());
            text.map(|text| fs::write(folder.join(&names[kind]), text).map(|()| names[kind].clone())).transpose()
        });
        std::io::Result::Ok([beats?, sections?])
    })
}
