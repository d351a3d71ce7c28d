//! The library's families, found when a view first shows them.

use std::sync::Arc;

use egui::Context;

use super::Finder;
use crate::families::Families;
use crate::ranking::Ranker;
use crate::ui::worker::{Handle, Task};

pub struct FamilyFinder(Task<Handle<Ranker>, Families>);

impl FamilyFinder {
    pub fn new(context: &Context) -> Self {
        Self(Task::new(context, "finding the families", move |ranker: &Handle<Ranker>, _| {
            Ok(Families::new(&*ranker.get()?.ours()?)?)
        }))
    }

    /// The last stay until those of a library that has grown are ready.
    pub fn get(&mut self, finder: &Finder) -> Option<Arc<Families>> {
        finder.ranker().into_iter().for_each(|ranker| self.0.want_unless(Handle::of(&ranker), |_| true));
        self.0.latest()
    }

    #[cfg(feature = "bench")]
    pub fn are_found(&self) -> bool {
        self.0.latest().is_some()
    }

    pub fn failure(&self) -> Option<&str> {
        self.0.failure()
    }
}
