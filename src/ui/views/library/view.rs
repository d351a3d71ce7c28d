use crate::library::{Track, TrackId};
use crate::search::Grouping;
use crate::ui::outbox::Outbox;
use crate::ui::settings::Order;
use crate::ui::state::{OpenLibrary, Selection, Source, TrackList};
use crate::work::{Playlist, Work};

pub struct LibraryView<'a> {
    pub library: &'a OpenLibrary,
    pub work: &'a Work,
    pub selection: &'a Selection,
    pub playing: Option<TrackId>,
    pub outbox: &'a Outbox,
    pub is_table: bool,
    pub list: &'a mut TrackList,
    pub order: &'a mut Order,
    pub grouping: &'a mut Option<Grouping>,
}

impl<'a> LibraryView<'a> {
    pub(super) fn playlist(&self) -> Option<&'a Playlist> {
        let Source::Playlist(id) = self.list.source else { return None };
        self.work.playlist(id)
    }

    pub(super) fn track(&self, id: TrackId) -> Option<&'a Track> {
        self.library.snapshot.catalog.get(id)
    }

    pub(super) fn tracks(&self, ids: &[TrackId]) -> Vec<Track> {
        self.library.snapshot.catalog.cloned(ids.iter().copied())
    }
}
