use std::sync::Arc;

use parking_lot::Mutex;

use super::*;
use crate::analysis::{Grid, Groove};
use crate::library::indexer::{Pass, SecondPass};
use crate::testing::noise;

const ROCK: &str = "k.h.s.h.k.k.s.h.";

fn grooves(store: &Store, place: usize) -> Vec<Groove> {
    let kept = store.kept_grooves(store.catalog().unwrap().tracks()[place].id).unwrap();
    kept.unwrap().into_iter().map(|described| described.groove).collect()
}

fn heard(scratch: &Scratch) -> Store {
    let store = scratch.store();
    store.want_passages(true).unwrap();
    index(&store);
    store
}

#[test]
fn a_long_mix_has_each_groove_once_across_its_windows_and_none_in_a_silence() {
    let scratch = Scratch::new();
    let (waltz, jig) = (song(1, "k...s...s...", 90.0, 30.0), song(3, "k.hh.hs.hh.h", 150.0, 24.0));
    let silence = vec![0.0; noise(1, 20.0).len()];
    // The first window gives way to the second in the jig, and the second to the third in the rock.
    let parts = [waltz.clone(), song(2, ROCK, 128.0, 222.5), jig, silence, song(2, ROCK, 128.0, 225.0), waltz];
    scratch.write_wav("music/mix.wav", &parts.concat());
    let found = grooves(&heard(&scratch), 0);
    let expected: [&[_]; 3] = [&[0.0..30.0, 521.5..551.5], &[30.0..252.5, 296.5..521.5], &[252.5..276.5]];
    assert_eq!(found.iter().map(|groove| groove.spans_s.len()).collect::<Vec<_>>(), [2, 2, 1], "{found:?}");
    for (span_s, true_s) in found.iter().flat_map(|groove| &groove.spans_s).zip(expected.concat()) {
        assert!((span_s.start - true_s.start).abs() < 1.0 && (span_s.end - true_s.end).abs() < 1.0, "{span_s:?}");
    }
    assert_eq!([0, 1].map(|place| found[place].pulse.in_words().unwrap()), ["90 BPM · 3/4", "128 BPM · 4/4"]);
    assert!((found[0].spans_s[1].start - 521.5).abs() < 0.05, "it starts on its downbeat: {found:?}");
}

#[test]
fn a_track_has_the_same_grooves_and_beats_with_the_first_pass_after_it_or_on_demand() {
    let samples = [song(1, "k...s...s...", 120.0, 21.3), song(2, ROCK, 120.0, 115.0)].concat();
    let [together, after, on_demand] = [(); 3].map(|()| Scratch::new());
    [&together, &after, &on_demand].iter().for_each(|scratch| _ = scratch.write_wav("music/a.wav", &samples));
    [&after, &on_demand].iter().for_each(|scratch| assert_eq!(index(&scratch.store()).heard, 0));
    let results = |store: Store| {
        let track = &store.catalog().unwrap().tracks()[0].clone();
        let described = store.grooves_of(track, &|| true).unwrap().unwrap();
        let grid: Grid = store.measured_grid(track).unwrap();
        (described.into_iter().map(|each| (each.groove, each.feature.0)).collect::<Vec<_>>(), grid)
    };
    let store = heard(&together);
    // What is kept needs no audio.
    fs::remove_file(together.path("music/a.wav")).unwrap();
    let expected = results(store);
    assert!(expected.0.len() == 2 && expected.1.beats.len() > 260);
    assert!(results(heard(&after)) == expected && results(on_demand.store()) == expected);
}

