use std::sync::Arc;
use std::sync::atomic::Ordering;

use crossbeam_channel::{Receiver, Sender};
use rodio::{DeviceSinkError, cpal};

use super::deck::Deck;
use super::device::Device;
use super::mixer::Mixer;
use super::voice::{CHUNK_FRAMES, Chunk, Frame, Progress, Voice};
use super::*;
use crate::audio::{AudioError, Clip, encode_wav};
use crate::testing::{Folder, Log};

fn passage(path: &std::path::Path, span_s: std::ops::Range<f64>, label: u8) -> Passage<u8> {
    Passage::plain(Clip::new(path, span_s), label)
}

#[test]
fn a_gapless_join_loses_and_adds_no_sample() {
    let folder = Folder::new();
    let ramp: Vec<f32> = (0..44_100).map(|n| (n % 1000) as f32 / 2000.0).collect();
    let path = folder.write("ramp.wav", encode_wav(&ramp, 44_100, &[]));
    let mut player = Player::without_device();
    player.play(passage(&path, 0.0..0.37, 1), Join::Gapless);
    player.set_next(Some(passage(&path, 0.37..1.0, 2)), Join::Gapless);
    let heard = player.render(40_000);
    assert!((2000..40_000).all(|n| (heard[n][0] - ramp[n]).abs() < 1e-3));
    assert_eq!(player.status().unwrap().label, 2);
    player.render(5000);
    assert!(player.status().is_none());
}

#[test]
fn a_fade_has_no_step_and_a_pause_holds_the_place() {
    let folder = Folder::new();
    let [high, low] = [0.5, -0.5].map(|level| encode_wav(&[level; 88_200], 44_100, &[]));
    let mut player = Player::without_device();
    player.play(passage(&folder.write("high.wav", high), 0.0..2.0, 1), Join::Gapless);
    let mut heard = player.render(4000);
    player.play(passage(&folder.write("low.wav", low), 0.0..2.0, 2), Join::Fade { seconds: 0.1 });
    heard.extend(player.render(8000));
    assert!((heard[11_999][0] + 0.5).abs() < 1e-3);
    player.set_paused(true);
    heard.extend(player.render(4000));
    assert!(heard.windows(2).all(|pair| (pair[0][0] - pair[1][0]).abs() < 0.005));
    let place = player.status().unwrap().elapsed_s;
    assert_eq!(player.render(4000), vec![[0.0; 2]; 4000]);
    assert_eq!(player.status().unwrap().elapsed_s, place);
}

#[test]
fn a_missing_file_is_reported() {
    let mut player = Player::without_device();
    player.play(passage("/no/such.flac".as_ref(), 0.0..1.0, 7), Join::Gapless);
    player.render(256);
    assert!(matches!(player.take_failure(), Some((7, AudioError::Io(_)))));
}

/// Four seconds whose level tells the time: an eighth for each second.
fn slope(folder: &Folder) -> std::path::PathBuf {
    folder
        .write("slope.wav", encode_wav(&(0..32_000u16).map(|n| f32::from(n) / 64_000.0).collect::<Vec<_>>(), 8000, &[]))
}

fn pull(mixer: &mut Mixer, frames: usize) -> Vec<Frame> {
    let mut heard = vec![[0.0; 2]; frames];
    while !mixer.is_ready(frames) {}
    heard.chunks_mut(CHUNK_FRAMES).for_each(|block| mixer.fill(block));
    heard
}

#[test]
fn the_mixer_neither_allocates_nor_frees_whatever_it_is_told() {
    let (folder, mut deck, mut random) = (Folder::new(), Deck::new(), fastrand::Rng::with_seed(1));
    let (path, mut mixer, mut block) = (slope(&folder), deck.connect(8000), [[0.0; 2]; CHUNK_FRAMES]);
    let mut loudest = 0.0f32;
    for _ in 0..400 {
        let short = passage(&path, 2.0..2.05 + 0.2 * random.f64(), 1);
        let join = [Join::Gapless, Join::Fade { seconds: 0.01 }, Join::Fade { seconds: 2.0 }][random.usize(..3)];
        match random.u8(..10) {
            0..4 => deck.play(short, join),
            4..7 => deck.set_next(Some(short).filter(|_| random.bool()), join),
            7 => deck.set_paused(random.bool()),
            8 => deck.stop(),
            _ => deck.catch_up(),
        }
        let used = allocation_counter::measure(|| {
            while !mixer.is_ready(3 * CHUNK_FRAMES) {}
            (0..3).for_each(|_| mixer.fill(&mut block));
        });
        assert_eq!((used.count_total, used.count_current), (0, 0));
        loudest = loudest.max(block[0][0]);
    }
    assert!(loudest > 0.2 && deck.blocks_filled() == Some(1200));
}

#[test]
fn the_position_is_the_source_s_time_at_any_speed() {
    let ((mut ring, chunks), progress) = (rtrb::RingBuffer::new(2), Arc::new(Progress::default()));
    for (source_s, source_step_s) in [(10.0, 0.001), (10.256, 0.002)] {
        assert!(ring.push(Chunk { frames: [[0.0; 2]; CHUNK_FRAMES], count: 256, source_s, source_step_s }).is_ok());
    }
    progress.is_decoded.store(true, Ordering::Release);
    let mut voice = Voice::new(chunks, progress.clone(), &Clip::new("", 0.0..10.768), 1.0, Join::Gapless, 1000);
    voice.mix_into(&mut [[0.0; 2]; 356]);
    assert!((progress.elapsed_s() - 10.456).abs() < 1e-9);
    assert!(voice.ends_within(157) && !voice.ends_within(155));
}

