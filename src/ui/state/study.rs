//! The plots of the Study view.

use parking_lot::Mutex;
use std::collections::HashMap;
use std::sync::Arc;

use egui::Context;

use super::drawn::Drawn;
use crate::audio::Clip;
use crate::inspect::{Along, Details, Division, FigureError, Given, Measure, Settings, Span, Structure, View};
use crate::ui::worker::{Handle, Stale, Task};
use crate::ui::zoom::Zoom;

const COLUMNS: usize = 1400;

#[derive(Clone, PartialEq)]
struct Request {
    structure: Handle<Structure>,
    clip: Clip,
    measure: Measure,
    division: Division,
    places: Span,
}

/// A plot, or words for why the music has none.
type Outcome = Result<Arc<Drawn>, String>;

pub struct Study {
    /// Of the plots that lay bar on bar.
    pub zooms: HashMap<View, Zoom>,
    /// Where in the track a beat was last tapped.
    pub last_tap_s: Option<f64>,
    context: Context,
    plots: HashMap<View, Task<Request, Outcome>>,
    /// Only a change of track stops the reading that a plot may need first.
    clip: Arc<Mutex<Option<Clip>>>,
}

fn task(context: &Context, view: View, wanted: Arc<Mutex<Option<Clip>>>) -> Task<Request, Outcome> {
    let (painter, mut details) = (context.clone(), Details::default());
    Task::new(context, "drawing a plot", move |Request { structure, clip, measure, division, places }: &Request, _| {
        let along = Along { track: &*structure.get()?, measure: *measure, places: places.clone() };
        let watcher = &|_| wanted.lock().as_ref() == Some(clip);
        let settings = Settings { division: *division, ..Settings::default() };
        match view.of_track(&along, &mut Given { watcher, ..Given::new(settings, COLUMNS, &mut details) }) {
            Ok(figure) => Ok(Ok(Drawn::new(&painter, figure).into())),
            Err(FigureError::Stopped) => Err(Stale.into()),
            Err(FigureError::Lacks(_)) if along.track.grid.beats.is_empty() => {
                Ok(Err("There is no steady pulse".into()))
            }
            Err(FigureError::Lacks(what)) => Ok(Err(format!("The track has no {what}"))),
            Err(error) => Err(error.into()),
        }
    })
}

impl Study {
    pub fn new(context: &Context) -> Self {
        let (zooms, last_tap_s, plots, clip) = Default::default();
        Self { zooms, last_tap_s, context: context.clone(), plots, clip }
    }

    pub fn plot(&mut self, view: View, structure: &Arc<Structure>, settings: Settings, places: Span) -> Outcome {
        let (clip, Settings { measure, division, .. }) = (&structure.clip, settings);
        *self.clip.lock() = Some(clip.clone());
        let task = self.plots.entry(view).or_insert_with(|| task(&self.context, view, self.clip.clone()));
        task.want(Request { structure: Handle::of(structure), clip: clip.clone(), measure, division, places });
        let latest = task.latest_if(|done| done.clip == *clip && done.measure == measure);
        Outcome::clone(&*latest.ok_or_else(|| task.failure().unwrap_or("Measuring").to_owned())?)
    }
}
