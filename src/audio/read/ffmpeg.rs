//! Decoding through an installed ffmpeg, for the formats that Symphonia lacks.

use std::ffi::OsString;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use std::{env, thread};

use crossbeam_channel::{Receiver, RecvTimeoutError};

use super::block::Block;
use crate::audio::error::AudioError;
use crate::audio::tags::Tags;

const RATE_HZ: u32 = 44_100;
const CHUNK_BYTES: u64 = 32_768;
/// How long the child may stay silent before it counts as stuck.
const PATIENCE: Duration = Duration::from_secs(20);
/// Audio containers only: a playlist under an audio file's name could make ffmpeg open other files.
const FORMATS: &str = "aac,ac3,aiff,ape,asf,au,caf,dsf,dts,eac3,iff,matroska,mov,mpc,mpc8,ogg,tak,tta,w64,wav,wv";

pub fn is_installed() -> bool {
    let program = format!("ffmpeg{}", env::consts::EXE_SUFFIX);
    env::var_os("PATH").is_some_and(|path| env::split_paths(&path).any(|folder| folder.join(&program).is_file()))
}

fn command(path: &Path, start_s: f64) -> Command {
    // With its protocol spelt out, no name can pass for an option or for another protocol.
    let mut input = OsString::from("file:");
    input.push(path);
    let mut command = Command::new("ffmpeg");
    command.args(["-nostdin", "-v", "fatal", "-protocol_whitelist", "file", "-format_whitelist", FORMATS]);
    if start_s > 0.0 {
        command.args(["-ss", &format!("{start_s:.6}")]);
    }
    command.arg("-i").arg(input);
    command
}

/// A child process and its output, read with a timeout. Dropping it ends the child.
struct Pipe {
    child: Child,
    chunks: Receiver<Vec<u8>>,
    patience: Duration,
}

impl Pipe {
    fn spawn(command: &mut Command, patience: Duration) -> io::Result<Self> {
        let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let mut output = child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?;
        let (sender, chunks) = crossbeam_channel::bounded(4);
        thread::spawn(move || {
            loop {
                let mut chunk = Vec::new();
                let count = output.by_ref().take(CHUNK_BYTES).read_to_end(&mut chunk).unwrap_or(0);
                if count == 0 || sender.send(chunk).is_err() {
                    break;
                }
            }
        });
        Ok(Self { child, chunks, patience })
    }

    fn next(&self) -> Result<Option<Vec<u8>>, AudioError> {
        match self.chunks.recv_timeout(self.patience) {
            Ok(chunk) => Ok(Some(chunk)),
            Err(RecvTimeoutError::Disconnected) => Ok(None),
            Err(RecvTimeoutError::Timeout) => Err(AudioError::Ffmpeg("it stopped responding".into())),
        }
    }
}

impl Drop for Pipe {
    fn drop(&mut self) {
        // Either fails only when the child is already gone.
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

pub struct FfmpegDecoder(Pipe);

impl FfmpegDecoder {
    /// `format` names what needs ffmpeg, in case there is none.
    pub fn open(path: &Path, start_s: f64, format: &'static str) -> Result<Self, AudioError> {
        let mut command = command(path, start_s);
        command.args(["-map", "0:a:0", "-ac", "2", "-ar", &RATE_HZ.to_string(), "-f", "f32le", "pipe:1"]);
        Pipe::spawn(&mut command, PATIENCE).map(Self).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => AudioError::NeedsFfmpeg { format },
            _ => AudioError::Ffmpeg(error.to_string()),
        })
    }

    pub fn read(&mut self, block: &mut Block) -> Result<bool, AudioError> {
        let Some(chunk) = self.0.next()? else { return Ok(false) };
        let frames = chunk.as_chunks::<4>().0.as_chunks::<2>().0;
        block.rate_hz = RATE_HZ;
        for (side, channel) in block.channels.iter_mut().enumerate() {
            channel.clear();
            channel.extend(frames.iter().map(|frame| f32::from_le_bytes(frame[side])));
        }
        Ok(true)
    }
}

pub fn read_tags(path: &Path) -> Tags {
    let mut command = command(path, 0.0);
    let pipe = Pipe::spawn(command.args(["-f", "ffmetadata", "pipe:1"]), PATIENCE).ok();
    let text = pipe.and_then(|pipe| pipe.next().ok()?).unwrap_or_default();
    let text = String::from_utf8_lossy(&text);
    let value = |key: &str| {
        let mut fields = text.lines().take_while(|line| !line.starts_with('[')).filter_map(|line| line.split_once('='));
        fields.find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, value)| unescape(value))
    };
    Tags { title: value("title"), artist: value("artist"), album: value("album"), genre: value("genre") }.cleaned()
}

fn unescape(value: &str) -> String {
    value.split("\\\\").map(|piece| piece.replace('\\', "")).collect::<Vec<_>>().join("\\")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_never_an_option_or_a_protocol() {
        for name in ["-version", "concat:a|b", "pipe:0"] {
            assert_eq!(command(Path::new(name), 0.0).get_args().last().unwrap(), format!("file:{name}").as_str());
        }
    }

    #[cfg(unix)]
    #[test]
    fn a_stuck_child_is_given_up() {
        let pipe = Pipe::spawn(Command::new("sleep").arg("600"), Duration::from_millis(20)).unwrap();
        assert!(pipe.next().unwrap_err().to_string().contains("stopped responding"));
    }
}
