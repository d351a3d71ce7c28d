//! A track of any length, in overlapping windows of which only one is held at a time.
//!
//! It is read in three pieces: what comes before its middle, the middle, and the rest. So the first pass, which has
//! decoded the middle, can hand that over, and the windows are the same whether or not it does.

use std::ops::Range;
use std::sync::Arc;

use super::Window;
use super::bands::{Bands, CUT_FRAMES};
use super::pulse::{Evidence, Onsets};
use super::signal::{EXCERPT_S, Signal, middle_of};
use super::spectra::{HOP, LONG_FFT, Rises};
use crate::audio::{self, AudioError, Clip, MonoReader};
use crate::dsp::SAMPLE_RATE_HZ;

/// About 280 s, which takes little more memory than the first pass does.
const WINDOW_FRAMES: usize = 24_000;
/// About 30 s. Windows are joined in the middle of this much that they share.
const OVERLAP_FRAMES: usize = 2_600;
/// So much is decoded at a time.
const BATCH_FRAMES: usize = 1_300;
const CUT_SAMPLES: usize = CUT_FRAMES * HOP;
const ALL: Range<usize> = 0..usize::MAX;

fn seconds(samples: usize) -> f64 {
    samples as f64 / f64::from(SAMPLE_RATE_HZ)
}

/// The middle two minutes of a clip.
pub struct Middle {
    bands: Bands,
    evidence: Arc<Evidence>,
}

impl Middle {
    fn new(signal: &Signal) -> Self {
        Self { bands: Bands::of(signal, ALL), evidence: signal.shared() }
    }

    /// None if the clip's [excerpt](Signal::excerpt) lies elsewhere.
    pub fn of(excerpt: &Signal, clip: &Clip) -> Option<Self> {
        let middle_s = middle_of(0.0..clip.duration_s());
        let is_as_long = (f64::from(excerpt.duration_s()) - (middle_s.end - middle_s.start)).abs() < 0.01;
        (excerpt.start_s == middle_s.start as f32 && is_as_long).then(|| Self::new(excerpt))
    }
}

/// The piece before the middle or the one after it.
struct Side {
    reader: MonoReader,
    samples: Vec<f32>,
    /// How many more it must give, with silence if need be. None if it may end when it will.
    frames_due: Option<usize>,
}

impl Side {
    /// Some more, and whether any come after those.
    fn next(&mut self) -> Result<(Bands, bool), AudioError> {
        let frames = self.frames_due.unwrap_or(BATCH_FRAMES).min(BATCH_FRAMES);
        let count = frames * HOP + LONG_FFT;
        self.reader.fill(&mut self.samples, count)?;
        if self.frames_due.is_none() && self.samples.len() < count {
            let frames = self.samples.len().div_ceil(CUT_SAMPLES) * CUT_FRAMES;
            return Ok((Bands::of(&Signal::padded(std::mem::take(&mut self.samples)), 0..frames), false));
        }
        self.samples.resize(self.samples.len().max(count), 0.0);
        let bands = Bands::of(&Signal::padded(self.samples[..count].to_vec()), 0..frames);
        self.samples.drain(..frames * HOP);
        self.frames_due = self.frames_due.map(|due| due - frames);
        Ok((bands, self.frames_due != Some(0)))
    }
}

enum Piece {
    Head(Side),
    Middle,
    Tail(Side),
}

pub struct Windows {
    clip: Clip,
    middle: Option<Middle>,
    /// What the network says of the middle, once that has been read.
    middle_evidence: Option<Arc<Evidence>>,
    /// From the next window's start.
    middle_frame: isize,
    /// None once all has been read.
    piece: Option<Piece>,
    /// From the next window's start on.
    held: Vec<Bands>,
    start_s: f64,
    own_start_s: f64,
}

