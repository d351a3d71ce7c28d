//! Decoding with Symphonia and libopus.

use std::f32::consts::FRAC_1_SQRT_2;
use std::path::Path;
use std::sync::LazyLock;

use symphonia::core::audio::{Channels, Position};
use symphonia::core::codecs::audio::well_known::{CODEC_ID_AAC, CODEC_ID_AC3, CODEC_ID_EAC3, CODEC_ID_OPUS};
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::codecs::registry::CodecRegistry;
use symphonia::core::errors::Error;

use super::decoder::Block;
use super::error::{self, AudioError};
use super::ffmpeg;
use super::packets::{Packets, TimedPacket};

/// Enough for MP3's bit reservoir to fill and for Opus to converge.
const PRE_ROLL_S: f64 = 0.3;

static CODECS: LazyLock<CodecRegistry> = LazyLock::new(|| {
    let mut codecs = CodecRegistry::new();
    symphonia::default::register_enabled_codecs(&mut codecs);
    codecs.register_audio_decoder::<symphonia_adapter_libopus::OpusDecoder>();
    codecs
});

pub fn make_decoder(codec: &AudioCodecParameters) -> Result<Box<dyn AudioDecoder>, AudioError> {
    let is_surround = codec.channels.as_ref().is_some_and(|channels| channels.count() > 2);
    let format = match codec.codec {
        CODEC_ID_AAC if is_surround => "Multichannel AAC",
        CODEC_ID_AAC => "HE-AAC",
        CODEC_ID_OPUS => "Multichannel Opus",
        CODEC_ID_AC3 | CODEC_ID_EAC3 => "AC-3",
        _ => "This codec",
    };
    // HE-AAC need not announce itself, and then passes for plain AAC at half its rate, without its treble.
    if codec.codec == CODEC_ID_AAC && codec.sample_rate <= Some(24_000) && ffmpeg::is_installed() {
        return Err(AudioError::NeedsFfmpeg { format });
    }
    let mut codec = codec.clone();
    if codec.codec == CODEC_ID_OPUS {
        // Given the header, the decoder would drop the lead-in again wherever it starts.
        codec.extra_data = None;
    }
    CODECS.make_audio_decoder(&codec, &AudioDecoderOptions::default()).map_err(|error| match error {
        Error::Unsupported(_) => AudioError::NeedsFfmpeg { format },
        error => error.into(),
    })
}

pub struct NativeDecoder {
    packets: Packets,
    decoder: Box<dyn AudioDecoder>,
    stream_number: u32,
    /// Samples before this time are dropped.
    start_s: f64,
    planes: Vec<Vec<f32>>,
}

impl NativeDecoder {
    pub fn open(path: &Path, start_s: f64) -> Result<Self, AudioError> {
        let packets = Packets::open_before(path, start_s - PRE_ROLL_S)?;
        let decoder = make_decoder(packets.codec())?;
        Ok(Self { packets, decoder, stream_number: 0, start_s, planes: Vec::new() })
    }

    pub fn read(&mut self, block: &mut Block) -> Result<bool, AudioError> {
        while let Some(timed) = self.packets.next()? {
            if timed.end_s < self.start_s - PRE_ROLL_S {
                continue;
            }
            if timed.stream_number != self.stream_number {
                self.decoder = make_decoder(self.packets.codec())?;
                self.stream_number = timed.stream_number;
            }
            self.decode(&timed, block)?;
            let early_frames = ((self.start_s - timed.start_s) * f64::from(block.rate_hz)).round() as usize;
            block.keep(early_frames..block.len().saturating_sub(timed.padding_frames));
            if block.len() > 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn decode(&mut self, timed: &TimedPacket, block: &mut Block) -> Result<(), AudioError> {
        let Ok(audio) = self.decoder.decode(&timed.packet) else {
            // Silence in place of a damaged packet keeps everything after it on time.
            block.rate_hz = self.packets.codec().sample_rate.unwrap_or(block.rate_hz);
            block.silence(((timed.end_s - timed.start_s).min(1.0) * f64::from(block.rate_hz)).round() as usize);
            return Ok(());
        };
        block.rate_hz = audio.spec().rate();
        error::check_layout(block.rate_hz, audio.spec().channels().count())?;
        audio.copy_to_vecs_planar(&mut self.planes);
        match &mut self.planes[..] {
            [mono] => block.channels.iter_mut().for_each(|channel| channel.clone_from(mono)),
            stereo @ [_, _] => block.channels.swap_with_slice(stereo),
            planes => mix_down(planes, audio.spec().channels(), block),
        }
        Ok(())
    }
}

/// The ITU downmix: each side to its own ear, centres to both at −3 dB.
fn mix_down(planes: &[Vec<f32>], channels: &Channels, block: &mut Block) {
    const HEADROOM: f32 = 0.6;
    let positions: Vec<Position> = match channels {
        Channels::Positioned(positions) => positions.iter().collect(),
        _ => Vec::new(),
    };
    block.silence(planes[0].len());
    for (index, plane) in planes.iter().enumerate() {
        let gains = match positions.get(index).copied() {
            Some(Position::FRONT_LEFT) => [1.0, 0.0],
            Some(Position::FRONT_RIGHT) => [0.0, 1.0],
            Some(Position::REAR_LEFT | Position::SIDE_LEFT) => [FRAC_1_SQRT_2, 0.0],
            Some(Position::REAR_RIGHT | Position::SIDE_RIGHT) => [0.0, FRAC_1_SQRT_2],
            Some(Position::FRONT_CENTER) => [FRAC_1_SQRT_2; 2],
            _ => [(planes.len() as f32).sqrt().recip(); 2],
        };
        for (channel, gain) in block.channels.iter_mut().zip(gains) {
            crate::dsp::kernels::add_scaled(channel, plane, HEADROOM * gain);
        }
    }
}
