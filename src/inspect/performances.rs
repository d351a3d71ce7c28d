//! The tempo and the loudness of several performances of one piece, along the bars of the first.

use super::plot::{Drawing, FigureError, Plot, Slot};
use super::{Alignment, Figure, Lane, Line, Role, Scale, Span, Table, Waveform};
use crate::analysis::{Grid, Metre};
use crate::units::cell;

pub const MOST_PERFORMANCES: usize = 12;
/// A bar line moves to a beat of the user's that is this near.
const OWN_REACH_S: f64 = 0.12;
/// Curves are averaged over so many bars to either side for each that is shown, or nothing could be told apart.
const SMOOTHING_SHARE: f64 = 1.0 / 100.0;

pub const PERFORMANCES: Plot = Plot {
    title: "Performances",
    source: "Ewert, Müller and Grosche 2009",
    about: "How fast and how loud each performance takes each bar of the first.",
    slot: Slot::Pair,
    drawing: Drawing::OfTrack(|along, given| {
        let first = along.track;
        let mut all = Performances::new(&first.name, &first.grid, first.waveform())?;
        for other in given.others {
            all.add(&other.name, &other.grid.own_s, other.waveform(), &Alignment::new([first, other])?);
        }
        let bars = all.bars_in(&along.span_s()).ok_or(FigureError::Lacks("whole bar there"))?;
        Ok(all.figure(bars))
    }),
};

/// A bar as one performance plays it.
#[derive(Clone)]
struct Played {
    span_s: Span,
    /// In the units of the tempo.
    beats: f64,
    /// Against the mean of its performance.
    power: f64,
}

struct Performance {
    name: String,
    /// From bar 1 on. None for one that it lacks.
    bars: Vec<Option<Played>>,
}

pub struct Performances {
    all: Vec<Performance>,
    beats: String,
}

fn bpm(bars: &[&Played]) -> f64 {
    60.0 * bars.iter().map(|bar| bar.beats).sum::<f64>()
        / bars.iter().map(|bar| bar.span_s.end - bar.span_s.start).sum::<f64>()
}

fn loudness_db(bars: &[&Played]) -> f64 {
    10.0 * (bars.iter().map(|bar| bar.power).sum::<f64>() / bars.len() as f64).max(1e-6).log10()
}

impl Performance {
    fn new(name: &str, waveform: &Waveform, mut bars: Vec<Option<Played>>) -> Self {
        bars.iter_mut().flatten().for_each(|bar| bar.power = waveform.power(&bar.span_s).into());
        let mean = bars.iter().flatten().map(|bar| bar.power).sum::<f64>() / bars.iter().flatten().count() as f64;
        bars.iter_mut().flatten().for_each(|bar| bar.power /= mean.max(1e-12));
        Self { name: name.into(), bars }
    }

    fn bar(&self, number: usize) -> Option<&Played> {
        self.bars.get(number.checked_sub(1)?)?.as_ref()
    }
}

impl Performances {
    /// With the one whose bars count.
    pub fn new(name: &str, grid: &Grid, waveform: &Waveform) -> Result<Self, FigureError> {
        let unit = f64::from(grid.pulse.metre.map(Metre::beats_per_tempo_unit).ok_or(FigureError::Lacks("bars"))?);
        let downbeats: Vec<usize> = (0..grid.beats.len()).filter(|&beat| grid.beats[beat].position == 1).collect();
        let bar = |&[first, next]: &[usize; 2]| {
            let span_s = grid.beats[first].time_s..grid.beats[next].time_s;
            Some(Played { span_s, beats: (next - first) as f64 / unit, power: 0.0 })
        };
        let bars: Vec<_> = downbeats.array_windows().map(bar).collect();
        if bars.len() < 2 {
            return Err(FigureError::Lacks("bars"));
        }
        Ok(Self { all: vec![Performance::new(name, waveform, bars)], beats: grid.origin() })
    }

    /// `alignment` leads from the first to this one, and `own_s` are the beats that the user has placed in it.
    pub fn add(&mut self, name: &str, own_s: &[f64], waveform: &Waveform, alignment: &Alignment) {
        let corrected = |time_s: f64| {
            let near = own_s.iter().copied().filter(|own_s| (own_s - time_s).abs() < OWN_REACH_S);
            near.min_by(|a, b| (a - time_s).abs().total_cmp(&(b - time_s).abs())).unwrap_or(time_s)
        };
        let played = |bar: &Option<Played>| {
            let Span { start, end } = alignment.span_across_s(&bar.as_ref()?.span_s)?;
            Some(Played { span_s: corrected(start)..corrected(end), ..bar.clone()? })
                .filter(|bar| !bar.span_s.is_empty())
        };
        let bars = self.all[0].bars.iter().map(played).collect();
        self.all.push(Performance::new(name, waveform, bars));
    }

