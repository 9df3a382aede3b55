//! The window's event loop. It draws only when there is input, a result, or a frame to play.

use std::error::Error;
use std::sync::Arc;
use std::time::{Duration, Instant};

use glium::Surface;
use glium::backend::Facade;
use imgui_winit_support::{HiDpiMode, WinitPlatform};
use winit::application::ApplicationHandler;
use winit::dpi::{LogicalSize, PhysicalSize};
use winit::event::{Event, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::window::{Window, WindowId};

use super::app::Studio;
use super::clipboard::Clipboard;
use super::input::{Input, latin_letter};
use super::pictures::Pictures;
use super::work::Waker;
use super::{Options, probe, theme};
use crate::display::{self, Display, NoWindow, quit};

/// The interface takes this many drawings to come to rest after anything changes.
const SETTLING_DRAWS: u32 = 3;
/// It is drawn again this long after the last input, for tooltips and to end a turn of the wheel.
const AFTERTHOUGHT: Duration = Duration::from_millis(550);
/// A hidden or minimised window is not asked to draw. After this long the studio goes on unseen, so that
/// exports follow each other, sound loops and work is autosaved.
const HIDDEN_AFTER: Duration = Duration::from_millis(100);

/// Returns when the window is closed.
pub(crate) fn run(options: Options) -> Result<(), NoWindow> {
    let events = display::event_loop()?;
    let proxy = events.create_proxy();
    let wake = Arc::new(move || proxy.send_event(()).unwrap_or_default());
    let mut handler = Handler { options: Some(options), wake, open: None, outcome: Ok(()) };
    display::run(events, &mut handler)?;
    handler.outcome
}

struct Handler {
    options: Option<Options>,
    wake: Waker,
    open: Option<Open>,
    outcome: Result<(), NoWindow>,
}

/// The fields are dropped in this order, which OpenGL needs.
struct Open {
    studio: Studio,
    pictures: Pictures,
    imgui: imgui::Context,
    platform: WinitPlatform,
    display: Display,
    window: Window,
    /// The scale that the fonts were drawn at.
    scale: f64,
    /// The last that was not empty, as that of a minimised window is on Windows.
    size: PhysicalSize<u32>,
    title: String,
    last_draw: Instant,
    /// Drawings still owed.
    owed: u32,
    next_frame: Option<Instant>,
    afterthought: Option<Instant>,
    /// When to stop waiting for the redraw that has been requested.
    redraw_deadline: Option<Instant>,
    input: Input,
}

impl ApplicationHandler for Handler {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        match self.options.take().map(|options| Open::new(events, options, &self.wake)) {
            Some(Ok(open)) => self.open = Some(open),
            Some(Err(error)) => {
                self.outcome = Err(error);
                events.exit();
            }
            None => {}
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, (): ()) {
        if let Some(open) = &mut self.open {
            open.owed = open.owed.max(1);
            if quit::take_request() {
                open.take(WindowEvent::CloseRequested);
            }
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(open) = &mut self.open else { return };
        if event != WindowEvent::RedrawRequested {
            return open.take(event);
        }
        self.update(events, Visibility::Shown);
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        if self.open.as_ref().and_then(|open| open.redraw_deadline).is_some_and(|due| due <= Instant::now()) {
            self.update(events, Visibility::Hidden);
        }
        let Some(open) = &mut self.open else { return };
        let now = Instant::now();
        if open.afterthought.take_if(|due| *due <= now).is_some() {
            open.owed = open.owed.max(SETTLING_DRAWS);
        }
        if open.next_frame.take_if(|due| *due <= now).is_some() || open.owed > 0 {
            open.window.request_redraw();
            open.redraw_deadline.get_or_insert(now + HIDDEN_AFTER);
        }
        let due = [open.next_frame, open.afterthought, open.redraw_deadline].into_iter().flatten().min();
        events.set_control_flow(due.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        if let Some(mut open) = self.open.take() {
            open.window.set_visible(false);
            open.keep_layout();
            open.studio.close();
        }
    }
}

#[derive(PartialEq)]
enum Visibility {
    Shown,
    Hidden,
}

impl Handler {
    fn update(&mut self, events: &ActiveEventLoop, visibility: Visibility) {
        let Some(open) = self.open.as_mut().filter(|_| !events.exiting()) else { return };
        open.redraw_deadline = None;
        self.outcome = open.draw(visibility).map_err(NoWindow::because);
        if self.outcome.is_err() || open.studio.is_done() {
            events.exit();
        }
    }
}

impl Open {
    fn new(events: &ActiveEventLoop, options: Options, wake: &Waker) -> Result<Self, NoWindow> {
        let screen = events
            .primary_monitor()
            .or_else(|| events.available_monitors().next())
            .map(|monitor| monitor.size());
        let size = screen.filter(|size| size.width > 0).unwrap_or(PhysicalSize::new(1280, 720));
        let attributes = Window::default_attributes()
            .with_title("flamereel")
            .with_inner_size(size)
            .with_min_inner_size(LogicalSize::new(640, 400))
            .with_maximized(true);
        let (window, display, card) = display::open(events, attributes, options.backend)?;

        let mut imgui = imgui::Context::create();
        imgui.set_ini_filename(None);
        imgui.set_clipboard_backend(Clipboard::default());
        theme::apply(&mut imgui);
        let io = imgui.io_mut();
        io.config_flags |= imgui::ConfigFlags::DOCKING_ENABLE;
        io.config_drag_click_to_input_text = true;
        io.config_input_text_cursor_blink = false;
        io.config_windows_move_from_title_bar_only = true;
        let studio = Studio::new(options, card, wake);
        // The library reads past the end of an empty text.
        if !studio.layout().is_empty() {
            imgui.load_ini_settings(studio.layout());
        }
        let renderer =
            imgui_glium_renderer::Renderer::new(&mut imgui, &display).map_err(NoWindow::because)?;
        Ok(Self {
            studio,
            pictures: Pictures { context: display.get_context().clone(), renderer },
            platform: WinitPlatform::new(&mut imgui),
            imgui,
            display,
            window,
            scale: 0.0,
            size,
            title: String::new(),
            last_draw: Instant::now(),
            owed: 2 * SETTLING_DRAWS,
            next_frame: None,
            afterthought: None,
            redraw_deadline: None,
            input: Input::default(),
        })
    }

    fn take(&mut self, event: WindowEvent) {
        match &event {
            WindowEvent::CloseRequested => {
                self.studio.ask_to_quit();
                // From a taskbar or the Dock, the question about unsaved work would be out of sight.
                self.window.set_minimized(false);
                self.window.focus_window();
            }
            WindowEvent::DroppedFile(path) => self.studio.take_dropped(path.clone()),
            WindowEvent::Resized(size) if size.width > 0 && size.height > 0 => {
                self.display.resize((*size).into())
            }
            _ => {}
        }
        self.owed = self.owed.max(SETTLING_DRAWS);
        self.input.add(event, self.wanted_scale());
    }

    fn pass_input(&mut self) {
        if self.input.is_pending(&self.imgui) {
            self.owed = self.owed.max(SETTLING_DRAWS);
            self.afterthought = Some(Instant::now() + AFTERTHOUGHT);
        }
        for event in self.input.take(&self.imgui) {
            if let Some((letter, is_down)) = latin_letter(&event) {
                self.imgui.io_mut().add_key_event(letter, is_down);
            }
            let event = Event::<()>::WindowEvent { window_id: self.window.id(), event };
            self.platform.handle_event(self.imgui.io_mut(), &self.window, &event);
        }
    }

    fn wanted_scale(&self) -> f64 {
        self.studio.scale().unwrap_or(self.window.scale_factor())
    }

    fn draw(&mut self, visibility: Visibility) -> Result<(), Box<dyn Error>> {
        let (scale, size) = (self.wanted_scale(), self.window.inner_size());
        if size.width > 0 && size.height > 0 {
            self.size = size;
        }
        self.platform.attach_window(self.imgui.io_mut(), &self.window, HiDpiMode::Locked(scale));
        self.pass_input();
        // `attach_window` divides the size by the scale twice.
        self.imgui.io_mut().display_size = self.size.to_logical::<f32>(scale).into();
        if std::mem::replace(&mut self.scale, scale) != scale {
            theme::load_fonts(&mut self.imgui, scale as f32);
            self.pictures.load_fonts(self.imgui.fonts());
        }
        self.owed = self.owed.saturating_sub(1);
        let now = Instant::now();
        self.imgui.io_mut().update_delta_time(now - std::mem::replace(&mut self.last_draw, now));
        let ui = self.imgui.new_frame();
        self.next_frame = self.studio.show(ui, &mut self.pictures, self.input.take_pinch());
        if self.studio.take_stirred() {
            self.owed = self.owed.max(SETTLING_DRAWS);
        }
        self.platform.prepare_render(ui, &self.window);

        let drawing = self.imgui.render();
        probe::note_work(now.elapsed().as_secs_f64());
        if visibility == Visibility::Shown {
            let mut target = self.display.draw();
            let [red, green, blue, _] = theme::PANEL.to_rgba_f32s();
            target.clear_color_srgb(red, green, blue, 1.0);
            let drawn = if drawing.draw_lists_count() > 0 {
                self.pictures.renderer.render(&mut target, drawing)
            } else {
                Ok(())
            };
            // Under Wayland the swap does not wait. This holds the next redraw back until the picture has been shown.
            self.window.pre_present_notify();
            target.finish()?;
            drawn?;
        } else {
            // With no swap to hold it back, work for the graphics card would pile up.
            self.display.get_context().finish();
        }

        if self.studio.title() != self.title {
            self.title = self.studio.title();
            self.window.set_title(&self.title);
        }
        if std::mem::take(&mut self.imgui.io_mut().want_save_ini_settings) {
            self.keep_layout();
        }
        probe::publish(
            || self.studio.state(),
            scale as f32,
            self.imgui.io().mouse_pos,
            self.input.count,
            self.owed == 0,
        );
        Ok(())
    }

    fn keep_layout(&mut self) {
        let mut layout = String::new();
        self.imgui.save_ini_settings(&mut layout);
        self.studio.set_layout(layout);
    }
}
