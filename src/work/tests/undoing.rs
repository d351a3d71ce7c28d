use super::*;
use crate::analysis::Metre;

const TITLES: [&str; 3] = ["a", "b", "c"];
const KINDS: usize = 10;

fn library() -> Library {
    let library = Library::of(
        &["a", "b", "c", "gone", "lost"]
            .map(|title| (title, song(title.len() as u64 + u64::from(title.as_bytes()[0]), "k.s.", 120.0, 6.0))),
    );
    for title in ["gone", "lost"] {
        library.apply(library.marking(title, section(1.0, 2.0)));
        library.apply(library.correcting(title, Correction::Tempo(Some(61.0))));
        library.apply(library.listing(title, &["a", title]));
        library.apply(library.labelling("x", Verdict::Give, &[title]));
        library.remove(title);
    }
    index(&library.store);
    library
}

/// Every row of the user's work.
fn stored(store: &Store) -> Vec<String> {
    let rows = |table: &str| {
        let whole = |row: &rusqlite::Row| Ok(format!("{table} {row:?}"));
        store.query(&format!("SELECT * FROM {table} ORDER BY 1, 2"), [], whole).unwrap()
    };
    ["corrections", "annotations", "labels", "playlists", "playlist_entries"].map(rows).concat()
}

fn any_mark(random: &mut fastrand::Rng) -> annotations::Edit {
    use annotations::Edit::*;
    let ([time_s, later_s], place) =
        ([0, 12].map(|least| f64::from(random.u8(least..least + 12)) / 4.0), random.usize(..2));
    let tier = if random.bool() { Tier::Section } else { Tier::Subsection };
    match random.u8(..15) {
        0 => Sections(tier, SectionEdit::Add(Marked::new(time_s..later_s, "A"))),
        1 => Sections(tier, SectionEdit::Split { time_s, duration_s: 6.0 }),
        2 => Sections(tier, SectionEdit::Merge { place }),
        3 => Sections(tier, SectionEdit::MoveBoundary { from_s: time_s, to_s: later_s }),
        4 => Sections(tier, SectionEdit::Name { place, text: format!("{time_s}") }),
        5 => Sections(tier, SectionEdit::Remove { place }),
        6 => Beats(BeatEdit::Move { from_s: time_s, to_s: time_s + 0.1, room_s: 0.0..6.0 }),
        7 => Beats(BeatEdit::Tap { time_s, last_tap_s: None }),
        8 => Beats(BeatEdit::Forget(time_s..later_s)),
        12 => Beats(BeatEdit::Remove(time_s..later_s)),
        13 => Beats(BeatEdit::downbeat(&Default::default(), time_s, random.choice(Metre::MEASURED))),
        9 => AddNote(Marked::new(time_s..time_s, "'; --")),
        10 => MoveNote { place, to_s: time_s },
        11 => WordNote { place, text: format!("{time_s}") },
        _ => RemoveNote { place },
    }
}

fn any_edit(library: &Library, kind: usize, random: &mut fastrand::Rng) -> Option<Edit> {
    let track = Box::new(library.track(TITLES[random.usize(..TITLES.len())]));
    let entries: Vec<Entry> =
        TITLES.iter().filter(|_| random.bool()).map(|title| Entry::of(&library.track(title))).collect();
    let (work, bpm, time_s) = (library.work(), Some(f32::from(random.u8(40..))), f64::from(random.u8(..6)));
    let lost = random.choice(library.lost()).map(|lost| lost.original);
    Some(match kind {
        0 => {
            let corrections = [
                Correction::Tempo(bpm),
                Correction::Tempo(None),
                Correction::Level { bpm, downbeat_s: Some(time_s) },
                Correction::Metre(random.choice(Metre::MEASURED)),
                Correction::Swing(Some(1.5)),
                Correction::Downbeat { time_s },
                Correction::ClearBars,
            ];
            Edit::Correct(track, random.choice(corrections)?)
        }
        1 | 2 => Edit::Annotate(track, vec![any_mark(random), any_mark(random)]),
        3 => {
            let annotations = Annotations { beats: vec![OwnBeat::new(time_s, Some(1))], ..Annotations::default() };
            Edit::Import(vec![Gift::of(&track, annotations.clone()), Gift::of(&library.track("a"), annotations)])
        }
        4 => Edit::NewPlaylist { name: format!("{bpm:?}"), search: None, entries },
        5 => {
            let playlist = random.choice(work.playlists())?;
            let edits = [
                PlaylistEdit::Rename(format!("{bpm:?}")),
                PlaylistEdit::Insert { entries, before: 1 },
                PlaylistEdit::Remove { places: [0, 2].into() },
                PlaylistEdit::Move { places: [1].into(), before: 0 },
                PlaylistEdit::Replace { place: 0, entry: Entry::of(&track) },
                PlaylistEdit::Reorder { places: (0..playlist.entries.len()).rev().collect() },
                PlaylistEdit::Delete,
            ];
            Edit::Playlist(playlist.id, random.choice(edits)?)
        }
        6 => Edit::Queue(if entries.is_empty() { QueueEdit::Clear } else { QueueEdit::Replace }, entries),
        7 => Edit::Give { lost: lost?, to: track },
        8 => {
            let [from, to] = [(); 2].map(|()| Label::typed(["x", "y", "music"][random.usize(..3)]).unwrap());
            let verdict = random.choice([Verdict::Give, Verdict::Take, Verdict::Refuse])?;
            let edits = [
                LabelEdit::set(from.clone(), verdict, [&*track, &library.track("a")]),
                LabelEdit::start(LabelSource::Folders, [&*track], &work.labels)?,
                LabelEdit::Rename { from: from.clone(), to },
                LabelEdit::Delete(from),
            ];
            Edit::Label(random.choice(edits)?)
        }
        _ => Edit::Discard(vec![lost?]),
    })
}

