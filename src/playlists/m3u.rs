//! Writing extended M3U in UTF-8.

use std::io::{self, Write};
use std::path::Path;

use crate::library::Track;
use crate::paths::file_url;

/// M3U has no way to name a part of a file, so a track of a CUE sheet must be written for one player or the other.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Dialect {
    /// Any other player plays such a track's whole file.
    #[default]
    Vlc,
    /// Any other player passes such a track over.
    Mpv,
}

/// A plain path suits most players. But one line of UTF-8 cannot hold every path, and VLC reads each as a URL.
fn location(path: &Path) -> String {
    let is_unsafe = |letter: char| letter.is_control() || "#%?".contains(letter) || (cfg!(unix) && letter == '\\');
    let plain = path.to_str().filter(|text| !text.contains(is_unsafe) && text.trim() == *text);
    plain.map_or_else(|| file_url(path), String::from)
}

/// VLC takes what is before the first " - " for the artist, or failing that what is before the first comma.
fn caption(track: &Track, dialect: Dialect) -> String {
    let title = track.title();
    let caption = match &track.tags.artist {
        Some(artist) if dialect == Dialect::Vlc => format!("{} - {title}", artist.replace(" - ", " – ")),
        None if dialect == Dialect::Vlc && (title.contains(',') || title.contains(" - ")) => format!(" - {title}"),
        _ => track.credit(),
    };
    caption.replace(char::is_control, " ")
}

pub fn write_m3u<'a>(
    out: &mut dyn Write,
    tracks: impl IntoIterator<Item = &'a Track>,
    dialect: Dialect,
) -> io::Result<()> {
    writeln!(out, "#EXTM3U")?;
    for track in tracks {
        writeln!(out, "#EXTINF:{:.0},{}", track.duration_s().unwrap_or(-1.0), caption(track, dialect))?;
        let location = location(&track.path);
        match (track.span_s.as_ref().filter(|_| track.cue_number.is_some()), dialect) {
            (None, _) => writeln!(out, "{location}")?,
            (Some(span_s), Dialect::Vlc) => {
                writeln!(
                    out,
                    "#EXTVLCOPT:start-time={:.3}\n#EXTVLCOPT:stop-time={:.3}\n{location}",
                    span_s.start, span_s.end
                )?;
            }
            (Some(span_s), Dialect::Mpv) => {
                writeln!(
                    out,
                    "edl://%{}%{location},{:.3},{:.3}",
                    location.len(),
                    span_s.start,
                    span_s.end - span_s.start
                )?;
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn entry(path: &str, cue_number: Option<u32>, dialect: Dialect) -> String {
        let track = Track { cue_number, span_s: Some(12.0..28.0), ..Track::unread(path.into()) };
        let mut bytes = Vec::new();
        write_m3u(&mut bytes, [&track], dialect).unwrap();
        String::from_utf8(bytes).unwrap().replace("#EXTM3U\n#EXTINF:16,", "")
    }

    #[test]
    fn a_name_that_would_be_misread_is_written_as_a_url() {
        assert_eq!(location("/music/Καλημέρα, 1.mp3".as_ref()), "/music/Καλημέρα, 1.mp3");
        for (path, url) in
            [("/a\n#b c.mp3", "/a%0A%23b%20c.mp3"), ("/What?.wav", "/What%3F.wav"), ("/100%25", "/100%2525")]
        {
            assert_eq!(location(path.as_ref()), format!("file://{url}"));
        }
    }

    #[test]
    fn a_title_with_a_comma_gets_an_empty_artist_for_vlc() {
        assert_eq!(entry("/Ebb, Flow.wav", None, Dialect::Vlc), " - Ebb, Flow\n/Ebb, Flow.wav\n");
        assert_eq!(entry("/Ebb, Flow.wav", None, Dialect::Mpv), "Ebb, Flow\n/Ebb, Flow.wav\n");
    }

    #[test]
    fn a_track_of_a_cue_sheet_keeps_its_span_in_either_dialect() {
        let for_vlc = "é\n#EXTVLCOPT:start-time=12.000\n#EXTVLCOPT:stop-time=28.000\n/é.wav\n";
        assert_eq!(entry("/é.wav", Some(2), Dialect::Vlc), for_vlc);
        assert_eq!(entry("/é.wav", Some(2), Dialect::Mpv), "é\nedl://%7%/é.wav,12.000,16.000\n");
    }
}
