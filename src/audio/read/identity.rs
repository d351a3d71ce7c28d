//! A file's true length and the hash that names its recording, from as little of it as will tell them.

use std::path::Path;

use xxhash_rust::xxh3::Xxh3;

use super::block::Block;
use super::codecs::make_decoder;
use super::ffmpeg::{Approach, FfmpegDecoder, obstacle_in};
use super::hash::{self, AudioHash};
use super::listing::{self, Listing};
use super::native::open_packets;
use super::packets::{Coverage, Extent, Packets};
use super::trim::{self, LONGEST_PADDING_S};
use crate::audio::error::{self, AudioError, Obstacle, contain_panic};
use crate::audio::ffmpeg;
use crate::audio::file::AudioFile;
use crate::stalls;

/// A shorter file that needs ffmpeg is decoded to find its length, since the index describes all of it anyway.
const LONGEST_DECODED_S: f64 = hash::MIDDLE_S;

/// What a hash was taken of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Basis {
    Packets,
    MiddlePackets,
    ListedPackets,
    DecodedSamples,
}

/// The duration comes from the packets, since headers can be wrong.
#[derive(Clone, Copy, Debug)]
pub struct Identity {
    pub duration_s: f64,
    pub hash: AudioHash,
    pub(super) basis: Basis,
    pub(super) has_appended_tags: bool,
}

impl Identity {
    fn new(file: &AudioFile, basis: Basis, hash: AudioHash, duration_s: f64) -> Self {
        let has_appended_tags = file.body.end < file.length && matches!(basis, Basis::Packets | Basis::MiddlePackets);
        Self { duration_s, hash, basis, has_appended_tags }
    }

    /// Whether the hash leaves out both ends of the file.
    pub fn is_of_the_middle(&self) -> bool {
        self.basis == Basis::MiddlePackets
    }
}

/// For a file that is one track.
pub fn identify(path: &Path) -> Result<Identity, AudioError> {
    identify_with(path, |file| {
        let mut packets = open_packets(file)?;
        let (whole, extent) = match packets.extent() {
            Some(extent) => (None, extent),
            None if packets.is_bare_stream() => {
                let whole = walk(file, std::mem::replace(&mut packets, open_packets(file)?).as_mut(), true)?;
                let extent = whole.extent.clone();
                (Some(whole), extent)
            }
            None => return walk(file, packets.as_mut(), true),
        };
        error::check_length(extent.packets_s.end)?;
        let Some(hash) = hash::of_middle(file, packets.as_mut(), &extent)? else {
            return whole.map_or_else(|| walk(file, packets.as_mut(), true), Ok);
        };
        let duration_s = extent.end_of_sound_s().min(packets.trimmed_length_s().unwrap_or(f64::INFINITY));
        let coverage = whole.map_or(Coverage::Whole, |whole| whole.coverage);
        Ok(Identified { identity: Identity::new(file, Basis::MiddlePackets, hash, duration_s), extent, coverage })
    })
}

/// For a file of several tracks, any of which may change without the others.
pub fn identify_whole(path: &Path) -> Result<Identity, AudioError> {
    identify_with(path, |file| walk(file, open_packets(file)?.as_mut(), true))
}

fn identify_with(
    path: &Path,
    natively: impl FnOnce(&AudioFile) -> Result<Identified, AudioError>,
) -> Result<Identity, AudioError> {
    let file = AudioFile::open(path)?;
    let Identified { identity: native, coverage, .. } = match contain_panic(path, || natively(&file)) {
        Ok(identified) => identified,
        Err(error) => return with_ffmpeg(&file, obstacle_in(error)?),
    };
    if coverage == Coverage::Whole || (coverage == Coverage::Doubtful && !ffmpeg::is_installed()) {
        return Ok(native);
    }
    match with_ffmpeg(&file, Obstacle::EndsEarly { end_s: native.duration_s }) {
        Ok(other) if other.duration_s > native.duration_s + LONGEST_PADDING_S => Ok(other),
        Ok(_) | Err(AudioError::Ffmpeg(_) | AudioError::NotAudio) => Ok(native),
        Err(error) => Err(error),
    }
}

pub(super) struct Identified {
    pub identity: Identity,
    extent: Extent,
    coverage: Coverage,
}

