//! Stands in for `context.rs` on Apple's systems.

use super::gpu::{Devices, Gpu};
use crate::render::error::RenderError;

pub(super) fn open(_: Devices) -> Result<Gpu, RenderError> {
    Err(RenderError::NoGl("this system's OpenGL ends at 4.1".into()))
}
