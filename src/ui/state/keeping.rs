//! The window's side of the user's work: the model as the writer last told of it, and the work that has lost its track.

use std::sync::Arc;

use crossbeam_channel::Receiver;
use egui::Context;

use super::Snapshot;
use crate::library::{Catalog, Store, StoreError, TrackId};
use crate::ui::worker::{Handle, Task};
use crate::work::{self, Bookmark, Label, Lost, News, Work, Writer};

#[derive(Clone, PartialEq)]
struct LostRequest {
    snapshot: Handle<Snapshot>,
    work: Work,
}

/// Changes whenever the queue that is to last does.
#[derive(Clone, Copy, PartialEq)]
pub struct QueueMark {
    pub revision: u64,
    pub song: Option<TrackId>,
}

pub struct Keeping {
    pub work: Work,
    pub writer: Writer,
    /// Of the queue as the writer last heard of it. None until the stored one has been taken up.
    pub queue_mark: Option<QueueMark>,
    /// As it is stored.
    pub bookmark: Bookmark,
    /// One that has just been given, for which more tracks can be suggested.
    pub given_label: Option<Label>,
    /// Whether a row that is played is replacing tracks that the user had queued, which they must be told.
    pub drops_asked: bool,
    /// Whether a new playlist has been asked for, which is shown once it is there.
    pub awaits_playlist: bool,
    /// The last catalog whose tracks have had their upkeep.
    pub tended: Option<Handle<Catalog>>,
    news: Receiver<News>,
    lost: Task<LostRequest, Vec<Lost>>,
}

impl Keeping {
    pub fn new(context: &Context, store: &Store) -> Result<Self, StoreError> {
        let ((sender, news), work, repainter) = (crossbeam_channel::unbounded(), Work::read(store)?, context.clone());
        let writer = Writer::start(store, work.clone(), move |news| {
            _ = sender.send(news);
            repainter.request_repaint();
        })?;
        let (bookmark, store) = (Bookmark::read(store)?, store.reopen()?);
        let lost = Task::new(context, "listing the work without a track", move |request: &LostRequest, _| {
            Ok(work::lost_work(&store, &request.snapshot.get()?.catalog, &request.work)?)
        });
        Ok(Self {
            work,
            writer,
            queue_mark: None,
            bookmark,
            given_label: None,
            drops_asked: false,
            awaits_playlist: false,
            tended: None,
            news,
            lost,
        })
    }

    pub fn take_news(&mut self) -> Option<News> {
        self.news.try_recv().ok().inspect(|news| self.work = news.work.clone())
    }

    pub fn look_for_lost(&mut self, snapshot: &Arc<Snapshot>) {
        self.lost.want(LostRequest { snapshot: Handle::of(snapshot), work: self.work.clone() });
    }

    pub fn lost(&self) -> Arc<Vec<Lost>> {
        self.lost.latest().unwrap_or_default()
    }
}
