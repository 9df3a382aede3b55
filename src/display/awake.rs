//! Keeps the display from blanking and the machine from sleeping, while nobody touches the keys.

use std::any::Any;
use std::rc::Rc;

use winit::window::Window;

/// It lasts until this is dropped.
pub(crate) struct KeepAwake {
    _hold: Box<dyn Any>,
}

impl KeepAwake {
    /// `None` if the system has no way to.
    pub fn new(window: &Rc<Window>) -> Option<Self> {
        Some(Self { _hold: hold(window)? })
    }
}

#[cfg(target_os = "linux")]
fn hold(window: &Rc<Window>) -> Option<Box<dyn Any>> {
    use std::sync::mpsc::{RecvTimeoutError, channel};
    use std::time::Duration;

    use x11rb::connection::Connection;
    use x11rb::protocol::xproto::{ConnectionExt, ScreenSaver};

    if let Some(surface) = super::wayland::Surface::of(window) {
        return Some(Box::new(surface.inhibit_idle()?));
    }
    // Suspending X's own screen saver would not stop those of desktops, which go by the idle time that this resets.
    let ((server, _), (held, dropped)) = (x11rb::connect(None).ok()?, channel::<()>());
    std::thread::spawn(move || {
        while server.force_screen_saver(ScreenSaver::RESET).is_ok()
            && server.flush().is_ok()
            && dropped.recv_timeout(Duration::from_secs(1)) == Err(RecvTimeoutError::Timeout)
        {}
    });
    Some(Box::new(held))
}

#[cfg(windows)]
fn hold(_: &Rc<Window>) -> Option<Box<dyn Any>> {
    use windows_sys::Win32::System::Power::{
        ES_CONTINUOUS, ES_DISPLAY_REQUIRED, ES_SYSTEM_REQUIRED, SetThreadExecutionState,
    };

    struct Requirement;
    impl Drop for Requirement {
        fn drop(&mut self) {
            // SAFETY: it takes only flags.
            unsafe { SetThreadExecutionState(ES_CONTINUOUS) };
        }
    }
    // SAFETY: it takes only flags.
    match unsafe { SetThreadExecutionState(ES_CONTINUOUS | ES_DISPLAY_REQUIRED | ES_SYSTEM_REQUIRED) } {
        0 => None,
        _ => Some(Box::new(Requirement)),
    }
}

/// It keeps App Nap from slowing a hidden show, too.
#[cfg(target_os = "macos")]
fn hold(_: &Rc<Window>) -> Option<Box<dyn Any>> {
    use objc2_foundation::{NSActivityOptions, NSProcessInfo, NSString};

    let options = NSActivityOptions::UserInitiated | NSActivityOptions::IdleDisplaySleepDisabled;
    let reason = NSString::from_str("Playing a show");
    // The activity ends when its object is released.
    Some(Box::new(NSProcessInfo::processInfo().beginActivityWithOptions_reason(options, &reason)))
}

#[cfg(not(any(target_os = "linux", windows, target_os = "macos")))]
fn hold(_: &Rc<Window>) -> Option<Box<dyn Any>> {
    None
}
