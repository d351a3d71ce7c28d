//! A file's compressed packets on one clock, across chained Ogg streams and MP3 frames of changing rate.

use std::path::Path;

use symphonia::core::codecs::CodecParameters;
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::{CODEC_ID_AAC, CODEC_ID_MP1, CODEC_ID_MP2, CODEC_ID_MP3};
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatOptions, FormatReader, SeekMode, SeekTo, TrackType};
use symphonia::core::io::{MediaSourceStream, MediaSourceStreamOptions};
use symphonia::core::meta::{MetadataOptions, MetadataRevision};
use symphonia::core::packet::Packet;
use symphonia::core::units::{Duration, Timestamp};

use super::mended::{LeadingTag, MendedFile};
use super::mp4;
use crate::audio::error::{self, AudioError};

/// Damage in the middle of a file is stepped over, unless it goes on for this many packets.
const MOST_ERRORS_IN_A_ROW: usize = 200;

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

struct Stream {
    track_id: u32,
    codec: AudioCodecParameters,
    tick_s: f64,
    /// The timestamp of the first sample to be heard.
    origin: i64,
    padding_frames: u64,
}

pub struct Packets {
    reader: Box<dyn FormatReader>,
    stream: Stream,
    stream_number: u32,
    stream_start_s: f64,
    /// The end of the last packet, padding apart.
    end_s: f64,
    last_mpeg_frame: Option<MpegFrame>,
    pub metadata: Vec<MetadataRevision>,
}

#[derive(Clone, Copy, PartialEq)]
struct MpegFrame {
    rate_hz: u32,
    samples: u32,
    is_mono: bool,
}

impl MpegFrame {
    fn parse(data: &[u8]) -> Option<Self> {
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
}

impl Stream {
    fn of(reader: &dyn FormatReader) -> Result<Self, AudioError> {
        let track = reader.default_track(TrackType::Audio).or_else(|| reader.first_track(TrackType::Audio));
        let track = track.ok_or(AudioError::NotAudio)?;
        let Some(CodecParameters::Audio(codec)) = track.codec_params.clone() else { return Err(AudioError::NotAudio) };
        let rate_hz = codec.sample_rate.ok_or(AudioError::NeedsFfmpeg { format: "This codec" })?;
        error::check_layout(rate_hz, codec.channels.as_ref().map_or(1, |channels| channels.count()))?;
        Ok(Self {
            track_id: track.id,
            codec,
            tick_s: track
                .time_base
                .map_or(f64::from(rate_hz).recip(), |base| f64::from(base.numer.get()) / f64::from(base.denom.get())),
            origin: track.start_ts.get().saturating_add(track.delay.unwrap_or(0).into()).max(0),
            padding_frames: track.padding.unwrap_or(0).into(),
        })
    }
}

fn probe(path: &Path, tag: LeadingTag) -> Result<Box<dyn FormatReader>, AudioError> {
    let stream = MediaSourceStream::new(Box::new(MendedFile::open(path, tag)?), MediaSourceStreamOptions::default());
    let probe = symphonia::default::get_probe();
    probe.probe(&Hint::new(), stream, FormatOptions::default(), MetadataOptions::default()).map_err(|error| match error
    {
        Error::Unsupported(what) if what.starts_with("wav:") || what.starts_with("aiff:") => {
            AudioError::NeedsFfmpeg { format: "This kind of WAV or AIFF" }
        }
        error => error.into(),
    })
}

impl Packets {
    pub fn open(path: &Path) -> Result<Self, AudioError> {
        // An unreadable tag must not cost the audio behind it.
        let mut reader =
            error::contain_panic(path, || probe(path, LeadingTag::Read)).or_else(|_| probe(path, LeadingTag::Skip))?;
        let mut metadata = Vec::new();
        let mut log = reader.metadata();
        while let Some(older) = log.pop() {
            metadata.push(older);
        }
        metadata.extend(log.current().cloned());

        let mut stream = Stream::of(reader.as_ref())?;
        if stream.codec.codec == CODEC_ID_AAC && reader.format_info().short_name == "isomp4" {
            stream.origin = mp4::edit_start(path).or_else(|| mp4::itunes_lead_in(&metadata)).unwrap_or(stream.origin);
        }
        let mut packets =
            Self { reader, stream, stream_number: 0, stream_start_s: 0.0, end_s: 0.0, last_mpeg_frame: None, metadata };
        if packets.is_bare_mpeg() {
            // Its lead-in already has negative timestamps, which the track's start does not show.
            packets.stream.origin = 0;
        }
        Ok(packets)
    }

