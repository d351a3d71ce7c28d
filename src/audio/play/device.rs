//! The default sound device, through rodio, in the device's own format.

use std::num::NonZero;
use std::time::Duration;

use rodio::cpal::traits::{DeviceTrait as _, HostTrait as _};
use rodio::cpal::{self, BufferSize, SupportedBufferSize};
use rodio::{ChannelCount, DeviceSinkBuilder, DeviceSinkError, MixerDeviceSink, SampleRate};
use rtrb::{Consumer, RingBuffer};

use super::mixer::Mixer;
use super::voice::{CHUNK_FRAMES, Frame};

/// Long enough to ride out a busy machine, and short enough for a click to be heard at once.
const BUFFER_S: f32 = 0.046;
pub const MOST_UNREAD_ERRORS: usize = 32;

/// An open device. Dropping it closes it.
pub trait Device {
    fn rate_hz(&self) -> u32;
    fn play(&mut self, mixer: Mixer);
    /// The oldest error of its stream that has not been taken yet.
    fn take_error(&mut self) -> Option<cpal::Error>;
}

pub struct DefaultDevice {
    sink: MixerDeviceSink,
    errors: Consumer<cpal::Error>,
}

/// The power of two nearest to [`BUFFER_S`], or as near as the device allows.
fn buffer_frames(rate_hz: u32, supported: SupportedBufferSize) -> u32 {
    let wanted = 1 << (BUFFER_S * rate_hz as f32).log2().round() as u32;
    match supported {
        SupportedBufferSize::Range { min, max } => wanted.min(max).max(min).max(1),
        SupportedBufferSize::Unknown => wanted,
    }
}

impl DefaultDevice {
    pub fn open() -> Result<Self, DeviceSinkError> {
        let device = cpal::default_host().default_output_device().ok_or(DeviceSinkError::NoDevice)?;
        let format = device.default_output_config().map_err(DeviceSinkError::DefaultSinkConfigError)?;
        let open = |buffer: BufferSize| {
            // Errors may be reported on the callback's thread, so they too go through a ring.
            let (mut reports, errors) = RingBuffer::new(MOST_UNREAD_ERRORS);
            let builder = DeviceSinkBuilder::default().with_device(device.clone()).with_supported_config(&format);
            let builder = builder.with_buffer_size(buffer).with_error_callback(move |error| _ = reports.push(error));
            let mut sink = builder.open_stream()?;
            sink.log_on_drop(false);
            log::info!(
                "the sound device is open: {} Hz, {} channels, {}, buffer {buffer:?}",
                format.sample_rate(),
                format.channels(),
                format.sample_format()
            );
            Ok(Self { sink, errors })
        };
        open(BufferSize::Fixed(buffer_frames(format.sample_rate(), *format.buffer_size())))
            .or_else(|_: DeviceSinkError| open(BufferSize::Default))
    }
}

impl Device for DefaultDevice {
    fn rate_hz(&self) -> u32 {
        self.sink.config().sample_rate().get()
    }

    fn play(&mut self, mixer: Mixer) {
        let format = self.sink.config();
        self.sink.mixer().add(Samples::new(mixer, format.sample_rate(), format.channel_count()));
    }

    fn take_error(&mut self) -> Option<cpal::Error> {
        self.errors.pop().ok()
    }
}

/// The mixer's frames as rodio takes them. They are in the device's format already, so rodio converts nothing.
struct Samples {
    mixer: Mixer,
    rate: SampleRate,
    channels: ChannelCount,
    block: [Frame; CHUNK_FRAMES],
    frame: usize,
    channel: u16,
}

impl Samples {
    fn new(mixer: Mixer, rate: SampleRate, channels: ChannelCount) -> Self {
        Self { mixer, rate, channels, block: [[0.0; 2]; CHUNK_FRAMES], frame: CHUNK_FRAMES, channel: 0 }
    }
}

impl Iterator for Samples {
    type Item = f32;

    fn next(&mut self) -> Option<f32> {
        if self.frame == CHUNK_FRAMES {
            self.mixer.fill(&mut self.block);
            self.frame = 0;
        }
        let frame = self.block[self.frame];
        let sample = match self.channels {
            NonZero::<u16>::MIN => 0.5 * (frame[0] + frame[1]),
            _ => frame.get(usize::from(self.channel)).copied().unwrap_or(0.0),
        };
        self.channel = (self.channel + 1) % self.channels;
        self.frame += usize::from(self.channel == 0);
        Some(sample)
    }
}

impl rodio::Source for Samples {
    fn current_span_len(&self) -> Option<usize> {
        None
    }

    fn channels(&self) -> ChannelCount {
        self.channels
    }

    fn sample_rate(&self) -> SampleRate {
        self.rate
    }

    fn total_duration(&self) -> Option<Duration> {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audio::play::deck::Deck;
    use crate::audio::play::{Join, Passage};
    use crate::audio::{Clip, encode_wav};
    use crate::testing::Folder;

    #[test]
    fn the_buffer_follows_the_rate_within_what_the_device_accepts() {
        let range = |min, max| SupportedBufferSize::Range { min, max };
        assert_eq!([44_100, 48_000, 192_000].map(|hz| buffer_frames(hz, range(1, 1 << 20))), [2048, 2048, 8192]);
        assert_eq!([range(15, 512), range(4410, 4410)].map(|range| buffer_frames(48_000, range)), [512, 4410]);
    }

    #[test]
    fn a_mono_or_surround_device_gets_its_own_channels() {
        let folder = Folder::new();
        let clip = Clip::new(folder.write("level.wav", encode_wav(&[0.5; 8000], 8000, &[])), 0.0..1.0);
        for expected in [&[0.5][..], &[0.5, 0.5, 0.0, 0.0, 0.0, 0.0]] {
            let mut deck = Deck::new();
            deck.play(Passage::plain(clip.clone(), ()), Join::Gapless);
            let mut mixer = deck.connect(8000);
            while !mixer.is_ready(2000) {}
            let samples =
                Samples::new(mixer, NonZero::new(8000).unwrap(), NonZero::new(expected.len() as u16).unwrap());
            let frame = samples.skip(1000 * expected.len()).take(expected.len());
            assert_eq!(frame.map(|sample| (100.0 * sample).round() / 100.0).collect::<Vec<_>>(), expected);
        }
    }
}
