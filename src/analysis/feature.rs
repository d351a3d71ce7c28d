//! What is extracted from a track and stored.

use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::xxh3_64;

use super::{NamedArray, Signal};

/// A feature as the store keeps it: its fields, then a checksum.
#[derive(Clone, Debug, PartialEq)]
pub struct Blob(pub Vec<u8>);

#[derive(Debug, thiserror::Error)]
#[error("its stored analysis is damaged")]
pub struct Damaged;

pub trait Feature: Serialize + DeserializeOwned + Send + Sync + 'static {
    /// Its name in the store.
    const KEY: &'static str;
    /// Raise this with any change to what `extract` gives: the indexer then extracts this feature, alone, again.
    const VERSION: u32;
    /// The versions from this one on have one shape and compare with each other, so each serves until its track is
    /// decoded for another reason.
    const OLDEST_USABLE_VERSION: u32 = Self::VERSION;

    fn extract(signal: &Signal) -> Self;

    fn describe(&self) -> Vec<NamedArray>;

    fn to_blob(&self) -> Blob {
        let mut bytes = postcard::to_stdvec(self).expect("features hold only numbers and lists");
        bytes.extend((checksum::<Self>(&bytes) ^ Self::VERSION).to_le_bytes());
        Blob(bytes)
    }

    /// The checksum covers the key and version too, so whatever passes it has the shapes that this code expects.
    fn from_blob(blob: &Blob) -> Result<Self, Damaged> {
        let (bytes, &sum) = blob.0.split_last_chunk().ok_or(Damaged)?;
        match u32::from_le_bytes(sum) ^ checksum::<Self>(bytes) {
            version if (Self::OLDEST_USABLE_VERSION..=Self::VERSION).contains(&version) => {
                postcard::from_bytes(bytes).or(Err(Damaged))
            }
            _ => Err(Damaged),
        }
    }
}

fn checksum<F: Feature>(bytes: &[u8]) -> u32 {
    (xxh3_64(bytes) ^ xxh3_64(F::KEY.as_bytes())) as u32
}

/// A [`Feature`] without its type, so that different ones fit in a list.
#[derive(Clone, Copy)]
pub struct Extractor {
    pub key: &'static str,
    pub version: u32,
    pub oldest_usable_version: u32,
    pub extract: fn(&Signal) -> Blob,
    pub describe: fn(&Blob) -> Result<Vec<NamedArray>, Damaged>,
}

impl Extractor {
    pub const fn of<F: Feature>() -> Self {
        Self {
            key: F::KEY,
            version: F::VERSION,
            oldest_usable_version: F::OLDEST_USABLE_VERSION,
            extract: |signal| F::extract(signal).to_blob(),
            describe: |blob| Ok(F::from_blob(blob)?.describe()),
        }
    }
}
