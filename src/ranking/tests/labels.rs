use super::*;
use crate::work::{Edit, Label, LabelEdit, Verdict, Work};

/// In a library of its own, since it is written to.
fn answered(limits: Limits, answers: &[(&str, Verdict)]) -> Vec<String> {
    let folder = Folder::new();
    LIBRARY.store.lock().back_up(&folder.path("copy.db")).unwrap();
    let store = Store::open(&folder.path("copy.db")).unwrap();
    let ranker = Ranker::load_within(limits, &store, store.catalog().unwrap().into(), Method::default()).unwrap();
    for &(title, verdict) in answers {
        store.apply(Edit::Label(LabelEdit::set(Label::favourite(), verdict, [&track(&ranker, title)]))).unwrap();
    }
    titles(&ranker, ranker.suggestions(&Label::favourite(), &Work::read(&store).unwrap().labels, 30).unwrap())
}

#[test]
fn two_examples_find_the_rest_of_their_kind_in_a_small_library_and_a_large() {
    let examples = [("rock 6", Verdict::Give), ("rock 10", Verdict::Give)];
    for limits in [Limits::default(), Limits { exhaustive: 0, ..Limits::default() }] {
        let suggested = answered(limits, &examples);
        assert!(suggested.len() == 22 && examples.iter().all(|(title, _)| !suggested.contains(&title.to_string())));
        assert!(suggested[..16].iter().all(|title| !title.starts_with("other")), "{suggested:?}");
    }
    assert!(answered(Limits::default(), &[("rock 6", Verdict::Refuse)]).is_empty());
}

#[test]
fn a_refusal_is_not_asked_again_and_tells_against_its_like_and_an_acceptance_tells_for_it() {
    let place_of_copy = |answer| {
        let suggested = answered(Limits::default(), &[("rock 8", Verdict::Give), ("rock 10", Verdict::Give), answer]);
        assert_eq!(suggested.contains(&"rock 3".into()), answer.1 == Verdict::Take);
        suggested.iter().position(|title| title == "copy noisy").unwrap()
    };
    let places = [Verdict::Give, Verdict::Take, Verdict::Refuse].map(|verdict| place_of_copy(("rock 3", verdict)));
    assert!(places[0] < places[1] && places[1] < places[2], "{places:?}");
}

#[test]
fn families_keep_their_numbers_when_a_larger_one_arrives() {
    let folder = Folder::new();
    let store = folder.store();
    let numbers_after = |kind: &str, pattern: &str, count: u8| {
        for take in 0..count {
            folder.write_wav(
                format!("music/{kind} {take}.wav"),
                &song(take.into(), pattern, 110.0 + f32::from(take), 8.0),
            );
        }
        index(&store);
        let ranker = Ranker::load(&store, store.catalog().unwrap().into(), Method::default()).unwrap();
        let families = Families::new(&ranker, &Pulses::default()).unwrap();
        let number = |track: &crate::library::Track| families.all[families.places[&track.id]].number;
        ranker.members().filter(|track| track.title().starts_with("waltz")).map(number).collect::<Vec<_>>()
    };
    assert_eq!((numbers_after("waltz", "k...s...s...", 2), numbers_after("rock", ROCK, 8)), (vec![1, 1], vec![1, 1]));
}
