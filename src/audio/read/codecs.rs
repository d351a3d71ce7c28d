//! Decoding one packet, with Symphonia, libopus and, because it takes half the time for MP3, nanomp3.

use std::f32::consts::FRAC_1_SQRT_2;
use std::sync::LazyLock;

use symphonia::core::audio::{Channels, Position};
use symphonia::core::codecs::audio::well_known::{
    CODEC_ID_AAC, CODEC_ID_AC3, CODEC_ID_EAC3, CODEC_ID_MP3, CODEC_ID_OPUS,
};
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::codecs::registry::CodecRegistry;
use symphonia::core::errors::Error;
use symphonia::core::packet::Packet;

use super::block::Block;
use crate::audio::error::{self, AudioError, Obstacle};
use crate::audio::ffmpeg;

const OPUS_RATE_HZ: u32 = 48_000;

static CODECS: LazyLock<CodecRegistry> = LazyLock::new(|| {
    let mut codecs = CodecRegistry::new();
    symphonia::default::register_enabled_codecs(&mut codecs);
    codecs.register_audio_decoder::<symphonia_adapter_libopus::OpusDecoder>();
    codecs
});

pub enum PacketDecoder {
    Mp3(Box<Mp3Decoder>),
    Other { decoder: Box<dyn AudioDecoder>, planes: Vec<Vec<f32>> },
}

pub struct Mp3Decoder {
    decoder: nanomp3_core::Decoder,
    interleaved: [f32; nanomp3_core::MAX_SAMPLES_PER_FRAME],
}

impl PacketDecoder {
    /// False if the packet is damaged.
    pub fn decode(&mut self, packet: &Packet, block: &mut Block) -> Result<bool, AudioError> {
        match self {
            Self::Mp3(mp3) => {
                let (_, Ok(frame)) = mp3.decoder.decode(&packet.data, &mut mp3.interleaved) else { return Ok(false) };
                block.rate_hz = frame.sample_rate;
                block.channels.iter_mut().for_each(Vec::clear);
                let [left, right] = &mut block.channels;
                match frame.channels {
                    nanomp3_core::Channels::Mono => {
                        left.extend(&mp3.interleaved[..frame.samples_produced]);
                        right.clone_from(left);
                    }
                    nanomp3_core::Channels::Stereo => {
                        let pairs = &mp3.interleaved.as_chunks().0[..frame.samples_produced];
                        left.extend(pairs.iter().map(|[left, _]| left));
                        right.extend(pairs.iter().map(|[_, right]| right));
                    }
                }
            }
            Self::Other { decoder, planes } => {
                let Ok(audio) = decoder.decode(packet) else { return Ok(false) };
                block.rate_hz = audio.spec().rate();
                error::check_layout(block.rate_hz, audio.spec().channels().count())?;
                audio.copy_to_vecs_planar(planes);
                match &mut planes[..] {
                    [mono] => block.channels.iter_mut().for_each(|channel| channel.clone_from(mono)),
                    stereo @ [_, _] => block.channels.swap_with_slice(stereo),
                    planes => mix_down(planes, audio.spec().channels(), block),
                }
            }
        }
        Ok(true)
    }
}

pub fn make_decoder(codec: &AudioCodecParameters) -> Result<PacketDecoder, AudioError> {
    if codec.codec == CODEC_ID_MP3 {
        let (decoder, interleaved) = (nanomp3_core::Decoder::new(), [0.0; nanomp3_core::MAX_SAMPLES_PER_FRAME]);
        return Ok(PacketDecoder::Mp3(Box::new(Mp3Decoder { decoder, interleaved })));
    }
    let is_surround = codec.channels.as_ref().is_some_and(|channels| channels.count() > 2);
    // HE-AAC need not announce itself, and then passes for plain AAC at half its rate, without its treble.
    if codec.codec == CODEC_ID_AAC && codec.sample_rate <= Some(24_000) && ffmpeg::is_installed() {
        return Err(Obstacle::Format("HE-AAC").into());
    }
    let mut codec = codec.clone();
    if codec.codec == CODEC_ID_OPUS {
        // Given the header, the decoder would drop the lead-in again wherever it starts. The rate there is the
        // source's.
        (codec.extra_data, codec.sample_rate) = (None, Some(OPUS_RATE_HZ));
    }
    let decoder =
        CODECS.make_audio_decoder(&codec, &AudioDecoderOptions::default()).map_err(|error| match codec.codec {
            CODEC_ID_AAC if is_surround => Obstacle::Format("Multichannel AAC").into(),
            CODEC_ID_AAC => Obstacle::Format("HE-AAC, or another extended kind of AAC,").into(),
            CODEC_ID_OPUS => Obstacle::Format("Multichannel Opus").into(),
            CODEC_ID_AC3 | CODEC_ID_EAC3 => Obstacle::Format("AC-3").into(),
            _ if matches!(error, Error::Unsupported(_)) => Obstacle::Format("its codec").into(),
            _ => AudioError::from(error),
        })?;
    Ok(PacketDecoder::Other { decoder, planes: Vec::new() })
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
