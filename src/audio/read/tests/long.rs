//! Files of more than two minutes, which are named by their middle and measured without being read whole.

use symphonia::core::checksum::Crc16AnsiLe;
use symphonia::core::io::Monitor;

use super::*;
use crate::audio::file::AudioFile;

/// Three minutes at 8 kbit/s, in frames of 26 and 27 bytes.
const STEADY: &str = "long.mp3";

fn identity_of(bytes: &[u8]) -> Identity {
    identify(&Folder::new().write("a", bytes)).unwrap()
}

fn has_extent(bytes: &[u8]) -> bool {
    let folder = Folder::new();
    native::open_packets(&AudioFile::open(&folder.write("a", bytes)).unwrap()).unwrap().extent().is_some()
}

/// Of one second each, at 4 kHz, with one of them louder.
fn flac(seconds: u32, changed: u32) -> Vec<u8> {
    let frame = |second| flac_frame(&[if second == changed { 9 } else { second as i16 }; 4000], 4000, 1, second);
    (0..seconds).flat_map(frame).collect()
}

/// The steady stream's header, made into that of a variable bit rate.
fn with_xing_header(frames_added: u32, is_sealed: bool) -> Vec<u8> {
    let mut mp3 = bare(STEADY);
    let word = place_of(&mp3, b"Info");
    let frames = u32::from_be_bytes(*mp3[word + 8..].first_chunk().unwrap()) + frames_added;
    mp3[word..word + 4].copy_from_slice(b"Xing");
    mp3[word + 8..word + 12].copy_from_slice(&frames.to_be_bytes());
    let mut checksum = Crc16AnsiLe::new(0);
    checksum.process_buf_bytes(&mp3[..word + 154]);
    mp3[word + 154..word + 156].copy_from_slice(&(checksum.crc() ^ u16::from(!is_sealed)).to_be_bytes());
    mp3
}

#[test]
fn a_change_in_the_middle_or_of_the_length_is_another_recording() {
    let plain = identity_of(&flac(200, 999));
    assert!(has_extent(&flac(200, 999)) && plain.duration_s == 200.0);
    for (changed, is_same) in [(5, true), (39, true), (40, false), (100, false), (159, false), (160, true)] {
        assert_eq!(identity_of(&flac(200, changed)).hash == plain.hash, is_same, "second {changed}");
    }
    assert_ne!(identity_of(&flac(201, 999)).hash, plain.hash);
    let whole_hash = |changed| identify_whole(&Folder::new().write("a", flac(200, changed))).unwrap().hash;
    assert_ne!(whole_hash(5), whole_hash(999));
}

#[test]
fn a_stream_has_one_name_and_length_whether_or_not_its_frames_must_be_counted() {
    let plain = identify(&fixture(STEADY)).unwrap();
    assert!(has_extent(&bytes(STEADY)) && (plain.duration_s - 180.0).abs() < 1e-6, "{plain:?}");
    for (mp3, is_known) in [
        ([id3v2(3, &[("TIT2", b"\0Ebb")]), bare(STEADY), id3v1([b"Ebb"; 3])].concat(), true),
        ([bare(STEADY), vec![0; 500]].concat(), false),
        (with_xing_header(0, true), true),
        (with_xing_header(0, false), false),
        ([with_xing_header(0, true), vec![0; 500]].concat(), false),
    ] {
        let changed = identity_of(&mp3);
        assert_eq!((has_extent(&mp3), changed.hash), (is_known, plain.hash));
        assert!((changed.duration_s - plain.duration_s).abs() < 1e-6, "{changed:?}");
    }
}

#[test]
fn a_wrong_header_gives_no_wrong_length() {
    assert!((identity_of(&with_xing_header(2000, false)).duration_s - 180.0).abs() < 0.1);
    for whole in [bare(STEADY), with_xing_header(0, true)] {
        assert!((identity_of(&whole[..whole.len() * 3 / 4]).duration_s - 135.0).abs() < 0.1);
        assert!((identity_of(&whole.repeat(2)).duration_s - 360.0).abs() < 0.3);
    }
}

#[test]
fn a_jump_into_a_steady_stream_lands_on_the_same_sample_as_reading_up_to_it() {
    let folder = Folder::new();
    let counted = folder.write("a.mp3", with_xing_header(0, true));
    for span_s in [61.3..63.0, 178.0..180.0] {
        let [jumped, read] = [fixture(STEADY), counted.clone()].map(|path| read_mono(&Clip::new(path, span_s.clone())));
        let (jumped, read) = (jumped.unwrap(), read.unwrap());
        assert!(jumped == read && stats::rms(&read) > 0.1, "{span_s:?}");
    }
}

#[test]
fn a_hole_in_a_steady_stream_leaves_it_as_long_and_playable_to_its_end() {
    let mut mp3 = bare(STEADY);
    mp3[3000..6000].fill(0);
    assert_eq!(whole(&Folder::new().write("a.mp3", mp3)).len(), 180 * SAMPLE_RATE_HZ as usize);
}

#[test]
fn ffmpeg_only_lists_the_packets_of_a_long_file_and_format_1_s_name_for_it_is_still_known() {
    let path = fixture("long.wv");
    if !has_ffmpeg() {
        return assert!(identify(&path).unwrap_err().to_string().contains("needs ffmpeg"));
    }
    let present = identify(&path).unwrap();
    let former = former_identity(&path, &present).unwrap();
    assert_eq!((present.basis, present.duration_s), (identity::Basis::ListedPackets, 130.0));
    assert!(former.sounds_the_same && former.hash != present.hash && (former.duration_s - 130.0).abs() < 1e-6);
}
