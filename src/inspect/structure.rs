//! A whole track, read once for all the plots that run along its time axis.

use crate::dsp::Rows;
use std::sync::Arc;

use super::frames::{self, FRAME_S, Frames, Watcher};
use super::novelty::{self, Novelty, Section};
use super::{Features, Figure, Line, Mark, Role, Scale, Span, View, Waveform};
use crate::audio::{AudioError, Clip};
use crate::methods::antonopoulos::Repeat;

/// The search for a repeat compares all pairs of its frames, which are 186 ms long unless there would be more than this.
const MOST_REPEAT_FRAMES: usize = 4000;
const REPEAT_FRAME_POOL: usize = 8;

pub struct Structure {
    pub name: String,
    pub clip: Clip,
    /// Sought in the whole track, so it need not be the thumbnail that ranks, which is sought in the excerpt.
    pub closest_repeat: Option<Repeat>,
    pub(super) frames: Arc<Frames>,
    sections: [Vec<Section>; Features::ALL.len()],
}

impl Structure {
    /// None if the watcher stops it.
    pub fn read(name: &str, clip: &Clip, watcher: Watcher) -> Result<Option<Self>, AudioError> {
        let duration_s = clip.duration_s();
        let Some(frames) = Frames::read(clip, 0.0..duration_s, frames::pool_for(clip), watcher)? else {
            return Ok(None);
        };
        let run = (REPEAT_FRAME_POOL / frames.pool).max(frames.tones.ncols().div_ceil(MOST_REPEAT_FRAMES));
        let closest_repeat =
            Repeat::find(frames.tones.pooled_columns(run), ((run * frames.pool) as f64 * FRAME_S) as f32);
        let sections = Features::ALL.map(|features| novelty::sections(&frames, features, duration_s));
        Ok(Some(Self { name: name.into(), clip: clip.clone(), closest_repeat, frames: Arc::new(frames), sections }))
    }

    pub fn whole(&self) -> Span {
        0.0..self.clip.duration_s()
    }

    pub fn waveform(&self) -> &Waveform {
        &self.frames.waveform
    }

    pub fn sections(&self, features: Features) -> &[Section] {
        &self.sections[features as usize]
    }

    /// The sections as a label file for Audacity.
    pub fn labels(&self, features: Features) -> String {
        let line = |Section { span_s, letter }: &Section| format!("{:.6}\t{:.6}\t{letter}\n", span_s.start, span_s.end);
        self.sections(features).iter().map(line).collect()
    }

    pub fn waveform_figure(&self, span_s: Span) -> Figure {
        let Waveform { column_s, rms, .. } = self.waveform();
        let points = (0..).zip(rms).map(|(column, &rms)| [(f64::from(column) + 0.5) * column_s, rms.into()]);
        let points = points.filter(|[time_s, _]| span_s.contains(time_s)).collect();
        let level = Scale::plain("rms", "RMS level, of full scale", 0.0..1.0);
        Figure::new(View::Waveform.title(), &self.name, Scale::clock(span_s), level)
            .with("frame", format!("{column_s:.3} s"))
            .with_lines(vec![Line { name: "level".into(), role: Role::Own, points }])
    }

    /// The kernel narrows with the span, so that a close view shows the changes within a bar.
    pub fn novelty_figure(&self, features: Features, span_s: Span) -> Figure {
        let reach_s = novelty::section_reach_s(self.clip.duration_s())
            .min((span_s.end - span_s.start) / novelty::REACHES_PER_SPAN);
        let novelty = Novelty::new(&self.frames, features, &span_s, reach_s);
        let change = Scale::plain("novelty", "novelty, squared distance", 0.0..1.0);
        let mut figure = Figure::new(View::Novelty.title(), &self.name, Scale::clock(span_s.clone()), change)
            .with("method", View::Novelty.source())
            .with("features", features.description())
            .with("kernel", format!("{:.2} s to either side, Gaussian taper", novelty.reach_s))
            .with_lines(vec![Line { name: "novelty".into(), role: Role::Own, points: novelty.points() }]);
        for Section { span_s: section_s, letter } in self.sections(features) {
            let (start_s, end_s) = (section_s.start.max(span_s.start), section_s.end.min(span_s.end));
            figure
                .rules
                .extend(Some(section_s.start).filter(|&start_s| start_s > span_s.start && start_s < span_s.end));
            let mark = Mark { at: [(start_s + end_s) / 2.0, figure.y.span.end], text: letter.clone() };
            figure.marks.extend((start_s < end_s).then_some(mark));
        }
        figure
    }
}
