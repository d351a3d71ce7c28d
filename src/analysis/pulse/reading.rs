//! Tracked beats made into music: even where they can be, left out where there is no pulse, and counted into bars.

use super::count::Count;
use super::counting::Confidence;
use super::evidence::{BAR_LENGTHS, Mark, mean_of};
use super::parts::{Heard, Parts};
use super::{Beat, Metre, Pulse, Wanted, bars, even};
use crate::dsp::{filter, stats};
use crate::units::{to_hundredths, to_milliseconds};

/// Below this chance of a pulse, over a beat and its neighbours, there is no music.
const LEAST_PULSE: f32 = 0.5;
const PULSE_REACH_BEATS: usize = 1;
/// Beats go on through a pause that is no longer than this, or through eight bars where they are even.
const LONGEST_PAUSE_S: f64 = 3.0;
const LONGEST_BREAK_BEATS: usize = 34;
/// Fewer beats than this, between two pauses, are an accident.
const LEAST_BEATS: usize = 4;
/// A first or last beat must have been heard, with this chance.
const LEAST_EDGE_CHANCE: f32 = 0.1;
const CONFIDENCE_REACH_BEATS: usize = 6;
/// What beats lose in confidence if their level has no chance. Half of them may be right even then.
const LEVEL_DOUBT: f32 = 0.4;
/// Slower sevens than this are quarters.
const SLOWEST_EIGHTHS_BPM: f32 = 190.0;
/// A beat that lies this little before the start is at the start.
const EARLIEST_S: f64 = -0.03;
/// How much likelier than other beats the downbeats must be, in log odds, for there to be bars at all.
const LEAST_BAR_CONTRAST: f32 = 0.15;

#[derive(Default)]
pub struct Reading {
    pub beats: Vec<Beat>,
    /// With no swing, which takes the onsets.
    pub pulse: Pulse,
    pub parts: Parts,
    /// The better way to count it, if its beats are the bars of a waltz.
    pub as_waltz: Option<Pulse>,
}

/// The unbroken runs of the marks that lie in music.
fn in_music(marks: &[Mark]) -> Vec<&[Mark]> {
    let pulses = filter::moving_mean(&marks.iter().map(|mark| mark.pulse).collect::<Vec<f32>>(), PULSE_REACH_BEATS);
    let is_heard = |&place: &usize| {
        let Mark { time_s, beat, support, .. } = marks[place];
        pulses[place] > LEAST_PULSE && time_s > EARLIEST_S && (beat > LEAST_EDGE_CHANCE || support.is_some())
    };
    let heard: Vec<usize> = (0..marks.len()).filter(is_heard).collect();
    let goes_on = |&from: &usize, &to: &usize| {
        let between = &marks[from..=to];
        let is_even = between.iter().all(|mark| mark.support.is_some() && mark.support == marks[from].support);
        let is_music = pulses[from..=to].iter().all(|&pulse| pulse > LEAST_PULSE);
        is_music
            || marks[to].time_s - marks[from].time_s < LONGEST_PAUSE_S
            || (is_even && to - from <= LONGEST_BREAK_BEATS)
    };
    let runs = heard.chunk_by(goes_on).filter(|run| run.len() >= LEAST_BEATS);
    runs.map(|run| &marks[run[0]..=run[run.len() - 1]]).collect()
}

fn counted(run: &[Mark], lengths: &[usize]) -> Vec<Beat> {
    let chance = |mark: &Mark| mark.beat.max(mark.support.unwrap_or(0.0)) * (1.0 - LEVEL_DOUBT * (1.0 - mark.level));
    let chances: Vec<f32> = run.iter().map(chance).collect();
    let beat = |((mark, position), confidence): ((&Mark, u8), f32)| Beat {
        time_s: to_milliseconds(mark.time_s.max(0.0)),
        position,
        confidence: to_hundredths(confidence),
    };
    run.iter()
        .zip(bars::count(run, lengths))
        .zip(filter::moving_mean(&chances, CONFIDENCE_REACH_BEATS))
        .map(beat)
        .collect()
}

