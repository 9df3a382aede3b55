//! The window of a show.

use std::rc::Rc;
use std::time::Instant;

use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::{KeyEvent, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::monitor::MonitorHandle;
use winit::window::{Fullscreen, Window, WindowId};

use super::controls::{Request, request};
use super::player::Player;
use super::screen::WindowScreen;
use super::session::Session;
use super::stats::Stats;
use super::stream::Stream;
use super::{LiveError, Options};
use crate::display::{self, KeepAwake, quit};
use crate::scene::Size;

/// `goes_on` is asked after each frame.
pub(super) fn play(
    options: &Options,
    session: &mut Session,
    goes_on: &dyn Fn(&Session) -> bool,
) -> Result<Stats, LiveError> {
    let mut handler = Handler { options, session, open: None, outcome: None, goes_on };
    display::event_loop().and_then(|events| display::run(events, &mut handler)).map_err(LiveError::of)?;
    handler.outcome.unwrap_or_else(|| Err(LiveError::of("the window never opened")))
}

/// A line for each.
pub(crate) fn monitors() -> Result<Vec<String>, LiveError> {
    struct Lister(Vec<String>);
    impl ApplicationHandler for Lister {
        fn resumed(&mut self, events: &ActiveEventLoop) {
            self.0 = events.available_monitors().zip(1..).map(describe).collect();
            events.exit();
        }

        fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, _: WindowEvent) {}
    }
    let mut lister = Lister(Vec::new());
    display::event_loop().and_then(|events| display::run(events, &mut lister)).map_err(LiveError::of)?;
    Ok(lister.0)
}

fn describe((monitor, number): (MonitorHandle, usize)) -> String {
    format!(
        "{number}: {} ({}x{})",
        monitor.name().unwrap_or_default(),
        monitor.size().width,
        monitor.size().height
    )
}

fn find_monitor(events: &ActiveEventLoop, wanted: &str) -> Result<MonitorHandle, LiveError> {
    let is_named = |monitor: &MonitorHandle| {
        monitor.name().is_some_and(|name| name.to_lowercase().contains(&wanted.to_lowercase()))
    };
    let found = match wanted.parse::<usize>() {
        Ok(number) => number.checked_sub(1).and_then(|index| events.available_monitors().nth(index)),
        Err(_) => events.available_monitors().find(is_named),
    };
    found.ok_or_else(|| {
        let all: Vec<String> = events.available_monitors().zip(1..).map(describe).collect();
        LiveError(format!("there is no monitor `{wanted}`; there are: {}", all.join(", ")))
    })
}

struct Handler<'a> {
    options: &'a Options,
    session: &'a mut Session,
    open: Option<Open>,
    outcome: Option<Result<Stats, LiveError>>,
    goes_on: &'a dyn Fn(&Session) -> bool,
}

/// The fields are dropped in this order, which OpenGL needs.
struct Open {
    player: Player,
    screen: WindowScreen,
    _awake: Option<KeepAwake>,
    window: Rc<Window>,
    title: String,
    /// The one whose refresh has been measured.
    monitor: Option<MonitorHandle>,
    /// Whether it has been moved or resized since the last frame.
    moved: bool,
}

impl ApplicationHandler for Handler<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        events.set_control_flow(ControlFlow::Poll);
        match self.open.take().map_or_else(|| Open::new(events, self.options, self.session), Ok) {
            Ok(open) => self.open = Some(open),
            Err(error) => self.fail(events, error),
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(open) = &mut self.open else { return };
        open.moved |= matches!(event, WindowEvent::Moved(_) | WindowEvent::Resized(_));
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => events.exit(),
            WindowEvent::Resized(size) if size.width > 0 && size.height > 0 => {
                open.screen.resize(size_of(&open.window))
            }
            WindowEvent::KeyboardInput {
                event: key @ KeyEvent { state, repeat: false, .. },
                is_synthetic: false,
                ..
            } if state.is_pressed() => match request(&key, Instant::now()) {
                Some(Request::Show(command)) => self.session.inbox.post(command),
                Some(Request::Fullscreen) => {
                    open.fill(open.window.fullscreen().is_none().then(|| open.window.current_monitor()))
                }
                Some(Request::NextMonitor) => {
                    let (all, own) =
                        (Vec::from_iter(events.available_monitors()), open.window.current_monitor());
                    let next = all.iter().skip_while(|monitor| Some(*monitor) != own.as_ref()).nth(1);
                    open.fill(Some(next.or(all.first()).cloned()));
                }
                Some(Request::Quit) => events.exit(),
                None => {}
            },
            _ => {}
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let Some(open) = self.open.as_mut().filter(|_| !events.exiting()) else { return };
        match open.frame(self.session) {
            Err(error) => self.fail(events, error),
            Ok(()) if !(self.goes_on)(self.session) || quit::take_request() => events.exit(),
            Ok(()) => {}
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        if let Some(open) = self.open.take() {
            self.outcome.get_or_insert_with(|| Ok(open.player.stats()));
        }
    }
}

