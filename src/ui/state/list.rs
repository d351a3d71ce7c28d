//! The rows of the library list: the tracks that match the search, in the chosen order.

use std::sync::Arc;

use egui::Context;

use super::Snapshot;
use super::covers::Covers;
use crate::library::TrackId;
use crate::search::Filter;
use crate::ui::settings::{Column, Order};
use crate::ui::worker::{Handle, Task};

#[derive(Clone, PartialEq)]
struct Request {
    snapshot: Handle<Snapshot>,
    search: String,
    order: Order,
}

pub struct TrackList {
    pub search: String,
    pub covers: Covers,
    /// Asks the list to scroll to the selected track.
    pub reveals_selection: bool,
    /// Asks the search box to take the focus.
    pub focuses_search: bool,
    /// The search and the order when they last changed.
    asked: (String, Order),
    task: Task<Request, Vec<TrackId>>,
}

impl TrackList {
    pub fn new(context: &Context) -> Self {
        let task = Task::new(context, "listing the tracks", |request: &Request, _| {
            Ok(listed(&*request.snapshot.get()?, &request.search, request.order))
        });
        Self {
            search: String::new(),
            covers: Covers::new(context),
            reveals_selection: false,
            focuses_search: false,
            asked: Default::default(),
            task,
        }
    }

    pub fn update(&mut self, snapshot: &Arc<Snapshot>, order: Order) {
        if self.asked != (self.search.clone(), order) {
            (self.asked, self.reveals_selection) = ((self.search.clone(), order), true);
        }
        self.task.want(Request { snapshot: Handle::of(snapshot), search: self.search.clone(), order });
    }

    /// The newest rows, which may lag behind the search and the library for a moment.
    pub fn latest(&self) -> Arc<Vec<TrackId>> {
        self.task.latest().unwrap_or_default()
    }

    pub fn rows(&self) -> Option<Arc<Vec<TrackId>>> {
        self.task.current()
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum SortKey<'a> {
    Text(&'a str),
    Thousandths(u64),
}

/// Ties keep the order of the paths, which is an album's own. Unknown values come last either way.
fn listed(snapshot: &Snapshot, search: &str, Order { column, is_descending }: Order) -> Vec<TrackId> {
    let filter = Filter::parse(search);
    let matching = snapshot.catalog.tracks().iter().zip(&snapshot.searchables).filter(|(_, text)| filter.matches(text));
    let mut rows: Vec<(Option<SortKey>, TrackId)> = matching
        .map(|(track, text)| {
            let number = |value: f64| SortKey::Thousandths((1000.0 * value) as u64);
            let key = match column {
                Column::Title => Some(SortKey::Text(text.title())),
                Column::Artist => Some(SortKey::Text(text.artist())),
                Column::Album => Some(SortKey::Text(text.album())),
                Column::Length => track.duration_s().map(number),
                Column::Tempo => track.bpm().map(f64::from).map(number),
            };
            (key.filter(|key| *key != SortKey::Text("")), track.id)
        })
        .collect();
    rows.sort_by(|(a, _), (b, _)| a.is_none().cmp(&b.is_none()).then(if is_descending { b.cmp(a) } else { a.cmp(b) }));
    rows.into_iter().map(|(_, id)| id).collect()
}
