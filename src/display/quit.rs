//! Requests to quit that go to the program and not to its window, and would otherwise end it on the spot.

use std::sync::atomic::{AtomicBool, Ordering};

static IS_REQUESTED: AtomicBool = AtomicBool::new(false);

/// Whether there has been one since it was last asked.
pub(crate) fn take_request() -> bool {
    IS_REQUESTED.swap(false, Ordering::Relaxed)
}

/// Makes a request of the first SIGTERM, as is sent at a logout. It wakes nothing, so it is for a loop that never waits.
pub(crate) fn catch_termination() {
    #[cfg(unix)]
    {
        extern "C" fn note(signal: libc::c_int) {
            IS_REQUESTED.store(true, Ordering::Relaxed);
            // SAFETY: this call is among those that a signal handler may make.
            unsafe { libc::signal(signal, libc::SIG_DFL) };
        }
        // SAFETY: the handler has the signature of one, and takes no lock.
        unsafe { libc::signal(libc::SIGTERM, note as *const () as libc::sighandler_t) };
    }
}

/// Makes a request of Cmd+Q and of the Dock's Quit. The event loop must have been made, and is woken by each.
#[cfg(target_os = "macos")]
pub(super) fn catch_quit_command(wake: impl Fn() + 'static) {
    use std::cell::OnceCell;

    use objc2::runtime::{AnyObject, Imp, Sel};
    use objc2::{class, msg_send, sel};

    type Method = extern "C-unwind" fn(*mut AnyObject, Sel, *mut AnyObject) -> usize;
    const TERMINATE_CANCEL: usize = 0;
    thread_local!(static WAKE: OnceCell<Box<dyn Fn()>> = const { OnceCell::new() });

    extern "C-unwind" fn should_terminate(_: *mut AnyObject, _: Sel, _: *mut AnyObject) -> usize {
        IS_REQUESTED.store(true, Ordering::Relaxed);
        WAKE.with(|wake| wake.get().map(|wake| wake()));
        TERMINATE_CANCEL
    }

    let _ = WAKE.with(|own| own.set(Box::new(wake)));
    // winit panics if its delegate is replaced, so the method is added to the delegate's class.
    // SAFETY: event loops are made on the main thread, and winit keeps the delegate alive. The function and its encoding
    // are those of `applicationShouldTerminate:`, which takes an object and gives an NSUInteger.
    unsafe {
        let application: *mut AnyObject = msg_send![class!(NSApplication), sharedApplication];
        let delegate: *mut AnyObject = msg_send![application, delegate];
        let Some(delegate) = delegate.as_ref() else { return };
        objc2::ffi::class_addMethod(
            std::ptr::from_ref(delegate.class()).cast_mut(),
            sel!(applicationShouldTerminate:),
            std::mem::transmute::<Method, Imp>(should_terminate),
            c"Q@:@".as_ptr(),
        );
    }
}
