//! The same place in two performances, and the figures that show it.

use super::moments;
use super::passages::{self, Path, Shared};
use crate::annotations::Annotations;
use crate::dsp::{Warp, stats};
use crate::inspect::plot::{Drawing, FigureError, Plot, Slot};
use crate::inspect::stream::FRAME_S;
use crate::inspect::{Features, Figure, Line, Role, Scale, Span, Structure};
use crate::units::{clock_span, listed};

const LEAST_FINE_FRAMES: usize = 2;
const LEAST_COARSE_FRAMES: usize = 8;
/// Of the coarse search, whose work and memory grow with this.
const MOST_CELL_PAIRS: f64 = 25e6;
/// A passage that comes this near to the start of both performances' music, or to its end, reaches it.
const NEAR_END_S: f64 = 7.0;
const LEAD_S: f64 = 0.2;
/// A time that lies this little outside a passage belongs to it.
const MARGIN_S: f64 = 0.5;
/// Tempi are compared over this long to either side.
const TEMPO_REACH_S: f64 = 2.5;

pub struct Alignment {
    /// In the order of the second, which has each of its moments in one at most.
    warps: Vec<Warp>,
    /// How far the second lies above the first, from −5 to 6.
    semitones: i32,
}

pub const RELATIVE_TEMPO: Plot = Plot {
    title: "Relative tempo",
    source: "Ewert, Müller and Grosche 2009",
    about: "How fast the second performance takes each part of the first.",
    slot: Slot::Pair,
    drawing: Drawing::OfTrack(|along, given| {
        let tracks = [along.track, given.others.first().ok_or(FigureError::NeedsSecondTrack)?];
        Ok(Alignment::new(tracks)?.tempo_figure(tracks, Scale::along(along.axis(), along.places.clone())))
    }),
};

/// Lengthens the paths to the ends of the music, whose first and last chords are too long to earn much.
fn reach_ends(paths: &mut [Path], tracks: [&Structure; 2], cell_s: f64) {
    let music_s = tracks.map(Structure::music_s);
    let starts = music_s.each_ref().map(|span_s| ((span_s.start - LEAD_S) / cell_s) as usize);
    let ends = music_s.each_ref().map(|span_s| ((span_s.end / cell_s) as usize).saturating_sub(1));
    let is_near =
        |a: [usize; 2], b: [usize; 2]| (0..2).all(|side| (a[side].abs_diff(b[side]) as f64) < NEAR_END_S / cell_s);
    if let Some(path) = paths.first_mut().filter(|path| is_near(path[0], starts)) {
        path.insert(0, [0, 1].map(|side| starts[side].min(path[0][side])));
    }
    if let Some(path) = paths.last_mut().filter(|path| is_near(path[path.len() - 1], ends)) {
        path.push([0, 1].map(|side| ends[side].max(path[path.len() - 1][side])));
    }
}

impl Alignment {
    pub fn new(tracks: [&Structure; 2]) -> Result<Self, FigureError> {
        let frames = tracks.map(|track| &*track.frames);
        let fine = LEAST_FINE_FRAMES.max(frames[0].pool).max(frames[1].pool);
        let fitting = (frames[0].end() as f64 * frames[1].end() as f64 / MOST_CELL_PAIRS).sqrt().ceil() as usize;
        let coarse = fitting.max(LEAST_COARSE_FRAMES).next_multiple_of(fine);
        let roots = |side: usize, run: usize| {
            let all = frames[side].of(Features::Harmony).mapv(f32::sqrt);
            frames[side].cells(&all, 0..frames[side].end().div_ceil(run) as isize, run)
        };
        let other_piece = || FigureError::OtherPiece(tracks[0].name.clone(), tracks[1].name.clone());
        let Shared { mut paths, semitones, .. } =
            passages::shared([0, 1].map(|side| roots(side, coarse))).ok_or_else(other_piece)?;
        let cells = [0, 1].map(|side| {
            let rms: Vec<f32> = frames[side].waveform.rms.chunks(fine / frames[side].pool).map(stats::mean).collect();
            moments::with_onsets(passages::transposed(&roots(side, fine), side * semitones), &rms)
        });
        for cell in paths.iter_mut().flatten() {
            *cell = [0, 1].map(|side| ((cell[side] * coarse + coarse / 2) / fine).min(cells[side].nrows() - 1));
        }
        let cell_s = fine as f64 * FRAME_S;
        reach_ends(&mut paths, tracks, cell_s);
        let warp = |path| Warp(moments::warp(&cells, path).map(|point| point.map(|cells| cells * cell_s)).collect());
        Ok(Self { warps: paths.iter().map(warp).collect(), semitones: (semitones as i32 + 5) % 12 - 5 })
    }

