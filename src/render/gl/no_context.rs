//! Stands in for `context.rs` on Apple's systems.

use super::Devices;
use super::gpu::Gpu;

pub(super) fn open(_: Devices) -> Result<Gpu, String> {
    Err("this system's OpenGL ends at 4.1".into())
}
