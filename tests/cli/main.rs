//! The binary, end to end.

mod beats;
mod commands;
mod endurance;
mod feel;
mod keeping;
mod living;
mod passages;
mod paths;
mod study;
mod upgrading;

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;

use serde_json::Value;

/// The one that was just built, unless `TACTUS_TESTED` names an installed one.
static PROGRAM: LazyLock<String> =
    LazyLock::new(|| std::env::var("TACTUS_TESTED").unwrap_or_else(|_| env!("CARGO_BIN_EXE_tactus").into()));

/// A home with no display, in which the program keeps its library.
struct Home(tempfile::TempDir);

/// The demo's pieces, which serve as music.
static DEMO: LazyLock<PathBuf> = LazyLock::new(|| {
    // Built on Linux for Windows, the path has no drive yet.
    let data = std::path::absolute(env!("CARGO_TARGET_TMPDIR")).expect("a working folder").join("demo");
    _ = fs::remove_dir_all(&data);
    let listed = Home::new().command(["--demo", "list", "--json"]).env("TACTUS_DATA", &data).output();
    let tracks: Value = serde_json::from_slice(&listed.expect("the program starts").stdout).expect("it writes JSON");
    Path::new(tracks[0]["path"].as_str().expect("tracks have paths")).with_file_name("")
});

impl Home {
    fn new() -> Self {
        Self(tempfile::tempdir().expect("a temporary folder"))
    }

    /// With the three takes of each of these rhythms in a folder of its name under `music`.
    fn with_music(rhythms: &[&str]) -> Self {
        let home = Self::new();
        for piece in DEMO.read_dir().expect("the demo is rendered").flatten() {
            let name = piece.file_name().to_string_lossy().into_owned();
            if let Some(rhythm) = rhythms.iter().find(|&rhythm| name.starts_with(rhythm)) {
                home.write(format!("music/{rhythm}/{name}"), fs::read(piece.path()).expect("a piece"));
            }
        }
        home
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.with_file_name("")).and_then(|()| fs::write(path, bytes)).expect("a writable home");
    }

    /// A `PATH` on which this script stands in for ffmpeg.
    #[cfg(unix)]
    fn with_ffmpeg(&self, script: &str) -> String {
        use std::os::unix::fs::PermissionsExt;
        self.write("bin/ffmpeg", format!("#!/bin/sh\n{script}\n"));
        fs::set_permissions(self.path("bin/ffmpeg"), fs::Permissions::from_mode(0o755)).expect("a writable home");
        format!("{}:{}", self.path("bin").display(), std::env::var("PATH").unwrap_or_default())
    }

    fn settle<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.current_dir(&self.0).env("TACTUS_DATA", self.path("tactus"));
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("TACTUS_LIBRARY")
    }

    fn command(&self, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Command {
        let mut command = Command::new(&*PROGRAM);
        self.settle(&mut command).args(arguments);
        command
    }

    fn attempt(&self, arguments: &[&str]) -> Output {
        self.command(arguments).output().expect("the program starts")
    }

    #[track_caller]
    fn run(&self, arguments: &[&str]) -> String {
        let output = self.attempt(arguments);
        assert!(output.status.success(), "{arguments:?}: {}", messages(&output));
        String::from_utf8_lossy(&output.stdout).into()
    }

    #[track_caller]
    fn json(&self, arguments: &[&str]) -> Value {
        serde_json::from_str(&self.run(arguments)).expect("it writes JSON")
    }
}

fn messages(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into()
}

fn fixtures() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures")
}

fn fixture(name: &str) -> Vec<u8> {
    fs::read(fixtures().join(name)).expect("a fixture")
}
