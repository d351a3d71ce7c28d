//! What a listener can ask of the transport.

use std::sync::Arc;

use super::state::{Now, Pose, Transport};
use crate::analysis::HIGHLIGHT_S;
use crate::library::Track;
use crate::listening::item::Role;
use crate::listening::radio::{Radio, RadioRequest};
use crate::listening::{Opening, PlayItem, Purpose, RadioEnd, RadioPlan, Unplayable};
use crate::ranking::{Feedback, Query};

/// Later than this, "previous" returns to the track's own start.
const RESTART_AFTER_S: f64 = 3.0;

impl Transport {
    /// Plays the first at once and the rest in turn.
    pub fn play(&mut self, items: impl IntoIterator<Item = Arc<PlayItem>>) {
        self.script = items.into_iter().collect();
        if let Some(first) = self.script.pop_front() {
            self.start(first);
        }
    }

    /// As [`Self::play`], but from the next downbeat if the beat is to be matched and may be.
    fn ease_into(&mut self, items: impl IntoIterator<Item = Arc<PlayItem>>) {
        let items: Vec<_> = items.into_iter().collect();
        if !items.first().is_some_and(|first| self.is_sounding() && self.manner.matches_beat && self.may_match(first)) {
            return self.play(items);
        }
        (self.script, self.is_hurried) = (items.into(), true);
        if let Some(prepared) = &mut self.prepared {
            prepared.awaits_beats = true;
        }
    }

    /// The loop that is playing gives way to this one when it next comes round.
    pub fn loop_next(&mut self, item: Arc<PlayItem>) {
        self.script = [item].into();
    }

    /// A detour, unless it is the song.
    pub fn play_from(&mut self, track: &Track, start_s: f64) -> Result<(), Unplayable> {
        let is_song = self.song().is_some_and(|(song, _)| song.id == track.id && song.path == track.path);
        PlayItem::to_end(track, start_s, if is_song { Role::Asked } else { Role::Detour }).map(|item| self.play([item]))
    }

    /// Plays on from there.
    pub fn audition(&mut self, opening: &Opening) -> Result<(), Unplayable> {
        opening.onwards().map(|item| self.ease_into([item]))
    }

    /// Plays a little of each in turn.
    pub fn audition_all<'a>(&mut self, openings: impl IntoIterator<Item = Opening<'a>>) {
        self.ease_into(openings.into_iter().flat_map(|opening| opening.lasting(HIGHLIGHT_S.into())));
    }

    /// An origin that is already playing plays on, as the song.
    pub fn start_radio(&mut self, origin: Query) {
        match origin.subject.first_track() {
            Some(track) if self.position_in(track).is_some() && self.purpose() == Some(Purpose::Listening) => {
                if self.is_on_detour() {
                    self.close_song();
                    if let Some(now) = &mut self.now {
                        now.is_detour = false;
                    }
                }
                self.clear_queue();
                self.set_paused(false);
            }
            first => self.play_list(first.map_or(&[], std::slice::from_ref)),
        }
        self.radio = Some(Radio::new(origin));
    }

    pub fn steer_radio(&mut self, feedback: &[Feedback]) {
        if let Some(radio) = &mut self.radio {
            radio.steer(feedback.into(), &mut self.queue);
        }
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
        let tracks = radio.accept(plan).inspect_err(|_| self.stop_radio())?;
        self.queue.add_following(&tracks);
        // One that starts from a rhythm has had no track to begin with.
        if self.now.is_none() && !tracks.is_empty() {
            self.skip();
        }
        Ok(())
    }

    pub fn set_volume(&mut self, gain: f32) {
        self.player.set_volume(gain);
    }

    pub fn set_paused(&mut self, is_paused: bool) {
        self.player.set_paused(is_paused);
        if let Some(now) = &mut self.now {
            now.is_paused = is_paused;
        }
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

    pub(super) fn stop(&mut self) {
        self.player.stop();
        self.script.clear();
        (self.prepared, self.is_hurried) = (None, false);
        self.close_song();
        self.now = None;
    }

    pub fn seek_to(&mut self, position_s: f64) {
        let Some(Now { item, is_paused, is_detour, .. }) = self.now() else { return };
        let role = if *is_detour { Role::Detour } else { Role::Asked };
        let (item, was_paused) = (PlayItem::to_end(&item.track, position_s, role), *is_paused);
        self.play(item);
        self.set_paused(was_paused);
    }

    pub fn seek_by(&mut self, step_s: f64) {
        self.seek_to(self.now().map_or(0.0, |now| now.position_s) + step_s);
    }

    pub fn has_next(&self) -> bool {
        self.has_script() || self.left.is_some() || self.queue.next().is_some() || self.track_to_repeat(true).is_some()
    }

    /// What follows a detour is its song. False if nothing follows.
    pub fn skip(&mut self) -> bool {
        self.script.retain(|item| item.purpose != Purpose::Loop);
        if self.script.is_empty() && self.return_to_song() {
            return true;
        }
        let Some(next) = self.script.pop_front().or_else(|| self.next_song(true)) else { return false };
        let items: Vec<_> = [next].into_iter().chain(self.script.drain(..)).collect();
        // To ask twice is to want it now.
        if self.is_hurried {
            self.play(items)
        } else {
            self.ease_into(items)
        }
        true
    }

    pub fn go_back(&mut self) {
        if self.return_to_song() {
            return;
        }
        let is_early = self.now().is_none_or(|now| now.position_s < RESTART_AFTER_S);
        let previous = self.history.pop_if(|_| is_early);
        let item = previous.as_ref().and_then(|track| PlayItem::to_end(self.fresh(track), 0.0, Role::Asked).ok());
        let Some(item) = item else { return self.seek_to(0.0) };
        if let Some(left) = self.now.take().filter(|left| !left.is_detour) {
            self.queue.add_first(std::slice::from_ref(&left.item.track));
        }
        self.round.pop_if(|last| last.id == item.track.id);
        self.play([item]);
    }
}
