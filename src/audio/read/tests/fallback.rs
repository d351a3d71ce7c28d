//! What the built-in decoders cannot read. Each test holds with ffmpeg and without.

use super::*;
use crate::audio::file::AudioFile;

#[track_caller]
fn assert_needs_ffmpeg(error: AudioError, cause: &str) {
    let message = error.to_string();
    assert!(message.contains(cause) && message.ends_with(" needs ffmpeg: install it, then retry"), "{message}");
}

#[test]
fn what_is_refused_goes_through_ffmpeg_or_names_the_cause_and_the_remedy() {
    let folder = Folder::new();
    for (name, cause) in [("steps.wma", "WMA"), ("steps.wv", "WavPack"), ("steps-alaw.mka", "codec")] {
        let path = folder.write(format!("-i {}{name}", if cfg!(windows) { "" } else { "concat:x|" }), bytes(name));
        if has_ffmpeg() { assert_steps(&path, 1) } else { assert_needs_ffmpeg(identify(&path).unwrap_err(), cause) }
    }
}

#[test]
fn ffmpeg_goes_on_from_where_the_built_in_decoder_gives_up() {
    // Symphonia's AAC decoder knows only the channels that a stream starts with.
    let folder = Folder::new();
    let path =
        folder.write("a.aac", [bytes("steps.aac"), bytes("steps-stereo.aac"), bytes("steps-stereo.aac")].concat());
    if has_ffmpeg() {
        assert_steps(&path, 3);
    } else {
        let outcome = identify(&path).and_then(|identity| read_mono(&Clip::new(&path, 0.0..identity.duration_s)));
        assert_needs_ffmpeg(outcome.unwrap_err(), "Tactus can");
    }
}

#[test]
fn a_file_that_has_become_shorter_is_an_error_and_not_a_shorter_track() {
    let error = read_mono(&Clip::new(fixture("steps.flac"), 2.0..9.0)).unwrap_err();
    assert!(error.to_string().contains("0:06"), "{error}");
}

#[test]
fn surround_bursts_in_a_wav_file_are_never_played_as_samples() {
    let folder = Folder::new();
    for (sync, demuxer) in [(b"\x72\xf8\x1f\x4e", "spdif"), (b"\xff\x1f\x00\xe8", "dts")] {
        let burst = [&sync[..], &noise_bytes(4092)].concat();
        let data = [vec![0; 300_000], burst.repeat(20)].concat();
        let wav = [&encode_wav(&vec![0.0; data.len() / 2], 44_100, &[])[..44], &data].concat();
        let file = AudioFile::open(&folder.write("a.wav", wav)).unwrap();
        assert_eq!(bursts::find(&file).unwrap().demuxer, demuxer);
        assert_needs_ffmpeg(native::open_packets(&file).err().unwrap(), "DTS in a WAV file");
    }
    assert!(bursts::find(&AudioFile::open(&fixture("steps.wav")).unwrap()).is_none());
}

#[test]
fn copy_protection_is_named() {
    let folder = Folder::new();
    let encryption = 0xfbb3_1122_23bd_d211_b4b7_00a0_c955_fc6e_u128.to_be_bytes();
    let wma = patched(bytes("steps.wma"), b"\x40\x52\xd1\x86", 0, &encryption);
    let mp4s = [b"enca", b"drms"].map(|entry| patched(bytes("steps-aac.m4a"), b"mp4a", 0, entry));
    for protected in mp4s.into_iter().chain([wma]) {
        assert!(identify(&folder.write("a.m4p", protected)).unwrap_err().to_string().contains("DRM"));
    }
}

#[test]
fn unknown_bytes_are_called_no_audio_only_once_ffmpeg_has_looked() {
    let noise: Vec<u8> = noise_bytes(100_000).iter().map(|byte| byte & 0x7f).collect();
    let error = identify(&Folder::new().write("a.mp3", noise)).unwrap_err();
    if has_ffmpeg() { assert!(matches!(error, AudioError::NotAudio)) } else { assert_needs_ffmpeg(error, "its format") }
}
