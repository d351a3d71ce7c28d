//! However the process ends, short of being killed outright, the library is left as one whole file, and no file is
//! left half written.

use std::sync::Once;

use crate::{library, whole_file, work};

/// Whoever comes second waits until the first has finished.
fn close_libraries() {
    static CLOSED: Once = Once::new();
    CLOSED.call_once(|| {
        work::finish_writing();
        library::close_all();
        whole_file::abandon_all();
    });
}

/// Closes the libraries when it is dropped, even by a panic, or when a signal or Ctrl+C ends the process.
pub struct Guard;

impl Guard {
    pub fn new() -> Self {
        if let Err(error) = catch_signals() {
            log::warn!("signals cannot be caught: {error}");
        }
        Self
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        close_libraries();
    }
}

#[cfg(windows)]
#[expect(unsafe_code, reason = "the standard library has no such call")]
fn catch_signals() -> std::io::Result<()> {
    /// Windows runs it on a thread of its own. It calls the event unhandled, so that the process then ends as usual.
    extern "system" fn on_event(event: u32) -> windows_sys::core::BOOL {
        log::info!("console event {event} ends the process");
        close_libraries();
        false.into()
    }
    // SAFETY: the handler lives as long as the process, and may run on any thread.
    match unsafe { windows_sys::Win32::System::Console::SetConsoleCtrlHandler(Some(on_event), true.into()) } {
        0 => Err(std::io::Error::last_os_error()),
        _ => Ok(()),
    }
}

#[cfg(unix)]
fn catch_signals() -> std::io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
    // A file that outgrows its limit is then an error like a full disk.
    signal_hook::flag::register(SIGXFSZ, std::sync::Arc::<std::sync::atomic::AtomicBool>::default())?;

    let wanted = [SIGHUP, SIGINT, SIGTERM].into_iter().filter(|&signal| !is_ignored(signal));
    let mut signals = signal_hook::iterator::Signals::new(wanted)?;
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().next() {
            log::info!("signal {signal} ends the process");
            close_libraries();
            _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    Ok(())
}

/// What `nohup` has arranged must stay so. Where that cannot be seen, a hang-up is left alone.
#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.map_or(signal == signal_hook::consts::SIGHUP, |mask| mask >> (signal - 1) & 1 == 1)
}
