//! Compressed surround sound in a WAV file whose header calls it PCM, as on a DTS CD. Played as PCM, it is a loud hiss.

use memchr::memmem;

use crate::audio::file::{AudioFile, Container, chunks};

/// Longer than three of the longest frames.
const WINDOW_BYTES: u64 = 96 << 10;
/// A disc can begin with this many windows of silence.
const MOST_SILENT_WINDOWS: u64 = 64;

pub struct Bursts {
    pub name: &'static str,
    /// ffmpeg's name for their framing.
    pub demuxer: &'static str,
    sync: &'static [u8],
}

/// IEC 61937's preamble, which DTS may have too, then DTS's own in words of 14 and 16 bits (ETSI TS 102 114).
static KINDS: [Bursts; 5] = [
    Bursts { name: "AC-3 or DTS in a WAV file", demuxer: "spdif", sync: b"\x72\xf8\x1f\x4e" },
    Bursts { name: "DTS in a WAV file", demuxer: "dts", sync: b"\xff\x1f\x00\xe8" },
    Bursts { name: "DTS in a WAV file", demuxer: "dts", sync: b"\x1f\xff\xe8\x00" },
    Bursts { name: "DTS in a WAV file", demuxer: "dts", sync: b"\xfe\x7f\x01\x80" },
    Bursts { name: "DTS in a WAV file", demuxer: "dts", sync: b"\x7f\xfe\x80\x01" },
];

pub fn find(file: &AudioFile) -> Option<&'static Bursts> {
    let data = chunks::find(&(file.container == Container::Wav).then(|| chunks::of(file))?, b"data")?.clone();
    let window_at = |offset| file.read_at(offset, WINDOW_BYTES).ok();
    let sound_start = (0..MOST_SILENT_WINDOWS)
        .map(|window| data.start + window * WINDOW_BYTES)
        .find_map(|offset| Some(offset + window_at(offset)?.iter().position(|&byte| byte != 0)? as u64))?;
    let window = window_at(sound_start)?;
    KINDS.iter().find(|kind| {
        // Music can hit on a pattern, but not three times at even steps.
        let places: Vec<usize> = memmem::find_iter(&window, kind.sync).collect();
        places.array_windows().any(|[a, b, c]| b - a >= 96 && (b - a).abs_diff(c - b) <= 2)
    })
}
