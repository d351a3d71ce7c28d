//! Time for each stage of a track's analysis, for each pair, and until the user sees or hears something.

use anyhow::Context;

use super::fixtures::{Library, milliseconds, spread};
use crate::analysis::spectra::{LongSpectra, ShortSpectra};
use crate::analysis::{EXCERPT_S, Signal};
use crate::audio;
use crate::audio::play::{Join, Passage, Player};
use crate::dsp::stats;
use crate::inspect::{Details, Region, Settings, Similarity, Structure};
use crate::library::Track;
use crate::methods::{self, METHODS, Method};

const MOST_TRACKS: usize = 24;

/// Those nearest to five minutes in length.
fn sample(library: &Library) -> Vec<&Track> {
    let mut tracks: Vec<&Track> = library.catalog.tracks().iter().collect();
    tracks.sort_by_key(|track| (track.duration_s().unwrap_or(0.0) - 300.0).abs() as u64);
    tracks.truncate(MOST_TRACKS);
    tracks
}

fn excerpt(track: &Track) -> anyhow::Result<Signal> {
    Ok(Signal::excerpt(&track.clip().context("the track is not indexed")?)?)
}

/// What indexing would take if analysis cost nothing.
pub fn floor(library: &Library) -> anyhow::Result<()> {
    let read = |track: &Track| audio::identify(&track.path).map_err(Into::into).and_then(|_| excerpt(track)).map(drop);
    let (read, time_ms) = milliseconds(|| library.catalog.tracks().iter().try_for_each(read));
    read.map(|()| println!("\nIdentifying every file and decoding its excerpt, on one core: {:.1} s", time_ms / 1e3))
}

pub fn analysis(library: &Library) -> anyhow::Result<()> {
    let mut stages: Vec<(&str, Vec<f32>)> = Vec::new();
    let mut note = |stage, time_ms| match stages.iter_mut().find(|(name, _)| *name == stage) {
        Some((_, times_ms)) => times_ms.push(time_ms),
        None => stages.push((stage, vec![time_ms])),
    };
    for track in sample(library) {
        note("identifying the file", milliseconds(|| audio::identify(&track.path)).1);
        let (signal, time_ms) = milliseconds(|| excerpt(track));
        let signal = signal?;
        note("decoding the excerpt", time_ms);
        note("shared spectra", milliseconds(|| (signal.shared::<ShortSpectra>(), signal.shared::<LongSpectra>())).1);
        for extractor in methods::extractors(&METHODS.each_ref()) {
            note(extractor.key, milliseconds(|| (extractor.extract)(&signal)).1);
        }
    }
    println!(
        "\nMean time for a track's excerpt of up to {EXCERPT_S} s, on one core. What stages share counts for the first."
    );
    stages.iter().for_each(|(stage, times_ms)| println!("{stage:28}{:8.1} ms", stats::mean(times_ms)));
    Ok(())
}

pub fn pairs(library: &Library) -> anyhow::Result<()> {
    let signals: Vec<Signal> = sample(library).into_iter().take(12).map(excerpt).collect::<Result<_, _>>()?;
    println!("\nMean time for a pair");
    for method in METHODS.iter().filter(|method| *method == Method::default() || !method.has_sliders()) {
        let blobs: Vec<_> = signals.iter().map(method.extractor().extract).collect();
        let (space, balance) = (method.space(&blobs), method.balance);
        let models: Vec<_> = blobs.iter().map(|blob| space.model(blob, None)).collect::<Result<_, _>>()?;
        let pairs = (0..models.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let all = || pairs.clone().map(|(a, b)| space.distance(&models[a], &models[b], balance)).sum::<f32>();
        let time_ms = stats::median(&mut [(); 9].map(|()| milliseconds(all).1));
        println!("{:28}{:8.2} µs", method.name, 1e3 * time_ms / pairs.count() as f32);
    }
    Ok(())
}

pub fn waiting(library: &Library) -> anyhow::Result<()> {
    let (mut pictures_ms, mut lengths_s, mut auditions_ms) = (Vec::new(), Vec::new(), Vec::new());
    for (place, track) in sample(library).into_iter().enumerate() {
        let (clip, summary) = track.clip().zip(track.summary()).context("the track is not indexed")?;
        let mut player = Player::without_device();
        let passage = Passage::plain(clip.part(summary.highlight_s.into()..f64::INFINITY), ());
        auditions_ms.push(milliseconds(|| (player.play(passage, Join::Gapless), player.render(1024))).1);
        player.stop();
        let picture = || {
            let structure = Structure::read("", &clip, &|_| true)?.context("it was stopped")?;
            let region = Region { x: structure.whole(), y: structure.whole(), cells: 600 };
            let figure = Similarity { tracks: [&structure; 2], settings: Settings::default() }
                .figure(&region, &mut Details::default())?;
            anyhow::Ok(figure.image.map(|image| image.pixels()))
        };
        if place < 8 {
            let (pixels, time_ms) = milliseconds(picture);
            pictures_ms.push(pixels.map(|_| time_ms)?);
            lengths_s.push(clip.duration_s() as f32);
        }
    }
    println!(
        "\nFirst self-similarity matrix, of tracks of {:.0} s on average: {}",
        stats::mean(&lengths_s),
        spread(pictures_ms)
    );
    println!("From a click to an audition's first samples: {}", spread(auditions_ms));
    Ok(())
}
