//! The tags that Symphonia finds in a file.

use std::fs::File;
use std::path::Path;

use symphonia::core::meta::{MetadataRevision, StandardTag};

use super::encoding::as_latin_1;
use super::fields::{LONGEST_FIELD_CHARS, Tags};
use crate::audio::bytes::read_at;

/// A field may be given several times, as for each artist of a duet.
const MOST_VALUES: usize = 8;

pub fn from_metadata(revisions: &[MetadataRevision], path: &Path) -> Tags {
    // ID3v1 cuts its fields to thirty bytes, so any other tag goes first.
    let mut revisions: Vec<&MetadataRevision> = revisions.iter().rev().collect();
    revisions.sort_by_key(|revision| revision.info.short_name == "id3v1");
    let (mut tags, mut album_artist) = (Tags::default(), None);
    for revision in revisions {
        let mut found: [Vec<&str>; 5] = Default::default();
        for tag in revision.media.tags.iter().filter_map(|tag| tag.std.as_ref()) {
            let (values, text) = match tag {
                StandardTag::TrackTitle(text) => (&mut found[0], text),
                StandardTag::Artist(text) => (&mut found[1], text),
                StandardTag::AlbumArtist(text) => (&mut found[2], text),
                StandardTag::Album(text) => (&mut found[3], text),
                StandardTag::Genre(text) => (&mut found[4], text),
                _ => continue,
            };
            if !text.trim().is_empty() && !values.contains(&text.as_str()) && values.len() < MOST_VALUES {
                values.push(text);
            }
        }
        let fields = [&mut tags.title, &mut tags.artist, &mut album_artist, &mut tags.album, &mut tags.genre];
        for (field, values) in fields.into_iter().zip(found).filter(|(_, values)| !values.is_empty()) {
            field.get_or_insert_with(|| values.join(" / ").chars().take(LONGEST_FIELD_CHARS).collect());
        }
    }
    tags.artist = tags.artist.or(album_artist);
    let fields = [(&mut tags.title, b"TIT2"), (&mut tags.artist, b"TPE1"), (&mut tags.album, b"TALB")];
    for (field, frame) in
        fields.into_iter().filter(|(field, _)| field.as_ref().is_some_and(|text| text.contains('\u{fffd}')))
    {
        *field = legacy_id3_text(path, frame).or(field.take());
    }
    tags.cleaned()
}

/// A frame that claims to be Latin-1, read again. Symphonia discards the bytes that Latin-1 leaves unused, in which
/// other code pages keep their apostrophes or half their letters.
fn legacy_id3_text(path: &Path, frame: &[u8; 4]) -> Option<String> {
    const SEARCHED_BYTES: u64 = 1 << 20;
    let head = read_at(&mut File::open(path).ok()?, 0, SEARCHED_BYTES).ok()?;
    let start =
        head.windows(11).position(|bytes| bytes.starts_with(frame) && matches!(bytes[4..], [0, 0, 0, _, _, 0, 0]))?;
    let text = head.get(start + 11..start + 10 + usize::from(head[start + 7]))?;
    text.split(|&byte| byte == 0).next().map(as_latin_1)
}