    pub fn codec(&self) -> &AudioCodecParameters {
        &self.stream.codec
    }

    fn is_bare_mpeg(&self) -> bool {
        [CODEC_ID_MP1, CODEC_ID_MP2, CODEC_ID_MP3].contains(&self.stream.codec.codec)
            && self.reader.format_info().short_name.starts_with("mp")
    }

    /// Opens a file at or before `time_s`. MP3 has no reliable index, and a time beyond a chained Ogg's first stream
    /// is in none, so those open at their start for the caller to read on from.
    pub fn open_before(path: &Path, time_s: f64) -> Result<Self, AudioError> {
        let mut packets = Self::open(path)?;
        if time_s <= 0.0 || packets.is_bare_mpeg() {
            return Ok(packets);
        }
        let Stream { track_id, tick_s, origin, .. } = packets.stream;
        let wanted = origin.saturating_add((time_s / tick_s) as i64);
        match packets.reader.seek(SeekMode::Accurate, SeekTo::Timestamp { ts: Timestamp::new(wanted), track_id }) {
            Ok(landed) if landed.actual_ts.get() <= wanted => Ok(packets),
            _ => Self::open(path),
        }
    }

    /// A file that is cut short, or damaged beyond recovery, simply ends.
    pub fn next(&mut self) -> Result<Option<TimedPacket>, AudioError> {
        let mut errors = 0;
        while errors < MOST_ERRORS_IN_A_ROW {
            match self.reader.next_packet() {
                Ok(Some(packet)) if packet.track_id == self.stream.track_id => return self.timed(packet).map(Some),
                Ok(Some(_)) => {}
                Err(Error::ResetRequired) => {
                    self.stream = Stream::of(self.reader.as_ref())?;
                    self.stream_number += 1;
                    self.stream_start_s = self.end_s;
                }
                Err(Error::IoError(error)) if error.raw_os_error().is_some() => return Err(error.into()),
                Ok(None) | Err(Error::IoError(_)) => break,
                Err(_) => errors += 1,
            }
        }
        Ok(None)
    }

    fn timed(&mut self, mut packet: Packet) -> Result<TimedPacket, AudioError> {
        let Stream { tick_s, origin, .. } = self.stream;
        let mut start_s = self.stream_start_s + packet.pts.get().saturating_sub(origin) as f64 * tick_s;
        let mut length_s = (packet.trim_start.get() as f64 + packet.dur.get() as f64) * tick_s;
        let mut padding_frames = packet.trim_end.get();
        if let Some(frame) = MpegFrame::parse(&packet.data).filter(|_| self.is_bare_mpeg()) {
            // Symphonia trims to the length that the header claims or that it guessed, and keeps one rate throughout.
            if let Some(last) = self.last_mpeg_frame.replace(frame) {
                start_s = self.end_s;
                self.stream_number += u32::from(last != frame);
            }
            if padding_frames > self.stream.padding_frames {
                self.stream.padding_frames = 0;
                padding_frames = 0;
            }
            length_s = u64::from(frame.samples).saturating_sub(padding_frames) as f64 / f64::from(frame.rate_hz);
        }
        self.end_s = start_s + length_s;
        if self.end_s > f64::from(error::LONGEST_HOURS) * 3600.0 {
            return Err(AudioError::TooLong);
        }
        (packet.trim_start, packet.trim_end) = (Duration::ZERO, Duration::ZERO);
        let (end_s, stream_number) = (self.end_s, self.stream_number);
        Ok(TimedPacket { packet, start_s, end_s, padding_frames: padding_frames as usize, stream_number })
    }
}
