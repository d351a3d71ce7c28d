//! How early or late the onsets of a passage are played, and how it swings.
//!
//! Each onset first gets its place in its beat, by where this music has its off-beats. Only then is it timed, against
//! the grid that is asked for. So an eighth stays an eighth however it is swung.

use super::plot::{Drawing, FigureError, Given, Plot, Slot};
use super::{Along, Division, Figure, FineOnsets, Point, Scale, Table};
use crate::analysis::{Metre, Pulse};
use crate::dsp::{filter, stats};

/// An onset that is this share of a beat early belongs to that beat.
const EARLIEST_SHARE: f32 = 0.11;
const BINS: usize = 48;
/// Where in a beat a straight and a swung eighth may lie.
const STRAIGHT_BINS: std::ops::Range<usize> = 20..28;
const SWUNG_BINS: std::ops::Range<usize> = 28..38;
/// A straight eighth that is this strong beside a later stroke makes that one a sixteenth.
const LEAST_STRAIGHT_SHARE: f32 = 0.4;
/// Of the typical onset on a beat.
const LEAST_STRENGTH: f32 = 0.12;
/// A place is timed if it is struck in this share of its bars.
const LEAST_SHARE: f32 = 0.4;
/// And a passage has a swing if the second eighth is struck in this share of its beats.
const LEAST_SWUNG_SHARE: f32 = 0.25;
/// A beat of the bar that fewer bars have than this share of them is that of an odd bar.
const LEAST_BARS_SHARE: f32 = 0.1;

pub const TIMING: Plot = Plot {
    title: "Timing",
    source: "from the beats",
    about: "How early or late each position of the bar is played, and how much that varies.",
    slot: Slot::Bars { units: "ms late" },
    drawing: Drawing::OfTrack(|along, given| Timing::of(along, given)?.by_position().ok_or(NO_STROKES)),
};

pub const ONSETS: Plot = Plot {
    title: "Onsets",
    source: "from the beats",
    about: "How early or late every onset is played.",
    slot: Slot::Lane,
    drawing: Drawing::OfTrack(|along, given| Ok(Timing::of(along, given)?.by_time())),
};

const NO_STROKES: FigureError = FigureError::Lacks("beats there with strokes to time");

/// One place in a beat, as shares of that.
#[derive(Clone, Copy)]
struct Part {
    heard: f32,
    straight: f32,
    triplet: f32,
}

#[derive(Clone, Copy)]
struct Stroke {
    time_s: f64,
    strength: f32,
    bar: u32,
    beat: u8,
    part: usize,
    /// How far through its beat it is, as that was played and on the steady grid.
    share: f32,
    steady_share: f32,
    steady_beat_s: f32,
}

struct Timing<'a> {
    along: &'a Along<'a>,
    division: Division,
    strokes: Vec<Stroke>,
    /// For each part of a beat.
    due: Vec<f32>,
    /// How often each beat of the bar comes.
    counts: Vec<usize>,
    swing: Option<f32>,
}

/// Like a standard deviation, but unmoved by the odd onset that belongs elsewhere.
fn spread(values: &mut [f32]) -> f32 {
    (stats::quantile(values, 0.84) - stats::quantile(values, 0.16)) / 2.0
}

fn median_of(values: impl Iterator<Item = f32>) -> Option<f32> {
    Some(values.collect::<Vec<f32>>()).filter(|values| !values.is_empty()).map(|mut values| stats::median(&mut values))
}

/// With the place of the second eighth among them.
fn parts(pulse: Pulse, strokes: &[Stroke]) -> (Vec<Part>, usize) {
    if pulse.metre.is_some_and(Metre::is_compound) {
        let sixth = |part: u8| f32::from(part) / 6.0;
        return ((0..6).map(sixth).map(|share| Part { heard: share, straight: share, triplet: share }).collect(), 4);
    }
    let mut profile = [0.0; BINS];
    strokes.iter().for_each(|stroke| profile[(stroke.share * BINS as f32).round() as usize % BINS] += stroke.strength);
    let profile = filter::gaussian(&profile, 1.0);
    let is_straight = stats::max(&profile[STRAIGHT_BINS]) >= LEAST_STRAIGHT_SHARE * stats::max(&profile[SWUNG_BINS]);
    let bins = if is_straight { STRAIGHT_BINS } else { SWUNG_BINS };
    let peak = Some(bins.start + stats::argmax(&profile[bins])).filter(|&peak| profile[peak] > 0.0);
    let eighth = peak.map_or(0.5, |peak| peak as f32 / BINS as f32);
    let quartered = |eighth: f32| [0.0, eighth / 2.0, eighth, eighth.midpoint(1.0)];
    let [heard, straight, triplet] = [eighth, 0.5, 2.0 / 3.0].map(quartered);
    let all = (0..4).map(|part| Part { heard: heard[part], straight: straight[part], triplet: triplet[part] });
    let step = pulse.metre.map_or(1.0, Metre::beats_per_tempo_unit) as usize;
    (all.step_by(step).collect(), 2 / step)
}

