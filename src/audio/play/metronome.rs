//! A click on given times of a file, struck as the mixer passes them, so that it needs no decoding to begin or end.

use std::f32::consts::TAU;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64;

const PLAIN: Tone = Tone { hz: 1320.0, level: 0.3 };
const ACCENTED: Tone = Tone { hz: 1980.0, level: 0.5 };
const DECAY_S: f32 = 0.012;
const SILENT_LEVEL: f32 = 1e-4;

#[derive(Clone, Copy, Default)]
struct Tone {
    hz: f32,
    level: f32,
}

/// Names a file in a form that the callback can compare and drop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FileKey(u64);

impl FileKey {
    pub fn of(path: &Path) -> Self {
        Self(xxh3_64(path.as_os_str().as_encoded_bytes()))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Tick {
    /// From the start of the file.
    pub time_s: f64,
    pub is_accented: bool,
}

pub struct Clicks {
    file: FileKey,
    ticks: Vec<Tick>,
}

impl Clicks {
    /// `ticks` are in rising order.
    pub fn new(file: &Path, ticks: Vec<Tick>) -> Self {
        Self { file: FileKey::of(file), ticks }
    }
}

#[derive(Default)]
pub struct Metronome {
    /// The deck keeps a reference for longer, so this one is never the last.
    pub clicks: Option<Arc<Clicks>>,
    ringing: Tone,
    cycles: f32,
}

impl Metronome {
    /// `out` holds this span of a file.
    pub fn mix_into(&mut self, out: &mut [[f32; 2]], file: FileKey, span_s: Range<f64>, rate_hz: f32) {
        let ticks = self.clicks.as_deref().filter(|clicks| clicks.file == file).map_or(&[][..], |clicks| &clicks.ticks);
        let mut ticks = ticks[ticks.partition_point(|tick| tick.time_s < span_s.start)..].iter().peekable();
        let (step_s, decay) = ((span_s.end - span_s.start) / out.len() as f64, (-1.0 / (DECAY_S * rate_hz)).exp());
        for (number, frame) in (1u32..).zip(out) {
            if let Some(tick) = ticks.next_if(|tick| tick.time_s < span_s.start + f64::from(number) * step_s) {
                (self.ringing, self.cycles) = (if tick.is_accented { ACCENTED } else { PLAIN }, 0.0);
            }
            if self.ringing.level > SILENT_LEVEL {
                let sample = self.ringing.level * (TAU * self.cycles).sin();
                *frame = frame.map(|side| side + sample);
                (self.cycles, self.ringing.level) =
                    (self.cycles + self.ringing.hz / rate_hz, self.ringing.level * decay);
            }
        }
    }
}
