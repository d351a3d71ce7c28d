//! Following the player, and telling it what comes next and how.

use std::path::PathBuf;
use std::sync::Arc;

use super::state::{Manner, Now, Prepared, Transport};
use crate::analysis::{Beat, Grid};
use crate::audio::AudioError;
use crate::audio::play::{Clicks, Join, Pace, Passage, Tick};
use crate::library::Track;
use crate::listening::item::{Rendition, Role};
use crate::listening::matching::{self, Exit, Leaving};
use crate::listening::{PlayItem, Purpose, loudness};

/// Just long enough not to click.
const CUT: Join = Join::Fade { seconds: 0.005 };
const CROSSFADE: Join = Join::Fade { seconds: 0.12 };
const SPEED_CROSSFADE: Join = Join::Fade { seconds: 0.04 };
const AUDITION_CROSSFADE: Join = Join::Fade { seconds: 0.6 };
/// In a queue that is mixed, between tracks that cannot be matched.
const QUEUE_CROSSFADE: Join = Join::Fade { seconds: 2.0 };

#[derive(Debug, thiserror::Error)]
#[error("cannot play {}: {cause}", path.display())]
pub struct PlayError {
    path: PathBuf,
    cause: AudioError,
}

enum Match {
    Found(Rendition, Join),
    AwaitsBeats,
    None,
}

fn is_same(a: Option<&Arc<PlayItem>>, b: Option<&Arc<PlayItem>>) -> bool {
    a.map(Arc::as_ptr) == b.map(Arc::as_ptr)
}

impl Transport {
    /// Returns whether another item has begun by itself.
    pub fn update(&mut self) -> bool {
        let Some(status) = self.player.status() else {
            return if self.is_hurried { self.skip() } else { self.move_on() };
        };
        let (item, position_s) = (status.label.item.clone(), status.label.span_s.start + status.elapsed_s);
        let has_moved_on = !is_same(self.now().map(|now| &now.item), Some(&item));
        if has_moved_on {
            self.begin(item.clone(), self.reference_for(&item).clone());
        }
        self.now = Some(Now { position_s, is_paused: status.is_paused, item, is_detour: self.is_on_detour() });
        self.prepare_after(&status.label, position_s);
        self.keep_clicking();
        has_moved_on
    }

    /// Once the player has run out. After an audition the song goes on, if it was playing.
    fn move_on(&mut self) -> bool {
        let Some(Now { item, is_detour, .. }) = self.now() else { return false };
        let (was_moment, was_paused) =
            (item.purpose == Purpose::Moment, self.left.as_ref().is_none_or(|left| left.was_paused));
        if *is_detour {
            self.end_detour();
            self.set_paused(self.now.is_some() && (was_moment || was_paused));
            return false;
        }
        let next = self.next_song(false);
        let has_next = next.is_some();
        if has_next {
            self.play(next)
        } else {
            self.stop()
        }
        has_next
    }

    pub fn set_manner(&mut self, manner: Manner) {
        let last = std::mem::replace(&mut self.manner, manner);
        match (last.shuffles, manner.shuffles) {
            (false, _) => self.shuffle_if_wanted(),
            (true, false) => self.queue.unshuffle(),
            (true, true) => {}
        }
        self.prepared.iter_mut().filter(|_| last != manner).for_each(|prepared| prepared.awaits_beats = true);
        let Some((status, reference)) =
            (last.speed != manner.speed).then(|| self.player.status().zip(self.reference.clone())).flatten()
        else {
            return;
        };
        let Rendition { item, span_s, .. } = status.label;
        let rest = Rendition { span_s: span_s.start + status.elapsed_s..span_s.end, ..self.plainly(&item) };
        if let Some(passage) = self.passage(rest, &reference) {
            self.player.play(passage, SPEED_CROSSFADE);
        }
        self.player.set_paused(status.is_paused);
        self.prepared = None;
    }

    /// The last item that could not be decoded, once.
    pub fn take_failure(&mut self) -> Option<PlayError> {
        let (label, cause) = self.player.take_failure()?;
        self.failed.insert(label.item.track.id);
        Some(PlayError { path: label.item.track.path.clone(), cause })
    }

    /// For a transport whose player has no device.
    pub fn render(&mut self, frames: usize) -> Vec<[f32; 2]> {
        self.player.render(frames)
    }

    fn plainly(&self, item: &Arc<PlayItem>) -> Rendition {
        Rendition { item: item.clone(), span_s: item.span_s.clone(), pace: Pace::new(Vec::new(), self.manner.speed) }
    }

    pub(super) fn start(&mut self, item: Arc<PlayItem>) {
        let is_within_track = self.playing() == Some(item.track.id);
        let reference = self.reference.clone().filter(|_| is_within_track).unwrap_or_else(|| item.track.clone());
        let Some(passage) = self.passage(self.plainly(&item), &reference) else { return };
        let is_handover = self.is_sounding() && !is_within_track && item.purpose != Purpose::Moment;
        self.player.play(passage, if is_handover { CROSSFADE } else { CUT });
        self.begin(item, reference);
    }

