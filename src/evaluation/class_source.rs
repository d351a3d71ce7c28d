//! Classes from folders or tags, for when there is no label file.

use super::labels::Label;
use crate::library::{Catalog, Track};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ClassSource {
    Folder,
    Genre,
    Artist,
    Album,
}

impl ClassSource {
    pub fn labels(self, catalog: &Catalog) -> Vec<Label> {
        let label = |track: &Track| Label {
            path: track.address(),
            class: match self {
                Self::Folder => track.folder().file_name().map(|name| name.to_string_lossy().into()),
                Self::Genre => track.tags.genre.clone(),
                Self::Artist => track.tags.artist.clone(),
                Self::Album => track.tags.album.clone(),
            },
            group: track.tags.artist.clone(),
            ..Label::default()
        };
        catalog.tracks().iter().map(label).collect()
    }
}
