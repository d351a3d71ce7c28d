//! What is playing and what follows it.

use std::collections::VecDeque;
use std::sync::Arc;

use egui::Context;

use crate::audio::Clip;
use crate::audio::player::{Join, Passage, Player};
use crate::inspect::{Span, Waveform};
use crate::library::{Track, TrackId};
use crate::methods::overview::HIGHLIGHT_S;
use crate::ui::Surroundings;
use crate::ui::settings::Settings;
use crate::ui::worker::{Stale, Task};

/// Low enough that quiet music can be raised to it without clipping.
const TARGET_LOUDNESS_DB: f32 = -21.0;
const MOST_GAIN_DB: f32 = 6.0;
const CROSSFADE: Join = Join::Fade { seconds: 0.12 };
const AUDITION_CROSSFADE: Join = Join::Fade { seconds: 0.6 };
/// Later than this, "previous" returns to the track's own start.
const RESTART_AFTER_S: f64 = 3.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// On to the end of the track, and then the queue.
    Listening,
    /// One of several highlights in turn.
    Audition,
    /// A few seconds from a matrix.
    Moment,
    Loop,
}

/// A stretch of a track to play. Each is told from an equal one by its address.
#[derive(Clone, Debug)]
pub struct Cue {
    pub track: Track,
    pub span_s: Span,
    pub purpose: Purpose,
}

impl Cue {
    /// None for a track that has not been read yet or is offline.
    pub fn new(track: &Track, span_s: Span, purpose: Purpose) -> Option<Arc<Self>> {
        let duration_s = track.duration_s().filter(|_| track.is_online)?;
        let span_s = span_s.start.clamp(0.0, duration_s)..span_s.end.min(duration_s);
        Some(Arc::new(Self { track: track.clone(), span_s, purpose }))
    }

    pub fn from(track: &Track, start_s: f64) -> Option<Arc<Self>> {
        Self::new(track, start_s..f64::INFINITY, Purpose::Listening)
    }

    pub fn highlight(track: &Track) -> Option<Arc<Self>> {
        let start_s = highlight_s(track);
        Self::new(track, start_s..start_s + f64::from(HIGHLIGHT_S), Purpose::Audition)
    }
}

pub fn highlight_s(track: &Track) -> f64 {
    track.summary().map_or(0.0, |summary| summary.highlight_s.into())
}

pub struct Now {
    pub cue: Arc<Cue>,
    pub position_s: f64,
    pub is_paused: bool,
}

pub struct Transport {
    pub player: Player<Arc<Cue>>,
    pub now: Option<Now>,
    pub queue: VecDeque<Arc<Cue>>,
    pub radio: Option<super::listening::Radio>,
    /// Auditions and moments, which come before the queue and do not lead into it.
    script: VecDeque<Arc<Cue>>,
    /// What the player has been told to play next.
    prepared: Option<Arc<Cue>>,
    history: Vec<Track>,
    /// The track whose loudness sets the gain. It stays through an album, whose tracks are meant to differ.
    reference: Option<Track>,
    matches_loudness: bool,
    waveform: Task<Clip, Waveform>,
}

fn is_same(a: Option<&Arc<Cue>>, b: Option<&Arc<Cue>>) -> bool {
    a.map(Arc::as_ptr) == b.map(Arc::as_ptr)
}

impl Transport {
    pub fn new(context: &Context, surroundings: Surroundings) -> Self {
        let repainter = context.clone();
        let player = match surroundings {
            Surroundings::Desktop => Player::new(Arc::new(move || repainter.request_repaint())),
            #[cfg(any(test, feature = "bench"))]
            Surroundings::Isolated => Player::without_device(),
        };
        let waveform =
            Task::new(context, |clip, watch| Ok(Waveform::read(clip, &|_| !watch.is_stale())?.ok_or(Stale)?));
        let (now, queue, radio, script, prepared, history, reference) = Default::default();
        Self { player, now, queue, radio, script, prepared, history, reference, matches_loudness: true, waveform }
    }

    /// The track to take the gain from, if `track` follows on from what is playing.
    fn reference_for(&self, track: &Track) -> Track {
        let is_same_album = |other: &&Track| {
            track.tags.album.is_some() && track.tags.album == other.tags.album && track.folder() == other.folder()
        };
        self.reference.as_ref().filter(is_same_album).unwrap_or(track).clone()
    }

    fn passage(&self, cue: &Arc<Cue>, reference: &Track) -> Option<Passage<Arc<Cue>>> {
        let summary = reference.summary().filter(|_| self.matches_loudness);
        let gain_db = summary.map_or(0.0, |summary| (TARGET_LOUDNESS_DB - summary.loudness_db).min(MOST_GAIN_DB));
        let clip = cue.track.clip()?.part(cue.span_s.clone());
        Some(Passage { clip, gain: 10f32.powf(gain_db / 20.0), label: cue.clone() })
    }

    fn begin(&mut self, cue: Arc<Cue>, reference: Track) {
        let left = self.now.replace(Now { position_s: cue.span_s.start, cue: cue.clone(), is_paused: false });
        self.history.extend(left.map(|left| left.cue.track.clone()).filter(|left| left.id != cue.track.id));
        self.script.retain(|other| !Arc::ptr_eq(other, &cue));
        self.queue.retain(|other| !Arc::ptr_eq(other, &cue));
        (self.prepared, self.reference) = (None, Some(reference));
    }

