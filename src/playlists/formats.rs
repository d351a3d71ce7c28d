//! What the lines of M3U, PLS and XSPF files name, as players write them.

use std::path::PathBuf;

use crate::audio;
use crate::paths::{from_file_url, unescaped};

pub const EXTENSIONS: [&str; 4] = ["m3u", "m3u8", "pls", "xspf"];
/// Of addresses that name a file on another computer, where the rest name a stream.
const SHARE_SCHEMES: [&str; 5] = ["smb", "nfs", "afp", "sftp", "ftp"];

#[derive(Debug, PartialEq)]
pub struct Line {
    pub path: PathBuf,
    /// Where a track of a CUE sheet starts in its file.
    pub start_s: Option<f64>,
}

/// None for a stream.
fn location(text: &str) -> Option<PathBuf> {
    from_file_url(text).or_else(|| match text.split_once("://") {
        Some((scheme, rest)) => {
            from_file_url(&format!("file:///{rest}")).filter(|_| SHARE_SCHEMES.contains(&&*scheme.to_lowercase()))
        }
        None => Some(text.into()),
    })
}

/// mpv's form for a part of a file: `%length%location,start,length`.
fn edl_line(text: &str) -> Option<Line> {
    let (length, rest) = text.strip_prefix('%')?.split_once('%')?;
    let (path, times) = rest.split_at_checked(length.parse().ok()?)?;
    Some(Line { path: location(path)?, start_s: times.split(',').nth(1)?.parse().ok() })
}

fn lines_of(text: &str) -> impl Iterator<Item = &str> {
    text.split(['\r', '\n']).map(str::trim).filter(|line| !line.is_empty())
}

fn m3u(text: &str) -> Vec<Option<Line>> {
    let (mut lines, mut start_s) = (Vec::new(), None);
    for line in lines_of(text) {
        if let Some(time) = line.strip_prefix("#EXTVLCOPT:start-time=") {
            start_s = time.parse().ok();
        } else if let Some(rest) = line.strip_prefix("edl://") {
            lines.push(edl_line(rest));
        } else if !line.starts_with('#') {
            let start_s = start_s.take();
            lines.push(location(line.trim_matches('"')).map(|path| Line { path, start_s }));
        }
    }
    lines
}

/// In the order of their numbers.
fn pls(text: &str) -> Vec<Option<Line>> {
    let numbered = |line: &str| {
        let (key, value) = line.split_once('=')?;
        let number: u32 = key.trim().to_ascii_lowercase().strip_prefix("file")?.parse().ok()?;
        Some((number, location(value.trim().trim_matches('"')).map(|path| Line { path, start_s: None })))
    };
    let mut lines: Vec<_> = lines_of(text).filter_map(numbered).collect();
    lines.sort_by_key(|&(number, _)| number);
    lines.into_iter().map(|(_, line)| line).collect()
}

fn xspf(text: &str) -> Result<Vec<Option<Line>>, roxmltree::Error> {
    let line = |track: roxmltree::Node| {
        let texts =
            |name| track.descendants().filter(move |node| node.has_tag_name(name)).filter_map(|node| node.text());
        // Even a relative one is a URL.
        let escaped = |text: &str| unescaped(text.as_ref()).filter(|_| !text.contains(":/")).or_else(|| location(text));
        let start_s = texts("option").find_map(|option| option.strip_prefix("start-time=")?.parse().ok());
        Some(Line { path: texts("location").map(str::trim).find_map(escaped)?, start_s })
    };
    Ok(roxmltree::Document::parse(text)?.descendants().filter(|node| node.has_tag_name("track")).map(line).collect())
}

/// One for each entry, and None for any that names no file of music. The text tells its format.
pub fn parse(text: &str) -> Result<Vec<Option<Line>>, roxmltree::Error> {
    let lines = match text.trim_start() {
        text if text.starts_with('<') => xspf(text)?,
        text if lines_of(text).any(|line| line.eq_ignore_ascii_case("[playlist]")) => pls(text),
        text => m3u(text),
    };
    let is_music = |line: &Line| audio::has_audio_extension(&line.path) && !line.path.to_string_lossy().contains('\0');
    Ok(lines.into_iter().map(|line| line.filter(is_music)).collect())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::library::Track;
    use crate::playlists::{Dialect, write_m3u};

    fn paths(text: &str) -> Vec<String> {
        let path = |line: Option<Line>| line.map_or("-".into(), |line| line.path.to_string_lossy().into());
        parse(text).unwrap().into_iter().map(path).collect()
    }

    #[test]
    fn streams_and_other_files_are_counted_and_comments_are_not() {
        let text = "#EXTM3U\r#EXTINF:1,a.mp3\r\r \"..\\b c.MP3\" \rhttp://radio/x.mp3\rnotes.txt\redl://?\r\
            file://localhost/%C3%A9%.ogg\rFILE:/d.ogg\rsmb://nas/e%20f.ogg";
        assert_eq!(paths(text), ["..\\b c.MP3", "-", "-", "-", "/é%.ogg", "/d.ogg", "/nas/e f.ogg"]);
    }

    #[test]
    fn pls_goes_by_its_numbers_and_xspf_by_its_first_location_that_is_a_file() {
        let pls = "[Playlist]\nFile10=c=d.mp3\nTitle10=x.mp3\nfile2 = b.mp3\nFile3=http://radio/\nNumberOfEntries=3";
        assert_eq!(paths(pls), ["b.mp3", "-", "c=d.mp3"]);
        let xspf = r#"<playlist xmlns="http://xspf.org/ns/0/"><location>self.mp3</location><trackList>
            <track><location>http://a/b.mp3</location><location> a%20&amp;%20b.mp3 </location></track>
            <track><title>No file</title></track><track><location>file:///100%2525.mp3</location></track>
            </trackList></playlist>"#;
        assert_eq!(paths(xspf), ["a & b.mp3", "-", "/100%25.mp3"]);
        assert!(parse(&xspf[..100]).is_err());
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(1000))]

        #[test]
        fn what_is_written_is_read_back(name in "[a-zé#%?,\" \n]{1,9}", is_part: bool, is_for_mpv: bool) {
            let (path, cue_number) = (PathBuf::from(format!("/{name}.flac")), is_part.then_some(2));
            let track = Track { cue_number, span_s: Some(1.5..9.0), ..Track::unread(path.clone()) };
            let mut bytes = Vec::new();
            write_m3u(&mut bytes, [&track], if is_for_mpv { Dialect::Mpv } else { Dialect::Vlc }).unwrap();
            let read = parse(&String::from_utf8(bytes).unwrap()).unwrap();
            prop_assert_eq!(read, [Some(Line { path, start_s: is_part.then_some(1.5) })]);
        }
    }
}
