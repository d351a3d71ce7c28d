use std::fs;
use std::path::Path;

use super::*;
use crate::audio::Clip;
use crate::audio::play::{Join, Passage, Player, RENDERED_RATE_HZ};
use crate::dsp::{SAMPLE_RATE_HZ, stats};
use crate::testing::{Folder, fixture, tone};

const NATIVE: [&str; 13] = [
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
    "steps-centre.flac",
    "steps-opposed.flac",
];

fn bytes(name: &str) -> Vec<u8> {
    fs::read(fixture(name)).unwrap()
}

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
    read_mono(&Clip::new(path, 0.0..survey(path).unwrap().duration_s)).unwrap()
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
        player.play(Passage { clip, gain: 1.0, label: () }, Join::Gapless);
        let left: Vec<f32> = player.render(30_000).iter().map(|frame| frame[0]).collect();
        assert!(stats::rms(&left) > 0.1, "{name} is faint");
        assert_eq!([0.48, 0.5].map(|start_s| step_at(&left, RENDERED_RATE_HZ as f32, start_s)), [3, 4], "{name}");
    }
}

#[test]
fn tags_are_read_from_every_container() {
    for name in NATIVE.into_iter().filter(|&name| name != "steps.au") {
        assert_eq!(survey(&fixture(name)).unwrap().tags.title.as_deref(), Some("Βήματα"), "{name}");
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

fn id3(frames: &[u8]) -> Vec<u8> {
    [&b"ID3\x03\0\0"[..], &[21, 14, 7, 0].map(|shift| (frames.len() >> shift) as u8 & 0x7f), frames].concat()
}

#[test]
fn a_huge_cover_a_broken_tag_or_junk_does_not_cost_the_audio() {
    let folder = Folder::new();
    let picture = [&b"\0image/png\0\x03\0"[..], &vec![7; 15 << 20]].concat();
    let with_cover = id3(&[&b"APIC"[..], &(picture.len() as u32).to_be_bytes(), &[0, 0], &picture].concat());
    let fronts = [with_cover, id3(b"TIT2\x7f\xff\xff\xff\xff\xffbroken"), [id3(&[0; 20]), vec![0; 3000]].concat()];
    for (number, front) in fronts.iter().enumerate() {
        for name in ["steps.flac", "steps.mp3"] {
            assert_steps(&folder.write(format!("{number}{name}"), [front.clone(), bytes(name)].concat()), 1);
        }
    }
    assert_eq!(embedded_cover(&folder.path("0steps.mp3")).unwrap().len(), 15 << 20);
}

#[test]
fn a_title_in_a_legacy_code_page_is_mended() {
    let (folder, audio) = (Folder::new(), bytes("steps.mp3"));
    let untagged = &audio[sniff::id3_length(&audio[..10]).unwrap() as usize..];
    for (title, encoding) in [("Don’t stop", encoding_rs::WINDOWS_1252), ("さくらの季節に", encoding_rs::SHIFT_JIS)]
    {
        let text = encoding.encode(title).0;
        let tag = id3(&[&b"TIT2"[..], &(text.len() as u32 + 1).to_be_bytes(), &[0; 3], &text].concat());
        assert_eq!(survey(&folder.write("old.mp3", [&tag, untagged].concat())).unwrap().tags.title.unwrap(), title);
    }
}

#[test]
fn a_file_cut_short_lasts_as_long_as_its_audio() {
    let (folder, all) = (Folder::new(), bytes("steps.mp3"));
    let duration_s = survey(&folder.write("half.mp3", &all[..all.len() / 2])).unwrap().duration_s;
    assert!((2.8..3.1).contains(&duration_s), "{duration_s}");
}

#[test]
fn a_foreign_format_goes_through_ffmpeg_or_names_the_remedy() {
    let folder = Folder::new();
    let path = folder.write("-i concat:x|y.wma", bytes("steps.wma"));
    if ffmpeg::is_installed() {
        assert_steps(&path, 1);
    } else {
        assert_eq!(survey(&path).unwrap_err().to_string(), "WMA needs ffmpeg: install it, then retry");
    }
}

#[test]
fn what_is_no_audio_or_past_a_limit_is_refused_with_its_reason() {
    let folder = Folder::new();
    let reason = |bytes: &[u8]| survey(&folder.write("file.wav", bytes)).unwrap_err().to_string();
    assert!(reason(b"").contains("empty"));
    assert!(reason(b"<html>404 Not Found</html>").contains("no audio"));
    assert!(reason(&encode_wav(&[0.0; 9], 2_000_000, &[])).contains("768 kHz"));
    let mut crowded = encode_wav(&[0.0; 900], 8000, &[]);
    crowded[22] = 200;
    assert!(reason(&crowded).contains("200 channels"));

    let endless = folder.write("endless.au", [0x2e73_6e64, 24, u32::MAX, 1, 4000, 1].map(u32::to_be_bytes).concat());
    fs::File::options().write(true).open(&endless).unwrap().set_len(25 * 3600 * 4000).unwrap();
    assert!(survey(&endless).unwrap_err().to_string().contains("24 hours"));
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
