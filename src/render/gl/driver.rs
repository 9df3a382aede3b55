//! The few functions of OpenGL that glium does not offer.

use std::error::Error;
use std::ffi::{CStr, c_void};

use glium::backend::Context;
use glium::{Api, Version};
use glutin::display::GlDisplay;

use crate::render::error::GlError;

const MAX_SHADER_STORAGE_BLOCK_SIZE: u32 = 0x90de;
/// In KiB. NVIDIA's driver and Mesa have it, and others answer with an error.
const GPU_MEMORY_INFO_DEDICATED_VIDMEM_NVX: u32 = 0x9047;
const ALL_BARRIER_BITS: u32 = u32::MAX;
const OUT_OF_MEMORY: u32 = 0x0505;
const CONTEXT_LOST: u32 = 0x0507;

/// Its functions act on the context that is current.
pub(super) struct Driver {
    /// In bytes.
    pub largest_buffer: usize,
    /// The bytes that the card has to itself.
    pub own_memory: Option<u64>,
    get_error: extern "system" fn() -> u32,
    memory_barrier: extern "system" fn(u32),
}

impl Driver {
    /// `context` is current, and is one of `display`'s.
    pub fn new(context: &Context, display: &impl GlDisplay) -> Result<Self, Box<dyn Error>> {
        let version @ Version(_, major, minor) = *context.get_opengl_version();
        if version < Version(Api::Gl, 4, 3) {
            return Err(format!("it has OpenGL {major}.{minor}, and rendering needs 4.3").into());
        }
        let address = |name: &CStr| {
            let address = display.get_proc_address(name);
            if address.is_null() { Err("its driver is incomplete") } else { Ok(address) }
        };
        // SAFETY: no address is null, and the functions have these signatures in every OpenGL that has them.
        let (get_integer, get_error, memory_barrier) = unsafe {
            use std::mem::transmute;
            (
                transmute::<*const c_void, extern "system" fn(u32, &mut i64)>(address(c"glGetInteger64v")?),
                transmute::<*const c_void, extern "system" fn() -> u32>(address(c"glGetError")?),
                transmute::<*const c_void, extern "system" fn(u32)>(address(c"glMemoryBarrier")?),
            )
        };
        let integer = |name| {
            let mut value = 0;
            get_integer(name, &mut value);
            // A name that is not known leaves the value at 0, and an error that must not be taken for a later one.
            get_error();
            value
        };
        Ok(Self {
            largest_buffer: usize::try_from(integer(MAX_SHADER_STORAGE_BLOCK_SIZE))?,
            own_memory: u64::try_from(integer(GPU_MEMORY_INFO_DEDICATED_VIDMEM_NVX) << 10)
                .ok()
                .filter(|&bytes| bytes > 0),
            get_error,
            memory_barrier,
        })
    }

    /// Any error since the last time. It does not wait for the card.
    pub fn check(&self) -> Result<(), GlError> {
        match (self.get_error)() {
            0 => Ok(()),
            OUT_OF_MEMORY => Err(GlError::OutOfMemory),
            CONTEXT_LOST => Err(GlError::Lost),
            code => Err(GlError::Other(format!("OpenGL error {code:#06x}"))),
        }
    }

    /// What shaders have written so far is seen by all that follows.
    pub fn barrier(&self) {
        (self.memory_barrier)(ALL_BARRIER_BITS);
    }
}
