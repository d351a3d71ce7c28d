//! What the player is given, and what it reports.

use crate::audio::Clip;

/// Something to play. `label` is the caller's own, and comes back in the [`Status`].
#[derive(Clone, Debug)]
pub struct Passage<Label> {
    pub clip: Clip,
    pub gain: f32,
    pub label: Label,
}

/// How a passage takes over from the one before.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Join {
    Gapless,
    Fade { seconds: f32 },
}

#[derive(Clone, Debug)]
pub struct Status<Label> {
    /// What is playing, or is about to.
    pub label: Label,
    /// From the start of its passage, in the source's own time.
    pub elapsed_s: f64,
    pub is_paused: bool,
}
