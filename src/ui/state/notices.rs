//! Short messages for the user.

use std::time::{Duration, Instant};

const NOTICE_TIME: Duration = Duration::from_secs(6);

pub struct Notice {
    pub text: String,
    /// An error stays until it is dismissed.
    pub expiry: Option<Instant>,
    pub offers_undo: bool,
}

#[derive(Default)]
pub struct Notices {
    pub shown: Vec<Notice>,
}

impl Notices {
    pub fn tell(&mut self, text: impl ToString) {
        self.post(Notice { text: text.to_string(), expiry: Some(Instant::now() + NOTICE_TIME), offers_undo: false });
    }

    pub fn offer_undo(&mut self, text: String) {
        self.post(Notice { text, expiry: Some(Instant::now() + 2 * NOTICE_TIME), offers_undo: true });
    }

    pub fn complain(&mut self, error: &anyhow::Error) {
        log::warn!("{error:#}");
        self.post(Notice { text: format!("{error:#}"), expiry: None, offers_undo: false });
    }

    fn post(&mut self, notice: Notice) {
        self.shown.retain(|known| known.text != notice.text && known.expiry.is_none());
        self.shown.push(notice);
    }

    /// Drops those whose time is up, and returns how long the next has left.
    pub fn expire(&mut self) -> Option<Duration> {
        let now = Instant::now();
        self.shown.retain(|notice| notice.expiry.is_none_or(|expiry| expiry > now));
        self.shown.iter().find_map(|notice| Some(notice.expiry? - now))
    }
}
