//! Packets from Symphonia's readers, across chained Ogg streams and MP3 frames of changing rate.

use symphonia::core::codecs::CodecParameters;
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::{CODEC_ID_MP1, CODEC_ID_MP2, CODEC_ID_MP3};
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatOptions, FormatReader, SeekMode, SeekTo, TrackType};
use symphonia::core::io::{MediaSourceStream, MediaSourceStreamOptions};
use symphonia::core::meta::MetadataOptions;
use symphonia::core::packet::Packet;
use symphonia::core::units::{Duration, Timestamp};

use super::mended::mended;
use super::mpeg::{self, Counted};
use super::packets::{Coverage, Extent, Packets, TimedPacket};
use super::trim::{self, LONGEST_PADDING_S};
use crate::audio::error::{self, AudioError, Obstacle};
use crate::audio::file::{AudioFile, Container, Piece, Spliced, mp4};

/// Damage in the middle of a file is stepped over, unless it goes on for this many packets.
const MOST_ERRORS_IN_A_ROW: usize = 200;
/// About the most that a container spends on framing a packet.
const FRAMING_BYTES: u64 = 8;

struct Stream {
    track_id: u32,
    codec: AudioCodecParameters,
    rate_hz: u32,
    tick_s: f64,
    /// The timestamp of the first sample to be heard.
    origin: i64,
    has_lead_in: bool,
    padding_frames: u64,
    claimed_length_s: Option<f64>,
}

pub struct Demuxed {
    reader: Box<dyn FormatReader>,
    container: Container,
    stream: Stream,
    /// Read ahead, to see when the sound starts.
    first: Option<Packet>,
    stream_number: u32,
    stream_start_s: f64,
    /// The end of the last packet, padding apart.
    end_s: f64,
    trimmed_length_s: Option<f64>,
    last_mpeg_frame: Option<mpeg::Frame>,
    /// Of a bare MPEG stream whose frames can be counted without being read.
    counted: Option<(Counted, Extent)>,
    read_bytes: u64,
    all_bytes: u64,
    has_met_damage: bool,
}

impl Stream {
    fn of(reader: &dyn FormatReader) -> Result<Self, AudioError> {
        let unknown = || Obstacle::Format("its codec");
        let Some(track) = reader.default_track(TrackType::Audio).or_else(|| reader.first_track(TrackType::Audio))
        else {
            let is_silent_film = reader.tracks().len() == 1 && reader.first_track(TrackType::Video).is_some();
            return Err(if is_silent_film { AudioError::NotAudio } else { unknown().into() });
        };
        let Some(CodecParameters::Audio(codec)) = track.codec_params.clone() else { return Err(unknown().into()) };
        let rate_hz = codec.sample_rate.ok_or_else(unknown)?;
        error::check_layout(rate_hz, codec.channels.as_ref().map_or(1, |channels| channels.count()))?;
        Ok(Self {
            track_id: track.id,
            codec,
            rate_hz,
            tick_s: track
                .time_base
                .map_or(f64::from(rate_hz).recip(), |base| f64::from(base.numer.get()) / f64::from(base.denom.get())),
            origin: track.start_ts.get().saturating_add(track.delay.unwrap_or(0).into()).max(0),
            has_lead_in: track.delay.is_some_and(|delay| delay > 0),
            padding_frames: track.padding.unwrap_or(0).into(),
            claimed_length_s: track.num_frames.map(|frames| frames as f64 / f64::from(rate_hz)),
        })
    }
}

/// Failed downloads, misnamed pictures and the like, which ffmpeg could not play either.
fn is_plainly_no_audio(file: &AudioFile) -> bool {
    const OTHER_KINDS: [&[u8]; 5] = [b"\xff\xd8\xff", b"\x89PNG", b"GIF8", b"%PDF", b"PK\x03\x04"];
    const HEAD_BYTES: u64 = 4096;
    let head = file.read_at(file.body.start, HEAD_BYTES).unwrap_or_default();
    file.body.end - file.body.start < HEAD_BYTES
        || OTHER_KINDS.iter().any(|magic| head.starts_with(magic))
        || head.iter().all(|&byte| byte == 0)
        || head.iter().all(|byte| !byte.is_ascii_control() || byte.is_ascii_whitespace())
}

