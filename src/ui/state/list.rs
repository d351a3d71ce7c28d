//! The list on the left: what it is asked to show, and the latest answer.

use std::collections::HashSet;
use std::sync::Arc;

use egui::Context;

use super::Snapshot;
use super::covers::Covers;
use super::listing::{Listing, Source, Wanted};
use crate::ui::settings::Settings;
use crate::ui::worker::{Handle, Task};
use crate::work::{Pulses, Work};

#[derive(Clone, PartialEq)]
struct Request {
    snapshot: Handle<Snapshot>,
    wanted: Wanted,
    pulses: Pulses,
    /// Only while a playlist is shown.
    work: Option<Work>,
}

pub struct TrackList {
    pub source: Source,
    pub search: String,
    /// The keys of the groups whose tracks are shown.
    pub open_groups: HashSet<u64>,
    pub covers: Covers,
    /// Asks the list to scroll to the selected track.
    pub reveals_selection: bool,
    /// Asks the search box to take the focus.
    pub focuses_search: bool,
    asked: Wanted,
    task: Task<Request, Listing>,
}

impl TrackList {
    pub fn new(context: &Context) -> Self {
        let task = Task::new(context, "listing the tracks", |request: &Request, _| {
            let playlist = match request.wanted.source {
                Source::Playlist(id) => request.work.as_ref().and_then(|work| work.playlist(id)),
                Source::Library | Source::Family { .. } => None,
            };
            Ok(Listing::new(&*request.snapshot.get()?, &request.pulses, playlist, &request.wanted))
        });
        let (source, search, open_groups, reveals_selection, focuses_search, asked) = Default::default();
        Self {
            source,
            search,
            open_groups,
            covers: Covers::new(context),
            reveals_selection,
            focuses_search,
            asked,
            task,
        }
    }

    pub fn update(&mut self, snapshot: &Arc<Snapshot>, work: &Work, &Settings { order, grouping, .. }: &Settings) {
        let wanted = Wanted { source: self.source.clone(), search: self.search.clone(), order, grouping };
        self.reveals_selection |= std::mem::replace(&mut self.asked, wanted.clone()) != wanted;
        let (pulses, work) = (work.pulses.clone(), matches!(self.source, Source::Playlist(_)).then(|| work.clone()));
        self.task.want(Request { snapshot: Handle::of(snapshot), wanted, pulses, work });
    }

    /// The newest rows of this source, which may lag behind the search and the library for a moment.
    pub fn latest(&self) -> Arc<Listing> {
        self.task.latest_if(|request| request.wanted.source == self.source).unwrap_or_default()
    }

    pub fn rows(&self) -> Option<Arc<Listing>> {
        self.task.current()
    }
}
