use std::sync::{Arc, LazyLock};

use parking_lot::Mutex;

use super::*;
use crate::analysis::Blob;
use crate::families::Families;
use crate::library::{Sketched, Store, TrackId};
use crate::map;
use crate::methods::{Balance, Indexed, METHODS, Method};
use crate::testing::{Folder, index, mixed, noise, song};
use crate::work::Pulses;

mod labels;
mod passages;

const ROCK: &str = "k.h.s.h.k.k.s.h.";
const ALL: Listing = Listing { count: 50, folds_copies: false, has_caps: false };
const USUAL: Listing = Listing { count: 8, folds_copies: true, has_caps: true };

struct Library {
    _folder: Folder,
    store: Mutex<Store>,
}

/// Sixteen rock beats of one album at rising tempi, two more copies of the fourth, and six other rhythms.
static LIBRARY: LazyLock<Library> = LazyLock::new(|| {
    let folder = Folder::new();
    let rock = |take: u8| song(take.into(), ROCK, 100.0 + 2.5 * f32::from(take), 12.0);
    for take in 0..16 {
        folder.write_tagged(format!("music/rock {take}.wav"), &rock(take), &[(b"IART", "Band"), (b"IPRD", "Album")]);
    }
    folder.write_wav("music/copy quiet.wav", &mixed(&vec![0.0; rock(3).len()], &rock(3), 0.25));
    folder.write_wav("music/copy noisy.wav", &mixed(&rock(3), &noise(1, 12.0), 0.002));
    for (seed, pattern) in (20..).zip(["k..h..s..", "k.s.s.", "khshk", "k..s..k.s.s...", "kkhs", "k.....s..h.."]) {
        folder.write_wav(format!("music/other {seed}.wav"), &song(seed, pattern, 110.0, 12.0));
    }
    let store = folder.store();
    index(&store);
    Library { _folder: folder, store: store.into() }
});

fn ranker_within(limits: Limits, method: &'static Method) -> Ranker {
    let store = LIBRARY.store.lock();
    Ranker::load_within(limits, &store, Arc::new(store.catalog().unwrap()), method).unwrap()
}

fn ranker() -> Ranker {
    ranker_within(Limits::default(), Method::default())
}

fn balance() -> Balance {
    Method::default().balance
}

fn seed(ranker: &Ranker, title: &str) -> Seed {
    ranker.seed(ranker.members().find(|track| track.title() == title).unwrap()).unwrap().unwrap()
}

fn titles(ranker: &Ranker, ids: impl IntoIterator<Item = TrackId>) -> Vec<String> {
    ids.into_iter().map(|id| ranker.catalog.get(id).unwrap().title().into()).collect()
}

#[test]
fn copies_fold_into_one_row_and_the_same_drums_under_another_tune_do_not() {
    let ranker = ranker();
    let list = ranker
        .neighbours(
            &[seed(&ranker, "rock 4")],
            None,
            balance(),
            Listing { folds_copies: true, ..ALL },
            &Pulses::default(),
            |_| true,
        )
        .unwrap();
    let folded: Vec<_> = list.rows.iter().filter(|row| !row.copies.is_empty()).collect();
    let mut names = titles(&ranker, folded[0].copies.iter().copied().chain([folded[0].track]));
    names.sort();
    assert_eq!((folded.len(), list.rows.len()), (1, 21));
    assert_eq!(names, ["copy noisy", "copy quiet", "rock 3"]);
    assert_eq!(
        ranker
            .neighbours(&[seed(&ranker, "rock 3")], None, balance(), USUAL, &Pulses::default(), |_| true)
            .unwrap()
            .own_copies
            .len(),
        2
    );
}

#[test]
fn one_album_fills_the_list_only_with_the_caps_off() {
    let ranker = ranker();
    let from_album = |listing| {
        let list = ranker
            .neighbours(&[seed(&ranker, "rock 10")], None, balance(), listing, &Pulses::default(), |_| true)
            .unwrap();
        list.rows.iter().filter(|row| ranker.catalog.get(row.track).unwrap().tags.album.is_some()).count()
    };
    assert_eq!(from_album(USUAL), 2);
    assert!(from_album(Listing { has_caps: false, ..USUAL }) >= 7);
}

