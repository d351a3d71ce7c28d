//! One beat, with its place in its bar and how sure it is.

use serde::{Deserialize, Serialize};

use super::Confidence;
use crate::analysis::spectra::FRAME_RATE_HZ;
use crate::units::to_hundredths;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Beat {
    pub time_s: f64,
    /// One on a downbeat. With no metre, every beat is one.
    pub position: u8,
    /// Of the beats around it, from 0 to 1.
    pub confidence: f32,
}

impl Beat {
    pub fn certain(time_s: f64, position: u8) -> Self {
        Self { time_s, position, confidence: 1.0 }
    }

    pub fn is_sure(&self) -> bool {
        self.confidence >= Confidence::SURE_BEATS
    }

    /// Their mean, to two places. Zero if there are none.
    pub fn confidence_of(beats: &[Self]) -> f32 {
        to_hundredths(beats.iter().map(|beat| beat.confidence).sum::<f32>() / beats.len().max(1) as f32)
    }
}

/// Of a signal that starts at `start_s` in the beats' track.
pub fn frames_of(beats: &[Beat], start_s: f64) -> Vec<f32> {
    beats.iter().map(|beat| (beat.time_s - start_s) as f32 * FRAME_RATE_HZ).collect()
}
