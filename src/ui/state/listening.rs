//! The ways to listen: auditions, moments of a matrix, loops, radio and journeys.

use std::time::Duration;

use super::finder::seed_of;
use super::transport::{Cue, Purpose, highlight_s};
use super::{SideList, State};
use crate::library::{Track, TrackId};

const MOMENT_S: f64 = 3.0;
const RADIO_BATCH: usize = 10;
/// The radio plans more when the queue is this short.
const RADIO_RESERVE: usize = 3;
const JOURNEY_STOPS: usize = 8;
const PLAYHEAD_PERIOD: Duration = Duration::from_millis(50);

pub struct Radio {
    pub origin: Track,
    /// Everything that it has queued so far.
    planned: Vec<TrackId>,
    is_planning: bool,
}

impl State {
    pub(super) fn keep_playing(&mut self) {
        if self.transport.update(&self.settings) {
            self.follow_audition();
        }
        if let Some((cue, error)) = self.transport.player.take_failure() {
            self.complain(&anyhow::Error::new(error).context(format!("cannot play {}", cue.track.path.display())));
        }
        if self.transport.is_sounding() && !self.transport.player.lacks_device() {
            // Without a graphics card, frames take their time from the indexer.
            self.context.request_repaint_after(PLAYHEAD_PERIOD * if self.library.progress.is_busy() { 4 } else { 1 });
        }
        self.plan_radio();
    }

    pub fn play_from(&mut self, track: &Track, start_s: f64) {
        match Cue::from(track, start_s) {
            Some(cue) => self.transport.play([cue]),
            None if track.is_online => self.tell(format!("{} has not been read yet", track.title())),
            None => self.tell(format!("{} is offline: its file or drive is not there", track.title())),
        }
    }

    /// Plays on from the most characteristic passage, and lays the track's curves over the selected one's.
    pub fn audition(&mut self, track: &Track) {
        if self.selection.tracks.first() != Some(&track.id) {
            self.selection.partner = Some(track.id);
        }
        self.play_from(track, highlight_s(track));
    }

    pub fn neighbour_tracks(&self) -> Vec<Track> {
        self.finder.neighbours().map(|list| self.tracks(list.rows.iter().map(|row| row.track))).unwrap_or_default()
    }

    pub(super) fn audition_neighbour(&mut self, step: isize) {
        let neighbours = self.neighbour_tracks();
        let heard = neighbours.iter().position(|track| Some(track.id) == self.selection.partner);
        if let Some(track) = neighbours.get(heard.map_or(0, |place| place.saturating_add_signed(step))) {
            self.audition(track);
            self.finder.reveals_partner = true;
        }
    }

    pub(super) fn audition_all(&mut self) {
        self.transport.play(self.neighbour_tracks().iter().filter_map(Cue::highlight));
        self.follow_audition();
    }

    pub(super) fn follow_audition(&mut self) {
        if self.transport.purpose() == Some(Purpose::Audition) {
            (self.selection.partner, self.finder.reveals_partner) = (self.transport.playing(), true);
        }
    }

    pub fn hear_in_turn(&mut self, moments: [(&Track, f64); 2]) {
        let cue = |(track, start_s): (&Track, f64)| Cue::new(track, start_s..start_s + MOMENT_S, Purpose::Moment);
        self.transport.play(moments.into_iter().filter_map(cue));
    }

    pub(super) fn toggle_loop(&mut self) {
        let looped = self.selected().zip(self.selection.passage_s.clone());
        match looped.and_then(|(track, passage_s)| Cue::new(track, passage_s, Purpose::Loop)) {
            Some(cue) if !self.is_looping_passage() => self.transport.play([cue]),
            _ => self.transport.stop(),
        }
    }

    pub fn is_looping_passage(&self) -> bool {
        let looped = self.transport.now.as_ref().filter(|now| now.cue.purpose == Purpose::Loop);
        looped.is_some_and(|now| Some(now.cue.span_s.start) == self.selection.passage_s.as_ref().map(|span| span.start))
    }

    /// Replaces the queue.
    pub fn play_list(&mut self, tracks: &[Track]) {
        (self.transport.radio, self.side_list) = (None, SideList::Queue);
        self.transport.stop();
        self.transport.queue.clear();
        self.transport.enqueue(tracks);
        self.transport.skip();
    }

    pub fn enqueue(&mut self, tracks: &[Track]) {
        self.transport.enqueue(tracks);
        self.tell(format!("{} in the queue", crate::units::counted(self.transport.queue.len(), "track")));
    }

    pub fn start_radio(&mut self, origin: Track) {
        match self.transport.position_in(&origin).filter(|_| self.transport.purpose() == Some(Purpose::Listening)) {
            Some(_) => self.transport.queue.clear(),
            None => self.play_list(std::slice::from_ref(&origin)),
        }
        self.transport.radio = Some(Radio { origin, planned: Vec::new(), is_planning: false });
        self.side_list = SideList::Queue;
    }

    fn plan_radio(&mut self) {
        let is_low = self.transport.queue.len() < RADIO_RESERVE;
        let radio = self.transport.radio.as_mut().filter(|radio| is_low && !radio.is_planning);
        let Some((radio, ranker)) = radio.zip(self.finder.ranker()) else { return };
        radio.is_planning = true;
        let (origin, planned) = (radio.origin.clone(), radio.planned.clone());
        let (asked, balance, restriction) = (planned.len(), self.settings.balance, self.finder.restriction.clone());
        let origin_id = origin.id;
        let plan = move || {
            let stored = planned.iter().filter_map(|&id| ranker.seed(ranker.catalog.get(id)?).transpose());
            let (seed, played) = (seed_of(&ranker, &origin, None)?, stored.collect::<Result<Vec<_>, _>>()?);
            Ok(ranker.radio(&seed, balance, RADIO_BATCH, &played, |track| restriction.allows(track))?)
        };
        self.in_background(plan, move |state, more| {
            let tracks = state.tracks(more.iter().copied());
            let is_asker =
                |radio: &&mut Radio| radio.is_planning && radio.origin.id == origin_id && radio.planned.len() == asked;
            let Some(radio) = state.transport.radio.as_mut().filter(is_asker) else { return };
            radio.planned.extend(more);
            radio.is_planning = false;
            state.transport.enqueue(&tracks);
            if tracks.is_empty() {
                state.transport.radio = None;
                state.tell("The radio has no more tracks to add");
            }
        });
    }

    /// From the selected track to another.
    pub fn start_journey(&mut self, end: Track) {
        let Some((start, ranker)) = self.selected().cloned().zip(self.finder.ranker()) else { return };
        let balance = self.settings.balance;
        let plan = move || {
            let seeds = [seed_of(&ranker, &start, None)?, seed_of(&ranker, &end, None)?];
            let stops = ranker.journey(&seeds, balance, JOURNEY_STOPS)?;
            let stops = stops.into_iter().filter_map(|id| ranker.catalog.get(id).cloned());
            Ok([start].into_iter().chain(stops).chain([end]).collect::<Vec<_>>())
        };
        self.in_background(plan, |state, tracks| state.play_list(&tracks));
    }
}
