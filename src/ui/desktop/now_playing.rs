use crate::library::Track;
use crate::listening::Pose;

/// What the desktop is told of the player.
#[derive(Clone, Default, PartialEq)]
pub struct NowPlaying {
    pub track: Option<Track>,
    pub position_s: f64,
    pub pose: Pose,
    pub jumps: u64,
    pub volume: f32,
    /// As a factor.
    pub speed: f64,
    pub can_play: bool,
    pub can_go_next: bool,
    pub can_go_previous: bool,
}
