//! A similarity matrix that can be zoomed and panned. Every plot along the track shares its horizontal axis.

use std::sync::Arc;

use egui::Context;

use super::drawn::Drawn;
use crate::audio::Clip;
use crate::inspect::{Details, FRAME_S, Measure, Region, Scale, Settings, Similarity, Span, Structure, TimeAxis};
use crate::span::length;
use crate::ui::worker::{Handle, Task};
use crate::ui::zoom::{Limits, Zoom};

/// By measure: sixteen frames, two beats, or one bar.
const LEAST_SPANS: [f64; Measure::ALL.len()] = [16.0 * FRAME_S, 2.0, 1.0];
const BACKDROP_CELLS: usize = 256;
const PAGE_SHARE: f64 = 0.85;
/// A playhead that has moved further has jumped.
const LONGEST_FRAME_S: f64 = 1.0;

/// What the axes mean.
#[derive(Clone, PartialEq)]
struct Framing {
    clips: [Clip; 2],
    axes: [TimeAxis; 2],
    is_time_lag: bool,
}

#[derive(Clone, PartialEq)]
struct Request {
    framing: Framing,
    tracks: [Handle<Structure>; 2],
    settings: Settings,
    region: Region,
}

pub struct Pane {
    /// In the measure of each axis.
    pub zoom: Zoom,
    /// The two times of the cell that was last clicked.
    pub pinned_s: Option<[f64; 2]>,
    /// Where it was last [opened](Self::open_at).
    passages_s: [Option<Span>; 2],
    /// Where the playhead was in the last frame.
    heard_s: Option<f64>,
    framing: Option<Framing>,
    sharp: Task<Request, Drawn>,
    /// The whole matrix, coarsely, which fills the gaps while the sharp one catches up.
    backdrop: Task<Request, Drawn>,
}

fn task(context: &Context) -> Task<Request, Drawn> {
    let (painter, mut details) = (context.clone(), Details::default());
    Task::new(context, "drawing the matrix", move |Request { tracks, settings, region, .. }: &Request, _| {
        let similarity = Similarity { tracks: [&*tracks[0].get()?, &*tracks[1].get()?], settings: *settings };
        Ok(Drawn::new(&painter, similarity.figure(region, &mut details)?))
    })
}

impl Pane {
    pub fn new(context: &Context) -> Self {
        let (sharp, backdrop) = (task(context), task(context));
        Self {
            zoom: Zoom::default(),
            pinned_s: None,
            passages_s: [None, None],
            heard_s: None,
            framing: None,
            sharp,
            backdrop,
        }
    }

    /// Another track is shown whole. Under another measure, the same passage stays in view.
    pub fn frame(&mut self, structures: [&Arc<Structure>; 2], Settings { measure, is_time_lag, .. }: Settings) {
        let (clips, axes) =
            (structures.map(|track| track.clip.clone()), structures.map(|track| track.axis(measure).clone()));
        let framing = Framing { clips, axes, is_time_lag };
        if self.framing.as_ref() == Some(&framing) {
            return;
        }
        let is_same = self.framing.as_ref().is_some_and(|before| before.clips == framing.clips);
        let ([x, y], [across, up]) = (self.zoom.spans(), self.axes());
        let is_pair = framing.clips[0] != framing.clips[1] || self.passages_s.iter().any(Option::is_some);
        let up_s = if is_pair && !self.is_time_lag() { up.span_s(&y) } else { across.span_s(&x) };
        let shown_s = (is_same && self.zoom.is_zoomed()).then(|| [across.span_s(&x), up_s]);
        let least_lengths = framing.axes.each_ref().map(|axis| LEAST_SPANS[axis.measure() as usize]);
        let mut whole = structures.map(|track| track.whole_in(measure));
        if is_time_lag {
            whole[1] = 0.0..length(&whole[1]);
        }
        self.zoom.reset();
        self.zoom.set_limits(Limits { whole, least_lengths, keeps_shape: false });
        (self.framing, self.pinned_s) = (Some(framing), self.pinned_s.filter(|_| is_same));
        if !is_same {
            self.passages_s = [None, None];
        }
        if let Some(spans_s) = &shown_s {
            self.show_both(spans_s.each_ref());
        }
    }

