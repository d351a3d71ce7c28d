//! Extended M3U in UTF-8.

use std::io::{self, Write};
use std::path::Path;

use crate::library::Track;

/// A path that one line of UTF-8 cannot hold goes as a `file:` URL, which players take as well.
fn location(path: &Path) -> String {
    if let Some(text) = path.to_str().filter(|text| !text.contains(char::is_control) && text.trim() == *text) {
        return text.to_owned();
    }
    let escape = |&byte: &u8| match byte {
        b'/' | b'.' | b'-' | b'_' | b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    format!("file://{}", path.as_os_str().as_encoded_bytes().iter().map(escape).collect::<String>())
}

pub fn write_m3u<'a>(out: &mut dyn Write, tracks: impl IntoIterator<Item = &'a Track>) -> io::Result<()> {
    writeln!(out, "#EXTM3U")?;
    for track in tracks {
        let name = track.credit().replace(char::is_control, " ");
        writeln!(out, "#EXTINF:{:.0},{name}", track.duration_s().unwrap_or(-1.0))?;
        if let Some(span) = track.span_s.as_ref().filter(|_| track.cue_number.is_some()) {
            writeln!(out, "#EXTVLCOPT:start-time={:.3}\n#EXTVLCOPT:stop-time={:.3}", span.start, span.end)?;
        }
        writeln!(out, "{}", location(&track.path))?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_with_a_line_break_stays_one_entry() {
        assert_eq!(location("/music/Καλημέρα, 1.mp3".as_ref()), "/music/Καλημέρα, 1.mp3");
        assert_eq!(location("/music/a\n#b c.mp3".as_ref()), "file:///music/a%0A%23b%20c.mp3");
    }
}
