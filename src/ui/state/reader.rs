//! Reading a whole track, for what is drawn along its time axis.

use std::sync::Arc;

use egui::Context;

use crate::analysis::{BarPattern, Grid, Groove};
use crate::audio::Clip;
use crate::inspect::{Structure, Waveform};
use crate::library::{Store, Track};
use crate::ui::worker::{Handle, Stale, Task};
use crate::work::{Own, Work};

#[derive(Clone, PartialEq)]
struct Request {
    name: String,
    clip: Clip,
}

#[derive(Clone, PartialEq)]
struct Counting {
    structure: Handle<Structure>,
    grid: Handle<Grid>,
}

pub struct StructureReader {
    plain: Task<Request, Structure>,
    /// With its beats and its form, which change without the track being read again.
    counted: Task<Counting, Structure>,
}

impl StructureReader {
    pub fn new(context: &Context) -> Self {
        Self {
            plain: Task::new(context, "reading the track", |Request { name, clip }: &Request, watch| {
                Ok(Structure::read(name, clip, &|share| watch.report(share))?.ok_or(Stale)?)
            }),
            counted: Task::new(context, "finding the form", |Counting { structure, grid }: &Counting, _| {
                Ok(structure.get()?.with_grid(grid.get()?))
            }),
        }
    }

    /// The track's structure, or words for why it is not there.
    pub fn read(&mut self, track: &Track, grids: &mut GridReader, work: &Work) -> Result<Arc<Structure>, String> {
        let Some(clip) = track.clip().filter(|_| track.is_online) else {
            self.plain.clear();
            return Err(match track.is_online {
                true => "This track is next in line to be analysed".into(),
                false => "This track is offline. Its analysis is kept: reconnect its drive to see and hear it.".into(),
            });
        };
        self.plain.want(Request { name: track.credit(), clip });
        if let Some((structure, grid)) = self.plain.current().zip(grids.read(track, work)) {
            self.counted.want(Counting { structure: Handle::of(&structure), grid: Handle::of(&grid) });
        }
        self.current().ok_or_else(|| match self.plain.failure() {
            Some(reason) => format!("Cannot read {}: {reason}", track.path.display()),
            None => format!("Reading the track, {} %", self.plain.percent_done()),
        })
    }

    pub fn current(&self) -> Option<Arc<Structure>> {
        let plain = self.plain.current()?;
        self.counted.latest_if(|done| done.structure == Handle::of(&plain)).or(Some(plain))
    }
}

pub struct WaveformReader(Task<Clip, Waveform>);

impl WaveformReader {
    pub fn new(context: &Context) -> Self {
        Self(Task::new(context, "reading the waveform", |clip, watch| {
            Ok(Waveform::read(clip, &|_| !watch.is_stale())?.ok_or(Stale)?)
        }))
    }

    pub fn read(&mut self, track: &Track) -> Option<Arc<Waveform>> {
        self.0.want(track.clip()?);
        self.0.current()
    }
}

/// A track's grooves, which are found now if the second pass has not come to it.
pub struct GrooveReader(Task<Track, Vec<Groove>>);

impl GrooveReader {
    pub fn new(context: &Context, store: Store) -> Self {
        Self(Task::new(context, "finding the grooves", move |track, watch| {
            let described = store.grooves_of(track, &|| !watch.is_stale())?.ok_or(Stale)?;
            Ok(described.into_iter().map(|described| described.groove).collect())
        }))
    }

    pub fn read(&mut self, track: &Track) -> Option<Arc<Vec<Groove>>> {
        self.0.want(track.clone());
        self.0.current()
    }
}

#[derive(Clone, PartialEq)]
struct GridRequest {
    track: Track,
    own: Arc<Own>,
}

pub struct GridReader(Task<GridRequest, Grid>);

impl GridReader {
    pub fn new(context: &Context, store: Store) -> Self {
        Self(Task::new(context, "finding the beats", move |GridRequest { track, own }: &GridRequest, watch| {
            Ok(own.grid(&store, track, &|| !watch.is_stale())?.ok_or(Stale)?)
        }))
    }

    /// After a correction, the beats from before it stay until the new ones are ready.
    pub fn read(&mut self, track: &Track, work: &Work) -> Option<Arc<Grid>> {
        if track.is_online && track.span_s.is_some() {
            self.0.want(GridRequest { track: track.clone(), own: work.own(track) });
        }
        self.of(track)
    }

    /// As [`Self::read`], without asking for them.
    pub fn of(&self, track: &Track) -> Option<Arc<Grid>> {
        self.0.latest_if(|done| done.track.id == track.id && done.track.path == track.path)
    }

    /// The index has it ready, unless the user has corrected the track.
    pub fn bar(&mut self, track: &Track, work: &Work) -> Option<BarPattern> {
        let own = work.own(track);
        match track.typical_bar().filter(|_| own.corrections.is_empty() && !own.sets_tempo()) {
            Some(typical_bar) => Some(typical_bar.pattern.clone()),
            None => Some(self.read(track, work)?.bar.clone()),
        }
    }
}
