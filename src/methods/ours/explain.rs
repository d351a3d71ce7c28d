//! The measured parts of a distance in plain words.

use super::pattern::Match;
use crate::methods::Explanation;

/// Scores are standard deviations above the two tracks' usual similarity to the library.
pub fn in_words(pattern: Match, rhythm_score: f32, sound_score: f32) -> Explanation {
    let is_same = pattern.at_any_tempo > 0.75;
    let is_similar = is_same || pattern.at_any_tempo > 0.55 || (rhythm_score > 1.0 && pattern.at_any_tempo > 0.25);
    let rhythm = match (is_same, is_similar) {
        (true, _) => "same pattern",
        (_, true) => "similar pattern",
        _ => "different pattern",
    };
    let tempo_ratio = is_similar.then_some(pattern.tempo_ratio);
    let tempo = tempo_ratio.map(|ratio| match (100.0 * (ratio - 1.0)).round() {
        percent if percent >= 2.0 => format!("{percent} % faster"),
        percent if percent <= -2.0 => format!("{} % slower", -percent),
        _ => "same tempo".to_owned(),
    });
    let sound = match sound_score {
        2.5.. => "same sound",
        1.0.. => "similar sound",
        _ => "different sound",
    };
    let words: Vec<&str> = [Some(rhythm), tempo.as_deref(), Some(sound)].into_iter().flatten().collect();
    Explanation { words: words.join(", "), tempo_ratio }
}
