//! `tactus methods`.

use std::io::Write;

use super::options::Format;
use super::output::write_json;
use crate::methods::{Indexed, METHODS};

pub fn run(format: &Format, out: &mut dyn Write) -> anyhow::Result<()> {
    if format.json {
        let rows = METHODS.iter().map(|method| {
            let on_request = method.indexed == Indexed::OnRequest;
            serde_json::json!({ "name": method.name, "about": method.about, "source": method.source, "on_request": on_request })
        });
        return write_json(out, &rows.collect::<Vec<_>>());
    }
    for method in &METHODS {
        let on_request = if method.indexed == Indexed::OnRequest { "; on request" } else { "" };
        writeln!(out, "{:21} {} ({}{on_request})", method.name, method.about, method.source)?;
    }
    Ok(())
}
