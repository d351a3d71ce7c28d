//! `tactus problems`.

use std::io::Write;

use super::location::Location;
use super::options::Format;
use super::output::{plain, plain_path, write_json};
use crate::library::Problem;

pub fn run(format: &Format, location: &Location, out: &mut dyn Write) -> anyhow::Result<()> {
    let problems = location.store()?.problems()?;
    if format.json {
        let rows = problems.iter().map(|Problem { path, fault }| {
            serde_json::json!({ "path": path.to_string_lossy(), "kind": fault.kind.name(), "reason": fault.reason })
        });
        return write_json(out, &rows.collect::<Vec<_>>());
    }
    Ok(problems
        .iter()
        .try_for_each(|problem| writeln!(out, "{}: {}", plain_path(&problem.path), plain(&problem.fault.reason)))?)
}
