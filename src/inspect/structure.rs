//! A whole track, read once for all the plots that run along its time axis.

use parking_lot::Mutex;
use std::sync::Arc;

use super::frames::Frames;
use super::stream::{FRAME_S, Watcher, pool_for};
use super::{FineOnsets, Measure, Span, TimeAxis, Waveform, form};
use crate::analysis::Grid;
use crate::annotations::{Annotations, Format, Marked, Sheet};
use crate::audio::{AudioError, Clip};
use crate::dsp::Rows;
use crate::methods::antonopoulos::Repeat;

/// The search for a repeat compares all pairs of its frames, which are 186 ms long unless there would be more than
/// this.
const MOST_REPEAT_FRAMES: usize = 4000;
const REPEAT_FRAME_POOL: usize = 8;

#[derive(Clone)]
pub struct Structure {
    pub name: String,
    pub clip: Clip,
    /// Sought in the whole track, so it need not be the thumbnail that ranks, which is sought in the excerpt.
    closest_repeat: Option<Repeat>,
    pub(super) frames: Arc<Frames>,
    /// Empty, like the sections, until it is [given them](Self::with_grid).
    pub grid: Arc<Grid>,
    /// A guess. Those that run alike share a letter.
    pub sections: Vec<Marked>,
    axes: [TimeAxis; Measure::ALL.len()],
    /// Read when a plot first wants them.
    onsets: Arc<Mutex<Option<Arc<FineOnsets>>>>,
}

impl Structure {
    /// None if the watcher stops it.
    pub fn read(name: &str, clip: &Clip, watcher: Watcher) -> Result<Option<Self>, AudioError> {
        let Some(frames) = Frames::read(clip, 0.0..clip.duration_s(), pool_for(clip), watcher)? else {
            return Ok(None);
        };
        let run = (REPEAT_FRAME_POOL / frames.pool).max(frames.tones.ncols().div_ceil(MOST_REPEAT_FRAMES));
        let closest_repeat =
            Repeat::find(frames.tones.pooled_columns(run), ((run * frames.pool) as f64 * FRAME_S) as f32);
        let (grid, sections, axes, onsets) = Default::default();
        Ok(Some(Self {
            name: name.into(),
            clip: clip.clone(),
            closest_repeat,
            frames: Arc::new(frames),
            grid,
            sections,
            axes,
            onsets,
        }))
    }

    /// None if the watcher stops it.
    pub(super) fn onsets(&self, watcher: Watcher) -> Result<Option<Arc<FineOnsets>>, AudioError> {
        let mut known = self.onsets.lock();
        if known.is_none() {
            *known = FineOnsets::read(&self.clip, watcher)?.map(Arc::new);
        }
        Ok(known.clone())
    }

    pub fn with_grid(&self, grid: Arc<Grid>) -> Self {
        let sections = form::sections(&self.frames, &grid, self.clip.duration_s());
        Self { sections, axes: Measure::ALL.map(|measure| TimeAxis::new(&grid, measure)), grid, ..self.clone() }
    }

    pub fn whole(&self) -> Span {
        0.0..self.clip.duration_s()
    }

    /// Without the silence at its ends.
    pub fn music_s(&self) -> Span {
        self.waveform().sounding_s().unwrap_or(self.whole())
    }

    /// The most exactly repeated passage, and its repeat.
    pub fn repeats(&self) -> impl Iterator<Item = Marked> {
        self.closest_repeat.iter().flat_map(|repeat| {
            [(repeat.start_s, "Passage"), (repeat.repeat_s, "Repeat")]
                .map(|(start_s, text)| Marked::new(start_s.into()..(start_s + repeat.length_s).into(), text))
        })
    }

    pub fn axis(&self, measure: Measure) -> &TimeAxis {
        &self.axes[measure as usize]
    }

    pub fn whole_in(&self, measure: Measure) -> Span {
        self.axis(measure).whole(self.clip.duration_s())
    }

    pub fn waveform(&self) -> &Waveform {
        &self.frames.waveform
    }

    /// The sections of a span, as a label file for Audacity.
    pub fn labels(&self, span_s: &Span) -> String {
        let part = |Marked { span_s: whole_s, text }: &Marked| {
            Marked::new(whole_s.start.max(span_s.start)..whole_s.end.min(span_s.end), text)
        };
        let sections = self.sections.iter().map(part).filter(|part| !part.span_s.is_empty()).collect();
        Sheet { annotations: Annotations { sections, ..Annotations::default() }, ..Sheet::default() }
            .text(Format::Audacity)
    }
}
