//! The marked rows of a list, and the rows that are being dragged.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::library::TrackId;
use crate::listening::PlayItem;
use crate::work::PlaylistId;

/// What a click or a key does to the marks, by the place of a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gesture {
    Only(usize),
    Toggle(usize),
    /// From the first that was marked.
    Extend(usize),
    All,
}

#[derive(Default)]
pub struct Marks {
    /// As they were marked.
    order: Vec<usize>,
    places: BTreeSet<usize>,
}

impl FromIterator<usize> for Marks {
    fn from_iter<Places: IntoIterator<Item = usize>>(places: Places) -> Self {
        let order: Vec<usize> = places.into_iter().collect();
        Self { places: order.iter().copied().collect(), order }
    }
}

impl Marks {
    pub fn in_order(&self) -> &[usize] {
        &self.order
    }

    pub fn places(&self) -> &BTreeSet<usize> {
        &self.places
    }

    pub fn has(&self, place: usize) -> bool {
        self.places.contains(&place)
    }

    /// Where the keys go on from.
    pub fn cursor(&self) -> Option<usize> {
        self.order.last().copied()
    }

    /// All the marked rows if this is one of them, or else this alone.
    pub fn taken_with(&self, place: usize) -> BTreeSet<usize> {
        if self.has(place) { self.places.clone() } else { [place].into() }
    }

    /// So many rows on from the cursor, as far as a list of `count` goes.
    pub fn stepped(&self, step: isize, count: usize) -> Option<usize> {
        let unmarked = if step == isize::MAX { usize::MAX } else { 0 };
        Some(self.cursor().map_or(unmarked, |cursor| cursor.saturating_add_signed(step)).min(count.checked_sub(1)?))
    }

    pub fn apply(&mut self, gesture: Gesture, count: usize) {
        let first = self.order.first().copied();
        *self = match gesture {
            Gesture::Only(place) => [place].into_iter().collect(),
            Gesture::Toggle(place) if self.has(place) => {
                self.order.iter().copied().filter(|&own| own != place).collect()
            }
            Gesture::Toggle(place) => self.order.iter().copied().chain([place]).collect(),
            Gesture::Extend(to) => match first.unwrap_or(to) {
                from if from <= to => (from..=to).collect(),
                from => (to..=from).rev().collect(),
            },
            Gesture::All => first.into_iter().chain((0..count).filter(|&place| Some(place) != first)).collect(),
        };
    }
}

/// The two lists whose rows can be marked. The keys go to the one that was last clicked.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum MarkedList {
    #[default]
    Left,
    Queue,
}

pub enum Origin {
    Playlist(PlaylistId, BTreeSet<usize>),
    Queue(Vec<Arc<PlayItem>>),
    Elsewhere,
}

pub struct Dragged {
    pub tracks: Vec<TrackId>,
    pub origin: Origin,
}

/// Without a row to come before, they go where adding would put them.
pub enum DropTarget {
    Playlist { id: PlaylistId, before: Option<usize> },
    NewPlaylist,
    Queue { before: Option<usize> },
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_mark_stays_first_and_the_keys_go_on_from_the_last() {
        let mut marks = Marks::default();
        assert_eq!([1, isize::MAX].map(|step| marks.stepped(step, 5)), [Some(0), Some(4)]);
        for (gesture, order) in [
            (Gesture::Only(2), &[2][..]),
            (Gesture::Extend(4), &[2, 3, 4]),
            (Gesture::Extend(0), &[2, 1, 0]),
            (Gesture::Toggle(1), &[2, 0]),
            (Gesture::All, &[2, 0, 1, 3, 4]),
            (Gesture::Toggle(4), &[2, 0, 1, 3]),
        ] {
            marks.apply(gesture, 5);
            assert_eq!(marks.in_order(), order);
        }
        assert_eq!([-1, 9, isize::MIN].map(|step| marks.stepped(step, 5)), [Some(2), Some(4), Some(0)]);
        assert_eq!(marks.stepped(1, 0), None);
    }
}
