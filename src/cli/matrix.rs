//! `tactus matrix`, in the two forms of MIREX's audio similarity task.

use std::collections::HashSet;
use std::io::Write;

use rayon::prelude::*;

use super::location::Location;
use super::options::Ranking;
use super::output::plain_path;
use crate::library::Track;
use crate::methods::Balance;
use crate::ranking::Ranker;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    ranking: Ranking,
    /// Write the sparse form: for each track its N nearest [default: 100]
    #[arg(long, value_name = "N", num_args = 0..=1, default_missing_value = "100")]
    sparse: Option<usize>,
}

pub fn run(options: &Options, location: &Location, out: &mut dyn Write) -> anyhow::Result<()> {
    let balance = options.ranking.balance()?;
    let ranker = location.open()?.ranker(options.ranking.method)?;
    let sliders =
        ranker.method.has_sliders().then(|| format!(" (sound {}, same tempo {})", balance.sound, balance.same_tempo));
    writeln!(out, "Tactus {} {}{}", env!("CARGO_PKG_VERSION"), ranker.method.name, sliders.unwrap_or_default())?;
    match options.sparse {
        Some(count) => write_sparse(&ranker, balance, count, out),
        None => write_full(&ranker, balance, out),
    }
}

fn write_full(ranker: &Ranker, balance: Balance, out: &mut dyn Write) -> anyhow::Result<()> {
    let all = ranker.all_hits()?;
    (1..).zip(&all).try_for_each(|(number, hit)| writeln!(out, "{number}\t{}", plain_path(&hit.track.address())))?;
    writeln!(out, "Q/R{}", (1..=all.len()).map(|number| format!("\t{number}")).collect::<String>())?;
    for (number, from) in (1..).zip(&all) {
        let cells = all.par_iter().map(|to| format!("\t{}", ranker.space.distance(&from.model, &to.model, balance)));
        writeln!(out, "{number}{}", cells.collect::<String>())?;
    }
    Ok(())
}

/// A comma ends a name in the sparse form, so it is escaped as in a URL. Other names stay as they are.
fn without_commas(name: String) -> String {
    if name.contains(',') || name.contains("%2C") { name.replace('%', "%25").replace(',', "%2C") } else { name }
}

/// MIREX names tracks by their file names; whole paths stand in where those would not tell them apart.
fn write_sparse(ranker: &Ranker, balance: Balance, count: usize, out: &mut dyn Write) -> anyhow::Result<()> {
    let file_name = |track: &Track| plain_path(track.address().file_name().unwrap_or_default().as_ref());
    let are_unique = ranker.members().map(file_name).collect::<HashSet<_>>().len() == ranker.members().len();
    let name = |track: &Track| without_commas(if are_unique { file_name(track) } else { plain_path(&track.address()) });
    for track in ranker.members().filter(|track| track.is_online) {
        let hits = ranker.nearest(ranker.seed(track)?.as_slice(), balance, count, |_| true)?;
        let cells = hits.iter().take(count).map(|hit| format!("\t{},{}", name(hit.track), hit.distance));
        writeln!(out, "{}{}", name(track), cells.collect::<String>())?;
    }
    Ok(())
}