impl Handler<'_> {
    fn fail(&mut self, events: &ActiveEventLoop, error: LiveError) {
        self.outcome = Some(Err(error));
        events.exit();
    }
}

impl Open {
    fn new(events: &ActiveEventLoop, options: &Options, session: &mut Session) -> Result<Self, LiveError> {
        let chosen = options.monitor.as_deref().map(|wanted| find_monitor(events, wanted)).transpose()?;
        let monitor = chosen
            .clone()
            .or_else(|| events.primary_monitor())
            .or_else(|| events.available_monitors().next());
        let screen = monitor.as_ref().map(MonitorHandle::size).filter(|size| size.width > 0);
        let project = &session.show.place().scene.project;
        let room = |screen: PhysicalSize<u32>| {
            let shares =
                [(screen.width, project.canvas.size.width), (screen.height, project.canvas.size.height)];
            shares
                .into_iter()
                .map(|(screen, canvas)| 0.9 * f64::from(screen) / f64::from(canvas))
                .fold(1.0, f64::min)
        };
        let size = options.size.unwrap_or(project.canvas.size.scaled(screen.map_or(1.0, room)));
        let mut attributes = Window::default_attributes()
            .with_title("flamereel")
            .with_inner_size(
                screen.filter(|_| options.fullscreen).unwrap_or(PhysicalSize::new(size.width, size.height)),
            )
            .with_fullscreen(options.fullscreen.then_some(Fullscreen::Borderless(monitor)));
        attributes.position = chosen.map(|monitor| monitor.position().into());
        let (window, display, card) =
            display::open(events, attributes, options.backend).map_err(LiveError::of)?;
        window.set_cursor_visible(!options.fullscreen);

        let (window, shape) = (Rc::new(window), session.stream.as_ref().map(Stream::size));
        let size = size_of(&window);
        let mut screen = WindowScreen::new(display, &window, (size, shape), card.is_some(), options.threads);
        let refresh = screen.measure_refresh();
        let player = Player::start(session, &mut screen, (shape.unwrap_or(size), refresh), card, options)?;
        let awake = KeepAwake::new(&window);
        if awake.is_none() {
            session
                .inbox
                .warn("this desktop has no way to keep the display awake, so turn off its screen saver");
        }
        quit::catch_termination();
        Ok(Self {
            player,
            screen,
            _awake: awake,
            monitor: window.current_monitor(),
            window,
            title: String::new(),
            moved: false,
        })
    }

    /// With a monitor, or with `Some(None)` the one that it is on. `None` makes it a window again.
    fn fill(&self, monitor: Option<Option<MonitorHandle>>) {
        self.window.set_cursor_visible(monitor.is_none());
        self.window.set_fullscreen(monitor.map(Fullscreen::Borderless));
    }

    /// With a stream, the picture has the size of that, whatever becomes of the window.
    fn frame(&mut self, session: &mut Session) -> Result<(), LiveError> {
        let size = session.stream.as_ref().map_or_else(|| size_of(&self.window), Stream::size);
        self.player.frame(session, &mut self.screen, size)?;
        if std::mem::take(&mut self.moved) && self.window.current_monitor() != self.monitor {
            self.monitor = self.window.current_monitor();
            self.player.set_pace(session.fps, self.screen.measure_refresh());
        }
        let title = format!("{} - flamereel play", session.show.place().scene.name);
        if title != self.title {
            self.window.set_title(&title);
            self.title = title;
        }
        Ok(())
    }
}

fn size_of(window: &Window) -> Size {
    Size::nearest(window.inner_size().width.into(), window.inner_size().height.into())
}
