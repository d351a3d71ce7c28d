//! What the second pass stores, and queries among its grooves.

use std::collections::BTreeSet;
use std::fs;
use std::ops::Range;
use std::path::Path;

use super::fixtures::{Library, milliseconds, spread};
use super::queries::{Batch, batches};
use crate::library::{self, Control, Track, TrackId};
use crate::ranking::{Among, GrooveRanker, Limits, Listing, Neighbours, Query, Ranker};
use crate::work::Pulses;

/// A shorter track is an excerpt or a jingle, which would flatter what a song takes.
const SHORTEST_SONG_S: f64 = 45.0;

/// In a library of the songs alone, with as many sketches as a large one would have.
pub fn storage(home: &Path, real: &Library) -> anyhow::Result<()> {
    let (path, music) = (home.join("heard.db"), tempfile::tempdir_in(home)?);
    let songs = real.catalog.tracks().iter().filter(|track| track.duration_s() >= Some(SHORTEST_SONG_S));
    for (place, file) in songs.map(|song| &song.path).collect::<BTreeSet<_>>().into_iter().enumerate() {
        fs::copy(file, music.path().join(place.to_string()).with_extension(file.extension().unwrap_or_default()))?;
    }
    let Library { store, catalog, .. } = Library::of(path.clone(), music.path())?;
    store.checkpoint();
    let before = path.metadata()?.len();
    store.want_passages(true)?;
    library::index(&store, None, &Control::new(|_| ()))?;
    let (grooves, songs) = (store.groove_list()?.len(), catalog.tracks());
    // The largest for which sketches are stored, since a smaller sample gives them fewer components.
    let sample = Limits::default().sample.min(grooves.saturating_sub(1) / 2);
    GrooveRanker::load_within(Limits { sample, ..Limits::default() }, &store, catalog.clone())?;
    drop(store);
    let kib = (path.metadata()?.len() - before) as f64 / 1024.0;
    let minutes = songs.iter().filter_map(Track::duration_s).sum::<f64>() / 60.0;
    let [grooves, each_kib] = [grooves as f64, kib].map(|all| all / songs.len() as f64);
    println!(
        "\nIn each of {} songs the second pass finds {grooves:.1} grooves, and stores {each_kib:.1} KiB: {:.1} a minute",
        songs.len(),
        kib / minutes
    );
    Ok(fs::remove_file(path)?)
}

#[derive(Clone, Copy)]
enum Wanted {
    Tracks,
    Passages,
}

struct Search<'a> {
    ranker: &'a Ranker,
    grooves: &'a GrooveRanker,
    batch: &'a Batch,
}

impl Search<'_> {
    fn list(
        &self,
        query: &Query,
        wanted: Wanted,
        listing: Listing,
        allows: impl Fn(&Track) -> bool + Sync,
    ) -> anyhow::Result<Neighbours> {
        let (pulses, balance) = (&Pulses::default(), query.balance(self.batch.method.balance));
        let seeds = &self.ranker.seeds(query, pulses)?;
        let among = Among { ranker: self.grooves, seeds: &self.grooves.seeds(seeds)? };
        Ok(match wanted {
            Wanted::Tracks => self.ranker.neighbours(seeds, Some(among), balance, listing, pulses, allows)?,
            Wanted::Passages => self.ranker.passages(seeds, among, balance, listing, pulses, allows)?,
        })
    }

    fn times(&self, wanted: Wanted) -> anyhow::Result<String> {
        let answer = |query: &Query| {
            let listing = Listing { count: 25, folds_copies: true, has_caps: true };
            let (list, time_ms) = milliseconds(|| self.list(query, wanted, listing, |_| true));
            list.map(|_| time_ms)
        };
        Ok(spread(self.batch.queries(self.ranker)?.iter().map(answer).collect::<Result<_, _>>()?))
    }

    /// The passages of a query's own source are left out, since they are too easy to find.
    fn top_tens(&self) -> anyhow::Result<Vec<Vec<Found>>> {
        let top_ten = |query: &Query| {
            let source = query.subject.first_track().map(|track| &track.tags.genre);
            let listing = Listing { count: 10, folds_copies: false, has_caps: false };
            let list = self.list(query, Wanted::Passages, listing, |track| source != Some(&track.tags.genre))?;
            Ok(list
                .rows
                .into_iter()
                .map(|row| Found { track: row.track, span_s: row.passage.map(|at| at.span_s) })
                .collect())
        };
        self.batch.queries(self.ranker)?.iter().map(top_ten).collect()
    }
}

#[derive(PartialEq)]
struct Found {
    track: TrackId,
    span_s: Option<Range<f64>>,
}

pub fn queries(library: &Library) -> anyhow::Result<()> {
    let (store, catalog) = (&library.store, || library.catalog.clone());
    let (grooves, load_ms) = milliseconds(|| GrooveRanker::load(store, catalog()));
    let (grooves, count) = (&grooves?, store.groove_list()?.len());
    println!("\nThe {count} grooves of {} tracks load in {load_ms:.0} ms", library.catalog.tracks().len());
    let all = &GrooveRanker::load_within(Limits { exhaustive: usize::MAX, ..Limits::default() }, store, catalog())?;
    for batch in batches().filter(|batch| batch.method.has_sliders()) {
        let ranker = &Ranker::load(store, catalog(), batch.method)?;
        let search = Search { ranker, grooves, batch: &batch };
        println!("{:22}25 passages: {}", batch.name, search.times(Wanted::Passages)?);
        println!("{:22}25 tracks, also by their parts: {}", "", search.times(Wanted::Tracks)?);
        let (found, truth) = (search.top_tens()?, Search { grooves: all, ..search }.top_tens()?);
        let kept: usize =
            truth.iter().zip(found).map(|(all, found)| all.iter().filter(|each| found.contains(each)).count()).sum();
        println!("{:22}{:.1} % of the exhaustive top ten", "", 10.0 * kept as f32 / truth.len() as f32);
    }
    Ok(())
}
