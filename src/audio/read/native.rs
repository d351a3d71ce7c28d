//! The built-in way from a file to samples.

use super::block::Block;
use super::codecs::{PacketDecoder, make_decoder};
use super::demuxed::Demuxed;
use super::flac::FlacPackets;
use super::packets::{Packets, TimedPacket};
use super::{bursts, protection};
use crate::audio::error::{AudioError, Obstacle};
use crate::audio::ffmpeg;
use crate::audio::file::AudioFile;
use crate::stalls;

/// Enough for MP3's bit reservoir to fill and for Opus to converge.
const PRE_ROLL_S: f64 = 0.3;
/// A shorter step between two packets may be only a rounded timestamp.
const SHORTEST_HOLE_S: f64 = 0.03;
/// After this much that cannot be decoded, ffmpeg is the better hope.
const MOST_UNDECODABLE_S: f64 = 0.5;

pub fn open_packets(file: &AudioFile) -> Result<Box<dyn Packets>, AudioError> {
    if protection::is_protected(file) {
        return Err(AudioError::Protected);
    }
    if let Some(bursts) = bursts::find(file) {
        return Err(Obstacle::Format(bursts.name).into());
    }
    Ok(match FlacPackets::open(file)? {
        Some(packets) => Box::new(packets),
        None => Box::new(Demuxed::open(file)?),
    })
}

pub struct NativeDecoder {
    packets: Box<dyn Packets>,
    decoder: PacketDecoder,
    stream_number: u32,
    /// Samples before this time are dropped.
    start_s: f64,
    /// When the next sample that is given out sounds.
    position_s: f64,
    /// A packet that waits for the hole before it to be filled.
    waiting: Option<TimedPacket>,
    undecodable_s: f64,
}

impl NativeDecoder {
    pub fn open(file: &AudioFile, start_s: f64) -> Result<Self, AudioError> {
        let mut packets = open_packets(file)?;
        // A time beyond a chained Ogg's first stream is in no index, so that too is read up to from the start.
        if start_s > PRE_ROLL_S && packets.seek(file, start_s - PRE_ROLL_S).is_err() {
            packets = open_packets(file)?;
        }
        let decoder = make_decoder(packets.codec())?;
        Ok(Self { packets, decoder, stream_number: 0, start_s, position_s: start_s, waiting: None, undecodable_s: 0.0 })
    }

    /// Silence takes the place of what is missing or damaged, which keeps everything after it on time.
    pub fn read(&mut self, block: &mut Block) -> Result<bool, AudioError> {
        while let Some(timed) = self.waiting.take().map_or_else(|| self.packets.next(), |timed| Ok(Some(timed)))? {
            stalls::show_progress();
            if timed.end_s < self.start_s - PRE_ROLL_S {
                continue;
            }
            if timed.start_s - self.position_s > SHORTEST_HOLE_S {
                self.silence(block, timed.start_s - self.position_s);
                self.waiting = Some(timed);
            } else {
                self.decode(&timed, block)?;
            }
            if block.len() > 0 {
                self.position_s += block.duration_s();
                return Ok(true);
            }
        }
        // An extent counts the frames that damage has taken.
        let missing_s = self.packets.extent().map_or(0.0, |extent| extent.end_of_sound_s() - self.position_s);
        if missing_s > SHORTEST_HOLE_S {
            self.silence(block, missing_s);
            self.position_s += block.duration_s();
        }
        Ok(missing_s > SHORTEST_HOLE_S)
    }

    fn silence(&self, block: &mut Block, length_s: f64) {
        if block.rate_hz == 0 {
            block.rate_hz = self.packets.codec().sample_rate.unwrap_or(1);
        }
        block.silence((length_s.min(1.0) * f64::from(block.rate_hz)).round() as usize);
    }

    fn decode(&mut self, timed: &TimedPacket, block: &mut Block) -> Result<(), AudioError> {
        if timed.stream_number != self.stream_number {
            self.decoder = make_decoder(self.packets.codec())?;
            self.stream_number = timed.stream_number;
        }
        if !self.decoder.decode(&timed.packet, block)? {
            self.undecodable_s += (timed.end_s - timed.start_s.max(self.start_s)).max(0.0);
            let is_most = self.undecodable_s > (timed.end_s - self.start_s) / 2.0;
            if self.undecodable_s > MOST_UNDECODABLE_S && (is_most || ffmpeg::is_installed()) {
                return Err(Obstacle::Fault("its packets are damaged or of an unusual kind".into()).into());
            }
            self.silence(block, timed.end_s - timed.start_s);
        }
        let early_frames = ((self.start_s - timed.start_s) * f64::from(block.rate_hz)).round() as usize;
        block.keep(early_frames..block.len().saturating_sub(timed.padding_frames));
        Ok(())
    }
}
