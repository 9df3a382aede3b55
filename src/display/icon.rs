//! What the desktop knows a window by.

use winit::window::{Icon, WindowAttributes};

/// Wayland and macOS take no icon from a window, but from the desktop entry and the bundle.
pub(super) fn identify(attributes: WindowAttributes) -> WindowAttributes {
    // The desktop knows the window's entry by this name, under Wayland too.
    #[cfg(all(unix, not(target_vendor = "apple")))]
    let attributes =
        winit::platform::x11::WindowAttributesExtX11::with_name(attributes, "flamereel", "flamereel");
    #[cfg(windows)]
    let attributes =
        winit::platform::windows::WindowAttributesExtWindows::with_taskbar_icon(attributes, icon(256));
    attributes.with_window_icon(icon(if cfg!(windows) { 32 } else { 128 }))
}

fn icon(side: u32) -> Option<Icon> {
    let whole = image::load_from_memory(include_bytes!("../../assets/icon.png")).ok()?.into_rgba8();
    Icon::from_rgba(image::imageops::thumbnail(&whole, side, side).into_raw(), side, side).ok()
}
