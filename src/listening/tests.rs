use std::sync::Arc;

use super::*;
use crate::analysis::{Beat, Grid, Metre, Pulse};
use crate::audio::play::{Pace, Player, RENDERED_RATE_HZ};
use crate::dsp::stats;
use crate::library::Track;
use crate::methods::Method;
use crate::ranking::{Feedback, Query, Ranker, Subject};
use crate::search::Restriction;
use crate::testing::{Folder, index, song};
use crate::work::{Own, Work};

mod place;

const TRACK_S: f32 = 12.0;

struct Listener {
    transport: Transport,
    ranker: Ranker,
    tracks: Vec<Track>,
    folder: Folder,
}

impl Listener {
    /// On "a" to "e". "b" is at half the level, and on one album with "a".
    fn new() -> Self {
        let folder = Folder::new();
        for (seed, name) in (0u8..).zip(["a", "b", "c", "d", "e"]) {
            let gain = if name == "b" { 0.5 } else { 1.0 };
            let samples = song(seed.into(), "k.h.s.h.", 110.0 + 4.0 * f32::from(seed), TRACK_S);
            let samples: Vec<f32> = samples.iter().map(|sample| gain * sample).collect();
            let album = if seed < 2 { "Both" } else { name };
            folder.write_tagged(format!("music/{name}.wav"), &samples, &[(b"IPRD", album)]);
        }
        let store = folder.store();
        index(&store);
        let catalog = Arc::new(store.catalog().unwrap());
        let ranker = Ranker::load(&store, catalog.clone(), Method::default()).unwrap();
        let mut transport = Transport::new(Player::without_device(), BeatSource::new(store, None));
        transport.follow(&catalog, &Work::default());
        Self { transport, ranker, tracks: catalog.tracks().to_vec(), folder }
    }

    /// Returns the level.
    fn listen(&mut self, seconds: f32) -> f32 {
        let mut heard = Vec::new();
        for _ in 0..(10.0 * seconds).round() as usize {
            self.transport.update();
            heard.extend(self.transport.render(RENDERED_RATE_HZ as usize / 10).into_flattened());
        }
        self.transport.update();
        stats::rms(&heard)
    }

    #[track_caller]
    fn assert_at(&self, title: &str, position_s: f64) {
        let now = self.transport.now().unwrap();
        assert_eq!(now.item.track.title(), title);
        assert!((now.position_s - position_s).abs() < 0.02, "at {} s", now.position_s);
    }

    fn queue(&self) -> String {
        self.transport.queue.items().iter().map(|item| item.track.title()).collect()
    }

    fn radio_plan(&mut self) -> RadioPlan {
        self.transport.radio_request().unwrap().plan(
            &self.ranker,
            Method::default().balance,
            &Restriction::default(),
            &Work::default(),
        )
    }
}

#[test]
fn the_queue_plays_in_its_edited_order_without_gaps_and_then_stops() {
    let mut listener = Listener::new();
    listener.transport.play_list(&listener.tracks[..4]);
    listener.listen(1.0);
    let items = listener.transport.queue.items().clone();
    listener.transport.queue.move_before(&[items[2].clone()], Some(&items[0]));
    listener.transport.queue.remove(&[items[0].clone()]);
    assert_eq!(listener.queue(), "dc");
    listener.listen(TRACK_S);
    listener.assert_at("d", 1.0);
    listener.listen(2.0 * TRACK_S);
    assert!(listener.transport.now().is_none());
}

#[test]
fn a_track_that_is_queued_twice_is_two_items() {
    let mut listener = Listener::new();
    listener.transport.queue.add(&[0, 1, 0].map(|place| listener.tracks[place].clone()));
    let last = listener.transport.queue.items()[2].clone();
    listener.transport.queue.remove(&[last]);
    assert_eq!(listener.queue(), "ab");
}

#[test]
fn previous_restarts_a_track_or_early_in_it_returns_to_the_one_before() {
    let mut listener = Listener::new();
    listener.transport.play_list(&listener.tracks[..3]);
    listener.transport.skip();
    listener.listen(5.0);
    listener.transport.go_back();
    listener.assert_at("b", 0.0);
    listener.transport.go_back();
    listener.assert_at("a", 0.0);
    assert_eq!(listener.queue(), "bc");
}

#[test]
fn a_seek_keeps_a_pause() {
    let mut listener = Listener::new();
    listener.transport.play_from(&listener.tracks[0], 2.0).unwrap();
    listener.transport.set_paused(true);
    listener.transport.seek_by(5.0);
    assert_eq!(listener.listen(1.0), 0.0);
    listener.assert_at("a", 7.0);
}

#[test]
fn auditions_take_turns_and_leave_the_queue_waiting() {
    let mut listener = Listener::new();
    listener.transport.queue.add(&listener.tracks[4..]);
    listener.transport.audition_all(listener.tracks[..2].iter().map(Opening::highlight));
    listener.assert_at("a", Opening::highlight(&listener.tracks[0]).start_s);
    listener.listen(11.0);
    assert_eq!(listener.transport.playing(), Some(listener.tracks[1].id));
    listener.listen(10.0);
    assert!(listener.transport.now().is_none());
    assert_eq!(listener.queue(), "e");
}

