//! The edits of labels.

use std::collections::{BTreeMap, HashMap};

use rusqlite::Connection;

use super::piece::{self, Piece};
use super::{Answer, Label, Labels};
use crate::library::{RecordingId, Track};
use crate::units::counted;

/// What labels can be started from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LabelSource {
    Genres,
    Folders,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Give,
    /// Also withdraws a refusal.
    Take,
    Refuse,
}

#[derive(Clone, Debug)]
pub enum LabelEdit {
    Set {
        label: Label,
        verdict: Verdict,
        originals: Vec<RecordingId>,
        /// The tracks in words.
        subject: String,
    },
    /// Whatever has been refused stays so.
    Start(BTreeMap<RecordingId, Vec<Label>>),
    /// Into one that exists, it merges them.
    Rename {
        from: Label,
        to: Label,
    },
    Delete(Label),
}

impl LabelEdit {
    /// Passes over tracks that have not been analysed, since nothing knows their sound yet.
    pub fn set<'a>(label: Label, verdict: Verdict, tracks: impl IntoIterator<Item = &'a Track>) -> Self {
        let tracks: Vec<&Track> = tracks.into_iter().filter(|track| track.recording.is_some()).collect();
        let subject = match tracks[..] {
            [only] => format!("\"{}\"", only.title()),
            _ => counted(tracks.len(), "track"),
        };
        let mut originals: Vec<RecordingId> = tracks.into_iter().filter_map(Track::original_id).collect();
        originals.sort_unstable();
        originals.dedup();
        Self::Set { label, verdict, originals, subject }
    }

    /// None if no track has anything to start from.
    pub fn start<'a>(source: LabelSource, tracks: impl IntoIterator<Item = &'a Track>, known: &Labels) -> Option<Self> {
        let mut spellings: HashMap<String, Label> =
            known.all().into_iter().map(|label| (label.key(), label.clone())).collect();
        let mut all = BTreeMap::<RecordingId, Vec<Label>>::new();
        for (original, track) in tracks.into_iter().filter_map(|track| Some((track.original_id()?, track))) {
            let folder = track.album_folder().file_name().unwrap_or_default().to_string_lossy();
            let names = if source == LabelSource::Genres { track.tags.genres().collect() } else { vec![&*folder] };
            for label in names.into_iter().filter_map(Label::typed) {
                all.entry(original).or_default().push(spellings.entry(label.key()).or_insert(label).clone());
            }
        }
        (!all.is_empty()).then_some(Self::Start(all))
    }

    /// The step's name, and the sentence that tells of it.
    pub(super) fn in_words(&self) -> [String; 2] {
        match self {
            Self::Set { label, verdict: Verdict::Give, subject, .. } => {
                ["labelling", "Labelled"].map(|verb| format!("{verb} {subject} as {label}"))
            }
            Self::Set { label, verdict: Verdict::Take, subject, .. } => {
                ["taking", "Took"].map(|verb| format!("{verb} the label {label} from {subject}"))
            }
            Self::Set { label, verdict: Verdict::Refuse, subject, .. } => {
                ["refusing", "Refused"].map(|verb| format!("{verb} {subject} as {label}"))
            }
            Self::Start(all) => ["labelling", "Labelled"].map(|verb| format!("{verb} {}", counted(all.len(), "track"))),
            Self::Rename { from, to } => ["renaming", "Renamed"].map(|verb| format!("{verb} the label {from} to {to}")),
            Self::Delete(label) => ["deleting", "Deleted"].map(|verb| format!("{verb} the label {label}")),
        }
    }

    fn change(&self, original: RecordingId, answers: &mut Vec<Answer>) {
        let mut take = |label: &Label| answers.extract_if(.., |answer| answer.label == *label).next();
        let answer = |label: &Label, is_given| Answer { label: label.clone(), is_given };
        let added: Vec<Answer> = match self {
            Self::Set { label, verdict, .. } => {
                take(label);
                (*verdict != Verdict::Take).then(|| answer(label, *verdict == Verdict::Give)).into_iter().collect()
            }
            Self::Start(all) => all[&original].iter().map(|label| take(label).unwrap_or(answer(label, true))).collect(),
            Self::Rename { from, to } => {
                vec![answer(to, [take(from), take(to)].iter().flatten().any(|old| old.is_given))]
            }
            Self::Delete(label) => {
                take(label);
                Vec::new()
            }
        };
        *answers = merged(std::mem::take(answers), added);
    }

    pub(super) fn pieces(&self, connection: &Connection) -> rusqlite::Result<Vec<Piece>> {
        let originals = match self {
            Self::Set { originals, .. } => originals.clone(),
            Self::Start(all) => all.keys().copied().collect(),
            Self::Rename { from: label, .. } | Self::Delete(label) => piece::answered_for(connection, label)?,
        };
        let changed = |original| {
            let mut answers = piece::answers(connection, original)?;
            self.change(original, &mut answers);
            Ok(Piece::Labels(original, answers))
        };
        originals.into_iter().map(changed).collect()
    }
}

/// In the order in which they are stored. Where both answer for a label, the first holds.
pub(super) fn merged(mut first: Vec<Answer>, second: Vec<Answer>) -> Vec<Answer> {
    first.extend(second);
    first.sort_by(|a, b| a.label.cmp(&b.label));
    first.dedup_by(|a, b| a.label == b.label);
    first
}
