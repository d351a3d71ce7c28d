//! Work that no track online has.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::{Label, Own, Work};
use crate::annotations::Sheet;
use crate::library::{Catalog, RecordingId, Store, StoreError, Track};
use crate::paths;
use crate::units::listed;

#[derive(Clone, Debug)]
pub struct Lost {
    pub original: RecordingId,
    /// Where it was last seen, unless an earlier release has forgotten that.
    pub address: Option<PathBuf>,
    /// The track that still stands for it in the list.
    pub offline: Option<Track>,
    /// Whether its folder is gone or empty, and so likely to return with its drive.
    pub is_away: bool,
    own: Arc<Own>,
    labels: Vec<Label>,
    playlists: Vec<String>,
    duration_s: Option<f64>,
}

impl Lost {
    pub fn name(&self) -> String {
        let file_name = || Some(self.address.as_ref()?.file_name()?.to_string_lossy().into_owned());
        self.offline
            .as_ref()
            .map(Track::credit)
            .or_else(file_name)
            .unwrap_or_else(|| "A track whose name is not known".into())
    }

    /// Such as "124 BPM, 2 sections, a place in "Evening"".
    pub fn in_words(&self) -> String {
        let places =
            listed(self.playlists.iter().map(|name| format!("\"{name}\""))).map(|names| format!("a place in {names}"));
        let labels = listed(self.labels.iter().map(Label::to_string)).map(|names| format!("labelled {names}"));
        let marks = self.own.corrections.in_words().chain(self.own.annotations.in_brief());
        let parts: Vec<String> = marks.chain(labels).chain(places).collect();
        parts.join(", ")
    }

    pub fn has_annotations(&self) -> bool {
        !self.own.annotations.is_empty()
    }

    pub fn sheet(&self) -> Sheet {
        let annotations = self.own.annotations.clone().within(f64::INFINITY);
        Sheet { annotations, title: self.name(), artist: String::new(), duration_s: self.duration_s.unwrap_or(0.0) }
    }
}

/// In the order of their addresses. A place in the queue alone does not count.
pub fn lost_work(store: &Store, catalog: &Catalog, work: &Work) -> Result<Vec<Lost>, StoreError> {
    const LAST_SEEN: &str =
        "SELECT address, duration_s FROM recordings WHERE original_id = ? ORDER BY address ISNULL, id DESC LIMIT 1";
    let is_lost = |original: &RecordingId| catalog.holder_of(*original).is_none_or(|track| !track.is_online);
    let mut found = BTreeMap::<RecordingId, (Arc<Own>, Vec<String>)>::new();
    found.extend(
        work.all_own()
            .filter(|(original, _)| is_lost(original))
            .map(|(original, own)| (original, (own.clone(), Vec::new()))),
    );
    for (original, answers) in work.labels.all_answers() {
        if answers.iter().any(|answer| answer.is_given) && is_lost(&original) {
            found.entry(original).or_default();
        }
    }
    for playlist in work.playlists() {
        for original in playlist.entries.iter().filter_map(|entry| entry.original).filter(is_lost) {
            let (_, names) = found.entry(original).or_default();
            if names.last() != Some(&playlist.name) {
                names.push(playlist.name.clone());
            }
        }
    }
    if found.is_empty() {
        return Ok(Vec::new());
    }
    let mut away = store.folders()?;
    away.retain(|folder| {
        !folder.is_excluded && folder.target.read_dir().map_or(true, |mut entries| entries.next().is_none())
    });
    let mut all = Vec::new();
    for (original, (own, playlists)) in found {
        let read = |row: &rusqlite::Row| Ok((row.get::<_, Option<_>>(0)?.map(paths::from_bytes), row.get(1)?));
        let (address, duration_s) = store.query(LAST_SEEN, [original], read)?.pop().unwrap_or_default();
        let offline = catalog.holder_of(original).cloned();
        let is_away = offline.as_ref().is_some_and(|track| away.iter().any(|folder| folder.holds(&track.path)));
        let address = offline.as_ref().map(Track::address).or(address);
        let labels = work.labels.of_original(Some(original)).cloned().collect();
        all.push(Lost { original, address, offline, is_away, own, labels, playlists, duration_s });
    }
    all.sort_by(|a, b| a.address.cmp(&b.address));
    Ok(all)
}
