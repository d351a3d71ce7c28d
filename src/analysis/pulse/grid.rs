//! A whole track's beats and bars, which plots, the click and the joins all read.

use std::ops::Range;

use super::bar_pattern::{BarPattern, STEPS_PER_BEAT};
use super::{Beat, Confidence, Count, Metre, OwnMetre, Pulse};

/// Where in a beat a downbeat may lie, in its twelve steps: at a quarter, a third or a half of it.
const DOWNBEAT_STEPS: [usize; 7] = [0, 3, 4, 6, 8, 9, STEPS_PER_BEAT];
/// Fewer doubtful beats than this are not worth pointing out.
const LEAST_DOUBTFUL_BEATS: usize = 4;
const METRE_REACH_S: f64 = 10.0;

/// Bars of one length that follow each other.
pub struct Stretch<'a> {
    pub metre: Metre,
    pub beats: &'a [Beat],
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Grid {
    /// Of the track as a whole, as lists show it.
    pub pulse: Pulse,
    /// Empty without a steady pulse.
    pub beats: Vec<Beat>,
    pub bar: BarPattern,
    /// The times, in rising order, of the beats that the user has placed.
    pub own_s: Vec<f64>,
    pub own_metres: Vec<OwnMetre>,
}

impl Grid {
    pub fn is_own(&self, beat: &Beat) -> bool {
        self.own_s.binary_search_by(|time_s| time_s.total_cmp(&beat.time_s)).is_ok()
    }

    pub fn beats_in(&self, span_s: &Range<f64>) -> &[Beat] {
        let [first, end] =
            [span_s.start, span_s.end].map(|edge_s| self.beats.partition_point(|beat| beat.time_s < edge_s));
        self.beats.get(first..end).unwrap_or_default()
    }

    /// The tempo and the bars of some of its beats.
    pub fn count_of(&self, beats: &[Beat]) -> Option<Count> {
        Some(Count::of([beats], |beat| beat.time_s, |beat| beat.position == 1)?.named(self.own_metres.iter().copied()))
    }

    /// Of a part, which is counted otherwise than the whole where its beats say so.
    pub fn pulse_in(&self, span_s: &Range<f64>) -> Pulse {
        let beats = self.beats_in(span_s);
        let Some(count) = self.count_of(beats) else { return self.pulse };
        let counted = count.applied_to(self.pulse);
        if beats.iter().any(|beat| self.is_own(beat)) {
            return counted;
        }
        let confidence = Confidence { beats: Beat::confidence_of(beats), ..self.pulse.confidence };
        Pulse { confidence, ..counted }
    }

