//! One line of changes of every kind. Undoing one is an edit like any other, and its inverse redoes it.

use super::{Edit, Outcome, Place, QueueEdit, Step};
use crate::library::{Store, StoreError};

const MOST_STEPS: usize = 1000;
/// Of marks and entries, which bounds the memory to some tens of megabytes.
const MOST_ITEMS: usize = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    Undo,
    Redo,
}

/// A step that was to be undone or redone.
pub struct Reversal {
    pub name: String,
    pub place: Place,
    /// False if someone else has changed the same thing since. The step is then given up.
    pub is_done: bool,
}

#[derive(Default)]
pub struct History {
    /// The latest last, in both.
    done: Vec<Step>,
    undone: Vec<Step>,
}

impl History {
    /// The step that it has made, if it has changed anything.
    pub fn apply(&mut self, store: &Store, edit: Edit) -> Result<Option<&Step>, StoreError> {
        let Outcome::Made(step) = store.apply(edit)? else { return Ok(None) };
        if step.place == Place::Queue(QueueEdit::Advance) {
            return Ok(None);
        }
        self.undone.clear();
        let sizes = self.done.iter().rev().take(MOST_STEPS - 1).scan(step.size(), |size, step| {
            *size += step.size();
            Some(*size)
        });
        let kept = sizes.take_while(|&size| size <= MOST_ITEMS).count();
        self.done.drain(..self.done.len() - kept);
        self.done.push(step);
        Ok(self.done.last())
    }

    /// None if there is nothing more that way. After an error the step can be tried again.
    pub fn go(&mut self, store: &Store, direction: Direction) -> Result<Option<Reversal>, StoreError> {
        let (from, to) = match direction {
            Direction::Undo => (&mut self.done, &mut self.undone),
            Direction::Redo => (&mut self.undone, &mut self.done),
        };
        let Some(step) = from.last() else { return Ok(None) };
        let (name, place, outcome) = (step.name.clone(), step.place, store.apply(Edit::Revert(step.clone()))?);
        from.pop();
        let is_done = !matches!(outcome, Outcome::Refused);
        if let Outcome::Made(inverse) = outcome {
            to.push(inverse);
        }
        Ok(Some(Reversal { name, place, is_done }))
    }

    /// Of the step that is next that way.
    pub fn name(&self, direction: Direction) -> Option<String> {
        let steps = if direction == Direction::Undo { &self.done } else { &self.undone };
        steps.last().map(|step| step.name.clone())
    }
}
