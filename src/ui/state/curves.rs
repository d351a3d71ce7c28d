//! The three plots of features beside a matrix.

use std::sync::Arc;

use egui::Context;

use super::drawn::Drawn;
use crate::analysis::Pulse;
use crate::audio::Clip;
use crate::inspect::{Overlay, Span, Subject, View};
use crate::library::{Store, StoreError, Track};
use crate::ui::worker::{Task, contained};
use crate::ui::zoom::Zoom;
use crate::units::clock_span;
use crate::work::{Own, Work};

/// A track, or a passage of it.
#[derive(Clone, PartialEq)]
pub struct Compared {
    pub track: Track,
    pub passage_s: Option<Span>,
}

impl Compared {
    pub fn new(track: &Track, passage_s: Option<&Span>) -> Self {
        Self { track: track.clone(), passage_s: passage_s.cloned() }
    }

    /// With a passage's times.
    pub fn credit(&self) -> String {
        self.passage_s.iter().fold(self.track.credit(), |credit, span_s| format!("{credit}, {}", clock_span(span_s)))
    }
}

#[derive(Clone, PartialEq)]
struct Plotted {
    compared: Compared,
    clip: Clip,
    /// Of the whole track.
    pulse: Pulse,
    /// For a passage, whose pulse the user's own beats may set.
    own: Option<Arc<Own>>,
}

impl Plotted {
    fn new(compared: &Compared, work: &Work) -> Option<Self> {
        let Compared { track, passage_s } = compared;
        let own = passage_s.as_ref().map(|_| work.own(track));
        Some(Self { compared: compared.clone(), clip: track.clip()?, pulse: work.pulses.of(track), own })
    }

    fn subject(&self, store: &Store) -> Result<Subject, StoreError> {
        let (Compared { track, passage_s }, name, clip) = (&self.compared, self.compared.credit(), self.clip.clone());
        let Some((span_s, own)) = passage_s.as_ref().zip(self.own.as_ref()) else {
            return Ok(Subject::track(&name, clip, store.blobs(track.recording_id())?).counted_in(self.pulse));
        };
        let subject = Subject::passage(&name, clip, span_s.clone());
        let pulse = own.passage_pulse(span_s, subject.measured_pulse(), track.tagged()).stated();
        Ok(subject.counted_in(pulse))
    }
}

#[derive(Clone, PartialEq)]
struct Request {
    own: Plotted,
    other: Option<Plotted>,
    tempo_ratio: Option<f32>,
    views: [View; 3],
}

pub type Outcome = Result<Arc<Drawn>, String>;

pub struct Curves {
    pub zooms: [Zoom; 3],
    shown: Option<Request>,
    task: Task<Request, [Outcome; 3]>,
}

impl Curves {
    pub fn new(context: &Context, store: Store) -> Self {
        // A subject remembers what it has extracted, so the last two are kept.
        let (painter, mut kept) = (context.clone(), Vec::<(Plotted, Subject)>::new());
        let task =
            Task::new(context, "drawing the curves", move |Request { own, other, tempo_ratio, views }: &Request, _| {
                let mut earlier = std::mem::take(&mut kept);
                for plotted in [own].into_iter().chain(other) {
                    kept.push(match earlier.iter().position(|(known, _)| known == plotted) {
                        Some(place) => earlier.swap_remove(place),
                        None => (plotted.clone(), plotted.subject(&store)?),
                    });
                }
                let overlay = kept.get(1).map(|(_, subject)| Overlay { subject, tempo_ratio: *tempo_ratio });
                Ok(views.map(|view| {
                    match contained("drawing a curve", || Ok(view.of_features(&kept[0].1, overlay)?)) {
                        Ok(figure) => Ok(Arc::new(Drawn::new(&painter, figure))),
                        Err(error) => Err(format!("{error:#}")),
                    }
                }))
            });
        Self { zooms: Default::default(), shown: None, task }
    }

    pub fn want(
        &mut self,
        own: &Compared,
        other: Option<&Compared>,
        tempo_ratio: Option<f32>,
        views: [View; 3],
        work: &Work,
    ) {
        let other = other.and_then(|other| Plotted::new(other, work));
        let wanted = Plotted::new(own, work).map(|own| Request { own, other, tempo_ratio, views });
        for (slot, zoom) in self.zooms.iter_mut().enumerate() {
            let is_alike =
                |(before, now): (&Request, &Request)| before.own == now.own && before.views[slot] == now.views[slot];
            if !self.shown.as_ref().zip(wanted.as_ref()).is_some_and(is_alike) {
                zoom.reset();
            }
        }
        self.shown = wanted;
        if let Some(request) = self.shown.clone() {
            self.task.want(request);
        }
    }

    /// The last plot of this kind and track stays until its successor is ready.
    pub fn get(&self, slot: usize) -> Option<Outcome> {
        let wanted = self.shown.as_ref()?;
        let is_alike = |done: &Request| done.own.clip == wanted.own.clip && done.views[slot] == wanted.views[slot];
        let failure = self.task.failure().map(|reason| Err(reason.into()));
        failure.or_else(|| Some(self.task.latest_if(is_alike)?[slot].clone()))
    }
}