impl Windows {
    pub fn open(clip: &Clip, middle: Option<Middle>) -> Result<Self, AudioError> {
        let middle_start_s = middle_of(0.0..clip.duration_s()).start;
        // Silence comes first, so that the middle begins with a frame.
        let head_samples = (middle_start_s * f64::from(SAMPLE_RATE_HZ)).round() as usize;
        let lead_samples = head_samples.next_multiple_of(CUT_SAMPLES) - head_samples;
        let head_frames = (lead_samples + head_samples) / HOP;
        let piece = if head_samples == 0 {
            Piece::Middle
        } else {
            let reader = MonoReader::open(&clip.part(0.0..middle_start_s + seconds(2 * LONG_FFT)))?;
            Piece::Head(Side { reader, samples: vec![0.0; lead_samples], frames_due: Some(head_frames) })
        };
        Ok(Self {
            clip: clip.clone(),
            middle,
            middle_evidence: None,
            middle_frame: head_frames as isize,
            piece: Some(piece),
            held: Vec::new(),
            start_s: -seconds(lead_samples),
            own_start_s: f64::MIN,
        })
    }

    fn read_middle(&mut self) -> Result<(Bands, Option<Piece>), AudioError> {
        let middle_s = middle_of(0.0..self.clip.duration_s());
        let Middle { bands, evidence } = match self.middle.take() {
            Some(middle) => middle,
            None => Middle::new(&Signal::padded(audio::read_mono(&self.clip.part(middle_s.clone()))?)),
        };
        self.middle_evidence = Some(evidence);
        if middle_s.start == 0.0 {
            return Ok((bands, None));
        }
        let frames = bands.whole_frames();
        let reader = MonoReader::open(&self.clip.part(middle_s.start + seconds(frames * HOP)..f64::MAX))?;
        Ok((bands.part(0..frames), Some(Piece::Tail(Side { reader, samples: Vec::new(), frames_due: None }))))
    }

    fn read(&mut self, piece: Piece) -> Result<(Bands, Option<Piece>), AudioError> {
        match piece {
            Piece::Head(mut side) => side
                .next()
                .map(|(bands, goes_on)| (bands, Some(if goes_on { Piece::Head(side) } else { Piece::Middle }))),
            Piece::Middle => self.read_middle(),
            Piece::Tail(mut side) => side.next().map(|(bands, goes_on)| (bands, goes_on.then_some(Piece::Tail(side)))),
        }
    }

    /// None after the last.
    pub fn next(&mut self) -> Result<Option<Window>, AudioError> {
        while self.held.iter().map(Bands::frames).sum::<usize>() <= WINDOW_FRAMES
            && let Some(piece) = self.piece.take()
        {
            let (bands, piece) = self.read(piece)?;
            self.held.push(bands);
            self.piece = piece;
        }
        if self.held.is_empty() {
            return Ok(None);
        }
        let (mut bands, start_s) = (Bands::joined(&std::mem::take(&mut self.held)), self.start_s);
        let middle_frame = self.middle_frame;
        let mut own_s = self.own_start_s..self.clip.duration_s();
        if bands.frames() > WINDOW_FRAMES {
            self.held.push(bands.part(WINDOW_FRAMES - OVERLAP_FRAMES..usize::MAX));
            bands = bands.part(0..WINDOW_FRAMES);
            self.start_s += seconds((WINDOW_FRAMES - OVERLAP_FRAMES) * HOP);
            self.middle_frame -= (WINDOW_FRAMES - OVERLAP_FRAMES) as isize;
            own_s.end = self.start_s + seconds(OVERLAP_FRAMES / 2 * HOP);
        }
        self.own_start_s = own_s.end;
        let signal = bands.into_signal();
        // The rises are larger than all else, and a window needs them only for these.
        signal.shared::<Onsets>();
        signal.forget::<Rises>();
        match &self.middle_evidence {
            Some(all) if self.clip.duration_s() <= EXCERPT_S => signal.give(all.clone()),
            Some(known) => signal.give(Arc::new(Evidence::around(&signal, known, middle_frame))),
            None => {}
        }
        Ok(Some(Window { signal, start_s, own_s }))
    }
}
