//! The part of a recording's overview that lists and the player use, which the store keeps ready at hand.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::pulse::FirstTypicalBar;
use super::{Damaged, Pulse, TypicalBar};

pub const GLYPH_POINTS: usize = 32;

/// How the onsets recur over four beats, from 0 to 255.
pub type Glyph = [u8; GLYPH_POINTS];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    /// The likeliest first. Empty for music with no steady pulse.
    pub tempi_bpm: Vec<f32>,
    /// Where the most characteristic passage starts.
    pub highlight_s: f32,
    /// The level of that passage in dB below full scale, weighted towards the range that the ear hears best.
    pub loudness_db: f32,
    pub glyph: Glyph,
    /// None in one of version 1.
    pub typical_bar: Option<TypicalBar>,
}

/// The older versions: the first had nothing after the glyph, and the second a typical bar without its confidence.
#[derive(Deserialize)]
struct Older<Rest>(Vec<f32>, f32, f32, Glyph, Rest);

impl Summary {
    /// Also the overview's. With any change of fields, teach [`Self::take_from`] the older form, so that tracks keep
    /// their tempo until they are analysed again.
    pub const VERSION: u32 = 3;

    /// And the bytes that follow it.
    pub(super) fn take_from(version: u32, bytes: &[u8]) -> postcard::Result<(Self, &[u8])> {
        fn older<Rest: DeserializeOwned>(
            bytes: &[u8],
            typical_bar: fn(Rest) -> Option<TypicalBar>,
        ) -> postcard::Result<(Summary, &[u8])> {
            let (Older(tempi_bpm, highlight_s, loudness_db, glyph, rest), bytes) = postcard::take_from_bytes(bytes)?;
            Ok((Summary { tempi_bpm, highlight_s, loudness_db, glyph, typical_bar: typical_bar(rest) }, bytes))
        }
        match version {
            1 => older(bytes, |()| None),
            2 => older(bytes, |typical_bar: Option<FirstTypicalBar>| typical_bar.map(TypicalBar::from)),
            Self::VERSION => postcard::take_from_bytes(bytes),
            _ => Err(postcard::Error::DeserializeBadEncoding),
        }
    }

    /// As measured.
    pub fn pulse(&self) -> Pulse {
        Pulse {
            bpm: self.tempi_bpm.first().copied(),
            ..self.typical_bar.as_ref().map(TypicalBar::pulse).unwrap_or_default()
        }
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_stdvec(self).expect("a summary holds only numbers and lists")
    }

    pub fn from_bytes(version: u32, bytes: &[u8]) -> Result<Self, Damaged> {
        Self::take_from(version, bytes)
            .ok()
            .filter(|(_, rest)| rest.is_empty())
            .map(|(summary, _)| summary)
            .ok_or(Damaged)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn version_2_keeps_its_metre_and_swing() {
        let head = [&[1][..], &[120f32, 30.0, -14.0].map(f32::to_le_bytes).concat(), &[7; 32]].concat();
        let typical_bar = [&[1, 1, 3, 4, 1][..], &1.5f32.to_le_bytes(), &[0]].concat();
        let pulse = Summary::from_bytes(2, &[head, typical_bar].concat()).unwrap().pulse();
        assert_eq!(pulse, Pulse::certain(Some(120.0), "3/4".parse().ok(), Some(1.5)));
    }

    #[test]
    fn version_1_stays_readable_and_nothing_else_passes_for_it() {
        let bytes = [&[1][..], &[120f32, 30.0, -14.0].map(f32::to_le_bytes).concat(), &[7; 32]].concat();
        let summary = Summary::from_bytes(1, &bytes).unwrap();
        assert_eq!((&*summary.tempi_bpm, summary.highlight_s, summary.loudness_db), (&[120.0][..], 30.0, -14.0));
        assert_eq!(Summary::from_bytes(Summary::VERSION, &summary.to_bytes()).unwrap(), summary);
        assert!(Summary::from_bytes(99, &bytes).is_err() && Summary::from_bytes(1, &bytes.repeat(2)).is_err());
    }
}