/// Reads every packet.
pub(super) fn walk(file: &AudioFile, packets: &mut dyn Packets, trims: bool) -> Result<Identified, AudioError> {
    make_decoder(packets.codec())?;
    let rate_hz = packets.codec().sample_rate.unwrap_or(0);
    let (mut hasher, mut span_s, mut padding_frames) = (hash::hasher(rate_hz), None::<std::ops::Range<f64>>, 0);
    let coverage = loop {
        match packets.next() {
            Ok(Some(timed)) => {
                // An index can promise empty packets without end.
                if !timed.packet.data.is_empty() {
                    stalls::show_progress();
                }
                hasher.update(&timed.packet.data);
                let span_s = span_s.get_or_insert(timed.start_s..0.0);
                span_s.end = span_s.end.max(timed.end_s);
                padding_frames = timed.padding_frames.saturating_add(padding_frames);
            }
            Ok(None) => break packets.coverage(),
            Err(AudioError::NeedsFfmpeg(_)) if span_s.is_some() => break Coverage::Partial,
            Err(error) => return Err(error),
        }
    };
    let span_s = span_s.ok_or_else(|| match coverage {
        Coverage::Whole => AudioError::NotAudio,
        _ => Obstacle::Fault("none of its packets can be read".into()).into(),
    })?;
    let (mut hash, mut duration_s) = (AudioHash(hasher.digest128()), span_s.end);
    if trims {
        duration_s = duration_s.min(packets.trimmed_length_s().unwrap_or(duration_s));
        // Two cuts of the same packets are two recordings.
        if span_s.end - span_s.start - duration_s > LONGEST_PADDING_S {
            hash = hash.of_part(-span_s.start, duration_s - span_s.start);
        }
    }
    let padding_s = padding_frames as f64 / f64::from(rate_hz);
    let extent = Extent { packets_s: span_s.start..span_s.end + padding_s, padding_s };
    Ok(Identified { identity: Identity::new(file, Basis::Packets, hash, duration_s), extent, coverage })
}

/// The name comes from the packets, since each version of ffmpeg may decode them to other samples. Their times can be
/// believed only if nothing is wrong with the file but its format.
fn with_ffmpeg(file: &AudioFile, obstacle: Obstacle) -> Result<Identity, AudioError> {
    log::debug!("ffmpeg is asked for {}: {obstacle:?}", file.path.display());
    let hash = match listing::list(file, obstacle.clone()) {
        Ok(Listing { duration_s, hash })
            if duration_s > LONGEST_DECODED_S && matches!(obstacle, Obstacle::Format(_)) =>
        {
            return Ok(Identity::new(file, Basis::ListedPackets, hash, without_padding_s(file, duration_s)));
        }
        Ok(Listing { duration_s, hash }) if duration_s > 0.0 => Some(hash),
        Ok(_) | Err(AudioError::Ffmpeg(_)) => None,
        Err(error) => return Err(error),
    };
    let decoded = by_decoding(file, obstacle)?;
    Ok(Identity { hash: hash.map_or_else(|| hash::of_bytes(file), Ok)?, basis: Basis::ListedPackets, ..decoded })
}

/// ffmpeg leaves out the lead-in, but not the padding.
fn without_padding_s(file: &AudioFile, duration_s: f64) -> f64 {
    duration_s.min(trim::of_mp4(file).ok().flatten().and_then(|trim| trim.length_s).unwrap_or(duration_s))
}

/// Its hash is that of format 1.
pub(super) fn by_decoding(file: &AudioFile, obstacle: Obstacle) -> Result<Identity, AudioError> {
    let is_unknown = matches!(obstacle, Obstacle::UnknownFormat);
    let mut decoder = FfmpegDecoder::open(file, 0.0, Approach::Count, obstacle)?;
    let (mut block, mut hash, mut duration_s) = (Block::default(), Xxh3::new(), 0.0);
    loop {
        match decoder.read(&mut block) {
            Ok(true) => {}
            Ok(false) if duration_s > 0.0 => break,
            Ok(false) => return Err(AudioError::NotAudio),
            Err(AudioError::Ffmpeg(why)) if duration_s == 0.0 && (is_unknown || why.contains("matches no streams")) => {
                return Err(AudioError::NotAudio);
            }
            Err(error) => return Err(error),
        }
        hash.update(bytemuck::cast_slice(&block.channels[0]));
        hash.update(bytemuck::cast_slice(&block.channels[1]));
        duration_s += block.duration_s();
        error::check_length(duration_s)?;
    }
    Ok(Identity::new(file, Basis::DecodedSamples, AudioHash(hash.digest128()), without_padding_s(file, duration_s)))
}
