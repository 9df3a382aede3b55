//! An OpenGL context with no window, through EGL. The library is loaded only when this is called.

use std::error::Error;
use std::ffi::{CString, c_void};

use glium::SwapBuffersError;
use glium::backend::{Backend, Context};
use glium::debug::DebugCallbackBehavior;
use glutin::api::egl::context::PossiblyCurrentContext;
use glutin::api::egl::device::Device;
use glutin::api::egl::display::Display;
use glutin::config::{ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::context::{ContextApi, ContextAttributesBuilder, GlProfile, Version};
use glutin::prelude::*;

use super::gpu::{Devices, Gpu};
use crate::render::error::RenderError;

pub(super) fn open(wanted: Devices) -> Result<Gpu, RenderError> {
    let is_software = |device: &Device| device.extensions().contains("EGL_MESA_device_software");
    let mut devices: Vec<Device> =
        Device::query_devices().map_err(|error| RenderError::NoGl(error.to_string()))?.collect();
    devices.retain(|device| wanted == Devices::Any || !is_software(device));
    devices.sort_by_key(is_software);
    let mut cause = "there is no device".to_owned();
    for device in &devices {
        match Surfaceless::new(device).and_then(Surfaceless::into_gpu) {
            Ok(gpu) if wanted == Devices::Any || !gpu.is_software() => return Ok(gpu),
            Ok(_) => {}
            Err(error) => cause = error.to_string(),
        }
    }
    Err(RenderError::NoGl(cause))
}

struct Surfaceless {
    display: Display,
    context: PossiblyCurrentContext,
}

impl Surfaceless {
    fn new(device: &Device) -> Result<Self, Box<dyn Error>> {
        let template = ConfigTemplateBuilder::new().with_surface_type(ConfigSurfaceTypes::empty()).build();
        let attributes = ContextAttributesBuilder::new()
            .with_context_api(ContextApi::OpenGl(Some(Version::new(4, 3))))
            .with_profile(GlProfile::Core)
            .build(None);
        // SAFETY: these calls are unsafe for the native handles that they may be given, and get none.
        let (display, context) = unsafe {
            let display = Display::with_device(device, None)?;
            let config = display.find_configs(template)?.next().ok_or("the device has no configuration")?;
            let context = display.create_context(&config, &attributes)?;
            (display, context)
        };
        Ok(Self { display, context: context.make_current_surfaceless()? })
    }

    fn into_gpu(self) -> Result<Gpu, Box<dyn Error>> {
        let display = self.display.clone();
        // SAFETY: glium checks that the context is current before it uses it.
        Gpu::new(unsafe { Context::new(self, true, DebugCallbackBehavior::Ignore) }?, &display)
    }
}

// SAFETY: the addresses come from the context's own display, and `is_current` asks EGL itself.
unsafe impl Backend for Surfaceless {
    fn swap_buffers(&self) -> Result<(), SwapBuffersError> {
        Ok(())
    }

    unsafe fn get_proc_address(&self, symbol: &str) -> *const c_void {
        CString::new(symbol).map_or(std::ptr::null(), |symbol| self.display.get_proc_address(&symbol))
    }

    fn get_framebuffer_dimensions(&self) -> (u32, u32) {
        (1, 1)
    }

    fn resize(&self, _: (u32, u32)) {}

    fn is_current(&self) -> bool {
        self.context.is_current()
    }

    unsafe fn make_current(&self) {
        self.context.make_current_surfaceless().expect("a context that was current once can be again");
    }
}
