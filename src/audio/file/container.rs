//! What kind of file this is. The extension only says whether to look; the content decides.

use std::path::Path;

const EXTENSIONS: &[&str] = &[
    "3ga", "aa3", "aac", "aax", "ac3", "adts", "aif", "aifc", "aiff", "alac", "amr", "ape", "at3", "au", "awb", "bwf",
    "caf", "dff", "dsf", "dts", "dtshd", "eac3", "ec3", "f4a", "f4b", "flac", "latm", "loas", "m1a", "m2a", "m4a",
    "m4b", "m4p", "m4r", "mka", "mlp", "mp+", "mp1", "mp2", "mp3", "mp4", "mpa", "mpc", "mpga", "mpp", "oga", "ogg",
    "oma", "opus", "ra", "rf64", "shn", "snd", "spx", "tak", "thd", "tta", "voc", "vqf", "w64", "wav", "wave", "weba",
    "webm", "wma", "wv", "xwma",
];

/// These are ruled out first because a search for MP3 frames finds false ones in any compressed data.
const FOREIGN: &[(&[u8], &str)] = &[
    (b"wvpk", "WavPack"),
    (b"MAC ", "Monkey's Audio (APE)"),
    (b"MPCK", "Musepack"),
    (b"MP+", "Musepack"),
    (b"DSD ", "DSF"),
    (b"FRM8", "DSDIFF"),
    (b"\x0b\x77", "AC-3"),
    (b"\x7f\xfe\x80\x01", "DTS"),
    (b"\xff\x1f\x00\xe8", "DTS"),
    (b"DTSHDHDR", "DTS-HD"),
    (b"TTA1", "True Audio"),
    (b"tBaK", "TAK"),
    (b"ajkg", "Shorten"),
    (b"#!AMR", "AMR"),
    (b".ra\xfd", "RealAudio"),
    (b".RMF", "RealAudio"),
    (b"ea3\x03", "ATRAC"),
    (b"TWIN", "TwinVQ"),
    (b"Creative Voice", "Creative Voice"),
    (b"FLV\x01", "Flash Video"),
    (b"\0\0\x01\xba", "An MPEG program stream"),
    (b"riff\x2e\x91\xcf\x11", "Wave64"),
    (b"RIFX", "Big-endian WAV"),
];

pub fn has_audio_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Container {
    Aiff,
    Asf,
    Au,
    Caf,
    Flac,
    Matroska,
    Mp4,
    Ogg,
    Wav,
    /// Another that only ffmpeg reads, by its name.
    Foreign(&'static str),
    /// Frames with nothing around them, such as MP3's, or else something unknown.
    Bare,
}

impl Container {
    /// From the first sixteen bytes.
    pub fn of(head: &[u8]) -> Self {
        let word = |place: usize| head.get(4 * place..4 * place + 4).unwrap_or_default();
        match [word(0), word(1), word(2)] {
            [b"FORM", _, b"AIFF" | b"AIFC"] => Self::Aiff,
            [b"\x30\x26\xb2\x75", b"\x8e\x66\xcf\x11", _] => Self::Asf,
            [b".snd", ..] => Self::Au,
            [b"caff", ..] => Self::Caf,
            [b"fLaC", ..] => Self::Flac,
            [b"\x1a\x45\xdf\xa3", ..] => Self::Matroska,
            [_, b"ftyp" | b"moov" | b"mdat" | b"wide", _] => Self::Mp4,
            [b"OggS", ..] => Self::Ogg,
            [b"RIFF" | b"RF64" | b"BW64", _, b"WAVE"] => Self::Wav,
            [b"RIFF", _, b"AVI " | b"XWMA"] => Self::Foreign("AVI or xWMA"),
            _ => FOREIGN
                .iter()
                .find(|(magic, _)| head.starts_with(magic))
                .map_or(Self::Bare, |(_, name)| Self::Foreign(name)),
        }
    }
}
