//! The list on the left: what it is asked to show, the latest answer, and its marked rows.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use egui::Context;

use super::covers::Covers;
use super::listing::{Listing, Source, Wanted};
use super::{Gesture, Marks, Selection, Snapshot};
use crate::library::TrackId;
use crate::listening::Transport;
use crate::search::{Filter, Grouping};
use crate::ui::settings::{Column, Order, Settings, Tab};
use crate::ui::worker::{Handle, Task};
use crate::work::Work;

#[derive(Clone, PartialEq)]
struct Request {
    snapshot: Handle<Snapshot>,
    wanted: Wanted,
}

/// What the user has chosen of it.
#[derive(Default, PartialEq)]
struct Asked {
    source: Source,
    search: String,
    order: Order,
    grouping: Option<Grouping>,
}

/// What the marks were made for.
#[derive(PartialEq)]
struct Marked {
    listing: Handle<Listing>,
    selection: u64,
}

pub struct TrackList {
    pub source: Source,
    pub search: String,
    /// The search as it was last read.
    pub filter: Filter,
    /// The keys of the groups whose tracks are shown.
    pub open_groups: HashSet<u64>,
    pub covers: Covers,
    pub marks: Marks,
    /// How far Page Down goes.
    pub page_rows: usize,
    /// What is typed in the search for a missing entry.
    pub sought: String,
    /// Asks the list to scroll to the selected track.
    pub reveals_selection: bool,
    /// Asks the search box to take the focus.
    pub focuses_search: bool,
    /// Asks for the first match to be selected, once the search has been answered.
    pub explores_first: bool,
    /// The view that the table has taken the place of.
    pub covered_tab: Tab,
    asked: Asked,
    marked: Option<Marked>,
    none: Arc<Listing>,
    task: Task<Request, Listing>,
}

impl TrackList {
    pub fn new(context: &Context) -> Self {
        let task = Task::new(context, "listing the tracks", |request: &Request, _| {
            Ok(Listing::new(&*request.snapshot.get()?, &request.wanted))
        });
        Self {
            source: Source::Library,
            search: String::new(),
            filter: Filter::default(),
            open_groups: HashSet::new(),
            covers: Covers::new(context),
            marks: Marks::default(),
            page_rows: 1,
            sought: String::new(),
            reveals_selection: false,
            focuses_search: false,
            explores_first: false,
            covered_tab: Tab::default(),
            asked: Asked::default(),
            marked: None,
            none: Arc::default(),
            task,
        }
    }

    pub fn update(&mut self, snapshot: &Arc<Snapshot>, work: &Work, transport: &Transport, settings: &Settings) {
        let (source, order) = (self.source.clone(), settings.order);
        let grouping = settings.grouping.filter(|_| settings.tab != Tab::Table);
        let asked = Asked { source: source.clone(), search: self.search.clone(), order, grouping };
        self.reveals_selection |= std::mem::replace(&mut self.asked, asked) != self.asked;
        self.filter = Filter::parse(&self.search, &work.labels);
        let wanted = Wanted {
            filter: self.filter.clone(),
            order,
            grouping,
            pulses: work.pulses.clone(),
            labels: (order.column == Column::Labels || matches!(source, Source::Label(_))).then(|| work.labels.clone()),
            work: matches!(source, Source::Playlist(_)).then(|| work.clone()),
            history: if source == Source::History { transport.history() } else { Vec::new() },
            source,
        };
        self.task.want(Request { snapshot: Handle::of(snapshot), wanted });
    }

    /// The newest rows of this source, which may lag behind the search and the library for a moment.
    pub fn latest(&self) -> Arc<Listing> {
        let is_alike = |wanted: &Wanted| {
            wanted.source == self.source && (wanted.grouping.is_none() || self.asked.grouping.is_some())
        };
        self.task.latest_if(|request| is_alike(&request.wanted)).unwrap_or_else(|| self.none.clone())
    }

    pub fn rows(&self) -> Option<Arc<Listing>> {
        self.task.current()
    }

    /// Returns the tracks of the rows that are then marked.
    pub fn mark(&mut self, gesture: Gesture) -> Vec<TrackId> {
        let (listing, mut seen) = (self.latest(), HashSet::new());
        self.marks.apply(gesture, listing.row_count());
        self.marks.in_order().iter().filter_map(|&row| listing.track_at(row)).filter(|&id| seen.insert(id)).collect()
    }

    /// The marks are to stay as they are, though they may hold a missing entry, or the second of two that are alike.
    pub fn keep_marks(&mut self, selection: &Selection) {
        self.marked = Some(Marked { listing: Handle::of(&self.latest()), selection: selection.revision() });
    }

    /// Marks the rows of the selected tracks, whenever those or the rows have changed.
    pub fn follow(&mut self, selection: &Selection) {
        let before = self.marked.take();
        self.keep_marks(selection);
        if before != self.marked {
            let listing = self.latest();
            let selected = |row| Some((listing.track_at(row).filter(|&id| selection.has(id))?, row));
            let rows: HashMap<TrackId, usize> = (0..listing.row_count()).rev().filter_map(selected).collect();
            self.marks = selection.ids().iter().filter_map(|id| rows.get(id).copied()).collect();
        }
    }
}
