//! What is playing and what follows it.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;

use super::item::highlight_s;
use super::queue::Queue;
use super::radio::{Radio, RadioRequest};
use super::{PlayItem, Purpose, RadioEnd, RadioPlan, Unplayable, loudness};
use crate::analysis::Beat;
use crate::audio::AudioError;
use crate::audio::play::{Clicks, Join, Passage, Player, Tick};
use crate::library::{Beats, Track, TrackId};

/// Just long enough not to click.
const CUT: Join = Join::Fade { seconds: 0.005 };
const CROSSFADE: Join = Join::Fade { seconds: 0.12 };
const AUDITION_CROSSFADE: Join = Join::Fade { seconds: 0.6 };
/// Later than this, "previous" returns to the track's own start.
const RESTART_AFTER_S: f64 = 3.0;

pub struct Now {
    pub item: Arc<PlayItem>,
    /// From the start of the track.
    pub position_s: f64,
    pub is_paused: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Pose {
    Playing,
    Paused,
    /// With no track, or with one that waits at its start.
    #[default]
    Stopped,
}

#[derive(Debug, thiserror::Error)]
#[error("cannot play {}: {cause}", path.display())]
pub struct PlayError {
    path: PathBuf,
    cause: AudioError,
}

pub struct Transport {
    pub queue: Queue,
    pub matches_loudness: bool,
    player: Player<Arc<PlayItem>>,
    now: Option<Now>,
    radio: Option<Radio>,
    /// Auditions and moments, which come before the queue and do not lead into it.
    script: VecDeque<Arc<PlayItem>>,
    /// What the player has been told to play next.
    prepared: Option<Arc<PlayItem>>,
    history: Vec<Track>,
    /// The track whose loudness sets the gain.
    reference: Option<Track>,
    is_halted: bool,
    jumps: u64,
    clicked: Option<Arc<Beats>>,
}

fn is_same(a: Option<&Arc<PlayItem>>, b: Option<&Arc<PlayItem>>) -> bool {
    a.map(Arc::as_ptr) == b.map(Arc::as_ptr)
}

impl Transport {
    pub fn new(player: Player<Arc<PlayItem>>) -> Self {
        let (queue, now, radio, script, prepared, history, reference, is_halted, jumps) = Default::default();
        Self {
            queue,
            matches_loudness: true,
            player,
            now,
            radio,
            script,
            prepared,
            history,
            reference,
            is_halted,
            jumps,
            clicked: None,
        }
    }

    pub fn now(&self) -> Option<&Now> {
        self.now.as_ref()
    }

    pub fn playing(&self) -> Option<TrackId> {
        self.now().map(|now| now.item.track.id)
    }

    pub fn purpose(&self) -> Option<Purpose> {
        self.now().map(|now| now.item.purpose)
    }

    pub fn is_sounding(&self) -> bool {
        self.now().is_some_and(|now| !now.is_paused)
    }

    /// Counts the times that the position has jumped: within a track, or into the middle of another.
    pub fn jumps(&self) -> u64 {
        self.jumps
    }

    pub fn has_next(&self) -> bool {
        self.script.iter().any(|item| item.purpose != Purpose::Loop) || !self.queue.items().is_empty()
    }

    pub fn has_previous(&self) -> bool {
        !self.history.is_empty()
    }

    pub fn position_in(&self, track: &Track) -> Option<f64> {
        let is_it = |now: &&Now| now.item.track.id == track.id && now.item.track.path == track.path;
        self.now().filter(is_it).map(|now| now.position_s)
    }

    pub fn is_looping_from(&self, start_s: f64) -> bool {
        self.now().is_some_and(|now| now.item.purpose == Purpose::Loop && now.item.span_s.start == start_s)
    }

    pub fn radio(&self) -> Option<&Radio> {
        self.radio.as_ref()
    }

    pub fn lacks_device(&self) -> bool {
        self.player.lacks_device()
    }

    /// Plays the first at once and the rest in turn.
    pub fn play(&mut self, items: impl IntoIterator<Item = Arc<PlayItem>>) {
        self.script = items.into_iter().collect();
        if let Some(first) = self.script.pop_front() {
            self.start(first);
        }
    }

    pub fn play_from(&mut self, track: &Track, start_s: f64) -> Result<(), Unplayable> {
        PlayItem::to_end(track, start_s).map(|item| self.play([item]))
    }

