//! The library's families, found when a view first shows them.

use std::sync::Arc;

use egui::Context;

use super::Finder;
use crate::families::Families;
use crate::ranking::Ranker;
use crate::ui::worker::{Handle, Task};
use crate::work::Pulses;

#[derive(Clone, PartialEq)]
struct Request {
    ranker: Handle<Ranker>,
    pulses: Pulses,
}

pub struct FamilyFinder(Task<Request, Families>);

impl FamilyFinder {
    pub fn new(context: &Context) -> Self {
        Self(Task::new(context, "finding the families", move |Request { ranker, pulses }: &Request, _| {
            Ok(Families::new(&*ranker.get()?.ours()?, pulses)?)
        }))
    }

    /// The last stay until those of a library that has grown are ready.
    pub fn get(&mut self, finder: &Finder, pulses: &Pulses) -> Option<Arc<Families>> {
        if let Some(ranker) = finder.ranker() {
            self.0.want_unless(Request { ranker: Handle::of(&ranker), pulses: pulses.clone() }, |_| true);
        }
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
