//! The measurements behind `docs/performance.md`. This exists only with the `bench` feature, and is no public
//! interface.

mod derived;
mod edits;
mod fixtures;
mod labels;
mod passages;
mod queries;
mod scale;
mod stages;
mod window;

use std::process::Command;

use anyhow::{Context, ensure};

use crate::demo::Demo;
use crate::methods::Method;
use crate::paths::resolved;
use crate::ranking::Limits;
use fixtures::{Library, SIZES};

/// The arguments name the parts to run, or else all are. `TACTUS_BENCH_MUSIC` names the music, or else the demo serves.
pub fn run() -> anyhow::Result<()> {
    let parts: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let home = std::env::current_exe()?.with_file_name("figures");
    let music = match std::env::var_os("TACTUS_BENCH_MUSIC").filter(|folder| !folder.is_empty()) {
        Some(folder) => resolved(folder.as_ref())?,
        None => {
            let demo = Demo::within(&home);
            let folder = demo.store()?.folders()?.remove(0).path;
            demo.render().map(|()| folder)?
        }
    };
    // What is derived from the music is kept for the next run, apart from other music's.
    let home = home.join(format!("{:x}", xxhash_rust::xxh3::xxh3_64(music.as_os_str().as_encoded_bytes())));
    if let Some(size) = parts.first().and_then(|part| part.strip_prefix("window-")) {
        return window::measure(derived::path(&home, size.parse()?));
    }
    let real = Library::of(home.join("real.db"), &music)?;
    ensure!(real.catalog.tracks().len() > 20, "the music must have more than 20 tracks");
    println!("{} tracks of {}", real.catalog.tracks().len(), music.display());
    let is_wanted = |part: &str| parts.is_empty() || parts.iter().any(|wanted| wanted == part);
    let is_compared = |method: &Method| method.has_sliders() || is_wanted("papers");
    if is_wanted("floor") {
        stages::floor(&real)?;
    }
    if is_wanted("stages") {
        stages::analysis(&real)?;
        stages::pairs(&real)?;
        stages::waiting(&real)?;
    }
    if is_wanted("edits") {
        edits::measure(&home, &real)?;
    }
    if is_wanted("storage") {
        passages::storage(&home, &real)?;
    }
    if is_wanted("quality") {
        scale::shortlists(&real, false, &[50], is_compared)?;
        scale::map_quality(&real)?;
        let shortlist = Limits::default().shortlist;
        let [small, large] = SIZES.map(|size| derived::library(&home, &real, size));
        scale::shortlists(&small?, true, &[shortlist * SIZES[0] / SIZES[1], shortlist], is_compared)?;
        // The papers' exhaustive rankings would take an hour here.
        scale::shortlists(&large?, true, &[shortlist], Method::has_sliders)?;
    }
    for size in SIZES {
        if is_wanted("scale") {
            let library = derived::library(&home, &real, size)?;
            scale::measure(&library, is_compared)?;
            scale::album(&library, &real)?;
        }
        if is_wanted("passages") {
            passages::queries(&derived::library(&home, &real, size)?)?;
        }
        if is_wanted("labels") {
            labels::measure(&derived::library(&home, &real, size)?)?;
        }
        if is_wanted("map") {
            scale::map_time(&derived::library(&home, &real, size)?)?;
        }
        if is_wanted("window") {
            derived::library(&home, &real, size)?;
            // In a process of its own, so that the peak of memory is the window's.
            let status = Command::new(std::env::current_exe()?).arg(format!("window-{size}")).status();
            ensure!(status.context("cannot measure the window")?.success(), "the window's measurement failed");
        }
    }
    Ok(())
}
