use super::*;
use crate::analysis::{Beat, Grid, Metre, Pulse};
use crate::testing::drums;

impl Library {
    fn pulse(&self) -> Pulse {
        self.work().pulses.of(&self.track("a"))
    }

    fn grid(&self) -> Grid {
        self.own("a").grid(&self.store, &self.track("a"), &|| true).unwrap().unwrap()
    }

    fn import_beats(&self, beats: Vec<OwnBeat>) {
        let annotations = Annotations { beats, ..Annotations::default() };
        self.apply(Edit::Import(vec![Gift::of(&self.track("a"), annotations)]));
    }
}

fn rock() -> Library {
    let library = Library::of(&[("a", tune(1))]);
    assert_eq!((library.pulse().bpm.unwrap().round(), library.pulse().metre), (120.0, Some(Metre::FOUR_FOUR)));
    library
}

fn times_s(beats: &[Beat]) -> Vec<f64> {
    beats.iter().map(|beat| beat.time_s).collect()
}

#[test]
fn own_beats_set_the_tempo_and_the_metre_and_get_no_others_between_them() {
    let library = rock();
    for (beat_s, beats_per_bar, metre) in [(3.0, 4, "4/4"), (1.0, 2, "2/4"), (0.25, 3, "3/4")] {
        let beat = |count: u8| OwnBeat::new(f64::from(count) * beat_s, Some(count % beats_per_bar + 1));
        let own: Vec<OwnBeat> = (0..(24.0 / beat_s) as u8).map(beat).collect();
        library.import_beats(own.clone());
        let (grid, pulse) = (library.grid(), library.pulse());
        assert_eq!(times_s(&grid.beats), own.iter().map(|beat| beat.time_s).collect::<Vec<_>>());
        assert_eq!((pulse.bpm, pulse.metre, grid.pulse), (Some(60.0 / beat_s as f32), metre.parse().ok(), pulse));
    }
}

#[test]
fn own_beats_in_one_passage_count_for_that_passage_alone() {
    let library = rock();
    let (track, measured) = (library.track("a"), library.pulse());
    library.import_beats((0..7).map(|count| OwnBeat::new(2.0 + f64::from(count), Some(count % 3 + 1))).collect());
    let in_span = |span_s| library.work().pulses.of_passage(&track, &span_s, track.measured_pulse());
    assert_eq!((in_span(2.0..8.0).bpm, in_span(2.0..8.0).metre), (Some(60.0), Some(Metre::THREE_FOUR)));
    assert_eq!([in_span(12.0..20.0), library.pulse()], [measured; 2]);
    assert_eq!(library.grid().beats.iter().filter(|beat| (2.0..=8.0).contains(&beat.time_s)).count(), 7);
}

#[test]
fn swing_is_measured_again_under_a_corrected_tempo_and_a_corrected_swing_outranks_it() {
    // Three to one at 62 BPM, and straight at twice that.
    let library = Library::of(&[("a", drums("k..hs..h", 62.0, 40.0))]);
    let swing_at = |bpm| {
        library.store.apply(library.correcting("a", Correction::Tempo(Some(bpm)))).unwrap();
        library.work().tend(&library.store, &library.track("a"));
        library.pulse().swing
    };
    assert!(swing_at(62.0).is_some_and(|swing| swing > 2.6), "{:?}", library.pulse());
    assert!(swing_at(124.0).is_some_and(|swing| swing < 1.15), "{:?}", library.pulse());
    library.apply(library.correcting("a", Correction::Swing(Some(1.5))));
    assert_eq!([swing_at(62.0), library.grid().pulse.swing], [Some(1.5); 2]);
}

#[test]
fn halving_the_grid_keeps_the_user_s_downbeat_on_whichever_beat_it_is() {
    let library = rock();
    for &Beat { time_s, .. } in &library.grid().beats[8..12] {
        library.apply(library.correcting("a", Correction::Downbeat { time_s }));
        _ = library.store.apply(library.correcting("a", Correction::Level { bpm: Some(60.0), downbeat_s: Some(0.0) }));
        let beats = library.grid().beats;
        assert!(
            beats.iter().any(|beat| beat.position == 1 && (beat.time_s - time_s).abs() < 0.03),
            "{time_s}: {beats:?}"
        );
        assert!((23..=25).contains(&beats.len()));
    }
}

#[test]
fn downbeats_alone_are_enough_for_a_waltz_whose_every_bar_has_another_tempo() {
    let (mut samples, mut beats_s) = (Vec::new(), Vec::new());
    for bpm in [100.0, 140.0, 84.0, 120.0, 72.0, 132.0, 90.0, 150.0, 80.0, 110.0, 66.0, 126.0] {
        for stroke in ["k...", "s...", "s..."] {
            beats_s.push(samples.len() as f64 / 22_050.0);
            samples.extend(drums(stroke, bpm, 60.0 / bpm));
        }
    }
    let library = Library::of(&[("a", samples)]);
    let downbeats: String = beats_s.iter().step_by(3).map(|time_s| format!("{time_s}\t1\n")).collect();
    let gift = Gift::read(&library.track("a"), &library.scratch.write("a.beats", downbeats)).unwrap();
    library.apply(Edit::Import(vec![gift]));
    let grid = library.grid();
    for ((beat, true_s), position) in grid.beats.iter().zip(&beats_s[..34]).zip([1, 2, 3].into_iter().cycle()) {
        assert!((beat.time_s - true_s).abs() < 0.04 && beat.position == position, "{true_s}: {:?}", grid.beats);
    }
    assert_eq!((grid.own_s.len(), library.pulse().metre), (12, Some(Metre::THREE_FOUR)));
}

#[test]
fn a_beat_dragged_as_far_as_it_goes_leaves_its_neighbours() {
    let library = rock();
    let found_s = times_s(&library.grid().beats);
    for to_s in [found_s[11] - 0.03, 24.0, 0.0] {
        let (from_s, room_s) = (library.grid().beats[10].time_s, found_s[9]..found_s[11]);
        library.apply(
            library.marking("a", annotations::Edit::Beats(BeatEdit::Move { from_s, to_s, room_s: room_s.clone() })),
        );
        let mut beats_s = times_s(&library.grid().beats);
        assert!(room_s.contains(&beats_s[10]) && beats_s[10] != from_s);
        beats_s[10] = found_s[10];
        assert_eq!(beats_s, found_s);
    }
}
