//! The beats of the tracks that are playing or about to, found without holding up whoever asks.

use std::collections::VecDeque;
use std::sync::Arc;
use std::thread;

use crossbeam_channel::{Receiver, Sender};

use crate::analysis::Grid;
use crate::audio::play::Notify;
use crate::library::{Store, Track};
use crate::panics;
use crate::work::{Own, Work};

const MOST_KEPT: usize = 8;

#[derive(Clone, PartialEq)]
struct Request {
    track: Track,
    own: Arc<Own>,
}

struct Known {
    request: Request,
    /// None until they are found.
    grid: Option<Arc<Grid>>,
}

pub struct BeatSource {
    known: VecDeque<Known>,
    requests: Sender<Request>,
    answers: Receiver<Known>,
    is_patient: bool,
}

impl BeatSource {
    /// With nobody to notify, it waits for each answer instead.
    pub fn new(store: Store, notify: Option<Notify>) -> Self {
        let ((requests, inbox), (outbox, answers)) =
            (crossbeam_channel::unbounded::<Request>(), crossbeam_channel::unbounded());
        let is_patient = notify.is_none();
        thread::spawn(move || {
            for request in inbox {
                // A track that cannot be read has no beats, and the player will say why.
                let found = panics::contain("finding the beats", || request.own.grid(&store, &request.track, &|| true));
                let grid = found.ok().and_then(Result::ok).flatten().unwrap_or_default();
                _ = outbox.send(Known { request, grid: Some(grid.into()) });
                notify.iter().for_each(|notify| notify());
            }
        });
        Self { known: VecDeque::new(), requests, answers, is_patient }
    }

    /// None until they are found.
    pub(super) fn get(&mut self, track: &Track, work: &Work) -> Option<Arc<Grid>> {
        let request = Request { track: track.clone(), own: work.own(track) };
        let mut answers: Vec<Known> = self.answers.try_iter().collect();
        if self.known.iter().all(|known| known.request != request) {
            self.known.truncate(MOST_KEPT);
            self.known.push_front(Known { request: request.clone(), grid: None });
            _ = self.requests.send(request.clone());
            answers.extend(self.is_patient.then(|| self.answers.recv().ok()).flatten());
        }
        for answer in answers {
            if let Some(known) = self.known.iter_mut().find(|known| known.request == answer.request) {
                known.grid = answer.grid;
            }
        }
        self.known.iter().find(|known| known.request == request)?.grid.clone()
    }
}
