//! The tracks that wait their turn.

use std::collections::VecDeque;
use std::sync::Arc;

use super::PlayItem;
use crate::library::{Catalog, Track};
use crate::work::Entry;

/// Items are named by identity rather than by place, since the queue may move on between a click and its effect.
#[derive(Default)]
pub struct Queue {
    items: VecDeque<Arc<PlayItem>>,
    revision: u64,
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

    /// Passes over tracks that cannot be played.
    pub fn add(&mut self, tracks: &[Track]) {
        self.change().extend(tracks.iter().flat_map(|track| PlayItem::to_end(track, 0.0)));
    }

    pub(super) fn restore(&mut self, tracks: &[&Track]) {
        *self.change() = tracks.iter().copied().filter_map(PlayItem::waiting).collect();
    }

    /// Follows tracks that have moved, gone offline or come back.
    pub(super) fn follow(&mut self, catalog: &Catalog) {
        for item in &mut self.items {
            let has_changed = |track: &&Track| **track != item.track;
            if let Some(fresh) = Entry::of(&item.track).track(catalog).filter(has_changed).and_then(PlayItem::waiting) {
                *item = fresh;
            }
        }
    }

    pub(super) fn add_first(&mut self, track: &Track) {
        PlayItem::to_end(track, 0.0).into_iter().for_each(|item| self.change().push_front(item));
    }

    /// Whether it was there.
    pub fn remove(&mut self, item: &Arc<PlayItem>) -> bool {
        self.place(item).and_then(|place| self.change().remove(place)).is_some()
    }

    pub(super) fn remove_if(&mut self, is_unwanted: impl Fn(&Track) -> bool) {
        self.change().retain(|item| !is_unwanted(&item.track));
    }

    fn place(&self, item: &Arc<PlayItem>) -> Option<usize> {
        self.items.iter().position(|other| Arc::ptr_eq(other, item))
    }

    /// `item` takes the place of `target`, and those between close up.
    pub fn move_to(&mut self, item: &Arc<PlayItem>, target: &Arc<PlayItem>) {
        if let Some(to) = self.place(target).filter(|_| self.remove(item)) {
            self.change().insert(to, item.clone());
        }
    }

    pub(super) fn clear(&mut self) {
        self.change().clear();
    }
}
