//! From a passage's samples to chunks at its [`Pace`] and its own pitch, by Signalsmith Stretch.

use ssstretch::Stretch;

use super::Pace;
use super::voice::{CHUNK_FRAMES, Chunk};

/// Shorter than the stretcher's usual, which would blur drums.
const WINDOW_S: f64 = 0.08;
const HOP_S: f64 = 0.02;
/// Once the pace has settled, the untouched samples take over within this long.
const RETURN_S: f64 = 0.1;

pub struct Stretcher {
    pace: Pace,
    rate_hz: f64,
    /// Where in the passage it starts.
    from_s: f64,
    /// What has been decoded, less the first `dropped` frames.
    pub sides: [Vec<f32>; 2],
    dropped: usize,
    made: usize,
    /// None once it is not needed.
    engine: Option<Stretch>,
    /// The frames of the source that the engine has had.
    fed: usize,
    /// The next frame of the source to play untouched, once the pace has settled.
    untouched: Option<usize>,
    untouched_share: f32,
}

impl Stretcher {
    pub fn new(pace: Pace, rate_hz: u32, from_s: f64) -> Self {
        let (rate_hz, is_settled) =
            (f64::from(rate_hz), pace.settled_s().is_some_and(|settled_s| settled_s <= pace.heard_s(from_s)));
        let engine = (!is_settled).then(|| {
            let mut engine = Stretch::with_seed(1);
            engine.configure(2, (WINDOW_S * rate_hz) as i32, (HOP_S * rate_hz) as i32);
            engine
        });
        let (sides, dropped, made, fed) = Default::default();
        Self {
            pace,
            rate_hz,
            from_s,
            sides,
            dropped,
            made,
            engine,
            fed,
            untouched: None,
            untouched_share: is_settled.into(),
        }
    }

    fn heard_s(&self, made: usize) -> f64 {
        self.pace.heard_s(self.from_s) + made as f64 / self.rate_hz
    }

    /// The frame of the source that is heard when so many have been made.
    fn source_frame(&self, made: usize) -> usize {
        ((self.pace.source_s(self.heard_s(made)) - self.from_s) * self.rate_hz).round() as usize
    }

    /// Silence stands in for whatever lies past the end.
    fn source(&self, frames: std::ops::Range<usize>) -> [Vec<f32>; 2] {
        self.sides
            .each_ref()
            .map(|side| frames.clone().map(|frame| side.get(frame - self.dropped).copied().unwrap_or(0.0)).collect())
    }

    /// How much of the source the engine must have had, for so many frames to be made.
    fn due(&self, engine: &Stretch, made: usize) -> usize {
        self.source_frame(made + engine.output_latency() as usize) + engine.input_latency() as usize
    }

    fn run(&mut self, engine: &mut Stretch, until: usize, count: usize) -> [Vec<f32>; 2] {
        let (input, mut output) = (self.source(self.fed..until), <[Vec<f32>; 2]>::default());
        engine.process_vec(&input, input[0].len() as i32, &mut output, count as i32);
        self.fed = until;
        output
    }

    fn stretched(&mut self, engine: &mut Stretch) -> [Vec<f32>; 2] {
        if self.made == 0 {
            // What the engine gives first is from before the start.
            self.fed = engine.input_latency() as usize;
            engine.seek_vec(&self.source(0..self.fed), self.fed as i32, 1.0);
            let (until, count) = (self.due(engine, 0), engine.output_latency() as usize);
            self.run(engine, until, count);
        }
        let until = self.due(engine, self.made + CHUNK_FRAMES);
        self.run(engine, until, CHUNK_FRAMES)
    }

    /// None if it needs more in its `sides`, or has ended. Only the last chunk may be short.
    pub fn next_chunk(&mut self, is_all_decoded: bool) -> Option<Chunk> {
        if self.untouched.is_none()
            && self.pace.settled_s().is_some_and(|settled_s| settled_s <= self.heard_s(self.made))
        {
            self.untouched = Some(self.source_frame(self.made));
        }
        let first = self.untouched.unwrap_or_else(|| self.source_frame(self.made));
        let end =
            self.untouched.map_or_else(|| self.source_frame(self.made + CHUNK_FRAMES), |first| first + CHUNK_FRAMES);
        let (decoded, needed) = (
            self.dropped + self.sides[0].len(),
            self.engine.as_ref().map_or(end, |engine| self.due(engine, self.made + CHUNK_FRAMES)),
        );
        if if is_all_decoded { first >= decoded } else { needed > decoded } {
            return None;
        }
        let mut engine = self.engine.take();
        let stretched = engine.as_mut().map(|engine| self.stretched(engine));
        let untouched = self.untouched.map(|first| self.source(first..end));
        let frames = std::array::from_fn(|frame| {
            let step = if untouched.is_some() { (RETURN_S * self.rate_hz).recip() as f32 } else { 0.0 };
            self.untouched_share = (self.untouched_share + step).min(1.0);
            let level =
                |sides: &Option<[Vec<f32>; 2]>, side: usize| sides.as_ref().map_or(0.0, |sides| sides[side][frame]);
            [0, 1].map(|side| {
                self.untouched_share * level(&untouched, side) + (1.0 - self.untouched_share) * level(&stretched, side)
            })
        });
        self.engine = engine.filter(|_| self.untouched_share < 1.0);
        (self.made, self.untouched) = (self.made + CHUNK_FRAMES, self.untouched.map(|_| end));
        let spent = first - self.dropped;
        if spent >= 64 * CHUNK_FRAMES {
            self.sides.iter_mut().for_each(|side| _ = side.drain(..spent));
            self.dropped = first;
        }
        let count = (CHUNK_FRAMES * (decoded.min(end) - first)).div_ceil(end - first);
        let source_step_s = (end - first) as f64 / CHUNK_FRAMES as f64 / self.rate_hz;
        Some(Chunk { frames, count, source_s: self.from_s + first as f64 / self.rate_hz, source_step_s })
    }
}
