//! A file as Symphonia gets to see it: with true sizes in its header, and without tags, whose faults it would not pass.

use super::au;
use crate::audio::error::{self, AudioError, Obstacle};
use crate::audio::file::{AudioFile, Container, Piece, Spliced, chunks, mp4, ogg};
use crate::audio::wav;

/// A comment header with no vendor and no comments, and the bit that ends Vorbis's.
const NO_COMMENTS: [u8; 9] = [0, 0, 0, 0, 0, 0, 0, 0, 1];
const LARGEST_SETUP_BYTES: u64 = 1 << 16;

pub fn mended(file: &AudioFile) -> Result<Spliced, AudioError> {
    let pieces = match file.container {
        Container::Asf => return Err(Obstacle::Format("WMA").into()),
        Container::Foreign(name) => return Err(Obstacle::Format(name).into()),
        Container::Au => Some(au::as_aiff(&file.read_at(file.body.start, 24)?, &file.body)?.into()),
        Container::Wav => Some(wav_pieces(file)?),
        Container::Aiff => aiff_pieces(file),
        Container::Mp4 => mp4_pieces(file),
        Container::Ogg if ogg::signature(file) == Some(*b"Speex   ") => return Err(Obstacle::Format("Speex").into()),
        Container::Ogg => ogg_pieces(file),
        Container::Caf | Container::Flac | Container::Matroska | Container::Bare => None,
    };
    Ok(file.spliced(pieces.unwrap_or_else(|| vec![Piece::Kept(file.body.clone())]))?)
}

fn wav_pieces(file: &AudioFile) -> Result<Vec<Piece>, AudioError> {
    let chunks = chunks::of(file);
    let lacking = || Obstacle::Fault("its WAV header is incomplete".into());
    let format = chunks::find(&chunks, b"fmt ").and_then(|format| file.read_part(format)).ok_or_else(lacking)?;
    let data = chunks::find(&chunks, b"data").ok_or_else(lacking)?;
    let &[_, _, low, high, rate @ ..] = format.first_chunk::<8>().ok_or_else(lacking)?;
    error::check_layout(u32::from_le_bytes(rate), u16::from_le_bytes([low, high]).into())?;
    // Integer and float samples need sixteen bytes of description; some writers add more that readers reject.
    let plain_format = if matches!(format[..], [1 | 3, 0, ..]) { &format[..format.len().min(16)] } else { &format };
    Ok(vec![
        Piece::New(wav::header(&wav::chunk(b"fmt ", plain_format), data.end - data.start)),
        Piece::Kept(data.clone()),
    ])
}

fn aiff_pieces(file: &AudioFile) -> Option<Vec<Piece>> {
    let chunks = chunks::of(file);
    let (common, sound) = (file.read_part(chunks::find(&chunks, b"COMM")?)?, chunks::find(&chunks, b"SSND")?);
    let size = |bytes: u64| u32::try_from(bytes).ok().map(u32::to_be_bytes);
    let (kind, sound_bytes) = (file.array_at::<4>(file.body.start + 8)?, sound.end - sound.start);
    let padding = &[0][..common.len() % 2];
    let form =
        [&kind[..], b"COMM", &size(common.len() as u64)?, &common, padding, b"SSND", &size(sound_bytes)?].concat();
    let header = [&b"FORM"[..], &size(form.len() as u64 + sound_bytes)?, &form].concat();
    Some(vec![Piece::New(header), Piece::Kept(sound.clone())])
}

/// The tags are renamed as free space, since the index counts on every byte staying where it is.
fn mp4_pieces(file: &AudioFile) -> Option<Vec<Piece>> {
    let inside = |name: &'static [u8; 4]| {
        move |atom: mp4::Atom| {
            let children = (atom.name == *name).then(|| mp4::atoms(file, atom.body.clone())).into_iter().flatten();
            std::iter::once(atom).chain(children)
        }
    };
    let atoms = mp4::atoms(file, file.body.clone()).flat_map(inside(b"moov")).flat_map(inside(b"trak"));
    let (mut pieces, mut start) = (Vec::new(), file.body.start);
    for tags in atoms.filter(|atom| matches!(&atom.name, b"udta" | b"meta")).take(64) {
        pieces.extend([Piece::Kept(start..tags.start + 4), Piece::New(b"free".into())]);
        start = tags.start + 8;
    }
    pieces.push(Piece::Kept(start..file.body.end));
    Some(pieces)
}

/// The comments are the second packet. Vorbis has a third, which shares their last page.
fn ogg_pieces(file: &AudioFile) -> Option<Vec<Piece>> {
    let (count, prefix): (_, &[u8]) = match ogg::signature(file)? {
        [1, b'v', b'o', b'r', b'b', b'i', b's', _] => (3, b"\x03vorbis"),
        signature if signature == *b"OpusHead" => (2, b"OpusTags"),
        _ => return None,
    };
    let opening = ogg::opening(file, count).filter(|opening| opening.packets.len() == count)?;
    let mut packets = vec![[prefix, &NO_COMMENTS].concat()];
    if let Some(setup) = opening.packets.get(2) {
        packets.push(setup.read(file, LARGEST_SETUP_BYTES)?);
    }
    let page = Piece::New(ogg::second_page(opening.serial, &packets)?);
    Some(vec![Piece::Kept(file.body.start..opening.first_page_end), page, Piece::Kept(opening.end..file.body.end)])
}
