//! OpenGL contexts that draw in no window. Each system has its own ways to one, and its libraries are loaded only
//! when they are asked for.
//!
//! A system's file gives a `Source` for each way, and the functions `sources`, `fallback_source` and
//! `unreachable_cards`.

#[cfg(all(unix, not(target_vendor = "apple")))]
mod glx;
#[cfg(not(target_vendor = "apple"))]
mod offscreen;
#[cfg_attr(target_vendor = "apple", path = "apple.rs")]
#[cfg_attr(windows, path = "wgl.rs")]
#[cfg_attr(all(unix, not(target_vendor = "apple")), path = "egl.rs")]
mod system;

use std::rc::Rc;

use glium::backend::Context;
use glutin::display::Display;

pub(super) use self::system::{Source, fallback_source, sources, unreachable_cards};

/// It has OpenGL 4.3 if the driver does, and is current on the thread that opened it.
pub(super) type Opened = Result<(Rc<Context>, Display), Box<dyn std::error::Error>>;

/// Which devices will do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::render) enum Devices {
    Hardware,
    /// Software rasterisers too.
    Any,
}
