//! A file as a parser gets to see it: with parts left out or replaced.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

use symphonia::core::io::MediaSource;

#[derive(Debug)]
pub enum Piece {
    Kept(Range<u64>),
    New(Vec<u8>),
}

impl Piece {
    fn length(&self) -> u64 {
        match self {
            Self::Kept(bytes) => bytes.end.saturating_sub(bytes.start),
            Self::New(bytes) => bytes.len() as u64,
        }
    }
}

pub struct Spliced {
    file: File,
    pieces: Vec<Piece>,
    position: u64,
}

impl Spliced {
    pub(super) fn new(file: File, pieces: Vec<Piece>) -> Self {
        Self { file, pieces, position: 0 }
    }

    pub fn length(&self) -> u64 {
        self.pieces.iter().map(Piece::length).sum()
    }
}

impl Read for Spliced {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut offset = self.position;
        for piece in &self.pieces {
            if let Some(beyond) = offset.checked_sub(piece.length()) {
                offset = beyond;
                continue;
            }
            let count = match piece {
                Piece::New(bytes) => (&bytes[offset as usize..]).read(buffer)?,
                Piece::Kept(bytes) => {
                    self.file.seek(SeekFrom::Start(bytes.start + offset))?;
                    (&self.file).take(piece.length() - offset).read(buffer)?
                }
            };
            self.position += count as u64;
            return Ok(count);
        }
        Ok(0)
    }
}

impl Seek for Spliced {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.length().checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

impl MediaSource for Spliced {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.length())
    }
}
