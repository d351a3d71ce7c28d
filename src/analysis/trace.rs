//! Whether some audio is another encoding of a recording that is known only by its fingerprint, and how much later it
//! comes.
//!
//! A trace has the fingerprint's word for every frame, and not every sixth, so the two can be laid exactly over each
//! other. It also knows which bits are clear. A codec flips hardly any of those, and another take flips many. One
//! that a sequencer plays from the same samples flips few, but its level rises and falls otherwise.

use std::ops::Range;

use ndarray::{Axis, s};

use super::fingerprint::{self, BANDS, BITS, FLOOR, FRAME_STEP, Fingerprint, LAG_FRAMES, WholeFingerprint};
use super::gaps::SILENCE_RMS;
use super::spectra::{FRAME_RATE_HZ, HOP, LONG_FFT, LongSpectra};
use super::{EXCERPT_S, Signal};
use crate::audio::{AudioError, Clip, MonoReader};
use crate::dsp::{Rows, SAMPLE_RATE_HZ, stats};
use crate::units::to_milliseconds;

/// A bit is clear if its change, as a natural logarithm, is larger than a codec's error. That grows as a band lies
/// further below the loudest one, which masks it.
const LEAST_ERROR: f32 = 0.1;
const ERROR_BY_MASKING: f32 = 0.03;
const MOST_ERROR: f32 = 2.0;
/// Smoothing and the lag reach no further than this past the end of a window.
const MARGIN_FRAMES: usize = 64;
/// Of the clear bits: in all, in a central fingerprint, which has no levels to check, and in any one block.
const MOST_FLIPPED_SHARE: f32 = 0.016;
const MOST_FLIPPED_IN_THE_CENTRE: f32 = 0.01;
const MOST_FLIPPED_IN_A_BLOCK: f32 = 0.12;
/// On average. Codecs stay under 0.35 dB, and strokes that vary by a fifth in strength lie above 0.7 dB.
const MOST_RISE_ERROR_DB: f32 = 0.5;
/// Some 46 dB under the mean level of all semitones together.
const LEVEL_FLOOR: f32 = 0.3;
const STEPS_PER_DB: f32 = 4.0;
const STEEPEST_RISE_DB: f32 = 31.0;
/// Three seconds.
const BLOCK_WORDS: usize = 43;
/// Fewer clear bits than this say nothing, of a block or of the whole.
const LEAST_CLEAR_IN_A_BLOCK: u32 = 60;
const LEAST_CLEAR: u32 = 40;
/// Of all bits, for sound that is too steady to have those. Only nearly the same samples come this close.
const MOST_FLIPPED_IF_STEADY: f32 = 0.03;
/// Of the sound of each, the other must have this much.
const LEAST_SHARED: f32 = 0.7;
/// What a word costs where only one of the two has sound, in flipped bits.
const UNSHARED_COST: u32 = 4;
const MOST_WORDS_SEARCHED: usize = 4096;
/// Silence may be cut from one end and added at the other.
const SLACK_S: f64 = 15.0;
/// A shift is measured to about a millisecond. One this near to a likely value is that value.
const PRECISION_S: f64 = 0.004;

#[derive(Clone, Copy, Default)]
struct Frame {
    bits: u16,
    clear: u16,
    rise_db: f32,
    has_sound: bool,
}

pub struct Trace {
    frames: Vec<Frame>,
    duration_s: f64,
}

/// What is known of a recording that is not at hand.
pub enum Known {
    Whole(WholeFingerprint),
    Centre(Fingerprint),
}

fn frames_in(samples: usize) -> usize {
    samples.saturating_sub(LONG_FFT) / HOP + 1
}

