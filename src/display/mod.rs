//! Opens a window with an OpenGL 4.3 context, which can render, or else a 3.3 one, which can only show.

mod awake;
#[cfg(any(windows, test))]
pub(crate) mod console;
mod icon;
pub(crate) mod quit;
mod vsync;
#[cfg(target_os = "linux")]
mod wayland;

use std::error::Error;
use std::num::NonZeroU32;

use glium::backend::Facade;
use glutin::config::{Config, ConfigTemplateBuilder};
use glutin::context::{ContextApi, ContextAttributesBuilder, Version};
use glutin::display::GetGlDisplay;
use glutin::prelude::*;
use glutin::surface::{SurfaceAttributesBuilder, SwapInterval, WindowSurface};
use glutin_winit::{DisplayBuilder, GlWindow};
use winit::application::ApplicationHandler;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::raw_window_handle::{HasWindowHandle, RawWindowHandle};
use winit::window::{Window, WindowAttributes};

pub(crate) use self::awake::KeepAwake;
pub(crate) use self::vsync::Vsync;
use crate::panics::catch_panic;
use crate::render::{Backend, InteractiveGpu};

pub(crate) type Display = glium::Display<WindowSurface>;

#[derive(Debug, thiserror::Error)]
#[error(
    "cannot open a window: {0}\nWith no display, `flamereel render FILE -o OUT` makes images and animations."
)]
pub(crate) struct NoWindow(String);

impl NoWindow {
    pub(crate) fn because(cause: impl ToString) -> Self {
        // winit starts its messages with the place in its source that they come from.
        let cause = cause.to_string();
        let plain = cause.strip_prefix("os error at ").and_then(|rest| Some(rest.split_once(": ")?.1));
        Self(plain.unwrap_or(&cause).trim_end_matches('.').to_owned())
    }
}

/// A user event wakes it, from another thread or for a request to [`quit`].
pub(crate) fn event_loop() -> Result<EventLoop<()>, NoWindow> {
    let events = catch_library_panic(|| Ok(EventLoop::new()?))?;
    #[cfg(target_os = "macos")]
    {
        let proxy = events.create_proxy();
        quit::catch_quit_command(move || proxy.send_event(()).unwrap_or_default());
    }
    Ok(events)
}

/// Until the handler exits it. The handler is `dyn` since winit's loop is large, and is compiled for each type.
pub(crate) fn run(events: EventLoop<()>, mut handler: &mut dyn ApplicationHandler) -> Result<(), NoWindow> {
    events.run_app(&mut handler).map_err(NoWindow::because)
}

/// A swap waits for the display's refresh, except under Wayland: see [`Vsync`].
pub(crate) fn open(
    events: &ActiveEventLoop,
    attributes: WindowAttributes,
    backend: Backend,
) -> Result<(Window, Display, InteractiveGpu), NoWindow> {
    catch_library_panic(|| {
        let plainest = |configs: Box<dyn Iterator<Item = Config> + '_>| {
            let cost = |config: &Config| {
                (
                    !config.hardware_accelerated(),
                    config.num_samples(),
                    config.supports_transparency(),
                    config.depth_size(),
                )
            };
            configs.min_by_key(cost).expect("OpenGL offers no way to draw in a window")
        };
        let template =
            ConfigTemplateBuilder::new().with_alpha_size(0).with_depth_size(0).with_stencil_size(0);
        let (window, config) = DisplayBuilder::new()
            .with_window_attributes(Some(icon::identify(attributes)))
            .build(events, template, plainest)?;
        let window = window.ok_or("the system gave no window")?;
        let surface = window.build_surface_attributes(SurfaceAttributesBuilder::new())?;
        let (handle, driver) = (window.window_handle()?.as_raw(), config.display());
        let [computing, plain] = [Version::new(4, 3), Version::new(3, 3)].map(|version| {
            ContextAttributesBuilder::new()
                .with_context_api(ContextApi::OpenGl(Some(version)))
                .build(Some(handle))
        });
        // SAFETY: the handles are those of `window`, which the caller keeps for as long as the display.
        let (context, surface) = unsafe {
            (
                driver
                    .create_context(&config, &computing)
                    .or_else(|_| driver.create_context(&config, &plain))?,
                driver.create_window_surface(&config, &surface)?,
            )
        };
        let context = context.make_current(&surface)?;
        let interval = match handle {
            RawWindowHandle::Wayland(_) => SwapInterval::DontWait,
            _ => SwapInterval::Wait(NonZeroU32::MIN),
        };
        // Without it the picture may tear, which is no reason to stop.
        let _ = surface.set_swap_interval(&context, interval);
        let display = Display::with_debug(context, surface, glium::debug::DebugCallbackBehavior::Ignore)?;
        let card = backend.open_on_window(display.get_context(), &driver);
        Ok((window, display, card))
    })
}

/// The window libraries panic when a system library that they load is missing. Nothing is printed of it.
fn catch_library_panic<T>(attempt: impl FnOnce() -> Result<T, Box<dyn Error>>) -> Result<T, NoWindow> {
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| ()));
    let outcome = catch_panic(attempt);
    std::panic::set_hook(hook);
    outcome.map_err(NoWindow::because)?.map_err(NoWindow::because)
}