    fn begin(&mut self, item: Arc<PlayItem>, reference: Track) {
        let is_within_track = self.playing() == Some(item.track.id);
        self.jumps += u64::from(is_within_track || item.span_s.start > 0.0);
        self.keep_place(&item);
        self.script.retain(|other| !Arc::ptr_eq(other, &item));
        self.now =
            Some(Now { position_s: item.span_s.start, is_paused: false, is_detour: item.role == Role::Detour, item });
        (self.prepared, self.reference, self.is_halted, self.is_hurried) = (None, Some(reference), false, false);
    }

    fn grid_of(&mut self, track: &Track) -> Option<Arc<Grid>> {
        let track = self.fresh(track).clone();
        self.beats.get(&track, &self.work)
    }

    pub(super) fn may_match(&self, next: &PlayItem) -> bool {
        self.now().is_some_and(|Now { item, .. }| {
            let are_whole = [item.purpose, next.purpose]
                .iter()
                .all(|purpose| matches!(purpose, Purpose::Listening | Purpose::Audition));
            let (old, new) = (self.fresh(&item.track), self.fresh(&next.track));
            let may_suit = item.is_passage || matching::may_match(old, new, &self.work.pulses);
            are_whole && (next.is_passage || (item.track != next.track && may_suit))
        })
    }

    fn find_match(&mut self, rendition: &Rendition, position_s: f64, next: &Arc<PlayItem>) -> Match {
        if !self.may_match(next) {
            return Match::None;
        }
        let [Some(grid), Some(next_grid)] = [&rendition.item, next].map(|item| self.grid_of(&item.track)) else {
            return Match::AwaitsBeats;
        };
        let exit = if self.is_hurried { Exit::NextDownbeat } else { Exit::AtTheEnd };
        let joined = Leaving { rendition, position_s, grid: &grid, exit }.join(next, &next_grid, self.manner.speed);
        joined.map_or(Match::None, |(rendition, join)| Match::Found(rendition, join))
    }

    fn prepare_after(&mut self, rendition: &Rendition, position_s: f64) {
        let item = &rendition.item;
        if item.purpose == Purpose::Loop && self.script.is_empty() {
            self.script.push_back(Arc::new(PlayItem::clone(item)));
        }
        let next =
            self.script.front().cloned().or_else(|| if self.is_on_detour() { None } else { self.next_song(false) });
        let is_prepared = is_same(next.as_ref(), self.prepared.as_ref().map(|prepared| &prepared.item));
        if is_prepared && self.prepared.as_ref().is_none_or(|prepared| !prepared.awaits_beats) {
            return;
        }
        let Some(next) = next else {
            self.prepared = None;
            return self.player.set_next(None, Join::Gapless);
        };
        let is_mixed =
            self.manner.matches_beat && self.manner.mixes_queue && !item.track.shares_album_with(&next.track);
        let (is_wanted, plain_join) = match item.purpose {
            Purpose::Listening if is_mixed => (true, QUEUE_CROSSFADE),
            Purpose::Listening | Purpose::Loop => (false, Join::Gapless),
            Purpose::Audition => (self.manner.matches_beat, AUDITION_CROSSFADE),
            Purpose::Moment => (false, CROSSFADE),
        };
        let found =
            if is_wanted || self.is_hurried { self.find_match(rendition, position_s, &next) } else { Match::None };
        let awaits_beats = matches!(found, Match::AwaitsBeats);
        let (rendition, join) = match found {
            Match::Found(rendition, join) => (rendition, join),
            Match::None if self.is_hurried => return self.start(next),
            Match::AwaitsBeats if is_prepared => return,
            Match::AwaitsBeats | Match::None => (self.plainly(&next), plain_join),
        };
        self.player.set_next(self.passage(rendition, self.reference_for(&next)), join);
        self.prepared = Some(Prepared { item: next, awaits_beats });
    }

    /// The track to take the gain from, when `item` follows on from what is playing. The tracks of an album are meant
    /// to differ, so one that plays through keeps its first track's gain.
    fn reference_for<'a>(&'a self, item: &'a PlayItem) -> &'a Track {
        let carries_on = |before: &&Track| {
            item.purpose == Purpose::Listening && !self.is_hurried && before.shares_album_with(&item.track)
        };
        self.reference.as_ref().filter(carries_on).unwrap_or(&item.track)
    }

    fn passage(&self, rendition: Rendition, reference: &Track) -> Option<Passage<Rendition>> {
        let gain = if self.manner.matches_loudness { loudness::matching_gain(reference) } else { 1.0 };
        let clip = rendition.item.track.clip()?.part(rendition.span_s.clone());
        Some(Passage { clip, gain, pace: rendition.pace.clone(), label: rendition })
    }

    fn keep_clicking(&mut self) {
        let item = self.now().filter(|_| self.manner.clicks).map(|now| now.item.clone());
        let grid = item.as_ref().and_then(|item| self.grid_of(&item.track));
        if grid.as_ref().map(Arc::as_ptr) == self.clicked.as_ref().map(Arc::as_ptr) {
            return;
        }
        let clicks = grid.as_ref().zip(item.and_then(|item| item.track.clip())).map(|(grid, clip)| {
            let has_bars = grid.pulse.metre.is_some();
            let tick = |beat: &Beat| Tick {
                time_s: clip.span_s.start + beat.time_s,
                is_accented: has_bars && beat.position == 1,
            };
            Clicks::new(&clip.path, grid.beats.iter().map(tick).collect())
        });
        self.player.set_clicks(clicks);
        self.clicked = grid;
    }
}
