use super::*;
use crate::analysis::{Beat, Grid, Metre, Pulse};
use crate::dsp::Warp;

/// Twelve seconds of four beats to the bar, one a second.
fn found() -> Grid {
    let beats = (0..12u8).map(|beat| Beat::certain(beat.into(), beat % 4 + 1)).collect();
    Grid { pulse: Pulse::certain(Some(60.0), Some(Metre::FOUR_FOUR), None), beats, ..Grid::default() }
}

/// As times with their places in the bar.
fn grid_after(edits: impl IntoIterator<Item = BeatEdit>) -> String {
    let mut annotations = Annotations::default();
    edits.into_iter().for_each(|edit| annotations.edit(Edit::Beats(edit)));
    let mut grid = annotations.applied_to(found(), 12.0, None);
    annotations.count_on(&mut grid, &[]);
    grid.beats.iter().map(|beat| format!("{}:{}", beat.time_s, beat.position)).collect::<Vec<_>>().join(" ")
}

#[test]
fn sections_are_split_merged_moved_and_carved() {
    let mut annotations = Annotations::default();
    for edit in [
        SectionEdit::Adopt(sections(&[(0.0, 4.0, "A"), (4.0, 10.0, "B")])),
        SectionEdit::Split { time_s: 7.0, duration_s: 10.0 },
        SectionEdit::Adopt(sections(&[(0.0, 10.0, "too late")])),
        SectionEdit::Name { place: 2, text: "C\n".into() },
        SectionEdit::Merge { place: 0 },
        SectionEdit::MoveBoundary { from_s: 7.0, to_s: 6.0 },
        SectionEdit::Add(Marked::new(2.0..3.0, "D")),
    ] {
        annotations.edit(Edit::Sections(Tier::Section, edit));
    }
    assert_eq!(annotations.sections, sections(&[(0.0, 2.0, "A"), (2.0, 3.0, "D"), (3.0, 6.0, "A"), (6.0, 10.0, "C")]));
}

#[test]
fn parts_start_within_their_section_and_follow_its_boundary() {
    let mut annotations =
        Annotations { sections: sections(&[(0.0, 4.0, "A"), (4.0, 10.0, "B")]), ..Annotations::default() };
    annotations.edit(Edit::Sections(Tier::Subsection, SectionEdit::Split { time_s: 7.0, duration_s: 10.0 }));
    annotations.edit(Edit::Sections(Tier::Section, SectionEdit::MoveBoundary { from_s: 4.0, to_s: 5.0 }));
    assert_eq!(annotations.subsections, sections(&[(5.0, 7.0, "a"), (7.0, 10.0, "a")]));
}

#[test]
fn a_moved_beat_replaces_one_and_a_run_of_taps_all_under_it() {
    let taps = [(4.1, None), (6.1, Some(4.1)), (8.1, Some(6.1))];
    let taps = taps.map(|(time_s, last_tap_s)| BeatEdit::Tap { time_s, last_tap_s });
    let edits = [BeatEdit::Move { from_s: 1.0, to_s: 1.3, room_s: 0.0..2.0 }].into_iter().chain(taps);
    assert_eq!(grid_after(edits), "0:1 1.3:2 2:3 3:4 4.1:1 6.1:2 8.1:3 9:2 10:3 11:4");
}

#[test]
fn a_downbeat_or_a_metre_counts_on_and_leaves_the_bars_before_it() {
    let downbeat = |time_s, metre| grid_after([BeatEdit::downbeat(&found(), time_s, metre)]);
    assert_eq!(downbeat(6.0, None), "0:1 1:2 2:3 3:4 4:1 5:2 6:1 7:2 8:3 9:4 10:1 11:2");
    assert_eq!(downbeat(4.0, Some(Metre::THREE_FOUR)), "0:1 1:2 2:3 3:4 4:1 5:2 6:3 7:1 8:2 9:3 10:1 11:2");
}

#[test]
fn the_beats_of_a_passage_are_halved_doubled_removed_and_brought_back() {
    let (halved, all) = (BeatEdit::halve(&found(), &(3.5..8.5)), grid_after([]));
    assert_eq!(grid_after([halved.clone()]), "0:1 1:2 2:3 3:4 4:1 6:2 8:3 9:2 10:3 11:4");
    assert!(grid_after([BeatEdit::double(&found(), &(3.5..6.5))]).contains("3:4 4:1 4.5:2 5:3 5.5:4 6:1 7:"));
    assert_eq!(grid_after([BeatEdit::Remove(1.5..7.5)]), "0:1 1:2 8:1 9:2 10:3 11:4");
    assert_eq!(grid_after([halved, BeatEdit::Remove(0.5..2.5), BeatEdit::Forget(0.0..9.0)]), all);
}

#[test]
fn a_repeat_that_only_the_other_plays_gets_the_marks_twice_and_one_that_it_skips_none() {
    let mut own = Annotations {
        sections: sections(&[(0.0, 4.0, "A"), (4.0, 8.0, "B"), (8.0, 12.0, "C")]),
        notes: sections(&[(1.0, 1.0, "soft"), (6.0, 6.0, "skipped")]),
        ..Annotations::default()
    };
    own.edit(Edit::Beats(BeatEdit::accept(&found(), &(0.0..12.0))));
    let warps = [[[0.0, 0.0], [4.0, 8.0]], [[0.0, 8.0], [4.0, 12.0]], [[8.0, 12.0], [12.0, 16.0]]];
    let carried = own.carried(&warps.map(|ends| Warp(ends.into())), &found(), [12.0, 16.0]);
    assert_eq!(carried.sections, sections(&[(0.0, 8.0, "A"), (8.0, 12.0, "A"), (12.0, 16.0, "C")]));
    assert_eq!(carried.notes, sections(&[(2.0, 2.0, "soft"), (9.0, 9.0, "soft")]));
    let downbeats = carried.beats.iter().filter(|beat| beat.position == Some(1));
    assert_eq!((downbeats.map(|beat| beat.time_s).collect(), carried.beats.len()), (vec![0.0, 8.0, 12.0], 12));
}
