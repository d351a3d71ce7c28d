//! The header of a frame.

use symphonia::core::checksum::Crc8Ccitt;
use symphonia::core::io::Monitor;

use crate::audio::file::flac::StreamInfo;

pub const LONGEST_BYTES: usize = 16;
const RATES_HZ: [u32; 11] = [88_200, 176_400, 192_000, 8000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 96_000];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layout {
    pub rate_hz: u32,
    pub channels: u8,
    pub bits: u8,
}

#[derive(Clone, Copy, Debug)]
pub struct Header {
    pub layout: Layout,
    pub samples: u32,
    /// Of the frame or of its first sample. The bit that tells which is younger than the variable block size.
    pub number: u64,
}

impl Header {
    /// `info` gives what a frame leaves out.
    pub fn parse(bytes: &[u8], info: &StreamInfo) -> Option<Self> {
        let (&[0xff, 0xf8 | 0xf9, sizes, format, lead], mut rest) = bytes.split_first_chunk()? else { return None };
        let mut take = |count: usize| {
            let taken = rest.split_off(..count)?;
            Some(taken.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)))
        };
        // The number is coded as UTF-8 codes a character.
        let number = match lead.leading_ones() {
            0 => lead.into(),
            length @ 2..=7 => (1..length).try_fold(u64::from(lead & (0x7f >> length)), |number, _| {
                take(1).filter(|byte| byte >> 6 == 2).map(|byte| number << 6 | byte & 0x3f)
            })?,
            _ => return None,
        };
        let samples = match sizes >> 4 {
            0 => return None,
            1 => 192,
            code @ 2..=5 => 144 << code,
            code @ (6 | 7) => take(usize::from(code) - 5)? as u32 + 1,
            code => 1 << code,
        };
        let rate_hz = match sizes & 15 {
            0 => info.rate_hz,
            12 => 1000 * take(1)? as u32,
            13 => take(2)? as u32,
            14 => 10 * take(2)? as u32,
            code => *RATES_HZ.get(usize::from(code) - 1)?,
        };
        let channels = match format >> 4 {
            code @ 0..=7 => code + 1,
            8..=10 => 2,
            _ => return None,
        };
        let bits = [info.bits, 8, 12, 0, 16, 20, 24, 32][usize::from(format >> 1 & 7)];
        take(1)?;
        let mut checksum = Crc8Ccitt::new(0);
        checksum.process_buf_bytes(&bytes[..bytes.len() - rest.len()]);
        let is_sound = checksum.crc() == 0 && format & 1 == 0 && rate_hz > 0 && bits > 0;
        is_sound.then_some(Self { layout: Layout { rate_hz, channels, bits }, samples, number })
    }
}

impl Layout {
    /// A STREAMINFO block for a decoder of frames of any size in this layout.
    pub fn stream_info(self) -> Vec<u8> {
        let fields =
            u64::from(self.rate_hz) << 44 | u64::from(self.channels - 1) << 41 | u64::from(self.bits - 1) << 36;
        [&16u16.to_be_bytes()[..], &u16::MAX.to_be_bytes(), &[0; 6], &fields.to_be_bytes(), &[0; 16]].concat()
    }
}
