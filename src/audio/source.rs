//! A file as Symphonia gets to see it: with a sound header in place of a faulty or unknown one.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use symphonia::core::io::MediaSource;

use super::error::{AudioError, LARGEST_TAG_BYTES};
use super::{au, sniff, wav};

/// Bytes that stand in for everything before `body_start`.
#[derive(Debug, Default)]
pub struct Header {
    pub bytes: Vec<u8>,
    pub body_start: u64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum LeadingTag {
    Read,
    Skip,
}

pub struct Source {
    file: File,
    header: Header,
    length: u64,
    position: u64,
}

/// Up to `length` bytes from `offset` on.
pub fn read_at(file: &mut (impl Read + Seek), offset: u64, length: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(offset))?;
    file.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl Source {
    pub fn open(path: &Path, tag: LeadingTag) -> Result<Self, AudioError> {
        // Opening a named pipe would wait for ever.
        let metadata = path.metadata()?;
        if !metadata.is_file() {
            return Err(AudioError::NotAFile);
        }
        if metadata.len() == 0 {
            return Err(AudioError::Empty);
        }
        let mut file = File::open(path)?;
        let tag_bytes = sniff::id3_length(&read_at(&mut file, 0, 10)?).unwrap_or(0);
        let head = read_at(&mut file, tag_bytes, 24)?;
        if let Some(format) = sniff::foreign_format(&head) {
            return Err(AudioError::NeedsFfmpeg { format });
        }
        let header = if tag_bytes == 0 && head.starts_with(b".snd") {
            au::aiff_header(&head, metadata.len())?
        } else if tag_bytes == 0 && wav::is_wav(&head) {
            wav::mended_header(&mut file, metadata.len())?
        } else if tag_bytes >= metadata.len() {
            Header { bytes: Vec::new(), body_start: 3 }
        } else if tag == LeadingTag::Skip || tag_bytes > LARGEST_TAG_BYTES {
            Header { bytes: Vec::new(), body_start: tag_bytes }
        } else {
            Header::default()
        };
        let length = header.bytes.len() as u64 + metadata.len().saturating_sub(header.body_start);
        let mut source = Self { file, header, length, position: 0 };
        source.rewind()?;
        Ok(source)
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match self.header.bytes.get(self.position as usize..) {
            Some(mut rest) if !rest.is_empty() => rest.read(buffer)?,
            _ => self.file.read(buffer)?,
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Source {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.length.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        let into_body = self.position.min(self.length).saturating_sub(self.header.bytes.len() as u64);
        self.file.seek(SeekFrom::Start(self.header.body_start + into_body))?;
        Ok(self.position)
    }
}

impl MediaSource for Source {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.length)
    }
}