    fn start(&mut self, cue: Arc<Cue>) {
        let is_within_track = self.playing() == Some(cue.track.id);
        let reference = self.reference.clone().filter(|_| is_within_track).unwrap_or_else(|| cue.track.clone());
        let Some(passage) = self.passage(&cue, &reference) else { return };
        let is_handover = self.is_sounding() && !is_within_track && cue.purpose != Purpose::Moment;
        self.player.play(passage, if is_handover { CROSSFADE } else { Join::Fade { seconds: 0.005 } });
        self.begin(cue, reference);
    }

    /// Plays the first at once and the rest in turn.
    pub fn play(&mut self, cues: impl IntoIterator<Item = Arc<Cue>>) {
        self.script = cues.into_iter().collect();
        if let Some(first) = self.script.pop_front() {
            self.start(first);
        }
    }

    pub fn playing(&self) -> Option<TrackId> {
        self.now.as_ref().map(|now| now.cue.track.id)
    }

    pub fn is_sounding(&self) -> bool {
        self.now.as_ref().is_some_and(|now| !now.is_paused)
    }

    pub fn purpose(&self) -> Option<Purpose> {
        self.now.as_ref().map(|now| now.cue.purpose)
    }

    pub fn position_in(&self, track: &Track) -> Option<f64> {
        self.now
            .as_ref()
            .filter(|now| now.cue.track.id == track.id && now.cue.track.path == track.path)
            .map(|now| now.position_s)
    }

    pub fn set_paused(&mut self, is_paused: bool) {
        self.player.set_paused(is_paused);
        self.now.iter_mut().for_each(|now| now.is_paused = is_paused);
    }

    pub fn stop(&mut self) {
        self.player.stop();
        self.script.clear();
        self.prepared = None;
        self.history.extend(self.now.take().map(|now| now.cue.track.clone()));
    }

    pub fn seek(&mut self, position_s: f64) {
        let Some(Now { cue, is_paused, .. }) = &self.now else { return };
        let (cue, was_paused) = (Cue::from(&cue.track, position_s), *is_paused);
        self.play(cue);
        self.set_paused(was_paused);
    }

    /// False if nothing follows.
    pub fn skip(&mut self) -> bool {
        self.script.retain(|cue| cue.purpose != Purpose::Loop);
        let next = self.script.front().or(self.queue.front()).cloned();
        next.map(|next| self.start(next)).is_some()
    }

    pub fn go_back(&mut self) {
        let is_early = self.now.as_ref().is_none_or(|now| now.position_s - now.cue.span_s.start < RESTART_AFTER_S);
        let Some(previous) = self.history.pop_if(|_| is_early) else { return self.seek(0.0) };
        if let Some(left) = self.now.take().filter(|left| left.cue.purpose == Purpose::Listening) {
            Cue::from(&left.cue.track, 0.0).into_iter().for_each(|cue| self.queue.push_front(cue));
        }
        self.play(Cue::from(&previous, 0.0));
    }

    pub fn enqueue(&mut self, tracks: &[Track]) {
        self.queue.extend(tracks.iter().filter_map(|track| Cue::from(track, 0.0)));
    }

    /// Follows the player, and tells it what comes next. Returns whether another cue has begun by itself.
    pub fn update(&mut self, settings: &Settings) -> bool {
        self.matches_loudness = settings.matches_loudness;
        self.player.set_volume(settings.volume.powi(2));
        let Some(status) = self.player.status() else {
            let was_listening = self.purpose() == Some(Purpose::Listening);
            self.now.is_some().then(|| self.stop());
            return was_listening && self.skip();
        };
        let has_moved_on = !is_same(self.now.as_ref().map(|now| &now.cue), Some(&status.label));
        if has_moved_on {
            self.begin(status.label.clone(), self.reference_after(&status.label));
        }
        let cue = status.label;
        if cue.purpose == Purpose::Loop && self.script.is_empty() {
            self.script.push_back(Arc::new(Cue::clone(&cue)));
        }
        let next = self.script.front().or(self.queue.front().filter(|_| cue.purpose == Purpose::Listening)).cloned();
        if !is_same(next.as_ref(), self.prepared.as_ref()) {
            let join = match cue.purpose {
                Purpose::Listening | Purpose::Loop => Join::Gapless,
                Purpose::Audition => AUDITION_CROSSFADE,
                Purpose::Moment => CROSSFADE,
            };
            self.player.set_next(next.as_ref().and_then(|next| self.passage(next, &self.reference_after(next))), join);
            self.prepared = next;
        }
        self.now = Some(Now { position_s: cue.span_s.start + status.elapsed_s, is_paused: status.is_paused, cue });
        has_moved_on
    }

    fn reference_after(&self, cue: &Cue) -> Track {
        if cue.purpose == Purpose::Listening { self.reference_for(&cue.track) } else { cue.track.clone() }
    }

    pub fn waveform(&mut self) -> Option<Arc<Waveform>> {
        self.waveform.want(self.now.as_ref()?.cue.track.clip()?);
        self.waveform.current()
    }
}
