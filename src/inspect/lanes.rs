//! The plots that run along a track's time: its level, its novelty, its spectra and its tempo.

use super::bars::LONGEST_BEATS;
use super::cells::{Cells, Details};
use super::frames::{SPECTRUM_BANDS, SPECTRUM_HZ};
use super::novelty::{self, Novelty};
use super::plot::{Drawing, FigureError, Plot, Slot};
use super::{Along, Features, Figure, Image, Levels, Mark, Role, Scale, Unit, Waveform};
use crate::analysis::{Beat, Metre};
use crate::annotations::Marked;
use crate::audio::AudioError;
use crate::dsp::{Rows, filterbank, stats};

/// Of a beat or a bar: a picture of the sound shows what happens within them.
const IMAGE_GRAIN: f64 = 1.0 / 64.0;
const RANGE_DB: f32 = 70.0;
const PITCH_CLASSES: [&str; 12] = ["C", "C♯", "D", "E♭", "E", "F", "F♯", "G", "A♭", "A", "B♭", "B"];

pub const WAVEFORM: Plot = Plot {
    title: "Waveform",
    source: "RMS level",
    about: "How loud the track is through time.",
    slot: Slot::Own,
    drawing: Drawing::OfTrack(|along, _| Ok(along.waveform())),
};

pub const NOVELTY: Plot = Plot {
    title: "Novelty",
    source: "Foote 2000",
    about: "How much the music changes at each moment: high peaks divide its sections.",
    slot: Slot::Own,
    drawing: Drawing::OfTrack(|along, given| Ok(along.novelty(given.settings.features))),
};

pub const SPECTROGRAM: Plot = Plot {
    title: "Spectrogram",
    source: "mel scale",
    about: "How loud each frequency is through time.",
    slot: Slot::Lane,
    drawing: Drawing::OfTrack(|along, given| Ok(along.spectrogram(given.cells, given.details)?)),
};

pub const CHROMAGRAM: Plot = Plot {
    title: "Chromagram",
    source: "Fujishima 1999",
    about: "How strong each of the twelve notes is through time, in any octave.",
    slot: Slot::Lane,
    drawing: Drawing::OfTrack(|along, given| Ok(along.chromagram(given.cells, given.details)?)),
};

pub const TEMPO_CURVE: Plot = Plot {
    title: "Tempo",
    source: "from the beats",
    about: "The tempo from each beat to the next, and over a bar.",
    slot: Slot::Lane,
    drawing: Drawing::OfTrack(|along, _| along.tempo_curve().ok_or(FigureError::Lacks("steady pulse"))),
};

impl Along<'_> {
    pub(super) fn waveform(&self) -> Figure {
        let Waveform { column_s, rms, .. } = self.track.waveform();
        let points: Vec<_> =
            (0..).zip(rms).map(|(column, &rms)| [(f64::from(column) + 0.5) * column_s, rms.into()]).collect();
        self.frame(WAVEFORM.title, Scale::plain("rms", "RMS level, of full scale", 0.0..1.0))
            .with("frame", format!("{column_s:.3} s"))
            .with_lines(vec![self.line("level", Role::Own, &points)])
    }

    /// The kernel narrows with the span, so that a close view shows the changes within a bar.
    pub(super) fn novelty(&self, features: Features) -> Figure {
        let (span_s, places, music_s) = (self.span_s(), &self.places, self.track.music_s());
        let reach_s = novelty::section_reach_s(music_s.end - music_s.start)
            .min((span_s.end - span_s.start) / novelty::REACHES_PER_SPAN);
        let novelty = Novelty::new(&self.track.frames, features, [&span_s, &music_s], reach_s);
        let mut figure = self
            .frame(NOVELTY.title, Scale::plain("novelty", "novelty, squared distance", 0.0..1.0))
            .with("method", NOVELTY.source)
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

    fn picture(&self, plot: &Plot, cells: &Cells, y: Scale, image: Image) -> Figure {
        let figure =
            Figure { x: Scale::along(self.axis(), cells.places()), image: Some(image), ..self.frame(plot.title, y) };
        figure.with("window", "93 ms, Hann").with("cell", cells.size_in_words(1))
    }

    /// In about `count` columns.
    pub(super) fn spectrogram(&self, count: usize, details: &mut Details) -> Result<Figure, AudioError> {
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
        Ok(self.picture(&SPECTROGRAM, &cells, y, image).with("bands", format!("{SPECTRUM_BANDS} mel")))
    }

    pub(super) fn chromagram(&self, count: usize, details: &mut Details) -> Result<Figure, AudioError> {
        let cells = self.cells(count);
        let values = cells.means(self.track, cells.numbers.clone(), &|frames| frames.of(Features::Harmony), details)?;
        let y = Scale::named("pitch_class", "pitch class", PITCH_CLASSES.map(String::from).into());
        Ok(self
            .picture(&CHROMAGRAM, &cells, y, Image::of_strengths(values, "strength"))
            .with("pitches", "C3 to B7, with A at 440 Hz"))
    }

    /// None without beats.
    pub(super) fn tempo_curve(&self) -> Option<Figure> {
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
        let mut figure = self.frame(TEMPO_CURVE.title, Scale::plain("bpm", "tempo, BPM", 0.0..1.0)).with_lines(lines);
        // Without a floor to its range, the jitter of a steady tempo would look like rubato.
        let spare = (0.1 * f64::from(bpm) - figure.y.length()).max(0.0) / 2.0;
        figure.y.span = figure.y.span.start - spare..figure.y.span.end + spare;
        Some(figure.with("beats", self.track.grid.origin()))
    }
}
