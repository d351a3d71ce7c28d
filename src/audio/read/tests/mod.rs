mod fallback;
mod flac;
mod long;
mod trims;

use std::fs;
use std::path::Path;

use super::*;
use crate::audio::play::{Join, Passage, Player, RENDERED_RATE_HZ};
use crate::audio::testing::*;
use crate::audio::{AudioError, Clip, encode_wav, has_ffmpeg};
use crate::dsp::{SAMPLE_RATE_HZ, stats};
use crate::testing::{Folder, fixture, tone};

const NATIVE: [&str; 18] = [
    "steps.mp3",
    "steps-no-header.mp3",
    "steps.flac",
    "steps.ogg",
    "steps.opus",
    "steps-aac.m4a",
    "steps-fragmented.m4a",
    "steps-alac.m4a",
    "steps.aiff",
    "steps.wav",
    "steps.au",
    "steps-adpcm.wav",
    "steps.caf",
    "steps.webm",
    "steps-flac.oga",
    "steps-twice.ogg",
    "steps-centre.flac",
    "steps-opposed.flac",
];

/// Which second of the steps is heard in the 20 ms from `start_s`.
fn step_at(samples: &[f32], rate_hz: f32, start_s: f32) -> usize {
    let window = &samples[(start_s * rate_hz) as usize..][..(0.02 * rate_hz) as usize];
    let strength = |step: u8| {
        let turn = std::f32::consts::TAU * (400.0 + 200.0 * f32::from(step)) / rate_hz;
        let part = |wave: fn(f32) -> f32| (0u16..).zip(window).map(|(n, x)| x * wave(turn * f32::from(n))).sum::<f32>();
        part(f32::sin).hypot(part(f32::cos))
    };
    stats::argmax(&(0..6).map(strength).collect::<Vec<_>>())
}

fn whole(path: &Path) -> Vec<f32> {
    read_mono(&Clip::new(path, 0.0..identify(path).unwrap().duration_s)).unwrap()
}

fn assert_steps(path: &Path, times: usize) {
    let samples = whole(path);
    let seconds = samples.len() as f32 / SAMPLE_RATE_HZ;
    assert!((seconds / times as f32 - 6.0).abs() < 0.13, "{path:?} lasts {seconds}");
    assert!(stats::rms(&samples) > 0.1, "{path:?} is faint");
    for second in 0..6 * times {
        assert_eq!(step_at(&samples, SAMPLE_RATE_HZ, second as f32 + 0.6), second % 6, "{path:?}");
    }
}

#[test]
fn every_format_decodes_whole_whatever_its_name() {
    let folder = Folder::new();
    for name in NATIVE {
        assert_steps(&folder.write(format!("{name}.MP3"), bytes(name)), 1);
    }
}

#[test]
fn analysis_and_playback_are_on_time_in_every_format() {
    for name in NATIVE {
        let analysed = whole(&fixture(name));
        let times_s = (0..200u8).map(|millisecond| 3.95 + f32::from(millisecond) / 1000.0);
        let change_s = times_s.clone().find(|&time_s| step_at(&analysed, SAMPLE_RATE_HZ, time_s - 0.01) == 4).unwrap();
        // Only a file that records its encoder's lead-in can be exact.
        let knows_lead_in = !["steps-no-header.mp3", "steps-fragmented.m4a"].contains(&name);
        assert!(!knows_lead_in || (change_s - 4.0).abs() < 0.005, "{name} changes at {change_s}");
        assert!(name != "steps.mp3" || analysed.len() == 6 * SAMPLE_RATE_HZ as usize, "a gap would be heard");
        let mut player = Player::without_device();
        let clip = Clip::new(fixture(name), f64::from(change_s) - 0.5..6.0);
        player.play(Passage::plain(clip, ()), Join::Gapless);
        let left: Vec<f32> = player.render(30_000).iter().map(|frame| frame[0]).collect();
        assert!(stats::rms(&left) > 0.1, "{name} is faint");
        assert_eq!([0.48, 0.5].map(|start_s| step_at(&left, RENDERED_RATE_HZ as f32, start_s)), [3, 4], "{name}");
    }
}

#[test]
fn joined_files_play_through_a_change_of_stream_or_rate() {
    let folder = Folder::new();
    assert_steps(&folder.write("chained.ogg", bytes("steps.ogg").repeat(2)), 2);
    assert_steps(&folder.write("rates.mp3", [bytes("steps-no-header.mp3"), bytes("steps.mp3")].concat()), 2);
}

#[test]
fn wrong_sizes_in_a_wav_header_are_ignored() {
    let (folder, good) = (Folder::new(), bytes("steps.wav"));
    let data = good.windows(4).position(|id| id == b"data").unwrap() + 4;
    for (place, size) in [(4, good.len() as u32), (4, 0), (data, u32::MAX), (data, 0), (data, 1 << 30)] {
        let mut wrong = good.clone();
        wrong[place..place + 4].copy_from_slice(&size.to_le_bytes());
        assert_steps(&folder.write("wrong.wav", wrong), 1);
    }
}

#[test]
fn a_huge_cover_a_broken_tag_or_junk_in_front_does_not_cost_the_audio() {
    let folder = Folder::new();
    let with_cover = id3v2(3, &[("APIC", &[&b"\0image/png\0\x03\0"[..], &vec![7; 15 << 20]].concat())]);
    let broken = id3v2_of(3, 0, b"TIT2\x7f\xff\xff\xff\xff\xffbroken");
    for (number, front) in [with_cover, broken, [id3v2(3, &[]), vec![0; 3000]].concat()].iter().enumerate() {
        for name in ["steps.flac", "steps.mp3"] {
            assert_steps(&folder.write(format!("{number}{name}"), [front.clone(), bytes(name)].concat()), 1);
        }
    }
    assert_eq!(crate::audio::embedded_cover(&folder.path("0steps.mp3")).unwrap().len(), 15 << 20);
}

