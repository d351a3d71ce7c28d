//! What each edit makes of the stored work.

use rusqlite::Connection;
use std::collections::HashMap;
use std::collections::HashSet;
use std::path::PathBuf;

use super::edit::Swap;
use super::labelling::merged;
use super::piece::{self, Piece};
use super::{
    Answer, Corrections, Edit, Entry, Gift, Label, Outcome, Place, Playlist, PlaylistEdit, PlaylistId, QueueEdit, Step,
};
use crate::annotations::{self, Annotations, BeatEdit};
use crate::library::{Part, RecordingId, Store, StoreError, Track};
use crate::units::counted;

/// The pieces that an edit wants written.
struct Plan {
    name: String,
    place: Place,
    told: Option<String>,
    pieces: Vec<Piece>,
}

impl Store {
    /// In one transaction, against what is stored, which may be newer than what the caller has seen.
    pub fn apply(&self, edit: Edit) -> Result<Outcome, StoreError> {
        self.change(Part::Work, |transaction| {
            let is_reverting = matches!(edit, Edit::Revert(_));
            let Some(Plan { name, place, told, pieces }) = plan(transaction, edit)? else {
                return Ok(if is_reverting { Outcome::Refused } else { Outcome::Unchanged });
            };
            let mut swaps = Vec::new();
            for piece in pieces {
                let before = piece.as_stored(transaction)?;
                // Entries that read alike may still have come to mean another recording.
                if piece != before || (place == Place::LostWork && matches!(piece, Piece::Playlist(..))) {
                    piece.write(transaction)?;
                    swaps.push(Swap { after: before.as_stored(transaction)?, before });
                }
            }
            Ok(if swaps.is_empty() { Outcome::Unchanged } else { Outcome::Made(Step { name, place, told, swaps }) })
        })
    }
}

/// None if it applies to nothing that is there.
fn plan(connection: &Connection, edit: Edit) -> rusqlite::Result<Option<Plan>> {
    Ok(match edit {
        Edit::Correct(track, correction) => {
            let Some(recording) = track.recording_id() else { return Ok(None) };
            let pieces =
                vec![Piece::Corrections(recording, piece::corrections(connection, recording)?.with(correction))];
            Some(Plan { name: correction.name().into(), place: Place::Pulse(track.id), told: None, pieces })
        }
        Edit::Annotate(track, edits) => annotate(connection, &track, edits)?,
        Edit::Import(gifts) => bestow(connection, gifts, "importing annotations", "Imported")?,
        Edit::Carry(gifts) => bestow(connection, gifts, "carrying annotations over", "Carried over")?,
        Edit::Label(edit) => {
            let [name, told] = edit.in_words();
            Some(Plan { name, place: Place::Labels, told: Some(told), pieces: edit.pieces(connection)? })
        }
        Edit::NewPlaylist { name, search, entries } => {
            let (id, step_name) = (piece::unused_playlist_id(connection)?, format!("creating \"{name}\""));
            let pieces = vec![Piece::Playlist(id, Some(Playlist { id, name, search, entries: entries.into() }))];
            Some(Plan { name: step_name, place: Place::Playlist(id), told: None, pieces })
        }
        Edit::Playlist(id, edit) => piece::playlist(connection, id)?.map(|playlist| edit_playlist(playlist, edit)),
        Edit::Queue(edit, entries) => {
            let name = match edit {
                QueueEdit::Add => "adding to the queue",
                QueueEdit::Remove => "removing from the queue",
                QueueEdit::Move => "reordering the queue",
                QueueEdit::Replace => "replacing the queue",
                QueueEdit::Clear => "clearing the queue",
                QueueEdit::Advance => "playing",
            };
            let pieces = vec![Piece::Playlist(PlaylistId::QUEUE, Some(Playlist::queue(entries.into())))];
            Some(Plan { name: name.into(), place: Place::Queue(edit), told: None, pieces })
        }
        Edit::Give { lost, to } => give(connection, lost, &to)?,
        Edit::Discard(originals) => {
            let pieces = taken_from(connection, &originals, None)?;
            let told = Some(format!("Discarded your work on {}", counted(originals.len(), "track")));
            Some(Plan { name: "discarding work".into(), place: Place::LostWork, told, pieces })
        }
        Edit::Revert(Step { name, place, swaps, .. }) => {
            let reverted = |swap: Swap| Ok(reverted(swap.after.as_stored(connection)?, swap));
            let pieces = swaps.into_iter().rev().map(reverted).collect::<rusqlite::Result<Option<_>>>()?;
            pieces.map(|pieces| Plan { name, place, told: None, pieces })
        }
    })
}

