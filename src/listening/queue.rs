//! The tracks that wait their turn.

use std::collections::VecDeque;
use std::sync::Arc;

use super::PlayItem;
use crate::library::Track;

/// Items are named by identity rather than by place, since the queue may move on between a click and its effect.
#[derive(Default)]
pub struct Queue {
    items: VecDeque<Arc<PlayItem>>,
}

impl Queue {
    pub fn items(&self) -> &VecDeque<Arc<PlayItem>> {
        &self.items
    }

    /// Passes over tracks that cannot be played.
    pub fn add(&mut self, tracks: &[Track]) {
        self.items.extend(tracks.iter().flat_map(|track| PlayItem::to_end(track, 0.0)));
    }

    pub(super) fn add_first(&mut self, track: &Track) {
        PlayItem::to_end(track, 0.0).into_iter().for_each(|item| self.items.push_front(item));
    }

    pub fn remove(&mut self, item: &Arc<PlayItem>) {
        self.items.retain(|other| !Arc::ptr_eq(other, item));
    }

    /// `item` takes the place of `target`, and those between close up.
    pub fn move_to(&mut self, item: &Arc<PlayItem>, target: &Arc<PlayItem>) {
        let place = |wanted| self.items.iter().position(|other| Arc::ptr_eq(other, wanted));
        if let Some((from, to)) = place(item).zip(place(target)) {
            self.items.remove(from);
            self.items.insert(to, item.clone());
        }
    }

    pub(super) fn clear(&mut self) {
        self.items.clear();
    }
}
