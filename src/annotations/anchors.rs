//! What the user's beats leave to the tracker, and how bars are counted on from the user's downbeats and metres.

use std::ops::Range;

use super::{Annotations, OwnBeat};
use crate::analysis::{Gap, Grid, Metre, OwnMetre};

/// Between own beats that lie further apart, the found ones stay.
const LONGEST_GAP_S: f64 = 16.0;
/// A gap of so many times those beside it is no fermata: the tapping has stopped there, and begun again.
const LONGEST_FERMATA: f64 = 3.5;
/// So many downbeats in a row are taken to be those of every bar, whatever was found.
const LEAST_TAPPED_BARS: usize = 3;
/// Fewer are, if they are no further apart than this many of the found bars.
const LONGEST_LONE_BAR: f64 = 1.5;

/// From the last beat of one run to the first of the next.
#[derive(Clone, Copy)]
struct Link<'a> {
    before: &'a [OwnBeat],
    after: &'a [OwnBeat],
}

impl Link<'_> {
    fn ends(&self) -> [&OwnBeat; 2] {
        [&self.before[self.before.len() - 1], &self.after[0]]
    }

    fn span_s(&self) -> Range<f64> {
        self.ends()[0].time_s..self.ends()[1].time_s
    }

    fn length_s(&self) -> f64 {
        self.span_s().end - self.span_s().start
    }

    fn joins_downbeats(&self) -> bool {
        self.ends().iter().all(|end| end.position == Some(1)) && self.ends().iter().any(|end| end.is_anchor)
    }

    /// At the pace of the user's beats beside it, or else of the found ones.
    fn beats(&self, grid: &Grid) -> Option<usize> {
        let beside = self.before.last_chunk().into_iter().chain(self.after.first_chunk());
        let own_s: Vec<f64> = beside.map(|[beat, next]| next.time_s - beat.time_s).collect();
        let beat_s = match own_s.len() {
            0 => grid
                .pulse_in(&self.span_s())
                .beat_s()
                .filter(|_| grid.beats_in(&self.span_s()).len() > 4)
                .or(grid.pulse.beat_s())?
                .into(),
            sides => own_s.iter().sum::<f64>() / sides as f64,
        };
        Some(((self.length_s() / beat_s).round() as usize).max(1))
    }
}

impl Annotations {
    /// Those across which the tracker runs, in chains: of bars that follow each other, or else of one link.
    fn chains(&self, duration_s: f64) -> Vec<Vec<Link<'_>>> {
        let runs = self.runs_of_track(duration_s);
        let is_open = |link: &Link| {
            let [from, to] = link.ends();
            !from.is_moved && !to.is_moved && !from.ends_run && link.length_s() <= LONGEST_GAP_S
        };
        let links: Vec<Link> =
            runs.array_windows().map(|&[before, after]| Link { before, after }).filter(is_open).collect();
        let is_break = |place: usize| {
            let beside = [place.wrapping_sub(1), place + 1].into_iter().filter_map(|place| links.get(place));
            beside
                .map(Link::length_s)
                .reduce(f64::max)
                .is_some_and(|beside_s| links[place].length_s() > LONGEST_FERMATA * beside_s)
        };
        let links: Vec<Link> = (0..links.len()).filter(|&place| !is_break(place)).map(|place| links[place]).collect();
        let goes_on = |link: &Link, next: &Link| {
            link.joins_downbeats() && next.joins_downbeats() && link.span_s().end == next.span_s().start
        };
        links.chunk_by(goes_on).map(<[Link]>::to_vec).collect()
    }

    /// How long the user's downbeats and the bars between them last.
    pub(super) fn tapped_bars_s(&self, duration_s: f64) -> f64 {
        let chains = self.chains(duration_s);
        chains.iter().filter(|chain| chain.len() >= LEAST_TAPPED_BARS).flatten().map(Link::length_s).sum()
    }

    /// `grid` has the user's beats among the found ones, and `metre` is what the user has said of the whole track.
    pub fn gaps_in(&self, grid: &Grid, duration_s: f64, metre: Option<Metre>) -> Vec<Gap> {
        let gap = |link: &Link, is_tapped: bool| {
            let named = self.metres().take_while(|own| own.time_s <= link.span_s().start).last();
            let length = named.map(|own| own.metre).or(metre).map(Metre::beats_per_bar);
            let (usual, beats) = (length.unwrap_or(grid.pulse.beats_per_bar()), link.beats(grid));
            let is_short = || beats.is_none_or(|beats| beats as f64 <= LONGEST_LONE_BAR * usual.max(2) as f64);
            let is_bar = link.joins_downbeats() && (is_tapped || is_short());
            Some(Gap { span_s: link.span_s(), beats: if is_bar { length } else { Some(beats?) }, is_bar })
        };
        let chains = self.chains(duration_s);
        chains
            .iter()
            .flat_map(|chain| chain.iter().filter_map(|link| gap(link, chain.len() >= LEAST_TAPPED_BARS)))
            .collect()
    }

    pub fn metres(&self) -> impl Iterator<Item = OwnMetre> {
        self.beats.iter().filter_map(|beat| Some(OwnMetre { time_s: beat.time_s, metre: beat.metre? }))
    }

    /// Counts on from each of the user's metres, and from a downbeat until the found bars agree with it. Then it takes
    /// out the beats where the user wants none.
    pub fn count_on(&self, grid: &mut Grid, gaps: &[Gap]) {
        let usual = grid.pulse.metre.unwrap_or(Metre::FOUR_FOUR).beats_per_bar() as u8;
        let (mut named, mut implied, mut last) = (None::<u8>, None::<u8>, 0);
        let (mut own_beats, mut bars) = (self.beats.iter().peekable(), gaps.iter().filter(|gap| gap.is_bar).peekable());
        for beat in &mut grid.beats {
            let own = own_beats.next_if(|own| own.time_s == beat.time_s);
            let ended = bars.next_if(|bar| bar.span_s.end <= beat.time_s);
            named = own.and_then(|own| own.metre).map(|metre| metre.beats_per_bar() as u8).or(named);
            let is_in_bar = bars.peek().is_some_and(|bar| bar.span_s.start < beat.time_s);
            match own.filter(|own| own.position.is_some()) {
                Some(own) => implied = own.is_anchor.then(|| ended.map_or(usual, |_| last)),
                None if !is_in_bar && let Some(length) = named.or(implied) => {
                    let counted = if last < length { last + 1 } else { 1 };
                    implied = implied.filter(|_| beat.position != counted || grid.pulse.metre.is_none());
                    beat.position = counted;
                }
                None => {}
            }
            last = beat.position;
        }
        let is_removed =
            |time_s: &f64| self.beatless_s.iter().any(|span_s| span_s.contains(time_s)) && !grid.own_s.contains(time_s);
        grid.beats.retain(|beat| !is_removed(&beat.time_s));
        grid.own_metres = self.metres().collect();
    }
}