    /// The numbers of all bars, as an axis has them.
    pub fn whole(&self) -> Span {
        0.5..self.all[0].bars.len() as f64 + 0.5
    }

    /// Those whose middles lie in a span of the first.
    fn bars_in(&self, span_s: &Span) -> Option<Span> {
        let is_in =
            |bar: &Option<Played>| bar.iter().any(|bar| span_s.contains(&bar.span_s.start.midpoint(bar.span_s.end)));
        let (first, last) = (self.all[0].bars.iter().position(is_in)?, self.all[0].bars.iter().rposition(is_in)?);
        Some(first as f64 + 0.5..last as f64 + 1.5)
    }

    /// Where a performance is at this place of the axis, which has the middle of each bar at its number.
    pub fn time_s(&self, performance: usize, place: f64) -> Option<f64> {
        let Played { span_s, .. } = self.all[performance].bar((place + 0.5) as usize)?;
        Some(span_s.start + (place + 0.5).fract() * (span_s.end - span_s.start))
    }

    pub fn place(&self, performance: usize, time_s: f64) -> Option<f64> {
        let mut bars =
            (1u32..).zip(&self.all[performance].bars).filter_map(|(number, bar)| Some((number, &bar.as_ref()?.span_s)));
        let (number, span_s) = bars.find(|(_, span_s)| span_s.contains(&time_s))?;
        Some(f64::from(number) - 0.5 + (time_s - span_s.start) / (span_s.end - span_s.start))
    }

    fn table(&self, bars: &Span) -> Table {
        let rows = self.all.iter().flat_map(|performance| {
            (bars.start.ceil() as usize..=bars.end as usize).filter_map(|number| {
                let bar @ Played { span_s, .. } = performance.bar(number)?;
                let numbers = [(span_s.start, 3), (span_s.end, 3), (bpm(&[bar]), 1), (loudness_db(&[bar]), 1)];
                let numbers = numbers.map(|(value, decimals)| format!("{value:.decimals$}"));
                Some([cell(&performance.name), number.to_string()].into_iter().chain(numbers).collect())
            })
        });
        Table { headings: &["performance", "bar", "start_s", "end_s", "bpm", "loudness_db"], rows: rows.collect() }
    }

    /// Without a title that they all share.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let shared = self.all[0].name.split_once(" - ").map(|(_, title)| format!(" - {title}"));
        let shared = shared.filter(|shared| self.all.iter().all(|each| each.name.ends_with(shared)));
        self.all
            .iter()
            .map(move |each| shared.as_deref().and_then(|end| each.name.strip_suffix(end)).unwrap_or(&each.name))
    }

    /// Their tempi over these bars, with their loudness as a lane.
    pub fn curves(&self, bars: Span) -> Figure {
        let reach = (SMOOTHING_SHARE * (bars.end - bars.start)) as usize;
        let figure = |y: Scale, measure: fn(&[&Played]) -> f64| {
            let line = |(place, (performance, name)): (usize, (&Performance, &str))| {
                let point = |number: usize| {
                    let around: Vec<_> = (number.saturating_sub(reach)..=number + reach)
                        .filter_map(|near| performance.bar(near))
                        .collect();
                    [number as f64, performance.bar(number).map_or(f64::NAN, |_| measure(&around))]
                };
                let points = (bars.start as usize..=bars.end.ceil() as usize).map(point).collect();
                Line { name: name.into(), role: Role::nth(place), points }
            };
            let subject = format!("{} and {} more", self.all[0].name, self.all.len() - 1);
            Figure::new(PERFORMANCES.title, &subject, Scale::plain("bar", "bar", bars.clone()), y)
                .with_lines(self.all.iter().zip(self.names()).enumerate().map(line).collect())
        };
        let loudness = figure(Scale::plain("loudness_db", "loudness, dB", 0.0..1.0), loudness_db);
        Figure { lanes: vec![Lane::Plot(loudness)], ..figure(Scale::plain("bpm", "tempo, BPM", 0.0..1.0), bpm) }
            .with("bars", "those of the first")
            .with("its beats", &self.beats)
            .with("alignment", PERFORMANCES.source)
            .with("curves", if reach == 0 { "bar by bar".into() } else { format!("means over {} bars", 2 * reach + 1) })
            .with("loudness", "mean power, against that of each performance")
    }

    /// The same with its table.
    pub fn figure(&self, bars: Span) -> Figure {
        Figure { table: Some(self.table(&bars)), ..self.curves(bars) }
    }
}
