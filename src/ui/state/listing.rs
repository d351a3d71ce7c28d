//! The rows of the list on the left: the library or a part of it, searched, and sorted or grouped.

use std::collections::HashMap;
use std::ops::Range;

use super::Snapshot;
use crate::library::{Track, TrackId};
use crate::search::{self, Filter, Grouping, Searchable};
use crate::ui::settings::{Column, Order};
use crate::units::counted;
use crate::work::{Label, Labels, PlaylistId, Pulses, Work};

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Source {
    #[default]
    Library,
    History,
    Label(Label),
    Playlist(PlaylistId),
    /// The most typical first.
    Family {
        name: String,
        members: std::sync::Arc<[TrackId]>,
    },
}

/// It has only what its rows depend on, so that nothing else has them listed again.
#[derive(Clone, PartialEq)]
pub struct Wanted {
    pub source: Source,
    pub filter: Filter,
    pub order: Order,
    pub grouping: Option<Grouping>,
    pub pulses: Pulses,
    pub labels: Option<Labels>,
    pub work: Option<Work>,
    pub history: Vec<TrackId>,
}

pub struct Group {
    /// Tells it from another of its name, and stays the same as the library grows.
    pub key: u64,
    pub name: String,
    pub detail: Option<String>,
    /// Among the listing's tracks.
    pub places: Range<usize>,
}

#[derive(Clone, Copy)]
pub struct ListedEntry {
    /// In its playlist.
    pub place: usize,
    pub track: Option<TrackId>,
    /// Its track may be known, and offline.
    pub is_missing: bool,
}

#[derive(Default)]
pub struct Listing {
    pub tracks: Vec<TrackId>,
    /// None unless the tracks are grouped.
    pub groups: Vec<Group>,
    /// In a playlist of entries, these are the rows.
    pub entries: Option<Vec<ListedEntry>>,
    pub has_own_order: bool,
    /// Of the tracks that are online.
    pub length_s: f64,
    pub why_empty: Option<String>,
}

#[derive(Clone, Copy)]
struct Member<'a> {
    track: &'a Track,
    text: &'a Searchable,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum SortKey<'a> {
    Text(&'a str),
    Thousandths(u64),
}

/// Ties keep the order of the paths, which is an album's own. Unknown values come last either way.
fn sorted<'a>(
    members: impl Iterator<Item = Member<'a>>,
    Wanted { order, pulses, labels, .. }: &Wanted,
) -> Vec<TrackId> {
    let ranks: HashMap<&Label, u32> = labels.iter().flat_map(Labels::all).zip(0..).collect();
    let keyed = |Member { track, text }: Member<'a>| {
        let number = |value: f64| SortKey::Thousandths((1000.0 * value) as u64);
        let key = match order.column {
            Column::Title => Some(SortKey::Text(text.title())),
            Column::Artist => Some(SortKey::Text(text.artist())),
            Column::Album => Some(SortKey::Text(text.album())),
            Column::Length => track.duration_s().map(number),
            Column::Tempo => pulses.of(track).bpm.map(f64::from).map(number),
            Column::Metre => pulses
                .of(track)
                .metre
                .map(|metre| number(metre.beats_per_bar() as f64 + if metre.is_compound() { 100.0 } else { 0.0 })),
            Column::Swing => pulses.of(track).swing.map(f64::from).map(number),
            Column::Labels => {
                labels.iter().flat_map(|labels| labels.of(track)).map(|label| number(ranks[label].into())).min()
            }
        };
        (key.filter(|key| *key != SortKey::Text("")), track.id)
    };
    let mut rows: Vec<(Option<SortKey>, TrackId)> = members.map(keyed).collect();
    rows.sort_by(|(a, _), (b, _)| {
        a.is_none().cmp(&b.is_none()).then(if order.is_descending { b.cmp(a) } else { a.cmp(b) })
    });
    rows.into_iter().map(|(_, id)| id).collect()
}

/// All that a source has, whatever is searched for.
struct Contents<'a> {
    /// None for an entry with no track.
    members: Vec<Option<Member<'a>>>,
    are_entries: bool,
    why_none: &'static str,
}