    /// Plays on from the track's most characteristic passage.
    pub fn audition(&mut self, track: &Track) -> Result<(), Unplayable> {
        self.play_from(track, highlight_s(track))
    }

    /// Plays that passage of each in turn.
    pub fn audition_all(&mut self, tracks: &[Track]) {
        self.play(tracks.iter().flat_map(PlayItem::highlight));
    }

    /// Replaces the queue.
    pub fn play_list(&mut self, tracks: &[Track]) {
        self.stop();
        self.clear_queue();
        self.queue.add(tracks);
        self.skip();
    }

    /// Also stops the radio, which would fill it again.
    pub fn clear_queue(&mut self) {
        self.queue.clear();
        self.stop_radio();
    }

    /// An origin that is already playing plays on.
    pub fn start_radio(&mut self, origin: &Track) {
        if self.position_in(origin).is_some() && self.purpose() == Some(Purpose::Listening) {
            self.queue.clear();
        } else {
            self.play_list(std::slice::from_ref(origin));
        }
        self.radio = Some(Radio::new(origin.clone()));
    }

    pub fn stop_radio(&mut self) {
        self.radio = None;
    }

    /// What the radio wants planned, if the queue runs low. The answer goes to [`Self::extend_radio`].
    pub fn radio_request(&mut self) -> Option<RadioRequest> {
        self.radio.as_mut()?.request(self.queue.items().len())
    }

    pub fn extend_radio(&mut self, plan: RadioPlan) -> Result<(), RadioEnd> {
        let Some(radio) = &mut self.radio else { return Ok(()) };
        radio.accept(plan).map(|tracks| self.queue.add(&tracks)).inspect_err(|_| self.stop_radio())
    }

    pub fn set_volume(&mut self, gain: f32) {
        self.player.set_volume(gain);
    }

    /// Clicks on these beats of the track that is playing, or stops clicking.
    pub fn set_click(&mut self, beats: Option<Arc<Beats>>) {
        if beats.as_ref().map(Arc::as_ptr) == self.clicked.as_ref().map(Arc::as_ptr) {
            return;
        }
        let clicks = beats.as_ref().zip(self.now().and_then(|now| now.item.track.clip())).map(|(beats, clip)| {
            let has_bars = beats.gait.metre.is_some();
            let tick = |beat: &Beat| Tick {
                time_s: clip.span_s.start + beat.time_s,
                is_accented: has_bars && beat.position == 1,
            };
            Clicks::new(&clip.path, beats.grid.beats.iter().map(tick).collect())
        });
        self.player.set_clicks(clicks);
        self.clicked = beats;
    }

    pub fn set_paused(&mut self, is_paused: bool) {
        self.player.set_paused(is_paused);
        self.now.iter_mut().for_each(|now| now.is_paused = is_paused);
        self.is_halted &= is_paused;
    }

    /// A player's Stop button: the track stays, and playing starts it again.
    pub fn halt(&mut self) {
        self.seek_to(0.0);
        self.restore(Pose::Stopped);
    }

    /// How things stand, to be [restored](Self::restore) after a change of track.
    pub fn pose(&self) -> Pose {
        match self.now() {
            None => Pose::Stopped,
            Some(_) if self.is_halted => Pose::Stopped,
            Some(now) if now.is_paused => Pose::Paused,
            Some(_) => Pose::Playing,
        }
    }

    pub fn restore(&mut self, pose: Pose) {
        self.set_paused(pose != Pose::Playing);
        self.is_halted = pose == Pose::Stopped;
    }

    pub fn stop(&mut self) {
        self.player.stop();
        self.script.clear();
        self.prepared = None;
        self.history.extend(self.now.take().map(|now| now.item.track.clone()));
    }

    pub fn seek_to(&mut self, position_s: f64) {
        let Some(Now { item, is_paused, .. }) = self.now() else { return };
        let (item, was_paused) = (PlayItem::to_end(&item.track, position_s), *is_paused);
        self.play(item);
        self.set_paused(was_paused);
    }

    pub fn seek_by(&mut self, step_s: f64) {
        self.seek_to(self.now().map_or(0.0, |now| now.position_s) + step_s);
    }

    /// False if nothing follows.
    pub fn skip(&mut self) -> bool {
        self.script.retain(|item| item.purpose != Purpose::Loop);
        let next = self.script.front().or(self.queue.items().front()).cloned();
        next.map(|next| self.start(next)).is_some()
    }