impl Along<'_> {
    /// Those that are strong enough, with how often each beat of the bar comes.
    fn strokes(&self, onsets: &FineOnsets) -> (Vec<Stroke>, Vec<usize>) {
        let (span_s, mut strokes, mut counts) = (self.span_s(), Vec::new(), Vec::new());
        for beat in self.steady_beats().filter(|beat| beat.span_s.end > span_s.start && beat.span_s.start < span_s.end)
        {
            let length_s = beat.span_s.end - beat.span_s.start;
            let early_s = f64::from(EARLIEST_SHARE) * length_s;
            let own_s =
                (beat.span_s.start - early_s).max(span_s.start - early_s)..(beat.span_s.end - early_s).min(span_s.end);
            let own_s = own_s.start.max(strokes.last().map_or(0.0, |last: &Stroke| last.time_s + 0.01))..own_s.end;
            let steady_beat_s = beat.steady_s.end - beat.steady_s.start;
            strokes.extend(onsets.within(&own_s).map(|onset| Stroke {
                time_s: onset.time_s,
                strength: onset.strength,
                bar: beat.bar,
                beat: beat.position,
                part: 0,
                share: ((onset.time_s - beat.span_s.start) / length_s) as f32,
                steady_share: ((onset.time_s - beat.steady_s.start) / steady_beat_s) as f32,
                steady_beat_s: steady_beat_s as f32,
            }));
            counts.resize(counts.len().max(beat.position.into()), 0);
            counts[usize::from(beat.position) - 1] += 1;
        }
        let beats = strokes.chunk_by(|stroke, next| (stroke.bar, stroke.beat) == (next.bar, next.beat));
        let strongest = beats.map(|beat| beat.iter().map(|stroke| stroke.strength).fold(0.0, f32::max));
        let least = LEAST_STRENGTH * median_of(strongest).unwrap_or(0.0);
        strokes.retain(|stroke| stroke.strength >= least);
        (strokes, counts)
    }
}

impl<'a> Timing<'a> {
    fn of(along: &'a Along, given: &Given) -> Result<Self, FigureError> {
        let (mut strokes, counts) = along.strokes(&*given.onsets_of(along.track)?);
        if strokes.is_empty() {
            return Err(NO_STROKES);
        }
        let (parts, eighth) = parts(along.pulse(), &strokes);
        for stroke in &mut strokes {
            stroke.part =
                stats::argmax(&parts.iter().map(|part| -(part.heard - stroke.share).abs()).collect::<Vec<_>>());
        }
        let division = given.settings.division;
        let mut timing = Self { along, division, strokes, due: Vec::new(), counts, swing: None };
        let main = timing.main_strokes();
        let in_part = |part: usize| main.iter().filter(move |stroke| stroke.part == part);
        let mean = |part: usize, share: fn(&Stroke) -> f32| {
            Some(median_of(in_part(part).map(share))? - median_of(in_part(0).map(share)).unwrap_or(0.0))
        };
        let due = |(place, part): (usize, &Part)| match division {
            Division::Straight => part.straight,
            Division::Triplet => part.triplet,
            Division::Mean => mean(place, |stroke| stroke.steady_share).unwrap_or(part.heard),
        };
        let is_divided =
            in_part(eighth).count() as f32 >= LEAST_SWUNG_SHARE * timing.counts.iter().sum::<usize>() as f32;
        timing.due = parts.iter().enumerate().map(due).collect();
        timing.swing = mean(eighth, |stroke| stroke.share).filter(|_| is_divided).map(|share| share / (1.0 - share));
        Ok(timing)
    }

    /// The strongest at each place of each bar.
    fn main_strokes(&self) -> Vec<Stroke> {
        let places = self.strokes.chunk_by(|a, b| (a.bar, a.beat, a.part) == (b.bar, b.beat, b.part));
        places.filter_map(|place| place.iter().copied().max_by(|a, b| a.strength.total_cmp(&b.strength))).collect()
    }

    fn late_ms(&self, stroke: &Stroke) -> f32 {
        1e3 * (stroke.steady_share - self.due[stroke.part]) * stroke.steady_beat_s
    }

