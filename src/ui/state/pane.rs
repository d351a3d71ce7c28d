//! A similarity matrix that can be zoomed and panned.

use std::sync::Arc;

use egui::Context;

use super::drawn::Drawn;
use crate::inspect::{Details, FRAME_S, Region, Settings, Similarity, Span, Structure};
use crate::ui::worker::{Handle, Task};
use crate::ui::zoom::{Limits, Zoom, length};

/// Sixteen frames.
const LEAST_SPAN_S: f64 = 16.0 * FRAME_S;
const BACKDROP_CELLS: usize = 256;

#[derive(Clone, PartialEq)]
struct Request {
    tracks: [Handle<Structure>; 2],
    settings: Settings,
    region: Region,
}

pub struct Pane {
    /// In seconds.
    pub zoom: Zoom,
    /// The two times of the cell that was last clicked.
    pub pinned_s: Option<[f64; 2]>,
    shown: Option<Request>,
    sharp: Task<Request, Drawn>,
    /// The whole matrix, coarsely, which fills the gaps while the sharp one catches up.
    backdrop: Task<Request, Drawn>,
}

fn task(context: &Context) -> Task<Request, Drawn> {
    let (painter, mut details) = (context.clone(), Details::default());
    Task::new(context, "drawing the matrix", move |Request { tracks, settings, region }: &Request, _| {
        let similarity = Similarity { tracks: [&*tracks[0].get()?, &*tracks[1].get()?], settings: *settings };
        Ok(Drawn::new(&painter, similarity.figure(region, &mut details)?))
    })
}

impl Pane {
    pub fn new(context: &Context) -> Self {
        let (sharp, backdrop) = (task(context), task(context));
        Self { zoom: Zoom::default(), pinned_s: None, shown: None, sharp, backdrop }
    }

    pub fn want(&mut self, structures: [&Arc<Structure>; 2], settings: Settings, cells: usize) {
        let tracks = structures.map(Handle::of);
        let [x_s, y_s] = structures.map(|structure| structure.whole());
        self.zoom.set_limits(Limits {
            whole: [x_s.clone(), y_s.clone()],
            least_lengths: [LEAST_SPAN_S; 2],
            keeps_shape: false,
        });
        match self.shown.as_mut().filter(|before| before.tracks == tracks) {
            None => {
                self.pinned_s = None;
                self.zoom.reset();
            }
            Some(before) if before.settings.is_time_lag != settings.is_time_lag => {
                before.settings = settings;
                self.show(&self.time_span_s());
            }
            Some(_) => {}
        }
        let whole = Request { tracks, settings, region: Region { x_s, y_s, cells: BACKDROP_CELLS } };
        let request = self.shown.insert(Request { region: self.region(cells), ..whole.clone() });
        self.sharp.want(request.clone());
        self.backdrop.want(whole);
    }

    pub fn region(&self, cells: usize) -> Region {
        let [x_s, y_s] = self.zoom.spans();
        Region { x_s, y_s, cells }
    }

    /// The coarse picture and then the sharp one, as far as they are ready.
    pub fn layers(&self) -> Vec<Arc<Drawn>> {
        let fits = |done: &Request| {
            self.shown.as_ref().is_some_and(|shown| {
                done.tracks == shown.tracks && done.settings.is_time_lag == shown.settings.is_time_lag
            })
        };
        [&self.backdrop, &self.sharp].into_iter().filter_map(|task| task.latest_if(fits)).collect()
    }

    pub fn failure(&self) -> Option<&str> {
        self.sharp.failure()
    }

    /// What is shown along the horizontal axis.
    pub fn time_span_s(&self) -> Span {
        self.zoom.spans()[0].clone()
    }

    fn is_time_lag(&self) -> bool {
        self.shown.as_ref().is_some_and(|shown| shown.settings.is_time_lag)
    }

    /// A passage against itself.
    pub fn show(&mut self, span_s: &Span) {
        self.zoom.show([span_s.clone(), if self.is_time_lag() { 0.0..length(span_s) } else { span_s.clone() }]);
    }

    /// Shows this along the horizontal axis. The vertical one moves alike, so the diagonal stays where it is.
    pub fn follow(&mut self, span_s: Span) {
        let [x_s, y_s] = self.zoom.spans();
        let ratio = length(&y_s) / length(&x_s);
        let start_s = y_s.start + if self.is_time_lag() { 0.0 } else { ratio * (span_s.start - x_s.start) };
        let y_s = start_s..start_s + ratio * length(&span_s);
        self.zoom.show([span_s, y_s]);
    }
}
