//! The metadata blocks before a FLAC file's frames (RFC 9639, section 8).

use super::{AudioFile, Bytes, Container};

const MOST_BLOCKS: usize = 1024;
pub const STREAM_INFO: u8 = 0;
pub const COMMENTS: u8 = 4;
pub const CUE_SHEET: u8 = 5;
/// The highest type that is defined. What claims more is a frame, or damage.
pub const PICTURE: u8 = 6;

pub struct Block {
    pub kind: u8,
    pub body: Bytes,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct StreamInfo {
    pub rate_hz: u32,
    pub bits: u8,
    pub frames: Option<u64>,
}

/// As far as they make sense.
pub fn blocks(file: &AudioFile) -> Vec<Block> {
    let (mut blocks, mut offset) = (Vec::new(), file.body.start + 4);
    while file.container == Container::Flac
        && blocks.len() < MOST_BLOCKS
        && let Some(header @ [flags, _, _, _]) = file.array_at(offset)
    {
        let (kind, end) = (flags & 0x7f, offset + 4 + u64::from(u32::from_be_bytes(header) & 0xff_ffff));
        if kind > PICTURE || end > file.body.end {
            break;
        }
        blocks.push(Block { kind, body: offset + 4..end });
        offset = end;
        if flags & 0x80 != 0 {
            break;
        }
    }
    blocks
}

pub fn stream_info(file: &AudioFile, blocks: &[Block]) -> Option<StreamInfo> {
    let block = blocks.iter().find(|block| block.kind == STREAM_INFO)?;
    let fields = u64::from_be_bytes(file.array_at(block.body.start + 10)?);
    let frames = Some(fields & ((1 << 36) - 1)).filter(|&frames| frames > 0);
    Some(StreamInfo { rate_hz: (fields >> 44) as u32, bits: (fields >> 36 & 31) as u8 + 1, frames })
}
