//! Bar against bar: where the onsets fall in each.
//!
//! That and their timing are measured from a steady grid, which is the beats averaged over one bar. It follows the
//! tempo, but not a beat that is always pushed or held back.

use ndarray::Array2;

use super::plot::{Drawing, FigureError, Plot, Slot};
use super::{Along, Figure, FineOnsets, Image, Levels, Scale, Span};
use crate::analysis::Pulse;
use crate::dsp::{Rows, filter, stats};

const COLUMNS_PER_BEAT: usize = 48;
/// A row starts this many columns before its downbeat.
const LEAD_COLUMNS: usize = 6;
const MOST_ROWS: usize = 2048;
/// Two beats that are so many usual ones apart have a gap between them.
pub(super) const LONGEST_BEATS: f64 = 4.0;

pub const BAR_PATTERN: Plot = Plot {
    title: "Bar pattern",
    source: "from the beats",
    about: "The strokes of each bar, one bar to a row: where the columns break, the groove varies.",
    slot: Slot::Bars { units: "bars, by beat" },
    drawing: Drawing::OfTrack(|along, given| {
        along.bar_pattern(&*given.onsets_of(along.track)?).ok_or(FigureError::Lacks("whole bar there"))
    }),
};

/// From one beat to the next.
pub(super) struct SteadyBeat {
    pub bar: u32,
    pub position: u8,
    pub span_s: Span,
    pub steady_s: Span,
}

struct Bar {
    number: u32,
    /// On the steady grid: of each of its beats, and of the next bar's first.
    beats_s: Vec<f64>,
}

impl Bar {
    /// So many beats after its downbeat.
    fn time_s(&self, beats: f64) -> f64 {
        let beat = (beats as usize).min(self.beats_s.len() - 2);
        self.beats_s[beat] + (beats - beat as f64) * (self.beats_s[beat + 1] - self.beats_s[beat])
    }

    fn beats(&self) -> usize {
        self.beats_s.len() - 1
    }
}

/// Each time as the mean of the `count` about it.
fn steadied(times_s: &[f64], count: usize) -> Vec<f64> {
    let (reach, last) = (count / 2, times_s.len().saturating_sub(1));
    if last < count {
        return times_s.into();
    }
    // Beyond either end, the nearest bar repeats.
    let at = |place: isize| match place {
        ..0 => times_s[(place + count as isize) as usize] - (times_s[count] - times_s[0]),
        _ if place as usize > last => times_s[place as usize - count] + (times_s[last] - times_s[last - count]),
        _ => times_s[place as usize],
    };
    let mean_from = |first: isize| (first..first + count as isize).map(at).sum::<f64>() / count as f64;
    (0..=last as isize)
        .map(|place| mean_from(place - reach as isize).midpoint(mean_from(place + reach as isize + 1 - count as isize)))
        .collect()
}

pub(super) fn beat_scale(beats_per_bar: usize) -> Scale {
    let start = 1.0 - (LEAD_COLUMNS as f64 + 0.5) / COLUMNS_PER_BEAT as f64;
    Scale::plain("beat", "beat of the bar", start..start + beats_per_bar as f64)
}

impl Along<'_> {
    pub(super) fn pulse(&self) -> Pulse {
        self.track.grid.pulse_in(&self.span_s())
    }

    fn is_gap(&self, from_s: f64, to_s: f64) -> bool {
        self.track.grid.pulse.beat_s().is_some_and(|beat_s| to_s - from_s > LONGEST_BEATS * f64::from(beat_s))
    }

    /// One for each beat of the track.
    fn steady_s(&self) -> Vec<f64> {
        let (times_s, count) =
            (self.track.grid.beats.iter().map(|beat| beat.time_s), 3usize.next_multiple_of(self.beats_per_bar()));
        times_s
            .collect::<Vec<_>>()
            .chunk_by(|&from_s, &to_s| !self.is_gap(from_s, to_s))
            .flat_map(|run| steadied(run, count))
            .collect()
    }

    /// Of the whole track.
    pub(super) fn steady_beats(&self) -> impl Iterator<Item = SteadyBeat> {
        let (grid, steady_s) = (&self.track.grid, self.steady_s());
        let pairs = grid.numbered(&(f64::MIN..f64::MAX)).zip(grid.beats.iter().skip(1)).enumerate();
        let beats = pairs.map(move |(place, ((beat, bar), next))| SteadyBeat {
            bar,
            position: beat.position,
            span_s: beat.time_s..next.time_s,
            steady_s: steady_s[place]..steady_s[place + 1],
        });
        beats.filter(|beat| !self.is_gap(beat.span_s.start, beat.span_s.end))
    }

    fn beats_per_bar(&self) -> usize {
        self.pulse().beats_per_bar()
    }

    /// The whole ones whose middles lie in the part.
    fn bars(&self) -> Vec<Bar> {
        let (beats, span_s) = (&self.track.grid.beats, self.span_s());
        let steady_s = self.steady_s();
        let downbeats: Vec<usize> = (0..beats.len()).filter(|&beat| beats[beat].position == 1).collect();
        let bars = (1..)
            .zip(downbeats.array_windows())
            .map(|(number, &[first, next])| Bar { number, beats_s: steady_s[first..=next].into() });
        bars.filter(|bar| span_s.contains(&bar.time_s(bar.beats() as f64 / 2.0))).collect()
    }

    /// None without a whole bar.
    pub(super) fn bar_pattern(&self, onsets: &FineOnsets) -> Option<Figure> {
        let mut bars = Some(self.bars()).filter(|bars| !bars.is_empty())?;
        bars.truncate(MOST_ROWS);
        let mut values = Array2::from_elem((bars.len(), self.beats_per_bar() * COLUMNS_PER_BEAT), f32::NAN);
        for (bar, row) in bars.iter().zip(values.row_slices_mut()) {
            let time_s =
                |column: usize| bar.time_s((column as f64 - LEAD_COLUMNS as f64 - 0.5) / COLUMNS_PER_BEAT as f64);
            let columns = 0..row.len().min(bar.beats() * COLUMNS_PER_BEAT);
            let strengths: Vec<f32> =
                columns.clone().map(|column| onsets.highest(&(time_s(column)..time_s(column + 1)))).collect();
            row[columns].copy_from_slice(&filter::gaussian(&strengths, 0.7));
        }
        let mut known: Vec<f32> = values.iter().copied().filter(|value| !value.is_nan()).collect();
        let [faintest, strongest] = [0.3, 0.995].map(|share| stats::quantile(&mut known, share));
        let image = Image {
            levels: Levels::Between { faintest, strongest: strongest.max(faintest + 1e-6) },
            ..Image::of_strengths(values, "attack")
        };
        let y =
            Scale::plain("bar", "bar", f64::from(bars[0].number) - 0.5..f64::from(bars[bars.len() - 1].number) + 0.5);
        let figure = Figure::new(BAR_PATTERN.title, &self.track.name, beat_scale(self.beats_per_bar()), y)
            .with("bars", format!("{} to {}", bars[0].number, bars[bars.len() - 1].number))
            .with("beats", self.track.grid.origin())
            .with("grid", "the beats averaged over a bar");
        Some(Figure { image: Some(image), ..figure })
    }
}
