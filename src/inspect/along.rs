//! The figures whose horizontal axis is a track's time.

use super::cells::{Cells, Details};
use super::frames::{SPECTRUM_BANDS, SPECTRUM_HZ};
use super::novelty::{self, Novelty};
use super::{
    Features, Figure, Image, Levels, Line, Mark, Measure, Role, Scale, Span, Structure, TimeAxis, Unit, View, Waveform,
};
use crate::analysis::{Beat, Metre};
use crate::annotations::Marked;
use crate::audio::AudioError;
use crate::dsp::{Rows, filterbank, stats};

/// Of a beat or a bar: a picture of the sound shows what happens within them.
const IMAGE_GRAIN: f64 = 1.0 / 64.0;
const RANGE_DB: f32 = 70.0;
const PITCH_CLASSES: [&str; 12] = ["C", "C♯", "D", "E♭", "E", "F", "F♯", "G", "A♭", "A", "B♭", "B"];
/// Two beats that are so many usual ones apart have a gap between them, not a tempo.
const LONGEST_BEATS: f64 = 4.0;

/// A part of a track.
pub struct Along<'a> {
    pub track: &'a Structure,
    pub measure: Measure,
    /// In that measure.
    pub places: Span,
}

impl Along<'_> {
    pub(super) fn axis(&self) -> &TimeAxis {
        self.track.axis(self.measure)
    }

    pub fn span_s(&self) -> Span {
        self.axis().span_s(&self.places)
    }

    fn frame(&self, view: View, y: Scale) -> Figure {
        Figure::new(view.title(), &self.track.name, Scale::along(self.axis(), self.places.clone()), y)
    }

    /// `points` are at times. One to either side of the part is kept, so that the line reaches its edges.
    fn line(&self, name: &str, role: Role, points: &[[f64; 2]]) -> Line {
        let span_s = self.span_s();
        let [first, end] =
            [span_s.start, span_s.end].map(|edge_s| points.partition_point(|[time_s, _]| *time_s < edge_s));
        let points = points[first.saturating_sub(1)..points.len().min(end + 1)]
            .iter()
            .map(|&[time_s, value]| [self.axis().place(time_s), value]);
        Line { name: name.into(), role, points: points.collect() }
    }

    pub fn waveform(&self) -> Figure {
        let Waveform { column_s, rms, .. } = self.track.waveform();
        let points: Vec<_> =
            (0..).zip(rms).map(|(column, &rms)| [(f64::from(column) + 0.5) * column_s, rms.into()]).collect();
        self.frame(View::Waveform, Scale::plain("rms", "RMS level, of full scale", 0.0..1.0))
            .with("frame", format!("{column_s:.3} s"))
            .with_lines(vec![self.line("level", Role::Own, &points)])
    }

    /// The kernel narrows with the span, so that a close view shows the changes within a bar.
    pub fn novelty(&self, features: Features) -> Figure {
        let (span_s, places) = (self.span_s(), &self.places);
        let reach_s = novelty::section_reach_s(self.track.clip.duration_s())
            .min((span_s.end - span_s.start) / novelty::REACHES_PER_SPAN);
        let novelty = Novelty::new(&self.track.frames, features, &span_s, reach_s);
        let mut figure = self
            .frame(View::Novelty, Scale::plain("novelty", "novelty, squared distance", 0.0..1.0))
            .with("method", View::Novelty.source())
            .with("features", features.description())
            .with("kernel", format!("{:.2} s to either side, Gaussian taper", novelty.reach_s))
            .with("sections", "as guessed")
            .with_lines(vec![self.line("novelty", Role::Own, &novelty.points())]);
        for Marked { span_s, text } in &self.track.sections {
            let section = self.axis().places(span_s);
            let (start, end) = (section.start.max(places.start), section.end.min(places.end));
            figure.rules.extend(Some(section.start).filter(|&start| start > places.start && start < places.end));
            figure.marks.extend(
                (start < end).then(|| Mark { at: [start.midpoint(end), figure.y.span.end], text: text.clone() }),
            );
        }
        figure
    }

    fn cells(&self, count: usize) -> Cells<'_> {
        Cells::new(self.axis(), &self.places, count, IMAGE_GRAIN, self.track.frames.pool)
    }

    fn picture(&self, view: View, cells: &Cells, y: Scale, image: Image) -> Figure {
        let figure = Figure { x: Scale::along(self.axis(), cells.places()), image: Some(image), ..self.frame(view, y) };
        figure.with("window", "93 ms, Hann").with("cell", cells.size_in_words(1))
    }

    /// In about `count` columns.
    pub fn spectrogram(&self, count: usize, details: &mut Details) -> Result<Figure, AudioError> {
        let cells = self.cells(count);
        let values = cells.means(self.track, cells.numbers.clone(), &|frames| &frames.spectrum, details)?;
        let [low, high] = [SPECTRUM_HZ.start(), SPECTRUM_HZ.end()].map(|&hz| f64::from(filterbank::mel_from_hz(hz)));
        let inset = (high - low) / (SPECTRUM_BANDS + 1) as f64 / 2.0;
        let y = Scale { unit: Unit::Mel, ..Scale::plain("frequency_hz", "frequency, Hz", low + inset..high - inset) };
        let strongest = stats::max(self.track.frames.spectrum.values()) - 5.0;
        let image = Image {
            levels: Levels::Between { faintest: strongest - RANGE_DB, strongest },
            ..Image::of_strengths(values, "level, dB")
        };
        Ok(self.picture(View::Spectrogram, &cells, y, image).with("bands", format!("{SPECTRUM_BANDS} mel")))
    }

    pub fn chromagram(&self, count: usize, details: &mut Details) -> Result<Figure, AudioError> {
        let cells = self.cells(count);
        let values = cells.means(self.track, cells.numbers.clone(), &|frames| frames.of(Features::Harmony), details)?;
        let y = Scale::named("pitch_class", "pitch class", PITCH_CLASSES.map(String::from).into());
        Ok(self
            .picture(View::Chromagram, &cells, y, Image::of_strengths(values, "strength"))
            .with("pitches", "C3 to B7, with A at 440 Hz"))
    }

    /// None without beats.
    pub fn tempo_curve(&self) -> Option<Figure> {
        let grid = Some(&self.track.grid).filter(|grid| grid.beats.len() > 1)?;
        let (bpm, beat_s) = grid.pulse.bpm.zip(grid.pulse.beat_s())?;
        let over = |count: usize| -> Vec<[f64; 2]> {
            let point = |run: &[Beat]| {
                let (start_s, end_s) = (run[0].time_s, run[count].time_s);
                let usual_beats = (end_s - start_s) / f64::from(beat_s);
                (usual_beats < count as f64 + LONGEST_BEATS)
                    .then(|| [start_s.midpoint(end_s), f64::from(bpm) * count as f64 / usual_beats])
            };
            grid.beats.windows(count + 1).filter_map(point).collect()
        };
        let count = grid.pulse.metre.map_or(4, Metre::beats_per_bar);
        let lines = vec![
            self.line(&format!("over {count} beats"), Role::Own, &over(count)),
            self.line("beat to beat", Role::Part(4), &over(1)),
        ];
        let mut figure = self.frame(View::TempoCurve, Scale::plain("bpm", "tempo, BPM", 0.0..1.0)).with_lines(lines);
        // Without a floor to its range, the jitter of a steady tempo would look like rubato.
        let spare = (0.1 * f64::from(bpm) - figure.y.length()).max(0.0) / 2.0;
        figure.y.span = figure.y.span.start - spare..figure.y.span.end + spare;
        Some(figure.with("beats", self.track.grid.origin()))
    }
}