#[test]
fn a_quieter_copy_is_nearest_to_its_original_at_every_setting() {
    let ranker = ranker();
    for balance in METHODS.iter().filter(|method| method.has_sliders()).map(|method| method.balance) {
        let hits = ranker.nearest(&[seed(&ranker, "copy quiet")], balance, 1, |_| true).unwrap();
        assert_eq!(hits[0].track.title(), "rock 3");
    }
}

#[test]
fn several_seeds_find_what_lies_between_them() {
    let ranker = ranker();
    let same_tempo = Balance { sound: 0.0, same_tempo: 1.0 };
    let hits = ranker.nearest(&[seed(&ranker, "rock 8"), seed(&ranker, "rock 10")], same_tempo, 1, |_| true).unwrap();
    assert_eq!(hits[0].track.title(), "rock 9");
}

#[test]
fn a_shortlist_keeps_the_nearest_under_every_method() {
    for method in METHODS.iter().filter(|method| method.indexed == Indexed::ByDefault) {
        let [exhaustive, shortlisted] =
            [Limits::default(), Limits { exhaustive: 0, shortlist: 12, ..Limits::default() }].map(|limits| {
                let ranker = ranker_within(limits, method);
                let hits = ranker.nearest(&[seed(&ranker, "rock 9")], method.balance, 0, |_| true).unwrap();
                hits[..3].iter().map(|hit| hit.track.id).collect::<Vec<_>>()
            });
        assert_eq!(exhaustive, shortlisted, "{method:?}");
    }
}

#[test]
fn a_radio_starts_near_and_never_repeats_a_recording() {
    let ranker = ranker();
    let start = [seed(&ranker, "rock 8")];
    let mut played = titles(&ranker, ranker.radio(&start, balance(), 100, &[], |_| true).unwrap());
    assert!(played[..10].iter().all(|title| !title.starts_with("other")), "{played:?}");
    let later = titles(&ranker, ranker.radio(&start, balance(), 100, &[seed(&ranker, &played[0])], |_| true).unwrap());
    assert!(later.len() == 20 && !later.contains(&played[0]));
    played.sort();
    played.dedup();
    assert_eq!(played.len(), 21);
}

#[test]
fn a_journey_through_tempi_climbs_step_by_step() {
    let ranker = ranker();
    let ends = [seed(&ranker, "rock 4"), seed(&ranker, "rock 14")];
    let stops = ranker.journey(&ends, Balance { sound: 0.0, same_tempo: 1.0 }, 4).unwrap();
    let takes: Vec<i32> = titles(&ranker, stops).iter().map(|title| title[5..].parse().unwrap()).collect();
    let route = [&[4], &takes[..], &[14]].concat();
    assert!(takes.len() == 4 && route.windows(2).all(|step| (1..=3).contains(&(step[1] - step[0]))), "{route:?}");
}

#[test]
fn the_map_is_the_same_on_any_number_of_threads_and_keeps_neighbours_near() {
    let ranker = ranker();
    let [one, four] = [1, 4].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| map::Layout::new(&ranker, balance(), &|| false).unwrap().unwrap())
    });
    assert_eq!(one, four);
    let neighbours = map::Outline::new(&ranker, balance(), &|| false).unwrap().unwrap().neighbours;
    // Points at random would keep 10 in 23.
    let share = map::kept_share(&one.points, &neighbours, map::NEIGHBOURS);
    assert!(share > 0.7, "{share}");
    assert_eq!(map::Layout::new(&ranker, balance(), &|| true).unwrap(), None);
}

#[test]
fn libraries_of_one_to_three_tracks_work_and_leave_offline_tracks_out() {
    let folder = Folder::new();
    let store = folder.store();
    let rows = || {
        index(&store);
        let ranker = Ranker::load(&store, Arc::new(store.catalog().unwrap()), Method::default()).unwrap();
        assert!(
            map::Layout::new(&ranker, balance(), &|| false)
                .unwrap()
                .unwrap()
                .points
                .as_flattened()
                .iter()
                .all(|x| x.is_finite())
        );
        let list =
            ranker.neighbours(&[seed(&ranker, "0")], None, balance(), USUAL, &Pulses::default(), |_| true).unwrap();
        assert!(list.rows.iter().all(|row| row.distance.is_finite()));
        assert_eq!(ranker.radio(&[seed(&ranker, "0")], balance(), 9, &[], |_| true).unwrap().len(), list.rows.len());
        list.rows.len()
    };
    for count in 0..3 {
        folder.write_wav(format!("music/{count}.wav"), &song(count, ROCK, 100.0, 6.0));
        assert_eq!(rows(), count as usize);
    }
    std::fs::remove_file(folder.path("music/1.wav")).unwrap();
    assert_eq!(rows(), 1);
}

