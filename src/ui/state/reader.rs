//! Reading a whole track, for what is drawn along its time axis.

use std::sync::Arc;

use egui::Context;

use crate::analysis::{BarPattern, Grid};
use crate::audio::Clip;
use crate::inspect::{Structure, Waveform};
use crate::library::{Store, Track};
use crate::ui::worker::{Handle, Stale, Task};

#[derive(Clone, PartialEq)]
struct Request {
    name: String,
    clip: Clip,
}

#[derive(Clone, PartialEq)]
struct Counting {
    structure: Handle<Structure>,
    beats: Handle<Grid>,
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
            counted: Task::new(context, "finding the form", |Counting { structure, beats }: &Counting, _| {
                Ok(structure.get()?.with_grid(beats.get()?))
            }),
        }
    }

    /// The track's structure, or words for why it is not there.
    pub fn read(&mut self, track: &Track, beats: &mut BeatsReader) -> Result<Arc<Structure>, String> {
        let Some(clip) = track.clip().filter(|_| track.is_online) else {
            self.plain.clear();
            return Err(match track.is_online {
                true => "This track is next in line to be analysed".into(),
                false => "This track is offline. Its analysis is kept: reconnect its drive to see and hear it.".into(),
            });
        };
        self.plain.want(Request { name: track.credit(), clip });
        if let Some((structure, beats)) = self.plain.current().zip(beats.read(track)) {
            self.counted.want(Counting { structure: Handle::of(&structure), beats: Handle::of(&beats) });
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

pub struct BeatsReader(Task<Track, Grid>);

impl BeatsReader {
    pub fn new(context: &Context, store: Store) -> Self {
        Self(Task::new(context, "finding the beats", move |track: &Track, watch| {
            Ok(store.grid(track, &|| !watch.is_stale())?.ok_or(Stale)?)
        }))
    }

    /// After a correction, the beats from before it stay until the new ones are ready.
    pub fn read(&mut self, track: &Track) -> Option<Arc<Grid>> {
        if track.is_online && track.span_s.is_some() {
            self.0.want(track.clone());
        }
        self.of(track)
    }

    /// As [`Self::read`], without asking for them.
    pub fn of(&self, track: &Track) -> Option<Arc<Grid>> {
        self.0.latest_if(|done| done.id == track.id && done.path == track.path)
    }

    /// The index has it ready, unless the user has corrected the track.
    pub fn bar(&mut self, track: &Track) -> Option<BarPattern> {
        match track.groove().filter(|_| track.corrections().is_empty()) {
            Some(groove) => Some(groove.bar.clone()),
            None => Some(self.read(track)?.bar.clone()),
        }
    }
}
