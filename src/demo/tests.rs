use rayon::prelude::*;

use super::band::{Band, Manner};
use super::score::{Pattern, Take};
use super::*;
use crate::audio::Clip;
use crate::inspect::{Details, Features, Region, Settings, Similarity, Structure};
use crate::methods::{Balance, Method};
use crate::synth::Sounds;
use crate::testing::{Folder, signal};

#[test]
fn every_pattern_has_several_takes_on_kits_that_exist() {
    let (sounds, patterns) = (Sounds::built_in(), Pattern::all());
    assert_eq!(patterns.iter().map(|pattern| pattern.takes.len()).sum::<usize>(), PIECES - 1, "the medley is the last");
    for pattern in &patterns {
        assert!(pattern.takes.len() >= 3 && pattern.takes.iter().all(|take| sounds.kits.contains_key(&take.kit)));
    }
}

#[test]
fn every_piece_gets_its_true_tempo_metre_and_form() {
    let folder = Folder::new();
    let demo = Demo::within(&folder.path(""));
    let store = demo.store().unwrap();
    demo.render().unwrap();
    crate::testing::index(&store);
    let (catalog, sounds) = (store.catalog().unwrap(), Sounds::built_in());
    for pattern in Pattern::all() {
        for take in &pattern.takes {
            let title = format!("{}, {}", pattern.name, sounds.kits[&take.kit].title);
            let track = catalog.tracks().iter().find(|track| track.title() == title).unwrap();
            let pulse = track.measured_pulse();
            // Nothing marks the first beat of a one drop, so its bars are misplaced, and a slow one's tempo is doubled.
            let is_misheard = pattern.name == "One drop";
            // The others are held to the stricter of the two windows in which boundaries are usually scored.
            let slack_s = if is_misheard { 120.0 / f64::from(take.bpm) } else { 0.5 };
            let tempi_bpm = &track.measured_tempi_bpm()[..if is_misheard && take.bpm < 80.0 { 2 } else { 1 }];
            assert!(tempi_bpm.iter().any(|bpm| (bpm - take.bpm).abs() < 0.3), "{title}: {tempi_bpm:?}");
            assert_eq!(pulse.metre, Some(pattern.metre), "{title}");
            let structure = Structure::read("", &track.clip().unwrap(), &|_| true).unwrap().unwrap();
            let sections = structure.with_grid(store.measured_grid(track).unwrap().into()).sections;
            let part_s = f64::from(
                Band::new(&pattern, take, &sounds, Manner { seed: 1, looseness_s: 0.0, ornaments: 0.0 }).part_s(),
            );
            let is_on_time = (0..5)
                .zip(&sections)
                .all(|(part, section)| (section.span_s.start - f64::from(part) * part_s).abs() < slack_s);
            assert!(
                is_on_time && sections.iter().map(|section| &*section.text).eq(["A", "B", "A", "C", "A"]),
                "{title}: {sections:?}"
            );
        }
    }
}

#[test]
fn a_piece_in_the_form_abaca_shows_its_stripes_and_its_repeat() {
    let (sounds, folder) = (Sounds::built_in(), Folder::new());
    for pattern in Pattern::all().iter().filter(|pattern| ["Waltz", "Driving rock", "Funk"].contains(&&*pattern.name)) {
        let band =
            Band::new(pattern, &pattern.takes[0], &sounds, Manner { seed: 1, looseness_s: 0.004, ornaments: 0.0 });
        let part_s = f64::from(band.part_s());
        let clip = Clip::new(folder.write_wav("piece.wav", &band.play()), 0.0..5.0 * part_s);
        let structure = Structure::read("piece", &clip, &|_| true).unwrap().unwrap();

        let repeats: Vec<_> = structure.repeats().map(|part| part.span_s).collect();
        let [start, repeat] = [0, 1].map(|place| repeats[place].start.midpoint(repeats[place].end) / part_s);
        assert!(
            (start as usize).is_multiple_of(2) && [2.0, 4.0].iter().any(|parts| (repeat - start - parts).abs() < 0.04),
            "{repeat:?}"
        );

        let settings = Settings { features: Features::Harmony, ..Settings::default() };
        let region = Region { x: structure.whole(), y: structure.whole(), cells: 2000 };
        let figure = Similarity { tracks: [&structure; 2], settings }.figure(&region, &mut Details::default()).unwrap();
        let along = |parts: f64| {
            let times_s = (1..100).map(|step| f64::from(step) / 100.0 * part_s);
            times_s.map(|time_s| figure.value_at([time_s, time_s + parts * part_s]).unwrap()).sum::<f32>()
        };
        assert!(2.0 * along(2.0).max(along(4.0)) < along(1.0).min(along(3.0)), "{}", pattern.name);
    }
}

