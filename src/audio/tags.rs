//! Titles, artists and covers, with old taggers' code pages put right.

use std::fs::File;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;
use symphonia::core::meta::{MetadataRevision, StandardTag, StandardVisualKey};

use super::error::contain_panic;
use super::packets::Packets;
use super::source::read_at;

const LONGEST_FIELD_CHARS: usize = 500;
/// A field may be given several times, as for each artist of a duet.
const MOST_VALUES: usize = 8;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tags {
    pub title: Option<String>,
    pub artist: Option<String>,
    pub album: Option<String>,
    pub genre: Option<String>,
}

impl Tags {
    pub(super) fn from_metadata(revisions: &[MetadataRevision], path: &Path) -> Self {
        // ID3v1 cuts its fields to thirty bytes, so any other tag goes first.
        let mut revisions: Vec<&MetadataRevision> = revisions.iter().rev().collect();
        revisions.sort_by_key(|revision| revision.info.short_name == "id3v1");
        let (mut tags, mut album_artist) = (Self::default(), None);
        for revision in revisions {
            let mut found: [Vec<&str>; 5] = Default::default();
            for tag in revision.media.tags.iter().filter_map(|tag| tag.std.as_ref()) {
                let (values, text) = match tag {
                    StandardTag::TrackTitle(text) => (&mut found[0], text),
                    StandardTag::Artist(text) => (&mut found[1], text),
                    StandardTag::AlbumArtist(text) => (&mut found[2], text),
                    StandardTag::Album(text) => (&mut found[3], text),
                    StandardTag::Genre(text) => (&mut found[4], text),
                    _ => continue,
                };
                if !text.trim().is_empty() && !values.contains(&text.as_str()) && values.len() < MOST_VALUES {
                    values.push(text);
                }
            }
            let fields = [&mut tags.title, &mut tags.artist, &mut album_artist, &mut tags.album, &mut tags.genre];
            for (field, values) in fields.into_iter().zip(found).filter(|(_, values)| !values.is_empty()) {
                field.get_or_insert_with(|| values.join(" / ").chars().take(LONGEST_FIELD_CHARS).collect());
            }
        }
        tags.artist = tags.artist.or(album_artist);
        let fields = [(&mut tags.title, b"TIT2"), (&mut tags.artist, b"TPE1"), (&mut tags.album, b"TALB")];
        for (field, frame) in
            fields.into_iter().filter(|(field, _)| field.as_ref().is_some_and(|text| text.contains('\u{fffd}')))
        {
            *field = legacy_id3_text(path, frame).or(field.take());
        }
        tags.cleaned()
    }

    /// Mends code pages, turns control characters into spaces, and drops what is then blank.
    pub fn cleaned(mut self) -> Self {
        let mut fields = [&mut self.title, &mut self.artist, &mut self.album, &mut self.genre];
        let as_bytes = |text: &str| text.chars().map(|letter| u8::try_from(letter).ok()).collect::<Option<Vec<u8>>>();
        let suspects = fields.iter().filter_map(|field| as_bytes(field.as_deref()?)).filter(|bytes| !bytes.is_ascii());
        let encoding = mistaken_encoding(&suspects.collect::<Vec<_>>().join(&b' '));
        for field in &mut fields {
            **field = field.take().and_then(|mut text| {
                if let Some(bytes) = as_bytes(&text) {
                    text = encoding.decode_without_bom_handling(&bytes).0.into_owned();
                }
                let text: String =
                    text.replace(char::is_control, " ").trim().chars().take(LONGEST_FIELD_CHARS).collect();
                (!text.is_empty()).then_some(text)
            });
        }
        self
    }
}

/// One character for each byte, which [`Tags::cleaned`] can turn back.
pub(super) fn as_latin_1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

/// A frame that claims to be Latin-1, read again. Symphonia discards the bytes that Latin-1 leaves unused, in which
/// other code pages keep their apostrophes or half their letters.
fn legacy_id3_text(path: &Path, frame: &[u8; 4]) -> Option<String> {
    const SEARCHED_BYTES: u64 = 1 << 20;
    let head = read_at(&mut File::open(path).ok()?, 0, SEARCHED_BYTES).ok()?;
    let start =
        head.windows(11).position(|bytes| bytes.starts_with(frame) && matches!(bytes[4..], [0, 0, 0, _, _, 0, 0]))?;
    let text = head.get(start + 11..start + 10 + usize::from(head[start + 7]))?;
    text.split(|&byte| byte == 0).next().map(as_latin_1)
}

/// The true encoding of bytes that were read as Latin-1. Western text has few accents, and too little of it is there
/// to tell one Latin code page from another, so only text that is mostly outside ASCII is put to the detector.
fn mistaken_encoding(bytes: &[u8]) -> &'static Encoding {
    let high = bytes.iter().filter(|byte| !byte.is_ascii()).count();
    let has_high_run = bytes.windows(4).any(|run| run.iter().all(|byte| !byte.is_ascii()));
    let is_mostly_high = high >= 3 && high > bytes.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
    if str::from_utf8(bytes).is_ok() || has_high_run || is_mostly_high {
        detect(bytes)
    } else {
        encoding_rs::WINDOWS_1252
    }
}

fn detect(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Allow)
}

/// A text file in UTF-8, UTF-16 or a legacy code page, with or without a byte order mark.
pub fn decode_text(bytes: &[u8]) -> String {
    let encoding = match bytes {
        [1..=255, 0, _, 0, ..] => encoding_rs::UTF_16LE,
        [0, 1..=255, 0, ..] => encoding_rs::UTF_16BE,
        _ => detect(bytes),
    };
    encoding.decode(bytes).0.into_owned()
}

pub(super) fn raw_value(revisions: &[MetadataRevision], key_ending: &str) -> Option<String> {
    let mut tags = revisions.iter().flat_map(|revision| &revision.media.tags);
    tags.find(|tag| tag.raw.key.ends_with(key_ending)).map(|tag| tag.raw.value.to_string())
}

/// The encoded picture in a file's tags, the front cover if there are several.
pub fn embedded_cover(path: &Path) -> Option<Box<[u8]>> {
    let packets = contain_panic(|| Packets::open(path)).ok()?;
    let pictures = packets.metadata.into_iter().flat_map(|revision| revision.media.visuals);
    pictures.min_by_key(|picture| picture.usage != Some(StandardVisualKey::FrontCover)).map(|picture| picture.data)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mended(text: &str, encoding: &'static Encoding) -> Option<String> {
        Tags { title: Some(as_latin_1(&encoding.encode(text).0)), ..Tags::default() }.cleaned().title
    }

    #[test]
    fn code_pages_read_as_latin_1_are_mended() {
        for (text, encoding) in [
            ("Песня о далёкой реке", encoding_rs::WINDOWS_1251),
            ("Το τραγούδι της θάλασσας", encoding_rs::WINDOWS_1253),
            ("さくらの季節に", encoding_rs::SHIFT_JIS),
            ("Déjà vu", encoding_rs::UTF_8),
            ("Año", encoding_rs::WINDOWS_1252),
            ("Björk’s Straße", encoding_rs::WINDOWS_1252),
        ] {
            assert_eq!(mended(text, encoding).as_deref(), Some(text));
        }
        assert_eq!(mended(" \0\n", encoding_rs::UTF_8), None);
    }
}
