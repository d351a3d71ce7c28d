use std::path::Path;

use symphonia::core::meta::StandardVisualKey;

use super::packets::Packets;
use crate::audio::error::contain_panic;

/// The encoded picture in a file's tags, the front cover if there are several.
pub fn embedded_cover(path: &Path) -> Option<Box<[u8]>> {
    let packets = contain_panic(path, || Packets::open(path)).ok()?;
    let pictures = packets.metadata.into_iter().flat_map(|revision| revision.media.visuals);
    pictures.min_by_key(|picture| picture.usage != Some(StandardVisualKey::FrontCover)).map(|picture| picture.data)
}
