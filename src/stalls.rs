//! Gives up on work that has stopped getting anywhere, such as a decoder in an endless loop or a drive that hangs.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{panic, thread};

use crossbeam_channel::RecvTimeoutError;

#[derive(Debug, PartialEq)]
pub struct Stalled;

thread_local! {
    static HAS_PROGRESSED: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// Tells whoever watches this thread that it is getting somewhere.
pub fn show_progress() {
    HAS_PROGRESSED.with(|flag| flag.get().iter().for_each(|flag| flag.store(true, Ordering::Relaxed)));
}

/// Runs `work` on a thread of its own. No thread can be stopped from outside, so a stalled one is left behind.
pub fn watch<T: Send + 'static>(patience: Duration, work: impl FnOnce() -> T + Send + 'static) -> Result<T, Stalled> {
    let (has_progressed, (sender, result)) = (Arc::<AtomicBool>::default(), crossbeam_channel::bounded(1));
    let flag = has_progressed.clone();
    let worker = thread::spawn(move || {
        HAS_PROGRESSED.with(|own| _ = own.set(flag));
        _ = sender.send(work());
    });
    loop {
        match result.recv_timeout(patience) {
            Err(RecvTimeoutError::Timeout) if has_progressed.swap(false, Ordering::Relaxed) => {}
            Err(RecvTimeoutError::Timeout) => return Err(Stalled),
            outcome => {
                // The next thread then finds this one's memory free, and takes it over.
                worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload));
                return outcome.or(Err(Stalled));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_that_never_ends_is_given_up_and_other_work_gives_its_result() {
        let (_release, never) = crossbeam_channel::bounded::<()>(0);
        let stuck = move || {
            show_progress();
            never.recv().is_ok()
        };
        assert_eq!(watch(Duration::from_millis(10), stuck), Err(Stalled));
        assert_eq!(watch(Duration::from_hours(24), || 7), Ok(7));
    }
}
