//! The changes that the user can make.

use super::{Annotations, BeatEdit, Marked, SectionEdit, Tier};

/// Sections and notes are named by their places in their lists. A place that is not there changes nothing.
#[derive(Clone, Debug)]
pub enum Edit {
    /// Of each kind that these have.
    Replace(Annotations),
    Sections(Tier, SectionEdit),
    Beats(BeatEdit),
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
            Self::Sections(_, edit) => edit.name(),
            Self::Beats(edit) => edit.name(),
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

impl Annotations {
    pub fn edit(&mut self, edit: Edit) {
        match edit {
            Edit::Replace(new) => {
                if new.has_beats() {
                    (self.beats, self.beatless_s) = (new.beats, new.beatless_s);
                }
                replace_by_any(&mut self.sections, new.sections);
                replace_by_any(&mut self.subsections, new.subsections);
                replace_by_any(&mut self.notes, new.notes);
            }
            Edit::Sections(tier, edit) => self.edit_sections(tier, edit),
            Edit::Beats(edit) => self.edit_beats(edit),
            Edit::AddNote(note) => self.notes.push(note),
            Edit::MoveNote { place, to_s } if let Some(Marked { span_s, .. }) = self.notes.get_mut(place) => {
                *span_s = to_s..to_s + (span_s.end - span_s.start);
            }
            Edit::WordNote { place, text } if let Some(note) = self.notes.get_mut(place) => note.reword(&text),
            Edit::RemoveNote { place } if place < self.notes.len() => _ = self.notes.remove(place),
            Edit::MoveNote { .. } | Edit::WordNote { .. } | Edit::RemoveNote { .. } => {}
        }
        self.sort();
    }
}