impl<'a> Contents<'a> {
    fn of(snapshot: &'a Snapshot, Wanted { source, pulses, labels, work, history, .. }: &Wanted) -> Self {
        let catalog = &*snapshot.catalog;
        let at = |place: usize| Member { track: &catalog.tracks()[place], text: &snapshot.searchables[place] };
        let named = |id: &TrackId| catalog.place_of(*id).map(at);
        let those =
            |holds: &dyn Fn(&Member) -> bool| (0..catalog.tracks().len()).map(at).filter(holds).map(Some).collect();
        let (mut are_entries, listed) = (false, |ids: &[TrackId]| ids.iter().filter_map(named).map(Some).collect());
        let (members, why_none) = match source {
            Source::Library => (those(&|_| true), ""),
            Source::History => (listed(history), "The songs that you play appear here. Auditions do not."),
            Source::Family { members, .. } => (listed(members), "Its tracks have left the library."),
            Source::Label(label) => {
                let has = |member: &Member| labels.as_ref().is_some_and(|labels| labels.has(member.track, label));
                (those(&has), "No track in the library has this label.")
            }
            Source::Playlist(id) => match work.as_ref().and_then(|work| Some((work.playlist(*id)?, &work.labels))) {
                Some((playlist, labels)) if let Some(search) = &playlist.search => {
                    let filter = Filter::parse(search, labels);
                    let matches = |member: &Member| filter.matches(member.text, pulses.of(member.track));
                    (those(&matches), "No track matches yet. Any that does will appear here.")
                }
                found => {
                    are_entries = true;
                    let entries = found.iter().flat_map(|(playlist, _)| &*playlist.entries);
                    let members = entries.map(|entry| named(&entry.track(catalog)?.id)).collect();
                    (members, "This playlist is empty. Drag rows of any list to it, or right-click them.")
                }
            },
        };
        Self { members, are_entries, why_none }
    }

    fn why_no_match(&self, snapshot: &Snapshot, Wanted { filter, pulses, .. }: &Wanted) -> String {
        if self.members.is_empty() {
            return self.why_none.into();
        }
        let why = filter.why_none(self.members.iter().flatten().map(|member| (member.text, pulses.of(member.track))));
        match snapshot.matching(filter, pulses).count() {
            0 => why,
            elsewhere => format!("{why} The whole library has {}.", counted(elsewhere, "track")),
        }
    }
}

impl Listing {
    pub(super) fn new(snapshot: &Snapshot, wanted: &Wanted) -> Self {
        let (contents, filter) = (Contents::of(snapshot, wanted), &wanted.filter);
        let matches =
            |Member { track, text }: Member| filter.is_empty() || filter.matches(text, wanted.pulses.of(track));
        let mut shown: Vec<(usize, Option<Member>)> = contents.members.iter().copied().enumerate().collect();
        shown.retain(|(_, member)| member.map_or(filter.is_empty(), matches));
        let members = || shown.iter().filter_map(|&(_, member)| member);
        let has_own_order = contents.are_entries || matches!(wanted.source, Source::History | Source::Family { .. });
        let mut listing = match wanted.grouping {
            _ if has_own_order => Self { tracks: members().map(|member| member.track.id).collect(), ..Self::default() },
            Some(grouping) => Self::grouped(members().map(|member| member.track), grouping),
            None => Self { tracks: sorted(members(), wanted), ..Self::default() },
        };
        let entry = |&(place, member): &(usize, Option<Member>)| ListedEntry {
            place,
            track: member.map(|member| member.track.id),
            is_missing: member.is_none_or(|member| !member.track.is_online),
        };
        listing.entries = contents.are_entries.then(|| shown.iter().map(entry).collect());
        let length_s =
            members().filter(|member| member.track.is_online).filter_map(|member| member.track.duration_s()).sum();
        let why_empty = shown.is_empty().then(|| contents.why_no_match(snapshot, wanted));
        Self { has_own_order, length_s, why_empty, ..listing }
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

    pub fn row_count(&self) -> usize {
        self.entries.as_ref().map_or(self.tracks.len(), Vec::len)
    }

    pub fn track_at(&self, row: usize) -> Option<TrackId> {
        self.entries.as_ref().map_or_else(|| self.tracks.get(row).copied(), |entries| entries.get(row)?.track)
    }

    /// The tracks before a row's own, and those after it.
    pub fn around(&self, row: usize) -> [&[TrackId]; 2] {
        let place = (0..row).filter_map(|earlier| self.track_at(earlier)).count();
        [&self.tracks[..place], self.tracks.get(place + 1..).unwrap_or_default()]
    }

    /// The rows of the entries that cannot be played.
    pub fn missing_rows(&self) -> impl Iterator<Item = usize> {
        self.entries.iter().flatten().enumerate().filter(|(_, entry)| entry.is_missing).map(|(row, _)| row)
    }
}