fn frames_of(samples: &[f32]) -> Vec<Frame> {
    let semitones = &Signal::padded(samples.to_vec()).shared::<LongSpectra>().semitones;
    let levels = fingerprint::pair_levels(semitones, 0..semitones.nrows() / 2);
    let bands = levels.slice(s![BANDS, ..]);
    let slopes = fingerprint::slopes(&bands);
    let loudest = levels.fold_axis(Axis(0), 0.0f32, |loudest, level| loudest.max(*level));
    let totals = levels.sum_of_rows(0..levels.nrows());
    let masking = |band: usize, frame: usize| {
        let weaker = bands[[band, frame]].min(bands[[band + 1, frame]]);
        (loudest[frame] + FLOOR) / (weaker + FLOOR)
    };
    let frame = |frame: usize| {
        let window = &samples[frame * HOP..samples.len().min(frame * HOP + LONG_FFT)];
        if frame < LAG_FRAMES || stats::deviation(window) < 2.0 * SILENCE_RMS {
            return Frame::default();
        }
        let change = |band: usize| slopes[[band, frame]] - slopes[[band, frame - LAG_FRAMES]];
        let error = |band| LEAST_ERROR + ERROR_BY_MASKING * masking(band, frame).max(masking(band, frame - LAG_FRAMES));
        let clear = fingerprint::word(|band| change(band).abs() > error(band).min(MOST_ERROR));
        let rise_db = 20.0 * ((totals[frame] + LEVEL_FLOOR) / (totals[frame - LAG_FRAMES] + LEVEL_FLOOR)).log10();
        let rise_db = rise_db.clamp(-STEEPEST_RISE_DB, STEEPEST_RISE_DB);
        Frame { bits: fingerprint::word(|band| change(band) > 0.0), clear, rise_db, has_sound: true }
    };
    (0..frames_in(samples.len())).map(frame).collect()
}

/// A fingerprint laid over a trace.
#[derive(Clone, Copy)]
struct Overlay<'a> {
    words: &'a [[u8; 2]],
    frames: &'a [Frame],
}

impl Overlay<'_> {
    /// With the first word on frame `first`. A word of zero stands for silence.
    fn pairs(self, first: isize, step: usize) -> impl Iterator<Item = (u16, Frame)> {
        let frame = move |place: usize| first.checked_add_unsigned(place * FRAME_STEP)?.try_into().ok();
        self.words.iter().enumerate().step_by(step).map(move |(place, &word)| {
            let frame = frame(place).and_then(|frame: usize| self.frames.get(frame));
            (u16::from_le_bytes(word), frame.copied().unwrap_or_default())
        })
    }

    fn cost(self, first: isize) -> u32 {
        let cost = |(word, frame): (u16, Frame)| match word != 0 && !frame.has_sound {
            true => UNSHARED_COST,
            false => ((word ^ frame.bits) & frame.clear).count_ones(),
        };
        self.pairs(first, self.words.len().div_ceil(MOST_WORDS_SEARCHED)).map(cost).sum()
    }

    /// Between frames. The bits that flip, clear or not, grow evenly to either side of the true place.
    fn exact_first(self, rough: isize) -> f64 {
        let flipped = |first: isize| -> f64 {
            let sounding = self.pairs(first, 1).filter(|(_, frame)| frame.has_sound);
            sounding.map(|(word, frame)| f64::from((word ^ frame.bits).count_ones())).sum()
        };
        let best = (rough - 3..=rough + 3).min_by(|&a, &b| flipped(a).total_cmp(&flipped(b))).unwrap_or(rough);
        let [before, at, after] = [-1, 0, 1].map(|step| flipped(best + step));
        let rise = ((flipped(best - 2) - before + flipped(best + 2) - after) / 2.0).max(before.max(after) - at);
        best as f64 + ((before - after) / (2.0 * rise.max(1.0))).clamp(-0.5, 0.5)
    }

    /// The mean difference between `rises` and the trace's own, taken between its frames.
    fn rise_error_db(self, first: f64, rises: &[i8]) -> f32 {
        let ([earlier, later], mut errors_db) =
            ([0, 1].map(|step| self.pairs(first.floor() as isize + step, 1)), Vec::new());
        for (((word, earlier), (_, later)), &rise) in earlier.zip(later).zip(rises) {
            if word != 0 && earlier.has_sound && later.has_sound {
                let own_db = earlier.rise_db + (first - first.floor()) as f32 * (later.rise_db - earlier.rise_db);
                errors_db.push((own_db - f32::from(rise) / STEPS_PER_DB).abs());
            }
        }
        let error_db = stats::mean(&errors_db);
        log::debug!("the levels rise and fall within {error_db:.2} dB");
        error_db
    }

    /// How many words are shared, if they agree as only two encodings of one recording do.
    fn agreeing_words(self, first: isize, most_flipped_share: f32) -> Option<usize> {
        let shared: Vec<(u16, Frame)> =
            self.pairs(first, 1).filter(|(word, frame)| *word != 0 && frame.has_sound).collect();
        let flipped_share = |pairs: &[(u16, Frame)], least_clear: u32| {
            let clear: u32 = pairs.iter().map(|(_, frame)| frame.clear.count_ones()).sum();
            let flipped: u32 = pairs.iter().map(|(word, frame)| ((word ^ frame.bits) & frame.clear).count_ones()).sum();
            (clear >= least_clear).then(|| flipped as f32 / clear as f32)
        };
        let blocks = shared.chunks(BLOCK_WORDS).filter_map(|block| flipped_share(block, LEAST_CLEAR_IN_A_BLOCK));
        let Some(in_all) = flipped_share(&shared, LEAST_CLEAR) else {
            let flipped: u32 = shared.iter().map(|(word, frame)| (word ^ frame.bits).count_ones()).sum();
            return ((flipped as f32) < MOST_FLIPPED_IF_STEADY * (BITS * shared.len()) as f32).then_some(shared.len());
        };
        let at_worst = blocks.fold(0.0, f32::max);
        log::debug!("of {} words, {in_all:.4} of the clear bits differ, and {at_worst:.4} at worst", shared.len());
        (in_all <= most_flipped_share && at_worst <= MOST_FLIPPED_IN_A_BLOCK).then_some(shared.len())
    }
}

