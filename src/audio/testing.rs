//! Tags and streams, built byte by byte as taggers and encoders leave them.

use symphonia::core::checksum::{Crc8Ccitt, Crc16Ansi};
use symphonia::core::io::Monitor;

use super::file::AudioFile;
use crate::testing::fixture;

pub fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(fixture(name)).unwrap()
}

/// A fixture without the tags around it.
pub fn bare(name: &str) -> Vec<u8> {
    let body = AudioFile::open(&fixture(name)).unwrap().body;
    bytes(name)[body.start as usize..body.end as usize].into()
}

pub fn place_of(bytes: &[u8], marker: &[u8]) -> usize {
    memchr::memmem::find(bytes, marker).unwrap()
}

/// Overwrites the bytes that lie `offset` after the start of the marker.
pub fn patched(mut bytes: Vec<u8>, marker: &[u8], offset: usize, new: &[u8]) -> Vec<u8> {
    let start = place_of(&bytes, marker) + offset;
    bytes[start..start + new.len()].copy_from_slice(new);
    bytes
}

fn syncsafe(number: usize) -> [u8; 4] {
    [21, 14, 7, 0].map(|shift| (number >> shift) as u8 & 0x7f)
}

pub fn id3v2_of(version: u8, flags: u8, frames: &[u8]) -> Vec<u8> {
    [&b"ID3"[..], &[version, 0, flags], &syncsafe(frames.len()), frames].concat()
}

pub fn id3v2(version: u8, frames: &[(&str, &[u8])]) -> Vec<u8> {
    let frame = |(id, content): &(&str, &[u8])| {
        let size = if version == 4 { syncsafe(content.len()) } else { (content.len() as u32).to_be_bytes() };
        let size_and_flags = if version == 2 { size[1..].to_vec() } else { [&size[..], &[0, 0]].concat() };
        [id.as_bytes(), &size_and_flags, content].concat()
    };
    id3v2_of(version, 0, &frames.iter().flat_map(frame).chain([0; 20]).collect::<Vec<u8>>())
}

/// A title, an artist and an album.
pub fn id3v1(texts: [&[u8]; 3]) -> Vec<u8> {
    let field = |text: &[u8]| text.iter().copied().chain([0; 30]).take(30).collect::<Vec<u8>>();
    [&b"TAG"[..], &texts.map(field).concat(), b"1998", &[0; 29], &[3, 80]].concat()
}

pub fn ape(items: &[(&str, &[u8])]) -> Vec<u8> {
    let item = |(name, value): &(&str, &[u8])| {
        let flags = if name.starts_with("Cover") { 2u32 } else { 0 };
        [&(value.len() as u32).to_le_bytes()[..], &flags.to_le_bytes(), name.as_bytes(), &[0], value].concat()
    };
    let body: Vec<u8> = items.iter().flat_map(item).collect();
    let end = |flags: u32| {
        let fields = [2000, body.len() as u32 + 32, items.len() as u32, flags << 29, 0, 0];
        [&b"APETAGEX"[..], fields.map(u32::to_le_bytes).as_flattened()].concat()
    };
    [end(5), body.clone(), end(4)].concat()
}

pub fn noise_bytes(count: usize) -> Vec<u8> {
    let mut bytes = vec![0; count];
    fastrand::Rng::with_seed(1).fill(&mut bytes);
    bytes
}

/// What the `steps` fixtures sound.
pub fn steps(rate_hz: u32) -> Vec<i16> {
    let at =
        |time_s: f64| (13_000.0 * (std::f64::consts::TAU * (400.0 + 200.0 * time_s.floor()) * time_s).sin()) as i16;
    (0..6 * rate_hz).map(|place| at(f64::from(place) / f64::from(rate_hz))).collect()
}

/// Uncompressed, with the same samples in each channel.
pub fn flac_frame(samples: &[i16], rate_hz: u16, channels: u8, number: u32) -> Vec<u8> {
    let mut frame = vec![0xff, 0xf8, 0x7d, (channels - 1) << 4 | 8];
    frame.extend(char::from_u32(number).unwrap().to_string().bytes());
    frame.extend([samples.len() as u16 - 1, rate_hz].map(u16::to_be_bytes).as_flattened());
    let mut short = Crc8Ccitt::new(0);
    short.process_buf_bytes(&frame);
    frame.push(short.crc());
    (0..channels)
        .for_each(|_| frame.extend([2].into_iter().chain(samples.iter().flat_map(|sample| sample.to_be_bytes()))));
    let mut long = Crc16Ansi::new(0);
    long.process_buf_bytes(&frame);
    [frame, long.crc().to_be_bytes().into()].concat()
}

/// A FLAC file with one more metadata block, straight after its first.
pub fn with_flac_block(flac: &[u8], kind: u8, body: &[u8]) -> Vec<u8> {
    let header = (u32::from(kind) << 24 | body.len() as u32).to_be_bytes();
    [&flac[..42], &header, body, &flac[42..]].concat()
}

pub fn vorbis_comments(comments: &[&str]) -> Vec<u8> {
    let comment = |text: &&str| [&(text.len() as u32).to_le_bytes(), text.as_bytes()].concat();
    [vec![0; 4], (comments.len() as u32).to_le_bytes().into(), comments.iter().flat_map(comment).collect()].concat()
}

pub fn atom(name: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [&(8 + body.len() as u32).to_be_bytes(), name, body].concat()
}

/// One more item in an M4A fixture, whose list of tags comes last.
pub fn with_mp4_item(mut m4a: Vec<u8>, item: &[u8]) -> Vec<u8> {
    m4a.extend(item);
    for name in [b"moov", b"udta", b"meta", b"ilst"] {
        let start = place_of(&m4a, name) - 4;
        let size = (m4a.len() - start) as u32;
        m4a[start..start + 4].copy_from_slice(&size.to_be_bytes());
    }
    m4a
}