/// The four classes of the Greek corpus of Antonopoulos et al., which is not public.
#[test]
fn signatures_sort_synthetic_greek_dances_into_their_classes() {
    let classes = [
        (91.0..95.0, 4, ["1--5--1-", "x--x--x-", "x-xxx-x-x--xx---", "X..x....", "......x.", "x.oxx.x."]),
        (
            93.0..105.0,
            4,
            [
                "1-------5---",
                "----x---x---",
                "x--xx-x-x---x-xxx---x---",
                "X..x........",
                "....x...x...",
                "x..ox.o.x.o.",
            ],
        ),
        (250.0..280.0, 1, ["1--5-5-", "x--x-x-", "x-xx-xxx--x-x-", "X..x...", ".....x.", "x.ox.x."]),
        (150.0..180.0, 2, ["1-5-", "-x-x", "xxxxx-x-", "X.x.", ".x.x", "xoxo"]),
    ];
    let (sounds, mut random) = (Sounds::built_in(), fastrand::Rng::with_seed(1));
    let mut pieces = Vec::new();
    for (class, (tempi, steps, [bass, chords, tune, kick, snare, hat])) in classes.into_iter().enumerate() {
        for kit in sounds.kits.keys().collect::<std::collections::BTreeSet<_>>().iter().copied().cycle().take(12) {
            let text = format!(
                "name = ''\nmetre = '4/4'\ntakes = []\nsteps_per_beat = {steps}\nis_minor = {}\nbass = '{bass}'\nchords = '{chords}'\n\
                 tune = '{tune}'\nchorus_drums = {{}}\ndrums = {{ kick = '{kick}', snare = '{snare}', hat = '{hat}' }}",
                random.bool()
            );
            let take = Take { kit: kit.clone(), bpm: tempi.start + random.f32() * (tempi.end - tempi.start) };
            let manner = Manner {
                seed: random.u64(..1000),
                looseness_s: 0.004 + 0.012 * random.f32(),
                ornaments: 0.4 * random.f32(),
            };
            pieces.push((class, toml::from_str::<Pattern>(&text).unwrap(), take, manner));
        }
    }
    let methods = ["signature", "signature-thumbnail"].map(|name| Method::named(name).unwrap());
    let extract = |(_, pattern, take, manner): &(usize, Pattern, Take, Manner)| {
        let signal = signal(Band::new(pattern, take, &sounds, *manner).play());
        methods.map(|method| (method.extractor().extract)(&signal))
    };
    let blobs: Vec<_> = pieces.par_iter().map(extract).collect();
    for (place, method) in methods.into_iter().enumerate() {
        let space = method.space(&[]);
        let models: Vec<_> = blobs.iter().map(|blobs| space.model(&blobs[place], None).unwrap()).collect();
        let is_right = |&own: &usize| {
            let distance = |other: usize| space.distance(&models[own], &models[other], Balance::default());
            let nearest =
                (0..models.len()).filter(|&other| other != own).min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
            pieces[nearest.unwrap()].0 == pieces[own].0
        };
        let right = (0..models.len()).filter(is_right).count();
        assert!(10 * right >= 9 * models.len(), "{method:?}: {right} of {}", models.len());
    }
}