#[test]
fn a_follower_that_began_before_it_was_withdrawn_is_what_plays() {
    let (folder, mut deck) = (Folder::new(), Deck::new());
    let (path, mut mixer) = (slope(&folder), deck.connect(8000));
    deck.play(passage(&path, 0.0..0.1, 1), Join::Gapless);
    deck.set_next(Some(passage(&path, 1.0..2.0, 2)), Join::Gapless);
    pull(&mut mixer, 1000);
    deck.set_next(None, Join::Gapless);
    pull(&mut mixer, 600);
    let status = deck.status().unwrap();
    assert!(status.label == 2 && (status.elapsed_s - 0.1).abs() < 1e-6, "{status:?}");
}

struct FakeDevice {
    rate_hz: u32,
    mixers: Sender<Mixer>,
    errors: Receiver<cpal::Error>,
}

impl Device for FakeDevice {
    fn rate_hz(&self) -> u32 {
        self.rate_hz
    }

    fn play(&mut self, mixer: Mixer) {
        _ = self.mixers.send(mixer);
    }

    fn take_error(&mut self) -> Option<cpal::Error> {
        self.errors.try_recv().ok()
    }
}

#[test]
fn playback_waits_for_a_device_and_moves_in_place_to_another_of_another_rate() {
    let (folder, log) = (Folder::new(), Log::start());
    let ((mixer_sender, mixers), (report, errors)) = (crossbeam_channel::unbounded(), crossbeam_channel::unbounded());
    let ((plug_in, rates_hz), (notice, notices)) = (crossbeam_channel::unbounded(), crossbeam_channel::unbounded());
    let open = move || {
        let rate_hz = rates_hz.try_recv().or(Err(DeviceSinkError::NoDevice))?;
        Ok(FakeDevice { rate_hz, mixers: mixer_sender.clone(), errors: errors.clone() })
    };
    let mut player = Player::through(open, Arc::new(move || _ = notice.send(())));
    player.play(passage(&slope(&folder), 0.0..4.0, 1), Join::Gapless);
    notices.recv().unwrap();
    assert!(player.lacks_device() && player.status().unwrap().elapsed_s == 0.0);

    for (second, rate_hz) in [(1.0, 48_000), (2.0, 16_000)] {
        plug_in.send(rate_hz).unwrap();
        let heard = pull(&mut mixers.recv().unwrap(), rate_hz as usize / CHUNK_FRAMES * CHUNK_FRAMES);
        let elapsed_s = player.status().unwrap().elapsed_s;
        assert!(
            (elapsed_s - second).abs() < 0.02 && (f64::from(heard[heard.len() - 1][0]) - elapsed_s / 8.0).abs() < 1e-3
        );
        report.send(cpal::Error::with_message(cpal::ErrorKind::Xrun, "a hiccup")).unwrap();
        report.send(cpal::Error::with_message(cpal::ErrorKind::StreamInvalidated, "another default")).unwrap();
    }
    assert!(log.has_line_with(&["reports: a hiccup"]) && log.has_line_with(&["opened again: another default"]));
    assert!(!log.has_line_with(&["opened again: a hiccup"]));
}

#[test]
fn clicks_fall_on_their_times_in_their_own_file_with_the_accented_louder() {
    let folder = Folder::new();
    let [own, other] = ["own.wav", "other.wav"].map(|name| folder.write(name, encode_wav(&[0.0; 88_200], 44_100, &[])));
    let mut player = Player::without_device();
    player.play(passage(&own, 0.5..1.5, 1), Join::Gapless);
    player.set_next(Some(passage(&other, 0.5..1.5, 2)), Join::Gapless);
    player.set_clicks(Some(Clicks::new(
        &own,
        [0.2, 0.7, 1.2].map(|time_s| Tick { time_s, is_accented: time_s > 1.0 }).into(),
    )));
    let heard: Vec<f32> = player.render(88_000).iter().map(|frame| frame[0].abs()).collect();
    let starts: Vec<usize> = (100..heard.len())
        .filter(|&n| heard[n] > 0.01 && heard[n - 100..n].iter().all(|&level| level <= 0.01))
        .collect();
    assert!(starts.len() == 2 && starts[0].abs_diff(8820) < 3 && starts[1].abs_diff(30_870) < 3, "{starts:?}");
    assert!(heard[starts[1] + 5] > 1.5 * heard[starts[0] + 5]);
}

#[test]
fn a_pace_moves_the_strokes_but_not_the_pitch_and_ends_in_the_untouched_samples() {
    let folder = Folder::new();
    let sample = |n: usize| {
        0.5 * (-((n % 22_050) as f32) / 2000.0).exp() * (std::f32::consts::TAU * (n % 100) as f32 / 100.0).sin()
    };
    let path = folder.write("a.wav", encode_wav(&(0..176_400).map(sample).collect::<Vec<_>>(), 44_100, &[]));
    let pace = Pace::new(vec![Moment { heard_s: 2.0, source_s: 2.5 }], 1.0);
    let mut player = Player::without_device();
    player.play(Passage { pace, ..passage(&path, 0.0..4.0, 1) }, Join::Gapless);
    let heard: Vec<f32> = player.render(150_000).iter().map(|frame| frame[0]).collect();
    for stroke in (1..5).map(|number| number * 17_640) {
        let start = (stroke - 8000..).find(|&n| heard[n].abs() > 0.2).unwrap();
        let rises = heard[start..start + 3000].windows(2).filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0).count();
        assert!(start.abs_diff(stroke) < 350 && rises.abs_diff(30) <= 1, "{start} for {stroke}, with {rises} cycles");
    }
    assert!((95_000..150_000).all(|n| (heard[n] - sample(n + 22_050)).abs() < 1e-3));
    assert!((player.status().unwrap().elapsed_s - (0.5 + 150_000.0 / 44_100.0)).abs() < 1e-3);
}
