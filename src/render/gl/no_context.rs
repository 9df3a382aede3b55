//! Stands in for `context.rs` on Apple's systems.

use super::Devices;
use super::gpu::Gpu;
use crate::render::backend::RenderError;

pub(super) fn open(_: Devices) -> Result<Gpu, RenderError> {
    Err(RenderError::NoGl("this system's OpenGL ends at 4.1".into()))
}
