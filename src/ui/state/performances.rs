//! Tracks aligned with the first of them, as performances of one piece.

use std::sync::Arc;

use egui::Context;

use crate::annotations::Annotations;
use crate::audio::Clip;
use crate::inspect::{self, Alignment, Along, Figure, FigureError, Findings, Lane, Line, Measure, Scale};
use crate::inspect::{Span, Strip, Structure, Waveform};
use crate::library::Track;
use crate::ui::worker::{Handle, Stale, Task, Watch};
use crate::ui::zoom::Zoom;
use crate::work::{Gift, Own, Work};

#[derive(Clone, PartialEq)]
struct Request {
    tracks: Vec<(Track, Arc<Own>)>,
    first: Handle<Structure>,
    /// Of a pair, which is drawn as a matrix too.
    second: Option<Handle<Structure>>,
    measure: Measure,
}

/// All that is kept of a performance once it has been aligned.
pub struct Matched {
    pub alignment: Alignment,
    waveform: Waveform,
}

/// With words for why not, if it could not be.
struct Known {
    clips: [Clip; 2],
    matched: Result<Arc<Matched>, String>,
}

pub struct Performance {
    pub track: Track,
    pub matched: Arc<Matched>,
}

pub struct Pair {
    /// For the cross-similarity matrix.
    pub path: Line,
    pub tempo: Figure,
}

pub struct Aligned {
    pub first: Track,
    pub others: Vec<Performance>,
    /// Words for each track that is not among them.
    pub left_out: Vec<String>,
    pub is_finished: bool,
    /// None if the first has no bars.
    pub curves: Option<inspect::Performances>,
    pub pair: Option<Pair>,
    structure: Arc<Structure>,
}

impl Aligned {
    /// In the order of the curves.
    pub fn tracks(&self) -> impl Iterator<Item = &Track> {
        [&self.first].into_iter().chain(self.others.iter().map(|other| &other.track))
    }

    /// The first's annotations, for each other that has a place for some.
    pub fn gifts(&self, work: &Work) -> Vec<Gift> {
        let own = work.own(&self.first);
        let gift = |Performance { track, matched }: &Performance| {
            track.original_id().filter(|&original| Some(original) != self.first.original_id())?;
            let carried = matched.alignment.carry(&own.annotations, &self.structure, track.duration_s()?);
            (!carried.is_empty()).then(|| Gift::of(track, carried))
        };
        self.others.iter().filter_map(gift).collect()
    }

    /// The user's sections of the first, along these bars of the curves.
    pub fn sections(&self, bars: &Span, work: &Work) -> Vec<Lane> {
        let Annotations { sections, subsections, .. } = &work.own(&self.first).annotations;
        let annotations =
            Annotations { sections: sections.clone(), subsections: subsections.clone(), ..Default::default() };
        Along::lanes_by_bar(&self.structure, bars, &[Strip::Sections], &Findings { annotations, ..Findings::default() })
    }

    /// The same place in another of them. None if that lacks it.
    pub fn across_s(&self, from: usize, time_s: f64, to: usize) -> Option<f64> {
        let across_s = |place: usize, side: usize, time_s: f64| match place.checked_sub(1) {
            Some(other) => self.others[other].matched.alignment.across_s(side, time_s),
            None => Some(time_s),
        };
        across_s(to, 0, across_s(from, 1, time_s)?)
    }
}

fn matched(
    first: &Structure,
    track: &Track,
    read: Option<&Structure>,
    watch: &Watch<Aligned>,
) -> Result<Matched, FigureError> {
    let clip = track.clip().ok_or(FigureError::Lacks("audio"))?;
    let other = match read {
        Some(read) => read.clone(),
        None => Structure::read(&track.credit(), &clip, &|_| !watch.is_stale())?.ok_or(FigureError::Stopped)?,
    };
    Ok(Matched { alignment: Alignment::new([first, &other])?, waveform: other.waveform().clone() })
}

