//! The gain that brings tracks to one loudness.

use crate::library::Track;

/// Low enough that quiet music can be raised to it without clipping.
const TARGET_LOUDNESS_DB: f32 = -21.0;
const MOST_GAIN_DB: f32 = 6.0;

/// As a factor.
pub fn matching_gain(track: &Track) -> f32 {
    let gain_db = track.summary().map_or(0.0, |summary| (TARGET_LOUDNESS_DB - summary.loudness_db).min(MOST_GAIN_DB));
    10f32.powf(gain_db / 20.0)
}