    /// Shows these passages of the two tracks, or all of one that has none, unless they were the last to be asked for.
    pub fn open_at(&mut self, structures: [&Arc<Structure>; 2], settings: Settings, passages_s: [Option<Span>; 2]) {
        self.frame(structures, settings);
        if std::mem::replace(&mut self.passages_s, passages_s.clone()) != passages_s {
            let spans_s = [0, 1].map(|side| passages_s[side].clone().unwrap_or_else(|| structures[side].whole()));
            self.show_both(spans_s.each_ref());
        }
    }

    pub fn want(&mut self, structures: [&Arc<Structure>; 2], settings: Settings, cells: usize) {
        self.frame(structures, settings);
        let (Some(framing), [x, y]) = (self.framing.clone(), self.zoom.limits().whole.clone()) else { return };
        let whole = Request {
            framing,
            tracks: structures.map(Handle::of),
            settings,
            region: Region { x, y, cells: BACKDROP_CELLS },
        };
        self.sharp.want(Request { region: self.region(cells), ..whole.clone() });
        self.backdrop.want(whole);
    }

    pub fn region(&self, cells: usize) -> Region {
        let [x, y] = self.zoom.spans();
        Region { x, y, cells }
    }

    /// The coarse picture and then the sharp one, as far as they are ready.
    pub fn layers(&self) -> Vec<Arc<Drawn>> {
        let fits = |done: &Request| self.framing.as_ref() == Some(&done.framing);
        [&self.backdrop, &self.sharp].into_iter().filter_map(|task| task.latest_if(fits)).collect()
    }

    pub fn failure(&self) -> Option<&str> {
        self.sharp.failure()
    }

    fn axes(&self) -> [TimeAxis; 2] {
        self.framing.as_ref().map(|framing| framing.axes.clone()).unwrap_or_default()
    }

    /// What is shown along the horizontal axis.
    pub fn places(&self) -> Span {
        self.zoom.spans()[0].clone()
    }

    pub fn scale(&self) -> Scale {
        Scale::along(&self.axes()[0], self.places())
    }

    pub fn time_span_s(&self) -> Span {
        self.axes()[0].span_s(&self.places())
    }

    fn is_time_lag(&self) -> bool {
        self.framing.as_ref().is_some_and(|framing| framing.is_time_lag)
    }

    /// A passage against itself.
    pub fn show(&mut self, span_s: &Span) {
        self.show_both([span_s; 2]);
    }

    fn show_both(&mut self, [across_s, up_s]: [&Span; 2]) {
        let [across, up] = self.axes();
        let [x, y] = [across.places(across_s), up.places(up_s)];
        self.zoom.show([x, if self.is_time_lag() { 0.0..length(&y) } else { y }]);
    }

    /// Pans to a time, if that is out of view.
    pub fn reveal(&mut self, time_s: f64) {
        let (place, shown) = (self.axes()[0].place(time_s), self.places());
        if self.zoom.is_zoomed() && !shown.contains(&place) {
            self.follow(place - length(&shown) / 2.0..place + length(&shown) / 2.0);
        }
    }

    /// Goes on as the playhead runs out of view, but not after one that the user has left behind.
    pub fn turn_page(&mut self, position_s: Option<f64>) {
        let (shown, shown_s) = (self.places(), self.time_span_s());
        let has_run_out = self.heard_s.zip(position_s).is_some_and(|(last_s, now_s)| {
            shown_s.contains(&last_s) && (shown_s.end..last_s + LONGEST_FRAME_S).contains(&now_s)
        });
        if has_run_out && self.zoom.is_zoomed() {
            let step = PAGE_SHARE * length(&shown);
            self.follow(shown.start + step..shown.end + step);
        }
        self.heard_s = position_s;
    }

    /// Shows these along the horizontal axis. The vertical one moves alike, so the diagonal stays where it is.
    pub fn follow(&mut self, places: Span) {
        let [x, y] = self.zoom.spans();
        let ratio = length(&y) / length(&x);
        let start = y.start + if self.is_time_lag() { 0.0 } else { ratio * (places.start - x.start) };
        let y = start..start + ratio * length(&places);
        self.zoom.show([places, y]);
    }
}
