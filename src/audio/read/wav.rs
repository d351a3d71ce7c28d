//! WAV headers: mending those that recorders and pipes leave wrong, and writing our own.

use std::fs::File;

use super::header::Header;
use crate::audio::bytes::read_at;
use crate::audio::error::{self, AudioError, LARGEST_TAG_BYTES};
use crate::audio::tags::as_latin_1;

const MOST_CHUNKS: usize = 256;

pub fn is_wav(head: &[u8]) -> bool {
    matches!(head.first_chunk(), Some(b"RIFF" | b"RF64")) && head.get(8..12) == Some(b"WAVE")
}

fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
}

fn riff(chunks: &[u8], data_bytes: u64) -> Vec<u8> {
    // All ones means "to the end of the file", which is also how data beyond 4 GiB is reached.
    let size = |bytes: u64| u32::try_from(bytes).unwrap_or(u32::MAX).to_le_bytes();
    [b"RIFF", &size(12 + chunks.len() as u64 + data_bytes), b"WAVE", chunks, b"data", &size(data_bytes)].concat()
}

/// A header with true sizes, and with the tags that stood after the samples brought in front of them.
pub fn mended_header(file: &mut File, file_bytes: u64) -> Result<Header, AudioError> {
    let (mut format, mut info, mut id3, mut data) = (None, Vec::new(), Vec::new(), None);
    let mut offset = 12;
    for _ in 0..MOST_CHUNKS {
        let Some(&[a, b, c, d, size @ ..]) = read_at(file, offset, 8)?.first_chunk::<8>() else { break };
        let (start, claimed) = (offset + 8, u64::from(u32::from_le_bytes(size)));
        let mut bytes = claimed.min(file_bytes.saturating_sub(start));
        match &[a, b, c, d] {
            b"data" if data.is_none() => {
                if claimed == 0 || claimed == u64::from(u32::MAX) {
                    bytes = file_bytes.saturating_sub(start);
                }
                data = Some(start..start + bytes);
            }
            _ if bytes > LARGEST_TAG_BYTES => {}
            b"fmt " => format = Some(read_at(file, start, bytes)?),
            b"id3 " | b"ID3 " => id3 = read_at(file, start, bytes)?,
            b"LIST" if read_at(file, start, 4)? == b"INFO" => info = read_at(file, start, bytes)?,
            _ => {}
        }
        offset = start + bytes.next_multiple_of(2);
    }
    let (Some(format), Some(data)) = (format, data) else { return Err(AudioError::NotAudio) };
    let &[_, _, low, high, rate @ ..] = format.first_chunk::<8>().ok_or(AudioError::NotAudio)?;
    error::check_layout(u32::from_le_bytes(rate), u16::from_le_bytes([low, high]).into())?;
    let header = riff(&chunk(b"fmt ", plain_format(&format)), data.end - data.start);
    Ok(Header { bytes: [id3_from_info(&info), id3, header].concat(), body_start: data.start })
}

/// Symphonia 0.6 reads an `INFO` list and then drops it, so its fields are handed over as an ID3v2.3 tag.
fn id3_from_info(list: &[u8]) -> Vec<u8> {
    const LONGEST_FIELD_BYTES: usize = 1000;
    let mut wanted = vec![(b"INAM", b"TIT2"), (b"IART", b"TPE1"), (b"IPRD", b"TALB"), (b"IGNR", b"TCON")];
    let (mut rest, mut frames) = (list.get(4..).unwrap_or_default(), Vec::new());
    while let Some((&[a, b, c, d, size @ ..], after)) = rest.split_first_chunk::<8>() {
        let field = &after[..after.len().min(u32::from_le_bytes(size) as usize)];
        let text: Vec<u8> = field.iter().copied().take_while(|&byte| byte != 0).take(LONGEST_FIELD_BYTES).collect();
        for (_, frame) in wanted.extract_if(.., |(id, _)| **id == [a, b, c, d] && !text.is_empty()) {
            const NO_FLAGS_THEN_UTF_8: [u8; 3] = [0, 0, 3];
            let text = as_latin_1(&text);
            frames.extend(
                [&frame[..], &(text.len() as u32 + 1).to_be_bytes(), &NO_FLAGS_THEN_UTF_8, text.as_bytes()].concat(),
            );
        }
        rest = after.get(field.len().next_multiple_of(2)..).unwrap_or_default();
    }
    let size = [21, 14, 7, 0].map(|shift| (frames.len() >> shift) as u8 & 0x7f);
    if frames.is_empty() { frames } else { [&b"ID3\x03\0\0"[..], &size, &frames].concat() }
}

/// Integer and float samples need sixteen bytes of description; some writers add more that readers reject.
fn plain_format(format: &[u8]) -> &[u8] {
    if matches!(format, [1 | 3, 0, ..]) { &format[..format.len().min(16)] } else { format }
}

/// A 16-bit mono WAV file with these `INFO` tags.
pub fn encode_wav(samples: &[f32], rate_hz: u32, tags: &[(&[u8; 4], &str)]) -> Vec<u8> {
    let format = [[1, 0, 1, 0], rate_hz.to_le_bytes(), (2 * rate_hz).to_le_bytes(), [2, 0, 16, 0]].concat();
    let mut chunks = chunk(b"fmt ", &format);
    if !tags.is_empty() {
        let fields = tags.iter().flat_map(|(id, text)| chunk(id, &[text.as_bytes(), &[0]].concat()));
        chunks.extend(chunk(b"LIST", &b"INFO".iter().copied().chain(fields).collect::<Vec<u8>>()));
    }
    let mut bytes = riff(&chunks, 2 * samples.len() as u64);
    bytes.extend(samples.iter().flat_map(|sample| ((sample * 32_767.0).round() as i16).to_le_bytes()));
    bytes
}
