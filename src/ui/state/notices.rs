//! Short messages for the user.

use std::time::{Duration, Instant};

use crate::work::Label;

const NOTICE_TIME: Duration = Duration::from_secs(6);

pub struct Notice {
    pub text: String,
    /// An error stays until it is dismissed.
    pub is_error: bool,
    posted: Instant,
    pub offers_undo: bool,
    /// It offers to find more tracks for this.
    pub label: Option<Label>,
}

pub struct Notices {
    pub shown: Vec<Notice>,
    /// False where nobody watches, so that what a test sees does not depend on its speed.
    expire: bool,
}

impl Notice {
    fn new(text: String) -> Self {
        Self { text, is_error: false, posted: Instant::now(), offers_undo: false, label: None }
    }

    fn time_left(&self) -> Option<Duration> {
        let time = if self.offers_undo { 2 * NOTICE_TIME } else { NOTICE_TIME };
        (!self.is_error).then(|| time.saturating_sub(self.posted.elapsed()))
    }
}

impl Notices {
    pub fn new(expire: bool) -> Self {
        Self { shown: Vec::new(), expire }
    }

    pub fn tell(&mut self, text: impl ToString) {
        self.post(Notice::new(text.to_string()));
    }

    pub fn offer_undo(&mut self, text: String, label: Option<Label>) {
        self.post(Notice { offers_undo: true, label, ..Notice::new(text) });
    }

    /// After another change, which is what an undo would now take back.
    pub fn withdraw_undo(&mut self) {
        self.shown.retain(|notice| !notice.offers_undo);
    }

    pub fn complain(&mut self, error: &anyhow::Error) {
        log::warn!("{error:#}");
        self.post(Notice { is_error: true, ..Notice::new(format!("{error:#}")) });
    }

    fn post(&mut self, notice: Notice) {
        self.shown.retain(|known| known.text != notice.text && known.is_error);
        self.shown.push(notice);
    }

    /// Drops those whose time is up, and returns how long the next has left.
    pub fn expire(&mut self) -> Option<Duration> {
        if !self.expire {
            return None;
        }
        self.shown.retain(|notice| notice.time_left() != Some(Duration::ZERO));
        self.shown.iter().find_map(Notice::time_left)
    }
}
