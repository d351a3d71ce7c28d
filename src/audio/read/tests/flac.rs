//! FLAC that differs from what its header says, or has none.

use super::*;

const BLOCK: usize = 1000;

fn frames(rate_hz: u16, channels: u8, first_number: u32) -> Vec<Vec<u8>> {
    let samples = steps(rate_hz.into());
    (first_number..)
        .zip(samples.chunks(BLOCK))
        .map(|(number, block)| flac_frame(block, rate_hz, channels, number))
        .collect()
}

/// It promises six seconds of mono at 8 kHz, in blocks of another size.
fn header() -> Vec<u8> {
    patched(bytes("steps.flac")[..42].into(), b"fLaC", 4, &[0x80])
}

/// From the start, and after a seek.
#[track_caller]
fn assert_plays(stream: &[u8], times: usize) {
    let folder = Folder::new();
    let path = folder.write("a.flac", stream);
    assert!((identify(&path).unwrap().duration_s - 6.0 * times as f64).abs() < 1e-6);
    assert_steps(&path, times);
    let end_s = 6.0 * times as f64;
    let late = read_mono(&Clip::new(&path, end_s - 1.5..end_s)).unwrap();
    assert_eq!([0.47, 0.51].map(|start_s| step_at(&late, SAMPLE_RATE_HZ, start_s)), [4, 5]);
}

#[test]
fn a_stream_that_changes_its_rate_or_channels_plays_each_part_at_its_own_speed() {
    for (rate_hz, channels) in [(16_000, 1), (8000, 2)] {
        assert_plays(&[header(), frames(8000, 1, 0).concat(), frames(rate_hz, channels, 48).concat()].concat(), 2);
    }
}

#[test]
fn the_old_variable_block_size_numbers_its_frames_by_samples_without_saying_so() {
    let (samples, mut stream, mut start) = (steps(8000), header(), 0);
    for size in [500, 2500, 192, 808].into_iter().cycle().take(48) {
        stream.extend(flac_frame(&samples[start..start + size], 8000, 1, start as u32));
        start += size;
    }
    assert_plays(&stream, 1);
}

#[test]
fn a_stream_plays_from_wherever_it_starts_whatever_its_header_claims() {
    let middle = frames(8000, 1, 700).concat();
    let torn_frame = &flac_frame(&[9; BLOCK], 8000, 1, 699)[300..];
    for front in [&header()[..], &[], torn_frame] {
        assert_plays(&[front, &middle].concat(), 1);
    }
    assert_plays(&patched(bytes("steps.flac"), b"fLaC", 8, &[0, 0]), 1);
    assert_plays(
        &[bytes("steps.flac"), header(), frames(8000, 1, 0)[..24].concat(), frames(8000, 1, 24)[24..].concat()]
            .concat(),
        2,
    );
}

#[test]
fn a_damaged_frame_becomes_silence_and_what_follows_is_on_time() {
    let mut frames = frames(8000, 1, 0);
    frames[17][500] ^= 1;
    let folder = Folder::new();
    let path = folder.write("a.flac", [header(), frames.concat()].concat());
    assert_steps(&path, 1);
    let samples = whole(&path);
    let lost = (2.15 * SAMPLE_RATE_HZ) as usize..(2.22 * SAMPLE_RATE_HZ) as usize;
    assert!(samples.len() == 6 * SAMPLE_RATE_HZ as usize && stats::rms(&samples[lost]) < 0.01);
}