/// Of the tracks that are known so far.
fn gather(request: &Request, first: &Arc<Structure>, second: Option<&Structure>, known: &[Known]) -> Aligned {
    let mut curves = inspect::Performances::new(&first.name, &first.grid, first.waveform()).ok();
    let (mut others, mut left_out) = (Vec::new(), Vec::new());
    for (track, own) in &request.tracks[1..] {
        let clip = track.clip().filter(|_| track.is_online);
        match known.iter().find(|known| Some(&known.clips[1]) == clip.as_ref()).map(|known| &known.matched) {
            Some(Ok(matched)) => {
                let own_s: Vec<f64> = own.annotations.beats.iter().map(|beat| beat.time_s).collect();
                if let Some(all) = &mut curves {
                    all.add(&track.credit(), &own_s, &matched.waveform, &matched.alignment);
                }
                others.push(Performance { track: track.clone(), matched: matched.clone() });
            }
            Some(Err(reason)) => left_out.push(reason.clone()),
            None => left_out.extend(clip.is_none().then(|| format!("{} cannot be read at present", track.credit()))),
        }
    }
    let pair = second.zip(others.first()).map(|(second, Performance { matched, .. })| {
        let both = [&**first, second];
        let [x, y] = both.map(|track| Scale::along(track.axis(request.measure), track.whole_in(request.measure)));
        Pair { path: matched.alignment.line(&x, &y), tempo: matched.alignment.tempo_figure(both, x) }
    });
    let is_finished = 1 + others.len() + left_out.len() == request.tracks.len();
    Aligned {
        first: request.tracks[0].0.clone(),
        others,
        left_out,
        is_finished,
        curves,
        pair,
        structure: first.clone(),
    }
}

fn align(request: &Request, known: &mut Vec<Known>, watch: &Watch<Aligned>) -> Result<Aligned, Stale> {
    let (first, second) = (request.first.get()?, request.second.as_ref().map(Handle::get).transpose()?);
    let readable = request.tracks[1..].iter().filter(|(track, _)| track.is_online);
    let wanted: Vec<_> = readable.filter_map(|(track, _)| Some((track, [first.clip.clone(), track.clip()?]))).collect();
    known.retain(|known| wanted.iter().any(|(_, clips)| *clips == known.clips));
    for (track, clips) in wanted {
        if known.iter().all(|known| known.clips != clips) {
            watch.publish(gather(request, &first, second.as_deref(), known));
            let matched = match matched(&first, track, second.as_deref(), watch) {
                Ok(matched) => Ok(matched.into()),
                Err(FigureError::Stopped) => return Err(Stale),
                Err(FigureError::OtherPiece(..)) => {
                    Err(format!("{} does not seem to be the same piece", track.credit()))
                }
                Err(error) => Err(format!("Cannot read {}: {error}", track.path.display())),
            };
            known.push(Known { clips, matched });
        }
    }
    Ok(gather(request, &first, second.as_deref(), known))
}

pub struct Performances {
    /// Of the tempo of one against the other.
    pub zoom: Zoom,
    /// Of the curves, along the bars.
    pub bars_zoom: Zoom,
    shown: Vec<Track>,
    task: Task<Request, Aligned>,
}

impl Performances {
    pub fn new(context: &Context) -> Self {
        let mut known = Vec::new();
        let task = Task::new(context, "aligning the performances", move |request, watch| {
            Ok(align(request, &mut known, watch)?)
        });
        Self { zoom: Zoom::default(), bars_zoom: Zoom::default(), shown: Vec::new(), task }
    }

    /// `structures` are those of the first track, and of the second if it is drawn.
    pub fn align(
        &mut self,
        tracks: &[Track],
        structures: &[Arc<Structure>],
        measure: Measure,
        work: &Work,
    ) -> Option<Arc<Aligned>> {
        if self.shown.first() != tracks.first() {
            self.bars_zoom.reset();
        }
        self.shown = tracks.into();
        self.task.want(Request {
            tracks: tracks.iter().map(|track| (track.clone(), work.own(track))).collect(),
            first: Handle::of(structures.first()?),
            second: structures.get(1).map(Handle::of),
            measure,
        });
        self.task.latest_if(|done| done.measure == measure && done.tracks.iter().map(|(track, _)| track).eq(tracks))
    }

    pub fn current(&self) -> Option<Arc<Aligned>> {
        self.task.latest_if(|done| done.tracks.iter().map(|(track, _)| track).eq(&self.shown))
    }
}
