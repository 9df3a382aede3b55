//! Runs the studio without the console that Windows opens for a double click.
//!
//! The executable is a console program, since a shell neither waits for any other kind nor gives it the terminal.
//! From Windows 11 24H2 its manifest stops a console from being opened for it. Earlier versions open one, which is closed here.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// With nowhere to print a failure, it is shown in a message box.
#[cfg(windows)]
pub(crate) fn run_detached<E: Display>(run: impl FnOnce() -> Result<(), E>) -> Result<(), E> {
    system::close_own_console();
    if system::has_standard_error() { run() } else { showing_failure(run, system::message_box) }
}

fn showing_failure<E: Display>(
    run: impl FnOnce() -> Result<(), E>,
    show: impl FnOnce(&str),
) -> Result<(), E> {
    match catch_unwind(AssertUnwindSafe(run)) {
        Ok(outcome) => outcome.inspect_err(|error| show(&error.to_string())),
        Err(panic) => {
            let cause = crate::panics::panic_message(&*panic).unwrap_or("no cause is known");
            show(&format!("flamereel has crashed: {cause}"));
            resume_unwind(panic)
        }
    }
}

#[cfg(windows)]
mod system {
    use std::io::{IsTerminal, stderr, stdin, stdout};
    use std::os::windows::io::AsRawHandle;
    use std::ptr::null_mut;

    use windows_sys::Win32::System::Console::{
        FreeConsole, GetConsoleProcessList, STD_ERROR_HANDLE, STD_INPUT_HANDLE, STD_OUTPUT_HANDLE,
        SetStdHandle,
    };
    use windows_sys::Win32::UI::WindowsAndMessaging::{MB_ICONERROR, MB_SETFOREGROUND, MessageBoxW};

    /// A console that a shell is using too is left alone.
    pub fn close_own_console() {
        let mut processes = [0; 2];
        // SAFETY: the list has room for as many as are asked for.
        if unsafe { GetConsoleProcessList(processes.as_mut_ptr(), 2) } != 1 {
            return;
        }
        let streams = [
            (STD_INPUT_HANDLE, stdin().is_terminal()),
            (STD_OUTPUT_HANDLE, stdout().is_terminal()),
            (STD_ERROR_HANDLE, stderr().is_terminal()),
        ];
        // SAFETY: the console's handles are forgotten before they are closed, so that nothing is written to a file
        // that gets one's number later. The standard library looks them up at each use, and accepts null.
        unsafe {
            for (stream, _) in streams.into_iter().filter(|&(_, is_console)| is_console) {
                SetStdHandle(stream, null_mut());
            }
            FreeConsole();
        }
    }

    pub fn has_standard_error() -> bool {
        !stderr().as_raw_handle().is_null()
    }

    pub fn message_box(text: &str) {
        let [text, title] = [text, "flamereel"].map(|text| Vec::from_iter(text.encode_utf16().chain([0])));
        // SAFETY: both texts end in a zero, and outlive the call.
        unsafe { MessageBoxW(null_mut(), text.as_ptr(), title.as_ptr(), MB_ICONERROR | MB_SETFOREGROUND) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_or_a_crash_is_shown_and_still_ends_the_program() {
        let outcome = |run: fn() -> Result<(), &'static str>| {
            let mut shown = None;
            let ended =
                catch_unwind(AssertUnwindSafe(|| showing_failure(run, |text| shown = Some(text.to_owned()))));
            (ended.ok(), shown)
        };
        assert_eq!(outcome(|| Ok(())), (Some(Ok(())), None));
        assert_eq!(outcome(|| Err("no OpenGL")), (Some(Err("no OpenGL")), Some("no OpenGL".into())));
        assert_eq!(outcome(|| panic!("a bug")), (None, Some("flamereel has crashed: a bug".into())));
    }
}
