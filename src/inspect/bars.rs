//! Bar against bar: where the onsets fall in each, and how early or late each position is played.
//!
//! Both are measured from a steady grid, which is the beats averaged over one bar. That follows the tempo, but not a
//! beat that is always pushed or held back.

use ndarray::Array2;

use super::plot::{Drawing, FigureError, Plot, Slot};
use super::{Along, Figure, FineOnsets, Image, Levels, Point, Scale};
use crate::analysis::Pulse;
use crate::dsp::{Rows, filter, stats};

const COLUMNS_PER_BEAT: usize = 48;
/// A row starts this many columns before its downbeat.
const LEAD_COLUMNS: usize = 6;
const MOST_ROWS: usize = 2048;
/// An onset is sought this far either side of its position, as a share of the gap between positions.
const REACH: f64 = 0.42;
/// Of the typical onset on a beat.
const LEAST_STRENGTH: f32 = 0.12;
/// A position is timed if it is struck in this share of the bars.
const LEAST_SHARE: f32 = 0.4;
const LEAST_BARS: usize = 2;

pub const BAR_PATTERN: Plot = Plot {
    title: "Bar pattern",
    source: "from the beats",
    about: "The strokes of each bar, one bar to a row: where the columns break, the groove varies.",
    slot: Slot::Bars { units: "bars, by beat" },
    drawing: Drawing::OfTrack(|along, given| {
        along.bar_pattern(&*given.onsets_of(along.track)?).ok_or(FigureError::Lacks("whole bar there"))
    }),
};

pub const TIMING: Plot = Plot {
    title: "Timing",
    source: "from the beats",
    about: "How early or late each position of the bar is played, and how much that varies.",
    slot: Slot::Bars { units: "ms late, by beat" },
    drawing: Drawing::OfTrack(|along, given| {
        let timing = along.timing(&*given.onsets_of(along.track)?);
        timing.ok_or(FigureError::Lacks("two bars there with strokes to time"))
    }),
};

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

/// Like a standard deviation, but unmoved by the odd onset that belongs elsewhere.
fn spread(values: &mut [f32]) -> f32 {
    (stats::quantile(values, 0.84) - stats::quantile(values, 0.16)) / 2.0
}

impl Along<'_> {
    fn pulse(&self) -> Pulse {
        self.track.grid.pulse_in(&self.span_s())
    }

    fn beats_per_bar(&self) -> usize {
        self.pulse().beats_per_bar()
    }

    /// The whole ones whose middles lie in the part.
    fn bars(&self) -> Vec<Bar> {
        let (beats, span_s) = (&self.track.grid.beats, self.span_s());
        let steady_s = steadied(
            &beats.iter().map(|beat| beat.time_s).collect::<Vec<_>>(),
            3usize.next_multiple_of(self.beats_per_bar()),
        );
        let downbeats: Vec<usize> = (0..beats.len()).filter(|&beat| beats[beat].position == 1).collect();
        let bars = (1..)
            .zip(downbeats.array_windows())
            .map(|(number, &[first, next])| Bar { number, beats_s: steady_s[first..=next].into() });
        bars.filter(|bar| span_s.contains(&bar.time_s(bar.beats() as f64 / 2.0))).collect()
    }

    fn by_position(&self, title: &'static str, bars: &[Bar], y: Scale) -> Figure {
        let start = 1.0 - (LEAD_COLUMNS as f64 + 0.5) / COLUMNS_PER_BEAT as f64;
        let x = Scale::plain("beat", "beat of the bar", start..start + self.beats_per_bar() as f64);
        Figure::new(title, &self.track.name, x, y)
            .with("bars", format!("{} to {}", bars[0].number, bars[bars.len() - 1].number))
            .with("beats", self.track.grid.origin())
            .with("grid", "the beats averaged over a bar")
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
        Some(Figure { image: Some(image), ..self.by_position(BAR_PATTERN.title, &bars, y) })
    }

    /// None unless two whole bars have onsets in the same places.
    pub(super) fn timing(&self, onsets: &FineOnsets) -> Option<Figure> {
        let (beats_per_bar, parts) = (self.beats_per_bar(), self.pulse().parts_of_a_beat());
        let bars: Vec<Bar> = self.bars().into_iter().filter(|bar| bar.beats() == beats_per_bar).collect();
        let onset = |bar: &Bar, position: usize| {
            let [from_s, due_s, to_s] =
                [-REACH, 0.0, REACH].map(|offset| bar.time_s((position as f64 + offset) / parts as f64));
            onsets.strongest(&(from_s..to_s)).map(|onset| (1e3 * (onset.time_s - due_s) as f32, onset.strength))
        };
        let onsets: Vec<Vec<_>> = (0..parts * beats_per_bar)
            .map(|position| bars.iter().filter_map(|bar| onset(bar, position)).collect())
            .collect();
        let mut on_beats: Vec<f32> = onsets.iter().step_by(parts).flatten().map(|&(_, strength)| strength).collect();
        let least = LEAST_STRENGTH * (!on_beats.is_empty()).then(|| stats::median(&mut on_beats))?;
        let point = |(position, onsets): (usize, &Vec<(f32, f32)>)| {
            let mut offsets_ms: Vec<f32> =
                onsets.iter().filter(|(_, strength)| *strength >= least).map(|&(offset_ms, _)| offset_ms).collect();
            let name = format!(
                "beat {}, step {} of {parts}, struck in {} of {} bars",
                position / parts + 1,
                position % parts + 1,
                offsets_ms.len(),
                bars.len()
            );
            (offsets_ms.len() >= LEAST_BARS && offsets_ms.len() as f32 >= LEAST_SHARE * bars.len() as f32).then(|| {
                Point {
                    spread: Some(spread(&mut offsets_ms).into()),
                    at: [1.0 + position as f64 / parts as f64, stats::median(&mut offsets_ms).into()],
                    name,
                    colour: None,
                }
            })
        };
        let mut points: Vec<Point> = onsets.iter().enumerate().filter_map(point).collect();
        let [first_beat, first_ms] = points.first()?.at;
        points.iter_mut().for_each(|point| point.at[1] -= first_ms);
        let reach_ms =
            points.iter().map(|point| point.at[1].abs() + point.spread.unwrap_or(0.0)).fold(18.0, f64::max) * 1.1;
        let figure = self.by_position(TIMING.title, &bars, Scale::plain("late_ms", "late, ms", -reach_ms..reach_ms));
        let figure = figure
            .with("zero", format!("the strokes at beat {first_beat:.2}"))
            .with("points", "median, with whiskers that would hold two thirds of the strokes");
        Some(Figure { points, ..figure })
    }
}
