//! A file as Symphonia gets to see it: with a sound header in place of a faulty or unknown one.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use symphonia::core::io::MediaSource;

use super::header::Header;
use super::{au, sniff, wav};
use crate::audio::bytes::read_at;
use crate::audio::error::{AudioError, LARGEST_TAG_BYTES};

#[derive(Clone, Copy, PartialEq)]
pub enum LeadingTag {
    Read,
    Skip,
}

pub struct MendedFile {
    file: File,
    header: Header,
    length: u64,
    position: u64,
}

impl MendedFile {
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

impl Read for MendedFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match self.header.bytes.get(self.position as usize..) {
            Some(mut rest) if !rest.is_empty() => rest.read(buffer)?,
            _ => self.file.read(buffer)?,
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for MendedFile {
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

impl MediaSource for MendedFile {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.length)
    }
}
