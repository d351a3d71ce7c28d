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
    /// The versions from this one on can be read, and compare with each other, so each serves until it is replaced.
    const OLDEST_USABLE_VERSION: u32 = Self::VERSION;
    /// Whether replacing those is worth decoding a track for. If not, it waits until that is done for another reason.
    const IS_WORTH_UPDATING: bool = true;

    /// Reads a usable version that is not the present one.
    fn from_older(_version: u32, bytes: &[u8]) -> postcard::Result<Self> {
        postcard::from_bytes(bytes)
    }

    fn extract(signal: &Signal) -> Self;

    fn describe(&self) -> Vec<NamedArray>;

    fn to_blob(&self) -> Blob {
        Blob::sealed(self, Self::KEY, Self::VERSION)
    }

    fn from_blob(blob: &Blob) -> Result<Self, Damaged> {
        match blob.opened(Self::KEY)? {
            (bytes, version) if version == Self::VERSION => postcard::from_bytes(bytes).or(Err(Damaged)),
            (bytes, version) if (Self::OLDEST_USABLE_VERSION..Self::VERSION).contains(&version) => {
                Self::from_older(version, bytes).or(Err(Damaged))
            }
            _ => Err(Damaged),
        }
    }
}

fn checksum(bytes: &[u8], key: &str) -> u32 {
    (xxh3_64(bytes) ^ xxh3_64(key.as_bytes())) as u32
}

impl Blob {
    /// The checksum covers the key and version too, so whatever passes it has the shapes that this code expects.
    pub fn sealed(value: &impl Serialize, key: &str, version: u32) -> Self {
        let mut bytes = postcard::to_stdvec(value).expect("results hold only numbers and lists");
        bytes.extend((checksum(&bytes, key) ^ version).to_le_bytes());
        Self(bytes)
    }

    /// What was sealed under this key and version.
    pub fn read<T: DeserializeOwned>(&self, key: &str, version: u32) -> Result<T, Damaged> {
        let (bytes, _) = self.opened(key).ok().filter(|&(_, own)| own == version).ok_or(Damaged)?;
        postcard::from_bytes(bytes).or(Err(Damaged))
    }

    /// The fields and their version, which is nonsense if the blob is damaged.
    fn opened(&self, key: &str) -> Result<(&[u8], u32), Damaged> {
        let (bytes, &sum) = self.0.split_last_chunk().ok_or(Damaged)?;
        Ok((bytes, u32::from_le_bytes(sum) ^ checksum(bytes, key)))
    }
}

/// A [`Feature`] without its type, so that different ones fit in a list.
#[derive(Clone, Copy)]
pub struct Extractor {
    pub key: &'static str,
    pub version: u32,
    pub oldest_usable_version: u32,
    pub is_worth_updating: bool,
    pub extract: fn(&Signal) -> Blob,
    pub describe: fn(&Blob) -> Result<Vec<NamedArray>, Damaged>,
}

impl Extractor {
    pub const fn of<F: Feature>() -> Self {
        Self {
            key: F::KEY,
            version: F::VERSION,
            oldest_usable_version: F::OLDEST_USABLE_VERSION,
            is_worth_updating: F::IS_WORTH_UPDATING,
            extract: |signal| F::extract(signal).to_blob(),
            describe: |blob| Ok(F::from_blob(blob)?.describe()),
        }
    }
}
