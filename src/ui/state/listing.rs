//! The rows of the list on the left: the library or a part of it, searched, and sorted or grouped.

use std::collections::HashSet;
use std::ops::Range;

use super::Snapshot;
use crate::library::{Track, TrackId};
use crate::playlists;
use crate::search::{self, Filter, Grouping, Searchable};
use crate::ui::settings::{Column, Order};
use crate::work::{Playlist, PlaylistId, Pulses};

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Source {
    #[default]
    Library,
    Playlist(PlaylistId),
    /// The most typical first.
    Family {
        name: String,
        members: std::sync::Arc<[TrackId]>,
    },
}

#[derive(Clone, Default, PartialEq)]
pub struct Wanted {
    pub source: Source,
    pub search: String,
    pub order: Order,
    pub grouping: Option<Grouping>,
}

pub struct Group {
    /// Tells it from another of its name, and stays the same as the library grows.
    pub key: u64,
    pub name: String,
    pub detail: Option<String>,
    /// Among the listing's tracks.
    pub places: Range<usize>,
}

#[derive(Default)]
pub struct Listing {
    pub tracks: Vec<TrackId>,
    /// None unless the tracks are grouped.
    pub groups: Vec<Group>,
    /// In a playlist of entries: the places of those that are shown, which may include some with no track.
    pub entries: Option<Vec<usize>>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum SortKey<'a> {
    Text(&'a str),
    Thousandths(u64),
}

/// Ties keep the order of the paths, which is an album's own. Unknown values come last either way.
fn sorted<'a>(
    tracks: impl Iterator<Item = (&'a Track, &'a Searchable)>,
    Order { column, is_descending }: Order,
    pulses: &Pulses,
) -> Vec<TrackId> {
    let keyed = |(track, text): (&Track, &'a Searchable)| {
        let number = |value: f64| SortKey::Thousandths((1000.0 * value) as u64);
        let key = match column {
            Column::Title => Some(SortKey::Text(text.title())),
            Column::Artist => Some(SortKey::Text(text.artist())),
            Column::Album => Some(SortKey::Text(text.album())),
            Column::Length => track.duration_s().map(number),
            Column::Tempo => pulses.of(track).bpm.map(f64::from).map(number),
        };
        (key.filter(|key| *key != SortKey::Text("")), track.id)
    };
    let mut rows: Vec<(Option<SortKey>, TrackId)> = tracks.map(keyed).collect();
    rows.sort_by(|(a, _), (b, _)| a.is_none().cmp(&b.is_none()).then(if is_descending { b.cmp(a) } else { a.cmp(b) }));
    rows.into_iter().map(|(_, id)| id).collect()
}

impl Listing {
    pub(super) fn new(
        snapshot: &Snapshot,
        pulses: &Pulses,
        playlist: Option<&Playlist>,
        Wanted { source, search, order, grouping }: &Wanted,
    ) -> Self {
        let filter = Filter::parse(search);
        let matching = snapshot.matching(&filter, pulses);
        if let Source::Family { members, .. } = source {
            let matching: HashSet<TrackId> = matching.map(|(track, _)| track.id).collect();
            return Self {
                tracks: members.iter().copied().filter(|id| matching.contains(id)).collect(),
                ..Self::default()
            };
        }
        let listed = playlist.map(|playlist| playlists::tracks_of(playlist, &snapshot.catalog, pulses));
        if let Some(entries) = listed.as_ref().filter(|_| playlist.is_some_and(|playlist| playlist.search.is_none())) {
            let is_shown =
                |&place: &usize| entries[place].map_or(search.is_empty(), |track| filter.allows(track, pulses));
            let places: Vec<usize> = (0..entries.len()).filter(is_shown).collect();
            let tracks = places.iter().filter_map(|&place| Some(entries[place]?.id)).collect();
            return Self { tracks, groups: Vec::new(), entries: Some(places) };
        }
        let kept: Option<HashSet<TrackId>> =
            listed.map(|tracks| tracks.into_iter().flatten().map(|track| track.id).collect());
        let matching = matching.filter(|(track, _)| kept.as_ref().is_none_or(|kept| kept.contains(&track.id)));
        match grouping {
            Some(grouping) => Self::grouped(matching.map(|(track, _)| track), *grouping),
            None => Self { tracks: sorted(matching, *order, pulses), ..Self::default() },
        }
    }

    fn grouped<'a>(tracks: impl Iterator<Item = &'a Track>, grouping: Grouping) -> Self {
        let mut listing = Self::default();
        for group in search::group(tracks, grouping) {
            let folder = (grouping != Grouping::Artist).then(|| group.tracks[0].folder());
            let (key, first) = (egui::Id::unique((&group.name, folder)).value(), listing.tracks.len());
            listing.tracks.extend(group.tracks.iter().map(|track| track.id));
            listing.groups.push(Group {
                key,
                name: group.name,
                detail: group.detail,
                places: first..listing.tracks.len(),
            });
        }
        listing
    }
}
