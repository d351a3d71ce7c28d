//! Text whose encoding is unknown.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1250, WINDOWS_1252, WINDOWS_1254};

/// ID3v1 cuts a field here, even in the middle of a character.
const CUT_FIELD_BYTES: usize = 30;
/// Western text, by far the commonest, is taken for another Latin code page only if this many letters would differ.
const LEAST_TELLING_LETTERS: usize = 2;

/// The code page of all of a file's fields. Each alone has too few letters to tell.
#[derive(Clone, Copy)]
pub struct CodePage(&'static Encoding);

/// Other text is almost never valid UTF-8 by chance, but for a capital with an accent before a sign, as in "CAFÉ®".
fn as_utf_8(bytes: &[u8]) -> Option<&str> {
    let text = match str::from_utf8(bytes) {
        Err(error) if error.error_len().is_none() && bytes.len() == CUT_FIELD_BYTES => {
            str::from_utf8(&bytes[..error.valid_up_to()]).ok().filter(|text| !text.is_ascii())
        }
        whole => whole.ok(),
    };
    text.filter(|text| !text.contains(|letter| ('\u{25a}'..='\u{2af}').contains(&letter)))
}

/// Without a last byte that may be the first half of a character, which would rule its true code page out.
fn whole_characters(field: &[u8]) -> &[u8] {
    let mut end = 0;
    while let Some(byte) = field.get(end) {
        end += if byte.is_ascii() { 1 } else { 2 };
    }
    if field.len() == CUT_FIELD_BYTES && end > field.len() { &field[..field.len() - 1] } else { field }
}

impl CodePage {
    pub fn guess<'a>(fields: impl Iterator<Item = &'a [u8]>) -> Self {
        let fields: Vec<&[u8]> = fields.filter(|field| field.is_ascii() || as_utf_8(field).is_none()).collect();
        let evidence = fields.into_iter().map(whole_characters).collect::<Vec<_>>().join(&b'\n');
        if evidence.is_ascii() {
            return Self(WINDOWS_1252);
        }
        let guess = detect(&[&evidence[..], b"\n"].concat(), Utf8Detection::Deny);
        let [guessed, western] = [guess, WINDOWS_1252].map(|page| page.decode_without_bom_handling(&evidence).0);
        // A sign such as "³" in place of a letter is as telling as two letters that both pages could mean.
        let weight = |letter: char| if letter.is_alphabetic() { 1 } else { LEAST_TELLING_LETTERS };
        let telling_letters: usize = western.chars().filter(|&letter| !guessed.contains(letter)).map(weight).sum();
        // The languages whose letters share these bytes with "ð" and "þ" have no acute accents.
        let is_icelandic = [WINDOWS_1250, WINDOWS_1254].contains(&guess)
            && western.contains(['ð', 'þ', 'Þ'])
            && western.contains(['á', 'í', 'ó', 'ú']);
        Self(if telling_letters >= LEAST_TELLING_LETTERS && !is_icelandic { guess } else { WINDOWS_1252 })
    }

    pub fn decode(self, field: &[u8]) -> String {
        let decoded = || self.0.decode_without_bom_handling(field).0.trim_end_matches('\u{fffd}').into();
        as_utf_8(field).map_or_else(decoded, String::from)
    }
}

fn detect(bytes: &[u8], utf_8: Utf8Detection) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, utf_8)
}

/// A text file in UTF-8, UTF-16 or a legacy code page, with or without a byte order mark. Its lines end in `\n`.
pub fn decode_text(bytes: &[u8]) -> String {
    let encoding = match bytes {
        [1..=255, 0, _, 0, ..] => encoding_rs::UTF_16LE,
        [0, 1..=255, 0, ..] => encoding_rs::UTF_16BE,
        _ => detect(bytes, Utf8Detection::Allow),
    };
    encoding.decode(bytes).0.replace("\r\n", "\n").replace('\r', "\n")
}
