//! When each frame sounds. Its number says so only if the numbers add up; otherwise the frames are counted.

use std::io;

use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::CODEC_ID_FLAC;
use symphonia::core::packet::Packet;
use symphonia::core::units::{Duration, Timestamp};

use super::frames::{Frame, Frames};
use super::header::{Header, Layout};
use crate::audio::error::{self, AudioError};
use crate::audio::file::flac::{self, StreamInfo};
use crate::audio::file::{AudioFile, Container, Piece};
use crate::audio::read::packets::{Coverage, Extent, Packets, TimedPacket};

/// How far into a file with no header to look for frames.
const SEARCHED_BYTES: u64 = 256 << 10;
const CLOSE_ENOUGH_BYTES: u64 = 32 << 10;

#[derive(Clone, Copy)]
struct Numbering {
    /// What a step in the numbers stands for.
    step_samples: u64,
    all_samples: u64,
}

pub struct FlacPackets {
    frames: Frames,
    layout: Layout,
    codec: AudioCodecParameters,
    /// None unless the frames' numbers can be trusted.
    numbering: Option<Numbering>,
    stream_number: u32,
    /// When the present layout began, and how many samples it has had.
    stream_start_s: f64,
    samples: u64,
    read_bytes: u64,
}

fn codec_for(layout: Layout) -> AudioCodecParameters {
    let mut codec = AudioCodecParameters::new();
    codec.for_codec(CODEC_ID_FLAC).with_sample_rate(layout.rate_hz).with_extra_data(layout.stream_info().into());
    codec
}

/// Whether a file with no header is FLAC from the middle of a stream.
fn holds_frames(file: &AudioFile) -> io::Result<bool> {
    let is_mpeg = matches!(file.array_at(file.body.start), Some([0xff, kind]) if kind >= 0xe0 && kind & 6 != 0);
    if file.container != Container::Bare || is_mpeg {
        return Ok(false);
    }
    let opening = file.body.start..file.body.end.min(file.body.start + SEARCHED_BYTES);
    let mut frames = Frames::new(file.spliced([Piece::Kept(opening)])?, StreamInfo::default());
    Ok(frames.next()?.is_some() && frames.next()?.is_some())
}

fn last_header(frames: &mut Frames) -> io::Result<Option<Header>> {
    for tail_bytes in [64 << 10, 4 << 20] {
        frames.jump_to(frames.length().saturating_sub(tail_bytes))?;
        let headers = std::iter::from_fn(|| frames.next().map(|frame| frame.map(|frame| frame.header)).transpose());
        if let Some(last) = headers.take(1 << 20).last() {
            return last.map(Some);
        }
    }
    Ok(None)
}

fn trusted_numbering(frames: &mut Frames, first: Header, info: &StreamInfo) -> io::Result<Option<Numbering>> {
    let Some(second) = frames.next()?.filter(|_| first.number == 0) else { return Ok(None) };
    let step_samples = if second.header.number == 1 { first.samples.into() } else { 1 };
    let Some(last) = last_header(frames)?.filter(|last| last.layout == first.layout) else { return Ok(None) };
    let all_samples = last.number * step_samples + u64::from(last.samples);
    Ok(info.frames.is_none_or(|frames| frames == all_samples).then_some(Numbering { step_samples, all_samples }))
}

impl FlacPackets {
    /// None if the file is not FLAC, or has no frames.
    pub fn open(file: &AudioFile) -> Result<Option<Self>, AudioError> {
        if file.container != Container::Flac && !holds_frames(file)? {
            return Ok(None);
        }
        let blocks = flac::blocks(file);
        let info = flac::stream_info(file, &blocks).unwrap_or_default();
        // A block with a wrong size may seem to reach into the frames.
        let ends_at_a_frame = |block: &&flac::Block| matches!(file.array_at(block.body.end), Some([0xff, 0xf8 | 0xf9]));
        let start = blocks.last().filter(ends_at_a_frame).map_or(file.body.start, |block| block.body.end);
        let mut frames = Frames::new(file.spliced([Piece::Kept(start..file.body.end)])?, info);
        let Some(Frame { header: first, .. }) = frames.next()? else { return Ok(None) };
        error::check_layout(first.layout.rate_hz, first.layout.channels.into())?;
        let numbering = trusted_numbering(&mut frames, first, &info)?;
        frames.jump_to(0)?;
        let (layout, codec) = (first.layout, codec_for(first.layout));
        Ok(Some(Self {
            frames,
            layout,
            codec,
            numbering,
            stream_number: 0,
            stream_start_s: 0.0,
            samples: 0,
            read_bytes: 0,
        }))
    }

    fn time_s(&self) -> f64 {
        self.stream_start_s + self.samples as f64 * f64::from(self.layout.rate_hz).recip()
    }
}

impl Packets for FlacPackets {
    fn codec(&self) -> &AudioCodecParameters {
        &self.codec
    }

    fn next(&mut self) -> Result<Option<TimedPacket>, AudioError> {
        let Some(Frame { header, bytes }) = self.frames.next()? else { return Ok(None) };
        if header.layout != self.layout {
            error::check_layout(header.layout.rate_hz, header.layout.channels.into())?;
            (self.stream_start_s, self.samples, self.numbering) = (self.time_s(), 0, None);
            (self.layout, self.codec) = (header.layout, codec_for(header.layout));
            self.stream_number += 1;
        }
        // After a seek or a damaged frame, the number is ahead of the count.
        self.samples = self.samples.max(self.numbering.map_or(0, |numbering| header.number * numbering.step_samples));
        let start_s = self.time_s();
        let end_s = start_s + f64::from(header.samples) * f64::from(self.layout.rate_hz).recip();
        self.samples += u64::from(header.samples);
        self.read_bytes += bytes.len() as u64;
        error::check_length(end_s)?;
        let packet = Packet::new(0, Timestamp::ZERO, Duration::from(header.samples), bytes);
        Ok(Some(TimedPacket { packet, start_s, end_s, padding_frames: 0, stream_number: self.stream_number }))
    }

    fn seek(&mut self, _file: &AudioFile, time_s: f64) -> Result<(), AudioError> {
        let Some(Numbering { step_samples: step, .. }) = self.numbering else { return Ok(()) };
        let wanted = (time_s * f64::from(self.layout.rate_hz)) as u64;
        let (mut before, mut after) = (0, self.frames.length());
        while after - before > CLOSE_ENOUGH_BYTES {
            let middle = before.midpoint(after);
            self.frames.jump_to(middle)?;
            let is_before = self.frames.next()?.is_some_and(|frame| frame.header.number * step <= wanted);
            *(if is_before { &mut before } else { &mut after }) = middle;
        }
        Ok(self.frames.jump_to(before)?)
    }

    fn extent(&self) -> Option<Extent> {
        let end_s = self.numbering?.all_samples as f64 * f64::from(self.layout.rate_hz).recip();
        Some(Extent { packets_s: 0.0..end_s, padding_s: 0.0 })
    }

    fn is_bare_stream(&self) -> bool {
        true
    }

    fn coverage(&self) -> Coverage {
        Coverage::of_stream(self.read_bytes, self.frames.length())
    }
}
