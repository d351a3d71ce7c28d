//! The search box's language: words, `"quoted phrases"`, `artist:` and its like, and `bpm:120-130`.

use std::ops::RangeInclusive;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::library::Track;

const FIELDS: [&str; 5] = ["title", "artist", "album", "genre", "folder"];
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
    text: String,
    bpm: Option<f32>,
}

impl Searchable {
    pub fn new(track: &Track) -> Self {
        let (title, folder) = (track.title(), track.folder().file_name().unwrap_or_default().to_string_lossy());
        let [artist, album, genre] =
            [&track.tags.artist, &track.tags.album, &track.tags.genre].map(|tag| tag.as_deref().unwrap_or(""));
        Self::of([&title, artist, album, genre, &folder], track.bpm())
    }

    fn of(fields: [&str; FIELDS.len()], bpm: Option<f32>) -> Self {
        Self { text: fields.map(|field| folded(field).replace(SEPARATOR, " ")).join("\n"), bpm }
    }

    fn field(&self, field: usize) -> &str {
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

#[derive(Debug, PartialEq)]
enum Term {
    Anywhere(String),
    InField(usize, String),
    Tempo(RangeInclusive<f32>),
}

/// Every term must match. Anything that is not syntax is searched for as it stands.
#[derive(Debug, Default, PartialEq)]
pub struct Filter(Vec<Term>);

/// `120`, `120-130`, `120-` or `-90`. Ends reach half a BPM further, to agree with the rounded tempi in lists.
fn tempo_range(text: &str) -> Option<RangeInclusive<f32>> {
    let (low, high) = text.split_once(['-', '–']).unwrap_or((text, text));
    let bound = |text: &str, open: f32| {
        if text.is_empty() { Some(open) } else { text.parse().ok().filter(|bpm: &f32| bpm.is_finite()) }
    };
    let (low, high) = (bound(low, 0.0)?, bound(high, f32::MAX)?);
    Some(low.min(high) - 0.5..=low.max(high) + 0.5)
}

impl Filter {
    pub fn parse(text: &str) -> Self {
        let mut is_quoted = false;
        let text = folded(text);
        let words = text.split(|letter: char| {
            is_quoted ^= letter == '"';
            letter.is_whitespace() && !is_quoted
        });
        let term = |word: &str| {
            let plain = |text: &str| text.replace('"', "");
            let fielded = word.split_once(':').and_then(|(name, value)| match name {
                "bpm" => tempo_range(value).map(Term::Tempo),
                _ => FIELDS.iter().position(|&field| field == name).map(|field| Term::InField(field, plain(value))),
            });
            fielded.unwrap_or_else(|| Term::Anywhere(plain(word)))
        };
        Self(words.filter(|word| !word.is_empty()).map(term).collect())
    }

    pub fn matches(&self, track: &Searchable) -> bool {
        self.0.iter().all(|term| match term {
            Term::Anywhere(text) => track.text.contains(text),
            Term::InField(field, text) => track.field(*field).contains(text),
            Term::Tempo(range) => track.bpm.is_some_and(|bpm| range.contains(&bpm)),
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn terms_match_as_a_listener_expects() {
        let track = Searchable::of(["Canción de otoño", "Mø & the Straße Band", "ΟΔΌΣ", "Folk", "2019"], Some(124.4));
        let matches = |text| Filter::parse(text).matches(&track);
        for text in [
            "",
            "CANCION otono",
            "artist:mo",
            "artist:\"strasse band\"",
            "οδος",
            "bpm:120-130",
            "bpm:124",
            "bpm:130-120",
            "bpm:100-",
        ] {
            assert!(matches(text), "{text}");
        }
        for text in ["artist:cancion", "\"cancion otono\"", "bpm:125", "bpm:-90", "bpm:fast", "folk rock"] {
            assert!(!matches(text), "{text}");
        }
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(1000))]

        #[test]
        fn a_title_in_quotes_finds_itself_and_more_words_never_find_more(title in "[^\"\\n\\p{C}]{0,20}", more in "(bpm:|artist:|)\\PC{0,12}") {
            prop_assume!(!folded(&title).contains('"'));
            let track = Searchable::of([&title, "", "", "", ""], Some(100.0));
            let quoted = format!("\"{title}\"");
            prop_assert!(Filter::parse(&quoted).matches(&track));
            let longer = format!("\u{1} {more}");
            prop_assert!(!Filter::parse(&longer).matches(&track));
        }
    }
}
