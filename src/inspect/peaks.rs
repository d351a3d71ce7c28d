//! The labels of a curve's peaks: in beats and bars where those fit, and otherwise as a period and a rate.

use super::{Mark, Scale, Unit};
use crate::analysis::{NamedArray, Pulse};
use crate::dsp::{Rows, stats};

const MARKED_PEAKS: usize = 4;
const LEAST_PROMINENCE_SHARE: f32 = 0.25;
/// A period fits a length if it is within this share of it, and within this much of a beat.
const TOLERANCE: f32 = 0.04;
const TOLERANCE_BEATS: f32 = 0.08;
const FRACTIONS: [(f32, char); 5] = [(0.5, '½'), (0.25, '¼'), (0.75, '¾'), (1.0 / 3.0, '⅓'), (2.0 / 3.0, '⅔')];
/// Nobody counts a longer period than this as a tempo.
const LONGEST_BEAT_S: f64 = 1.5;

fn musical_name(period_s: f32, pulse: Pulse) -> Option<String> {
    let beats = period_s / pulse.beat_s()?;
    let fits = |length: f32| (beats - length).abs() <= (TOLERANCE * length).min(TOLERANCE_BEATS);
    let (whole, beats_per_bar) = (beats.round() as usize, pulse.metre.map(|metre| metre.beats_per_bar()));
    if !fits(whole as f32) {
        let &(_, sign) = FRACTIONS.iter().find(|(fraction, _)| fits(beats.floor() + fraction))?;
        return Some(if beats < 1.0 { format!("{sign} beat") } else { format!("{}{sign} beats", beats.floor()) });
    }
    Some(match beats_per_bar.filter(|&count| whole.is_multiple_of(count)).map(|count| whole / count) {
        Some(1) => "bar".into(),
        Some(bars) => format!("{bars} bars"),
        None if whole == 1 => "beat".into(),
        None => format!("{whole} beats"),
    })
}

fn label(at: f64, x: &Scale, pulse: Pulse) -> String {
    let (period_s, value) = match x.unit {
        Unit::Lag => (at, format!("{at:.2} s")),
        Unit::Bpm => (60.0 / at, format!("{at:.0} BPM")),
        Unit::Hertz => (at.recip(), format!("{at:.2} Hz")),
        _ => return x.read(at),
    };
    match musical_name(period_s as f32, pulse) {
        Some(name) => format!("{name} · {value}"),
        None if x.unit == Unit::Hertz => format!("{:.0} BPM · {period_s:.2} s", 60.0 * at),
        None if period_s > LONGEST_BEAT_S => value,
        None => x.read(at),
    }
}

/// The most prominent peaks, or with a sign of −1 the valleys.
pub fn marks(array: &NamedArray, x: &Scale, sign: f32, pulse: Pulse) -> Vec<Mark> {
    let peaks = stats::peaks((sign * &array.values).row_slice(0));
    let clear =
        peaks.iter().take(MARKED_PEAKS).filter(|peak| peak.prominence >= LEAST_PROMINENCE_SHARE * peaks[0].prominence);
    let mark = |peak: &stats::Peak| {
        let at = array.columns.at(peak.position).into();
        Mark { at: [at, (sign * peak.height).into()], text: label(at, x, pulse) }
    };
    clear.map(mark).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn periods_are_named_by_the_beat_and_the_bar_only_where_they_fit() {
        let names = |metre: &str, periods_s: &[f32]| -> Vec<String> {
            let pulse = Pulse::certain(Some(120.0), metre.parse().ok(), None);
            periods_s.iter().map(|&period_s| musical_name(period_s, pulse).unwrap_or_default()).collect()
        };
        assert_eq!(
            names("3/4", &[0.25, 0.51, 1.0, 1.5, 3.02, 0.56, 1.12]),
            ["½ beat", "beat", "2 beats", "bar", "2 bars", "", "2¼ beats"]
        );
        assert_eq!(names("7/8", &[0.25, 1.75]), ["beat", "bar"]);
        assert_eq!(names("", &[2.0]), ["4 beats"]);
    }
}
