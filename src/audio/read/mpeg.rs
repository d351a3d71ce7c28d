//! MPEG audio frames, and how many a stream has, where that can be known without reading them all.

use std::ops::Range;

use memchr::memmem;
use symphonia::core::checksum::Crc16AnsiLe;
use symphonia::core::io::Monitor;

use crate::audio::file::AudioFile;

/// The first frame of sound lies this near the start, or else the stream is read whole.
const HEAD_BYTES: u64 = 8 << 10;
/// A stream is steady if frames of its first one's kind lie where they should at this many places.
const PROBES: u64 = 5;
/// Encoders round a frame's place in their own ways.
const DRIFT_BYTES: u64 = 2;
/// From the word `Xing` to the checksum that ends LAME's extension of that header.
const XING_CHECKED_BYTES: usize = 154;

#[derive(Clone, Copy, PartialEq)]
pub struct Frame {
    pub rate_hz: u32,
    pub samples: u32,
    is_mono: bool,
}

impl Frame {
    pub fn parse(data: &[u8]) -> Option<Self> {
        let &[0xff, kind, rates, mode] = data.first_chunk()? else { return None };
        let halvings = [Some(2), None, Some(1), Some(0)][usize::from(kind >> 3 & 3)]?;
        let rate_hz = [44_100, 48_000, 32_000].get(usize::from(rates >> 2 & 3))? >> halvings;
        let samples = match kind >> 1 & 3 {
            3 => 384,
            1 if halvings > 0 => 576,
            _ => 1152,
        };
        Some(Self { rate_hz, samples, is_mono: mode >> 6 == 3 })
    }

    pub fn duration_s(self) -> f64 {
        f64::from(self.samples) / f64::from(self.rate_hz)
    }
}

/// One more byte than the bit rate gives, which some frames have so that the mean comes out right.
fn padding_bytes(header: &[u8]) -> u64 {
    (header[2] >> 1 & 1).into()
}

/// A stream at one bit rate, in which the place of each frame follows from its number.
pub struct Steady {
    bytes: Range<u64>,
    header: [u8; 4],
    frame_bytes: f64,
}

impl Steady {
    /// The rest of the stream from the frame with this number on. None if no such frame begins where it should.
    pub fn onwards_from(&self, file: &AudioFile, number: u64) -> Option<Range<u64>> {
        let earliest = (self.bytes.start + (number as f64 * self.frame_bytes) as u64).checked_sub(DRIFT_BYTES)?;
        let is_alike = |header: &[u8]| {
            header[..2] == self.header[..2]
                && header[2] >> 2 == self.header[2] >> 2
                && Frame::parse(header) == Frame::parse(&self.header)
        };
        let bytes = file.read_at(earliest, 2 * DRIFT_BYTES + 4).ok()?;
        let offset = bytes.windows(4).position(is_alike)?;
        let start = earliest + offset as u64;
        (start + self.frame_bytes as u64 + padding_bytes(&bytes[offset..]) <= self.bytes.end)
            .then_some(start..self.bytes.end)
    }
}

pub struct Counted {
    pub frame: Frame,
    pub frames: u64,
    pub steady: Option<Steady>,
}

impl Counted {
    /// `first` is the stream's first frame of sound.
    pub fn of(file: &AudioFile, first: &[u8]) -> Option<Self> {
        let (frame, head) = (Frame::parse(first)?, file.read_at(file.body.start, HEAD_BYTES).ok()?);
        let lead = &head[..memmem::find(&head, first)?];
        if let Some(word) = memmem::find(lead, b"Xing") {
            let frames = xing_frames(lead, word, file.body.end - file.body.start)?;
            return Some(Self { frame, frames, steady: None });
        }
        // Every bit rate is a whole number of kilobytes a second.
        let least_bytes = first.len() as u64 - padding_bytes(first);
        let frame_bytes = ((least_bytes as f64 + 0.5) / frame.duration_s() / 1e3).round() * 1e3 * frame.duration_s();
        let bytes = file.body.start + lead.len() as u64..file.body.end;
        let frames = ((bytes.end.checked_sub(bytes.start)? + DRIFT_BYTES) as f64 / frame_bytes) as u64;
        let (steady, last) = (Steady { bytes, header: *first.first_chunk()?, frame_bytes }, frames.checked_sub(1)?);
        let holds = (1..=PROBES).all(|probe| steady.onwards_from(file, last * probe / PROBES).is_some());
        holds.then_some(Self { frame, frames, steady: Some(steady) })
    }
}

/// The count in the header of a stream of variable bit rate. It is believed only if the header is as the encoder left
/// it, and the stream as long.
fn xing_frames(lead: &[u8], word: usize, body_bytes: u64) -> Option<u64> {
    const HAS_EVERY_FIELD: u64 = 0xf;
    let field = |place: usize| Some(u64::from(u32::from_be_bytes(*lead.get(word + 4 * place..)?.first_chunk()?)));
    let (flags, frames, stream_bytes) = (field(1)?, field(2)?, field(3)?);
    let checked = body_bytes.checked_sub(stream_bytes)? as usize..word + XING_CHECKED_BYTES;
    let mut checksum = Crc16AnsiLe::new(0);
    checksum.process_buf_bytes(lead.get(checked.clone()).filter(|bytes| Frame::parse(bytes).is_some())?);
    let is_intact = u16::from_be_bytes(*lead[checked.end..].first_chunk()?) == checksum.crc();
    (flags == HAS_EVERY_FIELD && is_intact).then_some(frames)
}
