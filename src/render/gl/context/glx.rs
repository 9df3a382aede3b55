//! A connection of our own to the X server, for contexts through GLX. It stays open until the program ends.

use std::error::Error;
use std::ffi::{c_int, c_void};
use std::ptr::NonNull;
use std::sync::{LazyLock, OnceLock};

use glutin::display::{Display, DisplayApiPreference};
use raw_window_handle::XlibDisplayHandle;
use x11_dl::xlib::{self, XErrorEvent, Xlib};

type Handler = unsafe extern "C" fn(*mut xlib::Display, *mut XErrorEvent) -> c_int;
type Hook = Box<dyn Fn(*mut c_void, *mut c_void) -> bool + Send + Sync>;

/// The address of our connection, and the handler of errors that all others keep.
static HANDLING: OnceLock<(usize, Option<Handler>)> = OnceLock::new();
/// Through it glutin learns that a request has failed.
static HOOK: OnceLock<Hook> = OnceLock::new();

pub(super) fn display() -> Result<Display, String> {
    static DISPLAY: LazyLock<Result<Display, String>> =
        LazyLock::new(|| connect().map_err(|error| error.to_string()));
    DISPLAY.clone()
}

fn connect() -> Result<Display, Box<dyn Error>> {
    // The connection needs the library for as long as it is open.
    let xlib = Box::leak(Box::new(Xlib::open()?));
    // SAFETY: Xlib is made safe for threads before it is used, the connection is checked and never closed, and its
    // errors reach the hook that glutin registers.
    unsafe {
        (xlib.XInitThreads)();
        let connection =
            NonNull::new((xlib.XOpenDisplay)(std::ptr::null())).ok_or("the X display does not answer")?;
        HANDLING.get_or_init(|| (connection.addr().get(), (xlib.XSetErrorHandler)(Some(handle_error))));
        let handle =
            XlibDisplayHandle::new(Some(connection.cast()), (xlib.XDefaultScreen)(connection.as_ptr()));
        let register = Box::new(|hook| drop(HOOK.set(hook)));
        Ok(Display::new(handle.into(), DisplayApiPreference::Glx(register))?)
    }
}

/// Xlib's own handler would end the program when a driver refuses a context.
unsafe extern "C" fn handle_error(connection: *mut xlib::Display, event: *mut XErrorEvent) -> c_int {
    match HANDLING.get() {
        // SAFETY: the handler gets just what Xlib would have given it.
        Some(&(own, Some(other))) if own != connection.addr() => unsafe { other(connection, event) },
        _ => {
            if let Some(hook) = HOOK.get() {
                hook(connection.cast(), event.cast());
            }
            0
        }
    }
}
