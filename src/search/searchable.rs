//! What the search box looks through for each track.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::library::{RecordingId, Track};

pub(super) const FIELDS: [&str; 7] = ["title", "artist", "album", "genre", "folder", "composer", "albumartist"];
const SEPARATOR: char = '\n';

/// As a keyboard would have it, without case, accents or double quotes, so that "cancion" finds "Canción".
pub fn folded(text: &str) -> String {
    if text.is_ascii() && !text.contains('"') {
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
            '‘' | '’' | 'ʼ' | '′' => plain.push('\''),
            '\u{2010}'..='\u{2015}' | '−' => plain.push('-'),
            '"' | '“' | '”' | '„' | '\u{ad}' => {}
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
    pub(super) original: Option<RecordingId>,
}

impl Searchable {
    pub fn new(track: &Track) -> Self {
        // The name of a folder that the user has added would match all that is in it.
        let above = track.folder().ancestors().nth(track.depth.max(1));
        let folders = above.and_then(|above| track.folder().strip_prefix(above).ok()).unwrap_or("".as_ref());
        let tags = &track.tags;
        let [artist, album, genre, composer, album_artist] =
            [&tags.artist, &tags.album, &tags.genre, &tags.composer, &tags.album_artist]
                .map(|tag| tag.as_deref().unwrap_or(""));
        let fields = [&track.title(), artist, album, genre, &folders.to_string_lossy(), composer, album_artist];
        let text = fields.map(|field| folded(field).replace(SEPARATOR, " ")).join("\n");
        Self { text, year: tags.year, original: track.original_id() }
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
