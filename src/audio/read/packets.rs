//! A file's compressed packets on one clock, whatever its container.

use std::ops::Range;

use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::packet::Packet;

use crate::audio::error::AudioError;
use crate::audio::file::AudioFile;

pub struct TimedPacket {
    pub packet: Packet,
    /// When its first decoded sample sounds; negative during the encoder's lead-in.
    pub start_s: f64,
    /// When its last wanted sample ends.
    pub end_s: f64,
    /// Samples at its end that are the encoder's padding.
    pub padding_frames: usize,
    /// Changes whenever a new decoder is needed.
    pub stream_number: u32,
}

/// From the start of a file's first packet to the end of its last.
#[derive(Clone, Debug)]
pub struct Extent {
    pub packets_s: Range<f64>,
    /// How much of their end is the encoder's padding.
    pub padding_s: f64,
}

impl Extent {
    pub fn end_of_sound_s(&self) -> f64 {
        self.packets_s.end - self.padding_s
    }
}

/// Whether the packets that were read are all that the file holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Coverage {
    Whole,
    /// Bytes are left over, which may be more audio, or a picture, or damage.
    Doubtful,
    Partial,
}

impl Coverage {
    /// For frames with nothing between them.
    pub fn of_stream(read_bytes: u64, all_bytes: u64) -> Self {
        const SLACK_BYTES: u64 = 8 << 10;
        match all_bytes.saturating_sub(read_bytes + SLACK_BYTES + all_bytes / 100) {
            0 => Self::Whole,
            left_bytes if left_bytes < read_bytes => Self::Doubtful,
            _ => Self::Partial,
        }
    }
}

pub trait Packets: Send {
    /// That of the last packet, or of the first before any is read.
    fn codec(&self) -> &AudioCodecParameters;

    /// A file that is cut short, or damaged beyond recovery, simply ends.
    fn next(&mut self) -> Result<Option<TimedPacket>, AudioError>;

    /// Goes to `time_s` or to somewhere before, for the caller to read on from. After an error it is nowhere.
    fn seek(&mut self, file: &AudioFile, time_s: f64) -> Result<(), AudioError>;

    /// None unless it is certain without reading every packet.
    fn extent(&self) -> Option<Extent>;

    /// Whether they are FLAC's or MPEG's frames with nothing around them, the only ones that may have an `extent`.
    fn is_bare_stream(&self) -> bool;

    /// Where the sound ends, if that is before the packets do.
    fn trimmed_length_s(&self) -> Option<f64> {
        None
    }

    /// To be asked after reading from the start to the end.
    fn coverage(&self) -> Coverage;
}
