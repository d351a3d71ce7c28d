//! The annotations of one performance, at the same places in another.

use std::ops::Range;

use super::marks::SHORTEST_BEAT_S;
use super::{Annotations, Marked, OwnBeat, Tier, to_microseconds};
use crate::analysis::Grid;
use crate::dsp::Warp;

/// The ends of a shared passage are known no better than this.
const MARGIN_S: f64 = 0.15;
/// Where one passage follows another, beats that are this near are one.
const SAME_BEAT_S: f64 = 0.2;
/// So little of a section, at the edge of a passage, is left out.
const LEAST_REMNANT_S: f64 = 1.0;
/// A section reaches across what is not shared, to the next or to an end of the track, if that is no longer than this.
const LONGEST_SEAM_S: f64 = 3.0;

fn across_s(warp: &Warp, time_s: f64, duration_s: f64) -> f64 {
    to_microseconds(warp.across_s(0, time_s).min(duration_s))
}

/// The part of a span that a passage has.
fn part_of(warp: &Warp, span_s: &Range<f64>, duration_s: f64) -> Option<Range<f64>> {
    let part_s = span_s.start.max(warp.span_s(0).start)..span_s.end.min(warp.span_s(0).end);
    let is_enough = part_s == *span_s || part_s.end - part_s.start >= LEAST_REMNANT_S;
    is_enough.then(|| across_s(warp, part_s.start, duration_s)..across_s(warp, part_s.end, duration_s))
}

fn sections(all: &[Marked], warps: &[Warp], [source_s, duration_s]: [f64; 2]) -> Vec<Marked> {
    let mut carried: Vec<(&Marked, Range<f64>)> = Vec::new();
    for warp in warps {
        let parts = all.iter().filter_map(|section| Some((section, part_of(warp, &section.span_s, duration_s)?)));
        for (place, (section, span_s)) in parts.enumerate() {
            match carried.last_mut().filter(|(_, last_s)| place == 0 && span_s.start - last_s.end < LONGEST_SEAM_S) {
                // The music has jumped within a section, rather than begun it again.
                Some((last, last_s))
                    if *last == section && warp.span_s(0).start > section.span_s.start + LONGEST_SEAM_S =>
                {
                    last_s.end = span_s.end;
                    continue;
                }
                Some((_, last_s)) => last_s.end = span_s.start,
                None => {}
            }
            carried.push((section, span_s));
        }
    }
    if let Some((_, first_s)) =
        carried.first_mut().filter(|(first, first_s)| first.span_s.start == 0.0 && first_s.start < LONGEST_SEAM_S)
    {
        first_s.start = 0.0;
    }
    if let Some((last, last_s)) = carried.last_mut()
        && last.span_s.end > source_s - MARGIN_S
        && last_s.end > duration_s - LONGEST_SEAM_S
    {
        last_s.end = to_microseconds(duration_s);
    }
    carried
        .into_iter()
        .filter(|(_, span_s)| !span_s.is_empty())
        .map(|(section, span_s)| Marked::new(span_s, &section.text))
        .collect()
}

impl Annotations {
    /// `warps` lead from this performance to the other, in that one's order. `grid` is this one's with its corrections,
    /// and `durations_s` are of both. A repeat that only the other plays gets them twice.
    pub fn carried(&self, warps: &[Warp], grid: &Grid, durations_s: [f64; 2]) -> Self {
        let duration_s = durations_s[1];
        let [sections, subsections] =
            [Tier::Section, Tier::Subsection].map(|tier| sections(self.tier(tier), warps, durations_s));
        let mut carried = Self { sections, subsections, ..Self::default() };
        for warp in warps {
            carried.beatless_s.extend(self.beatless_s.iter().filter_map(|span_s| part_of(warp, span_s, duration_s)));
            for Marked { span_s, text } in self.notes.iter().filter(|note| warp.gap_s(0, note.span_s.start) <= MARGIN_S)
            {
                let end_s = span_s.end.min(warp.span_s(0).end).max(span_s.start);
                let [start_s, end_s] = [span_s.start, end_s].map(|time_s| across_s(warp, time_s, duration_s));
                carried.notes.push(Marked::new(start_s..end_s, text));
            }
            self.carry_beats(warp, grid, duration_s, &mut carried.beats);
        }
        carried.sort();
        carried
    }

    fn carry_beats(&self, warp: &Warp, grid: &Grid, duration_s: f64, carried: &mut Vec<OwnBeat>) {
        // The other's tracker must divide the bars as this one's did, and know the metre after a jump.
        let names_metres = self.beats.iter().any(|beat| beat.is_anchor || beat.metre.is_some());
        let (stretches, seam) = (grid.stretches(), carried.len());
        let mut named = carried.iter().rev().find_map(|beat| beat.metre);
        for own in self.beats.iter().filter(|beat| warp.gap_s(0, beat.time_s) <= MARGIN_S) {
            let mut time_s = across_s(warp, own.time_s, duration_s);
            match carried.last().map(|last| last.time_s) {
                Some(last_s) if carried.len() == seam && time_s < last_s + SAME_BEAT_S => continue,
                Some(last_s) => time_s = time_s.max(to_microseconds(last_s + SHORTEST_BEAT_S)),
                None => {}
            }
            let is_downbeat = grid.beats_in(&(own.time_s..own.time_s.next_up())).iter().any(|beat| beat.position == 1);
            let position = own.position.or((is_downbeat && grid.pulse.metre.is_some() && !own.is_moved).then_some(1));
            let stretch = stretches.iter().take_while(|stretch| stretch.beats[0].time_s <= own.time_s).last();
            let metre = own.metre.or(stretch.map(|stretch| stretch.metre));
            let metre = metre.filter(|&metre| names_metres && position == Some(1) && named != Some(metre));
            named = metre.or(named);
            carried.push(OwnBeat { time_s, position, metre, moved_from_s: None, ..*own });
        }
        if let Some(last) = carried.last_mut() {
            last.ends_run |= !last.is_anchor;
        }
    }
}
