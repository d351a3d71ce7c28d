//! What format 1 of the library knew a file as. It hashed all of the audio, took appended tags for more of it, read
//! FLAC with Symphonia, and knew no edits and no bursts.

use std::path::Path;

use super::demuxed::Demuxed;
use super::hash::AudioHash;
use super::identity::{self, Basis, Identity};
use super::trim::LONGEST_PADDING_S;
use crate::audio::error::{Obstacle, contain_panic};
use crate::audio::file::AudioFile;

#[derive(Clone, Copy, Debug)]
pub struct FormerIdentity {
    pub duration_s: f64,
    pub hash: AudioHash,
    /// Whether what was analysed then is what is heard now.
    pub sounds_the_same: bool,
}

impl Identity {
    /// Whether files that format 1 told apart can have this hash.
    pub fn may_join_former_recordings(&self) -> bool {
        self.has_appended_tags || self.is_of_the_middle()
    }
}

pub fn former_identity(path: &Path, present: &Identity) -> Option<FormerIdentity> {
    let mut file = AudioFile::open(path).ok()?;
    file.body.end = file.length;
    let former = match contain_panic(path, || identity::walk(&file, &mut Demuxed::open(&file)?, false)) {
        Ok(identified) => identified.identity,
        Err(_) => identity::by_decoding(&file, Obstacle::UnknownFormat).ok()?,
    };
    let is_as_long = (former.duration_s - present.duration_s).abs() < LONGEST_PADDING_S;
    let sounds_the_same = match present.basis {
        Basis::Packets | Basis::MiddlePackets => is_as_long || present.has_appended_tags,
        Basis::ListedPackets => former.basis == Basis::DecodedSamples,
        Basis::DecodedSamples => false,
    };
    Some(FormerIdentity { duration_s: former.duration_s, hash: former.hash, sounds_the_same })
}