#[test]
fn a_loop_repeats_until_it_is_skipped() {
    let mut listener = Listener::new();
    listener.transport.queue.add(&listener.tracks[4..]);
    listener.transport.play(PlayItem::looped(&listener.tracks[0], 2.0..4.0));
    listener.listen(7.0);
    listener.assert_at("a", 3.0);
    assert!(listener.transport.skip());
    listener.assert_at("e", 0.0);
}

#[test]
fn loudness_is_matched_except_within_an_album_that_plays_through() {
    let mut listener = Listener::new();
    listener.transport.play_list(&listener.tracks[..2]);
    let [first, within_album] = [TRACK_S; 2].map(|seconds| listener.listen(seconds));
    listener.transport.play_list(&listener.tracks[1..2]);
    let alone = listener.listen(TRACK_S);
    assert!((within_album / first - 0.5).abs() < 0.05, "{within_album} after {first}");
    assert!((alone / first - 1.0).abs() < 0.1, "{alone} against {first}");
}

#[test]
fn a_radio_asks_once_repeats_nothing_and_ends_when_the_library_does() {
    let mut listener = Listener::new();
    listener.transport.start_radio(Query::of(Subject::Tracks(listener.tracks[..1].into())));
    let plan = listener.radio_plan();
    assert!(listener.transport.radio_request().is_none());
    listener.transport.extend_radio(plan).unwrap();
    let mut queued: Vec<char> = listener.queue().chars().collect();
    queued.sort_unstable();
    assert_eq!(queued, ['b', 'c', 'd', 'e']);

    assert!(listener.transport.radio_request().is_none());
    assert!(listener.transport.skip() && listener.transport.skip());
    let plan = listener.radio_plan();
    assert!(matches!(listener.transport.extend_radio(plan), Err(RadioEnd::RanOut)));
    assert!(listener.transport.radio().is_none());
}

#[test]
fn a_new_radio_plays_on_and_ignores_the_plan_of_the_last() {
    let mut listener = Listener::new();
    listener.transport.start_radio(Query::of(Subject::Tracks(listener.tracks[..1].into())));
    let stale = listener.radio_plan();
    listener.listen(1.0);
    listener.transport.start_radio(Query::of(Subject::Tracks(listener.tracks[..1].into())));
    listener.transport.extend_radio(stale).unwrap();
    listener.assert_at("a", 1.0);
    assert_eq!(listener.queue(), "");
}

#[test]
fn a_journey_keeps_its_two_ends() {
    let Listener { ranker, tracks, .. } = &Listener::new();
    let journey = plan_journey(ranker, [tracks[4].clone(), tracks[0].clone()], Method::default().balance).unwrap();
    assert_eq!((journey.len(), &journey[0], &journey[4]), (5, &tracks[4], &tracks[0]));
}

#[test]
fn an_offline_track_is_refused_and_a_vanished_file_is_passed_over() {
    let mut listener = Listener::new();
    let offline = Track { is_online: false, ..listener.tracks[0].clone() };
    assert_eq!(
        listener.transport.audition(&Opening::highlight(&offline)),
        Err(Unplayable::Offline { title: "a".into() })
    );

    std::fs::remove_file(&listener.tracks[0].path).unwrap();
    listener.transport.play_list(&listener.tracks[..2]);
    assert!(listener.listen(1.0) > 0.01);
    assert!(listener.transport.take_failure().unwrap().to_string().contains("a.wav"));
    assert_eq!(listener.transport.playing(), Some(listener.tracks[1].id));
}

#[test]
fn a_halted_track_starts_again_and_a_change_of_track_can_leave_things_as_they_stood() {
    let mut listener = Listener::new();
    listener.transport.play_list(&listener.tracks[..3]);
    listener.listen(1.0);
    assert!(!listener.transport.has_previous());
    listener.transport.halt();
    listener.listen(0.2);
    assert_eq!((listener.listen(0.5), listener.transport.pose()), (0.0, Pose::Stopped));
    listener.transport.set_paused(false);
    listener.listen(1.0);
    listener.assert_at("a", 1.0);

    for (pose, title) in [(Pose::Paused, "b"), (Pose::Stopped, "c")] {
        listener.transport.restore(pose);
        listener.listen(0.2);
        listener.transport.skip();
        listener.transport.restore(pose);
        assert_eq!((listener.listen(0.5), listener.transport.pose()), (0.0, pose));
        listener.assert_at(title, 0.0);
    }
    assert!(listener.transport.has_previous() && !listener.transport.has_next());
}

#[test]
fn every_seek_counts_as_a_jump_and_playing_on_does_not() {
    let mut listener = Listener::new();
    listener.transport.play_list(&listener.tracks[..2]);
    listener.listen(TRACK_S + 1.0);
    assert_eq!(listener.transport.jumps(), 0);
    listener.transport.seek_by(0.01);
    listener.transport.seek_to(0.0);
    assert_eq!(listener.transport.jumps(), 2);
}