    /// The earliest that has this time of the first or the second.
    fn warp_at(&self, side: usize, time_s: f64) -> Option<&Warp> {
        let nearest = self.warps.iter().min_by(|a, b| a.gap_s(side, time_s).total_cmp(&b.gap_s(side, time_s)));
        nearest.filter(|warp| warp.gap_s(side, time_s) <= MARGIN_S)
    }

    /// The time in the other performance, for one in the first or the second. None if the other lacks that place.
    pub fn across_s(&self, side: usize, time_s: f64) -> Option<f64> {
        Some(self.warp_at(side, time_s)?.across_s(side, time_s))
    }

    /// Where the second first plays all of a span of the first.
    pub fn span_across_s(&self, span_s: &Span) -> Option<Span> {
        let has_it = |warp: &&Warp| warp.gap_s(0, span_s.start).max(warp.gap_s(0, span_s.end)) <= MARGIN_S;
        let warp = self.warps.iter().find(has_it)?;
        Some(warp.across_s(0, span_s.start)..warp.across_s(0, span_s.end)).filter(|span_s| !span_s.is_empty())
    }

    /// The first one's annotations at the same places in the second.
    pub fn carry(&self, annotations: &Annotations, first: &Structure, second_s: f64) -> Annotations {
        annotations.carried(&self.warps, &first.grid, [first.clip.duration_s(), second_s])
    }

    /// For a cross-similarity matrix with these axes.
    pub fn line(&self, x: &Scale, y: &Scale) -> Line {
        let places = |warp: &Warp| warp.0.iter().map(|&[own_s, other_s]| [x.place(own_s), y.place(other_s)]).collect();
        let points = self.warps.iter().map(places).collect::<Vec<Vec<_>>>().join(&Line::BREAK);
        Line { name: "alignment".into(), role: Role::Other, points }
    }

    /// The second's tempo as a percentage of the first's, along the first's axis. It breaks off where the second lacks
    /// the music.
    pub fn tempo_figure(&self, [own, other]: [&Structure; 2], x: Scale) -> Figure {
        let shown_s = x.time_s(x.span.start)..x.time_s(x.span.end);
        let step_s = ((shown_s.end - shown_s.start) / 2000.0).max(0.25);
        let percent = |time_s: f64| {
            let warp = self.warp_at(0, time_s)?;
            let Span { start, end } = warp.span_s(0);
            let [from_s, to_s] = [-TEMPO_REACH_S, TEMPO_REACH_S].map(|offset_s| (time_s + offset_s).clamp(start, end));
            Some((100.0 * (to_s - from_s) / (warp.across_s(0, to_s) - warp.across_s(0, from_s))).clamp(25.0, 400.0))
        };
        let steps = (shown_s.start / step_s).ceil() as u32..=(shown_s.end / step_s) as u32;
        let times_s = steps.map(|step| f64::from(step) * step_s);
        let points = times_s.map(|time_s| [x.place(time_s), percent(time_s).unwrap_or(f64::NAN)]).collect();
        let y = Scale::plain("tempo_percent", "tempo, % of the first", 0.0..1.0);
        let mut figure = Figure::new(RELATIVE_TEMPO.title, &format!("{} against {}", other.name, own.name), x, y)
            .with_lines(vec![Line { name: other.name.clone(), role: Role::Other, points }]);
        figure.y.span = figure.y.span.start.min(92.0)..figure.y.span.end.max(108.0);
        figure
            .with("method", RELATIVE_TEMPO.source)
            .with("window", format!("{} s", 2.0 * TEMPO_REACH_S))
            .with("transposition", format!("{} semitones", self.semitones))
            .with(
                "the second plays",
                listed(self.warps.iter().map(|warp| clock_span(&warp.span_s(0)))).unwrap_or_default(),
            )
    }
}
