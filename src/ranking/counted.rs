//! A rhythm as a query, which has a metre and a swing of its own.

use crate::analysis::{Metre, Pulse};
use crate::synth::{Rhythm, Stroke};

#[derive(Clone, Debug, PartialEq)]
pub struct CountedRhythm {
    pub rhythm: Rhythm,
    /// With no tempo if the rhythm is wanted at any.
    pub pulse: Pulse,
}

impl CountedRhythm {
    /// Its length tells its metre, and the steps that are struck its swing.
    pub fn typed(rhythm: Rhythm) -> Self {
        let (steps, parts) = (rhythm.steps.len(), rhythm.steps_per_beat);
        let is_struck_at_third = |third: usize| {
            let mut places = rhythm.steps.iter().skip(third * parts / 3).step_by(parts);
            parts.is_multiple_of(3) && places.any(|step| step.iter().any(|&stroke| stroke != Stroke::Rest))
        };
        let (is_compound, is_swung) = (is_struck_at_third(1), is_struck_at_third(2));
        let metre = match steps / parts {
            _ if !steps.is_multiple_of(parts) => {
                (2 * steps).is_multiple_of(parts).then(|| format!("{}/8", 2 * steps / parts).parse().ok()).flatten()
            }
            beats if beats.is_multiple_of(3) => Some(if is_compound { Metre::NINE_EIGHT } else { Metre::THREE_FOUR }),
            beats if beats.is_power_of_two() => Some(if is_compound { Metre::SIX_EIGHT } else { Metre::FOUR_FOUR }),
            beats => Metre::in_quarters(beats >> beats.trailing_zeros()),
        };
        let swing = Some(if is_swung || is_compound { 2.0 } else { 1.0 });
        Self { pulse: Pulse::certain(rhythm.bpm, metre, swing), rhythm }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_typed_rhythm_is_counted_as_it_is_written() {
        let counted =
            |(text, parts)| CountedRhythm::typed(Rhythm::parse(text, parts, None).unwrap()).pulse.metre_in_words();
        let typed =
            [("x..", 1), ("x..x..x.", 4), ("x.xx.xx.xx.x", 3), ("xxxx..", 3), ("x.x.x..", 2), ("xxxxxxxxxx", 1)];
        assert_eq!(typed.map(counted), ["3/4", "4/4", "swung 4/4", "6/8", "7/8", "5/4"]);
    }
}