const MATCHED: Manner = Manner {
    speed: 1.0,
    matches_loudness: false,
    matches_beat: true,
    mixes_queue: true,
    clicks: false,
    shuffles: false,
    repeat: Repeat::Off,
};

#[test]
fn a_matched_audition_enters_on_a_downbeat_keeps_the_beat_and_then_takes_its_own_tempo() {
    let mut listener = Listener::new();
    let downbeats_s = |listener: &Listener, place: usize| -> Vec<f64> {
        let (store, track) = (listener.folder.store(), &listener.tracks[place]);
        let grid = Own::default().grid(&store, track, &|| true).unwrap().unwrap();
        grid.beats.iter().filter(|beat| beat.position == 1).map(|beat| beat.time_s).collect()
    };
    let (old_s, new_s) = (downbeats_s(&listener, 0), downbeats_s(&listener, 4));
    listener.transport.set_manner(MATCHED);
    listener.transport.play_from(&listener.tracks[0], 0.0).unwrap();
    listener.listen(1.0);
    listener.transport.audition(&Opening::highlight(&listener.tracks[4])).unwrap();
    let cue_s = *old_s.iter().find(|&&time_s| time_s > 1.4).unwrap();
    assert_eq!(listener.transport.awaited().unwrap().title(), "e");

    let until_s = (10.0 * cue_s).ceil() as f32 / 10.0 + 1.5;
    listener.listen(until_s - 1.0);
    let position_s = |listener: &Listener| listener.transport.now().unwrap().position_s;
    let entry_s = position_s(&listener) - (f64::from(until_s) - cue_s) * 110.0 / 126.0;
    assert!(
        listener.transport.awaited().is_none() && new_s.iter().any(|time_s| (time_s - entry_s).abs() < 0.01),
        "{entry_s} {new_s:?}"
    );
    listener.listen(5.0);
    let settled_s = position_s(&listener);
    listener.listen(1.0);
    listener.assert_at("e", settled_s + 1.0);
}

#[test]
fn beats_are_matched_only_where_both_tracks_are_sure() {
    let listener = Listener::new();
    let [old, new] = [0, 1].map(|place| PlayItem::to_end(&listener.tracks[place], 0.0, item::Role::Asked).unwrap());
    let rendition = item::Rendition { span_s: old.span_s.clone(), item: old, pace: Pace::new(Vec::new(), 1.0) };
    let unsure_until = |end_s: f64| {
        let beat = |beat: u8| Beat { time_s: f64::from(beat) / 2.0, position: beat % 4 + 1, confidence: 0.9 };
        let beats =
            (0..24).map(beat).map(|beat| if beat.time_s < end_s { Beat { confidence: 0.4, ..beat } } else { beat });
        let pulse = Pulse::certain(Some(120.0), Some(Metre::FOUR_FOUR), None);
        Grid { pulse, beats: beats.collect(), ..Grid::default() }
    };
    let entry_s = |old_s: f64, new_s: f64| {
        let (grid, exit) = (&unsure_until(old_s), matching::Exit::NextDownbeat);
        let leaving = matching::Leaving { rendition: &rendition, position_s: 0.0, grid, exit };
        leaving.join(&new, &unsure_until(new_s), 1.0).map(|(entering, _)| entering.span_s.start.round())
    };
    assert_eq!([entry_s(0.0, 0.0), entry_s(0.0, 3.0)], [Some(0.0), Some(4.0)]);
    assert_eq!([entry_s(12.0, 0.0), entry_s(0.0, 12.0)], [None; 2]);
}

#[test]
fn a_mixed_queue_overlaps_its_tracks_but_leaves_an_album_gapless() {
    let mut listener = Listener::new();
    listener.transport.set_manner(MATCHED);
    listener.transport.play_list(&listener.tracks[..3]);
    listener.listen(TRACK_S + 1.0);
    listener.assert_at("b", 1.0);
    listener.listen(TRACK_S - 4.0);
    assert_eq!(listener.transport.now().unwrap().item.track.title(), "c");
}

#[test]
fn feedback_replans_what_the_radio_has_queued() {
    let mut listener = Listener::new();
    listener.transport.start_radio(Query::of(Subject::Tracks(listener.tracks[..1].into())));
    let plan = listener.radio_plan();
    listener.transport.extend_radio(plan).unwrap();
    listener.transport.steer_radio(&[Feedback { track: listener.tracks[1].clone(), is_liked: false }]);
    let plan = listener.radio_plan();
    listener.transport.extend_radio(plan).unwrap();
    assert!(listener.queue().len() == 3 && !listener.queue().contains('b'), "{}", listener.queue());
}

#[test]
fn a_change_of_speed_keeps_the_place_and_the_loop() {
    let mut listener = Listener::new();
    listener.transport.play(PlayItem::looped(&listener.tracks[0], 2.0..6.0));
    listener.listen(1.0);
    listener.transport.set_manner(Manner { speed: 0.5, ..Manner::default() });
    listener.listen(2.0);
    listener.assert_at("a", 4.0);
    listener.transport.set_manner(Manner { speed: 2.0, ..Manner::default() });
    listener.listen(1.5);
    listener.assert_at("a", 3.0);
}
