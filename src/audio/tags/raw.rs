//! One tag as it stands in a file, in terms that all formats share.

/// Covers are large, and seldom wanted.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Text,
    Pictures,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Field {
    Title,
    Artist,
    Album,
    AlbumArtist,
    Genre,
    Track,
    Disc,
    Date,
    Tempo,
    CueSheet,
    Composer,
    /// Not kept, but it helps to tell the code page.
    Conductor,
}

impl Field {
    /// In the formats that name their fields in words.
    pub fn named(name: &str) -> Option<Self> {
        Some(match name.replace([' ', '_', '-'], "").to_ascii_lowercase().as_str() {
            "title" => Self::Title,
            "artist" | "author" => Self::Artist,
            "album" => Self::Album,
            "albumartist" => Self::AlbumArtist,
            "composer" | "wm/composer" => Self::Composer,
            "genre" => Self::Genre,
            "track" | "tracknumber" | "partnumber" => Self::Track,
            "disc" | "discnumber" | "disk" => Self::Disc,
            "date" | "year" | "wm/year" | "datereleased" | "daterecorded" | "recordeddate" | "releasedate" => {
                Self::Date
            }
            "bpm" | "tbpm" | "tempo" | "wm/beatsperminute" => Self::Tempo,
            "cuesheet" => Self::CueSheet,
            _ => return None,
        })
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Text {
    /// By its format's own rule, so that nothing is guessed.
    Unicode(String),
    /// In whatever code page its tagger's system had.
    Legacy(Vec<u8>),
}

impl Text {
    /// Undoes a reading of the bytes as Latin-1.
    pub fn from_latin_1(text: &str) -> Self {
        Self::Legacy(text.chars().map(|letter| letter as u8).collect())
    }

    /// For a format that promises UTF-8, whose writer may not have known.
    pub fn from_utf_8(bytes: &[u8]) -> Self {
        str::from_utf8(bytes).map_or_else(|_| Self::Legacy(bytes.into()), |text| Self::Unicode(text.into()))
    }
}

pub struct Picture {
    pub is_front: bool,
    pub encoded: Vec<u8>,
}

#[derive(Default)]
pub struct RawTag {
    /// A field may be given several times, as for each artist of a duet.
    pub fields: Vec<(Field, Text)>,
    pub pictures: Vec<Picture>,
}

impl RawTag {
    pub fn of(fields: impl IntoIterator<Item = (Field, Text)>) -> Self {
        Self { fields: fields.into_iter().collect(), pictures: Vec::new() }
    }

    pub fn has_title(&self) -> bool {
        self.fields.iter().any(|(field, _)| *field == Field::Title)
    }
}
