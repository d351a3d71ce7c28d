//! The tracks that wait their turn: first those that were asked for, then those that follow from a list or the radio.

use std::collections::{BTreeSet, HashSet, VecDeque};
use std::sync::Arc;

use super::PlayItem;
use super::item::Role;
use crate::library::{Catalog, Track, TrackId};
use crate::work::{Entry, moved};

/// Items are named by identity rather than by place, since the queue may move on between a click and its effect.
#[derive(Default)]
pub struct Queue {
    items: VecDeque<Arc<PlayItem>>,
    revision: u64,
    /// How many have ever joined it.
    joined: i64,
}

impl Queue {
    pub fn items(&self) -> &VecDeque<Arc<PlayItem>> {
        &self.items
    }

    /// Changes whenever the items do.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    fn change(&mut self) -> &mut VecDeque<Arc<PlayItem>> {
        self.revision += 1;
        &mut self.items
    }

    /// The first that is online. Those before it keep their places.
    pub fn next(&self) -> Option<&Arc<PlayItem>> {
        self.items.iter().find(|item| item.track.is_online)
    }

    /// How many at its end nobody has asked for.
    pub fn following(&self) -> usize {
        self.items.iter().rev().take_while(|item| item.role == Role::Following).count()
    }

    fn join<'a>(&mut self, place: usize, tracks: impl IntoIterator<Item = &'a Track>, role: Role) {
        let items: Vec<PlayItem> = tracks.into_iter().filter_map(|track| PlayItem::waiting(track, role)).collect();
        self.joined += items.len() as i64;
        let first_turn =
            if place == 0 && !self.items.is_empty() { -self.joined } else { self.joined - items.len() as i64 };
        let later = self.items.split_off(place);
        let items = (first_turn..).zip(items).map(|(turn, item)| Arc::new(PlayItem { turn, ..item }));
        self.change().extend(items.chain(later));
    }

    /// Before an item, or else after all that has been asked for. Passes over tracks that cannot be played.
    pub fn insert(&mut self, tracks: &[Track], before: Option<&Arc<PlayItem>>) {
        let place = before.and_then(|item| self.place(item)).unwrap_or(self.items.len() - self.following());
        self.join(place, tracks.iter().filter(|track| track.is_online), Role::Asked);
    }

    pub fn add(&mut self, tracks: &[Track]) {
        self.insert(tracks, None);
    }

    pub fn add_first(&mut self, tracks: &[Track]) {
        self.insert(tracks, self.items.front().cloned().as_ref());
    }

    pub(super) fn add_following<'a>(&mut self, tracks: impl IntoIterator<Item = &'a Track>) {
        self.join(self.items.len(), tracks.into_iter().filter(|track| track.is_online), Role::Following);
    }

    /// Offline tracks too. Unless it is told how many follow, those at the end that did so before still do.
    pub(super) fn restore(&mut self, tracks: &[&Track], following: Option<usize>) {
        let followed: HashSet<TrackId> =
            self.items.iter().rev().take(self.following()).map(|item| item.track.id).collect();
        let following =
            following.unwrap_or_else(|| tracks.iter().rev().take_while(|track| followed.contains(&track.id)).count());
        let (asked, following) = tracks.split_at(tracks.len().saturating_sub(following));
        self.clear();
        self.join(0, asked.iter().copied(), Role::Asked);
        self.join(self.items.len(), following.iter().copied(), Role::Following);
    }

    /// Follows tracks that have moved, gone offline or come back.
    pub(super) fn follow(&mut self, catalog: &Catalog) {
        for item in &mut self.items {
            let changed = Entry::of(&item.track).track(catalog).filter(|track| **track != item.track);
            if let Some(fresh) = changed.and_then(|track| PlayItem::waiting(track, item.role)) {
                *item = Arc::new(PlayItem { turn: item.turn, ..fresh });
            }
        }
    }

    /// Returns whether any was there.
    pub fn remove(&mut self, items: &[Arc<PlayItem>]) -> bool {
        let places = self.places(items);
        if !places.is_empty() {
            let mut place = 0..;
            self.change().retain(|_| place.next().is_some_and(|place| !places.contains(&place)));
        }
        !places.is_empty()
    }

    pub(super) fn remove_if(&mut self, is_unwanted: impl Fn(&Track) -> bool) {
        self.change().retain(|item| !is_unwanted(&item.track));
    }

    fn place(&self, item: &Arc<PlayItem>) -> Option<usize> {
        self.items.iter().position(|other| Arc::ptr_eq(other, item))
    }

    pub fn places(&self, items: &[Arc<PlayItem>]) -> BTreeSet<usize> {
        let wanted: HashSet<*const PlayItem> = items.iter().map(Arc::as_ptr).collect();
        (0..self.items.len()).filter(|&place| wanted.contains(&Arc::as_ptr(&self.items[place]))).collect()
    }

    /// With none to come before, they go to the end.
    pub fn move_before(&mut self, items: &[Arc<PlayItem>], before: Option<&Arc<PlayItem>>) {
        let (places, before) = (self.places(items), before.and_then(|item| self.place(item)).unwrap_or(usize::MAX));
        *self.change() = moved(self.items.drain(..), &places, before).into();
    }

    /// What has been asked for stays ahead.
    pub(super) fn shuffle(&mut self, random: &mut fastrand::Rng) {
        let asked = self.items.len() - self.following();
        let (asked, following) = self.change().make_contiguous().split_at_mut(asked);
        random.shuffle(asked);
        random.shuffle(following);
    }

    pub(super) fn unshuffle(&mut self) {
        self.change().make_contiguous().sort_by_key(|item| (item.role == Role::Following, item.turn));
    }

    pub(super) fn clear(&mut self) {
        self.change().clear();
    }
}
