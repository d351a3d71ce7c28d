//! The stretch of a file that is meant to be heard, where its packets do not say: without the encoder's lead-in and
//! padding, and without what an editor has cut by MP4's edit list.

use crate::audio::error::Obstacle;
use crate::audio::file::{AudioFile, Bytes, Container, mp4};
use crate::audio::tags;

/// An encoder's lead-in and padding together are shorter than this. More was cut by an editor, or is a stale tag.
pub const LONGEST_PADDING_S: f64 = 0.5;
/// An MP3 decoder's own delay, which iTunes does not count.
const MP3_DELAY_FRAMES: u64 = 529;
const EMPTY_EDIT: i64 = -1;
const MOST_EDITS: u32 = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trim {
    pub start_s: f64,
    pub length_s: Option<f64>,
}

/// The counts in Apple's `iTunSMPB` tag.
struct Gapless {
    lead_in_frames: u64,
    frames: u64,
}

impl Gapless {
    fn parse(text: &str) -> Option<Self> {
        let field = |place| u64::from_str_radix(text.split_whitespace().nth(place)?, 16).ok();
        Some(Self { lead_in_frames: field(1).filter(|&frames| frames <= u16::MAX.into())?, frames: field(3)? })
    }

    /// A tag that was copied from another file has a length that does not fit this one's.
    fn trim(&self, rate_hz: u32, whole_s: Option<f64>) -> Trim {
        let [start_s, length_s] = [self.lead_in_frames, self.frames].map(|frames| frames as f64 / f64::from(rate_hz));
        let fits = whole_s.is_some_and(|whole_s| (whole_s - length_s).abs() < LONGEST_PADDING_S);
        Trim { start_s, length_s: fits.then_some(length_s) }
    }
}

/// For an MP3 file with no LAME header.
pub fn of_mp3(file: &AudioFile, rate_hz: u32, whole_s: Option<f64>) -> Option<Trim> {
    let gapless = Gapless::parse(&tags::itunes_comment(file, "iTunSMPB")?)?;
    let trim = Gapless { lead_in_frames: gapless.lead_in_frames + MP3_DELAY_FRAMES, ..gapless }.trim(rate_hz, whole_s);
    trim.length_s.is_some().then_some(trim)
}

pub fn of_mp4(file: &AudioFile) -> Result<Option<Trim>, Obstacle> {
    let Some(track) = (file.container == Container::Mp4).then(|| mp4::sound_track(file)).flatten() else {
        return Ok(None);
    };
    let clock = |span: &Bytes, path: &[&[u8; 4]]| Clock::read(file, mp4::find(file, span, path)?.start);
    let Some((movie, media)) = clock(&file.body, &[b"moov", b"mvhd"]).zip(clock(&track, &[b"mdia", b"mdhd"])) else {
        return Ok(None);
    };
    let counted = itunes_item(file, b"iTunSMPB").as_deref().and_then(Gapless::parse);
    let counted = counted.map(|gapless| gapless.trim(media.rate_hz, Some(media.seconds(media.length))));
    let edited = match edits(file, &track).unwrap_or_default()[..] {
        [] => None,
        [Edit { start, length }] => Some(Trim {
            start_s: media.seconds(start as u64),
            // In a fragmented file the list is written before the length is known.
            length_s: (length > 0 && media.length > 0).then(|| movie.seconds(length)),
        }),
        _ => return Err(Obstacle::Format("An edit list of several parts")),
    };
    // The tag counts single samples, and an edit list often only milliseconds.
    let cuts_more = |edited: &Trim| {
        let lengths_s = counted.and_then(|counted| counted.length_s).zip(edited.length_s);
        lengths_s.map_or(edited.start_s > 0.0 || counted.is_none(), |(counted_s, edited_s)| edited_s < counted_s - 0.05)
    };
    Ok(edited.filter(cuts_more).or(counted))
}

/// The time scale of the movie or of a track, and its length on that scale.
struct Clock {
    rate_hz: u32,
    length: u64,
}

impl Clock {
    fn read(file: &AudioFile, start: u64) -> Option<Self> {
        let (rate, length) = match file.array_at(start)? {
            [0] => (file.array_at(start + 12)?, u32::from_be_bytes(file.array_at(start + 16)?).into()),
            _ => (file.array_at(start + 20)?, u64::from_be_bytes(file.array_at(start + 24)?)),
        };
        Some(Self { rate_hz: u32::from_be_bytes(rate), length }).filter(|clock| clock.rate_hz > 0)
    }

    fn seconds(&self, ticks: u64) -> f64 {
        ticks as f64 / f64::from(self.rate_hz)
    }
}

/// Its start is on the track's clock, and its length on the movie's.
struct Edit {
    start: i64,
    length: u64,
}

/// Without the empty ones, which only delay the sound against a picture.
fn edits(file: &AudioFile, track: &Bytes) -> Option<Vec<Edit>> {
    let list = mp4::find(file, track, &[b"edts", b"elst"])?.start;
    let ([version], count) = (file.array_at(list)?, u32::from_be_bytes(file.array_at(list + 4)?));
    let edit = |place: u64| {
        Some(match version {
            0 => Edit {
                length: u32::from_be_bytes(file.array_at(list + 8 + 12 * place)?).into(),
                start: i32::from_be_bytes(file.array_at(list + 12 + 12 * place)?).into(),
            },
            _ => Edit {
                length: u64::from_be_bytes(file.array_at(list + 8 + 20 * place)?),
                start: i64::from_be_bytes(file.array_at(list + 16 + 20 * place)?),
            },
        })
    };
    Some((0..count.min(MOST_EDITS).into()).filter_map(edit).filter(|edit| edit.start > EMPTY_EDIT).collect())
}

/// Read here rather than with the other tags, so that a fault among those does not move the sound.
fn itunes_item(file: &AudioFile, name: &[u8]) -> Option<String> {
    let meta = mp4::find(file, &file.body, &[b"moov", b"udta", b"meta"])?;
    let items = mp4::atoms(file, mp4::find(file, &(meta.start + 4..meta.end), &[b"ilst"])?);
    let part = |item: &mp4::Atom, part| file.read_part(&mp4::find(file, &item.body, &[part])?);
    let mut named = items.filter(|item| item.name == *b"----");
    let item = named.find(|item| part(item, b"name").is_some_and(|found| found.ends_with(name)))?;
    String::from_utf8(part(&item, b"data")?.get(8..)?.into()).ok()
}