impl Trace {
    /// In windows of equal length, so that the samples are never held whole.
    pub fn read(clip: &Clip) -> Result<Self, AudioError> {
        let window_s = clip.duration_s() / (clip.duration_s() / EXCERPT_S).ceil().max(1.0);
        let window_frames = (window_s * f64::from(FRAME_RATE_HZ)) as usize + 4 * MARGIN_FRAMES;
        let (mut reader, mut samples, mut frames) = (MonoReader::open(clip)?, Vec::new(), Vec::new());
        loop {
            let has_more = reader.fill(&mut samples, window_frames * HOP + LONG_FFT)?;
            let (found, first) = (frames_of(&samples), if frames.is_empty() { 0 } else { MARGIN_FRAMES });
            let end = found.len() - if has_more { MARGIN_FRAMES } else { 0 };
            frames.extend(&found[first..end]);
            if !has_more {
                return Ok(Self { frames, duration_s: clip.duration_s() });
            }
            samples.drain(..(end - MARGIN_FRAMES) * HOP);
        }
    }

    pub fn fingerprint(&self) -> WholeFingerprint {
        let frames = self.frames.iter().skip(LAG_FRAMES).step_by(FRAME_STEP);
        let (words, rises) =
            frames.map(|frame| (frame.bits.to_le_bytes(), (frame.rise_db * STEPS_PER_DB).round() as i8)).unzip();
        WholeFingerprint { words, rises }
    }

    /// How much later this audio has what a recording of that length had. None if it is not that recording.
    pub fn shift_from_s(&self, known: &Known, duration_s: f64) -> Option<f64> {
        let (growth_s, frames_per_s) = (self.duration_s - duration_s, f64::from(FRAME_RATE_HZ));
        let (words, start_s, slack_s) = match known {
            Known::Whole(whole) => (&whole.words, 0.0, SLACK_S),
            Known::Centre(_) if growth_s.abs() > SLACK_S => return None,
            // Its place is only inferred, so a shift counts only if the change of length accounts for it.
            Known::Centre(fingerprint) => {
                let excerpt_s = duration_s.min(EXCERPT_S);
                let centre =
                    fingerprint::centre_of(frames_in((excerpt_s * f64::from(SAMPLE_RATE_HZ)).round() as usize));
                (&fingerprint.0, (duration_s - excerpt_s) / 2.0 + centre.start as f64 / frames_per_s, 0.1)
            }
        };
        let unshifted = start_s * frames_per_s + LAG_FRAMES as f64;
        let first_at = |shift_s: f64| (unshifted + shift_s * frames_per_s).round() as isize;
        let likely_s = [0.0, growth_s];
        let overlay = Overlay { words, frames: &self.frames };
        let firsts = first_at(growth_s.min(0.0) - slack_s)..first_at(growth_s.max(0.0) + slack_s) + 1;
        let first = overlay.exact_first(likeliest(overlay, firsts, likely_s.map(first_at))?);

        let sounding_words = words.iter().filter(|&&word| word != [0; 2]).count();
        let (most_flipped_share, most_words) = match known {
            Known::Whole(whole) if overlay.rise_error_db(first, &whole.rises) > MOST_RISE_ERROR_DB => return None,
            Known::Whole(_) => {
                let own_words = self.frames.iter().filter(|frame| frame.has_sound).count() / FRAME_STEP;
                (MOST_FLIPPED_SHARE, sounding_words.max(own_words))
            }
            Known::Centre(_) => (MOST_FLIPPED_IN_THE_CENTRE, sounding_words),
        };
        let shared = overlay.agreeing_words(first.round() as isize, most_flipped_share)?;
        let shift_s = (first - unshifted) / frames_per_s;
        log::debug!("{shared} of {most_words} words are shared, {shift_s:.4} s later");
        let exact_s = likely_s.into_iter().find(|likely_s| (likely_s - shift_s).abs() < PRECISION_S);
        (shared as f32 >= LEAST_SHARED * most_words as f32).then(|| to_milliseconds(exact_s.unwrap_or(shift_s)))
    }
}

