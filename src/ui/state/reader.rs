//! Reading a whole track, for what is drawn along its time axis.

use std::sync::Arc;

use egui::Context;

use crate::audio::Clip;
use crate::inspect::{Structure, Waveform};
use crate::library::Track;
use crate::ui::worker::{Stale, Task};

#[derive(Clone, PartialEq)]
struct Request {
    name: String,
    clip: Clip,
}

pub struct StructureReader(Task<Request, Structure>);

impl StructureReader {
    pub fn new(context: &Context) -> Self {
        Self(Task::new(context, "reading the track", |Request { name, clip }: &Request, watch| {
            Ok(Structure::read(name, clip, &|share| watch.report(share))?.ok_or(Stale)?)
        }))
    }

    /// The track's structure, or words for why it is not there.
    pub fn read(&mut self, track: &Track) -> Result<Arc<Structure>, String> {
        let Some(clip) = track.clip().filter(|_| track.is_online) else {
            self.0.clear();
            return Err(match track.is_online {
                true => "This track is next in line to be analysed".into(),
                false => "This track is offline. Its analysis is kept: reconnect its drive to see and hear it.".into(),
            });
        };
        self.0.want(Request { name: track.credit(), clip });
        self.0.current().ok_or_else(|| match self.0.failure() {
            Some(reason) => format!("Cannot read {}: {reason}", track.path.display()),
            None => format!("Reading the track, {} %", self.0.percent_done()),
        })
    }

    pub fn current(&self) -> Option<Arc<Structure>> {
        self.0.current()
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