#[test]
fn random_edits_of_every_kind_are_undone_and_redone_through_every_state_that_they_made() {
    let (library, mut made) = (library(), [0; KINDS]);
    let store = &library.store;
    for seed in 0..25 {
        let (mut random, mut history, mut model) = (fastrand::Rng::with_seed(seed), History::default(), library.work());
        let mut states = vec![stored(store)];
        for _ in 0..30 {
            let kind = random.usize(..KINDS);
            let Some(edit) = any_edit(&library, kind, &mut random) else { continue };
            if history.apply(store, edit).unwrap().is_some() {
                made[kind] += 1;
                states.push(stored(store));
            }
            assert_eq!(Some(&stored(store)), states.last(), "an edit that is not in the history changed something");
            model = model.caught_up(store).unwrap();
        }
        let fresh = library.work();
        assert_eq!((model.playlists(), model.queue()), (fresh.playlists(), fresh.queue()));
        assert!(model.all_own().eq(fresh.all_own()) && model.labels.all_answers().eq(fresh.labels.all_answers()));
        assert_eq!(model.labels.all(), fresh.labels.all());

        for direction in [Direction::Undo, Direction::Redo, Direction::Undo] {
            states.reverse();
            for state in &states[1..] {
                let reversal = history.go(store, direction).unwrap().unwrap();
                assert!(reversal.is_done, "seed {seed}: {}", reversal.name);
                assert_eq!(&stored(store), state, "seed {seed}: {direction:?} {}", reversal.name);
            }
            assert!(history.go(store, direction).unwrap().is_none());
        }
    }
    assert!(made.iter().all(|&count| count >= 10), "{made:?}");
}

#[test]
fn an_undo_passes_over_what_a_command_has_changed_and_keeps_its_other_marks() {
    let (library, mut history) = (library(), History::default());
    let undone = |history: &mut History| {
        history.go(&library.store, Direction::Undo).unwrap().map(|step| (step.name, step.is_done))
    };
    for edit in [library.marking("a", section(0.0, 2.0)), library.marking("b", section(0.0, 2.0))] {
        history.apply(&library.store, edit).unwrap();
    }
    library.apply(library.marking("b", section(3.0, 4.0)));
    library.apply(library.marking("a", annotations::Edit::Beats(BeatEdit::Tap { time_s: 1.0, last_tap_s: None })));
    assert_eq!(undone(&mut history), Some(("adding a section".into(), false)));
    assert_eq!(undone(&mut history), Some(("adding a section".into(), true)));
    let left = ["a", "b"].map(|title| library.own(title).annotations.in_brief().unwrap());
    assert_eq!(left, ["1 beat", "2 sections"]);
}

#[test]
fn undoing_a_change_to_the_queue_brings_back_nothing_that_has_been_played_since() {
    let (library, mut history) = (library(), History::default());
    let entries = |titles: &[&str]| titles.iter().map(|title| Entry::of(&library.track(title))).collect::<Vec<_>>();
    for (edit, titles) in
        [(QueueEdit::Replace, &TITLES[..]), (QueueEdit::Remove, &["a", "b"]), (QueueEdit::Advance, &["b"])]
    {
        history.apply(&library.store, Edit::Queue(edit, entries(titles))).unwrap();
    }
    assert_eq!(history.name(Direction::Undo).unwrap(), "removing from the queue");
    history.go(&library.store, Direction::Undo).unwrap();
    assert_eq!(library.work().queue(), entries(&["b", "c"]));
}

#[test]
fn a_writer_that_ends_has_written_every_edit_and_a_dated_copy() {
    let library = library();
    let writer = Writer::start(&library.store, library.work(), |_| ()).unwrap();
    let note = |count| annotations::Edit::AddNote(Marked::new(1.0..1.0, &format!("{count}")));
    let edits: Vec<Edit> = (0..200).map(|count| library.marking("a", note(count))).collect();
    edits.into_iter().for_each(|edit| writer.apply(edit));
    drop(writer);
    assert_eq!(library.own("a").annotations.notes.len(), 200);
    assert!(!crate::library::dated_copies(&library.scratch.path("library.db")).is_empty());
}