/// A loop fits at every repeat, so of the places that fit about as well, this is the one nearest to a likely one.
fn likeliest(overlay: Overlay, firsts: Range<isize>, likely: [isize; 2]) -> Option<isize> {
    if overlay.words.is_empty() {
        return None;
    }
    let costs: Vec<u32> = firsts.clone().map(|first| overlay.cost(first)).collect();
    let least = *costs.iter().min()?;
    let fitting = firsts.zip(costs).filter(|&(_, cost)| cost <= least + least / 8 + 2 * UNSHARED_COST);
    let nearness =
        |&(first, cost): &(isize, u32)| (likely.map(|likely| likely.abs_diff(first)).into_iter().min(), cost);
    fitting.min_by_key(nearness).map(|(first, _)| first)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Folder, drums, melody, mixed, noise, signal};

    fn trace(samples: &[f32]) -> Trace {
        let folder = Folder::new();
        Trace::read(&Clip::new(folder.write_wav("a.wav", samples), 0.0..samples.len() as f64 / 22_050.0)).unwrap()
    }

    fn song(tune: u64, seconds: f32) -> Vec<f32> {
        mixed(&melody(tune, seconds), &drums("k.h.s.h.", 120.0, seconds), 0.5)
    }

    #[test]
    fn a_shift_is_found_to_a_few_milliseconds_from_either_fingerprint() {
        let original = song(1, 130.0);
        let centre = Fingerprint::new(&signal(original[5 * 22_050..125 * 22_050].to_vec()));
        let known = [Known::Whole(trace(&original).fingerprint()), Known::Centre(centre)];
        let padded = [vec![0.0; 30_000], original.clone(), vec![0.0; 9000]].concat();
        for (copy, shift) in [(&original[..], 0.0), (&padded[..], 30_000.0), (&original[1234..], -1234.0)] {
            let copy = trace(&mixed(&mixed(&vec![0.0; copy.len()], copy, 0.4), &noise(1, 140.0), 0.002));
            for known in &known {
                let found_s = copy.shift_from_s(known, 130.0).unwrap();
                assert!((found_s - shift / 22_050.0).abs() < 0.003, "{found_s} s for {shift}");
            }
        }
    }

    #[test]
    fn a_loop_is_placed_by_its_ends() {
        let original = song(1, 2.0).repeat(15);
        let known = Known::Whole(trace(&original).fingerprint());
        let [later, longer] =
            [[&[0.0; 44_100][..], &original], [&original, &[0.0; 44_100]]].map(|parts| trace(&parts.concat()));
        assert_eq!([later, longer].map(|copy| copy.shift_from_s(&known, 30.0)), [Some(2.0), Some(0.0)]);
    }

    #[test]
    fn the_same_notes_played_with_another_touch_are_another_take() {
        let (original, mut random) = (song(1, 30.0), fastrand::Rng::with_seed(1));
        let touched = |note: &[f32], gain: f32| note.iter().map(|sample| gain * sample).collect::<Vec<f32>>();
        let other: Vec<f32> =
            original.chunks(22_050 / 4).flat_map(|note| touched(note, 0.8 + 0.4 * random.f32())).collect();
        assert_eq!(trace(&other).shift_from_s(&Known::Whole(trace(&original).fingerprint()), 30.0), None);
    }

    #[test]
    fn another_tune_another_ending_an_excerpt_and_a_medley_are_not_the_recording() {
        let original = song(1, 40.0);
        let known = Known::Whole(trace(&original).fingerprint());
        let other_ending = [&original[..32 * 22_050], &song(2, 8.0)].concat();
        for other in [song(2, 40.0), other_ending, original[..20 * 22_050].to_vec(), [original, song(3, 40.0)].concat()]
        {
            assert_eq!(trace(&other).shift_from_s(&known, 40.0), None);
        }
    }
}
