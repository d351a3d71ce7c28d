//! Which track is meant by a path that leads to none: one from another computer, in another letter case, or escaped.

use std::collections::HashMap;
use std::path::Path;

use super::Track;
use crate::paths::{comparable, unescaped};

/// An artist's folder, an album's and the file's name. Fewer could be any "Greatest Hits/01 Intro".
const TELLING_PARTS: usize = 3;

/// The places of the tracks with each file name, of which a file has one.
#[derive(Debug)]
pub struct Namesakes(HashMap<String, Vec<usize>>);

/// The file's name first.
fn parts(path: &Path) -> Vec<String> {
    path.to_string_lossy().rsplit(['/', '\\']).filter(|&part| part != "." && part != "..").map(comparable).collect()
}

impl Namesakes {
    pub fn new(tracks: &[Track]) -> Self {
        let mut places = HashMap::<String, Vec<usize>>::new();
        for (place, track) in tracks.iter().enumerate() {
            if place == 0 || tracks[place - 1].path.as_os_str() != track.path.as_os_str() {
                let name = track.path.file_name().unwrap_or_default().to_string_lossy();
                places.entry(comparable(&name)).or_default().push(place);
            }
        }
        Self(places)
    }

    /// `tracks` are those that it was made from.
    pub fn meant_by<'a>(&self, path: &Path, tracks: &'a [Track]) -> Option<&'a Track> {
        self.likest(path, tracks).or_else(|| self.likest(&unescaped(path)?, tracks))
    }

    fn likest<'a>(&self, path: &Path, tracks: &'a [Track]) -> Option<&'a Track> {
        let written = parts(path);
        let ending = |track: &'a Track| {
            let shared = parts(&track.path).iter().zip(&written).take_while(|(own, other)| own == other).count();
            let disc = usize::from(track.album_folder() != track.folder());
            let is_all_written = shared == written.len() && shared > 1 + disc;
            (shared > track.depth || is_all_written || shared >= TELLING_PARTS + disc).then_some((shared, track))
        };
        let all: Vec<_> = self.0.get(written.first()?)?.iter().filter_map(|&place| ending(&tracks[place])).collect();
        let &(most, best) = all.iter().rev().max_by_key(|(shared, track)| (shared, track.is_online))?;
        let is_rival = |&(shared, other): &(usize, &Track)| {
            let is_copy = other.original_id().is_some() && other.original_id() == best.original_id();
            shared == most && other.path != best.path && other.is_online == best.is_online && !is_copy
        };
        (!all.iter().any(is_rival)).then_some(best)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_stands_for_the_one_track_that_it_ends_like_and_no_namesake_is_guessed() {
        let tracks = [
            ("/home/m/Ann/Hits/CD1/01.mp3", 4),
            ("/home/m/Ann/Été/01.mp3", 3),
            ("/one/Live/02.mp3", 1),
            ("/one/a b.mp3", 0),
            ("/two/Live/02.mp3", 1),
        ];
        let tracks = tracks.map(|(path, depth)| Track { depth, ..Track::unread(path.into()) });
        let namesakes = Namesakes::new(&tracks);
        for (written, place) in [
            ("D:\\Music\\ANN\\e\u{301}te\u{301}\\01.MP3", Some(1)),
            ("../Été/01.mp3", Some(1)),
            ("/sdcard/Ann/Hits/CD1/01.mp3", Some(0)),
            ("/sdcard/a%20b.mp3", Some(3)),
            ("/mnt/two/Live/02.mp3", Some(4)),
            ("/sdcard/Live/02.mp3", None),
            ("/sdcard/Bo/Hits/CD1/01.mp3", None),
            ("/sdcard/Bo/Été/01.mp3", None),
            ("01.mp3", None),
            ("", None),
        ] {
            assert_eq!(namesakes.meant_by(written.as_ref(), &tracks), place.map(|place| &tracks[place]), "{written}");
        }
    }
}
