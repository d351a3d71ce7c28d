use std::ops::Range;

use super::*;
use crate::library::Track;
use crate::synth::Rhythm;

const WALTZ: &str = "k...s...s...";
const CLAVE: &str = "x..x..x...x.x...";

fn heard(folder: Folder) -> Library {
    let store = folder.store();
    store.want_passages(true).unwrap();
    index(&store);
    Library { _folder: folder, store: store.into() }
}

fn others(folder: &Folder) {
    for (seed, pattern) in (20..).zip(["k..h.s.h", "k.hhs.hh", "khshk", "k..s..k.s.s...", "kkhs", "k.hs..k."]) {
        folder.write_wav(format!("music/other {seed}.wav"), &song(seed, pattern, 104.0, 14.0));
    }
}

/// A mix of a waltz, rock, a jig and the same waltz, whose middle is mostly rock. It has a copy.
static MIXES: LazyLock<Library> = LazyLock::new(|| {
    let (folder, waltz) = (Folder::new(), song(1, WALTZ, 90.0, 20.0));
    let mix = [waltz.clone(), song(2, ROCK, 128.0, 120.0), song(3, "k.hh.hs.hh.h", 150.0, 24.0), waltz].concat();
    folder.write_wav("music/mix.wav", &mix);
    folder.write_wav("music/mix copy.wav", &mixed(&mix, &noise(1, 184.0), 0.002));
    folder.write_wav("music/waltz.wav", &song(4, WALTZ, 96.0, 16.0));
    folder.write_wav("music/rock.wav", &song(5, ROCK, 122.0, 16.0));
    others(&folder);
    heard(folder)
});

struct Search {
    ranker: Ranker,
    grooves: GrooveRanker,
}

impl Search {
    fn of(library: &Library, limits: Limits) -> Self {
        let store = library.store.lock();
        let catalog = Arc::new(store.catalog().unwrap());
        let grooves = GrooveRanker::load_within(limits, &store, catalog.clone()).unwrap();
        Self { ranker: Ranker::load(&store, catalog, Method::default()).unwrap(), grooves }
    }

    fn whole(&self, title: &str) -> Subject {
        Subject::Tracks(vec![track(&self.ranker, title)])
    }

    fn list(&self, subject: Subject, listing: Listing, are_passages: bool) -> Neighbours {
        let (query, pulses) = (Query::of(subject), &Pulses::default());
        let (seeds, balance) = (self.ranker.seeds(&query, pulses).unwrap(), query.balance(balance()));
        let mut own = self.grooves.seeds(&seeds).unwrap();
        if let Subject::Passage(track, span_s) = &query.subject {
            let grooves = self.ranker.store().grooves_of(track, &|| true).unwrap().unwrap();
            own = self.grooves.at_home(own, track, span_s, &grooves);
        }
        let (among, allows) = (Among { ranker: &self.grooves, seeds: &own }, |_: &Track| true);
        match are_passages {
            true => self.ranker.passages(&seeds, among, balance, listing, pulses, allows).unwrap(),
            false => self.ranker.neighbours(&seeds, Some(among), balance, listing, pulses, allows).unwrap(),
        }
    }

    #[track_caller]
    fn assert_at(&self, row: &Neighbour, title: &str, span_s: Range<f64>) {
        let (found, found_s) =
            (self.ranker.catalog.get(row.track).unwrap().title(), &row.passage.as_ref().unwrap().span_s);
        let is_there = (found_s.start - span_s.start).abs() < 1.6 && (found_s.end - span_s.end).abs() < 1.6;
        assert!(found.starts_with(title) && is_there, "{found} at {found_s:?}");
    }
}

