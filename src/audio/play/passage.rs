//! What the player is given, and what it reports.

use super::Pace;
use crate::audio::Clip;

/// Something to play. `label` is the caller's own, and comes back in the [`Status`].
#[derive(Clone, Debug)]
pub struct Passage<Label> {
    pub clip: Clip,
    pub gain: f32,
    pub pace: Pace,
    pub label: Label,
}

#[cfg(any(test, feature = "bench"))]
impl<Label> Passage<Label> {
    pub fn plain(clip: Clip, label: Label) -> Self {
        Self { clip, gain: 1.0, pace: Pace::default(), label }
    }
}

/// How a passage takes over from the one before.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Join {
    Gapless,
    Fade {
        seconds: f32,
    },
    /// A fade that starts at the very frame at which the one before reaches this time in its file.
    OnCue {
        cue_s: f64,
        seconds: f32,
    },
}

#[derive(Clone, Debug)]
pub struct Status<Label> {
    /// What is playing, or is about to.
    pub label: Label,
    /// From the start of its passage, in the source's own time.
    pub elapsed_s: f64,
    pub is_paused: bool,
}
