//! The text of a CUE sheet.

use crate::audio::{Tags, year_in};
use crate::library::{Fault, ProblemKind};

pub const LARGEST_SHEET_BYTES: u64 = 1 << 20;
const MOST_TRACKS: usize = 999;
const FRAMES_PER_SECOND: f64 = 75.0;

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum CueError {
    #[error("the CUE sheet is larger than the limit of 1 MiB")]
    TooLarge,
    #[error("the CUE sheet has more than the limit of {MOST_TRACKS} tracks")]
    TooManyTracks,
    #[error("the CUE sheet lists no tracks")]
    NoTracks,
    #[error("line {0} of the CUE sheet has no time in the form mm:ss:ff")]
    Time(usize),
    #[error("line {0} of the CUE sheet starts a track no later than the one before")]
    Order(usize),
    #[error("the CUE sheet's audio file, {0}, is not beside it")]
    AudioMissing(String),
}

impl From<CueError> for Fault {
    fn from(error: CueError) -> Self {
        Self::new(ProblemKind::CueSheet, error)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct CueTrack {
    pub start_s: f64,
    /// With the sheet's number for it, which runs on from file to file.
    pub tags: Tags,
}

/// One `FILE` of a sheet, with its tracks in rising order.
#[derive(Debug, PartialEq)]
pub struct CueFile {
    pub name: String,
    pub tracks: Vec<CueTrack>,
}

fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.trim().split_once(char::is_whitespace).unwrap_or((text.trim(), ""));
    (word, rest.trim())
}

/// Up to the last quote, since rippers leave inner ones unescaped.
fn unquoted(text: &str) -> &str {
    text.strip_prefix('"').map_or(text, |inner| inner.rsplit_once('"').map_or(inner, |(inner, _)| inner))
}

fn seconds(time: &str) -> Option<f64> {
    let fields: Vec<f64> =
        time.split(':').map(|field| field.trim().parse::<u16>().ok().map(f64::from)).collect::<Option<_>>()?;
    let [minutes, seconds, frames] = fields[..] else { return None };
    Some(60.0 * minutes + seconds + frames / FRAMES_PER_SECOND)
}

fn read_remark(remark: &str, tags: &mut Tags) {
    let (name, value) = first_word(remark);
    match name.to_ascii_uppercase().as_str() {
        "GENRE" => tags.genre = Some(unquoted(value).into()),
        "COMPOSER" => tags.composer = Some(unquoted(value).into()),
        "DATE" => tags.year = year_in(value),
        "DISCNUMBER" => tags.disc = unquoted(value).parse().ok(),
        _ => {}
    }
}

pub fn parse(text: &str) -> Result<Vec<CueFile>, CueError> {
    let (mut files, mut album, mut count) = (Vec::<CueFile>::new(), Tags::default(), 0);
    // A track joins the file that holds its INDEX 01, which can come after a new FILE line.
    let (mut unplaced, mut is_in_tracks, mut is_audio) = (None::<Tags>, false, true);
    for (line_number, line) in (1..).zip(text.replace("\r\n", "\n").split(['\n', '\r'])) {
        let (command, rest) = first_word(line);
        let last_track = files.last_mut().and_then(|file| file.tracks.last_mut()).map(|track| &mut track.tags);
        let track = unplaced.as_mut().or(last_track).filter(|_| is_audio);
        let text = || Some(unquoted(rest).to_owned());
        match (command.to_ascii_uppercase().as_str(), track) {
            ("FILE", _) => {
                let name = if rest.starts_with('"') {
                    unquoted(rest)
                } else {
                    rest.rsplit_once(' ').map_or(rest, |(name, _kind)| name)
                };
                files
                    .push(CueFile { name: name.rsplit(['/', '\\']).next().unwrap_or(name).into(), tracks: Vec::new() });
            }
            ("TRACK", _) => {
                count += 1;
                (is_in_tracks, is_audio) = (true, !rest.to_ascii_uppercase().contains("MODE"));
                unplaced = is_audio.then(|| Tags { track: first_word(rest).0.parse().ok(), ..album.clone() });
            }
            ("TITLE", Some(track)) => track.title = text(),
            ("PERFORMER", Some(track)) => track.artist = text(),
            ("TITLE", None) if !is_in_tracks => album.album = text(),
            ("PERFORMER", None) if !is_in_tracks => (album.artist, album.album_artist) = (text(), text()),
            ("SONGWRITER", track) => track.unwrap_or(&mut album).composer = text(),
            ("REM", track) => read_remark(rest, track.unwrap_or(&mut album)),
            ("INDEX", _) if first_word(rest).0.parse() == Ok(1) => {
                let start_s = seconds(first_word(rest).1).ok_or(CueError::Time(line_number))?;
                let (Some(file), Some(tags)) = (files.last_mut(), unplaced.take()) else { continue };
                if file.tracks.last().is_some_and(|last| last.start_s >= start_s) {
                    return Err(CueError::Order(line_number));
                }
                file.tracks.push(CueTrack { start_s, tags });
            }
            _ => {}
        }
        if count > MOST_TRACKS {
            return Err(CueError::TooManyTracks);
        }
    }
    files.retain(|file| !file.tracks.is_empty());
    if files.is_empty() { Err(CueError::NoTracks) } else { Ok(files) }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const SHEET: &str = "REM GENRE \"Rebetiko\"\r\nPERFORMER \"The Band\"\r\nTITLE \"Live\"\r\n\
        FILE \"C:\\rips\\side a.wav\" WAVE\r\n  TRACK 01 AUDIO\r\n    TITLE \"The \"First\" One\"\r\n    INDEX 01 00:00:00\r\n\
        track 02 audio\r\n    INDEX 00 01:00:00\r\n    INDEX 1 101:02:15\r\n    PERFORMER Guest\r\n\
        TRACK 03 AUDIO\r\n INDEX 00 103:00:00\r\nFILE side b.flac WAVE\r\n INDEX 01 00:00:00\r\n\
        TRACK 04 MODE1/2352\r\n TITLE Data\r\n INDEX 01 09:00:00\r\n";

    #[test]
    fn a_sheet_gives_each_file_its_tracks() {
        let files = parse(SHEET).unwrap();
        assert_eq!(
            files.iter().map(|file| (&*file.name, file.tracks.len())).collect::<Vec<_>>(),
            [("side a.wav", 2), ("side b.flac", 1)]
        );
        let [first, second] = &files[0].tracks[..] else { panic!() };
        assert_eq!(first.tags.title.as_deref(), Some("The \"First\" One"));
        assert_eq!((first.tags.album.as_deref(), first.tags.genre.as_deref()), (Some("Live"), Some("Rebetiko")));
        assert_eq!((second.start_s, second.tags.artist.as_deref()), (6062.2, Some("Guest")));
        let third = &files[1].tracks[0].tags;
        assert_eq!((&third.title, third.track, third.album_artist.as_deref()), (&None, Some(3), Some("The Band")));
    }

    #[test]
    fn faults_name_their_line() {
        assert_eq!(parse(&SHEET.replace("101:02:15", "1:02")), Err(CueError::Time(10)));
        assert_eq!(parse(&SHEET.replace("101:02:15", "00:00:00")), Err(CueError::Order(10)));
        assert_eq!(parse("a shopping list"), Err(CueError::NoTracks));
        assert_eq!(parse(&"TRACK 01 AUDIO\n".repeat(1000)), Err(CueError::TooManyTracks));
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(1000))]

        #[test]
        fn whatever_parses_has_tracks_in_rising_order(lines in prop::collection::vec(prop_oneof![
            prop::sample::select(SHEET.lines().map(String::from).collect::<Vec<_>>()),
            "INDEX 01 [0-9]{1,6}:[0-9]{2}:[0-9-]{2}",
            "(FILE|TITLE|TRACK|REM|) ?\\PC{0,12}",
        ], 0..40)) {
            for file in parse(&lines.join("\n")).unwrap_or_default() {
                prop_assert!(file.tracks[0].start_s >= 0.0);
                prop_assert!(file.tracks.windows(2).all(|pair| pair[0].start_s < pair[1].start_s));
            }
        }
    }
}
