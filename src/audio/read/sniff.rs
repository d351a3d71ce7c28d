//! What kind of file this is. The extension only says whether to look; the content decides.

use std::path::Path;

const EXTENSIONS: &[&str] = &[
    "aac", "ac3", "aif", "aifc", "aiff", "alac", "ape", "au", "caf", "dff", "dsf", "dts", "eac3", "flac", "m4a", "m4b",
    "mka", "mp2", "mp3", "mp4", "mpc", "oga", "ogg", "opus", "snd", "tak", "tta", "w64", "wav", "wave", "webm", "wma",
    "wv",
];

pub fn has_audio_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

/// The name of a format that only ffmpeg decodes, from a file's first bytes.
///
/// These are ruled out first because a search for MP3 frames finds false ones in any compressed data.
pub fn foreign_format(head: &[u8]) -> Option<&'static str> {
    const MAGIC: &[(&[u8], &str)] = &[
        (b"\x30\x26\xb2\x75\x8e\x66\xcf\x11", "WMA"),
        (b"wvpk", "WavPack"),
        (b"MAC ", "Monkey's Audio (APE)"),
        (b"MPCK", "Musepack"),
        (b"MP+", "Musepack"),
        (b"DSD ", "DSF"),
        (b"FRM8", "DSDIFF"),
        (b"\x0b\x77", "AC-3"),
        (b"\x7f\xfe\x80\x01", "DTS"),
        (b"TTA1", "True Audio"),
        (b"tBaK", "TAK"),
        (b"riff\x2e\x91\xcf\x11", "Wave64"),
    ];
    MAGIC.iter().find(|(magic, _)| head.starts_with(magic)).map(|&(_, name)| name)
}

/// The whole length of the ID3v2 tag that these bytes begin.
pub fn id3_length(head: &[u8]) -> Option<u64> {
    let &[b'I', b'D', b'3', _, _, flags, a, b, c, d] = head.first_chunk()? else { return None };
    let body = [a, b, c, d].iter().fold(0, |length, byte| length << 7 | u64::from(byte & 0x7f));
    Some(body + if flags & 0x10 == 0 { 10 } else { 20 })
}
