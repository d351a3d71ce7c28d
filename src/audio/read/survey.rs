//! One quick pass over a file, for its true length and the hash that names its recording.

use std::path::Path;

use xxhash_rust::xxh3::{Xxh3, xxh3_128};

use super::block::Block;
use super::codecs::make_decoder;
use super::demuxed::Demuxed;
use super::ffmpeg::{Approach, FfmpegDecoder, obstacle_in};
use super::native::open_packets;
use super::packets::{Coverage, Packets};
use super::trim::{self, LONGEST_PADDING_S};
use crate::audio::error::{self, AudioError, Obstacle, contain_panic};
use crate::audio::ffmpeg;
use crate::audio::file::AudioFile;
use crate::stalls;

/// Identifies a file's audio whatever its name and tags.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AudioHash(pub u128);

impl AudioHash {
    /// The name of a part of this audio.
    pub fn of_part(self, start_s: f64, end_s: f64) -> Self {
        Self(self.0 ^ xxh3_128([start_s, end_s].map(f64::to_le_bytes).as_flattened()))
    }
}

/// The duration comes from the packets, since headers can be wrong.
#[derive(Clone, Copy, Debug)]
pub struct Survey {
    pub duration_s: f64,
    pub hash: AudioHash,
    pub has_appended_tags: bool,
    is_from_ffmpeg: bool,
}

/// What format 1 of the library knew a file as.
#[derive(Clone, Copy, Debug)]
pub struct FormerSurvey {
    pub duration_s: f64,
    pub hash: AudioHash,
    /// Whether what was analysed then is what is heard now.
    pub sounds_the_same: bool,
}

pub fn survey(path: &Path) -> Result<Survey, AudioError> {
    let file = AudioFile::open(path)?;
    let (native, coverage) = match contain_panic(path, || survey_packets(&file, open_packets(&file)?.as_mut(), true)) {
        Ok((survey, Coverage::Whole)) => return Ok(survey),
        Ok(doubted) => doubted,
        Err(error) => return survey_with_ffmpeg(&file, obstacle_in(error)?),
    };
    if coverage == Coverage::Doubtful && !ffmpeg::is_installed() {
        return Ok(native);
    }
    match survey_with_ffmpeg(&file, Obstacle::EndsEarly { end_s: native.duration_s }) {
        Ok(other) if other.duration_s > native.duration_s + LONGEST_PADDING_S => Ok(other),
        Ok(_) | Err(AudioError::Ffmpeg(_) | AudioError::NotAudio) => Ok(native),
        Err(error) => Err(error),
    }
}

/// Format 1 took appended tags for audio, read FLAC with Symphonia, and knew no edits and no bursts.
pub fn former_survey(path: &Path, present: &Survey) -> Option<FormerSurvey> {
    let mut file = AudioFile::open(path).ok()?;
    file.body.end = file.length;
    let former = match contain_panic(path, || survey_packets(&file, &mut Demuxed::open(&file)?, false)) {
        Ok((survey, _)) => survey,
        Err(_) if present.is_from_ffmpeg => return None,
        Err(_) => survey_with_ffmpeg(&file, Obstacle::UnknownFormat).ok()?,
    };
    let is_as_long = (former.duration_s - present.duration_s).abs() < LONGEST_PADDING_S;
    let sounds_the_same = !present.is_from_ffmpeg && (is_as_long || present.has_appended_tags);
    Some(FormerSurvey { duration_s: former.duration_s, hash: former.hash, sounds_the_same })
}

fn survey_packets(file: &AudioFile, packets: &mut dyn Packets, trims: bool) -> Result<(Survey, Coverage), AudioError> {
    make_decoder(packets.codec())?;
    let (mut hash, mut span_s) = (Xxh3::new(), None::<std::ops::Range<f64>>);
    // The same samples at another rate are other music.
    hash.update(&packets.codec().sample_rate.unwrap_or(0).to_le_bytes());
    let coverage = loop {
        match packets.next() {
            Ok(Some(timed)) => {
                // An index can promise empty packets without end.
                (!timed.packet.data.is_empty()).then(stalls::show_progress);
                hash.update(&timed.packet.data);
                let span_s = span_s.get_or_insert(timed.start_s..0.0);
                span_s.end = span_s.end.max(timed.end_s);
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
    let (mut hash, mut duration_s) = (AudioHash(hash.digest128()), span_s.end);
    if trims {
        duration_s = duration_s.min(packets.trimmed_length_s().unwrap_or(duration_s));
        // Two cuts of the same packets are two recordings.
        if span_s.end - span_s.start - duration_s > LONGEST_PADDING_S {
            hash = hash.of_part(-span_s.start, duration_s - span_s.start);
        }
    }
    Ok((Survey { duration_s, hash, has_appended_tags: file.body.end < file.length, is_from_ffmpeg: false }, coverage))
}

fn survey_with_ffmpeg(file: &AudioFile, obstacle: Obstacle) -> Result<Survey, AudioError> {
    log::debug!("ffmpeg is asked for {}: {obstacle:?}", file.path.display());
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
    // ffmpeg leaves out the lead-in, but not the padding.
    let trimmed_s = trim::of_mp4(file).ok().flatten().and_then(|trim| trim.length_s);
    let duration_s = duration_s.min(trimmed_s.unwrap_or(duration_s));
    Ok(Survey { duration_s, hash: AudioHash(hash.digest128()), has_appended_tags: false, is_from_ffmpeg: true })
}
