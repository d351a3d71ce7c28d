//! Keeps a panic in a decoder or an extractor to the one file or request that caused it, and logs every panic.

use std::cell::{Cell, RefCell};
use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe, Location};

#[derive(Debug)]
pub struct Panicked;

thread_local! {
    static IS_CONTAINED: Cell<bool> = const { Cell::new(false) };
    /// Only the hook is told where a panic happened.
    static LAST_PLACE: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// `doing` names the work in the log, as in "decoding song.mp3".
pub fn contain<T>(doing: impl Display, work: impl FnOnce() -> T) -> Result<T, Panicked> {
    let was_contained = IS_CONTAINED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    IS_CONTAINED.set(was_contained);
    result.map_err(|payload| {
        let message = payload.downcast_ref::<&str>().copied().or(payload.downcast_ref::<String>().map(String::as_str));
        let place = LAST_PLACE.take().map(|place| format!(" at {place}")).unwrap_or_default();
        log::error!("a panic{place} while {doing}: {}", message.unwrap_or("it gave no message"));
        Panicked
    })
}

/// From now on, a contained panic is not printed as a crash too.
pub fn install_hook() {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        if IS_CONTAINED.get() {
            LAST_PLACE.set(info.location().map(Location::to_string));
        } else {
            log::error!("{info}");
            report(info);
        }
    }));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_contained_panic_is_logged_with_its_work_and_its_message() {
        let log = crate::testing::Log::start();
        assert!(contain("decoding odd.mp3", || panic!("index {} is out of range", 7)).is_err());
        assert!(log.has_line_with(&["ERROR", "while decoding odd.mp3: index 7 is out of range"]));
    }
}
