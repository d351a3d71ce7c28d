//! What must hold for every method in the list.

use std::sync::{Arc, LazyLock};

use proptest::prelude::*;

use super::*;
use crate::analysis::{Blob, Signal, Unsuitable};
use crate::testing::{drums, melody, mixed, noise, seeded, signal, tone};

mod versions;

/// For each method, the features of some music and of some awkward signals. The last is the first at another tempo.
static FEATURES: LazyLock<Vec<Vec<Blob>>> = LazyLock::new(|| {
    let rock = |bpm| mixed(&drums("k.h.s.h.", bpm, 14.0), &noise(1, 14.0), 0.01);
    let signals = [
        rock(120.0),
        melody(1, 14.0),
        noise(2, 5.0),
        tone(440.0, 9.0),
        mixed(&vec![0.5; 6 * 22_050], &tone(50.0, 6.0), 0.001),
        [vec![0.0; 15 * 22_050], drums("k..s..", 90.0, 6.0)].concat(),
        noise(3, 7.0).iter().map(|sample| sample.signum() * 8.0).collect(),
        rock(120.5),
    ];
    let signals = signals.map(signal);
    METHODS.iter().map(|method| signals.iter().map(method.extractor().extract).collect()).collect()
});

fn for_each_method(check: impl Fn(&Method, &Arc<dyn Space>, &[Model], Balance)) {
    for (method, blobs) in METHODS.iter().zip(&*FEATURES) {
        let space = method.space(blobs);
        let models: Vec<Model> = blobs.iter().map(|blob| space.model(blob, None).unwrap()).collect();
        check(method, &space, &models, method.balance);
    }
}

#[test]
fn distances_are_finite_symmetric_and_zero_from_a_track_to_itself() {
    for_each_method(|method, space, models, balance| {
        for a in models {
            assert_eq!(space.distance(a, a, balance), 0.0, "{method:?}");
            for b in models {
                let distance = space.distance(a, b, balance);
                assert!(distance.is_finite() && distance >= 0.0, "{method:?} gave {distance}");
                assert_eq!(distance, space.distance(b, a, balance), "{method:?}");
            }
        }
    });
}

#[test]
fn the_same_beat_is_nearest_by_the_distance_and_by_the_sketches() {
    for_each_method(|method, space, models, balance| {
        let mut sketches = space.clone().sketches(0);
        sketches.add_models(&models[1..]);
        sketches.finish();
        let exact = models[1..].iter().map(|other| space.distance(&models[0], other, balance)).collect();
        let rough = sketches.rough_distances(&models[0], balance, &(0..models.len() - 1).collect::<Vec<_>>());
        for distances in [exact, rough].into_iter().chain(sketches.prefilter_distances(&models[0], balance)) {
            let (nearest, others) = distances.split_last().unwrap();
            assert!(others.iter().all(|other| other > nearest), "{method:?}: {distances:?}");
        }
    });
}

#[test]
fn a_packed_sketch_gives_the_same_model() {
    for_each_method(|method, space, models, balance| {
        let blob = &FEATURES[METHODS.iter().position(|other| other == method).unwrap()][0];
        let restored = space.model(blob, space.packed_sketch(&models[0]).as_deref()).unwrap();
        assert_eq!(space.distance(&restored, &models[1], balance), space.distance(&models[0], &models[1], balance));
    });
}

#[test]
fn a_library_of_none_one_or_two_tracks_gives_finite_distances() {
    for (method, blobs) in METHODS.iter().zip(&*FEATURES) {
        for count in 0..3 {
            let space = method.space(&blobs[..count]);
            let [a, b] = [0, 1].map(|index| space.model(&blobs[index], None).unwrap());
            let distance = space.distance(&a, &b, method.balance);
            let [back, own] = [[&b, &a], [&a, &a]].map(|[from, to]| space.distance(from, to, method.balance));
            assert!(distance.is_finite() && distance > own && own >= 0.0, "{method:?} with {count}");
            assert!((back / distance - 1.0).abs() < 1e-3, "{method:?} with {count}: {distance} and back {back}");
        }
    }
}

#[test]
fn every_feature_is_described_in_finite_numbers() {
    for (method, blobs) in METHODS.iter().zip(&*FEATURES) {
        for arrays in blobs.iter().map(|blob| (method.extractor().describe)(blob).unwrap()) {
            assert!(!arrays.is_empty());
            assert!(arrays.iter().all(|array| array.values.iter().all(|value| value.is_finite())), "{method:?}");
        }
    }
}

#[test]
fn extraction_gives_the_same_bytes_every_time() {
    for (method, blobs) in METHODS.iter().zip(&*FEATURES) {
        assert_eq!((method.extractor().extract)(&signal(melody(1, 14.0))), blobs[1], "{method:?}");
    }
}

#[test]
fn silence_and_short_input_reach_no_method() {
    assert!(matches!(Signal::new(vec![0.0; 8 * 22_050]), Err(Unsuitable::Silent)));
    assert!(matches!(Signal::new(noise(1, 4.0)), Err(Unsuitable::TooShort)));
    assert!(matches!(Signal::new([noise(1, 1.0), vec![0.0; 20 * 22_050]].concat()), Err(Unsuitable::TooShort)));
    assert!(matches!(Signal::new(Vec::new()), Err(Unsuitable::TooShort)));
}

#[test]
fn names_are_unique_and_each_method_is_explained() {
    for method in &METHODS {
        assert!(std::ptr::eq(Method::named(method.name).unwrap(), method));
        assert!(method.about.ends_with('.'));
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_cut_or_altered_blob_is_refused(index in 0..METHODS.len(), place: prop::sample::Index, bit in 0..9u8) {
        let mut blob = FEATURES[index][0].clone();
        let place = place.index(blob.0.len());
        if bit == 8 { blob.0.truncate(place) } else { blob.0[place] ^= 1u8 << bit }
        prop_assert!((METHODS[index].extractor().describe)(&blob).is_err());
    }
}
