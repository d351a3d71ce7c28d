//! A similarity matrix that can be zoomed and panned.

use std::sync::Arc;

use egui::Context;

use super::Drawn;
use crate::inspect::{Details, FRAME_S, Region, Settings, Similarity, Span, Structure};
use crate::ui::worker::{Handle, Task};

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
    /// What is shown along the horizontal and the vertical axis.
    pub spans_s: [Span; 2],
    /// The two times of the cell that was last clicked.
    pub pinned_s: Option<[f64; 2]>,
    lengths_s: [f64; 2],
    shown: Option<Request>,
    sharp: Task<Request, Drawn>,
    /// The whole matrix, coarsely, which fills the gaps while the sharp one catches up.
    backdrop: Task<Request, Drawn>,
}

fn task(context: &Context) -> Task<Request, Drawn> {
    let (painter, mut details) = (context.clone(), Details::default());
    Task::new(context, move |Request { tracks, settings, region }: &Request, _| {
        let similarity = Similarity { tracks: [&*tracks[0].get()?, &*tracks[1].get()?], settings: *settings };
        Ok(Drawn::new(&painter, similarity.figure(region, &mut details)?))
    })
}

impl Pane {
    pub fn new(context: &Context) -> Self {
        let (sharp, backdrop) = (task(context), task(context));
        Self { spans_s: [0.0..1.0, 0.0..1.0], pinned_s: None, lengths_s: [1.0; 2], shown: None, sharp, backdrop }
    }

    pub fn want(&mut self, structures: [&Arc<Structure>; 2], settings: Settings, cells: usize) {
        let tracks = structures.map(Handle::of);
        let before = self.shown.take().filter(|before| before.tracks == tracks);
        match before {
            None => {
                (self.lengths_s, self.pinned_s) = (structures.map(|track| track.clip.duration_s()), None);
                self.show_all();
            }
            Some(before) if before.settings.is_time_lag != settings.is_time_lag => {
                let [x_s, _] = self.spans_s.clone();
                self.place(1, if settings.is_time_lag { 0.0 } else { x_s.start }, x_s.end - x_s.start);
            }
            Some(_) => {}
        }
        let [x_s, y_s] = self.lengths_s.map(|length_s| 0.0..length_s);
        let whole = Request { tracks, settings, region: Region { x_s, y_s, cells: BACKDROP_CELLS } };
        let request = self.shown.insert(Request { region: self.region(cells), ..whole.clone() });
        self.sharp.want(request.clone());
        self.backdrop.want(whole);
    }

    pub fn region(&self, cells: usize) -> Region {
        let [x_s, y_s] = self.spans_s.clone();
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

    fn place(&mut self, axis: usize, start_s: f64, length_s: f64) {
        let length_s = length_s.max(LEAST_SPAN_S).min(self.lengths_s[axis]);
        let start_s = start_s.min(self.lengths_s[axis] - length_s).max(0.0);
        self.spans_s[axis] = start_s..start_s + length_s;
    }

    pub fn is_zoomed(&self) -> bool {
        self.spans_s[0].end - self.spans_s[0].start < self.lengths_s[0] - 1e-6
    }

    pub fn show_all(&mut self) {
        self.spans_s = self.lengths_s.map(|length_s| 0.0..length_s);
    }

    /// A passage against itself.
    pub fn show(&mut self, span_s: &Span) {
        let is_time_lag = self.shown.as_ref().is_some_and(|shown| shown.settings.is_time_lag);
        self.place(0, span_s.start, span_s.end - span_s.start);
        self.place(1, if is_time_lag { 0.0 } else { span_s.start }, span_s.end - span_s.start);
    }

    /// Magnifies about a point, which stays where it is, and then shifts.
    pub fn move_by(&mut self, magnification: f64, about_s: [f64; 2], shift_s: [f64; 2]) {
        let shortest_s = self.spans_s.iter().map(|span| span.end - span.start).fold(f64::MAX, f64::min);
        let scale = magnification.recip().max(LEAST_SPAN_S / shortest_s);
        for axis in 0..2 {
            let Span { start, end } = self.spans_s[axis];
            self.place(axis, about_s[axis] - (about_s[axis] - start) * scale + shift_s[axis], (end - start) * scale);
        }
    }
}