fn place_of_change(track: &Track, before: &Annotations, after: &Annotations) -> Place {
    let (time_s, is_of_form) = (before.first_difference_s(after), before.differs_only_in_form(after));
    Place::Marks { track: track.id, time_s, is_of_form }
}

fn annotate(connection: &Connection, track: &Track, edits: Vec<annotations::Edit>) -> rusqlite::Result<Option<Plan>> {
    let Some(recording) = track.recording_id() else { return Ok(None) };
    let name = edits.last().map_or("", annotations::Edit::name).into();
    let forgets_beats = matches!(edits[..], [annotations::Edit::Beats(BeatEdit::Forget(_))]);
    let before = piece::annotations(connection, recording)?;
    let mut after = before.clone();
    edits.into_iter().for_each(|edit| after.edit(edit));
    let place = place_of_change(track, &before, &after);
    let told = forgets_beats.then(|| "The found beats are back".into());
    Ok(Some(Plan { name, place, told, pieces: vec![Piece::Annotations(recording, after)] }))
}

fn bestow(connection: &Connection, mut gifts: Vec<Gift>, name: &str, verb: &str) -> rusqlite::Result<Option<Plan>> {
    let mut originals = HashSet::new();
    gifts.retain(|gift| gift.track.original_id().is_some_and(|original| originals.insert(original)));
    let (mut first_place, mut own, mut pieces) = (None, Vec::new(), Vec::new());
    for Gift { track, import } in &gifts {
        let Some(recording) = track.recording_id() else { continue };
        let before = piece::annotations(connection, recording)?;
        let mut after = before.clone();
        after.edit(annotations::Edit::Replace(import.annotations.clone()));
        first_place.get_or_insert_with(|| place_of_change(track, &before, &after));
        own.push(before);
        pieces.push(Piece::Annotations(recording, after));
    }
    let told = Some(Gift::in_words(&gifts, &own, verb));
    Ok(first_place.map(|place| Plan { name: name.into(), place, told, pieces }))
}

fn edit_playlist(playlist: Playlist, edit: PlaylistEdit) -> Plan {
    let (id, list) = (playlist.id, format!("\"{}\"", playlist.name));
    let (name, told) = match &edit {
        PlaylistEdit::Rename(_) => (format!("renaming {list}"), None),
        PlaylistEdit::Insert { entries, .. } => {
            (format!("adding to {list}"), Some(format!("Added {} to {list}", counted(entries.len(), "track"))))
        }
        PlaylistEdit::Remove { places } => {
            (format!("removing from {list}"), Some(format!("Removed {} from {list}", counted(places.len(), "track"))))
        }
        PlaylistEdit::Move { places, .. } => (format!("moving {} in {list}", counted(places.len(), "track")), None),
        PlaylistEdit::Replace { .. } => (format!("finding a track of {list}"), None),
        PlaylistEdit::Reorder { .. } => (format!("ordering {list}"), Some(format!("Ordered {list} for flow"))),
        PlaylistEdit::Delete => (format!("deleting {list}"), Some(format!("Deleted {list}"))),
    };
    Plan { name, place: Place::Playlist(id), told, pieces: vec![Piece::Playlist(id, playlist.edited(edit))] }
}

/// The pieces with nothing left of these originals' work. `heir` takes their places in playlists.
fn taken_from(
    connection: &Connection,
    originals: &[RecordingId],
    heir: Option<&Entry>,
) -> rusqlite::Result<Vec<Piece>> {
    let (mut pieces, mut lists) = (Vec::new(), std::collections::BTreeSet::new());
    for &original in originals {
        pieces.push(Piece::Corrections(original, Corrections::default()));
        pieces.push(Piece::Annotations(original, Annotations::default()));
        pieces.push(Piece::Labels(original, Vec::new()));
        lists.extend(piece::playlists_with(connection, original)?);
    }
    let gone: HashSet<&RecordingId> = originals.iter().collect();
    for id in lists {
        let Some(playlist) = piece::playlist(connection, id)? else { continue };
        let kept = |entry: &Entry| match entry.original {
            Some(original) if gone.contains(&original) => heir.cloned(),
            Some(_) | None => Some(entry.clone()),
        };
        pieces.push(Piece::Playlist(
            id,
            Some(Playlist { entries: playlist.entries.iter().filter_map(kept).collect(), ..playlist }),
        ));
    }
    Ok(pieces)
}

