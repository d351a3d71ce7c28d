//! Text that stays on its line and cannot steer a terminal, whatever the names in it.

use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;

pub use crate::units::plain;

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
