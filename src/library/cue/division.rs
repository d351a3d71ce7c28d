//! A file's tracks, by the sheet beside it or inside it.

use std::ops::Range;

use super::sheet::{self, CueTrack, LARGEST_SHEET_BYTES};
use crate::analysis::{self, LEAST_SOUND_S, Signal, Unsuitable};
use crate::audio::{self, Clip, EmbeddedSheet, Tagged, Tags};

/// A file that goes on for less than this after its last track's start is not the file that was meant.
const SHORTEST_LAST_TRACK_S: f64 = 1.0;

/// What one sheet says of one file.
#[derive(Clone, Debug)]
pub struct Plan {
    pub tracks: Vec<CueTrack>,
    /// Whether it holds even if the file is too short for it, and so must have been cut short.
    pub is_sure: bool,
    pub sheet_hash: u64,
}

pub struct Part {
    /// Its place among its file's tracks, from one; zero before the first. None for a whole file.
    pub place: Option<u32>,
    pub span_s: Range<f64>,
    /// As its sheet has it, which names the recording. A first track may start earlier than that.
    pub listed_start_s: f64,
    pub tags: Tags,
}

impl Plan {
    fn embedded(sheet: &EmbeddedSheet) -> Option<Self> {
        let tracks: Vec<CueTrack> = match sheet {
            EmbeddedSheet::Text(text) if text.len() as u64 > LARGEST_SHEET_BYTES => return None,
            // Inside its own file, a sheet may leave out its FILE line.
            EmbeddedSheet::Text(text) => {
                match &mut sheet::parse(&format!("FILE own WAVE\n{}", text.trim_start_matches('\u{feff}'))).ok()?[..] {
                    [only] => std::mem::take(&mut only.tracks),
                    _ => return None,
                }
            }
            EmbeddedSheet::Starts(starts) => {
                let tags = |number: u8| Tags { track: Some(number.into()), ..Tags::default() };
                starts.iter().map(|track| CueTrack { start_s: track.start_s, tags: tags(track.number) }).collect()
            }
        };
        let is_in_order = tracks.is_sorted_by(|a, b| a.start_s < b.start_s);
        is_in_order.then_some(Self { tracks, is_sure: false, sheet_hash: 0 })
    }

    fn suits(&self, duration_s: f64) -> bool {
        self.tracks.last().is_some_and(|last| self.is_sure || last.start_s + SHORTEST_LAST_TRACK_S < duration_s)
    }
}

/// `beside` is what the folder's sheets say of the file. Those come before the ones inside it.
pub fn divide(whole: &Clip, tagged: &Tagged, beside: &[Plan]) -> Vec<Part> {
    let (duration_s, own) = (whole.duration_s(), &tagged.tags);
    let mut plans = beside.iter().cloned().chain(tagged.sheets.iter().filter_map(Plan::embedded));
    let tracks = plans.find(|plan| plan.suits(duration_s)).map(|plan| plan.tracks).unwrap_or_default();
    let [first, _, ..] = &tracks[..] else {
        let tags = tracks.first().map_or_else(|| own.clone(), |only| own.or(&only.tags));
        return vec![Part { place: None, span_s: 0.0..duration_s, listed_start_s: 0.0, tags }];
    };
    let fallback = |title: String, track| Tags { title: Some(title), track, bpm: None, ..own.clone() };
    let ends_s = tracks.iter().skip(1).map(|track| track.start_s).chain([duration_s]);
    let part = |((place, track), end_s): ((u32, &CueTrack), f64)| {
        let (number, span_s) = (track.tags.track.unwrap_or(place as u16), whole.part(track.start_s..end_s).span_s);
        let tags = track.tags.or(&fallback(format!("Track {number}"), Some(number)));
        Part { place: Some(place), listed_start_s: span_s.start, span_s, tags }
    };
    let mut parts: Vec<Part> = (1..).zip(&tracks).zip(ends_s).map(part).collect();
    let lead_in = whole.part(0.0..first.start_s);
    match LeadIn::of(&lead_in) {
        LeadIn::Silent => {}
        LeadIn::Brief => parts[0].span_s.start = 0.0,
        LeadIn::Music => {
            let first = &parts[0].tags;
            let title = first.title.as_ref().map(|title| format!("Before {title}"));
            let tags = Tags { title, track: first.track.map(|number| number.saturating_sub(1)), ..first.clone() };
            parts.insert(0, Part { place: Some(0), span_s: lead_in.span_s, listed_start_s: 0.0, tags });
        }
    }
    parts
}

/// What comes before a file's first track.
enum LeadIn {
    Silent,
    /// Too little to be a track of its own.
    Brief,
    Music,
}

impl LeadIn {
    fn of(clip: &Clip) -> Self {
        if clip.duration_s() < LEAST_SOUND_S {
            let has_sound =
                clip.duration_s() > 0.0 && audio::read_mono(clip).is_ok_and(|samples| !analysis::is_silent(&samples));
            return if has_sound { Self::Brief } else { Self::Silent };
        }
        match Signal::excerpt(clip) {
            Err(Unsuitable::Silent) => Self::Silent,
            Err(Unsuitable::TooShort) => Self::Brief,
            // An error then becomes that track's problem.
            Ok(_) | Err(Unsuitable::Audio(_)) => Self::Music,
        }
    }
}
