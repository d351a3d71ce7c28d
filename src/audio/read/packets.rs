//! A file's compressed packets on one clock, whatever its container.

use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::packet::Packet;

use crate::audio::error::AudioError;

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
    fn seek(&mut self, time_s: f64) -> Result<(), AudioError>;

    /// Where the sound ends, if that is before the packets do.
    fn trimmed_length_s(&self) -> Option<f64> {
        None
    }

    /// To be asked after reading from the start to the end.
    fn coverage(&self) -> Coverage;
}
