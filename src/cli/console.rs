//! Windows opens a console for any program that may print.

use windows_sys::Win32::System::Console::{FreeConsole, GetConsoleProcessList};

/// Closes one that was opened for this process alone, as by a double click. A shell's stays.
#[expect(unsafe_code, reason = "the standard library has neither call")]
pub fn close_if_unshared() {
    let mut processes = [0; 2];
    // SAFETY: the list is as long as it is said to be, and output to a closed console is dropped.
    unsafe {
        if GetConsoleProcessList(processes.as_mut_ptr(), processes.len() as u32) == 1 {
            FreeConsole();
        }
    }
}
