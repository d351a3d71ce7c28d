//! The tracks that are suggested for one label, and the one that is being asked about.

use std::sync::Arc;

use egui::Context;

use crate::library::TrackId;
use crate::ranking::Ranker;
use crate::ui::worker::{Handle, Task};
use crate::work::{Label, Labels};

const SUGGESTIONS: usize = 25;

#[derive(Clone, PartialEq)]
struct Request {
    ranker: Handle<Ranker>,
    label: Label,
    labels: Labels,
}

/// The row that is to be heard, once the list has learnt from an answer.
struct Due {
    place: usize,
    answered: Option<TrackId>,
}

pub struct Suggestions {
    pub label: Option<Label>,
    pub heard: Option<TrackId>,
    due: Option<Due>,
    task: Task<Request, Vec<TrackId>>,
}

impl Suggestions {
    pub fn new(context: &Context) -> Self {
        // Under a paper's method, ours is loaded for this alone, and once.
        let mut loaded = None::<(Handle<Ranker>, Arc<Ranker>)>;
        let task = Task::new(context, "suggesting tracks", move |request: &Request, _| {
            let kept = loaded.take().filter(|(chosen, _)| *chosen == request.ranker);
            let chosen = request.ranker.get()?;
            let ranker = kept.map_or_else(|| chosen.clone().ours(), |(_, ours)| Ok(ours))?;
            loaded = (!Arc::ptr_eq(&ranker, &chosen)).then(|| (request.ranker.clone(), ranker.clone()));
            Ok(ranker.suggestions(&request.label, &request.labels, SUGGESTIONS)?)
        });
        Self { label: None, heard: None, due: None, task }
    }

    pub fn start(&mut self, label: Label) {
        (self.label, self.heard, self.due) = (Some(label), None, Some(Due { place: 0, answered: None }));
        self.task.clear();
    }

    /// Returns a track whose turn it is to be heard.
    pub fn update(&mut self, ranker: &Arc<Ranker>, labels: &Labels) -> Option<TrackId> {
        self.task.want(Request { ranker: Handle::of(ranker), label: self.label.clone()?, labels: labels.clone() });
        let rows = self.rows()?;
        let Due { place, .. } =
            self.due.take_if(|due| due.answered.is_none_or(|answered| !rows.contains(&answered)))?;
        rows.get(place).or(rows.last()).copied()
    }

    pub fn rows(&self) -> Option<Arc<Vec<TrackId>>> {
        self.task.latest()
    }

    /// So many rows on from the one that is heard.
    pub fn stepped(&self, step: isize) -> Option<TrackId> {
        let rows = self.rows()?;
        let heard = rows.iter().position(|&id| Some(id) == self.heard);
        rows.get(heard.map_or(0, |place| place.saturating_add_signed(step))).copied()
    }

    /// Any that have been passed over stay above the next.
    pub fn move_on_from(&mut self, answered: TrackId) {
        if self.heard.take_if(|heard| *heard == answered).is_some() {
            let place = self.rows().and_then(|rows| rows.iter().position(|&id| id == answered)).unwrap_or(0);
            self.due = Some(Due { place, answered: Some(answered) });
        }
    }

    pub fn failure(&self) -> Option<&str> {
        self.task.failure()
    }
}
