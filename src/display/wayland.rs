//! The requests to a Wayland compositor that winit does not offer.

use std::rc::Rc;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use wayland_client::backend::{Backend, ObjectId};
use wayland_client::globals::{GlobalListContents, registry_queue_init};
use wayland_client::protocol::wl_callback::{self, WlCallback};
use wayland_client::protocol::wl_registry::{self, WlRegistry};
use wayland_client::protocol::wl_surface::WlSurface;
use wayland_client::{Connection, Dispatch, EventQueue, Proxy, QueueHandle, delegate_noop};
use wayland_protocols::wp::idle_inhibit::zv1::client::zwp_idle_inhibit_manager_v1::ZwpIdleInhibitManagerV1;
use wayland_protocols::wp::idle_inhibit::zv1::client::zwp_idle_inhibitor_v1::ZwpIdleInhibitorV1;
use winit::raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle};
use winit::window::Window;

use super::vsync::FrameCallbacks;

/// A window's surface, with an event queue apart from winit's. The window is dropped last.
pub(super) struct Surface {
    surface: WlSurface,
    queue: EventQueue<Events>,
    events: Events,
    connection: Connection,
    _window: Rc<Window>,
}

#[derive(Default)]
struct Events {
    is_frame_done: bool,
}

impl Surface {
    /// `None` on X11.
    pub fn of(window: &Rc<Window>) -> Option<Self> {
        let (RawDisplayHandle::Wayland(display), RawWindowHandle::Wayland(handle)) =
            (window.display_handle().ok()?.as_raw(), window.window_handle().ok()?.as_raw())
        else {
            return None;
        };
        // SAFETY: these are the window's `wl_display` and `wl_surface`, and the window is kept for as long as they are.
        let (backend, id) = unsafe {
            (
                Backend::from_foreign_display(display.display.as_ptr().cast()),
                ObjectId::from_ptr(WlSurface::interface(), handle.surface.as_ptr().cast()).ok()?,
            )
        };
        let connection = Connection::from_backend(backend);
        Some(Self {
            surface: WlSurface::from_id(&connection, id).ok()?,
            queue: connection.new_event_queue(),
            events: Events::default(),
            connection,
            _window: window.clone(),
        })
    }

    /// `None` if the compositor lacks the protocol.
    pub fn inhibit_idle(mut self) -> Option<IdleInhibitor> {
        let (globals, queue) = registry_queue_init(&self.connection).ok()?;
        self.queue = queue;
        let manager: ZwpIdleInhibitManagerV1 = globals.bind(&self.queue.handle(), 1..=1, ()).ok()?;
        let inhibitor = manager.create_inhibitor(&self.surface, &self.queue.handle(), ());
        manager.destroy();
        Some(IdleInhibitor { inhibitor, _surface: self })
    }

    /// Takes in what arrives within this time. `None` if the connection is lost.
    fn receive(&mut self, patience: Duration) -> Option<()> {
        // If the socket is full, the requests go with a later flush.
        let _ = self.queue.flush();
        if let Some(reading) = self.queue.prepare_read() {
            let (socket, timeout) = (reading.connection_fd(), Timespec::try_from(patience).ok()?);
            if poll(&mut [PollFd::new(&socket, PollFlags::IN)], Some(&timeout)) == Ok(1) {
                // It may find only winit's events. A lost connection shows below.
                let _ = reading.read();
            }
        }
        self.queue.dispatch_pending(&mut self.events).ok().map(drop)
    }
}

impl FrameCallbacks for Surface {
    fn now(&self) -> Instant {
        Instant::now()
    }

    fn request(&mut self) {
        self.events.is_frame_done = false;
        self.surface.frame(&self.queue.handle(), ());
    }

    fn wait(&mut self, patience: Duration) -> bool {
        let deadline = Instant::now() + patience;
        while self.receive(deadline.saturating_duration_since(Instant::now())).is_some()
            && !self.events.is_frame_done
            && Instant::now() < deadline
        {}
        self.events.is_frame_done
    }
}

/// The display stays awake while the window can be seen.
pub(super) struct IdleInhibitor {
    inhibitor: ZwpIdleInhibitorV1,
    _surface: Surface,
}

impl Drop for IdleInhibitor {
    fn drop(&mut self) {
        self.inhibitor.destroy();
    }
}

impl Dispatch<WlCallback, ()> for Events {
    fn event(
        events: &mut Self,
        _: &WlCallback,
        _: wl_callback::Event,
        (): &(),
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
        events.is_frame_done = true;
    }
}

impl Dispatch<WlRegistry, GlobalListContents> for Events {
    fn event(
        _: &mut Self,
        _: &WlRegistry,
        _: wl_registry::Event,
        _: &GlobalListContents,
        _: &Connection,
        _: &QueueHandle<Self>,
    ) {
    }
}

delegate_noop!(Events: ZwpIdleInhibitManagerV1);
delegate_noop!(Events: ZwpIdleInhibitorV1);
