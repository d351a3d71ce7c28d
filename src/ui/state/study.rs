//! The plots of the Study view.

use std::sync::Arc;

use egui::Context;

use super::drawn::Drawn;
use crate::audio::Clip;
use crate::inspect::{Along, Details, FineOnsets, Measure, Span, Structure, View};
use crate::ui::worker::{Handle, Stale, Task};
use crate::ui::zoom::Zoom;

const VIEWS: [View; 5] = [View::Spectrogram, View::Chromagram, View::TempoCurve, View::BarPattern, View::Timing];
const COLUMNS: usize = 1400;

#[derive(Clone, PartialEq)]
struct Request {
    structure: Handle<Structure>,
    clip: Clip,
    onsets: Option<Handle<FineOnsets>>,
    measure: Measure,
    places: Span,
}

pub struct Study {
    /// Of the bar pattern and the timing.
    pub zooms: [Zoom; 2],
    /// Where in the track a beat was last tapped.
    pub last_tap_s: Option<f64>,
    onsets: Task<Clip, FineOnsets>,
    /// None where the music has nothing to show.
    plots: [Task<Request, Option<Arc<Drawn>>>; VIEWS.len()],
}

fn task(context: &Context, view: View) -> Task<Request, Option<Arc<Drawn>>> {
    let (painter, mut details) = (context.clone(), Details::default());
    Task::new(context, "drawing a plot", move |request: &Request, _| {
        let along =
            Along { track: &*request.structure.get()?, measure: request.measure, places: request.places.clone() };
        let onsets = || request.onsets.as_ref().ok_or(Stale)?.get();
        let figure = match view {
            View::Spectrogram => Some(along.spectrogram(COLUMNS, &mut details)?),
            View::Chromagram => Some(along.chromagram(COLUMNS, &mut details)?),
            View::BarPattern => along.bar_pattern(&*onsets()?),
            View::Timing => along.timing(&*onsets()?),
            _ => along.tempo_curve(),
        };
        Ok(figure.map(|figure| Drawn::new(&painter, figure).into()))
    })
}

impl Study {
    pub fn new(context: &Context) -> Self {
        let onsets = Task::new(context, "timing the strokes", |clip, watch| {
            Ok(FineOnsets::read(clip, &|_| !watch.is_stale())?.ok_or(Stale)?)
        });
        Self { zooms: Default::default(), last_tap_s: None, onsets, plots: VIEWS.map(|view| task(context, view)) }
    }

    /// The plot of these places, or words for why there is none.
    pub fn plot(
        &mut self,
        view: View,
        structure: &Arc<Structure>,
        measure: Measure,
        places: Span,
    ) -> Result<Arc<Drawn>, String> {
        let waiting = |failure: Option<&str>| failure.unwrap_or("Measuring").to_owned();
        let (clip, mut onsets) = (&structure.clip, None);
        if matches!(view, View::BarPattern | View::Timing) {
            self.onsets.want(clip.clone());
            onsets = Some(Handle::of(&self.onsets.current().ok_or_else(|| waiting(self.onsets.failure()))?));
        }
        let task = &mut self.plots[VIEWS.iter().position(|&known| known == view).unwrap_or(0)];
        task.want(Request { structure: Handle::of(structure), clip: clip.clone(), onsets, measure, places });
        let drawn = task
            .latest_if(|done| done.clip == *clip && done.measure == measure)
            .ok_or_else(|| waiting(task.failure()))?;
        Option::clone(&drawn).ok_or_else(|| match view {
            _ if structure.grid.beats.is_empty() => "There is no steady pulse".into(),
            View::Timing => "Timing needs two whole bars with strokes in them".into(),
            _ => "There is no whole bar here".into(),
        })
    }
}
