//! A CUE sheet inside its audio file.

use super::encoding::decode_text;
use super::raw::{Field, RawTag, Text};
use crate::audio::file::{AudioFile, flac};

/// The parts of FLAC's CUESHEET block (RFC 9639, section 8.7).
const BLOCK_HEADER_BYTES: usize = 396;
const TRACK_BYTES: usize = 36;
const INDEX_BYTES: usize = 12;
const IS_DATA: u8 = 0x80;

#[derive(Clone, Debug, PartialEq)]
pub enum EmbeddedSheet {
    Text(String),
    /// FLAC's own block has no titles: only each track's number and start.
    Starts(Vec<TrackStart>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct TrackStart {
    pub number: u8,
    pub start_s: f64,
}

/// The one that says most comes first.
pub fn find(file: &AudioFile, tags: &[RawTag]) -> Vec<EmbeddedSheet> {
    let texts = tags.iter().flat_map(|tag| &tag.fields).filter(|(field, _)| *field == Field::CueSheet);
    let texts = texts.map(|(_, text)| match text {
        Text::Unicode(text) => text.clone(),
        Text::Legacy(bytes) => decode_text(bytes),
    });
    texts.map(EmbeddedSheet::Text).chain(starts(file).map(EmbeddedSheet::Starts)).collect()
}

fn starts(file: &AudioFile) -> Option<Vec<TrackStart>> {
    let blocks = flac::blocks(file);
    let rate_hz = flac::stream_info(file, &blocks).map(|info| info.rate_hz).filter(|&rate_hz| rate_hz > 0)?;
    let block = file.read_part(&blocks.iter().find(|block| block.kind == flac::CUE_SHEET)?.body)?;
    let (mut rest, mut starts) = (block.get(BLOCK_HEADER_BYTES..)?, Vec::new());
    let offset = |part: &[u8]| part.first_chunk().map_or(0.0, |&samples| u64::from_be_bytes(samples) as f64);
    while let Some(track) = rest.split_off(..TRACK_BYTES) {
        let indices = rest.split_off(..INDEX_BYTES * usize::from(track[TRACK_BYTES - 1]))?;
        // The lead-out has no index at all.
        let first = indices.chunks(INDEX_BYTES).find(|index| index[8] == 1).filter(|_| track[21] & IS_DATA == 0);
        let start_s = first.map(|index| (offset(track) + offset(index)) / f64::from(rate_hz));
        starts.extend(start_s.map(|start_s| TrackStart { number: track[8], start_s }));
    }
    Some(starts)
}
