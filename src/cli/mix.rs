//! `tactus mix`.

use std::fs::File;
use std::io::{BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

use super::input::Input;
use super::location::Location;
use super::options::WrongUsage;
use super::output::{plain_path, say};
use crate::analysis::HIGHLIGHT_S;
use crate::audio::play::{Player, RENDERED_RATE_HZ};
use crate::audio::{pcm_bytes, pcm_header};
use crate::listening::{BeatSource, Manner, Opening, Transport};
use crate::units::{clock, counted};
use crate::whole_file;

/// Its tag tells an earlier mix, which may be replaced, from the user's music.
const MAKER: &str = "Tactus mix";
const BLOCK_FRAMES: usize = 512;

#[derive(clap::Args)]
pub struct Options {
    /// The tracks in their order, which need not be in the library
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// How much to play of each, the crossfades included
    #[arg(long, value_name = "S", default_value_t = HIGHLIGHT_S.into(), value_parser = length_s)]
    seconds: f64,
    /// The WAV file to write; an earlier mix there is replaced, and nothing else
    #[arg(long, value_name = "FILE.wav")]
    out: PathBuf,
}

fn length_s(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|seconds| (1.0..f64::INFINITY).contains(seconds))
        .ok_or("it must be a number of seconds, from 1")
}

fn is_mix(path: &Path) -> bool {
    let mut head = [0; 80];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut head)).is_ok()
        && memchr::memmem::find(&head, MAKER.as_bytes()).is_some()
}

/// Returns how many frames there were.
fn record(transport: &mut Transport, out: &mut BufWriter<File>) -> anyhow::Result<u64> {
    let header = |frames: u64| pcm_header(2, RENDERED_RATE_HZ, frames, &[(b"ISFT", MAKER)]);
    let mut frames = 0;
    out.write_all(&header(0))?;
    while {
        transport.update();
        transport.now().is_some()
    } {
        out.write_all(&pcm_bytes(transport.render(BLOCK_FRAMES).as_flattened()))?;
        frames += BLOCK_FRAMES as u64;
        transport.take_failure().map_or(Ok(()), Err)?;
    }
    out.rewind()?;
    out.write_all(&header(frames))?;
    Ok(frames)
}

pub fn run(Options { files, seconds, out }: &Options, location: &Location) -> anyhow::Result<()> {
    ensure!(
        out.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("wav")),
        WrongUsage("--out must end in .wav".into())
    );
    ensure!(!out.exists() || is_mix(out), "{} exists and is not an earlier mix, so it is left alone", out.display());
    let library = location.open()?;
    let item =
        |path: &PathBuf| anyhow::Ok(Opening::highlight(&Input::find(path, &library.catalog)?.track).lasting(*seconds)?);
    let items: Vec<_> = files.iter().map(item).collect::<Result<_, _>>()?;
    let mut transport = Transport::new(Player::without_device(), BeatSource::new(library.store, None));
    transport.follow(&library.catalog, &library.work);
    transport.set_manner(Manner { matches_beat: true, ..Manner::default() });
    transport.play(items);

    let frames = whole_file::write_with(out, |file| record(&mut transport, file))
        .with_context(|| format!("cannot write {}", out.display()))?;
    let length = clock(frames as f64 / f64::from(RENDERED_RATE_HZ));
    say(&format!("Mixed {} into {}, {length} long.", counted(files.len(), "track"), plain_path(out)));
    Ok(())
}