fn give(connection: &Connection, lost: RecordingId, to: &Track) -> rusqlite::Result<Option<Plan>> {
    let Some(recording) = to.recording_id().filter(|_| to.original_id() != Some(lost)) else { return Ok(None) };
    let corrections = piece::corrections(connection, lost)?.or(piece::corrections(connection, recording)?);
    let (given, mut annotations) = (piece::annotations(connection, lost)?, piece::annotations(connection, recording)?);
    let replaced = annotations.replaced_by(&given).in_brief().map(|words| format!(", in place of its {words}"));
    annotations.edit(annotations::Edit::Replace(given));
    let mut pieces = taken_from(connection, &[lost], Some(&Entry::of(to)))?;
    pieces.extend([Piece::Corrections(recording, corrections), Piece::Annotations(recording, annotations)]);
    pieces.push(Piece::Labels(
        recording,
        merged(piece::answers(connection, lost)?, piece::answers(connection, recording)?),
    ));
    let told = Some(format!("Gave the work to \"{}\"{}", to.title(), replaced.unwrap_or_default()));
    Ok(Some(Plan { name: format!("giving work to \"{}\"", to.title()), place: Place::LostWork, told, pieces }))
}

/// `before` in place of `now`, unless the change has not left `now` as it is, or has not touched it.
fn restored<T: PartialEq>(now: T, before: T, after: T) -> Option<T> {
    if before == after { Some(now) } else { (now == after).then_some(before) }
}

/// The queue from before a change, without what has been played since.
fn queue_since(now: &[Entry], before: &[Entry], after: &[Entry]) -> Playlist {
    let mut played = HashMap::<PathBuf, usize>::new();
    after.iter().for_each(|entry| *played.entry(entry.address()).or_default() += 1);
    now.iter().for_each(|entry| _ = played.entry(entry.address()).and_modify(|count| *count = count.saturating_sub(1)));
    let is_unplayed = |entry: &&Entry| {
        let count = played.get_mut(&entry.address()).filter(|count| **count > 0);
        count.map(|count| *count -= 1).is_none()
    };
    Playlist::queue(before.iter().filter(is_unplayed).cloned().collect())
}

/// None if that would overwrite another's change.
fn reverted(now: Piece, Swap { before, after }: Swap) -> Option<Piece> {
    match (now, before, after) {
        (Piece::Annotations(recording, now), Piece::Annotations(_, before), Piece::Annotations(_, after)) => {
            let annotations = Annotations {
                sections: restored(now.sections, before.sections, after.sections)?,
                subsections: restored(now.subsections, before.subsections, after.subsections)?,
                beats: restored(now.beats, before.beats, after.beats)?,
                beatless_s: restored(now.beatless_s, before.beatless_s, after.beatless_s)?,
                notes: restored(now.notes, before.notes, after.notes)?,
            };
            Some(Piece::Annotations(recording, annotations))
        }
        (
            Piece::Playlist(PlaylistId::QUEUE, Some(now)),
            Piece::Playlist(_, Some(before)),
            Piece::Playlist(_, Some(after)),
        ) => Some(Piece::Playlist(PlaylistId::QUEUE, Some(queue_since(&now.entries, &before.entries, &after.entries)))),
        (Piece::Labels(recording, now), Piece::Labels(_, before), Piece::Labels(_, after)) => {
            let of = |all: &[Answer], label: &Label| all.iter().find(|answer| answer.label == *label).cloned();
            let each = |Answer { label, .. }: &Answer| restored(of(&now, label), of(&before, label), of(&after, label));
            let answers: Vec<Option<Answer>> =
                now.iter().chain(&before).chain(&after).map(each).collect::<Option<_>>()?;
            Some(Piece::Labels(recording, merged(answers.into_iter().flatten().collect(), Vec::new())))
        }
        (now, before, after) => (now == after).then_some(before),
    }
}