fn named(beats_per_bar: usize, is_compound: bool, beats_per_minute: f32) -> Option<Metre> {
    match beats_per_bar {
        7 if beats_per_minute > SLOWEST_EIGHTHS_BPM => Some(Metre::SEVEN_EIGHT),
        2..=4 if is_compound => Metre::SIX_EIGHT.with_beats(beats_per_bar),
        _ => Metre::in_quarters(beats_per_bar),
    }
}

impl Reading {
    /// It has no beats if there is no steady pulse.
    pub fn new(tracked: &[Mark], wanted: Wanted) -> Self {
        let mut marks = even::straightened(tracked);
        if wanted.measured.bpm.is_none() && wanted.given.bpm.is_some() {
            marks.iter_mut().for_each(|mark| (mark.pulse, mark.support) = (1.0, Some(mark.beat)));
        }
        let runs = in_music(&marks);
        let Some(pace) = Count::of(runs.iter().copied(), |mark| mark.time_s, |_| false) else { return Self::default() };
        let is_waltz = wanted.measured.metre == Some(Metre::THREE_FOUR);
        let Heard { parts, chance: parts_chance, is_in_waltz_bars } =
            Heard::new(&runs, pace.beats_per_minute, is_waltz);
        let is_compound = wanted.measured.metre.map_or(parts == Parts::Three, Metre::is_compound);
        let as_waltz =
            is_in_waltz_bars.then(|| Pulse::certain(Some(3.0 * pace.beats_per_minute), Some(Metre::THREE_FOUR), None));
        let fixed =
            (wanted.given.metre.is_some() || wanted.is_another_level()).then(|| [wanted.pulse().beats_per_bar()]);
        let lengths = fixed.as_ref().map_or(&BAR_LENGTHS[usize::from(!is_compound)..], |fixed| fixed);
        let beats: Vec<Vec<Beat>> = runs.iter().map(|run| counted(run, lengths)).collect();
        let Some(count) = Count::of(beats.iter().map(Vec::as_slice), |beat| beat.time_s, |beat| beat.position == 1)
        else {
            return Self::default();
        };
        let mut beats = beats.concat();

        let contrast = |value: fn(&Mark) -> f32| {
            let [first, others] = [true, false].map(|is_first| {
                let marks = runs.iter().copied().flatten().zip(&beats);
                let marks = marks.filter(|(_, beat)| (beat.position == 1) == is_first);
                stats::mean(&marks.map(|(mark, _)| value(mark)).collect::<Vec<f32>>())
            });
            first - others
        };
        let (has_bars, clarity) =
            (contrast(bars::downbeat_log_odds) > LEAST_BAR_CONTRAST, contrast(|mark| mark.downbeat));
        let likeliest = lengths[stats::argmax(
            &lengths.iter().map(|&length| mean_of(&runs, |mark| mark.bar_chance(length))).collect::<Vec<f32>>(),
        )];
        let beats_per_bar = count.beats_per_bar.filter(|length| lengths.contains(length)).unwrap_or(likeliest);
        let metre = named(beats_per_bar, is_compound, count.beats_per_minute).filter(|_| has_bars);
        let metre = wanted.pulse().metre.or(metre);
        if metre.is_none() {
            beats.iter_mut().for_each(|beat| beat.position = 1);
        }
        // A metre or a swing is no surer than the beats that it was found between.
        let of_beats = Beat::confidence_of(&beats);
        let given_beats =
            |chance: f32| if of_beats < Confidence::SURE_BEATS { chance * of_beats / 2.0 } else { chance };
        let confidence = Confidence {
            beats: of_beats,
            metre: given_beats(mean_of(&runs, |mark| mark.bar_chance(beats_per_bar)).max(clarity)),
            swing: given_beats(parts_chance),
        };
        Self { beats, pulse: Pulse { bpm: Some(count.bpm(metre)), metre, swing: None, confidence }, parts, as_waltz }
    }
}