    /// In beats, from 1 on the downbeat.
    fn place(&self, beat: u8, part: usize) -> f64 {
        f64::from(beat) + f64::from(self.due[part])
    }

    /// One for each place in the bar that is struck often enough, not yet set against the first.
    fn positions(&self) -> Vec<Point> {
        let (main, parts, bars) = (self.main_strokes(), self.due.len(), self.counts.iter().copied().max().unwrap_or(0));
        let point = |(beat, count): (u8, usize), part: usize| {
            let here = main.iter().filter(|stroke| (stroke.beat, stroke.part) == (beat, part));
            let mut late_ms: Vec<f32> = here.map(|stroke| self.late_ms(stroke)).collect();
            let struck = late_ms.len();
            let is_usual =
                struck as f32 >= LEAST_SHARE * count as f32 && count as f32 >= LEAST_BARS_SHARE * bars as f32;
            (is_usual && struck >= count.clamp(1, 2)).then(|| Point {
                at: [self.place(beat, part), stats::median(&mut late_ms).into()],
                name: format!("beat {beat}, step {} of {parts}, struck in {struck} of {count} bars", part + 1),
                spread: Some(spread(&mut late_ms).into()),
                colour: None,
            })
        };
        let beats = (1..).zip(self.counts.iter().copied());
        beats.flat_map(|beat| (0..parts).filter_map(move |part| point(beat, part))).collect()
    }

    fn described(&self, figure: Figure, zero: Option<&Point>) -> Figure {
        let grid = match self.division {
            Division::Straight => "straight",
            Division::Triplet => "in triplets",
            Division::Mean => "divided as the passage is on average",
        };
        figure
            .with("bars", format!("{} to {}", self.strokes[0].bar, self.strokes[self.strokes.len() - 1].bar))
            .with("beats", self.along.track.grid.origin())
            .with("grid", format!("the beats averaged over a bar, {grid}"))
            .with("zero", zero.map_or("the grid".into(), |zero| format!("the strokes at beat {:.2}", zero.at[0])))
            .with(Figure::SWING, self.swing.map_or("none".into(), |swing| format!("{swing:.2}")))
    }

    fn late_scale(reaches_ms: impl Iterator<Item = f64>) -> Scale {
        let reach_ms = 1.1 * reaches_ms.fold(18.0, f64::max);
        Scale::plain("late_ms", "late, ms", -reach_ms..reach_ms)
    }

    fn by_position(&self) -> Option<Figure> {
        let mut points = self.positions();
        let (zero, beats) = (points.first()?.clone(), points.last()?.at[0] as usize);
        points.iter_mut().for_each(|point| point.at[1] -= zero.at[1]);
        let y = Self::late_scale(points.iter().map(|point| point.at[1].abs() + point.spread.unwrap_or(0.0)));
        let x = super::bars::beat_scale(beats.max(self.along.pulse().beats_per_bar()));
        let figure = Figure { points, ..Figure::new(TIMING.title, &self.along.track.name, x, y) };
        Some(
            self.described(figure, Some(&zero))
                .with("points", "median, with whiskers that would hold two thirds of the strokes"),
        )
    }

    fn by_time(&self) -> Figure {
        let zero = self.positions().into_iter().next();
        let late_ms = |stroke: &Stroke| f64::from(self.late_ms(stroke)) - zero.as_ref().map_or(0.0, |zero| zero.at[1]);
        let point = |stroke: &Stroke| Point {
            at: [self.along.axis().place(stroke.time_s), late_ms(stroke)],
            name: format!("bar {}, beat {:.2}", stroke.bar, self.place(stroke.beat, stroke.part)),
            spread: None,
            colour: None,
        };
        let row = |stroke: &Stroke| {
            let (place, Stroke { time_s, bar, strength, .. }) = (self.place(stroke.beat, stroke.part), stroke);
            [
                format!("{time_s:.4}"),
                bar.to_string(),
                format!("{place:.3}"),
                format!("{:.1}", late_ms(stroke)),
                format!("{strength:.2}"),
            ]
            .into()
        };
        let table = Table {
            headings: &["time_s", "bar", "beat", "late_ms", "strength"],
            rows: self.strokes.iter().map(row).collect(),
        };
        let frame =
            self.along.frame(ONSETS.title, Self::late_scale(self.strokes.iter().map(|stroke| late_ms(stroke).abs())));
        self.described(
            Figure { points: self.strokes.iter().map(point).collect(), table: Some(table), ..frame },
            zero.as_ref(),
        )
    }
}
