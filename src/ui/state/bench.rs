//! What the Explore view draws of the selected track.

use std::sync::Arc;

use egui::Context;

use super::{Curves, Pane};
use crate::audio::Clip;
use crate::inspect::{Features, Figure, Span, Structure};
use crate::library::{Store, Track};
use crate::ui::worker::{Handle, Stale, Task};

#[derive(Clone, PartialEq)]
struct Source {
    name: String,
    clip: Clip,
}

/// Reads a whole track for the plots along its time axis.
pub struct Reader(Task<Source, Structure>);

impl Reader {
    pub fn new(context: &Context) -> Self {
        Self(Task::new(context, |Source { name, clip }: &Source, watch| {
            Ok(Structure::read(name, clip, &|share| watch.report(share))?.ok_or(Stale)?)
        }))
    }

    /// The track's structure, or words for why it is not there.
    pub fn read(&mut self, track: &Track) -> Result<Arc<Structure>, String> {
        let Some(clip) = track.clip().filter(|_| track.is_online) else {
            self.0.clear();
            return Err(match track.is_online {
                true => "This track is next in line to be analysed".into(),
                false => "This track is offline. Its analysis is kept: reconnect its drive to see and hear it.".into(),
            });
        };
        self.0.want(Source { name: track.credit(), clip });
        self.0.current().ok_or_else(|| match self.0.failure() {
            Some(reason) => format!("Cannot read {}: {reason}", track.path.display()),
            None => format!("Reading the track, {} %", self.0.percent_done()),
        })
    }

    pub fn current(&self) -> Option<Arc<Structure>> {
        self.0.current()
    }
}

#[derive(Clone, PartialEq)]
struct NoveltyRequest {
    structure: Handle<Structure>,
    features: Features,
    span_s: Span,
}

pub struct Bench {
    pub structure: Reader,
    pub pane: Pane,
    pub curves: Curves,
    /// The passage under a drag that has not ended yet.
    pub draft_s: Option<Span>,
    novelty: Task<NoveltyRequest, Figure>,
}

impl Bench {
    pub fn new(context: &Context, store: Store) -> Self {
        let novelty = Task::new(context, |request: &NoveltyRequest, _| {
            Ok(request.structure.get()?.novelty_figure(request.features, request.span_s.clone()))
        });
        let (structure, pane, curves) = (Reader::new(context), Pane::new(context), Curves::new(context, store));
        Self { structure, pane, curves, draft_s: None, novelty }
    }

    /// Over the span that the matrix shows.
    pub fn novelty(&mut self, structure: &Arc<Structure>, features: Features) -> Option<Arc<Figure>> {
        let structure = Handle::of(structure);
        self.novelty.want(NoveltyRequest {
            structure: structure.clone(),
            features,
            span_s: self.pane.spans_s[0].clone(),
        });
        self.novelty.latest_if(|done| done.structure == structure)
    }
}
