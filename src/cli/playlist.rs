//! `tactus playlist`.

use std::io::Write;
use std::path::PathBuf;

use super::input::Input;
use super::location::Location;
use super::options::{Filtering, Ranking, one_of};
use crate::playlists;
use crate::playlists::Dialect;

const PLAYERS: [(&str, Dialect); 2] = [("vlc", Dialect::Vlc), ("mpv", Dialect::Mpv)];

#[derive(clap::Args)]
pub struct Options {
    /// The first track
    file: PathBuf,
    /// The last track, which makes the list a journey in even steps
    #[arg(long, value_name = "FILE", conflicts_with = "filter")]
    to: Option<PathBuf>,
    /// How many tracks to list, the first and last included
    #[arg(short = 'n', value_name = "N", default_value = "20")]
    count: std::num::NonZero<usize>,
    /// The player in which tracks of CUE sheets are to keep their start and end
    #[arg(long, default_value = "vlc", value_parser = one_of(&PLAYERS))]
    player: Dialect,
    #[command(flatten)]
    ranking: Ranking,
    #[command(flatten)]
    filtering: Filtering,
}

pub fn run(options: &Options, location: &Location, out: &mut dyn Write) -> anyhow::Result<()> {
    let (balance, count) = (options.ranking.balance()?, options.count.get());
    let library = location.open()?;
    let first = Input::find(&options.file, &library.catalog)?;
    let last = options.to.as_ref().map(|path| Input::find(path, &library.catalog)).transpose()?;
    let ranker = library.ranker(options.ranking.method)?;
    let (start, filter) = (ranker.seed_for(&first.track, None)?, options.filtering.filter(&library.work.labels));
    let middle = match &last {
        Some(last) => {
            ranker.journey(&[start, ranker.seed_for(&last.track, None)?], balance, count.saturating_sub(2))?
        }
        None => ranker.radio(&[start], balance, count - 1, &[], |track| filter.allows(track, &library.work.pulses))?,
    };
    let middle = middle.iter().filter_map(|&id| library.catalog.get(id));
    let tracks = [&first.track].into_iter().chain(middle).chain(last.as_ref().map(|last| &last.track));
    Ok(playlists::write_m3u(out, tracks, options.player)?)
}
