//! Divides bytes into frames. A frame does not give its size: it ends where its checksum holds and another begins.

use std::io::{self, Read, Seek, SeekFrom};

use symphonia::core::checksum::Crc16Ansi;
use symphonia::core::io::Monitor;

use super::header::{self, Header};
use crate::audio::file::Spliced;
use crate::audio::file::flac::StreamInfo;

const READ_BYTES: u64 = 32 << 10;
const LARGEST_FRAME_BYTES: usize = 16 << 20;
/// One place in twenty million looks like a header by chance.
const MOST_FALSE_HEADERS: usize = 3;
/// What taggers and `cat` put straight after a last frame.
const FOLLOWERS: [&[u8]; 4] = [b"ID3", b"TAG", b"APETAGEX", b"fLaC"];

pub struct Frame {
    pub header: Header,
    pub bytes: Vec<u8>,
}

pub struct Frames {
    source: Spliced,
    info: StreamInfo,
    /// What has been read and not yet given out.
    buffer: Vec<u8>,
}

fn checksum_after(state: u16, bytes: &[u8]) -> u16 {
    let mut checksum = Crc16Ansi::new(state);
    checksum.process_buf_bytes(bytes);
    checksum.crc()
}

impl Frames {
    pub fn new(source: Spliced, info: StreamInfo) -> Self {
        Self { source, info, buffer: Vec::new() }
    }

    pub fn length(&self) -> u64 {
        self.source.length()
    }

    pub fn jump_to(&mut self, offset: u64) -> io::Result<()> {
        self.buffer.clear();
        self.source.seek(SeekFrom::Start(offset)).map(drop)
    }

    /// Passes over whatever is not a whole frame.
    pub fn next(&mut self) -> io::Result<Option<Frame>> {
        loop {
            let Some((start, header)) = self.header_from(0)? else {
                if self.buffer.len() < LARGEST_FRAME_BYTES {
                    return Ok(None);
                }
                self.buffer.drain(..LARGEST_FRAME_BYTES - header::LONGEST_BYTES);
                continue;
            };
            self.buffer.drain(..start);
            match self.frame_length()? {
                Some(length) => return Ok(Some(Frame { header, bytes: self.buffer.drain(..length).collect() })),
                None => _ = self.buffer.remove(0),
            }
        }
    }

    /// The first header that starts at or after `from` in the buffer, which grows as far as a frame can be long.
    fn header_from(&mut self, mut from: usize) -> io::Result<Option<(usize, Header)>> {
        loop {
            let places = memchr::memchr_iter(0xff, &self.buffer[from..]).map(|place| from + place);
            let mut headers =
                places.filter_map(|place| Some((place, Header::parse(&self.buffer[place..], &self.info)?)));
            if let Some(found) = headers.next() {
                return Ok(Some(found));
            }
            from = from.max(self.buffer.len().saturating_sub(header::LONGEST_BYTES));
            self.buffer.reserve(READ_BYTES as usize);
            if self.buffer.len() >= LARGEST_FRAME_BYTES
                || self.source.by_ref().take(READ_BYTES).read_to_end(&mut self.buffer)? == 0
            {
                return Ok(None);
            }
        }
    }

    /// Of the frame that begins the buffer. None if it is damaged.
    fn frame_length(&mut self) -> io::Result<Option<usize>> {
        let (mut checked, mut checksum) = (0, 0);
        for _ in 0..=MOST_FALSE_HEADERS {
            let Some((end, _)) = self.header_from(checked + 1)? else {
                let is_whole = checksum_after(checksum, &self.buffer[checked..]) == 0;
                return Ok(if is_whole { Some(self.buffer.len()) } else { self.length_before_junk(self.buffer.len()) });
            };
            (checksum, checked) = (checksum_after(checksum, &self.buffer[checked..end]), end);
            if checksum == 0 {
                return Ok(Some(end));
            }
        }
        Ok(self.length_before_junk(checked))
    }

    /// The checksum alone holds once in 65,536 bytes by chance, so what follows must be known too.
    fn length_before_junk(&self, limit: usize) -> Option<usize> {
        let mut checksum = Crc16Ansi::new(0);
        (1..limit).find(|&length| {
            checksum.process_byte(self.buffer[length - 1]);
            checksum.crc() == 0 && FOLLOWERS.iter().any(|follower| self.buffer[length..].starts_with(follower))
        })
    }
}
