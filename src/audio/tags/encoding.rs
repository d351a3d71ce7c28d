//! Text whose encoding is unknown, or was mistaken.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

/// One character for each byte, which `Tags::cleaned` can turn back.
pub fn as_latin_1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

/// The true encoding of bytes that were read as Latin-1. Western text has few accents, and too little of it is there
/// to tell one Latin code page from another, so only text that is mostly outside ASCII is put to the detector.
pub fn mistaken_encoding(bytes: &[u8]) -> &'static Encoding {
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
