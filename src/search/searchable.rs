//! What the search box looks through for each track.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::library::Track;

pub(super) const FIELDS: [&str; 5] = ["title", "artist", "album", "genre", "folder"];
const SEPARATOR: char = '\n';

/// Without case or accents, so that "cancion" finds "Canción".
pub fn folded(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let mut plain = String::with_capacity(text.len());
    for letter in text.nfkd().filter(|&letter| !is_combining_mark(letter)).flat_map(char::to_lowercase) {
        // These are letters in their own right, which decomposition leaves alone.
        match letter {
            'ß' => plain.push_str("ss"),
            'æ' => plain.push_str("ae"),
            'œ' => plain.push_str("oe"),
            'ø' => plain.push('o'),
            'ł' => plain.push('l'),
            'đ' => plain.push('d'),
            'ı' => plain.push('i'),
            'ς' => plain.push('σ'),
            '’' => plain.push('\''),
            _ => plain.push(letter),
        }
    }
    plain
}

/// A track's text, folded once so that every keystroke can search it quickly.
pub struct Searchable {
    /// In the order of `FIELDS`.
    pub(super) text: String,
    pub(super) year: Option<u16>,
}

impl Searchable {
    pub fn new(track: &Track) -> Self {
        let (title, folder) = (track.title(), track.folder().file_name().unwrap_or_default().to_string_lossy());
        let [artist, album, genre] =
            [&track.tags.artist, &track.tags.album, &track.tags.genre].map(|tag| tag.as_deref().unwrap_or(""));
        Self::of([&title, artist, album, genre, &folder], track.tags.year)
    }

    pub(super) fn of(fields: [&str; FIELDS.len()], year: Option<u16>) -> Self {
        Self { text: fields.map(|field| folded(field).replace(SEPARATOR, " ")).join("\n"), year }
    }

    pub(super) fn field(&self, field: usize) -> &str {
        self.text.split(SEPARATOR).nth(field).unwrap_or("")
    }

    pub fn title(&self) -> &str {
        self.field(0)
    }

    pub fn artist(&self) -> &str {
        self.field(1)
    }

    pub fn album(&self) -> &str {
        self.field(2)
    }
}