fn nearest_titles(ranker: &Ranker, query: &Query) -> Vec<String> {
    let hits = ranker
        .nearest(&ranker.seeds(query, &Pulses::default()).unwrap(), query.balance(balance()), 0, |_| true)
        .unwrap();
    hits.iter().map(|hit| hit.track.title().into()).collect()
}

fn track(ranker: &Ranker, title: &str) -> crate::library::Track {
    ranker.members().find(|track| track.title() == title).unwrap().clone()
}

#[test]
fn a_typed_rhythm_finds_its_track_with_its_tempo_or_without() {
    for ranker in
        [ranker(), ranker_within(Limits { exhaustive: 0, shortlist: 8, ..Limits::default() }, Method::default())]
    {
        for bpm in [Some(110.0), None] {
            let rhythm = crate::synth::Rhythm::parse("kick:x.....x....... snare:...x....x.x...", 4, bpm).unwrap();
            assert_eq!(
                nearest_titles(&ranker, &Query::of(Subject::Rhythm(CountedRhythm::typed(rhythm))))[0],
                "other 23"
            );
        }
    }
}

#[test]
fn a_typed_rhythm_s_reasons_leave_out_the_sound() {
    let ranker = ranker();
    let rhythm = crate::synth::Rhythm::parse("kick:x... snare:..x.", 2, Some(110.0)).unwrap();
    let typed =
        ranker.seeds(&Query::of(Subject::Rhythm(CountedRhythm::typed(rhythm))), &Pulses::default()).unwrap().remove(0);
    let heard = Seed { pull: super::pull::Pull::Together, ..typed.clone() };
    let words = [&heard, &typed].map(|own| ranker.reason(own, &heard).unwrap().words);
    assert_eq!(words[0], format!("{}, same sound", words[1]));
}

#[test]
fn feedback_draws_the_list_towards_the_liked_and_away_from_the_disliked() {
    let ranker = ranker();
    let rank_of_fast = |feedback: Option<bool>| {
        let feedback =
            feedback.map(|is_liked| Feedback { track: track(&ranker, "rock 14"), is_liked }).into_iter().collect();
        let mut titles =
            nearest_titles(&ranker, &Query { subject: Subject::Tracks(vec![track(&ranker, "rock 8")]), feedback });
        titles.retain(|title| title != "rock 14");
        ["rock 13", "rock 15"].map(|fast| titles.iter().position(|title| title == fast).unwrap()).iter().sum::<usize>()
    };
    let [liked, plain, disliked] = [Some(true), None, Some(false)].map(rank_of_fast);
    assert!(liked < plain && plain < disliked, "{liked} {plain} {disliked}");
}

#[test]
fn families_keep_rock_apart_from_the_rest_and_are_the_same_each_time() {
    let (ranker, again) = (ranker(), Families::new(&ranker(), &Pulses::default()).unwrap());
    let families = Families::new(&ranker, &Pulses::default()).unwrap();
    let rock = &families.all[families.places[&track(&ranker, "rock 8").id]];
    assert!(titles(&ranker, rock.members.clone()).iter().all(|title| !title.starts_with("other")));
    assert!(
        rock.description.starts_with("4/4, 1") && families == again && families.places.len() == 24,
        "{}",
        rock.description
    );
}

#[test]
fn an_order_for_flow_climbs_through_the_tempi() {
    let (ranker, takes) = (ranker(), [0, 12, 4, 15, 8]);
    let tracks = takes.map(|take| track(&ranker, &format!("rock {take}")));
    let with_gap: Vec<_> = [None].into_iter().chain(tracks.iter().map(Some)).collect();
    assert_eq!(ranker.flow(&with_gap, &Pulses::default()).unwrap(), [1, 3, 5, 2, 4, 0]);
}

