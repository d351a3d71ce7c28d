//! Running an installed ffmpeg on one file.

use std::ffi::{OsStr, OsString};
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use crossbeam_channel::{Receiver, RecvTimeoutError};

use super::error::AudioError;

const CHUNK_BYTES: u64 = 32_768;
const LONGEST_COMPLAINT_BYTES: u64 = 4096;
/// How long the child may stay silent before it counts as stuck.
const PATIENCE: Duration = Duration::from_secs(20);
/// Containers only: a playlist under an audio file's name could make ffmpeg open other files.
const FORMATS: &str = "aac,ac3,aea,aiff,amr,ape,asf,au,avi,caf,dsf,dts,dtshd,eac3,flac,flv,iff,ircam,loas,matroska,mlp,\
    mov,mp3,mpc,mpc8,mpeg,mpegts,nistsphere,nut,ogg,oma,qcp,rm,shn,sox,spdif,tak,truehd,tta,voc,vqf,w64,wav,wsd,wv,xwma";

/// Those of Homebrew and MacPorts, which a program that Finder starts does not have on its `PATH`.
const OTHER_FOLDERS: &[&str] =
    if cfg!(target_os = "macos") { &["/opt/homebrew/bin", "/usr/local/bin", "/opt/local/bin"] } else { &[] };

fn find(path: &OsStr, other_folders: &[&str]) -> Option<PathBuf> {
    let folders = env::split_paths(path).chain(other_folders.iter().map(PathBuf::from));
    folders.map(|folder| folder.join("ffmpeg").with_extension(env::consts::EXE_EXTENSION)).find(|file| file.is_file())
}

fn program() -> Option<PathBuf> {
    find(&env::var_os("PATH").unwrap_or_default(), OTHER_FOLDERS)
}

pub fn is_installed() -> bool {
    program().is_some()
}

/// The caller adds the output.
pub fn command(path: &Path, input_options: &[&str]) -> Command {
    // With its protocol spelt out, no name can pass for an option or for another protocol.
    let mut input = OsString::from("file:");
    input.push(path);
    let mut command = Command::new(program().unwrap_or_else(|| "ffmpeg".into()));
    command.args(["-nostdin", "-v", "error", "-protocol_whitelist", "file", "-format_whitelist", FORMATS]);
    #[cfg(windows)]
    {
        const CREATE_NO_WINDOW: u32 = 0x0800_0000;
        std::os::windows::process::CommandExt::creation_flags(&mut command, CREATE_NO_WINDOW);
    }
    command.args(input_options).arg("-i").arg(input);
    command
}

/// A child process and its output, read with a timeout. Dropping it ends the child.
pub struct Pipe {
    child: Child,
    chunks: Receiver<Vec<u8>>,
    complaint: Receiver<String>,
    patience: Duration,
}

impl Pipe {
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let (mut output, messages) = child.stdout.take().zip(child.stderr.take()).ok_or(io::ErrorKind::BrokenPipe)?;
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
        let (sender, complaint) = crossbeam_channel::bounded(1);
        thread::spawn(move || {
            let (mut messages, mut first) = (BufReader::new(messages), Vec::new());
            _ = messages.by_ref().take(LONGEST_COMPLAINT_BYTES).read_until(b'\n', &mut first);
            _ = sender.send(without_sender(&String::from_utf8_lossy(&first)).into());
            _ = io::copy(&mut messages, &mut io::sink());
        });
        Ok(Self { child, chunks, complaint, patience: PATIENCE })
    }

    /// None only once the child has ended well, so that a part of its output never passes for the whole.
    pub fn next(&mut self) -> Result<Option<Vec<u8>>, AudioError> {
        let stuck = || AudioError::Ffmpeg("it stopped responding".into());
        match self.chunks.recv_timeout(self.patience) {
            Ok(chunk) => return Ok(Some(chunk)),
            Err(RecvTimeoutError::Timeout) => return Err(stuck()),
            Err(RecvTimeoutError::Disconnected) => {}
        }
        let status = self.exit_status()?.ok_or_else(stuck)?;
        let complaint = || self.complaint.recv_timeout(self.patience).ok().filter(|text| !text.is_empty());
        match status.code() {
            Some(0) => Ok(None),
            // A shell around it answers a signal with 128 and its number.
            None | Some(129..=143) => Err(AudioError::FfmpegStopped),
            // Its own answer to a signal, but since version 6.1 to some damage too, of which it then complains.
            Some(255) => {
                let damage = complaint().filter(|text| !text.contains("Immediate exit requested"));
                Err(damage.map_or(AudioError::FfmpegStopped, AudioError::Ffmpeg))
            }
            Some(_) => Err(AudioError::Ffmpeg(complaint().unwrap_or_else(|| status.to_string()))),
        }
    }

    fn exit_status(&mut self) -> io::Result<Option<ExitStatus>> {
        let started = Instant::now();
        while self.child.try_wait()?.is_none() && started.elapsed() < self.patience {
            thread::sleep(Duration::from_millis(2));
        }
        self.child.try_wait()
    }
}

impl Drop for Pipe {
    fn drop(&mut self) {
        // Either fails only when the child is already gone.
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

/// ffmpeg begins a message with the file's name, or with its own part's name and address.
fn without_sender(message: &str) -> &str {
    let rest = match message.as_bytes() {
        [b'[', ..] => message.split_once("] ").map(|(_, rest)| rest),
        [b'f', b'i', b'l', b'e', b':', ..] => Some(message.rsplit_once(": ").map_or("", |(_, rest)| rest)),
        _ => None,
    };
    rest.unwrap_or(message).trim()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_never_an_option_or_a_protocol() {
        for name in ["-version", "concat:a|b", "pipe:0"] {
            assert_eq!(command(Path::new(name), &[]).get_args().last().unwrap(), format!("file:{name}").as_str());
        }
    }

    #[test]
    fn it_is_looked_for_on_the_path_and_then_in_the_other_folders() {
        let folder = crate::testing::Folder::new();
        let [on_path, other] =
            ["a", "b"].map(|name| folder.write(format!("{name}/ffmpeg{}", env::consts::EXE_SUFFIX), ""));
        let others = folder.path("b").display().to_string();
        let found = ["a", "c"].map(|name| find(folder.path(name).as_os_str(), &[&others]));
        assert_eq!(found, [Some(on_path), Some(other)]);
    }

    #[cfg(unix)]
    #[test]
    fn a_child_that_is_stuck_killed_or_failing_never_seems_to_have_ended() {
        for (script, patience_ms, words) in [
            ("exec sleep 600", 20, "stopped responding"),
            ("exec sleep 600 >&-", 20, "stopped responding"),
            ("echo some; kill -KILL $$", 86_400_000, "was stopped before the end"),
            ("exit 255", 86_400_000, "was stopped before the end"),
            ("echo 'Error writing trailer: Immediate exit requested' >&2; exit 255", 86_400_000, "was stopped"),
            ("echo '[ape @ 0x55] Unsupported file version' >&2; exit 255", 86_400_000, "audio: Unsupported file"),
            ("echo some; echo '[wv @ 0x55] Invalid block' >&2; exit 1", 86_400_000, "audio: Invalid block"),
        ] {
            let mut pipe = Pipe::spawn(Command::new("sh").args(["-c", script])).unwrap();
            pipe.patience = Duration::from_millis(patience_ms);
            let end = std::iter::repeat_with(|| pipe.next()).find(|chunk| !matches!(chunk, Ok(Some(_)))).unwrap();
            assert!(end.unwrap_err().to_string().contains(words), "{script}");
        }
    }
}