#[test]
fn the_second_pass_waits_for_the_first_and_resumes_where_it_was_cut_short() {
    let scratch = Scratch::new();
    (0..4).for_each(|seed| _ = scratch.write_wav(format!("music/{seed}.wav"), &tune(seed)));
    let (store, reports) = (scratch.store(), Arc::<Mutex<Vec<Progress>>>::default());
    let control = Arc::new_cyclic(|control: &std::sync::Weak<Control>| {
        let (control, reports) = (control.clone(), reports.clone());
        Control::new(move |progress| {
            reports.lock().push(progress.clone());
            if progress.heard == 1 && progress.is_busy() {
                control.upgrade().unwrap().cut_short();
            }
        })
    });
    let pass = Pass::scan(&store, &control, &mut ()).unwrap();
    pass.read(&store, 1.try_into().ok(), SecondPass::Afterwards, &control).unwrap();
    assert!(reports.lock().iter().all(|at| !at.is_second_pass || (at.analysed == 4 && at.is_settled)));
    assert_eq!((control.progress().heard, store.unheard_files().unwrap().len()), (1, 3));

    store.want_passages(true).unwrap();
    assert_eq!([(); 2].map(|()| index(&store).heard), [3, 0]);
    store.execute("UPDATE hearings SET version = 0");
    assert_eq!((index(&store).heard, store.groove_list().unwrap().len()), (4, 4));
}

#[test]
fn files_that_differ_only_outside_their_middle_are_each_heard_and_a_move_costs_nothing() {
    let (scratch, whole) = (Scratch::new(), fs::read(fixture("long.mp3")).unwrap());
    let mut muted = whole.clone();
    // A frame whose header alone is left is silent.
    let headers: Vec<usize> = (1000..25_000).filter(|&at| whole[at] == 0xff && whole[at + 1] == 0xf3).collect();
    let are_neighbours = |[first, next]: &&[usize; 2]| (26..=27).contains(&(next - first));
    headers.array_windows().filter(are_neighbours).for_each(|&[first, next]| muted[first + 4..next].fill(0));
    scratch.write("music/muted.mp3", muted);
    scratch.write("music/whole.mp3", whole);
    let store = heard(&scratch);
    let catalog = store.catalog().unwrap();
    assert_eq!(catalog.tracks()[0].recording_id(), catalog.tracks()[1].recording_id());
    let expected = [grooves(&store, 0), grooves(&store, 1)];
    assert_ne!(expected[0], expected[1]);

    store.want_passages(false).unwrap();
    fs::rename(scratch.path("music/muted.mp3"), scratch.path("music/moved.mp3")).unwrap();
    assert_eq!((index(&store).heard, [grooves(&store, 0), grooves(&store, 1)]), (0, expected));
}

#[test]
fn damaged_grooves_are_heard_again_and_forgotten_ones_are_gone() {
    let scratch = Scratch::new();
    scratch.write_wav("music/a.wav", &tune(1));
    let store = heard(&scratch);
    let (expected, track) = (grooves(&store, 0), store.catalog().unwrap().tracks()[0].clone());
    store.execute("UPDATE grooves SET feature = x'00'");
    assert!(store.kept_grooves(track.id).unwrap().is_none());
    assert!(store.grooves_of(&track, &|| false).unwrap().is_none());
    store.grooves_of(&track, &|| true).unwrap();
    assert_eq!(grooves(&store, 0), expected);

    fs::remove_file(&track.path).unwrap();
    index(&store);
    store.forget_offline().unwrap();
    assert!(store.query("SELECT 1 FROM grooves", [], |_| Ok(())).unwrap().is_empty());
}

#[test]
fn a_track_that_cannot_be_heard_whole_still_ranks_and_is_a_problem_until_it_is_retried() {
    let scratch = Scratch::new();
    scratch.write_wav("music/a.wav", &tune(1));
    let store = heard(&scratch);
    store.execute("UPDATE hearings SET problem = 'the disk failed', problem_kind = 'unreadable'");
    let problems = store.problems().unwrap();
    assert!(problems[0].path.ends_with("a.wav") && problems[0].fault.reason.ends_with("heard whole: the disk failed"));
    assert_eq!((index(&store).heard, titles(&store)), (0, vec!["a".into()]));
    store.retry(None).unwrap();
    assert_eq!((index(&store).heard, store.problems().unwrap().len()), (1, 0));
}