#[test]
fn a_mix_is_found_by_its_waltz_once_for_all_its_copies_and_at_both_places_on_request() {
    let search = Search::of(&MIXES, Limits::default());
    let rows = search.list(search.whole("waltz"), USUAL, true).rows;
    let is_first = rows[0].passage.as_ref().unwrap().span_s.start < 2.0;
    search.assert_at(&rows[0], "mix", if is_first { 0.0..20.0 } else { 164.0..184.0 });
    assert_eq!((rows[0].copies.len(), rows[0].part().unwrap().pulse.in_words().unwrap()), (1, "90 BPM · 3/4".into()));
    assert!(rows[0].reason.as_ref().unwrap().words.contains("6 % slower, also in 3/4"));
    assert!(rows.is_sorted_by_key(|row| row.distance));

    let all = search.list(search.whole("waltz"), ALL, true).rows;
    let mut spans_s: Vec<_> =
        all.iter().filter(|row| row.track == all[0].track).map(|row| row.part().unwrap().span_s.clone()).collect();
    spans_s.sort_by(|a, b| a.start.total_cmp(&b.start));
    assert!(spans_s.len() == 4 && spans_s.array_windows().all(|[first, next]| first.end <= next.start), "{spans_s:?}");
}

#[test]
fn a_passage_finds_the_other_place_in_its_own_track_and_not_itself() {
    let search = Search::of(&MIXES, Limits::default());
    let list = search.list(Subject::Passage(track(&search.ranker, "mix").into(), 2.0..18.0), USUAL, true);
    search.assert_at(&list.rows[0], "mix", 164.0..184.0);
    search.assert_at(&list.rows[1], "waltz", 0.0..16.0);
    assert_eq!(list.own_places_s, [list.rows[0].part().unwrap().span_s.clone()]);
    assert_eq!(titles(&search.ranker, list.own_copies), ["mix copy"]);
}

#[test]
fn among_tracks_a_mix_is_near_by_a_part_and_every_row_points_to_its_nearest_passage() {
    let search = Search::of(&MIXES, Limits::default());
    let rows = search.list(search.whole("waltz"), USUAL, false).rows;
    assert!(rows[0].is_by_passage && rows[0].named("mix").starts_with("mix, "), "{rows:?}");
    let as_passage = search.list(search.whole("waltz"), USUAL, true).rows[0].distance;
    assert!(rows[0].distance > 1.5 * as_passage, "having several parts is no advantage");
    assert!(rows[1..].iter().all(|row| !row.is_by_passage && row.passage.is_some()));

    search.assert_at(&search.list(search.whole("rock"), USUAL, false).rows[0], "mix", 20.0..140.0);
}

#[test]
fn a_large_librarys_shortlist_from_the_store_begins_as_the_exhaustive_list_does() {
    let nearest = |exhaustive| {
        let search = Search::of(&MIXES, Limits { exhaustive, shortlist: 10, sample: 6 });
        let rows = search.list(search.whole("waltz"), Listing { count: 3, ..ALL }, true).rows;
        rows.into_iter().map(|row| (row.track, row.passage, row.distance)).collect::<Vec<_>>()
    };
    assert_eq!([nearest(0), nearest(0)], [nearest(1000), nearest(1000)]);
}

#[test]
fn a_typed_clave_finds_eight_bars_of_it_in_four_minutes_wherever_they_lie() {
    let (folder, rock) = (Folder::new(), song(1, ROCK, 120.0, 240.0));
    let clave = crate::testing::drums(&CLAVE.replace('x', "s"), 120.0, 16.0);
    let starts_s = [0, 10, 113, 224];
    for start_s in starts_s {
        let mut samples = rock.clone();
        samples[start_s * 22_050..][..clave.len()].copy_from_slice(&clave);
        folder.write_wav(format!("music/at {start_s}.wav"), &samples);
    }
    others(&folder);
    let library = heard(folder);
    let search = Search::of(&library, Limits::default());
    let typed = Subject::Rhythm(CountedRhythm::typed(Rhythm::parse(CLAVE, 4, None).unwrap()));
    let rows = search.list(typed, USUAL, true).rows;
    for start_s in starts_s {
        let title = format!("at {start_s}");
        let row = rows[..4].iter().find(|row| row.track == track(&search.ranker, &title).id).expect(&title);
        search.assert_at(row, &title, start_s as f64..start_s as f64 + 16.0);
    }
}
