//! Changes to the sections, or to the subsections.

use std::ops::Range;

use super::{Annotations, Marked, Tier};
use crate::span;

const SHORTEST_SECTION_S: f64 = 0.05;
/// Two sections that are this near share their boundary.
const TOUCHING_S: f64 = 0.002;

#[derive(Clone, Debug)]
pub enum SectionEdit {
    /// In place of all that there are.
    Start(Vec<Marked>),
    /// Only if there are none.
    Adopt(Vec<Marked>),
    /// It takes its span from any that it overlaps.
    Add(Marked),
    /// Where there is none yet, what is free around that time becomes one first, as far as its section or the track
    /// goes.
    Split {
        time_s: f64,
        duration_s: f64,
    },
    /// With the next, under its own name.
    Merge {
        place: usize,
    },
    /// A section's takes along that of a subsection in the same place.
    MoveBoundary {
        from_s: f64,
        to_s: f64,
    },
    Name {
        place: usize,
        text: String,
    },
    Remove {
        place: usize,
    },
}

impl SectionEdit {
    pub(super) fn name(&self) -> &'static str {
        match self {
            Self::Start(_) => "starting the sections again",
            Self::Adopt(_) => "keeping the guessed sections",
            Self::Add(_) => "adding a section",
            Self::Split { .. } => "splitting a section",
            Self::Merge { .. } => "merging two sections",
            Self::MoveBoundary { .. } => "moving a boundary",
            Self::Name { .. } => "naming a section",
            Self::Remove { .. } => "removing a section",
        }
    }
}

impl Tier {
    /// The first letter that none of these is called: a capital for a section.
    pub fn unused_name(self, sections: &[Marked]) -> String {
        let letters = if self == Self::Section { 'A'..='Z' } else { 'a'..='z' };
        letters.map(String::from).find(|name| sections.iter().all(|section| section.text != *name)).unwrap_or_default()
    }
}

impl Annotations {
    pub(super) fn edit_sections(&mut self, tier: Tier, edit: SectionEdit) {
        let Self { sections, subsections, .. } = self;
        let (own, other) = if tier == Tier::Section { (sections, subsections) } else { (subsections, sections) };
        match edit {
            SectionEdit::Start(new) => *own = new,
            SectionEdit::Adopt(new) if own.is_empty() => *own = new,
            SectionEdit::Add(new) => add(own, new),
            SectionEdit::Split { time_s, duration_s } => {
                let above = other.iter().find(|section| tier == Tier::Subsection && section.span_s.contains(&time_s));
                split(own, tier, time_s, above.map_or(0.0..duration_s, |section| section.span_s.clone()));
            }
            SectionEdit::Merge { place } if place + 1 < own.len() => {
                own[place].span_s.end = own.remove(place + 1).span_s.end;
            }
            SectionEdit::MoveBoundary { from_s, to_s } => {
                let to_s = move_boundary(own, from_s, to_s);
                if tier == Tier::Section {
                    move_boundary(other, from_s, to_s);
                }
            }
            SectionEdit::Name { place, text } if let Some(section) = own.get_mut(place) => section.reword(&text),
            SectionEdit::Remove { place } if place < own.len() => _ = own.remove(place),
            SectionEdit::Adopt(_)
            | SectionEdit::Merge { .. }
            | SectionEdit::Name { .. }
            | SectionEdit::Remove { .. } => {}
        }
    }
}

fn add(sections: &mut Vec<Marked>, new: Marked) {
    let is_long_enough = |section: &Marked| span::length(&section.span_s) >= SHORTEST_SECTION_S;
    if is_long_enough(&new) {
        let remains = |Marked { span_s, text }: &Marked| {
            span::around(span_s, &new.span_s).map(|span_s| Marked::new(span_s, text))
        };
        let is_left = |whole: &Marked, part: &Marked| is_long_enough(part) || part == whole;
        *sections = sections
            .iter()
            .flat_map(|whole| remains(whole).into_iter().filter(move |part| is_left(whole, part)))
            .collect();
        sections.push(new);
    }
}

fn split(sections: &mut Vec<Marked>, tier: Tier, time_s: f64, room_s: Range<f64>) {
    let free = || {
        let spans = || sections.iter().map(|section| &section.span_s);
        let start_s = spans().map(|span_s| span_s.end).filter(|&end_s| end_s <= time_s).fold(room_s.start, f64::max);
        let end_s = spans().map(|span_s| span_s.start).filter(|&start_s| start_s > time_s).fold(room_s.end, f64::min);
        Marked::new(start_s..end_s, &tier.unused_name(sections))
    };
    let whole = sections.iter().find(|section| section.span_s.contains(&time_s)).cloned().unwrap_or_else(free);
    let later = Marked::new(time_s..whole.span_s.end, &whole.text);
    let has_earlier = time_s >= whole.span_s.start + SHORTEST_SECTION_S;
    add(sections, whole);
    if has_earlier {
        add(sections, later);
    }
}

/// As far as it can go without passing another. Returns where that is.
fn move_boundary(sections: &mut [Marked], from_s: f64, to_s: f64) -> f64 {
    let is_it = |time_s: f64| (time_s - from_s).abs() < TOUCHING_S;
    let others_s =
        sections.iter().flat_map(|section| [section.span_s.start, section.span_s.end]).filter(|&time_s| !is_it(time_s));
    let earliest_s =
        others_s.clone().filter(|&time_s| time_s < from_s).fold(-SHORTEST_SECTION_S, f64::max) + SHORTEST_SECTION_S;
    let latest_s = others_s.filter(|&time_s| time_s > from_s).fold(f64::MAX, f64::min) - SHORTEST_SECTION_S;
    let to_s = to_s.clamp(earliest_s.min(from_s), latest_s.max(from_s));
    let ends_s = sections.iter_mut().flat_map(|Marked { span_s, .. }| [&mut span_s.start, &mut span_s.end]);
    ends_s.filter(|time_s| is_it(**time_s)).for_each(|time_s| *time_s = to_s);
    to_s
}
