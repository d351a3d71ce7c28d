//! The tags of Matroska and WebM, which lofty does not know (RFC 9559, sections 5.1.2, 5.1.6 and 5.1.8).

use super::raw::{Field, Picture, RawTag, Text, Wanted};
use crate::audio::file::matroska::{Element, find_all, sections};
use crate::audio::file::{AudioFile, Bytes};

const INFO: u32 = 0x1549_a966;
const TITLE: u32 = 0x7ba9;
const TAGS: u32 = 0x1254_c367;
const TAG: u32 = 0x7373;
const TARGETS: u32 = 0x63c0;
const TARGET_LEVEL: u32 = 0x68ca;
const TARGET_CHAPTER: u32 = 0x63c4;
const SIMPLE_TAG: u32 = 0x67c8;
const TAG_NAME: u32 = 0x45a3;
const TAG_STRING: u32 = 0x4487;
const ATTACHMENTS: u32 = 0x1941_a469;
const ATTACHED_FILE: u32 = 0x61a7;
const FILE_NAME: u32 = 0x466e;
const FILE_TYPE: u32 = 0x4660;
const FILE_DATA: u32 = 0x465c;
const TRACK_LEVEL: u8 = 30;

fn value(file: &AudioFile, parent: &Bytes, path: &[u32]) -> Option<Vec<u8>> {
    file.read_part(find_all(file, parent, path).first()?)
}

/// The tags, then the title of the whole segment.
pub fn read(file: &AudioFile, wanted: Wanted) -> Vec<RawTag> {
    let (mut tag, mut heading) = (RawTag::default(), RawTag::default());
    for Element { id, body } in sections(file) {
        match id {
            INFO => heading
                .fields
                .extend(value(file, &body, &[TITLE]).map(|title| (Field::Title, Text::from_utf_8(&title)))),
            TAGS => tag.fields.extend(fields(file, &find_all(file, &body, &[TAG]))),
            ATTACHMENTS if wanted == Wanted::Pictures => {
                tag.pictures
                    .extend(find_all(file, &body, &[ATTACHED_FILE]).iter().filter_map(|found| picture(file, found)));
            }
            _ => {}
        }
    }
    vec![tag, heading]
}

/// Where some tags are the track's, the title and artist of the others are the album's.
fn fields(file: &AudioFile, tags: &[Bytes]) -> Vec<(Field, Text)> {
    let number = |tag: &Bytes, id| value(file, tag, &[TARGETS, id]).filter(|bytes| bytes.iter().any(|&byte| byte != 0));
    let is_of_track = |tag: &Bytes| number(tag, TARGET_LEVEL).is_some_and(|level| level.last() <= Some(&TRACK_LEVEL));
    let (has_levels, mut fields) = (tags.iter().any(is_of_track), Vec::new());
    for tag in tags.iter().filter(|tag| number(tag, TARGET_CHAPTER).is_none()) {
        let is_of_album = has_levels && !is_of_track(tag);
        fields.extend(find_all(file, tag, &[SIMPLE_TAG]).iter().filter_map(|simple| {
            let field = match Field::named(str::from_utf8(&value(file, simple, &[TAG_NAME])?).ok()?)? {
                Field::Title if is_of_album => Field::Album,
                Field::Artist if is_of_album => Field::AlbumArtist,
                Field::Track if is_of_album => Field::Disc,
                field => field,
            };
            Some((field, Text::from_utf_8(&value(file, simple, &[TAG_STRING])?)))
        }));
    }
    fields
}

fn picture(file: &AudioFile, attached: &Bytes) -> Option<Picture> {
    value(file, attached, &[FILE_TYPE]).filter(|kind| kind.starts_with(b"image/"))?;
    let is_front = value(file, attached, &[FILE_NAME]).is_some_and(|name| name.starts_with(b"cover"));
    Some(Picture { is_front, encoded: value(file, attached, &[FILE_DATA])? })
}
