//! Text that stays on its line and cannot steer a terminal, whatever the names in it.

use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;

pub fn plain(text: &str) -> String {
    let escape = |letter: char| if letter.is_control() { letter.escape_default().to_string() } else { letter.into() };
    if text.contains(char::is_control) { text.chars().map(escape).collect() } else { text.into() }
}

pub fn plain_path(path: &Path) -> String {
    plain(&path.to_string_lossy())
}

pub fn say(message: &str) {
    // With standard error closed there is nobody left to tell.
    _ = writeln!(io::stderr(), "{}", plain(message));
}

pub fn write_json(out: &mut dyn Write, value: &impl Serialize) -> anyhow::Result<()> {
    serde_json::to_writer(&mut *out, value).map_err(io::Error::from)?;
    Ok(writeln!(out)?)
}
