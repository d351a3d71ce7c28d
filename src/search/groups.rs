//! Tracks gathered by album, artist or folder.

use std::collections::HashMap;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::searchable::folded;
use crate::library::{Album, Track};

const VARIOUS: &str = "Various artists";

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Grouping {
    Album,
    Artist,
    Folder,
}

pub struct Group<'a> {
    pub name: String,
    /// Such as its artist and year.
    pub detail: Option<String>,
    /// Album by album, each in the order of its discs and tracks.
    pub tracks: Vec<&'a Track>,
}

fn name_of(folder: &Path) -> String {
    folder.file_name().unwrap_or(folder.as_os_str()).to_string_lossy().into()
}

/// In the order in which the keys first appear.
fn gathered<T, Key: std::hash::Hash + Eq>(items: impl IntoIterator<Item = T>, key: impl Fn(&T) -> Key) -> Vec<Vec<T>> {
    let (mut places, mut groups) = (HashMap::new(), Vec::<Vec<T>>::new());
    for item in items {
        let place = *places.entry(key(&item)).or_insert(groups.len());
        groups.resize_with(groups.len().max(place + 1), Vec::new);
        groups[place].push(item);
    }
    groups
}

/// Who an album is by. That is its album artist, or the artist of most of its tracks, guests aside.
fn credit<'a>(album: &[&'a Track]) -> Option<&'a str> {
    let artists = gathered(album.iter().filter_map(|track| track.tags.artist.as_deref()), |artist| folded(artist));
    let (tagged, commonest) =
        (artists.iter().map(Vec::len).sum::<usize>(), artists.iter().max_by_key(|same| same.len()));
    album[0]
        .tags
        .album_artist
        .as_deref()
        .or(commonest.map(|same| if 2 * same.len() > tagged { same[0] } else { VARIOUS }))
}

/// `tracks` come in the order of their paths, which settles whatever the tags leave open.
pub fn group<'a>(tracks: impl IntoIterator<Item = &'a Track>, grouping: Grouping) -> Vec<Group<'a>> {
    let key = |&track: &&'a Track| -> (Album<'a>, Option<&'a Path>, Option<&'a str>) {
        // Loose files in a folder are no album, so each goes to its own artist.
        let loose_artist =
            track.tags.artist.as_deref().filter(|_| grouping == Grouping::Artist && track.tags.album.is_none());
        (track.album(), (grouping == Grouping::Folder).then(|| track.folder()), loose_artist)
    };
    let mut albums = gathered(tracks, key);
    for album in &mut albums {
        let has_discs = album.iter().all(|track| track.tags.disc.is_some());
        let is_in_disc_folders = !has_discs && album.iter().any(|track| track.folder() != track.album_folder());
        album.sort_by_key(|&track| {
            let folder = is_in_disc_folders.then(|| (track.folder().as_os_str().len(), track.folder()));
            (
                folder,
                track.tags.disc.unwrap_or(1),
                track.tags.album.as_deref().filter(|&title| Some(title) != track.album_title()),
                track.tags.track.filter(|_| track.tags.album.is_some()).unwrap_or(u16::MAX),
            )
        });
    }
    let of_album = |tracks: Vec<&'a Track>| {
        let detail = [credit(&tracks).map(String::from), tracks[0].tags.year.map(|year| year.to_string())];
        let detail = detail.into_iter().flatten().reduce(|artist, year| format!("{artist} · {year}"));
        Group {
            name: tracks[0].album_title().map_or_else(|| name_of(tracks[0].album_folder()), String::from),
            detail,
            tracks,
        }
    };
    let of_artist = |mut albums: Vec<Vec<&'a Track>>| {
        albums.sort_by_key(|album| album[0].tags.year.unwrap_or(u16::MAX));
        Group { name: credit(&albums[0]).unwrap_or("Unknown artist").into(), detail: None, tracks: albums.concat() }
    };
    let of_folder = |albums: Vec<Vec<&'a Track>>| {
        let folder = albums[0][0].folder();
        Group { name: name_of(folder), detail: folder.parent().map(name_of), tracks: albums.concat() }
    };
    let mut groups: Vec<Group> = match grouping {
        Grouping::Album => albums.into_iter().map(of_album).collect(),
        Grouping::Artist => gathered(albums, |album| credit(album).map(folded)).into_iter().map(of_artist).collect(),
        Grouping::Folder => return gathered(albums, |album| album[0].folder()).into_iter().map(of_folder).collect(),
    };
    groups.sort_by_cached_key(|group| folded(&group.name));
    groups
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audio::Tags;

    #[test]
    fn albums_keep_their_order_and_compilations_stay_together() {
        let tracks = [
            ("/a/Live/0.mp3", "Ann", "Live (Disc 2)", "", 1),
            ("/a/Live/1.mp3", "Ann", "Live", "", 2),
            ("/a/Live/2.mp3", "Ann", "Live", "", 1),
            ("/ann/3.mp3", "Ann", "Hits", "Compilers", 2),
            ("/b/Live/CD10/4.mp3", "Bo", "Live", "", 1),
            ("/b/Live/CD2/5.mp3", "Bo", "Live", "", 7),
            ("/bo/6.mp3", "Bo", "hits", "Compilers", 1),
            ("/mix/7.mp3", "Ann", "Mix", "", 1),
            ("/mix/8.mp3", "Bo", "Mix", "", 2),
            ("/mix/9.mp3", "Bo", "", "", 1),
        ];
        let tracks = tracks.map(|(path, artist, album, album_artist, number)| {
            let [artist, album, album_artist] =
                [artist, album, album_artist].map(|tag| Some(tag.to_owned()).filter(|tag| !tag.is_empty()));
            let tags = Tags { artist, album, album_artist, track: Some(number), ..Tags::default() };
            Track { tags, ..Track::unread(path.into()) }
        });
        let listed = |grouping| {
            let line = |group: Group| {
                format!("{} {}", group.name, group.tracks.iter().map(|track| track.title()).collect::<String>())
            };
            group(&tracks, grouping).into_iter().map(line).collect::<Vec<_>>().join(", ")
        };
        assert_eq!(listed(Grouping::Album), "hits 63, Live 210, Live 54, Mix 78, mix 9");
        assert_eq!(listed(Grouping::Artist), "Ann 210, Bo 549, Compilers 63, Various artists 78");
        assert_eq!(listed(Grouping::Folder), "Live 210, ann 3, CD10 4, CD2 5, bo 6, mix 789");
    }
}
