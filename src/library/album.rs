//! Which tracks make an album.

use std::path::Path;

use super::Track;

const NO_ARTISTS: [&str; 14] = [
    "various artists",
    "various",
    "va",
    "v.a.",
    "v/a",
    "unknown",
    "unknown artist",
    "no artist",
    "verschiedene interpreten",
    "artistes divers",
    "varios artistas",
    "vários artistas",
    "artisti vari",
    "разные исполнители",
];

/// Many albums are called "Live", so their artist or their folder tells them apart. The tracks' own artists do not,
/// which keeps a compilation together.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Album<'a> {
    Credited { title: String, album_artist: String },
    InFolder { title: Option<String>, folder: &'a Path },
}

/// Such as "CD2" or "Disc 1 - Live".
fn is_disc_name(name: &str) -> bool {
    let number = ["cd", "disc", "disk"].iter().find_map(|word| name.strip_prefix(word));
    number.is_some_and(|number| {
        number.trim_start_matches([' ', '_', '-', '.']).starts_with(|letter: char| letter.is_ascii_digit())
    })
}

/// "Night Ferry" from "Night Ferry (Disc 2)".
fn without_disc(title: &str) -> &str {
    let is_gap = |letter: char| " ([-,:".contains(letter);
    let lower = title.to_ascii_lowercase();
    let disc = lower.match_indices(is_gap).find(|(at, _)| *at > 0 && is_disc_name(&lower[at + 1..]));
    disc.map_or(title, |(at, _)| title[..at].trim_end_matches(is_gap))
}

impl Track {
    /// Unless its tag holds only what a ripper writes where it knows none.
    pub fn real_artist(&self) -> Option<&str> {
        let is_real = |name: &&str| !NO_ARTISTS.contains(&&*name.trim_matches(['[', ']', '<', '>']).to_lowercase());
        self.tags.artist.as_deref().filter(is_real)
    }

    /// The same on every disc.
    pub fn album_title(&self) -> Option<&str> {
        self.tags.album.as_deref().map(without_disc)
    }

    /// Its folder, or the one above if that holds just one disc.
    pub fn album_folder(&self) -> &Path {
        let is_disc =
            self.folder().file_name().is_some_and(|name| is_disc_name(&name.to_string_lossy().to_lowercase()));
        self.folder().parent().filter(|_| is_disc).unwrap_or(self.folder())
    }

    pub fn album(&self) -> Album<'_> {
        match [self.album_title(), self.tags.album_artist.as_deref()].map(|tag| tag.map(str::to_lowercase)) {
            [Some(title), Some(album_artist)] => Album::Credited { title, album_artist },
            [title, _] => Album::InFolder { title, folder: self.album_folder() },
        }
    }

    /// By their tags, so two untagged files never do.
    pub fn shares_album_with(&self, other: &Self) -> bool {
        self.tags.album.is_some() && self.album() == other.album()
    }
}
