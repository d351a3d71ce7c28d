//! The panel on the right, which lists the neighbours, the queue or a label's suggestions.

use std::sync::Arc;

use super::Marks;
use crate::listening::{PlayItem, Queue};
use crate::search::Restriction;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum SideList {
    #[default]
    Neighbours,
    Queue,
    Suggestions,
}

/// The marks of the queue, which stay with their items as it moves on.
#[derive(Default)]
pub struct QueueMarks {
    pub marks: Marks,
    /// Asks the list to scroll to the last mark.
    pub reveals_cursor: bool,
    pub page_rows: usize,
    items: Vec<Arc<PlayItem>>,
    revision: u64,
}

impl QueueMarks {
    pub fn items(&self) -> &[Arc<PlayItem>] {
        &self.items
    }

    pub fn change(&mut self, queue: &Queue, change: impl FnOnce(&mut Marks)) {
        self.follow(queue);
        change(&mut self.marks);
        self.items = self.marks.in_order().iter().filter_map(|&place| queue.items().get(place).cloned()).collect();
    }

    pub fn follow(&mut self, queue: &Queue) {
        if std::mem::replace(&mut self.revision, queue.revision()) != queue.revision() {
            self.marks = queue.places(&self.items).into_iter().collect();
        }
    }
}

#[derive(Default)]
pub struct SidePanel {
    pub list: SideList,
    pub restriction: Restriction,
    /// Asks the list to scroll to the neighbour being heard.
    pub reveals_partner: bool,
    pub queue: QueueMarks,
}

impl SidePanel {
    pub fn is_suggesting(&self) -> bool {
        self.list == SideList::Suggestions
    }
}
