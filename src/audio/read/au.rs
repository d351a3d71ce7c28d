//! Sun AU. Its samples are laid out exactly as AIFF-C's are, so reading it takes only a translated header.

use crate::audio::error::{self, AudioError, Obstacle};
use crate::audio::file::{Bytes, Piece};

/// `head` is the first 24 bytes of `body`.
pub fn as_aiff(head: &[u8], body: &Bytes) -> Result<[Piece; 2], AudioError> {
    let fields: Vec<u32> = head.as_chunks().0.iter().map(|&field| u32::from_be_bytes(field)).collect();
    let [_magic, offset, claimed_bytes, encoding, rate_hz, channels] = fields[..] else {
        return Err(AudioError::NotAudio);
    };
    let (compression, sample_bytes) = match encoding {
        1 => (b"ulaw", 1),
        2..=5 => (b"NONE", encoding - 1),
        6 => (b"fl32", 4),
        7 => (b"fl64", 8),
        27 => (b"alaw", 1),
        _ => return Err(Obstacle::Format("Compressed AU").into()),
    };
    error::check_layout(rate_hz, channels as usize)?;
    let start = body.start + u64::from(offset);
    let present_bytes = body.end.checked_sub(start).ok_or(AudioError::NotAudio)?;
    let data_bytes = if claimed_bytes == 0 { present_bytes } else { present_bytes.min(claimed_bytes.into()) };
    let frames = data_bytes.min(u64::from(u32::MAX) - 128) as u32 / (sample_bytes * channels);
    let data_bytes = frames * sample_bytes * channels;

    let mut bytes = b"FORM".to_vec();
    bytes.extend((52 + data_bytes).to_be_bytes());
    bytes.extend(b"AIFCCOMM\0\0\0\x18");
    bytes.extend((channels as u16).to_be_bytes());
    bytes.extend(frames.to_be_bytes());
    bytes.extend((8 * sample_bytes as u16).to_be_bytes());
    // The rate is an 80-bit float: a biased exponent, then a mantissa with its leading one.
    bytes.extend((16_383 + rate_hz.ilog2() as u16).to_be_bytes());
    bytes.extend((u64::from(rate_hz) << (63 - rate_hz.ilog2())).to_be_bytes());
    bytes.extend(compression);
    bytes.extend(b"\0\0SSND");
    bytes.extend((8 + data_bytes).to_be_bytes());
    bytes.extend([0; 8]);
    Ok([Piece::New(bytes), Piece::Kept(start..start + u64::from(data_bytes))])
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(2000))]

        #[test]
        fn a_header_never_promises_more_than_the_file_holds(
            offset in 0u32..200, claimed: u32, encoding in 0u32..30, rate in 0u32..1_000_000, channels in 0u32..40,
            file_bytes in prop_oneof![0u64..10_000, any::<u64>()],
        ) {
            let head = [0, offset, claimed, encoding, rate, channels].map(u32::to_be_bytes).concat();
            if let Ok([Piece::New(header), Piece::Kept(samples)]) = as_aiff(&head, &(0..file_bytes)) {
                let promised = u32::from_be_bytes(header[4..8].try_into().unwrap());
                prop_assert!(samples.end <= file_bytes);
                prop_assert_eq!(u64::from(promised) + 8, header.len() as u64 + samples.end - samples.start);
            }
        }
    }
}
