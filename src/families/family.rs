//! One family, described from what was measured of its members.

use crate::analysis::{BarPattern, Pulse};
use crate::dsp::stats;
use crate::library::{Track, TrackId};
use crate::work::Pulses;

/// The bar is the mean of so many of the most typical members' own.
const MOST_AVERAGED: usize = 8;
/// Of a register's strongest onset.
const STRUCK: f32 = 0.55;
const SOUNDED: f32 = 0.3;

#[derive(Debug, PartialEq)]
pub struct Family {
    /// From one. It keeps it as the library grows.
    pub number: usize,
    /// The most typical first.
    pub members: Vec<TrackId>,
    /// The commonest among them, at their median tempo.
    pub pulse: Pulse,
    pub bar: BarPattern,
    /// Such as "swung 4/4, 120-140 BPM, bass on every beat".
    pub description: String,
}

/// The middle half of the tempi, widened to fives.
fn tempo_words(tempi_bpm: &mut [f32]) -> String {
    let [low, high] = [0.25, 0.75].map(|share| stats::quantile(tempi_bpm, share).round() / 5.0);
    match [5.0 * low.floor(), 5.0 * high.ceil()] {
        [low, high] if low == high => format!("{low} BPM"),
        [low, high] => format!("{low}-{high} BPM"),
    }
}

/// `cells` is each register's strength through the bar, in `parts` to a beat.
fn bass_words(cells: &[[f32; 3]], parts: usize) -> Option<String> {
    let struck: Vec<usize> = (0..cells.len()).filter(|&cell| cells[cell][0] >= STRUCK).collect();
    let beats: Vec<String> =
        struck.iter().filter(|&cell| cell % parts == 0).map(|cell| (cell / parts + 1).to_string()).collect();
    Some(match (&beats[..], beats.len() < struck.len()) {
        (all, false) if all.len() * parts == cells.len() => "bass on every beat".into(),
        (all, true) if all.len() * parts == cells.len() => "busy bass".into(),
        (_, true) => "syncopated bass".into(),
        ([], false) => return None,
        ([only], false) => format!("bass on {only}"),
        ([earlier @ .., last], false) => format!("bass on {} and {last}", earlier.join(", ")),
    })
}

fn upper_words(cells: &[[f32; 3]], parts: usize) -> Option<&'static str> {
    // The mean of the middle and high registers over every `step`th cell from `first`.
    let level = |first: usize, step: usize| {
        stats::mean(
            &cells
                .iter()
                .skip(first)
                .step_by(step)
                .map(|[_, middle, high]| middle.midpoint(*high))
                .collect::<Vec<f32>>(),
        )
    };
    let (on_beat, off_beat) = (level(0, parts), level(parts.div_ceil(2), parts));
    if cells.len() == 4 * parts && level(parts, 2 * parts) > level(0, 2 * parts) + 0.15 {
        Some("backbeat")
    } else if off_beat > on_beat + 0.1 {
        Some("accents off the beat")
    } else if parts == 4 && level(1, 2) >= SOUNDED {
        Some("running sixteenths")
    } else {
        (parts == 4 && off_beat >= SOUNDED).then_some("even eighths")
    }
}

impl Family {
    /// `members` are the most typical first. None if there are none.
    pub(super) fn new(number: usize, members: &[&Track], pulses: &Pulses) -> Option<Self> {
        let kind = |track: &Track| {
            let pulse = track.measured_pulse().stated();
            (pulse.metre, pulse.is_swung())
        };
        let mut counts = std::collections::HashMap::<_, usize>::new();
        members.iter().for_each(|track| *counts.entry(kind(track)).or_default() += 1);
        let leader = members.iter().rev().max_by_key(|track| counts[&kind(track)])?;
        let alike = members.iter().filter(|track| kind(track) == kind(leader));
        let bar = BarPattern::mean(
            &alike.filter_map(|track| Some(&track.typical_bar()?.pattern)).take(MOST_AVERAGED).collect::<Vec<_>>(),
        );

        let mut tempi_bpm: Vec<f32> = members.iter().filter_map(|track| pulses.of(track).bpm).collect();
        let pulse = Pulse { bpm: Some(stats::median(&mut tempi_bpm)), ..leader.measured_pulse().stated() };
        let (parts, cells) = (pulse.parts_of_a_beat(), bar.cells(pulse.parts_of_a_beat() * bar.beats()));
        let of_bar = [bass_words(&cells, parts), upper_words(&cells, parts).map(String::from)].into_iter().flatten();
        let words = [pulse.metre_in_words(), tempo_words(&mut tempi_bpm)]
            .into_iter()
            .chain(of_bar.filter(|_| pulse.metre.is_some()));
        let description = words.collect::<Vec<_>>().join(", ");
        Some(Self { number, members: members.iter().map(|track| track.id).collect(), pulse, bar, description })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bar_is_put_in_words() {
        let words = |low: &str, upper: &str| {
            let level = |letter: u8| f32::from(letter == b'x');
            let cells: Vec<[f32; 3]> =
                low.bytes().zip(upper.bytes()).map(|(low, upper)| [low, upper, upper].map(level)).collect();
            format!("{}; {}", bass_words(&cells, 4).unwrap_or_default(), upper_words(&cells, 4).unwrap_or_default())
        };
        assert_eq!(words("x.......x.......", "....x.......x..."), "bass on 1 and 3; backbeat");
        assert_eq!(words("x...x...x...x...", "..x...x...x...x."), "bass on every beat; accents off the beat");
        assert_eq!(words("x.....x.....", "xxxxxxxxxxxx"), "syncopated bass; running sixteenths");
        assert_eq!(tempo_words(&mut [60.0, 121.0, 128.0, 137.0, 200.0]), "120-140 BPM");
    }
}
