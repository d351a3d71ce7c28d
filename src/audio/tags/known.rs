//! MP4's items, APE and ID3v1, as lofty reads them. None means a tag that it could not read.

use std::io::BufReader;

use lofty::config::{GlobalOptions, ParseOptions, ParsingMode, apply_global_options};
use lofty::file::AudioFile as Parsed;
use lofty::id3::v1::GENRES;
use lofty::mp4::{AtomData, AtomIdent, Mp4File};
use lofty::picture::PictureType;
use lofty::tag::{ItemKey, ItemValue, Tag};
use lofty::wavpack::WavPackFile;

use super::raw::{Field, Picture, RawTag, Text, Wanted};
use crate::audio::error::LARGEST_TAG_BYTES;
use crate::audio::file::{AudioFile, Bytes, Container, Piece};

fn parse<Format: Parsed>(file: &AudioFile, pieces: impl IntoIterator<Item = Piece>, wanted: Wanted) -> Option<Format> {
    // The limit belongs to the thread.
    apply_global_options(GlobalOptions::new().allocation_limit(LARGEST_TAG_BYTES as usize));
    let options = ParseOptions::new()
        .read_properties(false)
        .read_cover_art(wanted == Wanted::Pictures)
        // They name MP4's numbered genres.
        .implicit_conversions(file.container == Container::Mp4)
        .parsing_mode(ParsingMode::Relaxed);
    let parsed = Format::read_from(&mut BufReader::new(file.spliced(pieces).ok()?), options);
    parsed.inspect_err(|error| log::debug!("a tag of {} is faulty: {error}", file.path.display())).ok()
}

pub fn picture(picture: &lofty::picture::Picture) -> Picture {
    Picture { is_front: picture.pic_type() == PictureType::CoverFront, encoded: picture.data().into() }
}

pub fn mp4(file: &AudioFile, wanted: Wanted) -> Option<RawTag> {
    let items = parse::<Mp4File>(file, [Piece::Kept(file.body.clone())], wanted)?.remove_ilst().unwrap_or_default();
    let tempo = items.get(&AtomIdent::Fourcc(*b"tmpo")).and_then(|atom| match atom.data().next()? {
        AtomData::SignedInteger(bpm) => Some((Field::Tempo, Text::Unicode(bpm.to_string()))),
        _ => None,
    });
    let tag = Tag::from(items);
    let fields = tag.items().filter_map(|item| {
        let field = match item.key() {
            ItemKey::TrackTitle => Field::Title,
            ItemKey::TrackArtist => Field::Artist,
            ItemKey::AlbumTitle => Field::Album,
            ItemKey::AlbumArtist => Field::AlbumArtist,
            ItemKey::Composer => Field::Composer,
            ItemKey::Genre => Field::Genre,
            ItemKey::TrackNumber => Field::Track,
            ItemKey::DiscNumber => Field::Disc,
            ItemKey::RecordingDate | ItemKey::ReleaseDate => Field::Date,
            ItemKey::Bpm | ItemKey::IntegerBpm => Field::Tempo,
            _ => return None,
        };
        Some((field, Text::Unicode(item.value().text()?.into())))
    });
    Some(RawTag { fields: fields.chain(tempo).collect(), pictures: tag.pictures().iter().map(picture).collect() })
}

/// To lofty, a WavPack file is anything at all with these tags at its end.
fn appended(file: &AudioFile, tag: &Bytes, wanted: Wanted) -> Option<WavPackFile> {
    parse(file, [Piece::New(vec![0; 256]), Piece::Kept(tag.clone())], wanted)
}

pub fn ape(file: &AudioFile, bytes: &Bytes, wanted: Wanted) -> Option<RawTag> {
    let mut tag = RawTag::default();
    for item in appended(file, bytes, wanted)?.ape()? {
        let name = item.key().to_ascii_lowercase();
        match (item.value(), Field::named(&name)) {
            (ItemValue::Text(text), Some(field)) => {
                tag.fields.extend(text.split('\0').map(|value| (field, Text::Unicode(value.into()))));
            }
            (ItemValue::Binary(bytes), _) if name.starts_with("cover art") => {
                let after_name = bytes.splitn(2, |&byte| byte == 0).nth(1);
                let is_front = name.contains("front");
                tag.pictures.extend(after_name.map(|encoded| Picture { is_front, encoded: encoded.into() }));
            }
            _ => {}
        }
    }
    Some(tag)
}

pub fn id3v1(file: &AudioFile, bytes: &Bytes) -> Option<RawTag> {
    let tag = appended(file, bytes, Wanted::Text)?.remove_id3v1()?;
    let fields = [
        (Field::Title, tag.title),
        (Field::Artist, tag.artist),
        (Field::Album, tag.album),
        (Field::Genre, tag.genre.and_then(|number| GENRES.get(usize::from(number))).map(ToString::to_string)),
        (Field::Track, tag.track_number.map(|number| number.to_string())),
        (Field::Date, tag.year.map(|year| year.to_string())),
    ];
    Some(RawTag::of(fields.into_iter().filter_map(|(field, text)| Some((field, Text::from_latin_1(&text?))))))
}
