use std::ops::RangeInclusive;
use std::path::PathBuf;

use super::Filter;
use crate::library::Track;
use crate::work::Pulses;

/// Which tracks may be neighbours.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Restriction {
    pub tempo_bpm: Option<RangeInclusive<f32>>,
    pub length_minutes: Option<RangeInclusive<f32>>,
    pub folder: Option<PathBuf>,
    /// In the search box's language.
    pub search: String,
}

impl Restriction {
    /// `filter` is that of its search.
    pub fn judge(&self, filter: &Filter, pulses: &Pulses) -> impl Fn(&Track) -> bool {
        let holds = |range: &Option<RangeInclusive<f32>>, value: Option<f32>| {
            range.as_ref().is_none_or(|range| value.is_some_and(|value| range.contains(&value)))
        };
        move |track| {
            holds(&self.tempo_bpm, pulses.of(track).bpm.map(f32::round))
                && holds(&self.length_minutes, track.duration_s().map(|seconds| seconds as f32 / 60.0))
                && self.folder.as_ref().is_none_or(|folder| track.path.starts_with(folder))
                && filter.allows(track, pulses)
        }
    }
}
