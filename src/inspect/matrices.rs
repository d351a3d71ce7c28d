//! The plots of one track against itself or against another.

use super::plot::{Drawing, FigureError, Given, Plot, Slot};
use super::ssm::{CROSS_TITLE, SELF_TITLE};
use super::{Alignment, Along, Figure, Region, Settings, Similarity, Structure};

pub const SSM: Plot = Plot {
    title: SELF_TITLE,
    source: "Foote 1999",
    about: "Every moment against every other: blocks are sections, and stripes are repeats.",
    slot: Slot::Own,
    drawing: Drawing::OfTrack(|along, given| matrix(along, along.track, given)),
};

pub const CROSS_SIMILARITY: Plot = Plot {
    title: CROSS_TITLE,
    source: "Foote 1999",
    about: "Every moment of one track against every moment of the other.",
    slot: Slot::Pair,
    drawing: Drawing::OfTrack(|along, given| {
        matrix(along, given.others.first().ok_or(FigureError::NeedsSecondTrack)?, given)
    }),
};

fn matrix(along: &Along, other: &Structure, given: &mut Given) -> Result<Figure, FigureError> {
    let (tracks, x) = ([along.track, other], along.places.clone());
    let settings = Settings { measure: along.measure, ..given.settings };
    let usual_rows = match given.others.first() {
        Some(other) => other.whole_in(along.measure),
        None if settings.is_time_lag => 0.0..x.end - x.start,
        None => x.clone(),
    };
    let region = Region { x, y: given.rows.clone().unwrap_or(usual_rows), cells: given.cells };
    let mut figure = Similarity { tracks, settings }.figure(&region, given.details)?;
    if given.aligns && !given.others.is_empty() {
        figure.lines.push(Alignment::new(tracks)?.line(&figure.x, &figure.y));
    }
    Ok(figure)
}
