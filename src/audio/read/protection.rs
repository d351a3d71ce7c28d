//! Copy protection. Encrypted packets would otherwise pass for damaged ones.

use crate::audio::file::{AudioFile, Container, matroska, mp4};

/// Common Encryption, FairPlay and Audible.
const MP4_ENTRIES: [&[u8; 4]; 3] = [b"enca", b"drms", b"aavd"];
/// The GUIDs of the plain, extended and advanced Content Encryption Objects.
const ASF_OBJECTS: [u128; 3] = [
    0xfbb3_1122_23bd_d211_b4b7_00a0_c955_fc6e,
    0x14e6_8a29_2226_174c_b935_dae0_7ee9_289c,
    0x3385_0543_8169_e649_9b74_ad12_cb86_d58c,
];
const ASF_HEADER_BYTES: u64 = 30;
const MOST_ASF_OBJECTS: usize = 64;
const MATROSKA_TRACKS: u32 = 0x1654_ae6b;
/// TrackEntry, ContentEncodings, ContentEncoding, ContentEncryption.
const MATROSKA_ENCRYPTION: [u32; 4] = [0xae, 0x6d80, 0x6240, 0x5035];

pub fn is_protected(file: &AudioFile) -> bool {
    match file.container {
        Container::Mp4 => mp4_sample_entry(file).is_some_and(|entry| MP4_ENTRIES.contains(&&entry)),
        Container::Asf => asf_objects(file).any(|object| ASF_OBJECTS.contains(&object)),
        Container::Matroska => matroska::section(file, MATROSKA_TRACKS)
            .is_some_and(|tracks| !matroska::find_all(file, &tracks, &MATROSKA_ENCRYPTION).is_empty()),
        _ => false,
    }
}

fn mp4_sample_entry(file: &AudioFile) -> Option<[u8; 4]> {
    let descriptions = mp4::find(file, &mp4::sound_track(file)?, &[b"mdia", b"minf", b"stbl", b"stsd"])?;
    file.array_at(descriptions.start + 12)
}

fn asf_objects(file: &AudioFile) -> impl Iterator<Item = u128> {
    let after = |&start: &u64| start.checked_add(u64::from_le_bytes(file.array_at(start.checked_add(16)?)?));
    let starts = std::iter::successors(Some(file.body.start + ASF_HEADER_BYTES), after).take(MOST_ASF_OBJECTS);
    starts.filter_map(|start| file.array_at(start).map(u128::from_be_bytes))
}
