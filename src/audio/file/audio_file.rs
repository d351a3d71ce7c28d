//! An open file, with its audio told apart from the tags around it.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::wrapping::{self, OuterTag};
use super::{Container, Piece, Spliced};
use crate::audio::error::{AudioError, LARGEST_TAG_BYTES};

/// A stretch of a file.
pub type Bytes = Range<u64>;

pub struct AudioFile {
    pub path: PathBuf,
    pub container: Container,
    /// All but the outer tags.
    pub body: Bytes,
    pub outer_tags: Vec<OuterTag>,
    pub length: u64,
    file: File,
}

fn read_at(mut file: &File, offset: u64, length: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(length.min(1 << 20) as usize);
    file.seek(SeekFrom::Start(offset))?;
    file.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl AudioFile {
    pub fn open(path: &Path) -> Result<Self, AudioError> {
        // Opening a named pipe would wait for ever.
        let metadata = path.metadata()?;
        if !metadata.is_file() {
            return Err(AudioError::NotAFile);
        }
        if metadata.len() == 0 {
            return Err(AudioError::Empty);
        }
        let (file, length) = (File::open(path)?, metadata.len());
        let (body, outer_tags) = wrapping::unwrap(length, |offset, length| read_at(&file, offset, length))?;
        let container = Container::of(&read_at(&file, body.start, 16)?);
        Ok(Self { path: path.into(), container, body, outer_tags, length, file })
    }

    /// Up to `length` bytes from `offset` on.
    pub fn read_at(&self, offset: u64, length: u64) -> io::Result<Vec<u8>> {
        if offset < self.length { read_at(&self.file, offset, length) } else { Ok(Vec::new()) }
    }

    /// None if the file ends before they do.
    pub fn array_at<const LENGTH: usize>(&self, offset: u64) -> Option<[u8; LENGTH]> {
        self.read_at(offset, LENGTH as u64).ok()?.try_into().ok()
    }

    /// A part that describes the audio, unless it is too large to hold.
    pub fn read_part(&self, part: &Bytes) -> Option<Vec<u8>> {
        let length = part.end.checked_sub(part.start).filter(|&length| length <= LARGEST_TAG_BYTES)?;
        self.read_at(part.start, length).ok()
    }

    pub fn spliced(&self, pieces: impl IntoIterator<Item = Piece>) -> io::Result<Spliced> {
        Ok(Spliced::new(self.file.try_clone()?, pieces.into_iter().collect()))
    }
}
