//! Queries, the map and the scan in large libraries, and what their shortcuts cost in quality.

use std::fs;

use anyhow::Context;
use rusqlite::Connection;

use super::derived::Source;
use super::fixtures::{Library, milliseconds, spread};
use super::queries::{Batch, batches};
use crate::analysis::EXCERPT_S;
use crate::audio::encode_wav;
use crate::dsp::SAMPLE_RATE_HZ;
use crate::library::{self, Control, Pass, Scope, SecondPass, Track, TrackId};
use crate::map::{self, Layout, NEIGHBOURS, Outline};
use crate::methods::Method;
use crate::ranking::{Limits, Listing, Query, Ranker};
use crate::work::Pulses;

const ALBUM_TRACKS: usize = 12;

/// `is_wanted` picks among the methods.
pub fn measure(library: &Library, is_wanted: impl Fn(&Method) -> bool) -> anyhow::Result<()> {
    let size = library.catalog.tracks().len();
    println!("\n{size} tracks, stored in {:.1} KiB each", library.path.metadata()?.len() as f64 / 1024.0 / size as f64);
    let (scanned, time_ms) = milliseconds(|| library::index(&library.store, None, &Control::new(|_| ())));
    scanned.map(|()| println!("Rescan with nothing changed: {time_ms:.0} ms"))?;
    for batch in batches().filter(|batch| is_wanted(batch.method)) {
        let (ranker, load_ms) = milliseconds(|| Ranker::load(&library.store, library.catalog.clone(), batch.method));
        let (ranker, listing) = (ranker?, Listing { count: 25, folds_copies: true, has_caps: true });
        let answer = |query: &Query| {
            let balance = query.balance(batch.method.balance);
            let (list, time_ms) = milliseconds(|| {
                anyhow::Ok(ranker.neighbours(
                    &ranker.seeds(query, &Pulses::default())?,
                    None,
                    balance,
                    listing,
                    &Pulses::default(),
                    |_| true,
                )?)
            });
            list.map(|_| time_ms)
        };
        let times_ms = batch.queries(&ranker)?.iter().map(answer).collect::<Result<_, _>>()?;
        println!("{:22}loads in {load_ms:5.0} ms; 25 neighbours: {}", batch.name, spread(times_ms));
    }
    Ok(())
}

pub fn map_time(library: &Library) -> anyhow::Result<()> {
    let ranker = Ranker::load(&library.store, library.catalog.clone(), Method::default())?;
    let (layout, time_ms) = milliseconds(|| Layout::new(&ranker, ranker.method.balance, &|| false));
    Ok(layout.map(|_| println!("The map is laid out in {:.1} s", time_ms / 1e3))?)
}

/// Adds an album as the open window would, and takes it out again. Every track has a hash that would put it in the
/// sample.
pub fn album(library: &Library, real: &Library) -> anyhow::Result<()> {
    let folder = library.store.folders()?.remove(0).target.join("album");
    fs::create_dir_all(&folder)?;
    for (place, track) in real.catalog.tracks().iter().take(ALBUM_TRACKS).enumerate() {
        let samples = Source::of(track)?.passage(EXCERPT_S, &mut fastrand::Rng::with_seed(1));
        fs::write(folder.join(format!("{place}.wav")), encode_wav(&samples, SAMPLE_RATE_HZ as u32, &[]))?;
    }
    let connection = Connection::open(&library.path)?;
    let newest: i64 = connection.query_row("SELECT max(id) FROM recordings", [], |row| row.get(0))?;
    let (indexed, index_ms) = milliseconds(|| {
        let (scope, control) = (Scope::Trees([folder.clone()].into()), Control::new(|_| ()));
        let pass = Pass::scan_within(&scope, &library.store, &control, &mut ())?.context("it took a whole scan")?;
        anyhow::Ok(pass.read(&library.store, None, SecondPass::Never, &control)?)
    });
    const FIRST_IN_THE_SHUFFLE: &str = "UPDATE recordings SET audio_hash = unhex(printf('%032x', id)) WHERE id > ?";
    connection.execute(FIRST_IN_THE_SHUFFLE, [newest])?;
    let (prepared, ranking_ms) = milliseconds(|| Ranker::prepare(&library.store, library.store.catalog()?.into()));
    connection.execute("DELETE FROM tracks WHERE recording_id > ?", [newest])?;
    connection.execute("DELETE FROM recordings WHERE id > ?", [newest])?;
    fs::remove_dir_all(folder)?;
    indexed.and(Ok(prepared?))?;
    println!("{ALBUM_TRACKS} new tracks are found and analysed in {index_ms:.0} ms, and rank {ranking_ms:.0} ms later");
    Ok(())
}

/// In a derived library, the passages of a query's own source are left out, since they are too easy to find.
fn top_tens(ranker: &Ranker, batch: &Batch, is_derived: bool) -> anyhow::Result<Vec<Vec<TrackId>>> {
    let top_ten = |query: &Query| {
        let source = query.subject.first_track().filter(|_| is_derived).map(|track| &track.tags.genre);
        let is_other = |track: &Track| source != Some(&track.tags.genre);
        let hits = ranker.nearest(
            &ranker.seeds(query, &Pulses::default())?,
            query.balance(batch.method.balance),
            0,
            is_other,
        )?;
        Ok(hits.iter().take(10).map(|hit| hit.track.id).collect())
    };
    batch.queries(ranker)?.iter().map(top_ten).collect()
}

pub fn shortlists(
    library: &Library,
    is_derived: bool,
    lengths: &[usize],
    is_wanted: impl Fn(&Method) -> bool,
) -> anyhow::Result<()> {
    let size = library.catalog.tracks().len();
    println!("\nShare of the exhaustive top ten that shortlists of {lengths:?} keep, among {size} tracks");
    for batch in batches().filter(|batch| is_wanted(batch.method)) {
        let found_within = |exhaustive, shortlist| {
            let limits = Limits { exhaustive, shortlist, ..Limits::default() };
            let ranker = Ranker::load_within(limits, &library.store, library.catalog.clone(), batch.method)?;
            top_tens(&ranker, &batch, is_derived)
        };
        let truth = found_within(usize::MAX, 0)?;
        print!("{:22}", batch.name);
        for &shortlist in lengths {
            let kept = |(all, found): (&Vec<TrackId>, Vec<TrackId>)| all.iter().filter(|id| found.contains(id)).count();
            let kept: usize = truth.iter().zip(found_within(0, shortlist)?).map(kept).sum();
            print!("{:8.1} %", 10.0 * kept as f32 / truth.len() as f32);
        }
        println!();
    }
    Ok(())
}

pub fn map_quality(library: &Library) -> anyhow::Result<()> {
    let ranker = Ranker::load(&library.store, library.catalog.clone(), Method::default())?;
    let balance = ranker.method.balance;
    let (outline, layout) = Outline::new(&ranker, balance, &|| false)?
        .zip(Layout::new(&ranker, balance, &|| false)?)
        .context("it was stopped")?;
    println!("\nShare of each track's {NEIGHBOURS} neighbours that are among its nearest points on the map");
    for within in [NEIGHBOURS, 3 * NEIGHBOURS] {
        let [ours, principal] = [&layout.points, &outline.principal]
            .map(|points| 100.0 * map::kept_share(points, &outline.neighbours, within));
        println!("within the nearest {within}: {ours:.1} %, against {principal:.1} % by PCA");
    }
    Ok(())
}