fn reader_of(source: Spliced) -> Result<Box<dyn FormatReader>, Error> {
    let source = MediaSourceStream::new(Box::new(source), MediaSourceStreamOptions::default());
    symphonia::default::get_probe().probe(&Hint::new(), source, FormatOptions::default(), MetadataOptions::default())
}

impl Demuxed {
    pub fn open(file: &AudioFile) -> Result<Self, AudioError> {
        let source = mended(file)?;
        let all_bytes = match file.container {
            Container::Mp4 => {
                let media = mp4::atoms(file, file.body.clone()).filter(|atom| atom.name == *b"mdat");
                media.map(|atom| atom.body.end - atom.body.start).sum()
            }
            _ => source.length(),
        };
        let reader = reader_of(source).map_err(|error| match AudioError::from(error) {
            AudioError::NeedsFfmpeg(_) if file.container == Container::Bare && is_plainly_no_audio(file) => {
                AudioError::NotAudio
            }
            AudioError::NeedsFfmpeg(_) if file.container == Container::Bare => Obstacle::UnknownFormat.into(),
            error => error,
        })?;
        let mut packets = Self {
            stream: Stream::of(reader.as_ref())?,
            reader,
            container: file.container,
            first: None,
            stream_number: 0,
            stream_start_s: 0.0,
            end_s: 0.0,
            trimmed_length_s: None,
            last_mpeg_frame: None,
            counted: None,
            read_bytes: 0,
            all_bytes,
            has_met_damage: false,
        };
        packets.find_origin(file)?;
        packets.counted = packets.count_frames(file);
        Ok(packets)
    }

    fn find_origin(&mut self, file: &AudioFile) -> Result<(), AudioError> {
        let mut trim = trim::of_mp4(file)?;
        if self.is_bare_mpeg() {
            // Its lead-in already has negative timestamps, which the track's start does not show.
            self.stream.origin = 0;
            if !self.stream.has_lead_in {
                trim = trim::of_mp3(file, self.stream.rate_hz, self.stream.claimed_length_s);
            }
        }
        if let Some(trim) = trim {
            (self.stream.origin, self.trimmed_length_s) =
                ((trim.start_s / self.stream.tick_s).round() as i64, trim.length_s);
        }
        // A cut that was made by copying packets may keep the times of its source.
        self.first = self.next_untimed()?;
        let Stream { origin, tick_s, .. } = &mut self.stream;
        let first_time = self.first.as_ref().map_or(*origin, |packet| packet.pts.get());
        if first_time.saturating_sub(*origin) as f64 * *tick_s > LONGEST_PADDING_S {
            *origin = first_time;
        }
        Ok(())
    }

    fn count_frames(&self, file: &AudioFile) -> Option<(Counted, Extent)> {
        let first = self.first.as_ref().filter(|_| self.is_bare_mpeg())?;
        let counted = Counted::of(file, &first.data)?;
        let Stream { origin, tick_s, padding_frames, claimed_length_s, .. } = self.stream;
        let start_s = first.pts.get().saturating_sub(origin) as f64 * tick_s;
        let end_s = start_s + counted.frames as f64 * counted.frame.duration_s();
        // A stream that was cut or added to does not end with its header's padding.
        let padding_s = padding_frames as f64 * tick_s;
        let is_padded = claimed_length_s.is_some_and(|length_s| (end_s - padding_s - length_s).abs() < tick_s);
        Some((counted, Extent { packets_s: start_s..end_s, padding_s: if is_padded { padding_s } else { 0.0 } }))
    }

    /// MP3 has no reliable index, so only a steady stream goes anywhere.
    fn jump_among_frames(&mut self, file: &AudioFile, time_s: f64) -> Result<(), AudioError> {
        let Some((Counted { frame, steady: Some(steady), .. }, extent)) = &self.counted else { return Ok(()) };
        let number = ((time_s - extent.packets_s.start) / frame.duration_s()) as u64;
        let Some(bytes) = steady.onwards_from(file, number).filter(|_| number > 0) else { return Ok(()) };
        self.reader = reader_of(file.spliced([Piece::Kept(bytes)])?)?;
        self.end_s = extent.packets_s.start + number as f64 * frame.duration_s();
        (self.first, self.last_mpeg_frame, self.stream.padding_frames) = (None, Some(*frame), 0);
        Ok(())
    }

