//! The library's tracks, read at one moment, and the ways to find one.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::namesakes::Namesakes;
use super::{RecordingId, Track, TrackId};
use crate::paths::{self, resolved};

/// Every track that is not a problem, in the order of their paths.
#[derive(Debug, Default)]
pub struct Catalog {
    tracks: Vec<Track>,
    places: HashMap<TrackId, usize>,
    holders: OnceLock<HashMap<RecordingId, usize>>,
    namesakes: OnceLock<Namesakes>,
}

impl Catalog {
    pub(super) fn new(tracks: Vec<Track>) -> Self {
        let places = tracks.iter().enumerate().map(|(place, track)| (track.id, place)).collect();
        Self { tracks, places, holders: OnceLock::new(), namesakes: OnceLock::new() }
    }

    pub fn tracks(&self) -> &[Track] {
        &self.tracks
    }

    /// Among the [tracks](Self::tracks).
    pub fn place_of(&self, id: TrackId) -> Option<usize> {
        self.places.get(&id).copied()
    }

    pub fn get(&self, id: TrackId) -> Option<&Track> {
        self.places.get(&id).map(|&place| &self.tracks[place])
    }

    /// Copies of those that it has.
    pub fn cloned(&self, ids: impl IntoIterator<Item = TrackId>) -> Vec<Track> {
        ids.into_iter().filter_map(|id| self.get(id).cloned()).collect()
    }

    /// One of the tracks with any encoding of this original, and an online one if there is any.
    pub fn holder_of(&self, original: RecordingId) -> Option<&Track> {
        let holders = self.holders.get_or_init(|| {
            let those =
                |is_online| self.tracks.iter().enumerate().filter(move |(_, track)| track.is_online == is_online);
            those(false).chain(those(true)).filter_map(|(place, track)| Some((track.original_id()?, place))).collect()
        });
        holders.get(&original).map(|&place| &self.tracks[place])
    }

    /// Several if a CUE sheet divides it. The path is spelt as it is stored.
    pub fn tracks_of_file(&self, path: &Path) -> &[Track] {
        let rest = &self.tracks[self.tracks.partition_point(|track| track.path.as_os_str() < path.as_os_str())..];
        &rest[..rest.partition_point(|track| track.path.as_os_str() == path.as_os_str())]
    }

    /// The tracks of the file that a path from another program or computer stands for, if there is just one.
    pub fn meant_by(&self, path: &Path) -> &[Track] {
        let namesakes = self.namesakes.get_or_init(|| Namesakes::new(&self.tracks));
        namesakes.meant_by(path, &self.tracks).map_or(&[], |track| self.tracks_of_file(&track.path))
    }

    /// The absolute forms under which a path that is relative, or leads through links, may be stored.
    pub fn spellings(path: &Path) -> impl Iterator<Item = PathBuf> {
        let absolute = std::path::absolute(path).ok();
        let by_folder = absolute.as_ref().and_then(|path| Some(resolved(path.parent()?).ok()?.join(path.file_name()?)));
        [by_folder, resolved(path).ok(), absolute].into_iter().flatten()
    }

    /// The file that an [address](Track::address) names if it is that of a track of a CUE sheet.
    pub(super) fn album_in(address: &Path) -> Option<PathBuf> {
        let bytes = paths::to_bytes(address);
        memchr::memrchr(b'#', bytes).map(|end| paths::from_bytes(bytes[..end].into()))
    }

    /// The track at an address that is spelt as it is stored.
    pub fn at(&self, address: &Path) -> Option<&Track> {
        let parts = Self::album_in(address).map_or(&[][..], |album| self.tracks_of_file(&album));
        self.tracks_of_file(address).iter().chain(parts).find(|track| track.address().as_os_str() == address)
    }

    /// [`Self::at`], however it is spelt.
    pub fn find(&self, address: &Path) -> Option<&Track> {
        Self::spellings(address).find_map(|address| self.at(&address))
    }

    /// Like [`Self::find`], but a file that a CUE sheet divides stands for its first track.
    pub fn find_first(&self, address: &Path) -> Option<&Track> {
        Self::spellings(address).find_map(|address| self.tracks_of_file(&address).first().or(self.at(&address)))
    }
}
