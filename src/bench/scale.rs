//! Queries, the map and the scan in large libraries, and what their shortcuts cost in quality.

use anyhow::Context;

use super::fixtures::{Library, milliseconds, spread};
use crate::library::{self, Control, TrackId};
use crate::methods::{Indexed, METHODS, Method};
use crate::search::map::{self, Layout, NEIGHBOURS, Outline};
use crate::search::{Limits, Listing, Ranker, Seed};

const QUERIES: usize = 40;

fn default_methods() -> impl Iterator<Item = &'static Method> {
    METHODS.iter().filter(|method| method.indexed == Indexed::ByDefault)
}

fn seeds(ranker: &Ranker) -> anyhow::Result<Vec<Seed>> {
    let step = (ranker.members().len() / QUERIES).max(1);
    ranker.members().step_by(step).take(QUERIES).map(|track| ranker.seed(track)?.context("it has no feature")).collect()
}

pub fn measure(library: &Library) -> anyhow::Result<()> {
    let size = library.catalog.tracks().len();
    println!("\n{size} tracks, stored in {:.1} KiB each", library.path.metadata()?.len() as f64 / 1024.0 / size as f64);
    let (scanned, time_ms) = milliseconds(|| library::index(&library.store, None, &Control::new(|_| ())));
    scanned.map(|()| println!("Rescan with nothing changed: {time_ms:.0} ms"))?;
    for method in default_methods() {
        let (ranker, load_ms) = milliseconds(|| Ranker::load(&library.store, library.catalog.clone(), method));
        let (ranker, balance) = (ranker?, method.balance);
        let query = |seed: Seed| {
            let listing = Listing { count: 25, folds_copies: true, has_caps: true };
            let (list, time_ms) = milliseconds(|| ranker.neighbours(&[seed], balance, listing, |_| true));
            list.map(|_| time_ms)
        };
        let times_ms = seeds(&ranker)?.into_iter().map(query).collect::<Result<_, _>>()?;
        println!("{:22}loads in {load_ms:5.0} ms; 25 neighbours: {}", method.name, spread(times_ms));
        if method == Method::default() {
            let (layout, time_ms) = milliseconds(|| Layout::new(&ranker, balance, &|| false));
            layout.map(|_| println!("{:22}lays out its map in {:.1} s", "", time_ms / 1e3))?;
        }
    }
    Ok(())
}

pub fn shortlists(library: &Library, lengths: &[usize]) -> anyhow::Result<()> {
    println!(
        "\nShare of the exhaustive top ten that shortlists of {lengths:?} keep, among {} tracks",
        library.catalog.tracks().len()
    );
    for method in default_methods() {
        let top_tens = |limits| -> anyhow::Result<Vec<Vec<TrackId>>> {
            let ranker = Ranker::load_within(limits, &library.store, library.catalog.clone(), method)?;
            let top_ten = |seed| {
                let hits = ranker.nearest(&[seed], method.balance, 0, |_| true)?;
                Ok(hits.iter().take(10).map(|hit| hit.track.id).collect())
            };
            seeds(&ranker)?.into_iter().map(top_ten).collect()
        };
        let truth = top_tens(Limits { exhaustive: usize::MAX, shortlist: 0 })?;
        print!("{:22}", method.name);
        for &shortlist in lengths {
            let found = top_tens(Limits { exhaustive: 0, shortlist })?;
            let kept: usize =
                truth.iter().zip(&found).map(|(all, found)| all.iter().filter(|id| found.contains(id)).count()).sum();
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
