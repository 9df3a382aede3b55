//! A context that is never shown, as glium wants it.

use std::error::Error;
use std::ffi::{CString, c_void};

use glium::SwapBuffersError;
use glium::backend::{Backend, Context};
use glium::debug::DebugCallbackBehavior;
use glutin::config::Config;
use glutin::context::{
    ContextApi, ContextAttributesBuilder, GlProfile, NotCurrentContext, PossiblyCurrentContext, Robustness,
    Version,
};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use raw_window_handle::RawWindowHandle;

use super::Opened;

/// One that reports a reset of the card is best. One that is too old still tells the card's name.
///
/// # Safety
///
/// `window` outlives the context.
pub(super) unsafe fn create(
    config: &Config,
    window: Option<RawWindowHandle>,
) -> Result<NotCurrentContext, Box<dyn Error>> {
    let attempt = |(major, minor), profile, robustness| {
        let attributes = ContextAttributesBuilder::new()
            .with_context_api(ContextApi::OpenGl(Some(Version::new(major, minor))))
            .with_profile(profile)
            .with_robustness(robustness)
            .build(window);
        // SAFETY: the caller answers for the only native handle.
        unsafe { config.display().create_context(config, &attributes) }
    };
    Ok(attempt((4, 3), GlProfile::Core, Robustness::RobustLoseContextOnReset)
        .or_else(|_| attempt((4, 3), GlProfile::Core, Robustness::NotRobust))
        .or_else(|_| attempt((3, 2), GlProfile::Core, Robustness::NotRobust))
        .or_else(|_| attempt((2, 1), GlProfile::Compatibility, Robustness::NotRobust))?)
}

type MakeCurrent = Box<dyn Fn(&PossiblyCurrentContext) -> glutin::error::Result<()>>;

/// `make_current` owns whatever the context draws on, and is dropped after it.
pub(super) fn open(context: NotCurrentContext, make_current: MakeCurrent) -> Opened {
    let (display, context) = (context.display(), context.treat_as_possibly_current());
    make_current(&context)?;
    // SAFETY: glium checks that the context is current before it uses it.
    let context =
        unsafe { Context::new(Offscreen { context, make_current }, true, DebugCallbackBehavior::Ignore) };
    Ok((context?, display))
}

struct Offscreen {
    context: PossiblyCurrentContext,
    make_current: MakeCurrent,
}

// SAFETY: the addresses come from the context's own display, and `is_current` asks the system itself.
unsafe impl Backend for Offscreen {
    fn swap_buffers(&self) -> Result<(), SwapBuffersError> {
        Ok(())
    }

    unsafe fn get_proc_address(&self, symbol: &str) -> *const c_void {
        let address = |symbol: CString| self.context.display().get_proc_address(&symbol);
        CString::new(symbol).map_or(std::ptr::null(), address)
    }

    fn get_framebuffer_dimensions(&self) -> (u32, u32) {
        (1, 1)
    }

    fn resize(&self, _: (u32, u32)) {}

    fn is_current(&self) -> bool {
        self.context.is_current()
    }

    unsafe fn make_current(&self) {
        // Only a lost context refuses, and the next check for errors reports that.
        let _ = (self.make_current)(&self.context);
    }
}

impl Drop for Offscreen {
    /// A context that is current keeps its memory, and keeps the thread from a context of another library.
    fn drop(&mut self) {
        if self.context.is_current() {
            let _ = self.context.make_not_current_in_place();
        }
    }
}
