//! On Linux and the BSDs, EGL lists each card and needs no display. GLX serves where a driver has no EGL.

use std::path::Path;

use glutin::api::egl;
use glutin::config::{ConfigSurfaceTypes, ConfigTemplateBuilder};
use glutin::context::PossiblyCurrentContext;
use glutin::display::Display;
use glutin::prelude::*;

use super::{Devices, Opened, glx, offscreen};

#[derive(Clone)]
pub(in crate::render::gl) enum Source {
    Egl(Box<egl::device::Device>),
    Glx,
}

pub(in crate::render::gl) fn sources(wanted: Devices) -> Result<Vec<Source>, String> {
    let devices =
        egl::device::Device::query_devices().map_err(|error| format!("EGL lists no device ({error})"))?;
    let will_do = |device: &egl::device::Device| {
        wanted == Devices::Any || !device.extensions().contains("EGL_MESA_device_software")
    };
    Ok(devices.filter(will_do).map(|device| Source::Egl(Box::new(device))).collect())
}

/// For when `sources` gave nothing that will do. On a machine with no card, GLX could only load a software rasteriser.
pub(in crate::render::gl) fn fallback_source(wanted: Devices) -> Option<Source> {
    let has_card = || ["/dev/dri", "/dev/nvidiactl", "/dev/dxg"].iter().any(|node| Path::new(node).exists());
    (std::env::var_os("DISPLAY").is_some_and(|name| !name.is_empty())
        && (wanted == Devices::Any || has_card()))
    .then_some(Source::Glx)
}

pub(in crate::render::gl) fn unreachable_cards() -> Vec<(String, &'static str)> {
    Vec::new()
}

impl Source {
    /// For one that cannot be opened, and so cannot be asked.
    pub fn name(&self) -> String {
        let Self::Egl(device) = self else { return "the card of the X display".to_owned() };
        let node = || device.drm_device_node_path()?.to_str();
        device.name().or_else(node).unwrap_or("a card with no name").to_owned()
    }

    pub fn open(&self) -> Opened {
        let (display, surfaces) = match self {
            Self::Egl(device) => {
                // SAFETY: it is unsafe for the native display that it may be given, and gets none.
                let display = unsafe { egl::display::Display::with_device(device, None) }?;
                (Display::Egl(display), ConfigSurfaceTypes::empty())
            }
            Self::Glx => (glx::display()?, ConfigSurfaceTypes::WINDOW),
        };
        let template = ConfigTemplateBuilder::new().with_surface_type(surfaces).with_alpha_size(0).build();
        // SAFETY: neither call is given a window.
        let context = unsafe {
            let config = display.find_configs(template)?.next().ok_or("the driver has no configuration")?;
            offscreen::create(&config, None)?
        };
        let make_current = |context: &PossiblyCurrentContext| match context {
            PossiblyCurrentContext::Egl(context) => context.make_current_surfaceless(),
            PossiblyCurrentContext::Glx(context) => context.make_current_surfaceless(),
        };
        offscreen::open(context, Box::new(make_current))
    }

    /// The variables of the environment that have this card draw a window, whichever card the monitor is on.
    pub fn window_variables(&self) -> Vec<(&'static str, String)> {
        let Self::Egl(device) = self else { return Vec::new() };
        let bus_address = || {
            let node = device.drm_device_node_path()?.file_name()?;
            let folder = Path::new("/sys/class/drm").join(node).join("device").canonicalize().ok()?;
            Some(folder.file_name()?.to_str()?.to_owned())
        };
        prime_variables(device.extensions().contains("EGL_NV_device_cuda"), bus_address())
    }
}

/// NVIDIA's driver and Mesa each have their own.
fn prime_variables(is_nvidias: bool, bus_address: Option<String>) -> Vec<(&'static str, String)> {
    if is_nvidias {
        vec![("__NV_PRIME_RENDER_OFFLOAD", "1".into()), ("__GLX_VENDOR_LIBRARY_NAME", "nvidia".into())]
    } else {
        Vec::from_iter(
            bus_address.map(|address| ("DRI_PRIME", format!("pci-{}", address.replace([':', '.'], "_")))),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::prime_variables;

    /// The form is that of Mesa's page on environment variables.
    #[test]
    fn mesa_is_told_the_card_by_its_place_on_the_bus() {
        assert_eq!(
            prime_variables(false, Some("0000:02:00.0".into())),
            [("DRI_PRIME", "pci-0000_02_00_0".into())]
        );
        assert_eq!(prime_variables(false, None), []);
        assert!(
            prime_variables(true, Some("0000:01:00.0".into())).iter().all(|(name, _)| *name != "DRI_PRIME")
        );
    }
}