    fn is_bare_mpeg(&self) -> bool {
        [CODEC_ID_MP1, CODEC_ID_MP2, CODEC_ID_MP3].contains(&self.stream.codec.codec)
            && self.reader.format_info().short_name.starts_with("mp")
    }

    fn next_untimed(&mut self) -> Result<Option<Packet>, AudioError> {
        let mut errors = 0;
        while errors < MOST_ERRORS_IN_A_ROW {
            match self.reader.next_packet() {
                Ok(Some(packet)) => {
                    self.read_bytes += packet.data.len() as u64 + FRAMING_BYTES;
                    if packet.track_id == self.stream.track_id {
                        return Ok(Some(packet));
                    }
                }
                Err(Error::ResetRequired) => {
                    self.stream = Stream::of(self.reader.as_ref())?;
                    self.stream_number += 1;
                    self.stream_start_s = self.end_s;
                }
                Err(Error::IoError(error)) if error.raw_os_error().is_some() => return Err(error.into()),
                Ok(None) | Err(Error::IoError(_)) => break,
                Err(_) => (errors, self.has_met_damage) = (errors + 1, true),
            }
        }
        Ok(None)
    }

    fn timed(&mut self, mut packet: Packet) -> Result<TimedPacket, AudioError> {
        let Stream { tick_s, origin, .. } = self.stream;
        let mut start_s = self.stream_start_s + packet.pts.get().saturating_sub(origin) as f64 * tick_s;
        let mut length_s = (packet.trim_start.get() as f64 + packet.dur.get() as f64) * tick_s;
        let mut padding_frames = packet.trim_end.get();
        if let Some(frame) = mpeg::Frame::parse(&packet.data).filter(|_| self.is_bare_mpeg()) {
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
        error::check_length(self.end_s)?;
        (packet.trim_start, packet.trim_end) = (Duration::ZERO, Duration::ZERO);
        let (end_s, stream_number) = (self.end_s, self.stream_number);
        Ok(TimedPacket { packet, start_s, end_s, padding_frames: padding_frames as usize, stream_number })
    }
}

impl Packets for Demuxed {
    fn codec(&self) -> &AudioCodecParameters {
        &self.stream.codec
    }

    fn next(&mut self) -> Result<Option<TimedPacket>, AudioError> {
        let packet = self.first.take().map_or_else(|| self.next_untimed(), |first| Ok(Some(first)))?;
        packet.map(|packet| self.timed(packet)).transpose()
    }

    fn seek(&mut self, file: &AudioFile, time_s: f64) -> Result<(), AudioError> {
        if self.is_bare_mpeg() {
            return self.jump_among_frames(file, time_s);
        }
        // Symphonia 0.6 never ends a seek among Ogg streams that run side by side, and takes ADPCM's blocks for
        // single samples.
        let is_interleaved_ogg = self.reader.format_info().short_name == "ogg" && self.reader.tracks().len() > 1;
        if is_interleaved_ogg || self.stream.codec.frames_per_block > Some(1) {
            return Ok(());
        }
        let Stream { track_id, tick_s, origin, .. } = self.stream;
        let wanted = origin.saturating_add((time_s / tick_s) as i64);
        self.first = None;
        let landed =
            self.reader.seek(SeekMode::Accurate, SeekTo::Timestamp { ts: Timestamp::new(wanted), track_id })?;
        if landed.actual_ts.get() <= wanted { Ok(()) } else { Err(Obstacle::Fault("its index is wrong".into()).into()) }
    }

    fn extent(&self) -> Option<Extent> {
        self.counted.as_ref().map(|(_, extent)| extent.clone())
    }

    fn is_bare_stream(&self) -> bool {
        self.is_bare_mpeg()
    }

    fn trimmed_length_s(&self) -> Option<f64> {
        self.trimmed_length_s
    }

    fn coverage(&self) -> Coverage {
        match Coverage::of_stream(self.read_bytes, self.all_bytes) {
            Coverage::Doubtful if self.has_met_damage => Coverage::Partial,
            // A container may hold a film or a booklet too.
            Coverage::Partial if !self.has_met_damage && self.container != Container::Bare => Coverage::Doubtful,
            coverage => coverage,
        }
    }
}
