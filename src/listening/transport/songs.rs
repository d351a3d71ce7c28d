//! The listener's place: the song, what has come before it and what comes after, and the way back from a detour.

use std::sync::Arc;

use super::state::{Left, Now, Repeat, Transport};
use crate::library::{RecordingId, Track, TrackId};
use crate::listening::item::Role;
use crate::listening::{PlayItem, Unplayable};
use crate::work::{Bookmark, Entry};

/// Of a list's rows, which is some days of music.
const MOST_FOLLOWING: usize = 1000;
const LONGEST_HISTORY: usize = 200;

impl Transport {
    /// What is playing, or what a detour has left, and how far it has got.
    pub fn song(&self) -> Option<(&Track, f64)> {
        let playing = self.now().filter(|now| !now.is_detour).map(|now| (&now.item.track, now.position_s));
        playing.or(self.left.as_ref().map(|left| (&left.track, left.position_s)))
    }

    pub fn song_id(&self) -> Option<TrackId> {
        self.song().map(|(track, _)| track.id)
    }

    pub fn is_on_detour(&self) -> bool {
        self.now().is_some_and(|now| now.is_detour)
    }

    /// The song that waits for a detour to end.
    pub fn left_song(&self) -> Option<&Track> {
        self.left.as_ref().map(|left| &left.track)
    }

    /// The songs that have been heard, each once and the latest first.
    pub fn history(&self) -> Vec<TrackId> {
        let mut seen = std::collections::HashSet::new();
        let all = self.song_id().into_iter().chain(self.history.iter().rev().map(|track| track.id));
        all.filter(|&id| seen.insert(id)).collect()
    }

    /// Makes it the song, and leaves the queue as it is.
    pub fn play_song(&mut self, track: &Track, start_s: f64) -> Result<(), Unplayable> {
        PlayItem::to_end(track, start_s, Role::Asked).map(|item| self.play([item]))
    }

    /// Replaces the queue.
    pub fn play_list(&mut self, tracks: &[Track]) {
        self.stop();
        self.clear_queue();
        self.queue.add(tracks);
        self.shuffle_if_wanted();
        self.skip();
    }

    /// Plays one of a list's rows, and replaces the queue with those after it, or in a shuffle with any of the others.
    pub fn play_row(&mut self, track: &Track, start_s: f64, rows: [&[TrackId]; 2]) -> Result<(), Unplayable> {
        self.play_song(track, start_s)?;
        self.clear_queue();
        let [mut earlier, later] = rows;
        let mut places: Vec<usize> = (0..later.len()).collect();
        let all = [later, earlier].concat();
        if self.manner.shuffles {
            places = self.random.choose_multiple(0..all.len(), MOST_FOLLOWING);
            places.sort_unstable();
            earlier = &[];
        }
        self.queue
            .add_following(places.into_iter().take(MOST_FOLLOWING).filter_map(|place| self.catalog.get(all[place])));
        self.round = self.catalog.cloned(earlier[earlier.len().saturating_sub(MOST_FOLLOWING)..].iter().copied());
        self.shuffle_if_wanted();
        Ok(())
    }

    pub(super) fn shuffle_if_wanted(&mut self) {
        if self.manner.shuffles {
            self.queue.shuffle(&mut self.random);
        }
    }

    /// Also stops the radio, which would fill it again.
    pub fn clear_queue(&mut self) {
        self.queue.clear();
        self.round.clear();
        self.failed.clear();
        self.stop_radio();
    }

    /// Plays on from where the song was left. False if none was.
    pub fn return_to_song(&mut self) -> bool {
        let Some(Left { track, position_s, .. }) = &self.left else { return false };
        let item = PlayItem::to_end(self.fresh(track), *position_s, Role::Asked);
        item.map(|item| self.play([item])).inspect_err(|_| self.left = None).is_ok()
    }

    /// Falls silent, with any song waiting where it was left.
    pub fn end_detour(&mut self) {
        if self.return_to_song() { self.set_paused(true) } else { self.stop() }
    }

    /// What plays once the queue has nothing, or under [`Repeat::One`] whatever it has.
    pub(super) fn track_to_repeat(&self, is_skipping: bool) -> Option<&Track> {
        let song = self.song().map(|(track, _)| track);
        let can_play = |track: &&Track| self.fresh(track).is_online && !self.failed.contains(&track.id);
        match self.manner.repeat {
            Repeat::One => song.filter(|_| !is_skipping).filter(can_play),
            Repeat::All if self.queue.next().is_none() && self.radio.is_none() => {
                self.round.iter().chain(song).find(can_play)
            }
            Repeat::All | Repeat::Off => None,
        }
    }

