//! The demo's patterns and some dances as rhythms of three drums, for the user to start from.

use super::score::Pattern;
use crate::analysis::{Metre, Pulse};
use crate::synth::{DRUMS, Rhythm, Stroke};

/// In sixteenths of 4/4. The bass stands in for the kick, congas or claves for the snare, and a scraper, maracas or the
/// shell of the timbales for the hat. Salsa is written with a whole clave to the bar, and so at half its dancers' count.
const DANCES: [(&str, f32, &str); 4] = [
    ("Cha-cha", 124.0, "kick:x.....o.x...x... snare:....x.......x.x. hat:x.o.x.o.x.o.x.o."),
    ("Dembow", 95.0, "kick:x...x...x...x... snare:...x..x....x..x. hat:o.o.o.o.o.o.o.o."),
    ("Rumba", 104.0, "kick:x.......x...x... snare:......o.....x.x. hat:x.oox.x.x.x.x.x."),
    ("Salsa", 94.0, "kick:...x..x....x..x. snare:..x.x...x..x..x. hat:x.x.xo.xx.xo.x.x"),
];

/// Second eighths that are later than this share of a step are written as triplets.
const LEAST_TRIPLET_SWING: f32 = 0.28;

pub struct NamedRhythm {
    pub name: String,
    pub pulse: Pulse,
    /// One or two bars, in the pulse's [parts of a beat](Pulse::parts_of_a_beat).
    pub steps: Vec<[Stroke; DRUMS.len()]>,
}

fn named(pattern: Pattern) -> NamedRhythm {
    let is_swung = pattern.steps_per_beat == 3 || pattern.swing >= LEAST_TRIPLET_SWING;
    let pulse = Pulse::certain(Some(pattern.takes[0].bpm), Some(pattern.metre), is_swung.then_some(2.0));
    let cells_per_step =
        pulse.parts_of_a_beat() as f32 * pattern.metre.beats_per_tempo_unit() / pattern.steps_per_beat as f32;
    let bar_cells = pulse.parts_of_a_beat() * pattern.metre.beats_per_bar();
    let longest = pattern.drums.values().map(|steps| steps.len()).max().unwrap_or(0);
    let cells = (longest as f32 * cells_per_step) as usize;
    let mut steps =
        vec![[Stroke::Rest; DRUMS.len()]; cells.next_multiple_of(bar_cells).clamp(bar_cells, 2 * bar_cells)];
    for (drum, line) in &pattern.drums {
        let row = match &**drum {
            "kick" => 0,
            "hat" | "open-hat" | "ride" => 2,
            _ => 1,
        };
        for step in 0..(steps.len() as f32 / cells_per_step) as usize {
            let Some(struck) = line.at(step) else { continue };
            let cell = &mut steps[(step as f32 * cells_per_step).round() as usize][row];
            let stroke = if struck.level > 0.5 { Stroke::Full } else { Stroke::Soft };
            *cell = stroke.max(*cell);
        }
    }
    NamedRhythm { name: pattern.name, pulse, steps }
}

pub fn named_rhythms() -> Vec<NamedRhythm> {
    let dance = |(name, bpm, text): (&str, f32, &str)| NamedRhythm {
        name: name.into(),
        pulse: Pulse::certain(Some(bpm), Some(Metre::FOUR_FOUR), None),
        steps: Rhythm::parse(text, 4, None).expect("the dances are well written").steps,
    };
    let mut rhythms: Vec<NamedRhythm> = Pattern::all().into_iter().map(named).chain(DANCES.map(dance)).collect();
    rhythms.sort_by(|a, b| a.name.cmp(&b.name));
    rhythms
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn swing_becomes_triplets_and_sevens_keep_their_length() {
        let written = |name: &str| {
            let steps = named_rhythms().into_iter().find(|rhythm| rhythm.name.starts_with(name)).unwrap().steps;
            Rhythm { steps, steps_per_beat: 4, bpm: None }.to_string()
        };
        assert_eq!(written("Swing"), "kick:o..o..o..o.. hat:x..x.ox..x.o");
        assert_eq!(written("Kalamatianos"), "kick:x.....x....... snare:..........x... hat:x...o.x...x...");
    }
}