#[test]
fn a_large_library_keeps_its_sample_until_a_fifth_of_it_is_new() {
    let (folder, limits) = (Folder::new(), Limits { exhaustive: 0, shortlist: 20, sample: 3 });
    let store = folder.store();
    let grown_to = |count: u8, limits| {
        for take in (0..count).filter(|take| !folder.path(format!("music/{take}.wav")).exists()) {
            let music = song(take.into(), ROCK, 90.0 + 4.0 * f32::from(take), 6.0);
            folder.write_wav(format!("music/{take}.wav"), &music);
        }
        index(&store);
        let ranker = Ranker::load_within(limits, &store, Arc::new(store.catalog().unwrap()), Method::default());
        let ranker = ranker.unwrap();
        let hits = ranker.nearest(&[seed(&ranker, "0")], balance(), 0, |_| true).unwrap();
        assert_eq!(hits.len() + 1, usize::from(count));
        hits.iter().find(|hit| hit.track.title() == "1").unwrap().distance
    };
    // With a sample as large as this, any newcomer would be in it.
    let whole = Limits { sample: 99, ..limits };
    let first = grown_to(8, whole);
    assert_eq!(grown_to(10, whole), first);
    assert_ne!(grown_to(11, whole), first);
    assert_eq!(grown_to(11, whole), grown_to(11, Limits { exhaustive: 99, ..whole }));

    let stored = grown_to(11, limits);
    assert_eq!(grown_to(12, limits), stored);
    store.execute(
        "UPDATE sketches SET data = x'00' WHERE recording_id = 2; DELETE FROM sketches WHERE recording_id > 9",
    );
    assert_eq!(grown_to(12, limits), stored);

    store.execute("UPDATE draw SET is_final = 0");
    assert_eq!(grown_to(12, whole), grown_to(12, Limits { exhaustive: 99, ..whole }));
}

#[test]
fn a_sketch_does_not_outlive_the_feature_that_it_was_made_from() {
    let (folder, limits) = (Folder::new(), Limits { exhaustive: 0, shortlist: 20, sample: 2 });
    (0..6u8).for_each(|take| {
        _ = folder.write_wav(format!("music/{take}.wav"), &song(take.into(), ROCK, 90.0 + 9.0 * f32::from(take), 6.0))
    });
    let store = folder.store();
    let distances = || {
        let ranker =
            Ranker::load_within(limits, &store, Arc::new(store.catalog().unwrap()), Method::default()).unwrap();
        let hits = ranker.nearest(&[seed(&ranker, "0")], balance(), 0, |_| true).unwrap();
        hits.iter().map(|hit| hit.distance).collect::<Vec<_>>()
    };
    let count = || store.query("SELECT count(*) FROM sketches", [], |row| row.get::<_, u32>(0)).unwrap()[0];
    index(&store);
    let expected = distances();
    assert_eq!(count(), 6);
    store.execute("UPDATE features SET version = 1 WHERE key = 'character'; UPDATE tracks SET features_key = 0");
    index(&store);
    assert_eq!((count(), distances()), (0, expected));

    // A reader may still hold the old feature when the new one is stored.
    store.execute("DELETE FROM sketches");
    let recording = store.catalog().unwrap().tracks()[0].recording_id().unwrap();
    store.save_sketches(1, &[Sketched { id: recording, feature: &Blob(vec![1]), packed: vec![2] }]).unwrap();
    assert_eq!(count(), 0);
}

#[test]
fn the_reasons_for_a_passage_or_a_rhythm_start_from_its_own_pulse() {
    let folder = Folder::new();
    let waltz = |seed, seconds| song(seed, "k...s...s...", 90.0, seconds);
    folder.write_wav("music/medley.wav", &[song(1, ROCK, 126.0, 70.0), waltz(2, 16.0)].concat());
    folder.write_wav("music/waltz.wav", &waltz(3, 16.0));
    folder.write_wav("music/rock.wav", &song(4, ROCK, 126.0, 16.0));
    let store = folder.store();
    index(&store);
    let ranker = Ranker::load(&store, Arc::new(store.catalog().unwrap()), Method::default()).unwrap();
    let words = |subject| {
        let seeds = ranker.seeds(&Query::of(subject), &Pulses::default()).unwrap();
        ranker.reason(&seeds[0], &seed(&ranker, "waltz")).unwrap().words
    };
    let medley = track(&ranker, "medley");
    assert!(words(Subject::Tracks(vec![medley.clone()])).contains("but in 3/4"));
    let rhythm = CountedRhythm::typed(
        crate::synth::Rhythm::parse("kick:x........... snare:....x...x...", 4, Some(90.0)).unwrap(),
    );
    for words in [Subject::Passage(medley.into(), 70.0..86.0), Subject::Rhythm(rhythm)].map(words) {
        assert!(words.contains("same tempo, also in 3/4"), "{words}");
    }
}