    /// None without a metre. The first bar and the last may be cut off, so they go with their neighbours, as does a
    /// bar that no metre fits.
    pub fn stretches(&self) -> Vec<Stretch<'_>> {
        let Some(usual) = self.pulse.metre else { return Vec::new() };
        let (mut starts, mut first) = (Vec::<(usize, Metre)>::new(), 0);
        for bar in self.beats.chunk_by(|beat, next| next.position > beat.position) {
            let next = self.beats.get(first + bar.len());
            let is_whole = bar[0].position == 1 && next.is_some_and(|next| next.position == 1);
            let named = self.own_metre_at(bar[0].time_s).unwrap_or(usual);
            let metre = named.with_beats(bar.len()).filter(|_| is_whole);
            if let Some(metre) = metre.filter(|&metre| starts.last().is_none_or(|&(_, last)| last != metre)) {
                starts.push((if starts.is_empty() { 0 } else { first }, metre));
            }
            first += bar.len();
        }
        starts.extend((starts.is_empty() && !self.beats.is_empty()).then_some((0, usual)));
        let ends = starts.iter().skip(1).map(|&(first, _)| first).chain([self.beats.len()]);
        starts
            .iter()
            .zip(ends)
            .map(|(&(first, metre), end)| Stretch { metre, beats: &self.beats[first..end] })
            .collect()
    }

    fn own_metre_at(&self, time_s: f64) -> Option<Metre> {
        self.own_metres.iter().rfind(|own| own.time_s <= time_s).map(|own| own.metre)
    }

    /// The user's, or else the usual one of the bars around that time.
    pub fn metre_at(&self, time_s: f64) -> Option<Metre> {
        self.own_metre_at(time_s).or(self.pulse_in(&(time_s - METRE_REACH_S..time_s + METRE_REACH_S)).metre)
    }

    /// The one that lasts longest.
    pub fn main_metre(&self) -> Option<Metre> {
        let stretches = self.stretches();
        let beats = |metre: &Metre| {
            stretches.iter().filter(|each| each.metre == *metre).map(|each| each.beats.len()).sum::<usize>()
        };
        stretches.iter().map(|stretch| stretch.metre).max_by_key(beats).or(self.pulse.metre)
    }

    /// The runs of beats that may well be wrong.
    pub fn doubtful(&self) -> impl Iterator<Item = &[Beat]> {
        let runs = self.beats.chunk_by(|beat, next| beat.is_sure() == next.is_sure());
        runs.filter(|run| !run[0].is_sure() && run.len() >= LEAST_DOUBTFUL_BEATS)
    }

    /// Whose the beats are, for the caption of a figure.
    pub fn origin(&self) -> String {
        let whose = match self.own_s.len() {
            0 => "as found".into(),
            own => format!("{own} placed by the user, {} found", self.beats.len() - own),
        };
        match self.doubtful().map(<[Beat]>::len).sum() {
            0 => whose,
            unsure => format!("{whose}; {unsure} of {} are unsure", self.beats.len()),
        }
    }

    /// The nearest beat, or the nearest downbeat.
    pub fn nearest_s(&self, time_s: f64, is_downbeat: bool) -> Option<f64> {
        let times_s = self.beats.iter().filter(|beat| !is_downbeat || beat.position == 1).map(|beat| beat.time_s);
        times_s.min_by(|a, b| (a - time_s).abs().total_cmp(&(b - time_s).abs()))
    }

    /// From the downbeat nearest to its start to that nearest to its end, and at least one bar.
    pub fn in_whole_bars(&self, span_s: &Range<f64>) -> Option<Range<f64>> {
        let start_s = self.nearest_s(span_s.start, true)?;
        let next = self.beats.iter().find(|beat| beat.position == 1 && beat.time_s > start_s)?;
        Some(start_s..self.nearest_s(span_s.end, true)?.max(next.time_s))
    }

    /// With a downbeat at this time, and all the others moved as far. A time between two beats moves the grid off its
    /// beats, as after halving it.
    pub fn with_downbeat_at(mut self, time_s: f64) -> Self {
        let after = self.beats.partition_point(|beat| beat.time_s <= time_s);
        let before = after.saturating_sub(1).min(self.beats.len().saturating_sub(2));
        let Some(&[from, to]) = self.beats.get(before..before + 2).and_then(<[Beat]>::as_array) else { return self };
        let exact = STEPS_PER_BEAT as f64 * (time_s - from.time_s) / (to.time_s - from.time_s);
        let gap = |steps: &usize| (*steps as f64 - exact).abs();
        let steps = DOWNBEAT_STEPS.into_iter().min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(0);
        if !steps.is_multiple_of(STEPS_PER_BEAT) {
            let share = steps as f64 / STEPS_PER_BEAT as f64;
            let between =
                |[beat, next]: &[Beat; 2]| Beat { time_s: beat.time_s + share * (next.time_s - beat.time_s), ..*beat };
            self.beats = self.beats.array_windows().map(between).collect();
        }
        let shift = usize::from(if steps == STEPS_PER_BEAT { to.position } else { from.position }) - 1;
        let (usual, found) = (self.pulse.beats_per_bar(), self.beats.clone());
        let lead_in = |beat: usize| (usize::from(found[0].position) - 1 + usual - (shift - beat) % usual) % usual + 1;
        for (place, beat) in self.beats.iter_mut().enumerate() {
            beat.position =
                place.checked_sub(shift).map_or_else(|| lead_in(place) as u8, |place| found[place].position);
        }
        self.bar.start_later(shift * STEPS_PER_BEAT + steps % STEPS_PER_BEAT);
        self
    }

    /// The beats within a span, each with the number of its bar. An upbeat is in bar zero.
    pub fn numbered(&self, span_s: &Range<f64>) -> impl Iterator<Item = (Beat, u32)> {
        let numbered = self.beats.iter().scan(0, |bar, &beat| {
            *bar += u32::from(beat.position == 1);
            Some((beat, *bar))
        });
        numbered.skip_while(|(beat, _)| beat.time_s < span_s.start).take_while(|(beat, _)| beat.time_s < span_s.end)
    }
}
