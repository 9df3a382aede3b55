//! On Windows a context needs a window, so it gets one that is never shown. Windows gives a program only one card.

use std::num::{NonZeroIsize, NonZeroU32};
use std::ptr::{null, null_mut};

use glutin::config::ConfigTemplateBuilder;
use glutin::display::{Display, DisplayApiPreference};
use glutin::prelude::*;
use glutin::surface::{SurfaceAttributesBuilder, WindowSurface};
use raw_window_handle::{RawWindowHandle, Win32WindowHandle, WindowsDisplayHandle};
use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::Graphics::Gdi::{
    DISPLAY_DEVICE_MIRRORING_DRIVER, DISPLAY_DEVICEW, EnumDisplayDevicesW,
};
use windows_sys::Win32::System::LibraryLoader::GetModuleHandleW;
use windows_sys::Win32::UI::WindowsAndMessaging::{
    CS_OWNDC, CreateWindowExW, DefWindowProcW, DispatchMessageW, GetMessageW, MSG, PostMessageW,
    RegisterClassW, WM_APP, WNDCLASSW, WS_CLIPCHILDREN, WS_CLIPSIBLINGS, WS_EX_TOOLWINDOW, WS_POPUP,
};
use windows_sys::w;

use super::{Devices, Opened, offscreen};

#[derive(Clone)]
pub(in crate::render::gl) struct Source;

pub(in crate::render::gl) fn sources(_: Devices) -> Result<Vec<Source>, String> {
    Ok(vec![Source])
}

pub(in crate::render::gl) fn fallback_source(_: Devices) -> Option<Source> {
    None
}

/// The names of the machine's cards, each with why it is not used if OpenGL is on another.
pub(in crate::render::gl) fn unreachable_cards() -> Vec<(String, &'static str)> {
    const REASON: &str =
        "Windows gives a program one card; choose it for flamereel in Settings, System, Display, Graphics";
    let adapter = |number| {
        let mut adapter = DISPLAY_DEVICEW { cb: size_of::<DISPLAY_DEVICEW>() as u32, ..Default::default() };
        // SAFETY: the structure says how large it is.
        (unsafe { EnumDisplayDevicesW(null(), number, &mut adapter, 0) } != 0).then_some(adapter)
    };
    let mut names = Vec::from_iter(
        (0..)
            .map_while(adapter)
            .filter(|adapter| adapter.StateFlags & DISPLAY_DEVICE_MIRRORING_DRIVER == 0)
            .map(|adapter| {
                String::from_utf16_lossy(
                    adapter.DeviceString.split(|&unit| unit == 0).next().unwrap_or_default(),
                )
            }),
    );
    // A card is listed once for each of its sockets.
    names.sort();
    names.dedup();
    // A machine's only card is the one that OpenGL has, whatever each calls it.
    if names.len() > 1 { names.into_iter().map(|name| (name, REASON)).collect() } else { Vec::new() }
}

impl Source {
    /// For one that cannot be opened, and so cannot be asked.
    pub fn name(&self) -> String {
        "the card that Windows offers".to_owned()
    }

    pub fn open(&self) -> Opened {
        let window = HiddenWindow::new()?;
        let handle = RawWindowHandle::Win32(window.0);
        let template = ConfigTemplateBuilder::new().compatible_with_native_window(handle).build();
        let attributes =
            SurfaceAttributesBuilder::<WindowSurface>::new().build(handle, NonZeroU32::MIN, NonZeroU32::MIN);
        // SAFETY: the window is dropped after the surface and the context, here and in `offscreen::open`.
        let (context, surface) = unsafe {
            let display =
                Display::new(WindowsDisplayHandle::new().into(), DisplayApiPreference::Wgl(Some(handle)))?;
            let config = display
                .find_configs(template)?
                .min_by_key(|config| (!config.hardware_accelerated(), config.num_samples()))
                .ok_or("the driver has no configuration")?;
            (offscreen::create(&config, Some(handle))?, display.create_window_surface(&config, &attributes)?)
        };
        let drawable = (surface, window);
        offscreen::open(
            context,
            Box::new(move |context| {
                // The whole pair is captured, so that the window lasts.
                let (surface, _window) = &drawable;
                context.make_current(surface)
            }),
        )
    }

    pub fn window_variables(&self) -> Vec<(&'static str, String)> {
        Vec::new()
    }
}

/// It has a thread of its own, which takes its messages. A window that took none during a long render would hold up
/// every program that sends a message to all windows, as installers do.
struct HiddenWindow(Win32WindowHandle);

impl HiddenWindow {
    fn new() -> Result<Self, Box<dyn std::error::Error>> {
        let (made, result) = std::sync::mpsc::channel();
        std::thread::Builder::new().spawn(move || {
            let window = create_window();
            let has_window = window.is_ok();
            let _ = made.send(window);
            let mut message = MSG::default();
            // SAFETY: the message is ours to fill, and is passed on as it came.
            unsafe {
                while has_window && GetMessageW(&mut message, null_mut(), 0, 0) > 0 && message.message != DONE
                {
                    DispatchMessageW(&message);
                }
            }
        })?;
        Ok(Self(result.recv()??))
    }
}

/// Ends the window's thread, and the system then destroys the window.
const DONE: u32 = WM_APP;

impl Drop for HiddenWindow {
    fn drop(&mut self) {
        // SAFETY: the window is there until its thread gets this message.
        unsafe { PostMessageW(self.0.hwnd.get() as HWND, DONE, 0, 0) };
    }
}

fn create_window() -> std::io::Result<Win32WindowHandle> {
    let (name, style) = (w!("flamereel OpenGL"), WS_POPUP | WS_CLIPSIBLINGS | WS_CLIPCHILDREN);
    // SAFETY: the name is static, and the class is whole. Registering it a second time fails, and does no harm.
    let (instance, window) = unsafe {
        let instance = GetModuleHandleW(null());
        RegisterClassW(&WNDCLASSW {
            style: CS_OWNDC,
            lpfnWndProc: Some(DefWindowProcW),
            hInstance: instance,
            lpszClassName: name,
            ..Default::default()
        });
        let (parent, menu) = (null_mut(), null_mut());
        (
            instance,
            CreateWindowExW(WS_EX_TOOLWINDOW, name, name, style, 0, 0, 1, 1, parent, menu, instance, null()),
        )
    };
    let window = NonZeroIsize::new(window as isize).ok_or_else(std::io::Error::last_os_error)?;
    let mut handle = Win32WindowHandle::new(window);
    handle.hinstance = NonZeroIsize::new(instance as isize);
    Ok(handle)
}
