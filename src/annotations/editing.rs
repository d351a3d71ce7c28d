//! The changes that the user can make.

use std::ops::Range;

use super::{Annotations, Marked, OwnBeat};

const SHORTEST_SECTION_S: f64 = 0.05;
/// Two sections that are this near share their boundary.
const TOUCHING_S: f64 = 0.002;
const SHORTEST_BEAT_S: f64 = 0.02;

/// Sections and notes are named by their places in their lists. A place that is not there changes nothing.
#[derive(Clone, Debug)]
pub enum Edit {
    /// Of each kind that these have.
    Replace(Annotations),
    /// It takes its span from any that it overlaps.
    AddSection(Marked),
    SplitSection {
        time_s: f64,
    },
    /// With the next, under its own name.
    MergeSection {
        place: usize,
    },
    MoveBoundary {
        from_s: f64,
        to_s: f64,
    },
    NameSection {
        place: usize,
        text: String,
    },
    RemoveSection {
        place: usize,
    },
    /// As far as it can go between its neighbours, which are at the ends of `room_s`.
    MoveBeat {
        from_s: f64,
        to_s: f64,
        room_s: Range<f64>,
    },
    /// It replaces any own beats since the tap before it.
    TapBeat {
        time_s: f64,
        last_tap_s: Option<f64>,
    },
    /// The found ones return there.
    RemoveBeats(Range<f64>),
    AddNote(Marked),
    MoveNote {
        place: usize,
        to_s: f64,
    },
    WordNote {
        place: usize,
        text: String,
    },
    RemoveNote {
        place: usize,
    },
}

impl Edit {
    /// To follow "Undo".
    pub fn name(&self) -> &'static str {
        match self {
            Self::Replace(_) => "replacing the annotations",
            Self::AddSection(_) => "adding a section",
            Self::SplitSection { .. } => "splitting a section",
            Self::MergeSection { .. } => "merging two sections",
            Self::MoveBoundary { .. } => "moving a boundary",
            Self::NameSection { .. } => "naming a section",
            Self::RemoveSection { .. } => "removing a section",
            Self::MoveBeat { .. } => "moving a beat",
            Self::TapBeat { .. } => "tapping a beat",
            Self::RemoveBeats(_) => "removing your beats",
            Self::AddNote(_) => "adding a note",
            Self::MoveNote { .. } => "moving a note",
            Self::WordNote { .. } => "changing a note",
            Self::RemoveNote { .. } => "removing a note",
        }
    }
}

fn replace_by_any<T>(own: &mut Vec<T>, new: Vec<T>) {
    if !new.is_empty() {
        *own = new;
    }
}

fn reword(marked: Option<&mut Marked>, text: &str) {
    marked.into_iter().for_each(|marked| *marked = Marked::new(marked.span_s.clone(), text));
}

impl Annotations {
    pub fn edit(&mut self, edit: Edit) {
        let Self { sections, beats, notes } = self;
        match edit {
            Edit::Replace(new) => {
                replace_by_any(sections, new.sections);
                replace_by_any(beats, new.beats);
                replace_by_any(notes, new.notes);
            }
            Edit::AddSection(new) => add_section(sections, new),
            Edit::SplitSection { time_s } => {
                let is_within = |section: &&Marked| {
                    (section.span_s.start + SHORTEST_SECTION_S..section.span_s.end).contains(&time_s)
                };
                let later =
                    sections.iter().find(is_within).map(|whole| Marked::new(time_s..whole.span_s.end, &whole.text));
                later.into_iter().for_each(|later| add_section(sections, later));
            }
            Edit::MergeSection { place } if place + 1 < sections.len() => {
                sections[place].span_s.end = sections.remove(place + 1).span_s.end
            }
            Edit::MoveBoundary { from_s, to_s } => move_boundary(sections, from_s, to_s),
            Edit::NameSection { place, text } => reword(sections.get_mut(place), &text),
            Edit::RemoveSection { place } if place < sections.len() => _ = sections.remove(place),
            Edit::MoveBeat { from_s, to_s, room_s } => {
                let to_s = to_s
                    .clamp((room_s.start + SHORTEST_BEAT_S).min(from_s), (room_s.end - SHORTEST_BEAT_S).max(from_s));
                match beats.iter_mut().find(|beat| (beat.time_s - from_s).abs() < 1e-5) {
                    Some(own) => {
                        own.moved_from_s = own.moved_from_s.or(own.is_moved.then_some(from_s));
                        own.time_s = to_s;
                    }
                    None => {
                        beats.push(OwnBeat { time_s: to_s, position: None, is_moved: true, moved_from_s: Some(from_s) })
                    }
                }
            }
            Edit::TapBeat { time_s, last_tap_s } => {
                // Half a beat either way, less the tap before.
                let reach_s = last_tap_s.map_or(0.15, |last_s| (time_s - last_s) / 2.0);
                let from_s = last_tap_s.unwrap_or(time_s - reach_s);
                beats.retain(|beat| beat.time_s <= from_s || beat.time_s > time_s + reach_s);
                beats.push(OwnBeat::new(time_s, None));
            }
            Edit::RemoveBeats(span_s) => beats.retain(|beat| !span_s.contains(&beat.time_s)),
            Edit::AddNote(note) => notes.push(note),
            Edit::MoveNote { place, to_s } => {
                notes
                    .get_mut(place)
                    .into_iter()
                    .for_each(|note| note.span_s = to_s..to_s + (note.span_s.end - note.span_s.start));
            }
            Edit::WordNote { place, text } => reword(notes.get_mut(place), &text),
            Edit::RemoveNote { place } if place < notes.len() => _ = notes.remove(place),
            Edit::MergeSection { .. } | Edit::RemoveSection { .. } | Edit::RemoveNote { .. } => {}
        }
        self.sort();
    }
}

fn add_section(sections: &mut Vec<Marked>, new: Marked) {
    let is_long_enough = |section: &Marked| section.span_s.end - section.span_s.start >= SHORTEST_SECTION_S;
    if is_long_enough(&new) {
        let remains = |Marked { span_s, text }: &Marked| {
            [span_s.start..span_s.end.min(new.span_s.start), span_s.start.max(new.span_s.end)..span_s.end]
                .map(|span_s| Marked::new(span_s, text))
        };
        let is_left = |whole: &Marked, part: &Marked| is_long_enough(part) || part == whole;
        *sections = sections
            .iter()
            .flat_map(|whole| remains(whole).into_iter().filter(move |part| is_left(whole, part)))
            .collect();
        sections.push(new);
    }
}

/// As far as it can go without passing another.
fn move_boundary(sections: &mut [Marked], from_s: f64, to_s: f64) {
    let is_it = |time_s: f64| (time_s - from_s).abs() < TOUCHING_S;
    let others_s =
        sections.iter().flat_map(|section| [section.span_s.start, section.span_s.end]).filter(|&time_s| !is_it(time_s));
    let earliest_s =
        others_s.clone().filter(|&time_s| time_s < from_s).fold(-SHORTEST_SECTION_S, f64::max) + SHORTEST_SECTION_S;
    let latest_s = others_s.filter(|&time_s| time_s > from_s).fold(f64::MAX, f64::min) - SHORTEST_SECTION_S;
    let to_s = to_s.clamp(earliest_s.min(from_s), latest_s.max(from_s));
    for Marked { span_s, .. } in sections {
        [&mut span_s.start, &mut span_s.end]
            .into_iter()
            .filter(|time_s| is_it(**time_s))
            .for_each(|time_s| *time_s = to_s);
    }
}