    pub fn go_back(&mut self) {
        let is_early = self.now().is_none_or(|now| now.position_s - now.item.span_s.start < RESTART_AFTER_S);
        let Some(previous) = self.history.pop_if(|_| is_early) else { return self.seek_to(0.0) };
        if let Some(left) = self.now.take().filter(|left| left.item.purpose == Purpose::Listening) {
            self.queue.add_first(&left.item.track);
        }
        self.play(PlayItem::to_end(&previous, 0.0));
    }

    /// Follows the player, and tells it what comes next. Returns whether another item has begun by itself.
    pub fn update(&mut self) -> bool {
        let Some(status) = self.player.status() else {
            let was_listening = self.purpose() == Some(Purpose::Listening);
            self.now.is_some().then(|| self.stop());
            return was_listening && self.skip();
        };
        let item = status.label;
        let has_moved_on = !is_same(self.now().map(|now| &now.item), Some(&item));
        if has_moved_on {
            self.begin(item.clone(), self.reference_for(&item).clone());
        }
        self.prepare_after(&item);
        self.now = Some(Now { position_s: item.span_s.start + status.elapsed_s, is_paused: status.is_paused, item });
        has_moved_on
    }

    /// The last item that could not be decoded, once.
    pub fn take_failure(&mut self) -> Option<PlayError> {
        self.player.take_failure().map(|(item, cause)| PlayError { path: item.track.path.clone(), cause })
    }

    #[cfg(test)]
    pub fn render(&mut self, frames: usize) -> Vec<[f32; 2]> {
        self.player.render(frames)
    }

    fn start(&mut self, item: Arc<PlayItem>) {
        let is_within_track = self.playing() == Some(item.track.id);
        let reference = self.reference.clone().filter(|_| is_within_track).unwrap_or_else(|| item.track.clone());
        let Some(passage) = self.passage(&item, &reference) else { return };
        let is_handover = self.is_sounding() && !is_within_track && item.purpose != Purpose::Moment;
        self.player.play(passage, if is_handover { CROSSFADE } else { CUT });
        self.begin(item, reference);
    }

    fn begin(&mut self, item: Arc<PlayItem>, reference: Track) {
        self.jumps += u64::from(self.playing() == Some(item.track.id) || item.span_s.start > 0.0);
        self.is_halted = false;
        let left = self.now.replace(Now { position_s: item.span_s.start, item: item.clone(), is_paused: false });
        self.history.extend(left.map(|left| left.item.track.clone()).filter(|left| left.id != item.track.id));
        self.script.retain(|other| !Arc::ptr_eq(other, &item));
        self.queue.remove(&item);
        (self.prepared, self.reference) = (None, Some(reference));
    }

    fn prepare_after(&mut self, item: &PlayItem) {
        if item.purpose == Purpose::Loop && self.script.is_empty() {
            self.script.push_back(Arc::new(item.clone()));
        }
        let queued = self.queue.items().front().filter(|_| item.purpose == Purpose::Listening);
        let next = self.script.front().or(queued).cloned();
        if !is_same(next.as_ref(), self.prepared.as_ref()) {
            let join = match item.purpose {
                Purpose::Listening | Purpose::Loop => Join::Gapless,
                Purpose::Audition => AUDITION_CROSSFADE,
                Purpose::Moment => CROSSFADE,
            };
            let passage = next.as_ref().and_then(|next| self.passage(next, self.reference_for(next)));
            self.player.set_next(passage, join);
            self.prepared = next;
        }
    }

    /// The track to take the gain from, when `item` follows on from what is playing.
    fn reference_for<'a>(&'a self, item: &'a PlayItem) -> &'a Track {
        let carries_on =
            |before: &&Track| item.purpose == Purpose::Listening && loudness::shares_gain(before, &item.track);
        self.reference.as_ref().filter(carries_on).unwrap_or(&item.track)
    }

    fn passage(&self, item: &Arc<PlayItem>, reference: &Track) -> Option<Passage<Arc<PlayItem>>> {
        let gain = if self.matches_loudness { loudness::matching_gain(reference) } else { 1.0 };
        Some(Passage { clip: item.track.clip()?.part(item.span_s.clone()), gain, label: item.clone() })
    }
}