    /// The same item for as long as it is the same track, so that the player is told of it once.
    pub(super) fn next_song(&mut self, is_skipping: bool) -> Option<Arc<PlayItem>> {
        let Some(track) = self.track_to_repeat(is_skipping) else { return self.queue.next().cloned() };
        let known = self.again.clone().filter(|item| item.track.id == track.id);
        self.again = known.or_else(|| PlayItem::to_end(self.fresh(track), 0.0, Role::Asked).ok());
        self.again.clone()
    }

    fn remember(&mut self, song: Track) {
        if self.history.last().is_none_or(|last| last.id != song.id) {
            self.history.push(song);
        }
        self.history.drain(..self.history.len().saturating_sub(LONGEST_HISTORY));
    }

    /// The song is over, and none has begun.
    pub(super) fn close_song(&mut self) {
        if let Some(song) = self.song().map(|(track, _)| track.clone()) {
            self.round.push(song.clone());
            self.remember(song);
        }
        self.left = None;
    }

    /// Before `item` takes over from what is playing.
    pub(super) fn keep_place(&mut self, item: &Arc<PlayItem>) {
        if item.role == Role::Detour {
            if let Some(Now { item, position_s, is_paused, .. }) = self.now().filter(|now| !now.is_detour) {
                self.left = Some(Left { track: item.track.clone(), position_s: *position_s, was_paused: *is_paused });
            }
            return;
        }
        let is_again = self.again.take_if(|again| Arc::ptr_eq(again, item)).is_some();
        let starts_round = is_again && self.manner.repeat == Repeat::All;
        if self.queue.remove(std::slice::from_ref(item)) || starts_round || self.song_id() != Some(item.track.id) {
            self.close_song();
        }
        if starts_round {
            let round = std::mem::take(&mut self.round);
            let first = round.iter().position(|track| track.id == item.track.id).unwrap_or(0);
            self.queue
                .add_following(round.iter().skip(first + 1).map(|track| self.catalog.get(track.id).unwrap_or(track)));
            self.shuffle_if_wanted();
        }
        self.left = None;
    }

    /// The queue as it is to be after a restart: from the song.
    pub fn lasting_queue(&self) -> Vec<Entry> {
        let tracks = self.song().map(|(track, _)| track).into_iter();
        tracks.chain(self.queue.items().iter().map(|item| &item.track)).map(Entry::of).collect()
    }

    /// Takes up a [lasting queue](Self::lasting_queue), offline tracks included. What is playing plays on.
    pub fn restore_queue(&mut self, entries: &[Entry]) {
        let tracks: Vec<&Track> = entries.iter().filter_map(|entry| entry.track(&self.catalog)).collect();
        let has_song = tracks.first().is_some_and(|first| Some(first.id) == self.song_id());
        self.queue.restore(&tracks[usize::from(has_song)..], None);
    }

    pub fn bookmark(&self) -> Bookmark {
        let originals = |tracks: &[Track]| tracks.iter().filter_map(Track::original_id).collect();
        Bookmark {
            song: self.song().and_then(|(track, _)| track.original_id()),
            position_s: self.song().map_or(0.0, |(_, position_s)| position_s),
            following: self.queue.following(),
            round: originals(&self.round),
            history: originals(&self.history),
            shuffle_seed: self.random.get_seed(),
        }
    }

    /// After a start: the song waits where it was left, paused, unless something is playing already.
    pub fn resume(&mut self, entries: &[Entry], bookmark: &Bookmark) {
        let catalog = self.catalog.clone();
        let tracks: Vec<&Track> = entries.iter().filter_map(|entry| entry.track(&catalog)).collect();
        let is_song = |track: &&&Track| bookmark.song.is_some() && track.original_id() == bookmark.song;
        let song = tracks.first().filter(is_song).filter(|_| self.now.is_none());
        let has_resumed = song.is_some_and(|song| self.play_song(song, bookmark.position_s).is_ok());
        if has_resumed {
            self.set_paused(true);
        }
        self.queue.restore(&tracks[usize::from(has_resumed)..], Some(bookmark.following));
        let holders = |all: &[RecordingId]| all.iter().filter_map(|&id| catalog.holder_of(id)).cloned().collect();
        (self.round, self.history) = (holders(&bookmark.round), holders(&bookmark.history));
        self.random.seed(bookmark.shuffle_seed);
    }
}
