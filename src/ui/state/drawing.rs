//! The drawn rhythm: its pad, and the loop that plays it.

use std::collections::VecDeque;
use std::sync::Arc;

use egui::Context;

use super::pad::Pad;
use crate::audio;
use crate::demo::{self, NamedRhythm};
use crate::dsp::SAMPLE_RATE_HZ;
use crate::library::Track;
use crate::listening::Transport;
use crate::ui::worker::Task;
use crate::whole_file::Scratch;

/// From the one that is playing back, since those before it may still be fading out.
const MOST_KEPT: usize = 3;

/// The player reads only files, so a loop is a temporary one.
pub struct Loop {
    pub track: Track,
    _folder: Scratch,
}

pub struct Drawing {
    pub pad: Pad,
    pub named: Vec<NamedRhythm>,
    /// Whether the loop has been asked for, and has not begun yet.
    pub is_loop_due: bool,
    /// The pad as the query last followed it.
    followed: Pad,
    /// Those that the player has been given, the newest first.
    given: VecDeque<Arc<Loop>>,
    task: Task<Pad, Loop>,
}

fn render(pad: &Pad) -> anyhow::Result<Loop> {
    let samples = pad.rhythm().play(pad.bpm, pad.has_ticks);
    let folder = Scratch::within(&std::env::temp_dir())?;
    let path = folder.folder().join("rhythm.wav");
    std::fs::write(&path, audio::encode_wav(&samples, SAMPLE_RATE_HZ as u32, &[(b"INAM", "Your rhythm")]))?;
    Ok(Loop { track: Track::outside(&path)?, _folder: folder })
}

impl Drawing {
    pub fn new(context: &Context) -> Self {
        let ((pad, is_loop_due, followed, given), named) = (Default::default(), demo::named_rhythms());
        Self {
            pad,
            named,
            is_loop_due,
            followed,
            given,
            task: Task::new(context, "playing the rhythm", |pad, _| render(pad)),
        }
    }

    /// True once after each change.
    pub fn has_changed(&mut self) -> bool {
        std::mem::replace(&mut self.followed, self.pad.clone()) != self.pad
    }

    /// Where in the loop the player is, if that is what it plays.
    pub fn position_s(&self, transport: &Transport) -> Option<f64> {
        self.given.iter().find_map(|given| transport.position_in(&given.track)).filter(|_| transport.is_sounding())
    }

    /// The loop of the pad as it stands, once it is ready, unless the player has that already.
    pub fn take_loop(&mut self) -> Result<Option<Arc<Loop>>, String> {
        self.task.want(self.pad.clone());
        let is_new =
            |ready: &Arc<Loop>| self.is_loop_due || self.given.front().is_none_or(|given| !Arc::ptr_eq(given, ready));
        let ready = self.task.current().filter(is_new);
        if let Some(ready) = &ready {
            self.given.push_front(ready.clone());
        }
        self.task.failure().map_or(Ok(ready), |reason| Err(reason.into()))
    }

    /// Lets go of the files that the player cannot need again.
    pub fn tidy(&mut self, transport: &Transport) {
        let playing = self.given.iter().position(|given| transport.position_in(&given.track).is_some());
        self.given.truncate(playing.unwrap_or(0) + MOST_KEPT);
    }
}