/// The same hash also shows that ffmpeg was not needed.
#[track_caller]
fn assert_same_recording(name: &str, changed: &[u8]) {
    let folder = Folder::new();
    let path = folder.write(name, changed);
    let [before, after] = [&fixture(name), &path].map(|path| identify(path).unwrap());
    assert_eq!((after.hash, after.duration_s), (before.hash, before.duration_s), "{name}");
    assert_steps(&path, 1);
}

#[test]
fn a_fault_among_a_container_s_own_tags_does_not_cost_the_audio() {
    let too_few = [&[0; 4][..], &2u32.to_le_bytes(), &9u32.to_le_bytes(), b"TITLE=Ebb"].concat();
    for (kind, body) in [(4, &too_few[..]), (6, b"not a picture"), (5, b"no sheet"), (3, &[1; 7])] {
        assert_same_recording("steps.flac", &with_flac_block(&bytes("steps.flac"), kind, body));
    }
    for item in [atom(b"\xa9nam", &atom(b"data", &[0, 0, 0, 1])), vec![0; 8], vec![0xff; 11]] {
        assert_same_recording("steps-aac.m4a", &with_mp4_item(bytes("steps-aac.m4a"), &item));
    }
    assert_same_recording("steps.ogg", &patched(bytes("steps.ogg"), b"\x03vorbis", 7, &[0xff; 4]));
    assert_same_recording("steps.opus", &patched(bytes("steps.opus"), b"OpusTags", 8, &[0xff; 4]));
    assert_same_recording("steps.aiff", &patched(bytes("steps.aiff"), b"ID3\x04", 3, &[0xff; 20]));
}

#[test]
fn appended_tags_change_neither_the_length_nor_the_recording() {
    // The cover holds what would pass for frames.
    let cover = ape(&[("Cover Art (Front)", &[bare("steps.mp3"), noise_bytes(50_000)].concat())]);
    let lyrics = [&b"LYRICSBEGININD0000210"[..], b"000021LYRICS200"].concat();
    let with_footer = [&id3v2_of(4, 0x10, &[0; 40])[..], b"3DI\x04\0\x10\0\0\0\x28"].concat();
    let old = id3v1([b"Ebb"; 3]);
    for name in ["steps.flac", "steps.mp3", "steps-no-header.mp3", "steps.ogg", "steps.wav"] {
        for tail in [old.clone(), cover.clone(), with_footer.clone(), [&cover[..], &lyrics, &old].concat()] {
            assert_same_recording(name, &[bytes(name), tail].concat());
        }
    }
    assert_same_recording("steps.flac", &[bytes("steps.flac"), id3v2(3, &[("TIT2", b"\0Ebb")])].concat());
}

#[test]
fn a_file_cut_short_lasts_as_long_as_its_audio() {
    let folder = Folder::new();
    for name in ["steps.mp3", "steps.aiff", "steps.wav", "steps.au"] {
        let all = bytes(name);
        let seconds = whole(&folder.write(name, &all[..all.len() / 2])).len() as f32 / SAMPLE_RATE_HZ;
        assert!((2.8..3.1).contains(&seconds), "{name} lasts {seconds}");
    }
}

#[test]
fn opus_is_decoded_at_48_khz_whatever_rate_its_source_had() {
    let webm = patched(bytes("steps.webm"), b"OpusHead", 12, &44_100u32.to_le_bytes());
    let webm = patched(webm, &48_000f64.to_be_bytes(), 0, &44_100f64.to_be_bytes());
    assert_steps(&Folder::new().write("a.webm", webm), 1);
}

#[test]
fn what_is_no_audio_or_past_a_limit_is_refused_with_its_reason() {
    let folder = Folder::new();
    let reason = |bytes: &[u8]| identify(&folder.write("file.wav", bytes)).unwrap_err().to_string();
    assert!(reason(b"").contains("empty"));
    assert!(reason(b"<html>404 Not Found</html>").contains("no audio"));
    assert!(reason(&encode_wav(&[0.0; 9], 2_000_000, &[])).contains("768 kHz"));
    let mut crowded = encode_wav(&[0.0; 900], 8000, &[]);
    crowded[22] = 200;
    assert!(reason(&crowded).contains("200 channels"));

    let endless = folder.write("endless.au", [0x2e73_6e64, 24, u32::MAX, 1, 4000, 1].map(u32::to_be_bytes).concat());
    fs::File::options().write(true).open(&endless).unwrap().set_len(25 * 3600 * 4000).unwrap();
    assert!(identify(&endless).unwrap_err().to_string().contains("24 hours"));
}

#[test]
fn samples_that_are_not_finite_become_silence() {
    let mut samples = tone(440.0, 1.0);
    samples[100..104].copy_from_slice(&[f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX]);
    let mut wav = encode_wav(&vec![0.0; 2 * samples.len()], 22_050, &[]);
    (wav[20], wav[32], wav[34]) = (3, 4, 32);
    wav[44..].copy_from_slice(bytemuck::cast_slice(&samples));
    let decoded = whole(&Folder::new().write("float.wav", wav));
    assert_eq!((decoded.len(), &decoded[99..104]), (samples.len(), &[samples[99], 0.0, 0.0, 0.0, 8.0][..]));
}
